"""The scenario's six charts, with their summaries."""

from datetime import date

from app.figures.counts import counts_figure
from app.figures.observations import Observations, observations
from app.figures.scenario import compartments_figure, count_figure, is_dwarfed, reproduction_figure
from app.results import summary
from app.results.ahead import prospect
from app.results.fits import window_end
from app.results.runs import Run
from app.views.screen import Screen
from app.views.widgets.charts import show_chart
from sircore.days import shift
from sircore.model.bands import Range


def show_scenario_charts(screen: Screen, run: Run) -> None:
    words, central, scenario = screen.words, run.central, screen.state.scenario
    seen, log = _observations(screen), screen.state.scale == "log"
    bands = summary.scenario_band_names(screen.state, words)
    end, busiest = shift(scenario.start, scenario.days), int(central.new_cases.argmax())
    summaries = {
        "I": words(
            "chart.I-rebuilt" if seen.rebuilt else "chart.I-summary", first=central.I[0], last=central.I[-1]
        ),
        "new_cases": words(
            "chart.new_cases-summary", most=central.new_cases[busiest], day=shift(scenario.start, busiest)
        ),
        "cumulative": words(
            f"chart.cumulative-{'repeats' if scenario.waning else 'summary'}",
            total=central.cumulative[-1],
            end=end,
        ),
        "deaths": words("chart.deaths-summary", total=central.deaths[-1], end=end),
    }
    if not scenario.counts_deaths:  # a flat line would read as "nobody dies"
        del summaries["deaths"]
    if screen.state.estimate and screen.series:
        del summaries["I"]
        summaries["new_cases"] = words("chart.new_cases-ahead")
        if screen.state.estimate.evidence.is_small_outbreak:  # on most days of most runs there is none
            del summaries["new_cases"]
        ahead = prospect(screen.state)
        title, figure = (
            words(f"chart.{ahead.main_count}"),
            counts_figure(ahead, ahead.series, bands, log, words),
        )
        show_chart(screen, "counts", title, words("chart.counts-summary"), figure)
        if "deaths" in summaries:
            summaries["deaths"] = words(
                "chart.deaths-ahead", end=end, **vars(Range.of(ahead.total("deaths")))
            )
        total = Range.of(ahead.run.cumulative[-1])
        summaries["cumulative"] = words("chart.cumulative-ahead", end=end, **vars(total))
    for name, text in summaries.items():
        figure = count_figure(name, run, seen, bands, log, words)
        show_chart(screen, name, words(f"chart.{name}"), text, figure)
    shares = words("chart.sir-summary", share=central.S[-1] / scenario.population, end=end, band=bands[0])
    shares += " " + words("chart.sir-points") if "R" in seen.counts else ""
    shares += f" {words('chart.is-logarithmic')}" * (is_dwarfed(run) and not log)
    show_chart(screen, "sir", words("chart.sir"), shares, compartments_figure(run, seen, bands, log, words))
    ends = words("chart.r0-summary", first=central.r_effective[0], last=central.r_effective[-1])
    show_chart(screen, "r0", words("chart.r0"), ends, reproduction_figure(run, bands, words))


def _observations(screen: Screen) -> Observations:
    scenario, series = screen.state.scenario, screen.series
    if series is None or series.dated != isinstance(scenario.start, date):
        return Observations({}, 0)
    return observations(series, scenario, window_end(screen.state))
