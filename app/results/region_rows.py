"""The rows of the table of regions for a state of the page, a few at a time."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from app.results import situation
from app.results.ahead import prospect
from app.results.context import Context
from app.results.season import season_of
from app.state.collection import with_diseases
from app.state.packing import unpack
from app.state.page import PageState
from sircore.cases.peers import Ranking
from sircore.cases.series import CaseSeries
from sircore.days import Day
from sircore.estimating.today import Today
from sircore.forecasting.season import main_target
from sircore.model.bands import Z90, Range
from sircore.model.scenario import without_measures
from sircore.notes import InputError
from sircore.planning.plan import Plan
from sircore.planning.regions import RegionRow, forecast_row, region_row

_SECONDS_A_REQUEST = 1.0  # so that other users' sliders, and this one's next view, are not held up


def diseases_shown(state: PageState) -> list[str]:
    if state.place != "upload":
        return ["COVID-19"]
    return [unpack(each).disease for each in (state.data, *state.others)]


def more_rows(
    state: PageState, names: Sequence[str], series_of: Callable[[str], Sequence[CaseSeries]], day: Day
) -> list[RegionRow]:
    """The rows of the first of these regions, as many as fit into a request."""
    rows, deadline, first = [], time.monotonic() + _SECONDS_A_REQUEST, diseases_shown(state)[0]
    chosen = None if state.disease.suggested or state.others else state.disease.name
    for name in names:
        series = with_diseases(series_of(name), first, state.place == "upload" and bool(state.others))
        if state.place == "upload" and not state.others and series[0].disease != first:
            rows.append(RegionRow(name, series[0].code, None, "cases", "week", problem="no-counts"))
        else:
            rows.append(region_row(series, day, chosen or None))
        if time.monotonic() > deadline:
            break
    return rows


def own_row(context: Context, today: Day) -> RegionRow | None:
    """The open region's row follows all that the user has said of it, as its Situation does."""
    state, series = context.state, situation.series_shown(context)
    if series is None or state.estimate is None:
        return None
    try:
        forecast, estimate = situation.forecast_of(context, series), situation.today_of(context, series)
        season = season_of(context, series, forecast, main_target(estimate, forecast))
        parts = [
            season_of(context, each.series, each.forecast, main_target(each.today, each.forecast))
            for each in prospect(state).parts
        ]
    except InputError:
        return None
    risk = Plan(series.name, without_measures(state.scenario), state.hospital, ()).risk
    return forecast_row(season, estimate if isinstance(estimate, Today) else None, parts, risk, today)


def rows_in_link(ranking: Ranking) -> list[RegionRow]:
    """A link of version 2 carries the latest weeks and the growth of up to 40 regions."""
    target, rows = "cases" if ranking.count == "confirmed" else ranking.count, []
    for each in ranking.regions:
        row = RegionRow(each.name, "", each.population, target, "week", tuple(map(float, each.weeks)))
        row = replace(row, last_end=ranking.day - each.days_behind, is_late=each.is_late)
        if each.growth is not None:
            error = Z90 * (each.error or 0)
            row = replace(row, growth=Range(each.growth, each.growth - error, each.growth + error))
        rows.append(row)
    return rows
