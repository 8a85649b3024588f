"""The table of regions, a page at a time. Its names open their regions."""

import math

from dash import html
from dash.development.base_component import Component

from app.exports.report import curve_of
from app.results import overview_words as texts
from app.results.overview import ROWS_A_PAGE, Overview
from app.state.page import ORDERS
from app.views.screen import Screen
from app.views.widgets.blocks import scrolling
from app.views.widgets.controls import button
from sircore.planning.regions import RegionRow


def regions_table(screen: Screen, overview: Overview) -> list[Component]:
    state, words, columns = screen.state, screen.words, texts.columns(overview, screen.words)
    pages = math.ceil(len(overview.rows) / ROWS_A_PAGE)
    page = min(state.table_page, pages)
    shown = overview.sorted_by(state.rank, state.rank_reversed)[(page - 1) * ROWS_A_PAGE : page * ROWS_A_PAGE]
    header = html.Tr([_heading(screen, key, title) for key, title in columns.items()])
    body = [_row(screen, row, overview, columns) for row in shown]
    table = html.Table([html.Thead(header), html.Tbody(body)], id="regions-table")
    content = [scrolling(words("view.regions"), table)]
    if pages > 1:
        turns = [
            button(
                words(f"regions.{name}"),
                "set",
                str(to),
                "page",
                "small on-screen",
                id=f"page-{name}",
                disabled=not 0 < to <= pages,
            )
            for name, to in (("previous", page - 1), ("next", page + 1))
        ]
        first = (page - 1) * ROWS_A_PAGE + 1
        where = words("regions.rows", first=first, last=first + len(shown) - 1, total=len(overview.rows))
        content.append(html.Div([*turns, html.Span(where, className="hint")], className="buttons"))
    return content


def _heading(screen: Screen, key: str, title: str) -> Component:
    if key not in ORDERS:
        return html.Th(title, scope="col", className=key)
    direction = "none"
    if screen.state.rank == key:
        direction = "ascending" if (key == "name") != screen.state.rank_reversed else "descending"
        title += " ▴" if direction == "ascending" else " ▾"
    control = button(title, "sort", key, style="quiet small", id=f"rank-{key}")
    return html.Th(control, scope="col", className=key, **{"aria-sort": direction})


def _row(screen: Screen, row: RegionRow, overview: Overview, columns: dict[str, str]) -> Component:
    """Nothing in it is an Input, as hundreds of those would slow every callback."""
    cells, plain = texts.cells(row, overview, screen.words), {"disable_n_clicks": True}

    def cell(key: str) -> Component:
        text, detail, style = cells[key]
        if key == "name":
            opens = html.Button(
                text, type="button", className="button quiet", **plain, **{"data-region": row.name}
            )
            return html.Th(opens, scope="row", **plain)
        if key == "curve":
            curve = curve_of(row)
            return html.Td(
                html.Img(src=curve, alt=text, title=text, **plain) if curve else None, className=key, **plain
            )
        content = [text, " ", html.Small(detail, **plain)] if detail else text
        return html.Td(content, className=f"{key} {style}", **plain, **{"data-label": columns[key]})

    is_open = screen.series is not None and row.name == screen.series.name
    return html.Tr([cell(key) for key in columns], className="current" if is_open else "", **plain)
