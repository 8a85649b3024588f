"""What each command does. Results go to standard output, and notes to standard error."""

import csv
import json
import math
import sys
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import Any

import sircore
from app.actions.edit import NEW_DELTA, edit
from app.actions.fit import adopt
from app.actions.start import preset_state
from app.countries import Countries
from app.describe import describe_reading, summarise
from app.locale import words_for
from app.spreadsheet import as_text
from app.state import link
from app.state.fields import read_number, write_number
from app.state.fit_choices import FitChoices
from app.state.packing import pack
from app.state.page import PageState
from app.state.scenario_settings import read_span
from sircore.cases.faults import find_faults
from sircore.cases.outbreaks import OUTBREAKS, outbreak
from sircore.cases.reading.options import ReadOptions
from sircore.cases.reading.reader import load, read_files
from sircore.cases.series import COUNTS, CUMULATIVE, CaseSeries
from sircore.days import parse_day, shift
from sircore.fitting.methods import run_fit
from sircore.fitting.options import FitOptions
from sircore.fitting.result import Estimate
from sircore.fitting.transfer import transfer
from sircore.names import fold
from sircore.notes import InputError

words = words_for("en")


def tell(message: str) -> None:
    print(f"sirdash: {message}", file=sys.stderr)


def serve(arguments: Namespace) -> None:
    from app import serving  # Dash is slow to import, and no other command needs it

    serving.serve(arguments.host, arguments.port, arguments.workers, Countries(arguments.data))


def simulate(arguments: Namespace) -> None:
    scenario = _state(arguments).scenario
    run = sircore.simulate(scenario)
    names = ("S", "I", "R", "cumulative", "deaths", "r0", "r_effective")
    dated = isinstance(scenario.start, date)
    rows = (
        [day, shift(scenario.start, day) if dated else "", *(f"{value:.12g}" for value in values)]
        for day, values in enumerate(zip(*(getattr(run, name) for name in names), strict=True))
    )
    _print_csv(["day", "date", *names], rows)


def make_link(arguments: Namespace) -> None:
    state = _state(arguments)
    sircore.simulate(state.scenario)  # refuse a link that could not be drawn
    address, mark, _ = (arguments.link or "").partition("#")
    print(f"{address if mark and address else link.DEFAULT_ADDRESS}#{link.encode(state)}")


def read(arguments: Namespace) -> None:
    every = _regions(arguments, all_of_them=arguments.region is None)
    _print_csv(["date", "region", *COUNTS], (row for series in every for row in _count_rows(series)))


def _count_rows(series: CaseSeries) -> Iterable[list[Any]]:
    columns = [
        ["" if math.isnan(value) else write_number(value) for value in getattr(series, name).tolist()]
        for name in COUNTS
    ]
    region = as_text(series.name)
    return (
        [series.day(day), region, *cells] for day, *cells in zip(series.days.tolist(), *columns, strict=True)
    )


def _regions(arguments: Namespace, all_of_them: bool) -> list[CaseSeries]:
    """Read the files, and say on standard error what was understood and what is wrong with them."""
    columns = {_role(role): title for role, title in _pairs(arguments.column).items()}
    counts: dict[str, str] = {}
    for text in arguments.counts:
        role, _, kind = text.rpartition("=")
        counts |= dict.fromkeys([_role(role)] if role else CUMULATIVE, kind)
    plain = {
        name: getattr(arguments, name)
        for name in ("sheet", "header_row", "encoding", "year", "date_order", "weeks", "conflicts")
    }
    reading = read_files(load(arguments.files), ReadOptions(columns=columns, counts=counts, **plain))
    names = reading.listed_regions if all_of_them else [reading.find(arguments.region)]
    every = [reading.series(name) for name in names]
    tell(describe_reading(summarise(reading, every[0]), words))
    for note in reading.decisions.notes + (find_faults(every[0]) if len(every) == 1 else []):
        tell(words.note(note))
    return every


def _role(name: str) -> str:
    return "confirmed" if name.lower() == "cases" else name.lower()


def fit(arguments: Namespace) -> None:
    place, series = _source(arguments)
    fixed = {name: read_number(name, text) for name, text in _pairs(arguments.fix).items()}
    chosen = {name: getattr(arguments, name) for name in ("step_days", "as_published", "optimiser", "band")}
    chosen["lockdown"] = read_span("lockdown", arguments.lockdown) if arguments.lockdown else None
    first, last = (None if day is None else parse_day(day) for day in (arguments.first, arguments.last))
    options = FitOptions(first, last, fix=fixed, estimator=arguments.estimator, **chosen)
    result = run_fit(arguments.method, series, options)
    if arguments.estimator:
        chosen[f"{result.method}_estimator"] = arguments.estimator
    state = PageState(
        result.scenario,
        view="fit",
        place=place,
        data=pack(series) if place == "upload" else "",
        population=series.population if arguments.population else None,
        first=first,
        last=last,
        fit=FitChoices((result.method,), tuple(fixed.items()), **chosen),
    )
    if arguments.apply_to:
        place, target = _named_place(arguments.apply_to, Countries(arguments.data))
        day = parse_day(arguments.apply_on) if arguments.apply_on else result.observed.end
        result = transfer(result, target, FitOptions(end=day))
        lender = replace(
            state.fit,
            lender=state.place,
            lender_first=first,
            lender_last=last,
            lender_population=state.population,
        )
        state = replace(state, place=place, population=None, first=None, last=day, fit=lender)
    elif arguments.apply_on:
        raise InputError("needs-apply-to")
    report = {
        "method": result.method,
        "parameters": {name: _estimate(estimate) for name, estimate in result.parameters.items()},
        "loss": result.loss,
        "steps": [vars(step) for step in result.steps],
        "warnings": [{"code": note.code, "message": words.note(note)} for note in result.warnings],
        "link": f"{link.DEFAULT_ADDRESS}#{link.encode(adopt(state, result))}",
    }
    print(json.dumps(report, indent=2, default=str, allow_nan=False))


def _estimate(estimate: Estimate) -> dict[str, float | None]:
    return {"value": estimate.value, "low": estimate.low, "high": estimate.high}


def _source(arguments: Namespace) -> tuple[str, CaseSeries]:
    if bool(arguments.country) == bool(arguments.files):
        raise InputError("needs-one-source")
    if arguments.files:
        place, series = "upload", _regions(arguments, all_of_them=False)[0]
    else:
        place, series = _named_place(arguments.country, Countries(arguments.data))
    if arguments.population:
        series = replace(series, population=read_number("population", arguments.population))
    return place, series


def _named_place(name: str, countries: Countries) -> tuple[str, CaseSeries]:
    for key in OUTBREAKS:
        if fold(name) in (fold(key), fold(words(f"outbreak.{key}"))):
            return f"outbreak:{key}", outbreak(key)
    if countries.needs_download:
        tell(words("cli.downloading"))
        countries.download()
    archive = countries.archive()
    if archive is None:
        raise countries.status().failure or InputError("country-unavailable", given=name)
    series = archive.find(name)
    return f"country:{series.name}", series


def _state(arguments: Namespace) -> PageState:
    before = (
        link.decode(arguments.link) if arguments.preset is None else preset_state(arguments.preset, False)
    )
    changes = _pairs(arguments.set)
    state = edit(before, changes)
    if len(state.scenario.measures) > len(before.scenario.measures):
        given = {key.rstrip("0123456789") for key in changes}
        if "lockdown" not in given:
            tell(words("cli.measure-undated"))
        elif "delta" not in given:
            tell(words("cli.measure-default", delta=NEW_DELTA))
    return state


def _pairs(texts: list[str]) -> dict[str, str]:
    for text in texts:
        if "=" not in text:
            raise InputError("needs-equals", given=text)
    return {key.strip(): value for key, _, value in (text.partition("=") for text in texts)}


def _print_csv(header: list[str], rows: Iterable[list[Any]]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(rows)
