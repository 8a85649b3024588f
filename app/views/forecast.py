"""The Forecast view: the next four weeks, and the way from there to a scenario."""

import numpy as np

from app.figures.forecast import fan_figure
from app.locale import Words
from app.views.blocks import chart, help_link, notices, scale_toggle, section, table, without_data, workspace
from app.views.controls import button, day_box, refusal
from app.views.elements import Component, html
from app.views.screen import Screen
from app.views.track_record import track_record_card
from app.views.window import population_box
from sircore.cases.series import CaseSeries
from sircore.forecasting.outlook import Outlook, outlook
from sircore.forecasting.scores import BAND50, BAND95, MEDIAN, week_ends, weekly_totals
from sircore.notes import InputError

_NOTABLE_CHANGE = 1.2


def forecast_view(screen: Screen) -> Component:
    words, series = screen.words, screen.series
    if series is None:
        return without_data(screen)
    try:
        result = outlook(series, screen.state.forecast.as_of)
    except InputError as error:
        return workspace("forecast", [html.H1(words.error(error))], _controls(screen, series), [])
    log = screen.state.scale == "log"
    charts = [
        chart(
            screen,
            f"fan-{target}",
            words(f"forecast.chart-{target}"),
            _summary(result, target, words),
            fan_figure(series, result, target, log, words),
        )
        for target in result.quantiles
    ]
    act = button(words("forecast.act"), "today", style="primary", id="act")
    lead = [
        html.H1(_headline(result, words), id="forecast-headline"),
        html.P(
            [
                words("forecast.lede", day=result.as_of),
                " ",
                help_link(words, words("forecast.how"), "outlook"),
            ],
            id="forecast-lede",
            className="lede",
        ),
        html.Div([act, scale_toggle(screen)], className="toolbar"),
        refusal(screen, "today"),
        notices("forecast", [words.note(note) for note in result.warnings]),
        html.Div(charts, id="fans", className="charts" if len(charts) > 1 else "stack"),
    ]
    more = [
        html.Div(
            [_by_week(screen, series, result, target) for target in result.quantiles],
            id="weeks",
            className="stack",
        )
    ]
    return workspace("forecast", lead, _controls(screen, series), [*more, track_record_card(screen, series)])


def _controls(screen: Screen, series: CaseSeries) -> list[Component]:
    words, as_of = screen.words, screen.state.forecast.as_of
    hint = words("forecast.as-of-hint", first=series.first, last=series.last)
    day = day_box(
        screen,
        "as_of",
        words("forecast.as-of"),
        series.last if as_of is None else as_of,
        series.first,
        description=hint,
    )
    latest = button(
        words("forecast.latest"), "set", "", "as_of", "quiet small", id="latest", hidden=as_of is None
    )
    return [section("as-of", words("forecast.when"), day, latest, population_box(screen, series))]


def _headline(result: Outlook, words: Words) -> str:
    target = next(iter(result.quantiles))
    now, then = result.tracks[target].paths[0, 0], result.quantiles[target][-1, MEDIAN]
    direction = (
        "rise"
        if then > _NOTABLE_CHANGE * now + 2
        else "fall"
        if now > _NOTABLE_CHANGE * then + 2
        else "level"
    )
    low, high = result.quantiles[target][-1, list(BAND95)]
    return words(
        f"forecast.{direction}",
        what=words(f"forecast.of-{target}"),
        then=then,
        day=result.ends[-1],
        low=low,
        high=high,
    )


def _summary(result: Outlook, target: str, words: Words) -> str:
    first, last = result.quantiles[target][[0, -1], MEDIAN]
    return words("forecast.summary", now=result.tracks[target].paths[0, 0], first=first, last=last)


def _by_week(screen: Screen, series: CaseSeries, result: Outlook, target: str) -> Component:
    words, happened = screen.words, weekly_totals(series, target, week_ends(result.as_of))

    def between(week: np.ndarray, band: tuple[int, int]) -> str:
        return words("forecast.between", low=week[band[0]], high=week[band[1]])

    header = [
        words("forecast.week-to"),
        words("forecast.median"),
        *(words("band.prediction", level=level) for level in (50, 95)),
    ]
    rows = [
        [words.day(end), words.about(week[MEDIAN]), between(week, BAND50), between(week, BAND95)]
        for end, week in zip(result.ends, result.quantiles[target], strict=True)
    ]
    if np.isfinite(happened).any():
        header.append(words("forecast.happened"))
        for row, total in zip(rows, happened, strict=True):
            row.append(words.whole(total) if np.isfinite(total) else "")
    title = words(f"forecast.table-{target}")
    return html.Div([html.H2(title), table(title, header, rows)], className="card stack")
