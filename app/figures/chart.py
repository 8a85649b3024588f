"""A builder of Plotly figures as plain dicts, which cost a fraction of `go.Figure` to make and send."""

import base64
import html
import math
from datetime import date
from typing import Any

import numpy as np

from sircore.arrays import Array
from sircore.days import Day, ordinal
from sircore.model.bands import Band

Figure = dict[str, Any]

# Okabe and Ito's colour-blind-safe palette, with the light ones darkened to read on white.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#C84E00", "#00835F", "#A8508A"
ORANGE, SKY, BLACK, OLIVE, GREY = "#B87A00", "#3A9AD0", "#1B2430", "#74740A", "#5A6675"
DASHES = ("solid", "dash", "dashdot", "dot", "longdash", "longdashdot", "2px,6px", "14px,3px,3px,3px")
_DAY_MS = 86_400_000
_FONT = {"family": "system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif", "size": 12, "color": BLACK}
_LAYOUT = {
    "font": _FONT,
    "hovermode": "x unified",
    "hoverlabel": {"namelength": -1},
    "dragmode": False,
    "showlegend": False,
}
# The margins have room for every label, and checking that would be a tenth of the drawing.
_AXIS = {
    "gridcolor": "#e6eaef",
    "linecolor": "#aab3bf",
    "zeroline": False,
    "fixedrange": True,
    "ticklabeloverflow": "allow",
}
_X_AXIS = _AXIS | {
    "showline": True,
    "showgrid": False,
    "ticks": "outside",
    "tickcolor": "#aab3bf",
    "tickangle": 0,
}


def plain(text: str) -> str:
    """Plotly reads a subset of HTML in any label, and `%{…}` as a template: users' text must stay text."""
    return html.escape(text, quote=False).replace("%{", "&#37;{")


class Chart:
    """Traces over days. The browser builds the chart's table from their names and values."""

    def __init__(self, like: Day, log: bool = False, ratio: bool = False) -> None:
        self.dated, self.log, self.ratio = isinstance(like, date), log, ratio
        self.traces: list[Figure] = []
        self.shapes: list[Figure] = []
        self.annotations: list[Figure] = []
        self.highest = self.highest_line = 0.0

    def line(
        self, name: str, start: Day | Array, values: Array, colour: str, dash: str = "solid", **extra: Any
    ) -> None:
        style = {"color": colour, "width": 2, "dash": dash, "shape": extra.pop("shape", "linear")}
        self._add(self._daily(start, values, 1) | {"name": plain(name), "line": style} | extra, values)
        self.highest_line = float(np.max(values, initial=self.highest_line, where=values < 1e30))

    def band(self, names: tuple[str, ...], start: Day | Array, band: Band, colour: str, **extra: Any) -> None:
        """The 95% band and, given a second name, the 50% band. `stride` is the days between its values."""
        shape = extra.pop("shape", "linear")
        stride = extra.pop("stride", 1)
        edges = ((band.low, band.high, 0.14), (band.low50, band.high50, 0.27))
        for name, (low, high, opacity) in zip(names, edges, strict=False):
            common = {"name": plain(name), "line": {"width": 0, "shape": shape, "color": colour}} | extra
            # On a log axis zero is off the chart, but the band must still reach down towards it.
            low, high = (np.maximum(edge, 1e-3) for edge in (low, high))
            filled = {"fill": "tonexty", "fillcolor": _translucent(colour, opacity), "meta": "high"}
            hidden = {"showlegend": False, "meta": "low"}
            self._add(self._daily(start, low, stride) | common | hidden | {"hoverinfo": "skip"}, low)
            self._add(self._daily(start, high, stride) | filled | common | {"hoverinfo": "skip"}, high)

    def area(self, name: str, start: Day | Array, values: Array, colour: str) -> None:
        """It lies on top of the areas before it."""
        style = {"line": {"width": 1, "color": "#fff"}, "fillcolor": _translucent(colour, 0.7)}
        self._add(
            self._daily(start, values, 1) | {"name": plain(name), "stackgroup": "parts"} | style, values
        )

    def points(self, name: str, days: Array, values: Array, colour: str, symbol: str, **extra: Any) -> None:
        if not len(days):
            return
        marker = {
            "color": colour,
            "symbol": symbol,
            "size": extra.pop("size", 5 if len(days) < 150 or "open" in symbol else 4),
        }
        if len(days) == days[-1] - days[0] + 1:
            position: Figure = {"x0": self.x(days[0]), "dx": _DAY_MS if self.dated else 1}
        else:
            position = {"x": [self.x(day) for day in days]}
        trace = {
            "mode": "markers",
            "name": plain(name),
            "y": self.encoded(values, exact=True),
            "marker": marker,
        }
        self._add(trace | position | extra, values)

    def error_bars(
        self, name: str, days: list[float], values: Array, low: Array, high: Array, colour: str
    ) -> None:
        bars = {"array": (high - values).tolist(), "arrayminus": (values - low).tolist()}
        style = {"color": colour, "thickness": 1.2, "width": 0}
        trace = {
            "mode": "markers",
            "x": [self.x(day) for day in days],
            "y": self.encoded(values),
            "name": plain(name),
        }
        self._add(
            trace | {"error_y": bars | style, "marker": {"color": colour, "size": 4}, "showlegend": False},
            high,
        )

    def layer(self) -> Figure:
        """The traces alone, for the browser to add to a figure that names this layer."""
        return {"data": self.traces, "highest": self.highest, "central": self.highest_line}

    def span(self, name: str, start: float, end: float, row: int = 0) -> None:
        """Shade the days between two ordinals; `row` keeps the names of several spans apart."""
        box = {"type": "rect", "xref": "x", "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
        fill = {"fillcolor": "rgba(90,102,117,0.11)", "line": {"width": 0}}
        self.shapes.append(box | fill | {"x0": self.x(start), "x1": self.x(end)})
        if name:
            where = {"x": self.x(start), "xanchor": "left", "yref": "paper", "y": 1, "yanchor": "top"}
            label = {"text": plain(name), "showarrow": False, "font": {"size": 11, "color": GREY}}
            self.annotations.append(where | label | {"yshift": -14 * (row % 4)})

    def level(self, name: str, first: Day, last: Day, value: float) -> None:
        style = {"color": BLACK, "width": 1.2, "dash": "dot"}
        ends = {"x": [self.x(ordinal(first)), self.x(ordinal(last))], "y": [value, value], "meta": "level"}
        self._add(ends | {"name": plain(name), "line": style, "hoverinfo": "skip"}, np.array([value], float))

    def figure(self, first: Day, last: Day, y_title: str, day_title: str) -> Figure:
        x_axis = _X_AXIS | {
            "type": "date" if self.dated else "linear",
            "range": [self.x(ordinal(first)), self.x(ordinal(last))],
            "title": {"text": "" if self.dated else day_title, "standoff": 4},
        }
        y_axis = self.y_axis(y_title, self.highest)
        margin = {
            "l": 20 + label_room(y_axis),
            "r": 32 if self.dated else 24,
            "t": 8,
            "b": 38 if self.dated else 52,
        }
        layout = _LAYOUT | {"xaxis": x_axis, "yaxis": y_axis, "margin": margin}
        return {
            "data": self.traces,
            "layout": layout | {"shapes": self.shapes, "annotations": self.annotations},
        }

    def y_axis(self, title: str, highest: float) -> Figure:
        axis: Figure = _AXIS | {
            "tickformat": ",~r",
            "title": {"text": title},
            "hoverformat": ".3~f" if self.ratio else ",.0f",
        }
        if self.log:
            decades = math.log10(max(highest, 10))
            return axis | {"type": "log", "range": [-0.3, decades + 0.2], "dtick": math.ceil(decades / 6)}
        return axis | {"type": "linear", "range": [0, max(1.1 * highest, 1)]}

    def x(self, day: float) -> str | float:
        return date.fromordinal(int(day)).isoformat() if self.dated else float(day)

    def encoded(self, values: Array, exact: bool = False) -> Figure:
        values = np.where(np.abs(values) < 1e30, values, np.nan)
        if exact and (np.abs(values) > 2**24).any():
            return {"dtype": "f8", "bdata": base64.b64encode(values.astype("<f8").tobytes()).decode()}
        return {"dtype": "f4", "bdata": base64.b64encode(values.astype("<f4").tobytes()).decode()}

    def _daily(self, start: Day | Array, values: Array, stride: int) -> Figure:
        """`start` may also be the ordinal of each value."""
        if isinstance(start, np.ndarray):
            return {"x": [self.x(day) for day in start], "y": self.encoded(values)}
        step = stride * (_DAY_MS if self.dated else 1)
        return {"x0": self.x(ordinal(start)), "dx": step, "y": self.encoded(values)}

    def _add(self, trace: Figure, values: Array) -> None:
        self.traces.append({"type": "scatter", "mode": "lines"} | trace)
        self.highest = float(np.max(values, initial=self.highest, where=values < 1e30))


def label_room(axis: Figure) -> float:
    """Wide enough for the longest tick label. Plotly's automatic margins would draw everything twice."""
    top = 10 ** axis["range"][1] if axis["type"] == "log" else axis["range"][1]
    return 10 + 7.2 * max(len(f"{round(top):,}"), 3)


def _translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
