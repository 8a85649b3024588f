"""The steps of β under which the simulator passes through the reported cases."""

import numpy as np

from sircore.arrays import Array
from sircore.model.scenario import LIMITS

_NEWTON_STEPS = 14


def tracking_betas(
    t: Array, confirmed: Array, active: Array, population: float, gamma: Array | float
) -> Array:
    """β between each of the times `t` and the next, as (intervals, runs), from `active` cases at the first.

    Estimates that each start from the observed state drift away from the data when they are simulated
    in a row. These start from the simulated state, and so correct that drift as they go.
    """
    betas, reached, highest = [], confirmed[0], np.log(LIMITS["beta"][1])
    for days, target in zip(np.diff(t), confirmed[1:], strict=True):
        cases = np.maximum(target - reached, 0.5)
        share = np.maximum(1 - (reached + cases / 2) / population, 0.01)
        wanted = np.log(cases / np.maximum(active, 1e-12) / days)
        # Newton's method on log(β·S/N), in which the log of the cases is convex and rising.
        log_force = np.minimum(wanted + gamma * days, highest + np.log(share))
        for _ in range(_NEWTON_STEPS):
            growth = _nonzero((np.exp(log_force) - gamma) * days)
            slope = 1 + np.exp(log_force) * days * (1 / -np.expm1(-growth) - 1 / growth)
            log_force = (
                log_force - np.maximum(log_force + np.log(np.expm1(growth) / growth) - wanted, 0) / slope
            )
        growth = _nonzero((np.exp(log_force) - gamma) * days)
        reached = reached + active * np.exp(log_force) * days * np.expm1(growth) / growth
        active = active * np.exp(growth)
        betas.append(np.exp(log_force) / share)
    return np.array(betas)


def _nonzero(growth: Array) -> Array:
    return np.where(np.abs(growth) < 1e-6, 1e-6, growth).clip(-600, 600)
