"""The briefing: a first page that stands alone, with no symbol on it, and its basis on the second."""

from contextlib import suppress
from dataclasses import replace
from datetime import date

from dash import html
from dash.development.base_component import Component

from app.actions.plan import with_the_advice
from app.locale import Words
from app.results import situation, summary
from app.results.advice import beds_to_plan_for
from app.results.ahead import is_unchecked, season_behind
from app.results.assumptions import (
    Row,
    disease_assumptions,
    hospital_assumptions,
    measure_assumptions,
    scenario_assumptions,
)
from app.results.chance import shows_chance
from app.results.comparison import Comparison, compare, comparison_warnings
from app.results.places import data_credit
from app.results.runs import run_with_bands
from app.results.season import season_of
from app.results.season_words import level_sentence, season_headline, season_range
from app.state import link
from app.views.briefing.doubts import corrections, other_warnings, plain_doubts
from app.views.forecast.charts import show_season
from app.views.options.advice import ask_for_advice
from app.views.options.compare import comparison_table, show_overlay
from app.views.scenario import chance
from app.views.scenario.key_figures import key_figures
from app.views.screen import Parts, Screen
from app.views.widgets.blocks import notices, region
from app.views.widgets.charts import chart_cards
from app.views.widgets.controls import box, button, text_area, tool_button
from app.views.widgets.waiting import is_waiting, waiting_message
from sircore.days import shift
from sircore.forecasting.scores import TARGETS
from sircore.forecasting.season import main_target
from sircore.notes import InputError
from sircore.planning.hospital import WARDS

_LONGEST_PRINTED_LINK = 3000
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
    ]
    if state.hospital.limits:
        answer.append(html.H2(words("briefing.recommendation")))
        key = ask_for_advice(screen)
        screen.add_to_slot("slot-advice", f"{key}-brief", html.P(words("fit.working"), className="pending"))
        screen.add_to_slot("slot-matters", f"{key}-matters")
    else:
        answer += _what_to_expect(screen)
    if shows_chance(state):
        chance.ask_for_runs(screen)
    show_overlay(
        screen, comparison, next(iter(state.hospital.limits), "beds" if comparison.is_on_data else "I")
    )
    table = comparison_table(comparison, words)[1]
    end = shift(comparison.reference.found.scenario.start, comparison.reference.found.scenario.days)
    return {
        "briefing-answer": answer,
        "briefing-comparison": [html.H2(words("briefing.options", end=end)), table],
        "briefing-doubts": [
            html.H2(words("briefing.doubts")),
            notices("briefing", comparison_warnings(comparison, words)[:2], plain_doubts(screen)),
        ],
    }


def _what_to_expect(screen: Screen) -> list[Component]:
    """The scenario's own answer, where there is no question of beds."""
    words, run = screen.words, run_with_bands(screen.state.scenario)
    more = [
        summary.effect_sentence(screen.state, run, words),
        words("briefing.no-capacity"),
    ]
    if screen.state.estimate:
        beds, second = beds_to_plan_for(screen.state, words)
        more[-1] = f"{beds}. {second}"
    headline = html.P(html.Strong(f"{summary.headline(screen.state, run, words)}."), className="answer")
    scenario = screen.state.scenario
    title = (
        "briefing.to-expect-if-acting" if scenario.measures or scenario.campaigns else "briefing.to-expect"
    )
    is_news = screen.state.estimate and not season_behind(screen.state)  # or the situation has said it
    return [html.H2(words(title)), *([headline] if is_news else []), html.P(" ".join(filter(None, more)))]


def _situation(screen: Screen) -> str:
    """From the data where they allow a forecast, and else from the scenario."""
    words, series = screen.words, situation.series_shown(screen)
    if series is not None and (screen.state.scenario.anchor or screen.state.origin.source == "outlook"):
        with suppress(InputError):
            result, today = situation.forecast_of(screen, series), situation.today_of(screen, series)
            season = season_of(screen, series, result, main_target(today, result))
            show_season(screen, season)
            sentences = [
                f"{season_headline(season, words)}.",
                season_range(season, words),
                level_sentence(season, words),
                "" if season.stage == "outbreak" else situation.trend_sentence(today, result, words),
            ]
            return " ".join(filter(None, sentences))
    headline = summary.headline(screen.state, run_with_bands(screen.state.scenario), words)
    return f"{headline}. {words('briefing.not-of-today')}"


def _second_page(screen: Screen, comparison: Comparison) -> list[Component]:
    state, words, run = screen.state, screen.words, run_with_bands(screen.state.scenario)
    assumed = disease_assumptions(state.disease, words) + scenario_assumptions(state.scenario, words)
    assumed += hospital_assumptions(state.hospital, words) if state.hospital.limits else []
    measures: list[Row] = []
    for option in comparison.options:
        rows = measure_assumptions(option.kept.scenario, words)
        rows += [row for row in scenario_assumptions(option.kept.scenario, words) if row not in assumed]
        measures.append((option.name, "; ".join(f"{label}: {_shown(value, words)}" for label, value in rows)))
    method = summary.origin_sentence(state, words)
    if state.estimate:
        method = words("briefing.method-unchecked" if is_unchecked(state) else "briefing.method")
    return [
        html.H2(words("briefing.methods")),
        html.P(f"{method} {words('search.hint') if state.hospital.limits else ''}"),
        notices(
            "basis",
            other_warnings(screen, run) + comparison_warnings(comparison, words)[2:],
            corrections(screen),
        ),
        key_figures(state, run, words),
        html.H2(words("briefing.assumptions")),
        _facts(measures, words, "facts long"),
        _facts(assumed, words, "facts"),
        html.P(f"{data_credit(state, words)} {words('credit.model')}", className="hint"),
        _link(screen),
    ]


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
