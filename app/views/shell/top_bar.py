"""The top bar and the tabs."""

from dash import dcc, html
from dash.development.base_component import Component

from app.locale import LANGUAGES, Words
from app.results.countries import Countries
from app.results.diseases import PLAIN, suggestions
from app.state.page import VIEWS
from app.views.screen import Screen
from app.views.shell.source_options import with_sources
from app.views.widgets.blocks import help_link
from app.views.widgets.controls import button, day_box, options, select, tool_button
from app.views.widgets.place_options import place_options
from sircore.diseases.profiles import profiles
from sircore.model.presets import presets


def brand() -> Component:
    return html.Div("sirdash", className="brand")


def top_bar(screen: Screen, regions: list[dict[str, str]]) -> list[Component | None]:
    """`regions` are those of the uploaded file, which only the browser knows."""
    state, words = screen.state, screen.words
    examples = options({name: words(f"preset.{name}") for name in presets()})
    place = select(
        screen,
        "place",
        words("bar.place"),
        state.place or None,
        with_sources(screen, place_options(screen, state.place, regions)),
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
        _export_menu(words),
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
    """It says when the data chose the disease, and which ones they suggest."""
    words, chosen = screen.words, screen.state.disease
    suggested = suggestions(screen.state.place, screen.series)
    names = {PLAIN: words("profile.none")}
    for name in sorted(profiles(), key=lambda each: each not in suggested):
        label = words(f"profile.{name}")
        is_marked = name in suggested and (name != chosen.name or chosen.suggested)
        names[name] = words("profile.suggested", name=label) if is_marked else label
    return select(
        screen,
        "disease",
        words("bar.disease"),
        chosen.name or PLAIN,
        options(names),
        "disease",
        maxDropdownHeight=460,
    )


def _today(screen: Screen) -> Component | None:
    """The last day of the data, unless the user goes back in time. Emptying it goes forward again."""
    series, as_of = screen.series, screen.state.forecast.as_of
    if series is None:
        return None
    day = series.last if as_of is None else as_of
    return html.Div(
        day_box(screen, "as_of", screen.words("bar.today"), day, series.first, do="as-of"), id="today-box"
    )


def _export_menu(words: Words) -> Component:
    items = [
        tool_button(words(f"bar.export-{name}"), "export", name, "quiet", id=f"export-{name}")
        for name in ("xlsx", "csv", "hubverse", "scenario")
    ]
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
        if name != "briefing"
    ]
    as_of = screen.state.forecast.as_of
    back = (
        []
        if as_of is None
        else [button(words("forecast.latest"), "as-of", "", "as_of", "quiet small", id="latest")]
    )
    undo = tool_button(words("action.undo"), "undo", style="quiet small", id="undo")
    return [*buttons, html.Div([*back, undo, help_link(words, words("bar.help"))], className="buttons")]
