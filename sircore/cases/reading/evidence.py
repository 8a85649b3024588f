"""What a column's values say of it, whatever its header does."""

import numpy as np

from sircore.arrays import Array
from sircore.cases.reading.columns import Column
from sircore.cases.reading.numbers import read_numbers
from sircore.cases.reading.options import Decisions
from sircore.notes import InputError

_SMOOTH = 0.25


def numbers_in(column: Column, unreadable: float = 1.0) -> Array:
    try:
        return read_numbers(column.cells, column.title, Decisions())
    except InputError:  # reported if the column is chosen
        return np.full(len(column.cells.codes), unreadable)


def by_date(columns: list[Column], days: Array) -> Array:
    """A row for each column: its totals on the dates on which all of them have a number."""
    offsets = days - days.min()
    size = int(offsets.max()) + 1
    totals, shared = [], np.ones(size, bool)
    for column in columns:
        numbers = numbers_in(column)
        known = np.isfinite(numbers)
        own = (offsets if column.records is None else offsets[column.records])[known]
        totals.append(np.bincount(own, numbers[known], size))
        shared &= np.bincount(own, minlength=size) > 0
    return np.reshape(totals, (len(columns), size))[:, shared]


def is_daily(days: Array) -> bool:
    steps = np.diff(np.flatnonzero(np.bincount(days - days.min())))
    return len(steps) > 0 and bool(np.median(steps) <= 1)


def is_fractional(values: Array) -> bool:
    known = values[np.isfinite(values)]
    return bool(np.count_nonzero(known % 1) > np.count_nonzero(known) / 2)


def often_falls(changes: Array) -> bool:
    """More than a running total's revisions would."""
    return bool(np.count_nonzero(changes < 0) > 0.1 * np.count_nonzero(changes))


def moves_slowly(changes: Array, levels: Array) -> bool:
    """As a daily census does, since most of yesterday's patients are still there."""
    return bool(np.abs(changes).sum() < _SMOOTH * levels.sum())


def add_up(parts: list[Column], wholes: list[Column]) -> bool:
    total = sum(np.nansum(numbers_in(column)) for column in parts) if len(parts) > 1 else 0
    return total > 0 and any(abs(np.nansum(numbers_in(whole)) - total) < 0.03 * total for whole in wholes)
