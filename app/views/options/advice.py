"""The recommendation, the answers behind it, and the job that finds them."""

from dataclasses import replace
from typing import Any

from dash import html
from dash.development.base_component import Component

from app.figures.decision import search_base, search_layer
from app.locale import Words
from app.results.advice import (
    Advice,
    advise,
    cut_sentence,
    how_it_moved,
    if_begun_tomorrow,
    recommendation,
    risk_sentences,
)
from app.results.comparison import basis
from app.results.measures import adjusted_index, effect, search_of
from app.results.old_data import days_passed
from app.results.places import region_label
from app.state.scenario_settings import HOSPITAL, write_scenario, write_span
from app.views.screen import Screen, job_key
from app.views.widgets.charts import show_chart
from app.views.widgets.controls import button
from sircore.cases.reading.regions import ALL
from sircore.model.scenario import Measure
from sircore.notes import InputError
from sircore.planning.search import AFTER_LIFTING, Search


def ask_for_advice(screen: Screen) -> str:
    return screen.add_job("search", "all", _inputs(screen, search_of(screen.state)))


def show_advice(screen: Screen) -> None:
    words, key = screen.words, ask_for_advice(screen)
    screen.add_to_slot("slot-advice", f"{key}-headline", html.H1(words("fit.working"), className="pending"))
    screen.add_to_slot("slot-search", key)
    figure = search_base(search_of(screen.state), words) | {"layers": [key]}
    show_chart(screen, "search", words("search.chart"), words("search.chart-summary"), figure)


def search_job(screen: Screen) -> dict[str, Any]:
    """Its slots are the answers, the headline, and for the briefing the recommendation and its weak spot."""
    state, words = screen.state, screen.words
    if not state.hospital.limits:
        raise InputError("bad-request")
    search = search_of(state)
    key = job_key("search", "all", words, _inputs(screen, search))
    try:
        advice = advise(search)
        answers, layer = (
            _answers(advice, words),
            search_layer(search, adjusted_index(state) < len(state.scenario.measures), words),
        )
    except InputError as error:
        reason = html.P(words.error(error), className="refusal")
        return {"slots": {key: None, f"{key}-headline": reason, f"{key}-brief": reason}, "layers": {}}
    sentence = recommendation(advice, state, _region(screen), words)
    passed = if_begun_tomorrow(advice, state, words)
    risk, cut = risk_sentences(advice, words), cut_sentence(advice, state, words)
    other_way = [html.P([cut, html.Strong(f" {passed}") if passed else ""], id="cut")] if cut else []
    moved = (
        [html.P(text, id="moved", className="answer")] if (text := how_it_moved(advice, state, words)) else []
    )
    matters = [html.Strong(words("search.matters")), " ", words(f"decisive.{advice.decisive or 'growth'}")]
    slots = {
        key: html.Div(
            [*answers, html.P(matters), html.P(words("search.hint"), className="hint")], className="region"
        ),
        f"{key}-headline": html.Div(
            [html.H1(sentence), html.P(risk, id="risk"), *other_way, *moved], className="region"
        ),
        f"{key}-brief": html.Div(
            [html.P(html.Strong(f"{sentence}."), className="answer"), html.P(risk), *other_way, *moved],
            className="region",
        ),
        f"{key}-matters": html.P(matters),
    }
    return {"slots": slots, "layers": {"chart-search": layer}}


def _region(screen: Screen) -> str:
    """Its name, where the file has several: the beds stay as typed when another is opened."""
    series = screen.series
    if series is None or not (series.peers or series.ranking):
        return ""
    label = region_label(series.name, screen.words)
    return label.lower() if series.name == ALL else label


def _inputs(screen: Screen, search: Search) -> object:
    state = screen.state
    scenario = write_scenario(replace(search.scenario, measures=(*search.scenario.measures, search.measure)))
    return (
        scenario,
        HOSPITAL.write(search.hospital),
        search.today,
        search.certainty,
        state.estimate and (basis(state.scenario), state.estimate.census, state.estimate.notes),
        state.last_week,
        state.others,
        days_passed(state),
        _region(screen),
        len(state.scenario.measures),
    )


def _answers(advice: Advice, words: Words) -> list[Component]:
    search = advice.search
    if not search.is_needed():
        return []
    answers = [
        _answer("mildest", advice.mildest, search, words),
        _answer("latest", advice.latest, search, words),
    ]
    if advice.shortest:
        after = words(
            "search.after-lifting", chance=search.after_lifting(advice.shortest), days=AFTER_LIFTING
        )
        answers.append(_answer("shortest", advice.shortest, search, words, after))
    return answers


def _answer(name: str, found: Measure | None, search: Search, words: Words, more: str = "") -> Component:
    shown = found or search.measure
    until = words("search.for-good") if shown.end is None else words("search.until", end=shown.end)
    values = {"start": shown.start, "end": shown.end, "until": until, "effect": effect(shown.delta, words)}
    question = words(f"search.question-{name}")
    text = html.P(
        [
            html.Strong(question),
            f" {words(f'search.{name}' if found else f'search.no-{name}', **values)} {more}",
        ]
    )
    if found is None:
        return html.Div(text, className="answer")
    value, label = f"{found.delta},{write_span((found.start, found.end))}", words("search.apply")
    try_it = button(
        label, "apply", value, style="small", id=f"apply-{name}", **{"aria-label": f"{label}: {question}"}
    )
    return html.Div([text, try_it], className="answer")
