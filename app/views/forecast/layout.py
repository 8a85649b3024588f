"""The Situation view: when will it peak, how high, and is that bad."""

import numpy as np
from dash import html
from dash.development.base_component import Component

from app.locale import Words
from app.results import situation
from app.results.season import season_of
from app.results.season_words import season_headline, season_sentence
from app.views.forecast import track_record
from app.views.forecast.charts import show_season
from app.views.forecast.key_figures import key_figures
from app.views.screen import Parts, Screen
from app.views.widgets.blocks import (
    help_link,
    notices,
    region,
    scale_toggle,
    table,
    without_data,
)
from app.views.widgets.charts import chart_card
from app.views.widgets.controls import button, number_box, refusal
from app.views.widgets.stacked import show_admissions_stacked, show_beds_stacked
from app.views.widgets.window import population_box, trust_controls
from sircore.cases.series import CaseSeries
from sircore.estimating.today import Today
from sircore.forecasting.outlook import Outlook
from sircore.forecasting.scores import BAND90, MEDIAN, TARGETS
from sircore.forecasting.season import SeasonAhead, main_target
from sircore.notes import InputError
from sircore.planning.plan import NO_ALL_CLEAR

PARTS = (
    "forecast-no-data",
    "view-forecast.hidden",
    "forecast-answer",
    "fans.className",
    "forecast-tools",
    "weeks",
    *track_record.PARTS,
)
_REMARKS = ("last-week-raised", "late-reports-added", "reports-in-batches", "season-raises", "season-lowers")


def layout(words: Words) -> Component:
    cards = [*(chart_card(f"fan-{target}") for target in TARGETS), chart_card("shared-beds")]
    content = [
        region("forecast-answer"),
        html.Div(cards, id="fans"),
        region("forecast-tools"),
        html.Div(id="weeks", className="charts"),
        track_record.layout(words),
    ]
    return html.Div([region("forecast-no-data"), html.Div(content, id="view-forecast", className="lead")])


def parts(screen: Screen) -> Parts:
    words, series = screen.words, situation.series_shown(screen)
    empty = dict.fromkeys(PARTS) | {"view-forecast.hidden": series is None, "track-record.hidden": True}
    if series is None:
        return empty | {"forecast-no-data": without_data(screen)}
    today = situation.today_of(screen, series)
    try:
        result = situation.forecast_of(screen, series)
    except InputError as error:
        figures = [] if isinstance(today, InputError) else [_figures(screen, today, None)]
        tools = _tools(screen, series, "immune" in screen.state.given)
        return empty | {"forecast-answer": [html.H1(words.error(error)), *figures], "forecast-tools": tools}
    main = main_target(today, result)
    seasons = {target: season_of(screen, series, result, target) for target in result.quantiles}
    for target, season in seasons.items():
        show_season(screen, season, target == main)
    if is_shared := situation.shares_beds(screen.state):
        show_admissions_stacked(screen, seasons[main])
        show_beds_stacked(screen, "shared-beds")
    own = {
        "forecast-tools": _tools(screen, series, seasons[main].stage == "outbreak"),
        "forecast-answer": _answer(screen, today, seasons[main]),
        "fans.className": f"main-{main}",
        "weeks": [_by_week(screen, series, result, target) for target in result.quantiles],
    }
    return empty | own | ({} if is_shared else track_record.parts(screen, series))


def _tools(screen: Screen, series: CaseSeries, asks_for_immunity: bool) -> Component:
    state, words, tools = screen.state, screen.words, [population_box(screen, series)]
    if asks_for_immunity:
        immune = state.scenario.immune if "immune" in state.given else None
        hint = words("season.immune-hint")
        tools.append(number_box(screen, "immune", words("control.immune"), immune, description=hint))
    tools += [*trust_controls(screen, series, True), scale_toggle(screen)]
    return html.Div(tools, id="situation-tools", className="card")


def _answer(screen: Screen, today: Today | InputError, season: SeasonAhead) -> list[Component]:
    words, result = screen.words, season.forecast
    lede = [season_sentence(season, words)]
    if season.stage != "outbreak":  # its first clusters always look like steep growth
        lede.append(situation.trend_sentence(today, result, words))
    on_today = [] if isinstance(today, InputError) else today.notes
    notes = {
        (note.code, note.values.get("about")): note
        for note in [*situation.left_out(screen.state), *result.warnings, *on_today]
    }
    warnings = (
        [words.error(today)] if isinstance(today, InputError) and (today.code, None) not in notes else []
    )
    gravest_first = sorted(notes.values(), key=lambda note: note.code not in NO_ALL_CLEAR)
    warnings += [words.note(note) for note in gravest_first if note.code not in _REMARKS]
    remarks = [words.note(note) for note in notes.values() if note.code in _REMARKS]
    news = " ".join(situation.what_changed(screen))
    return [
        html.H1(season_headline(season, words), id="forecast-headline"),
        html.P(
            [" ".join(lede), " ", help_link(words, words("forecast.how"), "outlook")],
            id="forecast-lede",
            className="lede",
        ),
        *([html.P(news, id="news", className="answer")] if news else []),
        notices("forecast", warnings, remarks, words("season.notes"), shown=min(len(warnings), 1)),
        _figures(screen, today, season),
        refusal(screen, "today"),
    ]


def _figures(screen: Screen, today: Today | InputError, season: SeasonAhead | None) -> Component:
    content = [key_figures(screen, today, season)]
    if not isinstance(today, InputError):
        content.append(button(screen.words("forecast.act"), "today", style="primary", id="act"))
    return html.Div(content, id="situation-figures")


def _by_week(screen: Screen, series: CaseSeries, result: Outlook, target: str) -> Component:
    words, happened = screen.words, result.periods.totals(series, target, result.periods.ahead(result.as_of))
    header = [
        words(f"forecast.{result.periods.unit}-to"),
        words("forecast.median"),
        words("forecast.range"),
    ]
    rows = [
        [
            words.day(end),
            words.about(week[MEDIAN]),
            words("forecast.between", low=week[BAND90[0]], high=week[BAND90[1]]),
        ]
        for end, week in zip(result.ends, result.quantiles[target], strict=True)
    ]
    if np.isfinite(happened).any():
        header.append(words("forecast.happened"))
        for row, total in zip(rows, happened, strict=True):
            row.append(words.whole(total) if np.isfinite(total) else "")
    title = words(f"forecast.table-{target}")
    return html.Div([html.H2(title), table(title, header, rows)], className="card stack")
