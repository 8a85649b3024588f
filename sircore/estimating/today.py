"""One estimate of today: how fast a series grows, from what level, and how far that can be trusted."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sircore.arrays import Array
from sircore.cases.series import CaseSeries
from sircore.days import WEEK, Day, check_same_calendar, ordinal, parse_day
from sircore.estimating.ending import AS_READ, Trust, trusted_census
from sircore.estimating.growth import Counts, Trend, fit_trend
from sircore.estimating.history import History
from sircore.estimating.reports import Reports, cleaned_reports
from sircore.estimating.severity import following
from sircore.model.delays import still_waiting
from sircore.notes import InputError, Note

LEADS = ("confirmed", "admissions", "in_hospital")
STALEST = 60  # days after which data say nothing of today
_FEWEST = 8
_SMALL = 30
_FOURFOLD = 4  # wards seldom fill so fast between two counts, and an extra digit makes it tenfold
_NOTABLY_IMPORTED = 0.1
_NOTABLE_GROWTH = 0.015  # a day


@dataclass(frozen=True, eq=False)
class Today:
    """`series` ends on `day`. Each count that says something has a trend, and the estimate follows `lead`.

    `reports` has the cleaned cases and admissions, and `censuses` the trusted head counts with their days.
    With `no_growth`, which is the reason, the counts are too few for their trend to be quoted.
    """

    series: CaseSeries
    day: Day
    lead: str
    trends: dict[str, Trend]
    reports: dict[str, Reports]
    censuses: dict[str, tuple[Array, Array]]
    generation: float
    no_growth: InputError | None = None

    @cached_property
    def history(self) -> History:
        """That of the lead. For a census it is the running total of days spent in a bed."""
        if self.lead in self.reports:
            return self.reports[self.lead].history
        days, beds = self.censuses[self.lead]
        totals = np.append(0, np.interp(np.arange(days[0], days[-1]) + 1, days, beds.clip(0)).cumsum())
        return History(int(days[0]), totals, days, totals[days - days[0]], 0)

    @cached_property
    def trend(self) -> Trend:
        """That of the cases has what admissions add to its growth."""
        if self.lead == "confirmed" and "admissions" in self.trends:
            return _pooled(self.trends["confirmed"], self.trends["admissions"])
        return self.trends[self.lead]

    @cached_property
    def local(self) -> float:
        """The share of recent cases that was not imported."""
        return _local_share(self.series, self.generation) if self.lead == "confirmed" else 1

    @property
    def notes(self) -> list[Note]:
        notes = []
        if reports := self.reports.get(self.lead):
            notes += [*reports.notes, *_notes_on(reports, self.series, ordinal(self.day), self.generation)]
        days, trusted = self.series.reports("in_hospital")[0], self.censuses["in_hospital"][0]
        if len(trusted) < len(days) and all(note.code != "may-be-incomplete" for note in notes):
            notes.insert(
                0, Note("may-be-incomplete", days=int(days[-1] - trusted[-1]), reason="because-drop")
            )
        others = [each.notes for count, each in self.reports.items() if count != self.lead]
        notes += [note for each in others for note in each if note.code == "end-set-aside"]
        notes += _notes_on_the_census(*self.censuses["in_hospital"], self.series)
        return notes + [Note("wards-lead")] * (self.lead != next(iter(self.trends)))


def can_plan(series: CaseSeries) -> bool:
    return any(map(series.has, LEADS))


def estimate_today(
    series: CaseSeries,
    as_of: Day | str | None,
    generation: float,
    trust: Trust = AS_READ,
    needs_growth: bool = True,
) -> Today:
    """Raises `InputError`, with the reason, where the data say nothing, or nothing of a growth it needs."""
    day = series.last if as_of is None else parse_day(as_of)
    check_same_calendar(day, series.first)
    known, reports, trends, failures = series.until(day), {}, {}, []
    censuses = {count: trusted_census(known, count, trust) for count in ("in_hospital", "in_icu")}
    too_few: dict[str, InputError] = {}
    for count in filter(known.has, LEADS):
        try:
            if count == "in_hospital":
                trends[count] = _trend_of_beds(*censuses[count], known, ordinal(day), generation)
                continue
            cleaned = cleaned_reports(series, count, day, trust)
            _check_is_current(cleaned, count, known, ordinal(day), trust)
        except InputError as error:
            failures.append(error)
            continue
        reports[count] = cleaned
        if reason := _why_no_growth(cleaned, generation):
            if note := next((each for each in cleaned.notes if each.code == "end-set-aside"), None):
                reason = InputError("lone-report", **note.values)
            too_few[count] = reason
            failures.append(reason)
        else:
            trends[count] = cleaned.trend(generation)
    if too_few and not needs_growth and set(trends) <= {"in_hospital"}:
        lead, reason = next(iter(too_few.items()))
        trends = {lead: reports[lead].trend(generation)}
        return Today(known, day, lead, trends, reports, censuses, generation, reason)
    if not trends:
        raise failures[0] if failures else InputError("nothing-to-plan-from")
    lead = _lead(trends, reports, censuses["in_hospital"])
    return Today(known, day, lead, trends, reports, censuses, generation)


def _lead(trends: dict[str, Trend], reports: dict[str, Reports], census: tuple[Array, Array]) -> str:
    """Cases come first, unless a count of the wards is much newer, or outgrows what they explain.

    Admissions give way only to a much newer census: they are what is forecast, and the census sets the stay.
    """
    lead, *others = trends
    for count in others:
        history, ours, theirs = reports[lead].history, trends[lead], trends[count]
        if count == "admissions":
            newest, error = reports[count].history.origin, np.hypot(ours.growth_error, theirs.growth_error)
            outgrows = theirs.growth - ours.growth > max(2.5 * error, _NOTABLE_GROWTH)
        else:
            newest = census[0][-1]
            outgrows = lead == "confirmed" and _beds_outgrow(history, ours.growth, *census)
        if newest > history.origin + 2 * WEEK or (outgrows and theirs.growth > max(ours.growth, 0)):
            lead = count
    return lead


def _beds_outgrow(history: History, growth: float, days: Array, beds: Array) -> bool:
    """Whether in the last week beds rose faster than a count could explain, whatever their delay after it."""
    ends = days[-1] - np.array([WEEK, 0])
    if ends[0] < max(days[0], history.first + 3 * WEEK):
        return False
    before, now = np.interp(ends, days, beds).clip(1)
    rises = [
        np.diff(np.log(following(history, still_waiting(stay, 0.7), ends, growth, -lag) + 1))[0]
        for stay, lag in ((5, 0), (14, 4))
    ]
    return bool(np.log(now / before) - max(rises) > WEEK * _NOTABLE_GROWTH + 2 * np.sqrt(1 / now))


def _span(reports: Reports, generation: float) -> int:
    return round(max(2 * WEEK, 2 * generation, 2 * reports.counts.days[-1]))


def _check_is_current(reports: Reports, count: str, known: CaseSeries, today: int, trust: Trust) -> None:
    origin = reports.history.origin
    if reports.silent and not trust.silence:
        raise InputError("over-or-unreported", day=known.day(origin), days=reports.silent)
    if known.days[-1] - known.reports(count)[0][-1] > STALEST:
        raise InputError("count-ended", role=count, last=known.day(known.reports(count)[0][-1]))
    if today - origin > STALEST:
        raise InputError("data-too-old", last=known.day(origin), limit=STALEST)


def _why_no_growth(reports: Reports, generation: float) -> InputError | None:
    history, span = reports.history, _span(reports, generation)
    if len(reports.counts.end) < 2 or history.origin - history.first < 5:
        return InputError("too-few-reports", least=3 if reports.counts.days[-1] > 2 else 6)
    recent = reports.counts[reports.counts.end > history.origin - 2 * span]
    if len(recent.end) < 2:
        return InputError("just-resumed")
    if recent.count[recent.end > history.origin - span].sum() < 0.5:
        return InputError("no-recent-cases", days=span)
    if recent.count.sum() < _FEWEST:
        return InputError("too-few-recent-cases", least=_FEWEST, days=2 * span)
    return None


def _notes_on(reports: Reports, known: CaseSeries, today: int, generation: float) -> list[Note]:
    history, notes = reports.history, []
    if (
        all(note.code == "last-week-raised" for note in reports.notes)
        and today - history.origin > 3 + (reports.counts.days[-1] > 2) * reports.counts.days[-1]
    ):
        notes.append(Note("stale", day=known.day(history.origin)))
    if history.sums(np.array(history.origin), _span(reports, generation)) < _SMALL:
        notes.append(Note("small-counts"))
    return notes


def _notes_on_the_census(days: Array, beds: Array, known: CaseSeries) -> list[Note]:
    """A last count that jumps is still used, since more patients must never give milder advice."""
    if len(beds) < 2 or beds[-1] < _FOURFOLD * (beds[-4:-1].max() + _FEWEST):
        return []
    return [Note("census-jumps", latest=float(beds[-1]), before=float(beds[-2]), day=known.day(days[-1]))]


def _pooled(cases: Trend, admissions: Trend) -> Trend:
    """Each by its precision. Where they disagree by more than their errors, the error grows."""
    growths, weights = np.array([(each.growth, each.growth_error**-2) for each in (cases, admissions)]).T
    growth = np.average(growths, weights=weights)
    variance = max(1 / weights.sum(), np.average((growths - growth) ** 2, weights=weights))
    return replace(cases, growth=float(growth), growth_error=float(np.sqrt(variance)))


def _trend_of_beds(days: Array, beds: Array, known: CaseSeries, today: int, generation: float) -> Trend:
    """A week apart, as the same patients fill the beds from one day to the next."""
    rows = np.unique(days.searchsorted(np.arange(days[-1], days[0] - 1, -WEEK), side="right") - 1)
    if today - days[-1] > STALEST:
        raise InputError("data-too-old", last=known.day(days[-1]), limit=STALEST)
    if len(rows) < 3 or beds[rows[-2:]].sum() < _FEWEST:
        raise InputError("too-few-recent-cases", least=_FEWEST, days=2 * WEEK)
    weeks = np.full(len(rows), WEEK)
    return fit_trend(Counts(beds[rows].clip(0), days[rows] + WEEK // 2, weeks, 1 / weeks), generation)


def _local_share(known: CaseSeries, generation: float) -> float:
    if not known.has("imported"):
        return 1.0
    span = known.days[-1] - np.array([max(2 * WEEK, 2 * generation), 0])
    cases, imported = (
        float(np.diff(np.interp(span, *known.reports(count)))[0]) for count in ("confirmed", "imported")
    )
    share = imported / max(cases, 1)
    return 1.0 if share < _NOTABLY_IMPORTED else max(1 - share, 0.01)
