"""The rows of the table of regions for a state of the page, a few at a time."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache

from app.results.context import Context
from app.results.places import other_diseases
from app.state.collection import with_diseases
from app.state.packing import unpack
from app.state.page import PageState
from sircore.cases.peers import Ranking
from sircore.cases.series import CaseSeries
from sircore.days import Day
from sircore.model.bands import Z90, Range
from sircore.planning.hospital import Hospital
from sircore.planning.regions import RegionRow, region_row
from sircore.planning.starting_point import Given

# Short, so that the user's next view is not held up. A request also carries all the rows so far, which
# takes time of its own, so later ones may run longer.
_SECONDS_A_REQUEST, _ROWS_FOR_ANOTHER_SECOND = 1.0, 500


def diseases_shown(state: PageState) -> list[str]:
    if state.place != "upload":
        return ["COVID-19"]
    return [unpack(each).disease for each in (state.data, *state.others)]


def more_rows(
    state: PageState,
    names: Sequence[str],
    series_of: Callable[[str], Sequence[CaseSeries]],
    day: Day,
    done: int,
) -> list[RegionRow]:
    """The rows of the first of these regions, as many as fit into a request, with so many `done`."""
    rows, first = [], diseases_shown(state)[0]
    deadline = time.monotonic() + _SECONDS_A_REQUEST + done / _ROWS_FOR_ANOTHER_SECOND
    for name in names:
        series = with_diseases(series_of(name), first, state.place == "upload" and bool(state.others))
        if state.place == "upload" and not state.others and series[0].disease != first:
            rows.append(RegionRow(name, series[0].code, None, "cases", "week"))
        else:
            rows.append(region_row(series, day, chosen_profile(state)))
        if time.monotonic() > deadline:
            break
    return rows


def chosen_profile(state: PageState) -> str | None:
    return None if state.disease.suggested or state.others else state.disease.name or None


def own_row(context: Context, today: Day) -> RegionRow | None:
    """The open region's row follows what the user has said of its data and its beds, but no what-if."""
    state, series = context.state, context.series
    if series is None or state.estimate is None:
        return None
    diseases = (series, *other_diseases(state))
    given = Given(in_use=state.in_use, trust=state.trust)
    capacity = Hospital(beds=state.hospital.beds, icu=state.hospital.icu)
    return _remembered_row(diseases, today, chosen_profile(state), given, capacity)


_remembered_row = lru_cache(maxsize=8)(region_row)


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
