"""The outlook's bands, from the errors that its central path has made on this place before."""

from dataclasses import dataclass

import numpy as np

from sircore.arrays import Array
from sircore.forecasting.scores import HORIZONS

# How many days before the origin the past forecasts are made.
PAST = np.arange(7, 183, 4)
_HALF_LIFE = 56
_UNKNOWN_PLACE = 2.0  # how much wider the bands are with no past errors at all


@dataclass(frozen=True)
class SpreadConstants:
    typical: float  # the usual log error a week ahead
    own: float  # weight of the place's own errors against that
    own_scale: float  # the spread for each unit of their mean size
    widening: float  # the power of the weeks ahead by which errors grow
    movement: float  # extra error for each unit of predicted log change
    chance: float  # log variance from chance, times the root of the count: cases come in clusters
    tails: float  # degrees of freedom of Student's t
    skew: float  # Box-Cox power that reins in the upper tail: 0 leaves it on the log scale


CASE_SPREAD = SpreadConstants(
    typical=0.15, own=0.5, own_scale=0.8, widening=1.0, movement=0.24, chance=0.25, tails=2.9, skew=0.29
)
DEATH_SPREAD = SpreadConstants(
    typical=0.18, own=0.83, own_scale=0.78, widening=0.64, movement=0.12, chance=0.14, tails=3.8, skew=0.1
)


def own_error(predicted: Array, actual: Array, constants: SpreadConstants) -> tuple[Array, Array]:
    """For each horizon, the recent mean log error scaled to a week ahead, and how well that is known.

    Both arrays are (weeks ahead, past forecasts, …), with NaN in `actual` where it is not known yet.
    """
    shape = (-1, *[1] * (predicted.ndim - 1))
    errors = np.abs(np.log((actual + 1) / (predicted + 1)))
    beyond_chance = np.sqrt(np.maximum(errors**2 - constants.chance / np.sqrt(predicted + 1), 0))
    scaled = np.minimum(beyond_chance / np.arange(1, HORIZONS + 1).reshape(shape) ** constants.widening, 1)
    recency = (0.5 ** (PAST / _HALF_LIFE)).reshape(shape[:-1])
    # A week with next to no cases says little about relative errors.
    weights = recency * np.isfinite(actual) * (predicted + 1) / (predicted + 10)
    evidence = weights.sum(axis=1)
    return (weights * np.nan_to_num(scaled)).sum(axis=1) / (evidence + 1e-9), evidence / (evidence + 1)


def log_spread(
    centre: Array, now: Array, weeks: Array, error: Array, evidence: Array, constants: SpreadConstants
) -> Array:
    """The scale of the log error of forecasts `centre`, that many `weeks` from a level of `now`."""
    learnt = (1 - constants.own) * constants.typical + constants.own * constants.own_scale * error
    scale = evidence * learnt + (1 - evidence) * _UNKNOWN_PLACE * constants.typical
    trend = scale * np.maximum(weeks, 0.5) ** constants.widening + constants.movement * np.abs(
        np.log((centre + 1) / (now + 1))
    )
    return np.sqrt(trend**2 + constants.chance / np.sqrt(centre + 1))


def quantiles(centre: Array, spread: Array, levels: Array, constants: SpreadConstants) -> Array:
    """Quantiles along a new last axis."""
    from scipy.special import stdtrit

    scores = spread[..., None] * stdtrit(constants.tails, levels)
    factors = np.where(
        scores < 0,
        np.exp(scores.clip(None, 0)),
        (1 + constants.skew * scores.clip(0)) ** (1 / constants.skew),
    )
    return np.maximum((centre[..., None] + 0.5) * factors - 0.5, 0)
