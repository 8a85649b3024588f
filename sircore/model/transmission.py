"""β(t) as segments between its jumps."""

from dataclasses import dataclass

import numpy as np

from sircore.arrays import Array
from sircore.model.draws import Draws
from sircore.model.scenario import Scenario


@dataclass(frozen=True)
class Transmission:
    """Segment k starts at `starts[k]`; there β is `level[k]`, times exp(−`decay`·t) if `fades[k]`."""

    starts: Array
    level: Array
    fades: Array
    decay: Array

    def segment(self, times: Array) -> Array:
        return np.searchsorted(self.starts, times, side="right") - 1

    def at(self, times: Array) -> Array:
        """β just after each time, as (times, runs)."""
        segments = self.segment(times)
        if not self.fades.any():
            return self.level[segments]
        # The floor keeps an infinite R0 from meeting a zero.
        return self.level[segments] * np.exp(
            -np.outer(times * self.fades[segments], self.decay).clip(None, 700)
        )


def transmission(scenario: Scenario, draws: Draws) -> Transmission:
    measures = [(scenario.offset(each.start), scenario.offset(each.end)) for each in scenario.measures]
    steps = [(scenario.offset(each.start), scenario.offset(each.end)) for each in scenario.steps]
    edges = {-np.inf, 0.0, *(edge for span in measures + steps for edge in span)} - {np.inf}
    starts = np.array(sorted(edges))
    level = np.tile(draws.beta, (len(starts), 1))
    fades = (starts >= 0) & (scenario.decay > 0)
    for span, beta in zip(steps, draws.steps, strict=True):
        inside = slice(*np.searchsorted(starts, span))
        level[inside], fades[inside] = beta, False
    for span, delta in zip(measures, draws.deltas, strict=True):
        level[slice(*np.searchsorted(starts, span))] *= delta
    return Transmission(starts, level, fades, draws.decay)
