"""Telling a day without cases from a day without a report."""

import numpy as np

from sircore.arrays import Array

# With this many cases a day, a true zero has a chance of under one in fifty.
_TOO_MANY_FOR_ZERO = 4


def silent_days(days: Array, totals: Array) -> Array:
    """Mark days on which a cumulative count stands still only because nothing was reported."""
    moved = np.flatnonzero(np.diff(totals) != 0) + 1
    silent = np.zeros(len(days), bool)
    if not len(moved):
        return silent
    previous = np.concatenate([[0], moved[:-1]])
    busy = (totals[moved] - totals[previous]) / (days[moved] - days[previous]) >= _TOO_MANY_FOR_ZERO
    following = np.searchsorted(moved, np.arange(len(days)))
    # After the last change, the pace before it is the only evidence.
    silent = busy[np.minimum(following, len(moved) - 1)]
    silent[moved] = False
    silent[: np.argmax(totals > 0) + 1] = False
    return silent


def real_reports(days: Array, totals: Array) -> tuple[Array, Array]:
    keep = ~silent_days(days, totals)
    return days[keep], totals[keep]


def daily_average(days: Array, totals: Array) -> tuple[Array, Array]:
    """New counts a day between each report and the one before, on the later one's day."""
    return days[1:], np.diff(totals) / np.diff(days)


def without_batch_gaps(days: Array, totals: Array) -> tuple[Array, Array]:
    """Drop the silent days of spells of batch reporting, and those at the end. An odd zero stays."""
    silent = silent_days(days, totals)
    nearby = np.convolve(silent, np.ones(21))[10 : 10 + len(silent)]
    at_the_end = np.logical_and.accumulate(silent[::-1])[::-1]
    keep = ~(silent & (nearby >= 5) | at_the_end)
    return days[keep], totals[keep]
