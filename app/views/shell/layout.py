"""The page around the views, and the Stores that its callbacks work through."""

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from app.figures.locale import plotly_locale
from app.locale import LANGUAGES, Words, words_for
from app.results.places import data_credit
from app.views.briefing import layout as briefing
from app.views.channels import channel_stores
from app.views.data import layout as data
from app.views.fit import layout as fit
from app.views.forecast import layout as forecast
from app.views.forecast.track_record import request_track_record
from app.views.options import layout as options
from app.views.regions import layout as regions
from app.views.scenario import layout as scenario
from app.views.screen import Parts, Screen
from app.views.shell.top_bar import brand, tabs, top_bar
from app.views.widgets.controls import tool_button
from sircore.notes import InputError

# Each has a `layout` that never changes, and the `parts` that fill it.
VIEWS = {
    "regions": regions,
    "scenario": scenario,
    "options": options,
    "fit": fit,
    "forecast": forecast,
    "data": data,
    "briefing": briefing,
}
# A view's own channel comes and goes with its layout.
_LASTING_CHANNELS = (
    "actions",
    "shell",
    "slide",
    "export",
    "fit-job",
    "verdict-job",
    "track-job",
    "search-job",
    "chance-job",
    "regions-job",
)
PARTS = ("top", "tabs", "tabs.aria-label", "credit")

_THEME = {
    "fontFamily": "inherit",
    "primaryColor": "navy",
    "colors": {"navy": ["#e8f0f8", "#cfdff0", "#a3c1e0", "#74a1d0", "#4c86c2", "#2a6db0", *["#14508c"] * 4]},
    "defaultRadius": "sm",
    "respectReducedMotion": True,
}


def layout() -> dmc.MantineProvider:
    """It carries the texts that the browser needs when the server cannot be asked."""
    languages = {
        language: {
            "texts": words_for(language).section("browser"),
            "plotly": plotly_locale(words_for(language)),
        }
        for language in LANGUAGES
    }
    stores = [
        dcc.Store("languages", data=languages),
        dcc.Store("started"),
        dcc.Store("state", data=""),
        *channel_stores(*_LASTING_CHANNELS),
    ]
    return dmc.MantineProvider(
        [page(), *stores, dcc.Download("download")], theme=_THEME, forceColorScheme="light"
    )


def page() -> Component:
    main = [html.Div(id="page-notices", role="alert"), html.Div(id="view"), html.P(id="credit")]
    return html.Div(
        [html.Header(id="top", className="top"), html.Nav(id="tabs"), html.Main(main, id="main")], id="page"
    )


def view_layout(view: str, words: Words) -> list[Component]:
    return [VIEWS[view].layout(words), *channel_stores(view)]


def parts(screen: Screen) -> Parts:
    state, words = screen.state, screen.words
    request_track_record(screen)
    return {
        "top": top_bar(screen),
        "tabs": tabs(screen),
        "tabs.aria-label": words("bar.views"),
        "credit": None
        if state.view == "briefing"
        else f"{data_credit(state, words)} {words('credit.model')}",
    }


def title(screen: Screen) -> str:
    return " · ".join(filter(None, [screen.place_name, "sirdash"]))


def broken_link_parts() -> Parts:
    return dict.fromkeys(PARTS) | {"top": brand()}


def broken_link(error: InputError, words: Words) -> Component:
    """No scenario at all, so that none can be taken for the one that was sent."""
    content = [
        html.H1(words("link.broken")),
        html.P(words.error(error), role="alert"),
        tool_button(words("link.start-afresh"), "start-afresh", style="primary", id="start-afresh"),
    ]
    return html.Div(content, id="broken-link", className="card message")
