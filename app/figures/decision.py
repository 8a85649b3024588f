"""The charts of hospital demand, of the comparison, and of the search."""

from dataclasses import replace

import numpy as np

from app.figures.chart import (
    BLACK,
    BLUE,
    DASHES,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    VERMILION,
    Chart,
    Figure,
    plain,
)
from app.figures.scenario import shade_measures
from app.locale import Words
from app.results.summary import assessed_band_names
from sircore.days import Day, ordinal, shift
from sircore.model.bands import Band
from sircore.planning.comparison import Assessment
from sircore.planning.search import Search
from sircore.projecting.estimate import estimate_of
from sircore.projecting.evidence import USUAL

OPTION_COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, GREY)
_STARTS, _DELTAS = 10, np.round(np.linspace(0, 1, 11), 2)
_RUNS_IN_A_MAP = 100
# Single-hued, so that it reads in grey and by any eye.
_HEAT = [[0, "#f7fbff"], [0.4, "#c2d9ee"], [0.75, "#6fa8d6"], [1, "#2a6db0"]]


def ward_figure(
    found: Assessment, ward: str, capacity: float | None, bands: tuple[str, str], log: bool, words: Words
) -> Figure:
    scenario = found.scenario
    chart, last = Chart(scenario.start, log), shift(scenario.start, scenario.days)
    chart.band(bands, scenario.start, found.bands[ward], BLUE)
    chart.line(words("hospital.needed"), scenario.start, found.curves[ward], BLUE)
    if capacity is not None:
        chart.level(words("hospital.capacity", beds=capacity), scenario.start, last, capacity)
    if not log and not _is_a_forecast(found):
        chart.highest = min(chart.highest, max(3 * float(found.curves[ward].max()), 1.5 * (capacity or 0)))
    shade_measures(chart, scenario, words)
    return chart.figure(scenario.start, last, words("hospital.axis"), words("axis.day"))


def overlay_figure(
    options: list[tuple[str, Day, float, Assessment]],
    name: str,
    y_title: str,
    capacity: float | None,
    log: bool,
    words: Words,
) -> Figure:
    """Each option is its name, the day on which to start it, the scale of its counts, and its results."""
    first = min((start for _, start, _, _ in options), key=ordinal)
    last = max((shift(start, found.scenario.days) for _, start, _, found in options), key=ordinal)
    chart, highest = Chart(first, log), capacity or 0.0
    for index, (label, start, scale, found) in enumerate(options):
        colour, band = OPTION_COLOURS[index], Band(*(scale * edge for edge in found.bands[name]))
        outer, inner = assessed_band_names(found, words)
        if len(options) > 1:  # several wide bands would hide each other
            band, outer = band._replace(low=band.low50, high=band.high50), inner
        chart.band(
            (words("legend.band-of", name=label, band=outer),),
            start,
            band,
            colour,
            showlegend=False,
        )
        chart.line(label, start, scale * found.curves[name], colour, DASHES[index])
        highest = max(highest, scale * float(found.curves[name].max()))
    if capacity is not None:
        chart.level(words("hospital.capacity", beds=capacity), first, last, capacity)
    if not log and not all(_is_a_forecast(found) for *_, found in options):
        # Runs on data peak on different days, so their median is low beside their band.
        is_on_data = any(estimate_of(found.scenario) for *_, found in options)
        chart.highest = min(chart.highest, (3 if is_on_data else 1.5) * highest)
    return chart.figure(first, last, y_title, words("axis.day"))


def _is_a_forecast(found: Assessment) -> bool:
    """The top of a forecast's band is the beds to plan for. Other bands can be too wide to show whole."""
    estimate = estimate_of(found.scenario)
    return estimate is not None and estimate.evidence.course == USUAL


def search_base(search: Search, words: Words) -> Figure:
    chart = Chart(search.scenario.start)
    figure = chart.figure(
        search.scenario.start, search.scenario.start, words("control.delta"), words("search.axis-start")
    )
    figure["layout"]["xaxis"] |= {"range": None, "title": {"text": words("search.axis-start"), "standoff": 4}}
    figure["layout"]["yaxis"] |= {"range": None, "hoverformat": ".2f"}
    figure["layout"]["hovermode"] = "closest"
    figure["layout"]["margin"] |= {"l": 66, "b": 52}
    return figure


def search_layer(search: Search, is_in_scenario: bool, words: Words) -> Figure:
    """The chance of going over by start date and δ, with the certainty's line and any measure."""
    scenario, own = search.scenario, int(search.scenario.offset(search.measure.start))
    reach = max(search.deadline() + 5, min(own, scenario.days) + 5) - search.today
    starts = search.today + 1 + int(np.ceil(reach / _STARTS)) * np.arange(_STARTS + 1)
    rough = replace(search, draws=_RUNS_IN_A_MAP)
    chances = np.array(
        [
            [rough.risk(rough.moved(start, delta)).chance for start in starts.tolist()]
            for delta in _DELTAS.tolist()
        ]
    )
    chart = Chart(scenario.start)
    grid: Figure = {
        "x": [chart.x(ordinal(scenario.start) + start) for start in starts.tolist()],
        "y": _DELTAS.tolist(),
        "z": chances.round(3).tolist(),
    }
    ticks = [0, 0.5, 1]
    bar = {"tickvals": ticks, "ticktext": [words.percent(tick) for tick in ticks], "thickness": 10}
    title = plain(words("compare.column-chance_over"))
    heat = {
        "type": "heatmap",
        "zmin": 0,
        "zmax": 1,
        "text": [[words.chance(value) for value in row] for row in chances],
        "hovertemplate": "%{x}<br>δ %{y}<br>" + title + ": %{text}<extra></extra>",
        "colorscale": _HEAT,
        "colorbar": bar,
    }
    allowed = round(1 - search.certainty, 4)
    line: Figure = {
        "type": "contour",
        "showscale": False,
        "hoverinfo": "skip",
        "contours": {"start": allowed, "end": allowed, "size": 1, "coloring": "none"},
        "line": {"color": BLACK, "width": 2.5},
        "name": words("search.contour", certainty=search.certainty),
    }
    now: Figure = {
        "type": "scatter",
        "mode": "markers",
        "x": [chart.x(ordinal(search.measure.start))],
        "y": [search.measure.delta],
        "marker": {"color": VERMILION, "size": 11, "symbol": "circle"},
        "hoverinfo": "skip",
        "name": words("search.now"),
    }
    return {"data": [grid | heat, grid | line, *[now] * is_in_scenario], "highest": 0}
