"""Central ranges over the runs of an ensemble."""

from typing import NamedTuple

import numpy as np

from sircore.arrays import Array

LEVELS = (0.025, 0.25, 0.75, 0.975)


class Band(NamedTuple):
    low95: Array
    low50: Array
    high50: Array
    high95: Array


def band(runs: Array) -> Band:
    """Order statistics along the last axis. NumPy's sort is vectorised, and beats its quantile."""
    ranks = np.round(np.array(LEVELS) * (runs.shape[-1] - 1)).astype(int)
    return Band(*np.moveaxis(np.sort(runs, axis=-1)[..., ranks], -1, 0).astype(float))


def interval(runs: Array) -> tuple[float, float]:
    """The central 95% of one value a run."""
    ranges = band(runs)
    return float(ranges.low95), float(ranges.high95)
