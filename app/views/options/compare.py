"""The options side by side."""

import numpy as np
from dash import html
from dash.development.base_component import Component

from app.figures.decision import OPTION_COLOURS, overlay_figure
from app.locale import Words
from app.results.comparison import Comparison, Option, adds_doing_nothing, comparison_warnings
from app.results.measures import option_name
from app.results.summary import assessed_band_names
from app.views.screen import Screen
from app.views.widgets.blocks import notices, table
from app.views.widgets.charts import show_chart
from app.views.widgets.controls import box, button, options, select, tick
from sircore.days import shift
from sircore.model.bands import interval
from sircore.planning.comparison import HEAD_COUNTS

_AVERTED = ("total", "deaths", "cases", "admissions", "new_deaths")


def _kept_row(screen: Screen, number: int) -> Component:
    words, kept = screen.words, screen.state.kept[number - 1]
    name = kept.name or option_name(kept.scenario, words)
    swatch = html.Span(className="swatch", style={"background": OPTION_COLOURS[number - 1]})
    label = {"aria-label": words("compare.name", number=number)}
    actions = [
        button(
            words(f"compare.{do}"),
            do,
            str(number),
            "keep",
            "quiet small",
            id=f"{do}-{number}",
            **{"aria-label": f"{words(f'compare.{do}')}: {name}"},
        )
        for do in ("load", "overwrite", "duplicate", "discard")
    ]
    return html.Div(
        [swatch, box(screen, f"k{number}.name", "", kept.name, placeholder=name, attributes=label), *actions],
        className="buttons",
    )


def kept_controls(screen: Screen) -> list[Component]:
    rows = [_kept_row(screen, number) for number in range(1, len(screen.state.kept) + 1)]
    return [html.Div(rows, id="kept", className="stack")]


def table_controls(screen: Screen, comparison: Comparison) -> list[Component]:
    state, words = screen.state, screen.words
    if not state.kept:
        return []
    names = {str(number): each.name for number, each in enumerate(comparison.options[: len(state.kept)], 1)}
    chosen = str(min(state.reference, len(names)))
    reference = [
        select(screen, "reference", words("compare.reference"), chosen, options(names)),
        button(words("compare.add-no-measures"), "no-measures", key="keep", style="quiet", id="no-measures"),
    ]
    per_person = tick("per_person", words("compare.per-person"), comparison.per_person)
    return [html.Div([*([] if adds_doing_nothing(state) else reference), per_person], className="buttons")]


def show_overlay(screen: Screen, comparison: Comparison, name: str) -> None:
    words, hospital = screen.words, screen.state.hospital
    lines = [
        (each.name, each.found.scenario.start if comparison.by_date else 0, each.scale, each.found)
        for each in comparison.options
    ]
    capacity = getattr(hospital, name) if name in hospital.limits and not comparison.per_person else None
    unit = "axis.people" if name == "I" else "hospital.axis"
    axis = words("compare.axis-per-person" if comparison.per_person else unit)
    figure = overlay_figure(lines, name, axis, capacity, screen.state.scale == "log", words)
    lowest = min(comparison.options, key=lambda each: each.scale * each.found.curves[name].max())
    title = words(f"compare.chart-{name}")
    summary = words("compare.summary-of-one", band=assessed_band_names(lowest.found, words)[0])
    if comparison.is_on_data:
        summary += " " + words("chart.counts-summary")
    if len(lines) > 1:
        summary = words("compare.summary", name=lowest.name)
    if name in hospital.limits and len(lines) > 1:  # the middle half alone can look safe
        chances = [words.chance(each.found.values["chance_over"]) for each in comparison.options]
        summary = words("compare.summary-of-beds", chances="; ".join(chances))
    show_chart(screen, f"compare-{name}", title, summary, figure)


def comparison_table(comparison: Comparison, words: Words) -> list[Component]:
    scenario = comparison.reference.found.scenario
    end = shift(scenario.start if comparison.by_date else 0, scenario.days)
    metrics = [each for each in comparison.metrics if each != "days_over"]  # the chance's cell has them
    has_no_death_counts = scenario.anchor is not None and scenario.dead is None
    columns = [
        f"{each}-assumed" if each.endswith("deaths") and has_no_death_counts else each for each in metrics
    ]
    header = [words(f"compare.column-{each}") for each in ("option", *columns)]
    rows = [
        [each.name, *(_cell(comparison, each, metric, words) for metric in metrics)]
        for each in sorted(comparison.options, key=lambda each: each is not comparison.reference)
    ]
    remarks = [
        words(
            "compare.hint-on-data" if comparison.is_on_data else "compare.hint",
            end=end,
            name=comparison.reference.name,
        )
    ]
    remarks += [words("compare.hint-per-person")] * comparison.per_person + [
        words("compare.hint-aligned")
    ] * (not comparison.by_date)
    return [
        notices("compare", comparison_warnings(comparison, words), more=words("action.more")),
        html.Div(table(words("compare.title"), header, rows), id="compare-table", className="comparison"),
        html.P(" ".join(remarks), id="compare-hint", className="hint"),
    ]


def _cell(comparison: Comparison, option: Option, metric: str, words: Words) -> list[Component | str]:
    found, is_count = option.found, metric in HEAD_COUNTS
    if metric == "chance_over":
        days = found.runs["days_over"][found.runs["days_over"] > 0]
        detail = words("compare.days-if-over", count=int(np.median(days))) if len(days) else ""
        return [words.chance(found.values[metric]), html.Small(detail)]

    def amount(value: float) -> str:
        return (
            words.number(round(value, 1))
            if is_count and comparison.per_person
            else words.about(value, (2 if comparison.is_on_data else 3) if is_count else 4)
        )

    value = found.values[metric]
    shown = (
        words.day(shift(found.scenario.start, value))
        if metric == "peak_day"
        else amount(value * (option.scale if is_count else 1))
    )
    if option is comparison.reference and comparison.is_on_data:
        ends = [amount(end * (option.scale if is_count else 1)) for end in interval(found.runs[metric], 90)]
        own = "" if ends[0] == ends[1] else words("fit.interval", low=ends[0], high=ends[1])
        return [shown, html.Small(own)]
    if option is comparison.reference:
        return [shown, html.Small(words("compare.is-reference") if metric == "peak" else "")]
    if not comparison.is_comparable(option):
        return [shown, html.Small(words("compare.another-place"))]
    change = comparison.change(option, metric)
    if change.value == change.low == change.high == 0:
        return [shown, html.Small(words("compare.same"))]
    # The range is told in the direction of the central difference, so a negative end means the opposite.
    sign = -1 if (change.value or change.low + change.high) < 0 else 1
    low, high = sorted((sign * change.low, sign * change.high))
    kind = "averted" if metric in _AVERTED and sign < 0 else "peak_day" if metric == "peak_day" else "count"
    text = words(
        f"compare.{kind}-{'less' if sign < 0 else 'more'}",
        amount=amount(sign * change.value),
        count=abs(change.value),
    )
    spread = "" if low == high else words("fit.interval", low=amount(low), high=amount(high))
    return [shown, html.Small(text, className="change"), html.Small(spread)]
