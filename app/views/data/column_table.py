"""The file's columns of numbers, each with its role, to confirm or change."""

import json
from typing import Any

from dash import html
from dash.development.base_component import Component

from app.figures.chart import BLUE
from app.figures.curve import curve_address
from app.locale import Words
from app.results.column_roles import Changes, ColumnRoles
from app.results.file_reading import FileReading
from app.views.screen import Screen
from app.views.widgets.controls import button, options, select
from sircore.cases.reading.ledger import ColumnUse
from sircore.cases.reading.options import EVERY_COLUMN
from sircore.cases.series import COUNTS

FOLDED, UNFOLDED = "file-columns", "file-all-columns"
_MOST_UNFOLDED, _MOST_LISTED = 8, 300


def answer(changes: Changes) -> str:
    """A control's value, which the browser merges into the answers. No typed text begins like it."""
    return "\0" + json.dumps(changes, ensure_ascii=False, separators=(",", ":"))


def column_slots(screen: Screen, result: FileReading) -> dict[str, Component | None]:
    """The browser draws one of the two, so that hundreds of folded rows cost it nothing."""
    words, roles = screen.words, ColumnRoles(result.decisions, result.chosen)
    if all(use.reason == "unread" for use in roles.uses) and not roles.withdrawing():
        return dict.fromkeys((FOLDED, UNFOLDED))  # another question comes first
    asked_about = result.error.values.get("choices", ()) if result.error else ()

    def leads(use: ColumnUse) -> bool:
        is_a_count = use.role in COUNTS and use.role not in roles.of_regions
        return use.is_doubtful or is_a_count or use.title in asked_about[:_MOST_UNFOLDED]

    uses = sorted(roles.uses, key=lambda use: (not use.is_doubtful, not leads(use), not use.role))
    rows = [_row(screen, number, use, roles) for number, use in enumerate(uses[:_MOST_LISTED])]
    in_sight = len(rows) if len(rows) <= _MOST_UNFOLDED else sum(map(leads, uses)) or _MOST_UNFOLDED
    top = [html.H2(words("columns.title")), _table(rows[:in_sight], words), _actions(screen, roles)]

    def card(is_open: bool) -> Component:
        parts = list(top)
        if rest := rows[in_sight:]:
            title = words("columns.others", count=len(uses) - in_sight)
            aria: dict[str, Any] = {"aria-expanded": str(is_open).lower()}
            parts.append(button(title, "fold", "columns", style="fold", id="fold-columns", **aria))
            if is_open:
                parts.append(_table(rest, words))
            if is_open and len(uses) > len(rows):
                parts.append(html.P(words("columns.unlisted", count=len(rows)), className="hint"))
        return html.Div(parts, id="columns", className="card stack")

    return {FOLDED: card(False), UNFOLDED: card(True)}


def _table(rows: list[Component], words: Words) -> Component:
    header = [
        html.Th(words(f"columns.{name}"), scope="col") for name in ("header", "curve", "latest", "role")
    ]
    return html.Table([html.Thead(html.Tr(header)), html.Tbody(rows)], className="column-table")


def _row(screen: Screen, number: int, use: ColumnUse, roles: ColumnRoles) -> Component:
    words = screen.words
    title = words("columns.untitled") if use.title == EVERY_COLUMN else use.title[:200]
    if use.role:
        status = words("columns.proposed" if use.is_doubtful else "columns.used")
    else:
        status = words("columns.left-out", reason=words(f"left-out.{use.reason}"))
    curve, latest = None, "–"
    if use.values:
        last = use.values[-1]
        latest = words.whole(last) if abs(last) >= 100 else words.number(last)
    if len(use.values) > 1:
        low, high = (words.number(pick(use.values)) for pick in (min, max))
        span = words("columns.range", low=low, high=high)
        curve = html.Img(src=curve_address(use.values, BLUE, 96), alt=span, title=span)
    cells = [
        html.Th([title, html.Small(status)], scope="row"),
        html.Td(curve),
        html.Td(latest),
        html.Td(_role(screen, number, title, use, roles)),
    ]
    return html.Tr(cells, className="doubtful" if use.is_doubtful else "")


def _role(screen: Screen, number: int, title: str, use: ColumnUse, roles: ColumnRoles) -> Component | str:
    words = screen.words
    if use.role in roles.of_regions or use.role not in ("", *COUNTS):
        return words(f"decision.column-{use.role}")
    if use.reason == "other-disease":  # choosing its disease brings it in
        return words("columns.none")
    current = answer(roles.giving(use, use.role, adds=True))
    names = {answer(roles.giving(use, "")): words("columns.none")}
    sums = {}
    for role in COUNTS:
        name = words(f"decision.column-{role}")
        names[current if role == use.role else answer(roles.giving(use, role))] = name
        if role != use.role and roles.holders[role] and role not in roles.of_regions:
            sums[answer(roles.giving(use, role, adds=True))] = words("columns.add", role=name)
    label: dict[str, Any] = {"aria-label": words("columns.role-of", title=title)}
    return select(screen, f"file.role-{number}", "", current, options(names | sums), "read", **label)


def _actions(screen: Screen, roles: ColumnRoles) -> Component:
    words, controls = screen.words, []
    for name, changes, style in (
        ("confirm", roles.confirming(), "primary"),
        ("reset", roles.withdrawing(), ""),
    ):
        if changes:
            label = words(f"columns.{name}")
            controls.append(button(label, "read", answer(changes), "file.roles", style, id=f"columns-{name}"))
    return html.Div([*controls, html.Span(words("columns.hint"), className="hint")], className="buttons")


def regions_in_columns(screen: Screen, result: FileReading) -> Component | None:
    words, roles = screen.words, ColumnRoles(result.decisions, result.chosen)
    if len(roles.uses) < 2:
        return None
    names = {answer(roles.each_a_region(role)): words(f"decision.column-{role}") for role in COUNTS}
    value = answer(roles.each_a_region(roles.of_regions[0])) if roles.of_regions else None
    label, no = words("columns.each-a-region"), words("columns.no")
    return select(screen, "file.each-a-region", label, value, options(names), "read", placeholder=no)
