"""One row for each region: where it stands, what is coming, and whether its beds will do."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from sircore.cases.series import CaseSeries
from sircore.cases.summed import shared_capacity, summed
from sircore.days import Day, ordinal
from sircore.diseases.profiles import OTHER, profile, usual_generation
from sircore.estimating.ending import Trust
from sircore.estimating.reproduction import growth_seen
from sircore.estimating.today import Today, estimate_today
from sircore.forecasting.outlook import Outlook, outlook
from sircore.forecasting.pairing import summed_outlook
from sircore.forecasting.peak import DAYS_AHEAD
from sircore.forecasting.periods import Periods
from sircore.forecasting.scores import BAND90, HORIZONS, MEDIAN, TARGETS
from sircore.forecasting.season import SeasonAhead, main_target
from sircore.model.bands import Range
from sircore.notes import InputError
from sircore.planning.by_profile import sharing_beds, start_by_profile
from sircore.planning.hospital import Hospital
from sircore.planning.plan import NO_ALL_CLEAR, Plan
from sircore.planning.starting_point import PERIOD, Given

PERIODS_PLOTTED = 12


@dataclass(frozen=True)
class Load:
    """One disease's `latest` count, and the highest that is expected from that period to four later.

    `high` is the count at which its level is high, where earlier seasons give one. `recent_mean` is that of
    the periods plotted, and `is_late` says that its last period is missing.
    """

    disease: str
    latest: float
    expected: float
    high: float | None
    recent_mean: float
    is_late: bool = False


@dataclass(frozen=True)
class RegionRow:
    """Counts are of the `target` in one `unit` of time, and days are ordinals.

    `recent` ends with the last period that was reported, on `last_end`, which `is_late` if it is not the one
    before Today. Daily data may have reported more `since`.
    `growth` is a day's. `peak` and `peak_end` are those still to come, and `stage` is the
    season's. `next_period` is the forecast of the coming one. Without a forecast, `stage` is empty.
    `loads` has the diseases that could be forecast. `is_doubtful` says that the end of the data is suspect.
    """

    name: str
    code: str
    population: float | None
    target: str
    unit: str
    recent: tuple[float, ...] = ()
    last_end: int = 0
    is_late: bool = False
    since: float = 0.0
    level: str | None = None
    growth: Range | None = None
    stage: str = ""
    peak: Range | None = None
    peak_end: Range | None = None
    next_period: Range | None = None
    risk: float | None = None
    loads: tuple[Load, ...] = ()
    is_doubtful: bool = False

    @property
    def latest(self) -> float | None:
        return self.recent[-1] if self.recent else None

    @property
    def outbreak_cases(self) -> float:
        """Those of the last three periods and since, where a single case matters."""
        return sum(self.recent[-3:]) + self.since if self.stage == "outbreak" else 0.0

    @property
    def rate(self) -> float | None:
        """The latest count for each 100,000 people."""
        return 1e5 * self.recent[-1] / self.population if self.recent and self.population else None


def region_row(
    diseases: Sequence[CaseSeries],
    today: Day,
    disease: str | None = None,
    given: Given = Given(),  # noqa: B008  (frozen)
    capacity: Hospital | None = None,
) -> RegionRow:
    """From a region's series, one for each disease, by the functions behind its forecast and its plan.

    `disease` names a profile for a lone series, and `capacity` beds, in place of what the data say.
    """
    seasons = []
    for series in diseases:
        with suppress(InputError):
            seasons.append(_season_today(series, today, disease if len(diseases) == 1 else None, given.trust))
    if seasons:
        with suppress(InputError):
            parts = [each for each, _ in seasons]
            risk = _risk(parts, today, given, capacity)
            return _forecast_row(*_together(seasons, given.trust), parts, risk, today)
    with suppress(InputError):
        return _reported(summed(tuple(diseases)), today)
    return RegionRow(diseases[0].name, diseases[0].code, None, "cases", "week")


def _season_today(
    series: CaseSeries, as_of: Day, disease: str | None, trust: Trust
) -> tuple[SeasonAhead, Today | None]:
    forecast = outlook(series, as_of, disease=disease, trust=trust)
    generation = usual_generation(series, profile(forecast.disease or OTHER))
    return _with_its_growth(series, forecast, generation, trust)


def _together(
    seasons: Sequence[tuple[SeasonAhead, Today | None]], trust: Trust
) -> tuple[SeasonAhead, Today | None]:
    if len(seasons) == 1:
        return seasons[0]
    parts = [each for each, _ in seasons]
    series = summed(tuple(each.series for each in parts))
    generations = [usual_generation(each.series, profile(each.forecast.disease or OTHER)) for each in parts]
    forecast = summed_outlook([each.forecast for each in parts], series)
    return _with_its_growth(series, forecast, float(np.mean(generations)), trust)


def _with_its_growth(
    series: CaseSeries, forecast: Outlook, generation: float, trust: Trust
) -> tuple[SeasonAhead, Today | None]:
    today = None
    with suppress(InputError):
        today = estimate_today(series, forecast.as_of, generation, trust)
    last = ordinal(forecast.as_of) + DAYS_AHEAD
    return SeasonAhead(series, forecast, main_target(today, forecast), last, trust), today


def _forecast_row(
    season: SeasonAhead, estimate: Today | None, parts: Sequence[SeasonAhead], risk: float | None, today: Day
) -> RegionRow:
    """`parts` are the diseases that add up to the `season`."""
    forecast, graded = season.forecast, season.levels_and_latest
    notes = (*forecast.warnings, *(estimate.notes if estimate else ()))
    return replace(
        _reported(season.series, today, season.target),
        level=graded[0].grade(graded[1]) if graded else None,
        growth=growth_seen(estimate) if estimate and season.stage != "outbreak" else None,
        stage=season.stage,
        peak=season.peak.height,
        peak_end=season.peak.end,
        next_period=Range(*forecast.quantiles[season.target][0, [MEDIAN, *BAND90]].tolist()),
        risk=risk,
        loads=tuple(map(_load, parts)),
        is_doubtful=any(note.code in NO_ALL_CLEAR for note in notes),
    )


def _reported(series: CaseSeries, as_of: Day, target: str = "") -> RegionRow:
    target = target or next((name for name, count in TARGETS.items() if series.has(count)), "cases")
    try:
        known = series.until(as_of)
    except InputError:
        return RegionRow(series.name, series.code, series.population, target, Periods.of(series).unit)
    periods = Periods.of(known)
    row, ends = (
        RegionRow(series.name, series.code, series.population, target, periods.unit),
        periods.past(known, as_of),
    )
    totals = periods.totals(known, target, ends)
    if not (is_known := np.isfinite(totals)).any():
        return row
    recent = tuple(totals[is_known][-PERIODS_PLOTTED:].tolist())
    last_end, (days, running) = int(ends[is_known][-1]), known.reports(TARGETS[target])
    since = 0.0 if periods.own else max(float(running[-1] - np.interp(last_end, days, running)), 0.0)
    return replace(row, recent=recent, last_end=last_end, is_late=not is_known[-1], since=since)


def _load(season: SeasonAhead) -> Load:
    latest, graded = season.forecast.levels[season.target], season.levels_and_latest
    expected = max(float(np.median(season.futures[:HORIZONS].max(axis=0))), latest)
    high = season.in_periods(graded[0].limits[1]) if graded else None
    (ends, totals), forecast = season.reported, season.forecast
    is_late = bool(len(ends) and ends[-1] < forecast.periods.ends(forecast.as_of, 0))
    recent_mean = float(totals[-PERIODS_PLOTTED:].mean()) if len(totals) else 0.0
    return Load(season.series.disease, latest, expected, high, recent_mean, is_late)


def _risk(parts: Sequence[SeasonAhead], today: Day, given: Given, capacity: Hospital | None) -> float | None:
    """The chance of going over capacity."""
    first, *others = diseases = [each.series for each in parts]
    if capacity is None:
        capacity = Hospital(beds=shared_capacity(diseases, today))
    if not capacity.limits:
        return None
    try:
        start = start_by_profile(first, today, parts[0].forecast.disease, PERIOD, given, capacity)
        start = sharing_beds(start, others, given) if others else start
    except InputError:
        return None
    return Plan(first.name, start.scenario, start.hospital, start.notes).risk
