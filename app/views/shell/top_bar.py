"""The top bar and the tabs."""

from dash import dcc, html
from dash.development.base_component import Component

from app.locale import LANGUAGES, Words
from app.results.countries import Countries
from app.state.page import VIEWS
from app.views.regions.job import region_names, table_day
from app.views.regions.layout import has_regions
from app.views.screen import Screen
from app.views.shell import data_options
from app.views.widgets.blocks import help_link
from app.views.widgets.controls import button, day_box, options, select, tool_button
from sircore.days import ordinal
from sircore.model.presets import presets


def brand() -> Component:
    return html.Div("sirdash", className="brand")


def top_bar(screen: Screen) -> list[Component | None]:
    state, words = screen.state, screen.words
    examples = options({name: words(f"preset.{name}") for name in presets()})
    place = select(
        screen,
        "place",
        words("bar.place"),
        state.place or None,
        data_options.places(screen),
        "place",
        searchable=True,
        selectFirstOptionOnChange=True,
        placeholder=words("bar.place-hint"),
        nothingFoundMessage=countries_message(screen.countries, words) or words("bar.no-place-found"),
        maxDropdownHeight=360,
    )
    tools = [
        tool_button(words("bar.upload"), "upload", id="upload"),
        select(
            screen,
            "preset",
            "",
            state.origin.preset,
            examples,
            "preset",
            placeholder=words("bar.examples"),
            **{"aria-label": words("bar.examples")},
        ),
        tool_button(words("bar.copy"), "copy-link", id="copy-link"),
        _export_menu(screen),
        select(
            screen,
            "language",
            "",
            words.language,
            options(LANGUAGES),
            "language",
            **{"aria-label": words("bar.language")},
        ),
    ]
    return [
        brand(),
        place,
        _disease_selector(screen),
        _today(screen),
        html.Div(tools, className="buttons"),
        html.P(countries_message(screen.countries, words), id="countries-status", role="status"),
        dcc.Interval(id="countries-timer", interval=1000, disabled=not screen.countries.needs_download),
    ]


def _disease_selector(screen: Screen) -> Component:
    chosen, every = data_options.diseases(screen)
    return select(
        screen, "disease", screen.words("bar.disease"), chosen, every, "disease", maxDropdownHeight=460
    )


def _today(screen: Screen) -> Component | None:
    """The last day of the data, unless the user goes back in time. Emptying it goes forward again."""
    series, as_of = screen.series, screen.state.forecast.as_of
    if series is None:
        return None
    day = series.last if as_of is None else as_of
    if screen.state.view == "regions" and len(region_names(screen)) > 1:
        day = table_day(screen)
    return html.Div(
        day_box(screen, "as_of", screen.words("bar.today"), day, series.first, do="as-of"), id="today-box"
    )


def _export_menu(screen: Screen) -> Component:
    words, is_of_regions = screen.words, screen.state.view == "regions"
    items = [
        tool_button(words(f"bar.export-{name}"), "export", name, "quiet", id=f"export-{name}")
        for name in (
            ("html", "xlsx", "csv", "scenario") if is_of_regions else ("xlsx", "csv", "hubverse", "scenario")
        )
    ]
    if has_regions(screen) and not is_of_regions:
        items.insert(
            0, button(words("bar.export-regions"), "set", "regions", "view", "quiet", id="export-regions")
        )
    briefing = button(words("bar.export-briefing"), "set", "briefing", "view", "quiet", id="export-briefing")
    menu = html.Div(
        [briefing, *items, html.P(words("bar.export-charts"), className="hint")], className="menu"
    )
    return html.Details([html.Summary(words("bar.export"), className="button"), menu], id="export")


def countries_message(countries: Countries, words: Words) -> str:
    status = countries.status()
    if status.progress is not None:
        return words("bar.downloading", share=round(status.progress, 2))
    if status.failure is None:
        return ""
    message = words("bar.no-countries", reason=words.error(status.failure))
    return f"{message} {words('bar.retrying')}" if countries.url else message


def tabs(screen: Screen) -> list[Component]:
    words = screen.words
    buttons = [
        button(
            words(f"view.{name}"),
            "set",
            name,
            "view",
            "view-tab",
            id=f"tab-{name}",
            **{"aria-current": "page" if name == screen.state.view else "false"},
        )
        for name in VIEWS
        if name != "briefing" and (name != "regions" or has_regions(screen))
    ]
    as_of = screen.state.forecast.as_of
    back = (
        []
        if as_of is None or (screen.series is not None and ordinal(as_of) > screen.series.days[-1])
        else [button(words("forecast.latest"), "as-of", "", "as_of", "quiet small", id="latest")]
    )
    undo = tool_button(words("action.undo"), "undo", style="quiet small", id="undo")
    return [*buttons, html.Div([*back, undo, help_link(words, words("bar.help"))], className="buttons")]
