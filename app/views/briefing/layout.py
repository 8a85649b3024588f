"""The briefing: a first page that stands alone, with no symbol on it, and its basis on the second."""

from contextlib import suppress
from dataclasses import replace
from datetime import date

from dash import html
from dash.development.base_component import Component

from app.actions.plan import with_the_advice
from app.locale import Words
from app.results import situation, summary
from app.results.assumptions import (
    Row,
    disease_assumptions,
    hospital_assumptions,
    measure_assumptions,
    scenario_assumptions,
)
from app.results.chance import shows_chance
from app.results.comparison import Comparison, compare, comparison_warnings
from app.results.diseases import disease_warnings, has_guessed_population, lacks_immunity
from app.results.places import data_credit
from app.results.runs import run_with_bands
from app.state import link
from app.views.forecast.layout import show_fan
from app.views.forecast.regions import standing_out
from app.views.options.advice import ask_for_advice
from app.views.options.compare import comparison_table, show_overlay
from app.views.options.hospital import bed_doubts, old_data
from app.views.scenario import chance
from app.views.scenario.key_figures import key_figures
from app.views.screen import Parts, Screen
from app.views.widgets.blocks import notices, region
from app.views.widgets.charts import chart_cards
from app.views.widgets.controls import box, button, text_area, tool_button
from app.views.widgets.waiting import is_waiting, waiting_message
from sircore.days import shift
from sircore.diseases.profiles import OTHER, is_carried
from sircore.forecasting.scores import TARGETS
from sircore.notes import InputError
from sircore.planning.hospital import WARDS

_LONGEST_PRINTED_LINK = 3000
_PLAIN_DOUBTS = (
    "may-be-incomplete",
    "stale",
    "season-ahead",
    "wards-lead",
    "beds-assumed",
    "stay-assumed",
    "small-counts",
    "bounded-by-seasons",
)
_ON_BEDS = ("beds-assumed", "stay-assumed")
_CORRECTIONS = {
    "late-reports-added": "note.late-reports-added",
    "last-week-raised": "doubt.last-week-raised",
    "imports-go-on": "note.imports-go-on",
}


PARTS = ("briefing-own", "briefing-answer", "briefing-comparison", "briefing-doubts", "briefing-basis")


def layout(words: Words) -> Component:
    buttons = [
        tool_button(words("briefing.print"), "print", style="primary", id="print"),
        button(words("briefing.back"), "set", "options", "view", id="back"),
    ]
    charts = (*(f"fan-{target}" for target in TARGETS), *(f"compare-{name}" for name in ("I", *WARDS)))
    first = [
        region("briefing-answer"),
        html.Div(id="slot-advice", className="stack", role="status"),
        chance.slot(),
        region("briefing-comparison"),
        chart_cards(*charts, id="briefing-charts"),
        region("briefing-doubts"),
        html.Div(id="slot-matters"),
    ]
    content = [
        html.Div(
            [html.Div(buttons, className="buttons"), region("briefing-own")], className="stack on-screen"
        ),
        html.Div(first, id="page-one", className="stack"),
        html.Div(region("briefing-basis"), id="page-two", className="stack"),
    ]
    return html.Div(content, id="briefing", className="card stack")


def parts(screen: Screen) -> Parts:
    state, words = screen.state, screen.words
    own = [
        box(screen, "title", words("briefing.own-title"), state.title),
        text_area(screen, "paragraph", words("briefing.own-paragraph"), state.paragraph),
    ]
    empty = dict.fromkeys(PARTS) | {"briefing-own": own}
    if is_waiting(screen):
        return empty | {"briefing-answer": waiting_message(screen)}
    try:
        comparison = compare(with_the_advice(state, screen.countries), screen.countries, words)
        return empty | _first_page(screen, comparison) | {"briefing-basis": _second_page(screen, comparison)}
    except InputError as error:
        screen.charts.clear()
        return empty | {"briefing-answer": html.H1(words.error(error))}


def _first_page(screen: Screen, comparison: Comparison) -> Parts:
    state, words, series = screen.state, screen.words, screen.series
    title = state.title or " · ".join(filter(None, [words("briefing.title"), screen.place_name]))
    dates = [words("briefing.issued", day=date.today())]
    dates += (
        []
        if series is None
        else [words("briefing.data-to", place=screen.place_name, day=state.forecast.as_of or series.last)]
    )
    answer = [
        html.H1(title),
        html.P(" ".join(dates), id="briefing-dates", className="kicker"),
        *([html.P(state.paragraph, id="paragraph")] if state.paragraph else []),
        html.H2(words("view.forecast")),
        html.P(_situation(screen), id="briefing-situation"),
        html.H2(words("briefing.recommendation" if state.hospital.limits else "briefing.to-expect")),
    ]
    if state.hospital.limits:
        key = ask_for_advice(screen)
        screen.add_to_slot("slot-advice", f"{key}-brief", html.P(words("fit.working"), className="pending"))
        screen.add_to_slot("slot-matters", f"{key}-matters")
    else:
        answer += _what_to_expect(screen)
    if shows_chance(state):
        chance.ask_for_runs(screen)
    show_overlay(screen, comparison, next(iter(state.hospital.limits), "I"))
    table = comparison_table(comparison, words)[1]
    end = shift(comparison.reference.found.scenario.start, comparison.reference.found.scenario.days)
    return {
        "briefing-answer": answer,
        "briefing-comparison": [html.H2(words("briefing.options", end=end)), table],
        "briefing-doubts": [
            html.H2(words("briefing.doubts")),
            notices("briefing", comparison_warnings(comparison, words)[:2], _doubts(screen)),
        ],
    }


def _what_to_expect(screen: Screen) -> list[Component]:
    """The scenario's own answer, where there is no question of beds."""
    words, run = screen.words, run_with_bands(screen.state.scenario)
    more = [
        summary.reported_sentence(run, words),
        summary.effect_sentence(run, words, shows_chance(screen.state)),
        words("briefing.no-capacity"),
    ]
    headline = html.P(html.Strong(f"{summary.headline(run, words)}."), className="answer")
    return [*[headline] * bool(screen.state.scenario.anchor), html.P(" ".join(filter(None, more)))]


def _situation(screen: Screen) -> str:
    """Two sentences: from the data where they allow a forecast, and else from the scenario."""
    words, series = screen.words, screen.series
    if series is not None and (screen.state.scenario.anchor or screen.state.origin.source == "outlook"):
        with suppress(InputError):
            result, today = situation.forecast_of(screen, series), situation.today_of(screen, series)
            show_fan(screen, series, result, target := situation.main_target(today, result))
            expected = situation.expectation(result, target, words, with_chance=False)
            region = standing_out(series, words) if screen.state.forecast.as_of is None else ""
            return f"{situation.headline(today, result, words)}. {expected} {region}".strip()
    return (
        f"{summary.headline(run_with_bands(screen.state.scenario), words)}. {words('briefing.not-of-today')}"
    )


def _doubts(screen: Screen) -> list[str]:
    """In plain words, with no instruction for the screen. Page two has the other warnings."""
    state, words = screen.state, screen.words
    scenario = state.scenario
    doubts = old_data(screen) * bool(state.hospital.limits or scenario.measures or scenario.campaigns)
    doubts += (
        bed_doubts(screen)
        if state.hospital.limits
        else [words("briefing.doubtful")] * state.origin.is_doubtful
    )
    doubts += [words("note.disease-carried")] * (screen.series is not None and is_carried(screen.series))
    doubts += [words("briefing.untied")] * (state.scenario.anchor is not None and not state.scenario.is_tied)
    doubts += [words("briefing.no-profile")] * (state.disease.name == OTHER)
    doubts += [words("doubt.worked-back")] * bool(
        state.scenario.anchor and state.scenario.anchor.lead != "confirmed"
    )
    doubts += [words("doubt.immune", share=scenario.immune)] * (
        "immune" in state.given and scenario.immune > 0
    )
    doubts += [words("doubt.doses", effect=scenario.vaccine_effect)] * bool(scenario.campaigns)
    doubts += [words("doubt.nobody-immune")] * lacks_immunity(state)
    shown = [code for code in _PLAIN_DOUBTS if state.hospital.limits or code not in _ON_BEDS]
    doubts += [words(f"doubt.{code}") for code in shown if code in state.origin.cautions]
    return [*doubts, words("briefing.always")]


def _second_page(screen: Screen, comparison: Comparison) -> list[Component]:
    state, words, run = screen.state, screen.words, run_with_bands(screen.state.scenario)
    assumed = disease_assumptions(state.disease, words) + scenario_assumptions(state.scenario, words)
    assumed += hospital_assumptions(state.hospital, words) if state.hospital.limits else []
    measures: list[Row] = []
    for option in comparison.options:
        rows = measure_assumptions(option.kept.scenario, words)
        rows += [row for row in scenario_assumptions(option.kept.scenario, words) if row not in assumed]
        measures.append((option.name, "; ".join(f"{label}: {_shown(value, words)}" for label, value in rows)))
    method = (
        words("briefing.method") if state.scenario.anchor else summary.origin_sentence(state.origin, words)
    )
    on_page_one = [summary.caution_text(code, words) for code in _PLAIN_DOUBTS] + disease_warnings(screen)
    warnings = [each for each in summary.scenario_warnings(screen, run) if each not in on_page_one]
    return [
        html.H2(words("briefing.methods")),
        html.P(f"{method} {words('search.hint') if state.hospital.limits else ''}"),
        notices("basis", warnings + comparison_warnings(comparison, words)[2:], _corrections(screen)),
        key_figures(state, run, words),
        html.H2(words("briefing.assumptions")),
        _facts(measures, words, "facts long"),
        _facts(assumed, words, "facts"),
        html.P(f"{data_credit(state, words)} {words('credit.model')}", className="hint"),
        _link(screen),
    ]


def _corrections(screen: Screen) -> list[str]:
    cautions = screen.state.origin.cautions
    keys = [key for code, key in _CORRECTIONS.items() if code in cautions]
    keys += ["doubt.population-guessed"] * has_guessed_population(screen.state)
    return [screen.words(key) for key in keys]


def _shown(value: str | float, words: Words) -> str:
    return value if isinstance(value, str) else words.whole(value) if value >= 100 else words.number(value)


def _facts(rows: list[Row], words: Words, style: str) -> Component:
    return html.Dl(
        [html.Div([html.Dt(label), html.Dd(_shown(value, words))]) for label, value in rows], className=style
    )


def _link(screen: Screen) -> Component:
    fragment = link.encode(replace(screen.state, view="options"))
    address = f"{screen.address}#{fragment}"
    text = address if len(address) <= _LONGEST_PRINTED_LINK else screen.words("briefing.long-link")
    return html.P(
        [screen.words("briefing.link"), " ", html.A(text, href=f"#{fragment}")], className="address"
    )
