"""The charts of several diseases that share a place's beds."""

import numpy as np

from app.figures.chart import GREY, Chart
from app.figures.forecast import add_totals, finished
from app.figures.scenario import shade_measures
from app.figures.season import mark_the_peak
from app.figures.stacked import add_stack
from app.results.ahead import prospect
from app.results.peak_words import rounded
from app.views.screen import Screen
from app.views.widgets.charts import show_chart
from sircore.days import shift
from sircore.forecasting.scores import BAND50, BAND90, MEDIAN
from sircore.forecasting.season import SeasonAhead
from sircore.model.bands import Band, median, median_and_band

_PERIODS_BEFORE = 12


def show_admissions_stacked(screen: Screen, season: SeasonAhead) -> None:
    """In the place of the season's own chart: what each disease has reported, and its forecast."""
    words, target, periods = screen.words, season.target, season.forecast.periods
    past, totals = (each[-_PERIODS_BEFORE:] for each in season.reported)
    chart, ends = Chart(season.series.first), np.append(past, season.ends)
    edges = Band(*season.quantiles[:, [BAND90[0], *BAND50, BAND90[1]]].T)
    chart.band((words("stacked.band"),), season.ends, edges, GREY)
    parts = {
        words.disease(each.series.disease): np.append(
            np.nan_to_num(periods.totals(each.series, target, past)).clip(0),
            median(each.forecast.paths[target].reported[: len(season.ends)]),
        )
        for each in prospect(screen.state).parts
    }
    add_stack(chart, ends, parts, np.append(totals, season.quantiles[:, MEDIAN]), words("stacked.total"))
    add_totals(chart, words("legend.reported"), periods, season.series, target, past, "circle")
    add_totals(chart, words("forecast.happened"), periods, season.series, target, season.ends, "circle-open")
    if season.has_a_peak:
        mark_the_peak(chart, season, words)
    unit = words(f"unit.{periods.unit}")
    summary = words("forecast.summary", unit=unit, height=rounded(season.peak.height, words))
    figure = finished(chart, season.series, periods, ends[0], ends[-1], words)
    show_chart(
        screen,
        f"fan-{target}",
        words("stacked.counts", what=words(f"season.{target}"), unit=unit),
        summary,
        figure,
    )


def show_beds_stacked(screen: Screen, name: str) -> None:
    state, words, ahead = screen.state, screen.words, prospect(screen.state)
    start, last = state.scenario.start, shift(state.scenario.start, state.scenario.days)
    chart, (total, band) = Chart(start), median_and_band(ahead.beds, 90)
    chart.band((words("stacked.band"),), start, band, GREY)
    parts = {words.disease(each.series.disease): median(each.beds) for each in ahead.parts}
    add_stack(chart, start, parts, total, words("stacked.total"))
    summary = words("hospital.most", **vars(ahead.most_patients()))
    if (capacity := state.hospital.beds) is not None:
        chart.level(words("hospital.capacity", beds=capacity), start, last, capacity)
        over = float((ahead.beds.max(axis=0) > state.hospital.limits["beds"]).mean())
        summary += f" {words('hospital.share', share=over)}"
    shade_measures(chart, state.scenario, words)
    figure = chart.figure(start, last, words("hospital.axis"), words("axis.day"))
    show_chart(screen, name, words("stacked.beds"), summary, figure)
