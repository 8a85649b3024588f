"""Central ranges over the runs of an ensemble."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sircore.arrays import Array

Z90 = 1.644854


@dataclass(frozen=True)
class Range:
    """A value with its 90% interval."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, runs: Array) -> "Range":
        """The median and the central 90% of one value a run. Each is the value of a run."""
        return cls(*map(float, np.quantile(runs, [0.5, 0.05, 0.95], method="nearest")))


class Band(NamedTuple):
    """`low` and `high` bound the outer range, which holds 90% or 95% of the runs."""

    low: Array
    low50: Array
    high50: Array
    high: Array


def band(runs: Array, overwrite: bool = False, level: int = 95) -> Band:
    """Order statistics along the last axis. NumPy's sort is vectorised, and beats its quantile.

    `overwrite` sorts in place, which saves a copy and leaves the runs out of order.
    """
    ordered = runs if overwrite else runs.copy()
    ordered.sort(axis=-1)
    return _band_of(ordered, level)


def median_and_band(runs: Array, level: int) -> tuple[Array, Band]:
    ordered = np.sort(runs, axis=-1)
    return _order_statistic(ordered, 0.5), _band_of(ordered, level)


def _band_of(ordered: Array, level: int) -> Band:
    tail = (100 - level) / 200
    return Band(*(_order_statistic(ordered, share) for share in (tail, 0.25, 0.75, 1 - tail)))


def median(runs: Array) -> Array:
    return _order_statistic(np.sort(runs, axis=-1), 0.5)


def _order_statistic(ordered: Array, share: float) -> Array:
    return ordered[..., round(share * (ordered.shape[-1] - 1))].astype(float)


def interval(runs: Array, level: int = 95) -> tuple[float, float]:
    """The central range of one value a run."""
    ranges = band(runs, level=level)
    return float(ranges.low), float(ranges.high)
