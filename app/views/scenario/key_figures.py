"""The figures under a scenario's headline."""

import math
from datetime import date

from dash import html
from dash.development.base_component import Component

from app.locale import Words
from app.results.diseases import lacks_immunity
from app.results.runs import Run
from app.state.page import PageState
from app.views.widgets.blocks import figure_tile
from sircore.days import shift
from sircore.model.indicators import outcomes, pace
from sircore.planning.plan import r_seen


def key_figures(state: PageState, run: Run, words: Words) -> Component:
    scenario, result = state.scenario, outcomes(run.central)
    end = shift(scenario.start, scenario.days)
    today = 0 if state.last is None else int(scenario.offset(state.last))
    today = today if 0 <= today <= scenario.days else 0
    now, first = pace(run.central, today), pace(run.central)
    day, r, doubling = shift(scenario.start, today), now.r_effective, now.doubling_time
    r_name = "r"
    if scenario.anchor and scenario.is_tied:  # as the reports show them, so that no two views disagree
        r, doubling = r_seen(scenario).value, math.log(2) / (scenario.anchor.growth or 1e-9)
        r_name = "r-seen"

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

    def without_immunity(name: str, value: str, detail: str) -> Component:
        """Growth tells these only once it is known how many could not be infected."""
        if scenario.is_tied and lacks_immunity(state):
            value, detail = "–", "needs-immunity"
        elif (
            scenario.anchor and scenario.anchor.peak and scenario.is_tied
        ):  # earlier seasons set the immunity
            value, detail = "–", "undetermined"
        return figure_tile(name, words(f"figure.{name}"), value, words(f"figure.{detail}"))

    figures = [
        people(words(f"figure.peak{cut}"), "peak"),
        figure_tile("peak-day", words(f"figure.peak-day{cut}"), peak_day, _range(early, late, words)),
        people(words(f"figure.{total}", end=end), "total"),
        people(words("figure.deaths", end=end), "deaths") if scenario.counts_deaths else deaths,
        without_immunity("r0", words.ratio(first.r0), r0_detail),
        figure_tile("r", words(f"figure.{r_name}", day=day), words.ratio(r), words(f"figure.{r_name}-means")),
        _doubling(doubling if run.central.I[today] > 0 else math.inf, day, words),
        without_immunity("herd", words.percent(first.herd_immunity), "herd-means"),
    ]
    return html.Dl(figures, id="key-figures", className="key-figures")


def _range(low: str, high: str, words: Words) -> str:
    return words("figure.same-in-all") if low == high else words("figure.range", low=low, high=high)


def _doubling(days: float, day: date | int, words: Words) -> Component:
    kind = "halving" if days < 0 else "doubling"
    value = (
        words("figure.days", count=float(f"{abs(days):.2g}")) if abs(days) < 3650 else words("figure.steady")
    )
    return figure_tile("doubling", words(f"figure.{kind}", day=day), value, words(f"figure.{kind}-means"))
