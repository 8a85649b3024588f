"""Making the rows in short requests. The browser holds the regions' series, and the rows made so far."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from dash import html
from dash.development.base_component import Component

from app.exports.report import Report, map_of
from app.locale import Words
from app.results import overview_words as texts
from app.results.overview import Overview
from app.results.places import data_credit
from app.results.region_rows import chosen_profile, diseases_shown, more_rows, own_row
from app.state.collection import MOST_DISEASES_LISTED
from app.state.packing import unpack
from app.state.rows import read_row, write_row
from app.state.untrusted import list_of, text_of
from app.views.regions.table import regions_table
from app.views.screen import Screen, job_key
from app.views.widgets.blocks import help_link, notices
from app.views.widgets.controls import tool_button
from sircore.cases.series import CaseSeries
from sircore.days import Day
from sircore.notes import InputError
from sircore.planning.regions import RegionRow

MOST_ROWS = 4000  # so many fit into a request
_MOST_WANTED = 160


def region_names(screen: Screen) -> list[str]:
    if screen.state.place.startswith("country:"):
        archive = screen.countries.archive()
        return list(archive.countries) if archive else []
    return screen.listing.regions if _is_held(screen) and screen.listing else []


def _is_held(screen: Screen) -> bool:
    """Whether the regions are the browser's. The server has the countries itself."""
    return screen.state.place == "upload"


def ask_for_rows(screen: Screen) -> str:
    return screen.add_job("regions", _rows_key(screen), _shown_with(screen))


def _rows_key(screen: Screen) -> str:
    """What the rows depend on. The browser keeps them under it, whatever their order or language."""
    state = screen.state
    source = state.regions if _is_held(screen) else "countries"
    today = None if screen.series is None else table_day(screen)
    return job_key("rows", "of", None, (source, sorted(_diseases(screen)), chosen_profile(state), today))


def _diseases(screen: Screen) -> list[str]:
    """With all of them added up, also those that the open region lacks."""
    own = diseases_shown(screen.state)
    return list(dict.fromkeys([*own, *screen.listing.diseases])) if len(own) > 1 and screen.listing else own


def _shown_with(screen: Screen) -> object:
    state = screen.state
    own = (state.place, state.data, state.hospital.limits, state.in_use, state.trust, state.date_kind)
    return own, state.population, state.rank, state.rank_reversed, state.table_page


def regions_job(screen: Screen, request: Any) -> dict[str, Any]:
    """Adds the rows of the regions that came with the request, and says which are `wanted` next."""
    rows, earlier = _rows_in(request, screen)
    names, today = region_names(screen), table_day(screen)
    sent = {text_of(each, "name"): each for each in list_of(request, "places", _MOST_WANTED)}
    archive = None if _is_held(screen) else screen.countries.archive()

    def series_of(name: str) -> Sequence[CaseSeries]:
        if archive:
            return [archive.countries[name]]
        # Not through the cache, which is for the series that users have open.
        packed = [
            text_of({"data": each}, "data") for each in list_of(sent[name], "series", MOST_DISEASES_LISTED)
        ]
        if not packed:
            raise InputError("bad-request")
        return [unpack.__wrapped__(each) for each in packed]

    def wanted() -> list[str]:
        done = {row.name for row in rows}
        return [name for name in names if name not in done] or _overview(screen, rows, earlier).to_compare

    is_first_pass = len(rows) < len(names)
    at_hand = [name for name in wanted() if archive or name in sent]
    day = today if is_first_pass else _overview(screen, rows, earlier).day_before
    new = more_rows(screen.state, at_hand, series_of, day, len(rows))
    (rows if is_first_pass else earlier).extend(new)
    still_wanted, key = (
        wanted()[:_MOST_WANTED],
        job_key("regions", _rows_key(screen), screen.words, _shown_with(screen)),
    )
    content = _content(screen, rows, earlier, len(names), bool(still_wanted))
    return {
        "slots": {key: html.Div(content, className="region")},
        "layers": {},
        "carry": bool(still_wanted),
        "wanted": still_wanted,
        "rows" if is_first_pass else "earlier": list(map(write_row, new)),
    }


def report_in(screen: Screen, request: Any) -> Report:
    rows, earlier = _rows_in(request, screen)
    if not rows or len(rows) < len(region_names(screen)):
        raise InputError("regions-unfinished")
    return _report(screen, rows, earlier)


def _rows_in(request: Any, screen: Screen) -> list[list[RegionRow]]:
    """Those of today, and those of the report before."""
    dated = screen.series is not None and screen.series.dated
    return [
        [read_row(each, dated) for each in list_of(request, key, MOST_ROWS)] for key in ("rows", "earlier")
    ]


def table_day(screen: Screen) -> Day:
    """By default the last day of any region, though the open one may end sooner."""
    last = _last_day(screen)
    return last if screen.state.forecast.as_of is None else screen.state.forecast.as_of


def _last_day(screen: Screen) -> Day:
    if screen.series is None or len(region_names(screen)) < 2:
        raise InputError("bad-request")
    return (
        screen.series.day(screen.listing.last) if _is_held(screen) and screen.listing else screen.series.last
    )


def _overview(screen: Screen, rows: list[RegionRow], earlier: list[RegionRow]) -> Overview:
    today = table_day(screen)
    if own := own_row(screen, today):
        rows = [own if row.name == own.name else row for row in rows]
    return Overview(rows, earlier, today, _diseases(screen))


def _report(screen: Screen, rows: list[RegionRow], earlier: list[RegionRow]) -> Report:
    overview, words = _overview(screen, rows, earlier), screen.words
    is_set = screen.state.forecast.as_of is not None and overview.today != _last_day(screen)
    real_day = overview.today if is_set else date.today() if overview.dated else None
    warnings = tuple(texts.warnings_on(overview, real_day, words))
    return Report(overview, words, data_credit(screen.state, words), warnings)


def _content(
    screen: Screen, rows: list[RegionRow], earlier: list[RegionRow], total: int, is_working: bool
) -> list[Component]:
    """No headline until every region is in, as it would name the wrong ones."""
    words = screen.words
    if len(rows) < total:
        title = words("regions.progress", done=len(rows), total=total)
        bar = html.Progress(value=str(len(rows)), max=total, id="regions-progress", **{"aria-label": title})
        table = (
            [html.Div(regions_table(screen, _overview(screen, rows, [])), className="card stack")]
            if rows
            else []
        )
        return [html.H1(title, className="pending"), bar, *table]
    report = _report(screen, rows, earlier)
    overview = report.overview
    news = [html.P(words("fit.working"), className="pending")] if is_working else _sections(report)
    top = [*_map(overview, words), html.Div(news, id="regions-news", className="card stack")]
    return [
        *([notices("regions", report.warnings)] if report.warnings else []),
        html.Div(
            [
                html.P(texts.subject(overview, words), id="regions-subject", className="kicker"),
                tool_button(
                    words("regions.print"), "print", style="primary small on-screen", id="print-regions"
                ),
            ],
            className="toolbar-on-screen",
        ),
        html.H1(texts.headline(overview, words), id="regions-headline"),
        html.P(texts.lede(overview, words), id="regions-lede", className="lede"),
        html.Div(top, id="regions-top"),
        html.Div(regions_table(screen, overview), className="card stack"),
        html.P([report.method, " ", help_link(words, words("forecast.how"), "regions")], className="hint"),
    ]


def _sections(report: Report) -> list[Component]:
    return [each for title, text in report.sections for each in (html.H2(title), html.P(text))]


def _map(overview: Overview, words: Words) -> list[Component]:
    """An image, with an outline to click over each region. The table is the way in by keyboard."""
    if (found := map_of(overview, words)) is None:
        return []
    drawn = found["drawn"]
    outlines = [
        html.Span(title=name, style={"clipPath": outline}, disable_n_clicks=True, **{"data-region": name})
        for name, outline in sorted(drawn.outlines.items(), key=lambda each: -len(each[1]))
    ]
    picture = [html.Img(src=found["address"], alt=found["title"], disable_n_clicks=True), *outlines]
    key = [html.Span([html.I(style={"background": colour}), label]) for colour, label in found["key"]]
    key.append(html.Span([html.I(className="marked"), found["marked"]]))
    content = [
        html.Div(picture, id="map", style={"--aspect": drawn.aspect}),
        html.Div([*key, found["missing"]], className="legend"),
    ]
    return [html.Div(content, id="regions-map", className="card stack")]
