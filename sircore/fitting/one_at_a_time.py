"""The band of Cabo Bizet and Mayorga Peña (2020): each parameter moved up and down by its error."""

from collections.abc import Callable

import numpy as np

from sircore.arrays import Array, Values, repeat
from sircore.model.bands import Band


def one_at_a_time_runs(
    residuals: Callable[[Values], Array], best: dict[str, float], bounds: dict[str, tuple[float, float]]
) -> Values:
    """Two runs a free parameter. Its error raises the loss, over twice the residual variance, by a half."""
    nudges = {name: 1e-5 * max(abs(best[name]), 1e-3) for name in bounds}
    probes = repeat(best, len(bounds) + 1)
    for index, name in enumerate(bounds):
        probes[name][index + 1] += nudges[name]
    values = residuals(probes)
    spread = np.sqrt((values[:, 0] ** 2).sum() / max(len(values) - len(bounds), 1))
    runs = repeat(best, 2 * len(bounds))
    for index, name in enumerate(bounds):
        slope = np.linalg.norm(values[:, index + 1] - values[:, 0]) / nudges[name]
        error = spread / max(float(slope), 1e-100)
        runs[name][2 * index : 2 * index + 2] = np.clip(
            [best[name] - error, best[name] + error], *bounds[name]
        )
    return runs


def one_at_a_time_band(central: Array, runs: Array) -> Band:
    """√(Σd²/(n − 1)) over the n runs on each side of the curve. It has one width, so both bands are it."""
    distances = np.nan_to_num(runs.clip(None, 1e30)) - central.clip(None, 1e30)[:, None]

    def width(side: Array) -> Array:
        return np.sqrt((distances**2 * side).sum(axis=1) / np.maximum(side.sum(axis=1) - 1, 1))

    low, high = np.maximum(central - width(distances < 0), 0), central + width(distances > 0)
    return Band(low, low, high, high)
