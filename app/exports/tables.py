"""What an export holds, as named tables of text, numbers and days."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from app.locale import Words
from app.results import summary
from app.results.ahead import prospect
from app.results.assumptions import (
    disease_assumptions,
    hospital_assumptions,
    measure_assumptions,
    scenario_assumptions,
)
from app.results.comparison import Comparison, compare, comparison_warnings
from app.results.context import Context
from app.results.fits import fit_method, shown_methods
from app.results.places import data_credit
from app.results.runs import Run, run_with_bands
from app.results.situation import forecast_of
from app.state import link
from app.state.page import PageState
from sircore.arrays import Array
from sircore.cases.series import WARD_COUNTS, CaseSeries
from sircore.days import ordinal, shift
from sircore.forecasting.scores import BAND50, BAND95, MEDIAN
from sircore.model.bands import Band, median_and_band
from sircore.notes import InputError
from sircore.planning.comparison import HEAD_COUNTS, assess
from sircore.planning.hospital import WARDS

Cell = str | float | date | None
Rows = list[Sequence[Cell]]

_LONGEST_CELL = 30_000  # a spreadsheet's cell holds 32,767 characters


def export_tables(context: Context) -> dict[str, Rows]:
    """By title. The first row of each is its header."""
    state, words, series = context.state, context.words, context.series
    run = run_with_bands(state.scenario, daily=True)
    comparison = compare(state, context.countries, words) if state.kept or state.view == "options" else None
    tables = {"weekly": _weekly(state, words)} if state.estimate else {}
    tables["daily"] = _daily(context, run)
    if comparison is not None:
        tables["comparison"] = _comparison(comparison, words)
        tables["options"] = _options(comparison, words)
    if series is not None and state.view == "forecast":
        tables["forecast"] = _forecast(context, series)
    if series is not None and state.view == "fit":
        tables["fits"] = _fits(context, series)
    tables["about"] = list(_about(context, run, comparison))
    return {words(f"export.{name}"): rows for name, rows in tables.items()}


def _has_beds(state: PageState) -> bool:
    return bool(state.hospital.limits) or state.view == "options" or "hospital" in state.open


def _with_bands(
    title: str, values: Array, band: Band, names: tuple[str, str], words: Words
) -> dict[str, Array]:
    edges = zip(("low", "low", "high", "high"), (*names, *names[::-1]), band, strict=True)
    return {title: values} | {
        words(f"browser.{side}", name=f"{title}, {name}"): edge for side, name, edge in edges
    }


def _by_day(start: date | int, columns: dict[str, Array], words: Words) -> Rows:
    days = words("browser.date" if isinstance(start, date) else "browser.day")
    rows = np.array(list(columns.values())).T.tolist()
    return [[days, *columns], *([shift(start, day), *row] for day, row in enumerate(rows))]


def _weekly(state: PageState, words: Words) -> Rows:
    """The counts as they would be reported, and last each run's highest week, which the headline gives."""
    ahead, names = prospect(state), summary.scenario_band_names(state, words)
    columns: dict[str, Array] = {}
    for count in dict.fromkeys([ahead.main_count, "admissions"]):
        ends, weeks = ahead.weekly(count)
        runs = np.vstack([weeks, weeks.max(axis=0)])
        columns |= _with_bands(words(f"chart.{count}"), *median_and_band(runs, 90), names, words)
    labels: list[Cell] = [shift(state.scenario.start, end - ordinal(state.scenario.start)) for end in ends]
    rows = zip(
        [*labels, words("export.highest-week")], np.array(list(columns.values())).T.tolist(), strict=True
    )
    return [[words("forecast.week-to"), *columns], *([label, *row] for label, row in rows)]


def _daily(context: Context, run: Run) -> Rows:
    state, words = context.state, context.words
    names = summary.scenario_band_names(state, words)
    columns: dict[str, Array] = {}
    for name, band in run.bands.items():
        if name != "deaths" or state.scenario.counts_deaths:
            is_unlike_reports = state.estimate and name in ("new_cases", "cumulative")
            title = words(f"chart.{name}" if is_unlike_reports else f"export.{name}")
            columns |= _with_bands(title, getattr(run.central, name), band, names, words)
    columns |= {words(f"export.{name}"): getattr(run.central, name) for name in run.central.compartments}
    if _has_beds(state):
        found = assess(state.scenario, state.hospital)
        assumed = summary.assessed_band_names(found, words)
        for ward in WARDS:
            columns |= _with_bands(
                words(f"hospital.{ward}"), found.curves[ward], found.bands[ward], assumed, words
            )
    if context.series is not None:
        days = ordinal(state.scenario.start) + np.arange(state.scenario.days + 1)
        for count in filter(context.series.has, ("confirmed", "deaths", *WARD_COUNTS)):
            known = dict(zip(*(each.tolist() for each in context.series.reports(count)), strict=True))
            columns[words(f"export.reported-{count}")] = np.array(
                [known.get(day, np.nan) for day in days.tolist()]
            )
    return _by_day(state.scenario.start, columns, words)


def _comparison(comparison: Comparison, words: Words) -> Rows:
    level = 90 if comparison.is_on_data else 95
    rows: Rows = [
        [
            words(f"export.{key}", level=level)
            for key in ("option", "figure", "value", "difference", "low", "high")
        ]
    ]
    for option in comparison.options:
        for metric in comparison.metrics:
            value, title = option.found.values[metric], words(f"compare.column-{metric}")
            if metric in HEAD_COUNTS and comparison.per_person:
                value, title = value * option.scale, f"{title} ({words('compare.per-person')})"
            shown = shift(option.found.scenario.start, value) if metric == "peak_day" else value
            change = (
                vars(comparison.change(option, metric)).values() if comparison.is_comparable(option) else ()
            )
            rows.append([option.name, title, shown, *change])
    return rows


def _options(comparison: Comparison, words: Words) -> Rows:
    rows: Rows = []
    for option in comparison.options:
        found, names = option.found, summary.assessed_band_names(option.found, words)
        name, title = ("beds", "hospital.beds") if comparison.is_on_data else ("I", "export.I")
        columns = _with_bands(words(title), found.curves[name], found.bands[name], names, words)
        header, *days = _by_day(found.scenario.start, columns, words)
        rows = (rows or [[words("export.option"), *header]]) + [[option.name, *row] for row in days]
    return rows


def _forecast(context: Context, series: CaseSeries) -> Rows:
    words, result = context.words, forecast_of(context, series)
    rows: Rows = []
    for target, quantiles in result.quantiles.items():
        band = Band(*quantiles[:, [BAND95[0], *BAND50, BAND95[1]]].T)
        columns = _with_bands(
            words("forecast.median"),
            quantiles[:, MEDIAN],
            band,
            summary.band_names("prediction", words),
            words,
        )
        rows = rows or [[words("track.target"), words(f"forecast.{result.periods.unit}-to"), *columns]]
        weeks = np.array(list(columns.values())).T.tolist()
        rows += [[words(f"track.{target}"), end, *week] for end, week in zip(result.ends, weeks, strict=True)]
    return rows


def _fits(context: Context, series: CaseSeries) -> Rows:
    words = context.words
    rows: Rows = [
        [
            words("fit.column-method"),
            *(words(f"export.{key}", level=95) for key in ("figure", "value", "low", "high")),
        ]
    ]
    for method in shown_methods(context.state, series):
        label = words(f"method.{method}")
        try:
            result = fit_method(context.state, method, context.countries)
        except InputError as error:
            rows.append([label, words.error(error)])
            continue
        rows += [
            [label, words(f"parameter.{name}"), each.value, each.low, each.high]
            for name, each in result.parameters.items()
        ]
        rows += [[label, words("export.warning"), words.note(note)] for note in result.warnings]
    return rows


def _about(context: Context, run: Run, comparison: Comparison | None) -> Iterator[Sequence[Cell]]:
    state, words = context.state, context.words
    yield [words("briefing.assumptions"), words("export.value")]
    yield [words("bar.place"), context.place_name]
    yield [words("export.headline"), summary.headline(state, run, words)]
    yield [words("export.origin"), summary.origin_sentence(state, words)]
    warnings = summary.scenario_warnings(context, run) + summary.advice_remarks(context)
    warnings += comparison_warnings(comparison, words) if comparison else []
    yield from ([words("export.warning"), text] for text in [*warnings, words("credit.model")])
    yield from map(
        list,
        disease_assumptions(state.disease, words)
        + scenario_assumptions(state.scenario, words)
        + measure_assumptions(state.scenario, words),
    )
    yield from map(
        list,
        hospital_assumptions(state.hospital, words) if _has_beds(state) else [],
    )
    if comparison is not None:
        yield [words("compare.reference"), comparison.reference.name]
        for option in comparison.options[: len(state.kept)]:
            rows = scenario_assumptions(option.kept.scenario, words) + measure_assumptions(
                option.kept.scenario, words
            )
            yield from ([f"{option.name}: {label}", value] for label, value in rows)
    yield [words("export.source"), data_credit(state, words)]
    address = f"{context.address}#{link.encode(state)}"
    yield [
        words("browser.link"),
        *(address[at : at + _LONGEST_CELL] for at in range(0, len(address), _LONGEST_CELL)),
    ]
