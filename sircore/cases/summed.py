"""Several diseases of one place as one series."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, reduce

import numpy as np

from sircore.arrays import Array
from sircore.cases.series import CUMULATIVE, CaseSeries
from sircore.days import Day, ordinal
from sircore.notes import InputError

_FORECAST_COUNTS = ("confirmed", "admissions", "deaths")
_SUMMED_COUNTS = (*_FORECAST_COUNTS, "in_hospital", "in_icu")


@lru_cache(maxsize=8)
def summed(parts: tuple[CaseSeries, ...]) -> CaseSeries:
    """The counts that all the diseases have, on the days on which all of them report."""
    first = parts[0]
    if len(parts) == 1:
        return first
    by_period = all(each.by_period for each in parts)
    sums = {count: _sum_of(parts, count, by_period) for count in _SUMMED_COUNTS}
    if len({each.dated for each in parts}) > 1 or all(len(sums[count][0]) < 2 for count in _FORECAST_COUNTS):
        raise InputError("nothing-in-common")
    days = reduce(np.union1d, [own_days for own_days, _ in sums.values()])
    columns = {count: np.full(len(days), np.nan) for count in sums}
    for count, (own_days, values) in sums.items():
        columns[count][days.searchsorted(own_days)] = values
    series = CaseSeries.of(first.name, days, first.dated, first.population, **columns)
    return replace(series, by_period=by_period, date_kind=first.date_kind, code=first.code)


def _sum_of(parts: Sequence[CaseSeries], count: str, by_period: bool) -> tuple[Array, Array]:
    reports = [each.reports(count) for each in parts]
    days = reduce(np.intersect1d, [own_days for own_days, _ in reports])
    is_running = by_period and count in CUMULATIVE  # a period that one disease lacks is left out of all
    total = np.zeros(len(days))
    for own_days, values in reports:
        total += (np.diff(values, prepend=0) if is_running else values)[own_days.searchsorted(days)]
    return days, total.cumsum() if is_running else total


def shared_capacity(parts: Sequence[CaseSeries], today: Day | None = None) -> float | None:
    """The beds that the diseases can have together. One figure that stands beside each counts once."""
    parts = [each for each in parts if each.has("capacity")]
    if today is not None:
        parts = [each.until(today) for each in parts if each.days[0] <= ordinal(today)]
    reports = [each.reports("capacity") for each in parts if each.has("capacity")]
    if not reports:
        return None
    # They are compared on one day, since a disease that is late still has last week's figure.
    day = min(days[-1] for days, _ in reports)
    is_shared = len({beds[max(days.searchsorted(day, "right") - 1, 0)] for days, beds in reports}) == 1
    newest = max(reports, key=lambda each: each[0][-1])[1][-1]
    return max(float(newest if is_shared else sum(beds[-1] for _, beds in reports)), 0)
