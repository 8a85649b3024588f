"""From reports to advice: what is coming, the beds that it needs, and what a measure would change."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sircore.arrays import Array
from sircore.cases.series import CaseSeries, check_series
from sircore.days import Day, parse_day, shift
from sircore.estimating.ending import Trust
from sircore.estimating.levels import level_today
from sircore.estimating.reproduction import growth_seen, r_seen
from sircore.estimating.today import Today
from sircore.model.bands import Range, median_and_band
from sircore.model.scenario import MAX_DAYS, Measure, Scenario
from sircore.notes import Note, check_range, check_whole
from sircore.planning.by_profile import start_by_profile
from sircore.planning.hospital import Hospital
from sircore.planning.prospect import COUNTED, Prospect, prospect_of
from sircore.planning.search import CERTAINTY, CERTAINTY_LIMITS, CUT, Search
from sircore.planning.starting_point import PERIOD, Given
from sircore.tables import Columns, Tabular

NO_ALL_CLEAR = (
    "end-set-aside",
    "census-jumps",
    "stay-too-short",
    "may-be-incomplete",
    "stale",
    "disease-left-out",
)
_ENDS = ("low", "median", "high")


@dataclass(frozen=True)
class DayRange:
    """A day with its 90% interval."""

    value: Day
    low: Day
    high: Day


@dataclass(frozen=True, eq=False)
class Plan(Tabular):
    """The answers for a scenario that rests on data. Each is worked out when it is first asked for.

    `risk`, `cut` and `latest_start` are None without a capacity. The start sought is of `trial_cut`.
    """

    region: str
    scenario: Scenario
    hospital: Hospital
    notes: tuple[Note, ...]
    trial_cut: float = CUT
    certainty: float = CERTAINTY

    def __post_init__(self) -> None:
        check_range("cut", self.trial_cut, 0, 1)
        check_range("certainty", self.certainty, *CERTAINTY_LIMITS)

    @property
    def today(self) -> Day:
        return self.scenario.start

    @cached_property
    def _prospect(self) -> Prospect:
        return prospect_of(self.scenario, self.hospital)

    @property
    def _reports(self) -> Today:
        return self._prospect.today

    @property
    def course(self) -> str:
        return self._prospect.run.estimate.evidence.course

    @property
    def growth(self) -> Range | None:
        """The exponential rate a day, as the reports show it. None where they are too few to show one."""
        return None if self._reports.no_growth else growth_seen(self._reports)

    @cached_property
    def r_effective(self) -> Range | None:
        """What that growth means. Chance drives a small outbreak's growth, so it has the R of its runs."""
        if self.hospital.shared_with:
            return None
        if self._prospect.run.estimate.evidence.is_small_outbreak:
            return Range.of(self._prospect.run.r_effective[0])
        return None if self._reports.no_growth else r_seen(self._reports, self.scenario)

    @cached_property
    def level(self) -> str | None:
        """How high the latest week is, against the peaks of earlier seasons."""
        today = self._reports
        return level_today(today.series, today.lead, today.day, self._prospect.run.estimate.evidence.trust)

    @cached_property
    def peak(self) -> dict[str, Range | DayRange]:
        """The highest still to come: `admissions` and `cases` in a week, `beds`, and that week's `date`."""
        prospect = self._prospect
        ends = vars(prospect.peak(prospect.main_count).end).values()
        return {
            **{count: prospect.peak(count).height for count in reversed(COUNTED)},
            "beds": prospect.most_patients(),
            "date": DayRange(*(self._reports.series.day(int(end)) for end in ends)),
        }

    @cached_property
    def parts(self) -> dict[str, "Plan"]:
        """By disease, each one's own answers, with no capacity."""
        return {
            each.series.disease or each.disease: replace(
                self, scenario=each.scenario, hospital=replace(each.hospital, beds=None, icu=None)
            )
            for each in self._prospect.parts
        }

    @property
    def beds_needed(self) -> int:
        return self._prospect.beds_needed(self.certainty)

    @property
    def averted(self) -> dict[str, Range] | None:
        """The `cases`, `admissions` and `deaths` that its measures and campaigns avert, if it has any."""
        if self._prospect.doing_nothing is None:
            return None
        return {count: self._prospect.averted(count) for count in (*COUNTED, "deaths")}

    @cached_property
    def path(self) -> dict[str, Array]:
        """Reported `cases` and `admissions` a day, and `beds`, each as (days + 1, low, median and high)."""
        curves = {count: self._prospect.daily(count) for count in COUNTED} | {"beds": self._prospect.beds}
        summaries = {name: median_and_band(runs, 90) for name, runs in curves.items()}
        return {
            name: np.column_stack([band.low, median, band.high]) for name, (median, band) in summaries.items()
        }

    @cached_property
    def _search(self) -> Search | None:
        measure = Measure(shift(self.today, 1), None, 1 - self.trial_cut)
        return (
            Search(self.scenario, measure, self.hospital, 0, self.certainty) if self.hospital.limits else None
        )

    @cached_property
    def warnings(self) -> tuple[Note, ...]:
        """Those on the estimate, and those on its answers."""
        notes = [*self.notes, *notes_on(self._prospect)]
        if self._search is None:
            notes.append(Note("no-capacity"))
        elif self._search.is_over_today():
            notes.append(Note("already-over"))
        elif not self._search.is_needed() and any(note.code in NO_ALL_CLEAR for note in notes):
            notes.append(Note("no-all-clear"))
        return tuple(notes)

    @property
    def risk(self) -> float | None:
        return self._search.without.chance if self._search else None

    @cached_property
    def cut(self) -> float | None:
        if self._search is None or not self._search.is_needed():
            return 0.0 if self._search else None
        found = self._search.mildest()
        return round(1 - found.delta, 2) if found else None

    @cached_property
    def latest_start(self) -> Day | None:
        found = self._search.latest() if self._search else None
        return found.start if found else None

    def columns(self) -> Columns:
        days = range(self.scenario.days + 1)
        when: Columns = {
            "region": [self.region] * len(days),
            "date": [shift(self.today, day) for day in days],
        }
        return when | {
            f"{name}_{end}": each[:, at] for name, each in self.path.items() for at, end in enumerate(_ENDS)
        }


def notes_on(prospect: Prospect) -> list[Note]:
    """What the runs leave out."""
    scenario, notes = prospect.scenario, []
    if prospect.run.estimate.evidence.is_small_outbreak and (
        scenario.imports or scenario.season or scenario.waning
    ):
        notes.append(Note("not-in-a-small-outbreak"))
    if {each.disease for each in scenario.campaigns} - {"", *(each.disease for each in prospect.parts)}:
        notes.append(Note("campaign-for-no-disease"))
    if prospect.is_postponed:
        notes.append(Note("postponed"))
    elif prospect.is_still_rising:
        notes.append(Note("still-rising"))
    if (last := prospect.last_forecast_day) is not None:
        notes.append(Note("beyond-forecast", day=prospect.run.estimate.evidence.today.series.day(last)))
    return notes


def plan(
    series: CaseSeries,
    *,
    as_of: Day | str | None = None,
    disease: str | None = None,
    immune: float | None = None,
    admitted: float | None = None,
    beds: float | None = None,
    icu: float | None = None,
    days: int = PERIOD,
    cut: float = CUT,
    certainty: float = CERTAINTY,
    distrust: int | None = None,
    silence: str = "",
    course: str | None = None,
) -> Plan:
    """Estimate today from the reports up to `as_of`, and say what keeps the beds within capacity for `days`.

    The `course` is "usual", which is the forecast, or "unchecked"; the disease sets its default.
    `admitted` is a share of reported cases. Ward counts in the series take the place of assumptions. Raises
    `InputError`, with the reason, where the data say nothing. docs/advice.md has the method and its limits.
    """
    check_series(series)
    check_whole("days", days, 1, MAX_DAYS - 1)
    series = replace(series)  # estimates are remembered by the series, which its owner may change
    keys = frozenset(
        key for key, value in {"immune": immune, "admitted": admitted}.items() if value is not None
    )
    given = Given(keys, None, course or "", Trust(distrust, silence))
    day, capacity = None if as_of is None else parse_day(as_of), Hospital(beds=beds, icu=icu)
    start = start_by_profile(series, day, disease, days, given, capacity, immune, admitted)
    return Plan(series.name, start.scenario, start.hospital, start.notes, cut, certainty)
