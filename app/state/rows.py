"""The rows of the table of regions, which the browser holds between two requests, as JSON."""

import math
from dataclasses import astuple
from typing import Any

from sircore.cases.series import MAX_COUNT
from sircore.estimating.levels import LEVEL_NAMES
from sircore.forecasting.scores import TARGETS
from sircore.forecasting.season import DAYS_IN, STAGES
from sircore.model.bands import Range
from sircore.model.scenario import check_name
from sircore.notes import InputError
from sircore.planning.regions import PERIODS_PLOTTED, Load, RegionRow
from sircore.planning.sharing import MOST_DISEASES

_FIRST_DATE, _LAST_DAY = 400, 3e6


def write_row(row: RegionRow) -> Any:
    return astuple(row)


def read_row(sent: Any, dated: bool) -> RegionRow:
    try:
        fields = vars(RegionRow(*sent))
        for name in ("growth", "peak", "peak_end", "next_period"):
            fields[name] = None if fields[name] is None else Range(*map(_number, fields[name]))
        fields["recent"] = tuple(map(_number, fields["recent"]))
        fields["loads"] = tuple(Load(*each) for each in fields["loads"])
        _check(row := RegionRow(**fields), _FIRST_DATE if dated else -_LAST_DAY)
    except (TypeError, ValueError):
        raise InputError("bad-request") from None
    return row


def _number(value: Any) -> float:
    if type(value) not in (int, float) or not abs(value) < 100 * MAX_COUNT or not math.isfinite(value):
        raise ValueError("no number")
    return value


def _check(row: RegionRow, first_day: float) -> None:
    for text in (row.name, row.code, *(each.disease for each in row.loads)):
        check_name(text + "")
    figures = [figure for load in row.loads for figure in (load.latest, load.expected, load.recent_mean)]
    optional = [row.risk, row.population, *(load.high for load in row.loads)]
    for figure in (*figures, row.last_end, row.since, *(each for each in optional if each is not None)):
        _number(figure)
    days = (*([row.last_end] if row.recent else ()), *(astuple(row.peak_end) if row.peak_end else ()))
    growths = astuple(row.growth) if row.growth else ()
    if not (
        row.target in TARGETS
        and row.unit in DAYS_IN
        and row.level in (None, *LEVEL_NAMES)
        and row.stage in ("", *STAGES)
        and len(row.recent) <= PERIODS_PLOTTED
        and len(row.loads) <= MOST_DISEASES
        and all(
            type(each) is bool
            for each in (row.is_late, row.is_doubtful, *(load.is_late for load in row.loads))
        )
        and type(row.last_end) is int
        and (bool(row.recent) or not (row.is_late or row.last_end))
        and all(first_day < day < _LAST_DAY for day in days)
        and all(abs(each) < 20 for each in growths)
        and 0 <= (row.risk or 0) <= 1
        and (row.population or 2) >= 2
        and bool(row.stage) == bool(row.peak) == bool(row.peak_end)
    ):
        raise ValueError("bad row")
