"""The Regions view: where must we look?"""

from dash import html
from dash.development.base_component import Component

from app.locale import Words
from app.results.overview import Overview
from app.results.region_rows import diseases_shown, rows_in_link
from app.views.regions.job import MOST_ROWS, ask_for_rows, region_names
from app.views.regions.table import regions_table
from app.views.screen import Parts, Screen
from app.views.widgets.blocks import region
from app.views.widgets.controls import button, refusal, tool_button

PARTS = ("regions-message", "regions-stored")


def layout(_: Words) -> Component:
    content = [region("regions-message"), region("slot-regions"), region("regions-stored")]
    return html.Div(content, id="view-regions", className="lead")


def has_regions(screen: Screen) -> bool:
    if screen.listing or screen.state.place.startswith("country:"):
        return len(region_names(screen)) > 1
    return screen.series is not None and bool(screen.series.peers or screen.series.ranking)


def parts(screen: Screen) -> Parts:
    words, names, empty = screen.words, region_names(screen), dict.fromkeys(PARTS)
    if not has_regions(screen):
        return empty | {"regions-message": _message(words("regions.only-one"), words("regions.only-one-why"))}
    if not names:
        return empty | {"regions-message": _not_held(screen)}
    if len(names) > MOST_ROWS:
        message = _message(
            words("regions.too-many", count=len(names)), words("regions.too-many-why", limit=MOST_ROWS)
        )
        return {"regions-message": message, "regions-stored": _stored(screen)}
    working = html.H1(words("fit.working"), className="pending")
    screen.add_to_slot("slot-regions", ask_for_rows(screen), working)
    return {"regions-message": refusal(screen, "region"), "regions-stored": _stored(screen)}


def _message(title: str, text: str, *more: Component) -> Component:
    return html.Div([html.H1(title), html.P(text), *more], className="card message")


def _not_held(screen: Screen) -> list[Component]:
    """A link has one region. The rest are in the sender's browser or scenario file, or at the source."""
    words, feed, series = screen.words, screen.state.feed, screen.series
    if feed in screen.sources:
        remedy = button(
            words("regions.fetch"), "place", f"source:{feed}:", style="primary", id="fetch-regions"
        )
    else:
        remedy = tool_button(
            words("browser.choose-file"), "upload", "regions", "primary", id="upload-regions"
        )
    why = words("regions.not-held-source" if feed in screen.sources else "regions.not-held-file")
    content = [_message(words("regions.not-held"), why, remedy)]
    if series is not None and series.ranking:
        rows = rows_in_link(series.ranking)
        overview = Overview(rows, (), series.day(series.ranking.day), diseases_shown(screen.state))
        content.append(
            html.Div(
                [html.H2(words("regions.in-link")), *regions_table(screen, overview)], className="card stack"
            )
        )
    return content


def _stored(screen: Screen) -> Component | None:
    if screen.listing is None:
        return None
    words = screen.words
    forget = tool_button(words("regions.forget"), "forget", style="quiet small", id="forget")
    return html.Div(
        [html.Span(words("regions.stored"), className="hint"), forget], className="buttons on-screen"
    )
