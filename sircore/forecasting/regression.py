"""The two learnt forecasters: quantile regressions of the change in log count on the terms of a series.

"seasons" knows the calendar and earlier years, and "waves" only the shape of the present wave.
benchmarks/tune_regressions.py writes their constants to learnt.toml.
"""

import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np

from sircore.arrays import Array, Values
from sircore.forecasting.scores import LEVELS
from sircore.forecasting.terms import AHEAD

# Changes and their errors grow about so with the weeks ahead.
WIDENING = 0.7
UNIT = 0.2 * AHEAD**WIDENING
# Each term has a constant for the first week ahead and one for the last. Those between are a mix.
_NEARNESS = 1 - np.log(AHEAD) / np.log(AHEAD[-1])
_LARGEST_CHANGE, _LARGEST_SPREAD = 3.0, 1.5  # on the log scale
# Counts overshoot on the scale of their fourth root: on the log scale, wide bands would reach absurd heights.
_ROOT = 4


@dataclass(frozen=True, eq=False)
class Regression:
    """The constants of the `median`, and of the logarithm of the mean error `below` and `above` it, by term.

    `errors` are the quantiles of those errors, over their means, at the hubs' levels.
    """

    median: dict[str, list[float]]
    below: dict[str, list[float]]
    above: dict[str, list[float]]
    errors: list[float]

    def changes(self, terms: Values) -> Array:
        """The median change in log(count + 1), as (weeks ahead, weeks)."""
        return _LARGEST_CHANGE * np.tanh(UNIT[:, None] * _weighted(self.median, terms) / _LARGEST_CHANGE)

    def spreads(self, terms: Values) -> Array:
        """Below and above, as (2, weeks ahead, weeks)."""
        logs = [_weighted(side, terms) for side in (self.below, self.above)]
        return np.minimum(UNIT[:, None] * np.exp(logs), _LARGEST_SPREAD)

    def quantiles(self, centres: Array, spreads: Array, levels: Array) -> Array:
        """Along a new last axis. `spreads` is a pair of arrays like `centres`."""
        return np.maximum((centres[..., None] + 1) * np.exp(self.misses(spreads, levels)) - 1, 0)

    def misses(self, spreads: Array, levels: Array) -> Array:
        """The quantiles of log(count + 1) around its median, along a new last axis."""
        errors = np.interp(levels, LEVELS, self.errors)
        below, above = errors.clip(None, 0) * spreads[0][..., None], errors.clip(0) * spreads[1][..., None]
        return below + _ROOT * np.log1p(above / _ROOT)


def design(names: Iterable[str], terms: Values) -> Array:
    """As (weeks ahead, weeks, terms, near and far)."""
    shape = (len(AHEAD), terms["constant"].shape[-1])
    values = np.stack([np.broadcast_to(terms[name], shape) for name in names], axis=-1)
    return values[..., None] * np.stack([_NEARNESS, 1 - _NEARNESS], axis=-1)[:, None, None]


def _weighted(constants: dict[str, list[float]], terms: Values) -> Array:
    return np.tensordot(design(constants, terms), np.array(list(constants.values())))


@cache
def regressions() -> dict[str, Regression]:
    tables = tomllib.loads((files("sircore.forecasting") / "learnt.toml").read_text(encoding="utf-8"))
    return {name: Regression(**table) for name, table in tables.items()}
