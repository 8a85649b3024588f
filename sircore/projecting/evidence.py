"""What the reports say of today and of the weeks to come, before anything is assumed of beds or measures."""

import hashlib
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from sircore.cases.series import CaseSeries
from sircore.days import WEEK, Day, ordinal
from sircore.diseases.profiles import Profile, profile, usual_generation
from sircore.estimating.ending import AS_READ, Trust
from sircore.estimating.today import Today, estimate_today
from sircore.forecasting.outlook import Outlook, outlook
from sircore.forecasting.paths import PATHS, Paths
from sircore.forecasting.periods import Periods
from sircore.forecasting.scores import TARGETS
from sircore.model.scenario import MAX_POPULATION
from sircore.notes import Note, check_choice

COURSES = USUAL, UNCHECKED = ("usual", "unchecked")


@dataclass(frozen=True)
class Evidence:
    """`paths` are those of the `forecast`, by count, and empty under the course "unchecked".

    `immune` is the share that the user gave, or else the one assumed. Two are equal if they have the same
    `digest`, which is a hash of today's estimate and of the paths.
    """

    course: str
    runs: int
    digest: str
    series: CaseSeries = field(compare=False, repr=False)
    today: Today = field(compare=False, repr=False)
    paths: dict[str, Paths] = field(compare=False, repr=False)
    forecast: Outlook | None = field(compare=False, repr=False)
    trust: Trust = field(compare=False, repr=False)
    immune: float = field(compare=False, repr=False)
    notes: tuple[Note, ...] = field(compare=False, repr=False)

    @cached_property
    def periods(self) -> Periods:
        return Periods.of(self.today.series)

    @property
    def is_small_outbreak(self) -> bool:
        return self.today.lead in self.paths and self.paths[self.today.lead].rerun is not None

    def among(self, population: float, immune: float) -> "Evidence":
        """A small outbreak's own paths depend on the people who can catch it. No other course does."""
        known = self.series.population or MAX_POPULATION
        if not self.is_small_outbreak or (population, immune) == (known, self.immune):
            return self
        assert self.forecast is not None
        series, disease = _with_population(self.series, population), self.forecast.disease
        return read_evidence(series, self.today.day, disease, self.course, self.trust, immune, self.runs)


@lru_cache(maxsize=4)
def _with_population(series: CaseSeries, population: float) -> CaseSeries:
    return replace(series, population=population)


@lru_cache(maxsize=6)
def read_evidence(
    series: CaseSeries,
    as_of: Day | None,
    disease: str,
    course: str,
    trust: Trust = AS_READ,
    immune: float | None = None,
    runs: int = PATHS,
) -> Evidence:
    """Raises `InputError`, with the reason, where the data say nothing. Only "unchecked" needs a growth."""
    check_choice("course", course, COURSES)
    known = profile(disease)
    today = estimate_today(series, as_of, usual_generation(series, known), trust, course == UNCHECKED)
    paths, notes, forecast = {}, [], None
    if course == USUAL and today.lead == "in_hospital":
        paths = {today.lead: _paths_of_the_census(today, known, runs)}
    elif course == USUAL:
        forecast = outlook(series, today.day, disease=disease, trust=trust, immune=immune, paths=runs)
        paths = {TARGETS[target]: each for target, each in forecast.paths.items()}
        notes = [note for note in forecast.warnings if note.code == "coverage-assumed"]
    if immune is None and known.assumed_immune:
        notes = notes or [Note("coverage-assumed", share=known.assumed_immune)]
        immune = notes[0].values["share"]
    digest = hashlib.sha256(repr((today.day, today.lead, today.local, today.trend)).encode())
    for values in (today.history.totals, *(each.expected for each in paths.values())):
        digest.update(values.tobytes())
    return Evidence(
        course,
        runs,
        digest.hexdigest()[:16],
        series,
        today,
        paths,
        forecast,
        trust,
        immune or 0.0,
        tuple(notes),
    )


def _paths_of_the_census(today: Today, disease: Profile, runs: int) -> Paths:
    """Beds in use are forecast as the weekly admissions that would keep them filled."""
    history, stay = today.history, disease.stay.value
    ends = np.arange(history.origin, history.first - 1, -WEEK)[::-1]
    weekly = CaseSeries.of("", ends, today.series.dated, admissions=history.total(ends) / stay)
    day = weekly.day(ordinal(today.day))
    paths = outlook(weekly, day, disease=disease.name, trust=Trust(0, "over"), paths=runs).paths["admissions"]
    return Paths(history, paths.ends, paths.reported * stay, paths.expected * stay)
