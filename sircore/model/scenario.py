"""Everything that decides a run of the model, validated once, on construction."""

from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from typing import Annotated

from sircore.days import Day, check_same_calendar, ordinal
from sircore.model.anchor import Anchor
from sircore.notes import InputError, check_choice, check_range
from sircore.settings import Setting, check_settings, limits_of

INTEGRATORS = ("euler", "implicit-euler", "rk4", "adaptive")
MAX_DAYS = 3650
MAX_MEASURES = 12
MAX_CAMPAIGNS = 12
MAX_STEPS = 800
MAX_NAME_LENGTH = 80
MAX_POPULATION = 1e10
MAX_ERROR = 1000.0
POPULATION_LIMITS = (2, MAX_POPULATION)
DELTA_LIMITS = (0, 2)
_BETA_LIMITS = (0, 20)


def check_name(name: str) -> None:
    if len(name) > MAX_NAME_LENGTH or not name.isprintable():
        raise InputError("bad-name", limit=MAX_NAME_LENGTH)


def _check_span(start: Day, end: Day | None) -> None:
    if end is not None:
        check_same_calendar(end, start)
        if ordinal(end) < ordinal(start):
            raise InputError("ends-before-start", start=start, end=end)


@dataclass(frozen=True)
class Measure:
    """Multiplies β by `delta` from the start of `start` to the start of `end` (None: never lifted)."""

    start: Annotated[Day, Setting()]
    end: Annotated[Day | None, Setting()]
    delta: Annotated[float, Setting(*DELTA_LIMITS)]
    name: str = ""

    def __post_init__(self) -> None:
        check_settings(self)
        _check_span(self.start, self.end)
        check_name(self.name)


@dataclass(frozen=True)
class Step:
    """Replaces the base β from `start` to `end`. `error` is its 95% half-width, in per cent."""

    start: Annotated[Day, Setting()]
    end: Annotated[Day, Setting()]
    beta: Annotated[float, Setting(*_BETA_LIMITS)]
    error: Annotated[float, Setting(0, MAX_ERROR)] = 0.0

    def __post_init__(self) -> None:
        check_settings(self)
        _check_span(self.start, self.end)


@dataclass(frozen=True)
class Campaign:
    """Gives `doses` a day from the start of `start` to the start of `end` (None: for good).

    Where several diseases share the beds, `disease` names the profile of the one that it protects against.
    """

    start: Annotated[Day, Setting()]
    end: Annotated[Day | None, Setting()]
    doses: Annotated[float, Setting(0, MAX_POPULATION, unit="whole-people")]
    disease: str = ""

    def __post_init__(self) -> None:
        check_settings(self)
        _check_span(self.start, self.end)


# Two of the names in UNCERTAIN, and the correlation between them.
Correlation = tuple[str, str, float]
# The order assigns the seeded random numbers, so stored links depend on it.
UNCERTAIN = ("beta", "gamma", "delta", "population", "infected", "decay")


def _half_width(key: str, largest: float = MAX_ERROR) -> Setting:
    return Setting(0, largest, key=key, term="error", unit="percent")


@dataclass(frozen=True)
class Uncertainty:
    """95% half-widths in per cent, and correlations such as `("beta", "gamma", 0.9)`.

    Rates are normal, which keeps a well-determined β − γ intact. So is 1/N, as data often bound N
    from below only; `ceiling`, the real population, bounds it from above. The seed is log-normal.
    So is the latent period, which is long where γ is low, and so are the odds of the three shares,
    the `delays` to admission and death, and the `beds` that a case takes. `detection` counts only
    with an anchor.
    """

    beta: Annotated[float, _half_width("beta_error")] = 10.0
    gamma: Annotated[float, _half_width("gamma_error")] = 10.0
    delta: Annotated[float, _half_width("delta_error")] = 10.0
    population: Annotated[float, _half_width("N_error")] = 0.0
    infected: Annotated[float, _half_width("infected_error")] = 0.0
    decay: Annotated[float, _half_width("b0_error")] = 0.0
    correlation: Annotated[tuple[Correlation, ...], Setting()] = ()
    ceiling: Annotated[float, Setting(*POPULATION_LIMITS, key="N_ceiling", term="population")] = (
        MAX_POPULATION
    )
    latent: Annotated[float, _half_width("latent_error")] = 0.0
    immune: Annotated[float, _half_width("immune_error")] = 0.0
    vaccine_effect: Annotated[float, _half_width("vaccine_effect_error")] = 0.0
    death_fraction: Annotated[float, _half_width("death_fraction_error")] = 0.0
    delays: Annotated[float, _half_width("delays_error", 200)] = 0.0
    beds: Annotated[float, _half_width("beds_error")] = 0.0
    detection: Annotated[float, _half_width("detection_error")] = 0.0

    def __post_init__(self) -> None:
        check_settings(self)
        try:
            correlation = tuple((first, second, value) for first, second, value in self.correlation)
        except (TypeError, ValueError):
            raise InputError("bad-setting", given="correlation") from None
        object.__setattr__(self, "correlation", correlation)
        for *names, value in correlation:
            for name in names:
                check_choice("correlation", name, UNCERTAIN)
            check_range("correlation", value, -1, 1)
        pairs = {frozenset(each[:2]) for each in correlation if each[0] != each[1]}
        if len(pairs) < len(correlation):
            raise InputError("bad-setting", given="correlation")


@dataclass(frozen=True)
class Scenario:
    """An SIR model with rates per day, and what a disease adds to it.

    `infected` and `removed` hold `delay` days before day 0, which is `start`. Outside any step the
    base transmission rate is `beta`·exp(−`decay`·t), and `beta` before day 0. `births` are people a
    day. `step` is the integrator's, in days; None leaves it to the integrator. Where `dead`, the
    deaths in the initial state, is given, `death_fraction` applies only to what follows. `earlier`
    cases belong to past waves: they stand outside `population`, and count in the cumulative total alone.

    The additions are all off by default. `latent` and `waning` are mean days before being infectious
    and before losing immunity. `immune` is a share of `population`. `season` is the amplitude of a
    yearly swing in β, which is highest on `season_peak` (None: day 0). `imports` are infections a day.
    With a `death_delay`, deaths follow infections by that many days on average, and reports do so by
    `report_delay`. The `infected` have just become infectious, unless the outbreak is `under_way`:
    then they are at every stage, with as many latent as its growth implies.

    An `anchor` comes from `plan`. Such a scenario runs on the ensemble of its data, with `beta`, `gamma`,
    `delay`, `infected` and `removed` as what-ifs on top. With another `start`, it runs as a plain one.
    """

    beta: Annotated[float, Setting(*_BETA_LIMITS, required=True)]
    gamma: Annotated[float, Setting(0, 10, required=True)]
    population: Annotated[float, Setting(*POPULATION_LIMITS, key="N", required=True)]
    infected: Annotated[float, Setting(0, MAX_POPULATION, required=True)] = 1.0
    removed: Annotated[float, Setting(0, MAX_POPULATION)] = 0.0
    start: Annotated[Day, Setting(required=True)] = 0
    days: Annotated[int, Setting(1, MAX_DAYS, required=True)] = 365
    delay: Annotated[float, Setting(0, 730)] = 0.0
    measures: tuple[Measure, ...] = ()
    steps: Annotated[tuple[Step, ...], Setting()] = ()
    decay: Annotated[float, Setting(0, 1, key="b0")] = 0.0
    births: Annotated[float, Setting(0, MAX_POPULATION)] = 0.0
    mortality: Annotated[float, Setting(0, 1, key="mu")] = 0.0
    death_fraction: Annotated[float, Setting(0, 1, unit="share")] = 0.0
    deaths_of: Annotated[str, Setting(choices=("removed", "cumulative"))] = "removed"
    dead: Annotated[float | None, Setting(0, MAX_POPULATION)] = None
    earlier: Annotated[float, Setting(0, MAX_POPULATION)] = 0.0
    detection: Annotated[float, Setting(0.001, 1, unit="share")] = 1.0
    integrator: Annotated[str, Setting(choices=INTEGRATORS)] = "rk4"
    step: Annotated[float | None, Setting(0.001, 30)] = None
    uncertainty: Uncertainty = Uncertainty()
    latent: Annotated[float, Setting(0, 365)] = 0.0
    stages: Annotated[int, Setting(1, 20)] = 1
    immune: Annotated[float, Setting(0, 1, unit="share")] = 0.0
    waning: Annotated[float | None, Setting(1, 100_000)] = None
    season: Annotated[float, Setting(0, 1, unit="share")] = 0.0
    season_peak: Annotated[Day | None, Setting()] = None
    imports: Annotated[float, Setting(0, MAX_POPULATION)] = 0.0
    campaigns: tuple[Campaign, ...] = ()
    vaccine_effect: Annotated[float, Setting(0, 1, unit="share")] = 1.0
    vaccine_lag: Annotated[int, Setting(0, 365)] = 0
    death_delay: Annotated[float, Setting(0, 120)] = 0.0
    report_delay: Annotated[float, Setting(0, 120)] = 0.0
    under_way: Annotated[bool, Setting()] = False
    anchor: Anchor | None = None

    def __post_init__(self) -> None:
        check_settings(self)
        if self.infected + self.removed > self.population:
            raise InputError("more-cases-than-people", cases=self.infected + self.removed)
        if (cases := self.infected + self.removed) > (1 + 1e-9 - self.immune) * self.population:
            raise InputError("more-cases-than-not-immune", cases=cases, share=self.immune)
        self._check_timeline()

    def _check_timeline(self) -> None:
        if len(self.measures) > MAX_MEASURES:
            raise InputError("too-many-measures", limit=MAX_MEASURES)
        if len(self.steps) > MAX_STEPS:
            raise InputError("too-many-steps", limit=MAX_STEPS)
        if len(self.campaigns) > MAX_CAMPAIGNS:
            raise InputError("too-many-campaigns", limit=MAX_CAMPAIGNS)
        for span in self.measures + self.steps + self.campaigns:
            check_same_calendar(span.start, self.start)
        if isinstance(self.season_peak, date):
            check_same_calendar(self.season_peak, self.start)
        if any(ordinal(later.start) < ordinal(step.end) for step, later in pairwise(self.steps)):
            raise InputError("steps-overlap")

    @property
    def counts_deaths(self) -> bool:
        return self.death_fraction > 0 or self.dead is not None

    @property
    def is_sir(self) -> bool:
        """Whether the equations are plain SIR, with or without births and deaths."""
        additions = (self.latent, self.immune, self.waning, self.season, self.imports, self.campaigns)
        return self.stages == 1 and not any(additions)

    @property
    def season_offset(self) -> float:
        """Among dates, a plain number counts from day 0."""
        if isinstance(self.season_peak, int) and isinstance(self.start, date):
            return self.season_peak
        return 0 if self.season_peak is None else self.offset(self.season_peak)

    def offset(self, day: Day | None) -> float:
        """Days from day 0; a missing end lies infinitely far off."""
        return float("inf") if day is None else ordinal(day) - ordinal(self.start)


def without_measures(scenario: Scenario) -> Scenario:
    return replace(scenario, measures=(), campaigns=())


LIMITS = limits_of(Scenario)
