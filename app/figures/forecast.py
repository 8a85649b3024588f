"""Totals by week or month: the outlook's fan, earlier seasons, and past forecasts over what happened."""

import numpy as np

from app.figures.chart import BLACK, BLUE, DASHES, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION, Chart, Figure
from app.locale import Words
from sircore.arrays import Array
from sircore.cases.series import CaseSeries
from sircore.days import Day
from sircore.forecasting.outlook import Outlook
from sircore.forecasting.periods import Periods
from sircore.forecasting.scores import BAND50, BAND95, MEDIAN
from sircore.model.bands import Band

_BEFORE = 12
_IN_A_YEAR = {"week": 52, "month": 12}
_YEAR_COLOURS = (ORANGE, GREEN, PURPLE, SKY)


def fan_figure(
    series: CaseSeries, result: Outlook, target: str, if_nobody_acts: Array, log: bool, words: Words
) -> Figure:
    """`if_nobody_acts` is the scenario's total for each period, or NaN."""
    periods, chart = result.periods, Chart(series.first, log)
    before, ends = periods.ends(result.as_of, np.arange(1 - _BEFORE, 1)), periods.ahead(result.as_of)
    _fan(chart, ends, result.quantiles[target], GREY if target == "deaths" else BLUE, "prediction", words)
    _totals(chart, words("legend.reported"), periods, series.until(result.as_of), target, before, "circle")
    _totals(chart, words("forecast.happened"), periods, series, target, ends, "circle-open")
    if (known := np.isfinite(if_nobody_acts)).any():
        room = 2 * chart.highest  # beyond that it would flatten the forecast
        chart.line(words("forecast.unchanged"), ends[known], if_nobody_acts[known], VERMILION, "dot")
        chart.highest, chart.highest_line = min(chart.highest, room), min(chart.highest_line, room)
    return _finished(chart, series, periods, max(before[0], series.days[0]), ends[-1], words)


def earlier_years(series: CaseSeries, result: Outlook, target: str) -> tuple[Array, dict[int, Array]]:
    """The ends of the periods of the year around today, and by years ago their totals then."""
    periods, known = result.periods, series.until(result.as_of)
    year = _IN_A_YEAR[periods.unit]
    steps = np.arange(year + 1) - year // 2
    totals = {
        back: periods.totals(known, target, periods.ends(result.as_of, steps - back * year))
        for back in range(1, len(_YEAR_COLOURS) + 1)
    }
    spanned = {
        back: each for back, each in totals.items() if (each > 0).any() and np.isfinite(each).mean() > 0.4
    }
    return periods.ends(result.as_of, steps), spanned


def seasons_figure(series: CaseSeries, result: Outlook, target: str, log: bool, words: Words) -> Figure:
    (ends, years), periods = earlier_years(series, result, target), result.periods
    chart = Chart(series.first, log)
    for back, totals in years.items():
        chart.line(
            words("forecast.years-ago", count=back), ends, totals, _YEAR_COLOURS[back - 1], DASHES[back]
        )
    chart.line(
        words("forecast.median"), periods.ahead(result.as_of), result.quantiles[target][:, MEDIAN], BLUE
    )
    _totals(chart, words("forecast.this-year"), periods, series.until(result.as_of), target, ends, "circle")
    return _finished(chart, series, periods, ends[0], ends[-1], words)


def record_figure(
    series: CaseSeries, dates: list[Day], target: str, week: int, log: bool, words: Words
) -> Figure:
    periods, chart = Periods.of(series), Chart(series.first, log)
    ends = np.array([periods.ahead(as_of)[week] for as_of in dates])
    _totals(chart, words("forecast.happened"), periods, series, target, ends, "circle")
    figure = _finished(chart, series, periods, ends[0], ends[-1], words)
    return figure if log else figure | {"cap": 2 * chart.highest + 5}


def record_layer(
    series: CaseSeries, dates: list[Day], quantiles: Array, week: int, kind: str, words: Words
) -> Figure:
    """`quantiles` is (dates, levels), for the period that many after each date."""
    periods, chart = Periods.of(series), Chart(series.first)
    _fan(chart, np.array([periods.ahead(as_of)[week] for as_of in dates]), quantiles, BLUE, kind, words)
    return chart.layer()


def _fan(chart: Chart, ends: Array, quantiles: Array, colour: str, kind: str, words: Words) -> None:
    edges = Band(*quantiles[:, [BAND95[0], BAND50[0], BAND50[1], BAND95[1]]].T)
    chart.band((words(f"band.{kind}", level=95), words(f"band.{kind}", level=50)), ends, edges, colour)
    chart.line(
        words("forecast.median"), ends, quantiles[:, MEDIAN], colour, mode="lines+markers", marker={"size": 4}
    )


def _totals(
    chart: Chart, name: str, periods: Periods, series: CaseSeries, target: str, ends: Array, symbol: str
) -> None:
    totals = periods.totals(series, target, ends)
    known = np.isfinite(totals)
    chart.points(name, ends[known], totals[known], BLACK, symbol, size=7 if len(ends) < 30 else 5)


def _finished(
    chart: Chart, series: CaseSeries, periods: Periods, first: int, last: int, words: Words
) -> Figure:
    axis = words("forecast.axis", unit=words(f"unit.{periods.unit}"))
    return chart.figure(series.day(first - 3), series.day(last + 3), axis, words("axis.day"))
