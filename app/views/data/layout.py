"""The Data view: what was read, and what is wrong with it."""

import math

import numpy as np
from dash import html
from dash.development.base_component import Component

from app.locale import Words
from app.results.contents import describe_reading, series_contents
from app.results.places import data_credit, place_label
from app.views.data.charts import CHARTS, show_counts
from app.views.data.column_table import FOLDED, UNFOLDED
from app.views.data.today import up_to_today
from app.views.regions.layout import has_regions
from app.views.screen import Parts, Screen
from app.views.widgets.blocks import notices, region, section, table, workspace
from app.views.widgets.charts import chart_cards
from app.views.widgets.controls import button, options, select, tool_button
from app.views.widgets.window import population_box
from sircore.cases.faults import find_faults
from sircore.cases.series import COUNTS, CUMULATIVE, DATE_KINDS, CaseSeries
from sircore.estimating.today import can_plan

_ROWS_SHOWN = 8


PARTS = ("data-heading", "controls-data", "data-next", "data-findings")
# The report on an uploaded file is held by the browser, with the file.
_FILE_SLOTS = ("file-lead", "file-controls", "file-rows")


def layout(words: Words) -> Component:
    lead, controls, rows = map(region, _FILE_SLOTS)
    first = [region("data-heading"), lead, region("file-columns")]
    series = html.Div(
        [region("data-next"), chart_cards(*CHARTS, id="data-charts"), region("data-findings")],
        id="data-series",
        className="region",
    )
    return workspace("data", first, [series, rows], controls, _own_file(words))


def parts(screen: Screen) -> Parts:
    words, series = screen.words, screen.series
    for name in _FILE_SLOTS:
        screen.add_to_slot(name, name)
    screen.add_to_slot("file-columns", UNFOLDED if "columns" in screen.state.open else FOLDED)
    title = html.H1(
        place_label(screen.state.place, screen.state.data, screen.countries, words) or words("view.data")
    )
    if series is None:
        return dict.fromkeys(PARTS) | {"data-heading": title}
    known, on_today = up_to_today(screen, series)
    show_counts(screen, series, known)
    about = f"{describe_reading(series_contents(known), words)}. {data_credit(screen.state, words)}"
    about = f"{about} {on_today}".strip()
    if screen.state.place == "upload" and screen.state.feed in screen.sources:
        about += f" {words('source.other-places')}"
    return {
        "data-heading": [title, html.P(about, id="data-sentence", className="lede")],
        "controls-data": section(
            "place", words("data.this-place"), population_box(screen, series), _date_kind(screen, series)
        ),
        "data-next": _next_steps(screen, series),
        "data-findings": [_faults(screen, known), _first_rows(screen, known)],
    }


def _date_kind(screen: Screen, series: CaseSeries) -> Component:
    words, hint = screen.words, None
    if series.report_delay:
        shares = np.cumsum(series.report_delay) / sum(series.report_delay)
        half, most = np.searchsorted(shares, [0.5, 0.9]).tolist()
        hint = words("data.delay", half=half, most=most, cases=sum(series.report_delay))
    kinds = options({kind: words(f"date-kind.{kind}") for kind in DATE_KINDS})
    label, unknown = words("control.date_kind"), words("date-kind.unknown")
    return select(
        screen, "date_kind", label, series.date_kind or None, kinds, placeholder=unknown, description=hint
    )


def _own_file(words: Words) -> Component:
    buttons = [
        tool_button(words("data.upload"), "upload", "data", id="upload-here"),
        html.A(words("data.template"), href="template.csv", download="template.csv", id="template"),
    ]
    texts = [html.P(words(f"data.{key}"), className="hint") for key in ("formats", "privacy")]
    return section("own-file", words("data.own-file"), *texts, html.Div(buttons, className="buttons"))


def _next_steps(screen: Screen, series: CaseSeries) -> Component:
    views = [
        *(["regions"] if has_regions(screen) else []),
        "forecast",
        *["scenario", "options"] * (series.has_cases or can_plan(series)),
        *["fit"] * series.has_cases,
    ]
    steps = [button(screen.words(f"data.go-{view}"), "set", view, "view", id=f"go-{view}") for view in views]
    if views[-1] == "forecast":
        steps.append(html.Span(screen.words("data.no-cases"), className="hint"))
    return html.Div([html.Strong(screen.words("data.next")), *steps], className="buttons")


def _faults(screen: Screen, series: CaseSeries) -> Component:
    words = screen.words
    faults = [words.note(note) for note in find_faults(series)]
    found = notices("faults", faults, [] if faults else [words("data.no-faults")])
    return html.Div([html.H2(words("data.faults")), found], className="card stack")


def _first_rows(screen: Screen, series: CaseSeries) -> Component:
    words, counts = screen.words, [name for name in COUNTS if series.has(name)]
    kinds = {name: "cumulative" if name in CUMULATIVE else "level" for name in counts}
    header = [words("browser.date" if series.dated else "browser.day")]
    header += [words(f"counted.{name}-{kinds[name]}").capitalize() for name in counts]
    cells = np.array([getattr(series, name) for name in counts]).T
    first = int(np.argmax((cells > 0).any(axis=1)))
    rows = [
        [words.day(series.day(day)), *("" if math.isnan(value) else words.exact(value) for value in values)]
        for day, values in zip(series.days[first : first + _ROWS_SHOWN], cells[first:], strict=False)
    ]
    title = words("data.first-rows")
    return html.Div([html.H2(title), table(title, header, rows)], id="first-rows", className="card stack")
