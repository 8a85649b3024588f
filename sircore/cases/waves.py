"""Proposing a window to fit."""

import numpy as np

from sircore.arrays import Array
from sircore.cases.series import CaseSeries
from sircore.days import Day

_SMOOTHING = 21
_SHORTEST, _LONGEST = 42, 180


def current_wave(series: CaseSeries) -> tuple[Day, Day]:
    """From the trough before the latest sizeable rise to the last report of a case."""
    days, totals = series.reports("confirmed")
    moved = np.flatnonzero(np.diff(totals) > 0) + 1
    if not len(moved):
        return series.first, series.last
    last = days[-1] if days[-1] - days[moved[-1]] < _SHORTEST else days[moved[-1]]
    first = max(days[np.argmax(totals > 0)], last - _LONGEST)
    back = np.arange(last, first - 1, -1)
    rate = _smooth_rate(days, totals, back, last)
    crest, trough = 0, 0
    for index, value in enumerate(rate):
        wave_found = rate[crest] > 0.15 * rate.max() and rate[trough] < 0.6 * rate[crest]
        if wave_found and trough >= _SHORTEST and value > 1.5 * rate[trough] + 0.02 * rate[crest]:
            first = back[trough]
            break
        if value > rate[crest]:
            crest = trough = index
        elif value < rate[trough]:
            trough = index
    return series.day(first), series.day(last)


def first_wave(series: CaseSeries) -> tuple[Day, Day]:
    """From the first case until cases have fallen to a quarter of a crest, or for half a year."""
    days, totals = series.reports("confirmed")
    if not (totals > 0).any():
        return series.first, series.last
    # A few imported cases long before any spread would pin the model's seed to the wrong day.
    first = max(days[np.argmax(totals > 0)], days[np.argmax(totals >= min(50, totals.max()))] - 21)
    span = np.arange(first, min(days[-1], first + _LONGEST) + 1)
    rate = _smooth_rate(days, totals, span, days[-1])
    crest = np.maximum.accumulate(rate)
    over = (rate < 0.25 * crest) & (crest > 0.15 * rate.max()) & (span >= first + _SHORTEST)
    return series.day(first), series.day(span[np.argmax(over)] if over.any() else span[-1])


def _smooth_rate(days: Array, totals: Array, at: Array, last: int) -> Array:
    ahead, behind = np.minimum(at + _SMOOTHING // 2, last), at - _SMOOTHING // 2
    return (np.interp(ahead, days, totals) - np.interp(behind, days, totals)) / (ahead - behind)
