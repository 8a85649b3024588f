"""Everything that decides a run of the model, validated once, on construction."""

from dataclasses import dataclass
from itertools import pairwise

from sircore.days import Day, check_day, check_same_calendar, ordinal
from sircore.notes import InputError, check_choice, check_range, check_whole

INTEGRATORS = ("euler", "implicit-euler", "rk4", "adaptive")
DEATH_BASES = ("removed", "cumulative")
UNCERTAIN = ("beta", "gamma", "delta", "population", "infected", "decay")
MAX_DAYS = 3650
MAX_MEASURES = 12
MAX_STEPS = 800
MAX_NAME_LENGTH = 80
MAX_POPULATION = 1e10
MAX_ERROR = 1000.0

LIMITS = {
    "beta": (0, 20),
    "gamma": (0, 10),
    "population": (2, MAX_POPULATION),
    "infected": (0, MAX_POPULATION),
    "removed": (0, MAX_POPULATION),
    "earlier": (0, MAX_POPULATION),
    "delay": (0, 730),
    "decay": (0, 1),
    "births": (0, MAX_POPULATION),
    "mortality": (0, 1),
    "death_fraction": (0, 1),
    "detection": (0.001, 1),
}
DELTA_LIMITS = (0, 2)


def check_name(name: str) -> None:
    if len(name) > MAX_NAME_LENGTH or not name.isprintable():
        raise InputError("bad-name", limit=MAX_NAME_LENGTH)


def _check_span(start: Day, end: Day | None) -> None:
    check_day(start)
    if end is not None:
        check_day(end)
        check_same_calendar(end, start)
        if ordinal(end) < ordinal(start):
            raise InputError("ends-before-start", start=start, end=end)


@dataclass(frozen=True)
class Measure:
    """Multiplies β by `delta` from the start of `start` to the start of `end` (None: never lifted)."""

    start: Day
    end: Day | None
    delta: float
    name: str = ""

    def __post_init__(self) -> None:
        _check_span(self.start, self.end)
        check_range("delta", self.delta, *DELTA_LIMITS)
        check_name(self.name)


@dataclass(frozen=True)
class Step:
    """Replaces the base β from `start` to `end`. `error` is its 95% half-width, in per cent."""

    start: Day
    end: Day
    beta: float
    error: float = 0.0

    def __post_init__(self) -> None:
        _check_span(self.start, self.end)
        check_range("beta", self.beta, *LIMITS["beta"])
        check_range("error", self.error, 0, MAX_ERROR)


@dataclass(frozen=True)
class Uncertainty:
    """95% half-widths in per cent, and the correlations (upper triangle, by row) that a fit found.

    Rates are normal, which keeps a well-determined β − γ intact. So is 1/N, as data often bound N
    from below only; `ceiling`, the real population, bounds it from above. The seed is log-normal.
    """

    beta: float = 10.0
    gamma: float = 10.0
    delta: float = 10.0
    population: float = 0.0
    infected: float = 0.0
    decay: float = 0.0
    correlation: tuple[float, ...] = ()
    ceiling: float = MAX_POPULATION

    def __post_init__(self) -> None:
        for name in UNCERTAIN:
            check_range("error", getattr(self, name), 0, MAX_ERROR)
        check_range("population", self.ceiling, *LIMITS["population"])
        if len(self.correlation) not in (0, len(UNCERTAIN) * (len(UNCERTAIN) - 1) // 2):
            raise InputError("bad-setting", given="correlation")
        for value in self.correlation:
            check_range("correlation", value, -1, 1)


@dataclass(frozen=True)
class Scenario:
    """An SIR model with rates per day.

    `infected` and `removed` hold `delay` days before day 0, which is `start`. Outside any step the
    base transmission rate is `beta`·exp(−`decay`·t), and `beta` before day 0. `births` are people a
    day. `step` is the integrator's, in days; None leaves it to the integrator. Where `dead`, the
    deaths in the initial state, is given, `death_fraction` applies only to what follows. `earlier`
    cases belong to past waves: they stand outside `population`, and count in the cumulative total alone.
    """

    beta: float
    gamma: float
    population: float
    infected: float = 1.0
    removed: float = 0.0
    start: Day = 0
    days: int = 365
    delay: float = 0.0
    measures: tuple[Measure, ...] = ()
    steps: tuple[Step, ...] = ()
    decay: float = 0.0
    births: float = 0.0
    mortality: float = 0.0
    death_fraction: float = 0.0
    deaths_of: str = "removed"
    dead: float | None = None
    earlier: float = 0.0
    detection: float = 1.0
    integrator: str = "rk4"
    step: float | None = None
    uncertainty: Uncertainty = Uncertainty()

    def __post_init__(self) -> None:
        for name, limits in LIMITS.items():
            check_range(name, getattr(self, name), *limits)
        check_whole("days", self.days, 1, MAX_DAYS)
        check_day(self.start)
        check_choice("integrator", self.integrator, INTEGRATORS)
        check_choice("deaths_of", self.deaths_of, DEATH_BASES)
        if self.step is not None:
            check_range("step", self.step, 0.001, 30)
        if self.dead is not None:
            check_range("dead", self.dead, 0, MAX_POPULATION)
        if self.infected + self.removed > self.population:
            raise InputError("more-cases-than-people", cases=self.infected + self.removed)
        self._check_timeline()

    def _check_timeline(self) -> None:
        if len(self.measures) > MAX_MEASURES:
            raise InputError("too-many-measures", limit=MAX_MEASURES)
        if len(self.steps) > MAX_STEPS:
            raise InputError("too-many-steps", limit=MAX_STEPS)
        for start in [measure.start for measure in self.measures] + [step.start for step in self.steps]:
            check_same_calendar(start, self.start)
        if any(ordinal(later.start) < ordinal(step.end) for step, later in pairwise(self.steps)):
            raise InputError("steps-overlap")

    @property
    def counts_deaths(self) -> bool:
        return self.death_fraction > 0 or self.dead is not None

    def offset(self, day: Day | None) -> float:
        """Days from day 0; a missing end lies infinitely far off."""
        return float("inf") if day is None else ordinal(day) - ordinal(self.start)
