"""Bounded Levenberg-Marquardt for many small problems at once.

A band takes hundreds of refits. SciPy spends milliseconds of overhead on each; here they share every
call of the model, which is vectorised over runs.
"""

from collections.abc import Callable

import numpy as np

from sircore.arrays import Array

# Maps parameters (parameters, runs), and which problem each run belongs to, to residuals (points, runs).
Residuals = Callable[[Array, Array], Array]

_NUDGE = 1e-7


def least_squares(
    residuals: Residuals, starts: Array, low: Array, high: Array, iterations: int, tolerance: float
) -> tuple[Array, Array]:
    """Return the best parameters (parameters, problems) and their sums of squares.

    Parameters should be of order one. A problem stops once a step gains less than `tolerance` of its loss.
    """
    x = np.clip(starts.T, low, high)
    live = np.arange(len(x))
    loss, gradient, curvature = _linearise(residuals, x, live)
    damping = np.full(len(x), 1e-3)
    for _ in range(iterations if x.shape[1] else 0):
        step = _step(x[live], gradient[live], curvature[live], damping[live], low, high)
        trial = np.clip(x[live] + step, low, high)
        new_loss, new_gradient, new_curvature = _linearise(residuals, trial, live)
        change = loss[live] - new_loss
        better = change > 0
        settled = (np.abs(change) <= tolerance * loss[live]) | (damping[live] > 1e6)
        won = live[better]
        x[won], loss[won] = trial[better], new_loss[better]
        gradient[won], curvature[won] = new_gradient[better], new_curvature[better]
        damping[live] = np.maximum(damping[live] * np.where(better, 0.15, 6.0), 1e-12)
        live = live[~settled]
        if not len(live):
            break
    return x.T, loss


def _linearise(residuals: Residuals, x: Array, problems: Array) -> tuple[Array, Array, Array]:
    count, size = x.shape
    nudged = x[:, None, :] + _NUDGE * np.eye(size + 1, size, -1)
    values = residuals(nudged.reshape(count * (size + 1), size).T, np.repeat(problems, size + 1))
    rows = np.ascontiguousarray(values.T).reshape(count, size + 1, -1)
    rows[:, 1:] -= rows[:, :1]
    products = rows @ rows.transpose(0, 2, 1)
    usable = np.isfinite(products).all(axis=(1, 2))
    products[~usable] = 0
    loss = np.where(usable, products[:, 0, 0], np.finfo(float).max)
    return loss, products[:, 0, 1:] / _NUDGE, products[:, 1:, 1:] / _NUDGE**2


def _step(x: Array, gradient: Array, curvature: Array, damping: Array, low: Array, high: Array) -> Array:
    """The damped Gauss-Newton step, in the parameters that no bound holds back."""
    diagonal = np.einsum("nii->ni", curvature)
    free = ~(((x <= low) & (gradient > 0)) | ((x >= high) & (gradient < 0))) & (diagonal > 1e-200)
    scale = free / np.sqrt(np.where(free, diagonal, 1))
    system = curvature * scale[:, :, None] * scale[:, None, :] + damping[:, None, None] * np.eye(x.shape[1])
    return -scale * np.linalg.solve(system, (gradient * scale)[..., None])[..., 0]
