"""Data that might have been reported instead: new cases redrawn around a fit's expected ones.

Summing redrawn new cases gives cumulative counts their real, strong correlation.
"""

from dataclasses import dataclass, replace

import numpy as np

from sircore.arrays import Array
from sircore.cases.compartments import rebuild_active
from sircore.fitting.observed import Observed

_SEED = 2020
_LARGEST_EXCESS = 4.0


@dataclass(frozen=True)
class Noise:
    """Variance is `persistence`·(μ + `dispersion`·μ²), known to `freedom` degrees of freedom."""

    dispersion: float
    persistence: float
    freedom: float

    def variance(self, expected: Array) -> Array:
        return self.persistence * (expected + self.dispersion * expected**2)


def resample_count(observed: Observed) -> int:
    return 200 if observed.span <= 200 else 100 if observed.span <= 500 else 60


def random_numbers() -> np.random.RandomState:
    # RandomState's stream is frozen across NumPy versions, so a stored link keeps its numbers.
    return np.random.RandomState(_SEED)


def measure_noise(counts: Array, expected: Array, parameters: float) -> Noise:
    """Negative-binomial dispersion by weighted moments, and the excess of the long-run variance over it."""
    # Days with few expected cases would swamp an estimate from relative errors, so they count for less.
    scale = expected + 0.5 * expected.mean() + 1
    residuals, weights = (counts - expected) / scale, (expected / scale) ** 2 + 1e-12
    size = weights.sum() ** 2 / (weights**2).sum()
    freedom = max(size * (1 - parameters / len(counts)), size - parameters, 3.0)
    scatter = (residuals**2).sum() * max(size / freedom, 1)
    dispersion = max((scatter - (expected / scale**2).sum()) / weights.sum(), 0.0)
    # Whole weeks cancel the weekday pattern, and leave the errors that persist.
    width = 14 if len(counts) >= 56 else 7 if len(counts) >= 14 else 2
    long_run = (np.convolve(residuals, np.ones(width)) ** 2).sum() / width
    persistence = max(long_run / max((residuals**2).sum(), 1e-12), 1.0)
    return Noise(float(dispersion), float(persistence), float(freedom))


def redraw(expected: Array, noise: Noise, count: int, random: np.random.RandomState) -> Array:
    """Gamma-Poisson counts, as (reports, count). Each run has its own variance, as that is estimated too."""
    mean = np.maximum(expected, 1e-9)[:, None]
    variance = noise.variance(mean) * noise.freedom / random.chisquare(noise.freedom, count)
    excess = np.clip((variance - mean) / mean**2, 1e-9, _LARGEST_EXCESS)
    return random.poisson(mean * random.gamma(1 / excess, excess)).astype(float)


def resample(observed: Observed, new_cases: Array, removals: Array, parameters: float) -> Observed:
    """Many versions of `observed`, given the cases and removals expected between its reports."""
    random, count = random_numbers(), resample_count(observed)

    def totals(reported: Array, expected: Array) -> Array:
        expected = np.maximum(expected, 0)
        drawn = redraw(expected, measure_noise(np.diff(reported[:, 0]), expected, parameters), count, random)
        return reported[0] + np.vstack([np.zeros(count), drawn.cumsum(axis=0)])

    if not observed.counts_cases:
        expected = observed.active[0, 0] + np.cumsum(new_cases - removals).clip(-observed.active[0, 0])
        drawn = redraw(expected, measure_noise(observed.active[1:, 0], expected, parameters), count, random)
        active = np.vstack([np.full(count, observed.active[0, 0]), drawn])
        return replace(observed, confirmed=active, active=active)
    confirmed = totals(observed.confirmed, new_cases)
    if observed.rebuilt_with is None:
        active = confirmed - totals(observed.removed, removals)
    else:
        active = rebuild_active(observed.t, confirmed, observed.rebuilt_with, observed.active[0, 0])
    return replace(observed, confirmed=confirmed, active=active)
