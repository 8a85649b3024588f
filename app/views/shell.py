"""What surrounds every view: the top bar, the notices and the credit."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from dash import html
from dash.development.base_component import Component

from app.countries import Countries
from app.locale import Words
from app.places import data_credit, place_label
from app.views.blocks import notices
from app.views.controls import options, select
from app.views.scenario import scenario_view
from app.views.screen import Screen
from sircore.cases.jhu import Archive
from sircore.cases.outbreaks import OUTBREAKS
from sircore.model.presets import presets
from sircore.names import fold
from sircore.notes import InputError

_VIEWS: dict[str, Callable[[Screen], Component]] = {"scenario": scenario_view}


def page(screen: Screen) -> list[Component]:
    words = screen.words
    bar, view = _top_bar(screen), _VIEWS[screen.state.view](screen)
    unclaimed = [words.error(error) for error, _ in screen.refused.values()]
    credit = f"{data_credit(screen.state.place, words)} {words('credit.model')}"
    return [
        bar,
        html.Main([html.Div(notices("page", unclaimed), role="alert"), html.Div(view, id="view")], id="main"),
        html.Footer(credit, id="credit"),
    ]


def broken_link_page(error: InputError, words: Words) -> list[Component]:
    """No scenario at all, so that none can be taken for the one that was sent."""
    content = [
        html.H1(words("link.broken")),
        html.P(words.error(error), role="alert"),
        html.Button(words("link.start-afresh"), type="button", id="start-afresh", className="button primary"),
    ]
    return [
        html.Header(_brand(), className="top"),
        html.Main(content, id="broken-link", className="card message"),
    ]


def _brand() -> Component:
    return html.Div("sirdash", className="brand")


def _top_bar(screen: Screen) -> Component:
    state, words = screen.state, screen.words
    examples = options({name: words(f"preset.{name}") for name in presets()})
    example = state.origin.source if state.origin.source in presets() and not state.origin.edited else None
    place = select(
        screen,
        "place",
        words("bar.place"),
        state.place or None,
        _places(screen),
        "place",
        searchable=True,
        placeholder=words("bar.place-hint"),
        nothingFoundMessage=countries_message(screen.countries, words) or words("bar.no-place-found"),
        maxDropdownHeight=360,
    )
    tools = [
        html.Button(words("bar.upload"), type="button", id="upload", className="button"),
        html.A(words("bar.template"), href="template.csv", download="template.csv", className="button"),
        html.Button(words("bar.copy"), type="button", id="copy-link", className="button"),
    ]
    return html.Header(
        [
            _brand(),
            place,
            select(
                screen,
                "preset",
                words("bar.examples"),
                example,
                examples,
                "preset",
                placeholder=words("bar.examples-hint"),
            ),
            html.Div(tools, className="buttons"),
            html.P(countries_message(screen.countries, words), id="countries-status", role="status"),
        ],
        id="top",
        className="top",
    )


def countries_message(countries: Countries, words: Words) -> str:
    status = countries.status()
    if status.progress is not None:
        return words("bar.downloading", share=round(status.progress, 2))
    return "" if status.failure is None else words("bar.no-countries", reason=words.error(status.failure))


def _places(screen: Screen) -> list[dict[str, Any]]:
    state, words, archive = screen.state, screen.words, screen.countries.archive()
    outbreaks = {f"outbreak:{name}": words(f"outbreak.{name}") for name in OUTBREAKS}
    groups = [{"group": words("place.outbreaks"), "items": options(outbreaks)}]
    if state.data:
        label = place_label("upload", state.data, screen.countries, words)
        groups.insert(0, {"group": words("place.uploads"), "items": options({"upload": label})})
    countries = [] if archive is None else _country_options(archive, words.language)
    if state.place.startswith("country:") and screen.series is None:
        countries = [*options({state.place: screen.place_name}), *countries]
    return [*groups, {"group": words("place.countries"), "items": countries}]


@lru_cache(maxsize=4)
def _country_options(archive: Archive, language: str) -> list[dict[str, str]]:
    names = {f"country:{name}": archive.local_name(name, language) for name in archive.countries}
    return options(dict(sorted(names.items(), key=lambda item: fold(item[1]))))
