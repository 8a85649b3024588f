"""The figures under a scenario's headline."""

import math
from datetime import date

from dash import html
from dash.development.base_component import Component

from app.locale import Words
from app.results.ahead import prospect
from app.results.peak_words import rounded, rounded_range
from app.results.runs import Run
from app.state.page import PageState
from app.views.widgets.blocks import figure_tile
from sircore.days import shift
from sircore.estimating.reproduction import r_seen
from sircore.model.bands import Range
from sircore.model.indicators import outcomes, pace
from sircore.model.simulate import Trajectory


def key_figures(state: PageState, run: Run, words: Words) -> Component:
    if not isinstance(run.central, Trajectory):
        return html.Dl(_on_data(state, run, words), id="key-figures", className="key-figures")
    scenario, result = state.scenario, outcomes(run.central)
    end = shift(scenario.start, scenario.days)
    today = 0 if state.last is None else int(scenario.offset(state.last))
    today = today if 0 <= today <= scenario.days else 0
    now, first = pace(run.central, today), pace(run.central)
    day, r, doubling = shift(scenario.start, today), now.r_effective, now.doubling_time

    def people(label: str, name: str) -> Component:
        low, high = (words.about(edge, 3) for edge in run.ranges[name])
        value = words.about(float(getattr(result, name)), 3)
        return figure_tile(name, label, value, _range(low, high, words))

    early, late = (words.day(shift(scenario.start, edge)) for edge in run.ranges["peak_day"])
    peak_day = words.day(shift(scenario.start, int(result.peak_day)))
    cut = "-so-far" if result.peak_day == scenario.days else ""
    deaths = figure_tile("deaths", words("figure.deaths", end=end), "–", words("figure.no-deaths"))
    r0_detail = "undetermined" if "not-determined:r0" in state.origin.cautions else "r0-means"
    total = "infections" if scenario.waning else "total-all-waves" if scenario.earlier else "total"

    figures = [
        people(words(f"figure.peak{cut}"), "peak"),
        figure_tile("peak-day", words(f"figure.peak-day{cut}"), peak_day, _range(early, late, words)),
        people(words(f"figure.{total}", end=end), "total"),
        people(words("figure.deaths", end=end), "deaths") if scenario.counts_deaths else deaths,
        figure_tile("r0", words("figure.r0"), words.ratio(first.r0), words(f"figure.{r0_detail}")),
        figure_tile("r", words("figure.r", day=day), words.ratio(r), words("figure.r-means")),
        _doubling(doubling if run.central.I[today] > 0 else math.inf, day, words),
        figure_tile(
            "herd", words("figure.herd"), words.percent(first.herd_immunity), words("figure.herd-means")
        ),
    ]
    return html.Dl(figures, id="key-figures", className="key-figures")


def _on_data(state: PageState, run: Run, words: Words) -> list[Component]:
    ahead, scenario = prospect(state), state.scenario
    count, end, r = ahead.main_count, shift(scenario.start, scenario.days), run.bands["r_effective"]

    def tile(name: str, label: str, figure: Range, is_in_headline: bool) -> Component:
        value = rounded(figure, words) if is_in_headline else words.about(figure.value)
        return figure_tile(name, label, value, words("peak.range", range=rounded_range(figure, words)))

    is_outbreak, today = ahead.run.estimate.evidence.is_small_outbreak, ahead.run.estimate.evidence.today
    r_range = words("figure.r-range", low=r.low[0], high=r.high[0])
    if not (is_outbreak or today.no_growth):
        r_range += " " + words("figure.r-in-reports", r=r_seen(today, scenario).value)
    return [
        tile("peak", words(f"figure.most-{count}"), ahead.peak(count).height, True),
        tile("total", words(f"figure.more-{count}", end=end), Range.of(ahead.total(count)), is_outbreak),
        tile("beds", words("figure.most-beds"), ahead.most_patients(), False),
        figure_tile(
            "r", words("figure.r", day=scenario.start), words.ratio(run.central.r_effective[0]), r_range
        ),
    ]


def _range(low: str, high: str, words: Words) -> str:
    return words("figure.same-in-all") if low == high else words("figure.range", low=low, high=high)


def _doubling(days: float, day: date | int, words: Words) -> Component:
    kind = "halving" if days < 0 else "doubling"
    value = (
        words("figure.days", count=float(f"{abs(days):.2g}")) if abs(days) < 3650 else words("figure.steady")
    )
    return figure_tile("doubling", words(f"figure.{kind}", day=day), value, words(f"figure.{kind}-means"))
