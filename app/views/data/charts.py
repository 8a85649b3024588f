"""The reported counts, each under its own name."""

import math

import numpy as np

from app.figures.chart import BLUE, GREY, VERMILION, Chart
from app.views.screen import Screen
from app.views.widgets.charts import show_chart
from sircore.arrays import Array
from sircore.cases.faults import cadence
from sircore.cases.rhythm import daily_average, real_reports
from sircore.cases.series import CUMULATIVE, CaseSeries
from sircore.days import WEEK, ordinal

CHARTS = ("data", "data-admissions", "data-beds")
_MOST_POINTS = 4000
_MARKS = ((BLUE, "circle"), (VERMILION, "diamond"), (GREY, "square"))


def show_counts(screen: Screen, series: CaseSeries) -> None:
    cases = [name for name in ("confirmed", "active", "deaths") if series.has(name)][:1]
    groups = (
        cases + ["imported"] * (cases == ["confirmed"]),
        ["admissions"],
        ["in_hospital", "in_icu", "capacity"],
    )
    for chart, group in zip(CHARTS, groups, strict=True):
        if counts := list(filter(series.has, group)):
            _show(screen, series, chart, counts)


def _show(screen: Screen, series: CaseSeries, name: str, counts: list[str]) -> None:
    words, chart = screen.words, Chart(series.first)
    period = "week" if cadence(series) == "weekly" else "day"
    points = {count: _points(series, count, period) for count in counts}
    for (count, (days, values)), mark in zip(points.items(), _MARKS, strict=False):
        label = (
            words("legend.reported")
            if name != "data-beds" and len(counts) == 1
            else words.term(count).capitalize()
        )
        stride = math.ceil(len(days) / _MOST_POINTS)
        days, values = days[::stride], values[::stride]
        known = days <= ordinal(screen.state.forecast.as_of or series.last)
        chart.points(label, days[known], values[known], *mark)
        chart.points(words("legend.later"), days[~known], values[~known], mark[0], f"{mark[1]}-open")
    first, last = series.day(series.days[0] - 1), series.day(series.days[-1] + 1)
    figure = chart.figure(first, last, words("axis.people"), words("axis.day"))
    days, values = points[counts[0]]
    figure["layout"]["yaxis"]["range"][0] = 1.1 * min(float(values.min()), 0)
    extremes = {"most": values.max(), "day": series.day(days[values.argmax()])}
    summary = [words("data.chart-summary", **extremes, latest=values[-1], last=series.day(days[-1]))]
    if counts[0] in CUMULATIVE:
        title = words(f"data.chart-{period}", counts=words(f"counted.{counts[0]}-new").capitalize())
        summary.append(words("data.averaged"))
    else:
        title = words.term(counts[0]).capitalize()
    show_chart(screen, name, title, " ".join(summary), figure)


def _points(series: CaseSeries, count: str, period: str) -> tuple[Array, Array]:
    days, values = series.reports(count)
    if count not in CUMULATIVE or len(days) < 2:
        return days, values
    if period == "week":
        days, values = series.reports_from_zero(count)
        return days[1:], WEEK * np.diff(values) / np.diff(days)
    return daily_average(*real_reports(days, values))
