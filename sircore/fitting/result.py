"""The one result type of every method."""

from dataclasses import dataclass, field

from sircore.arrays import Array
from sircore.days import Day
from sircore.fitting.observed import Observed
from sircore.model.bands import interval
from sircore.model.scenario import Scenario
from sircore.model.simulate import Trajectory
from sircore.notes import Note


@dataclass(frozen=True)
class Estimate:
    """A value and its 95% interval, which is missing where the data do not determine one."""

    value: float
    low: float | None = None
    high: float | None = None
    held: bool = False

    @classmethod
    def fixed(cls, value: float) -> "Estimate":
        return cls(value, value, value, held=True)

    @classmethod
    def among(cls, value: float, samples: Array | None) -> "Estimate":
        if samples is None:
            return cls(value)
        low, high = interval(samples)
        return cls(value, min(low, value), max(high, value))


@dataclass(frozen=True)
class R0Step:
    start: Day
    end: Day
    r0: float
    low: float | None
    high: float | None


@dataclass(frozen=True, eq=False)
class Curves:
    """Daily counts from the day `start`, as (days,) or (days, runs). `r0` is R0(t)."""

    start: Day
    cumulative: Array
    active: Array
    deaths: Array
    r0: Array | None

    @classmethod
    def of(cls, run: Trajectory) -> "Curves":
        return cls(run.scenario.start, run.cumulative, run.I, run.deaths, run.r0)


@dataclass(frozen=True, eq=False)
class FitResult:
    """`parameters`, `loss`, `steps`, `warnings` and `scenario` are public; the rest feeds the charts.

    `curves` is None for a method that does not project, and `ensemble` also without bands.
    """

    method: str
    parameters: dict[str, Estimate]
    loss: float
    scenario: Scenario
    observed: Observed
    curves: Curves | None = None
    ensemble: Curves | None = None
    steps: tuple[R0Step, ...] = ()
    warnings: tuple[Note, ...] = ()
    samples: dict[str, Array] = field(default_factory=dict)

    @property
    def undetermined(self) -> list[str]:
        return [note.values["name"] for note in self.warnings if note.code == "not-determined"]


def tidy(value: float) -> float:
    """Eight significant digits: far beyond what a fit knows, and short enough for a link."""
    return float(f"{value:.8g}")
