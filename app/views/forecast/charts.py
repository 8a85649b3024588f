"""The charts of a forecast, for any view that has a card named `fan-TARGET`."""

from app.figures.season import season_figure
from app.results.peak_words import rounded
from app.views.screen import Screen
from app.views.widgets.charts import show_chart
from sircore.forecasting.scores import BAND90
from sircore.forecasting.season import SeasonAhead


def show_season(screen: Screen, season: SeasonAhead, is_main: bool = True) -> None:
    words, (ends, totals) = screen.words, season.reported
    unit, summary = words(f"unit.{season.forecast.periods.unit}"), []
    if len(ends):
        summary.append(words("situation.last", total=totals[-1], unit=unit, day=season.series.day(ends[-1])))
    summary.append(words("forecast.summary", unit=unit, height=rounded(season.peak.height, words)))
    figure = season_figure(
        season, screen.state.scale == "log", words, is_main, screen.state.view != "briefing"
    )
    top = season.quantiles[:, BAND90[1]].max()
    if screen.state.scale != "log" and top > figure["layout"]["yaxis"]["range"][1]:
        summary.append(words("season.cut-off", top=top))
    title = words(f"forecast.chart-{season.target}", unit=unit)
    show_chart(screen, f"fan-{season.target}", title, " ".join(summary), figure)
