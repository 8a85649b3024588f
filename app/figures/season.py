"""This season so far, its forecast, and the same weeks of earlier seasons."""

import math

import numpy as np

from app.figures.chart import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, VERMILION, Chart, Figure, plain
from app.figures.forecast import add_fan, add_totals, finished
from app.locale import Words
from app.results.peak_words import season_name
from sircore.arrays import Array
from sircore.estimating.seasons import YEAR
from sircore.forecasting.scores import BAND50
from sircore.forecasting.season import SeasonAhead

_IN_A_YEAR = {"week": 52, "month": 12}
_LEAST_BEFORE, _MOST_BEFORE = 12, 30  # periods
_EARLIER_LINES = ((ORANGE, "solid"), (GREEN, "dash"), (PURPLE, "dashdot"), (GREY, "dot"))
_MOST_TICKS = 7
_HEADROOM = 2  # the 90% band and earlier seasons may stretch the axis by so much, and are cut beyond it
_LABEL = (0.12, 0.08)  # the room that one takes on a phone, in shares of the chart's width and height


def season_figure(
    season: SeasonAhead, log: bool, words: Words, is_main: bool = True, is_large: bool = True
) -> Figure:
    """Only the main chart has the earlier seasons and the expected peak, and a small one no labels."""
    series, forecast, target = season.series, season.forecast, season.target
    periods, chart = forecast.periods, Chart(series.first, log)
    steps = np.arange(1 - _periods_before(season), len(season.ends) + 1)
    ends = periods.ends(forecast.as_of, steps)
    add_fan(chart, season.ends, season.quantiles, GREY if target == "deaths" else BLUE, "prediction", words)
    earlier = _earlier_seasons(season, steps, words) if is_main else {}
    for (name, totals), (colour, dash) in zip(earlier.items(), _EARLIER_LINES, strict=False):
        chart.line(name, ends, totals, colour, line={"color": colour, "width": 1.2, "dash": dash})
    add_totals(chart, words("legend.reported"), periods, series.until(forecast.as_of), target, ends, "circle")
    add_totals(chart, words("forecast.happened"), periods, series, target, season.ends, "circle-open")
    if not log:
        seen = np.nanmax(periods.totals(series, target, ends), initial=1)
        core = max(seen, season.peak.height.value, season.quantiles[:, BAND50[1]].max())
        chart.highest = max(min(chart.highest, _HEADROOM * core), core)
    labelled = []
    if is_main and season.has_a_peak:
        labelled.append(mark_the_peak(chart, season, words))
    for (name, totals), (colour, _) in zip(earlier.items(), _EARLIER_LINES, strict=False):
        if is_large:
            labelled += _label_a_line(chart, name, ends, totals, colour, labelled)
    first = max(ends[0], series.days[0])
    figure = finished(chart, series, periods, first, ends[-1], words)
    if series.dated:  # left to itself, Plotly gives a narrow chart a single tick
        months = math.ceil((ends[-1] - first) / YEAR * 12 / _MOST_TICKS)
        figure["layout"]["xaxis"] |= {"dtick": f"M{months}", "tickformat": "%b\n%Y"}
    return figure


def _periods_before(season: SeasonAhead) -> int:
    """Back to where the season of the coming peak began."""
    if season.seasons is None:
        return _LEAST_BEFORE
    ends, totals = season.reported
    since = (ends > _began(season)) & (totals.cumsum() > 0)
    return int(np.clip(since.sum(), _LEAST_BEFORE, _MOST_BEFORE))


def _began(season: SeasonAhead) -> float:
    began = season.seasons.present.began if season.seasons else season.series.days[0]
    return began + YEAR if season.peaks_next_season else began


def _earlier_seasons(season: SeasonAhead, steps: Array, words: Words) -> dict[str, Array]:
    """By name, the latest first: the totals of the same periods in earlier years."""
    if season.seasons is None or not season.seasons.earlier:
        return {}
    forecast, periods, lines = season.forecast, season.forecast.periods, {}
    known = season.series.until(forecast.as_of)
    for back in range(1, len(_EARLIER_LINES) + 1):
        ends = periods.ends(forecast.as_of, steps - back * _IN_A_YEAR[periods.unit])
        totals = periods.totals(known, season.target, ends)
        if (totals > 0).any() and np.isfinite(totals).mean() > 0.5:
            if known.dated:
                lines[season_name(_began(season) - back * YEAR, words)] = totals
            else:
                lines[words("forecast.years-ago", count=back)] = totals
    return lines


def mark_the_peak(chart: Chart, season: SeasonAhead, words: Words) -> tuple[float, float]:
    """Paths peak in different weeks, so their median never gets as high as their median peak."""
    end, height = season.peak.end.value, season.peak.height.value
    name = words("season.expected-peak")
    chart.points(name, np.array([int(end)]), np.array([height]), VERMILION, "diamond", size=12)
    _label(chart, words("season.peak-label"), end, height, BLACK, yshift=7)
    return end, height


def _label_a_line(
    chart: Chart, name: str, ends: Array, totals: Array, colour: str, taken: list[tuple[float, float]]
) -> list[tuple[float, float]]:
    """At its highest point that is on the chart and clear of the other labels, if it has one."""
    width, height = _LABEL[0] * (ends[-1] - ends[0]), _LABEL[1] * chart.highest
    is_free = (
        (totals > 0)
        & (totals <= chart.highest)
        & (ends > ends[0] + width / 2)
        & (ends < ends[-1] - width / 2)
    )
    for end, total in taken:
        is_free &= (abs(ends - end) > width / 2) | (abs(totals - total) > height)
    if not is_free.any():
        return []
    top = np.where(is_free, totals, 0).argmax()
    anchor = "center"
    for end, total in taken:
        if abs(ends[top] - end) < 2 * width and abs(totals[top] - total) <= height:
            anchor = "left" if ends[top] > end else "right"  # so that it points away from its neighbour
    _label(chart, name, ends[top], totals[top], colour, xanchor=anchor)
    return [(ends[top], totals[top])]


def _label(chart: Chart, text: str, end: float, total: float, colour: str, **placing: str | int) -> None:
    height = float(np.log10(max(total, 1)) if chart.log else total)
    where = {"x": chart.x(end), "y": height, "yanchor": "bottom", "showarrow": False, **placing}
    style = {"font": {"size": 12, "color": colour}, "bgcolor": "rgba(255,255,255,0.7)", "borderpad": 0}
    chart.annotations.append({"text": plain(text), **where, **style})
