"""The JSON routes of release 1.0, which keep answering. The page itself uses the callbacks."""

from dataclasses import replace
from typing import Any

from app.actions.dispatch import actions_of, apply
from app.actions.estimate import opened
from app.actions.start import opening_state
from app.exports.formats import File, export_file
from app.results.countries import Countries
from app.state import link
from app.state.untrusted import address_of, text_of, words_of
from app.views.channels import target_of
from app.views.fit.results import fit_job
from app.views.fit.verdict import verdict_job
from app.views.forecast.track_record import track_job
from app.views.options.advice import search_job
from app.views.regions.job import regions_job
from app.views.scenario.chance import chance_job
from app.views.screen import Refused, Screen
from app.views.shell import layout as shell
from app.views.widgets.blocks import notices
from app.views.widgets.charts import card_contents
from sircore.notes import InputError

_CLICKS = {"search": {"click": {"do": "apply", "key": "apply"}}}


def update(message: Any, countries: Countries) -> dict[str, Any]:
    """A link and some actions in, the next link and the whole page out."""
    words, fragment, actions = words_of(message), text_of(message, "link"), actions_of(message)
    try:
        state = opening_state(fragment, countries)
    except InputError as error:
        return {"link": fragment, "page": [shell.broken_link(error, words)], "figures": {}, "jobs": []}
    outcome = apply(state, actions, countries, words)
    refused = {key: Refused(**each) for key, each in outcome.refusals(words).items()}
    screen = Screen(
        outcome.state, words, countries, address_of(message), refused, message.get("daily") is True
    )
    page = _whole_page(screen)
    if screen.state.view == "fit":  # its residuals are given even while their panel is closed
        unfolded = replace(
            screen, state=replace(screen.state, open=("residuals",)), charts={}, slots={}, jobs=[]
        )
        shell.VIEWS["fit"].parts(unfolded)
        screen.charts = unfolded.charts
    return {
        "link": link.encode(outcome.state),
        "page": page,
        "figures": {
            f"chart-{name}": chart["figure"] | {"title": chart["title"]} | _CLICKS.get(name, {})
            for name, chart in screen.charts.items()
            if chart["figure"]
        },
        "jobs": screen.jobs,
        "undo": outcome.undo,
        "title": shell.title(screen),
        "poll": countries.status().progress is not None,
    }


def _whole_page(screen: Screen) -> Any:
    """What the callbacks and the browser put into the layout, put in here."""
    view, page = shell.VIEWS[screen.state.view], shell.page()
    page["view"].children = view.layout(screen.words)
    elements = {name: page[name] for name in page if isinstance(name, str)}
    parts = shell.parts(screen) | view.parts(screen)
    parts |= {slot: [meanwhile for _, meanwhile in entries] for slot, entries in screen.slots.items()}
    parts["page-notices"] = notices("page", [each.message for each in screen.refused.values()])
    cards = {f"card-{name}": card["children"] for name, card in card_contents(screen).items()}
    parts |= {name: children for name, children in cards.items() if name in elements}
    for part, value in parts.items():
        element, name = target_of(part)
        setattr(elements[element], name, value)
    return page.children


def work(message: Any, countries: Countries) -> dict[str, Any]:
    """One job that `update` listed. The reply has the page's slots, and layers for its charts."""
    screen = Screen(opened(text_of(message, "link"), countries), words_of(message), countries)
    kind, method = text_of(message, "kind"), text_of(message, "method")
    if kind == "fit":
        return fit_job(screen, method)
    if kind == "verdict":
        return verdict_job(screen, message.get("carry"))
    if kind == "track":
        return track_job(screen, method, message.get("carry"))
    if kind == "chance":
        return chance_job(screen)
    if kind == "regions":
        return regions_job(screen, message)
    if kind == "search":
        return search_job(screen)
    raise InputError("bad-request")


def export(message: Any, countries: Countries) -> File:
    screen = Screen(
        opened(text_of(message, "link"), countries), words_of(message), countries, address_of(message)
    )
    return export_file(screen, text_of(message, "format"))
