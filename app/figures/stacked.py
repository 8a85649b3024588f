"""Several diseases on top of each other, under the band of their sum."""

from collections.abc import Mapping

import numpy as np

from app.figures.chart import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, VERMILION, Chart
from sircore.arrays import Array
from sircore.days import Day

_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, VERMILION, GREY)


def add_stack(chart: Chart, start: Day | Array, parts: Mapping[str, Array], total: Array, name: str) -> None:
    """Medians do not add up, so each disease takes its share of the `total`, the median of their sum."""
    shares = np.array(list(parts.values())) + 1e-9
    for label, layer, colour in zip(parts, total * shares / shares.sum(axis=0), _COLOURS, strict=False):
        chart.area(label, start, layer, colour)
    chart.line(name, start, total, BLACK)
