"""Pieces of layout that all views share."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from app.figures.chart import Figure
from app.locale import Words
from app.views.controls import button, segments
from app.views.elements import Component, Factory, html
from app.views.screen import Screen
from sircore.notes import InputError


def section(name: str, title: str, *children: Component | None) -> Component:
    return html.Section(
        [html.H2(title), *filter(_present, children)], id=f"section-{name}", className="group"
    )


def fold(screen: Screen, name: str, title: str, content: Callable[[], list[Component]]) -> Component:
    """A panel whose content is built only while it is open."""
    panel = html.Div(content() if name in screen.state.open else [], id=f"panel-{name}")
    return html.Section([html.H2(panel_button(screen, name, title, "fold")), panel], className="folded")


def panel_button(screen: Screen, name: str, title: str, style: str = "opens") -> Component:
    aria = {"aria-expanded": str(name in screen.state.open).lower(), "aria-controls": f"panel-{name}"}
    return button(title, "fold", name, style=style, id=f"fold-{name}", **aria)


def chart(screen: Screen, name: str, title: str, summary: str, figure: Figure) -> Component:
    """A chart with its text summary, its table and its downloads. assets/charts.js draws it."""
    screen.figures[f"chart-{name}"] = figure | {"title": title}
    tools = [
        html.Button(
            label, type="button", className="tool", **{"data-tool": tool, "aria-label": f"{label}: {title}"}
        )
        for tool, label in (("table", screen.words("chart.table")), ("png", "PNG"), ("svg", "SVG"))
    ]
    return html.Div(
        [
            html.Div([html.H2(title), html.Div(tools, className="tools")], className="card-head"),
            html.P(summary, id=f"summary-{name}", className="hint"),
            html.Div(id=f"chart-{name}", className="chart"),
            html.Div(id=f"legend-{name}", className="legend"),
            html.Div(id=f"table-{name}", className="chart-table"),
        ],
        id=f"card-{name}",
        className="card figure",
    )


def no_chart(title: str, reason: str) -> Component:
    return html.Div([html.H2(title), html.P(reason, className="hint")], className="card")


def notices(name: str, warnings: Iterable[str], information: Iterable[str] = ()) -> Component:
    items = [html.Li(text, className="warning") for text in warnings]
    return html.Ul(items + [html.Li(text) for text in information], id=f"notices-{name}", className="notices")


def table(caption: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Component:
    body = [html.Tr([html.Th(first, scope="row"), *map(html.Td, rest)]) for first, *rest in rows]
    content = [html.Thead(html.Tr([html.Th(title, scope="col") for title in header])), html.Tbody(body)]
    return scrolling(caption, html.Table(content))


def scrolling(label: str, content: Component) -> Component:
    """A wide table scrolls by itself, by keyboard too, so that the page never does."""
    return html.Div(content, className="scroll", role="group", tabIndex=0, **{"aria-label": label})


def help_link(words: Words, label: str, topic: str = "", **props: Any) -> Component:
    return html.A(label, href=f"help/{words.language}#{topic}", target="_blank", className="help", **props)


def slot(kind: Factory, name: str, key: str, placeholder: Any, **props: Any) -> Component:
    """An element whose content the browser fills in once the job that makes `key` is done."""
    return kind(placeholder, id=f"slot-{name}", **{"data-slot": key}, **props)


def workspace(
    name: str, lead: list[Component], controls: list[Component], more: list[Component]
) -> Component:
    """On a phone the controls sit between `lead` and `more`."""
    return html.Div(
        [
            html.Div(lead, id=f"lead-{name}", className="lead"),
            html.Div(controls, id=f"controls-{name}", className="controls card"),
            html.Div(more, id=f"more-{name}", className="more"),
        ],
        id=f"view-{name}",
        className="workspace",
    )


def without_data(screen: Screen) -> Component:
    """What a view of data shows when there are none."""
    error = screen.series_or_error
    reason = screen.words.error(error) if isinstance(error, InputError) else ""
    return html.Div(
        [html.H1(screen.words("view.no-data")), html.P(reason)], id="no-data", className="card message"
    )


def scale_toggle(screen: Screen) -> Component:
    scales = {name: screen.words(f"control.{name}") for name in ("linear", "log")}
    return segments(screen, "scale", screen.words("control.scale"), screen.state.scale, scales)


def _present(child: Component | None) -> bool:
    return child is not None
