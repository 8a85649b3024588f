"""`plan`."""

import json
import re
from argparse import Namespace
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from app.actions.edit import edit
from app.actions.estimate import with_estimate
from app.actions.today import from_today
from app.commands.choices import region_in
from app.commands.several import regions_to_add_up, with_late_reports
from app.commands.source import every_region, read_source
from app.commands.terminal import pairs, tell, words
from app.results.places import as_told
from app.state import link
from app.state.fields import Settings, read_number
from app.state.forecast_choices import ForecastChoices
from app.state.given import OVERRULING
from app.state.packing import pack
from app.state.page import PageState
from sircore.cases.reading.regions import ALL
from sircore.cases.series import CaseSeries, among_peers
from sircore.cases.summed import shared_capacity
from sircore.days import Day, check_same_calendar, ordinal, parse_day, shift
from sircore.model.bands import Range
from sircore.model.growth import generation_time
from sircore.model.scenario import MAX_DAYS, MAX_POPULATION, Scenario
from sircore.notes import InputError, Note, check_range, check_whole
from sircore.planning.by_profile import disease_to_plan_for
from sircore.planning.plan import DayRange, Plan
from sircore.planning.search import CUT
from sircore.planning.starting_point import PERIOD

_FLAGS = {
    "course": "course",
    "immune": "immune",
    "admitted": "hospital.admitted",
    "beds": "hospital.beds",
    "icu": "hospital.icu",
    "days": "days",
    "certainty": "certainty",
}
_ANSWERS = ("course", "level", "growth", "r_effective", "peak", "beds_needed", "risk", "cut", "latest_start")
_OF_ONE_DISEASE = ("immune", "hospital.admitted", "hospital.stay", "today.in_use")
_ON_TOP = (*OVERRULING, "beta", "delay", "b0", "days")  # settings that act on the estimate


class Place(NamedTuple):
    """`key` is as a link has it. It has `series` of some chosen diseases, and is `lacking` the rest."""

    key: str
    series: list[CaseSeries]
    lacking: tuple[str, ...] = ()


def plan(arguments: Namespace) -> None:
    every = _places(arguments)
    flags = {key: text for flag, key in _FLAGS.items() if (text := getattr(arguments, flag)) is not None}
    settings = {"days": str(PERIOD)} | flags | pairs(arguments.set)
    disease = settings.pop("disease", arguments.disease)
    cut = CUT if arguments.cut is None else read_number("cut", arguments.cut)
    check_range("cut", cut, 0, 1)
    if arguments.diseases:
        _check_settings_fit_several(settings, disease, max(len(place.series) for place in every))
    latest = every[0].series[0].day(max(each.days[-1] for place in every for each in place.series))
    as_of = parse_day(arguments.as_of) if arguments.as_of else latest
    check_same_calendar(as_of, latest)
    earlier = _last_weeks(arguments)
    reports = []
    for place in every:
        own = [with_late_reports(each, earlier.get((each.name, each.disease))) for each in place.series]
        if arguments.last_week and not own[0].completeness:
            tell(words("cli.no-earlier-version", name=own[0].name))
        # The scenario is that of the first disease which allows an estimate.
        attempts = (
            _report(
                place._replace(series=[each, *(other for other in own if other is not each)]),
                as_of,
                disease,
                settings,
                cut,
                bool(arguments.diseases),
            )
            for each in own
        )
        first = next(attempts)
        reports.append(first if first["path"] else next((each for each in attempts if each["path"]), first))
    print("[\n" + ",\n".join(json.dumps(each, default=str, allow_nan=False) for each in reports) + "\n]")


def _places(arguments: Namespace) -> list[Place]:
    if arguments.diseases:
        if arguments.all_regions and arguments.region:
            raise InputError("all-regions-alone")
        regions = regions_to_add_up(arguments)
        names = (
            [name for name in regions.series if name != ALL]
            if arguments.all_regions
            else [region_in(regions, arguments.region)]
        )
        return [Place("upload", list(regions.series[name]), regions.lacking_in(name)) for name in names]
    if not arguments.all_regions:
        place, series = read_source(arguments, with_peers=True)
        return [Place(place, [series])]
    every = among_peers(every_region(arguments)) if arguments.files else every_region(arguments)
    return [
        Place("upload" if arguments.files or arguments.source else f"country:{each.name}", [each])
        for each in every
    ]


def _check_settings_fit_several(settings: Settings, disease: str | None, count: int) -> None:
    if count < 2:
        return
    if given := [key for key in _OF_ONE_DISEASE if key in settings] + ["disease"] * bool(disease):
        raise InputError("of-one-disease", given=given[0].rpartition(".")[2])
    for key in settings:
        if re.fullmatch(r"vaccine\d*", key) and key.replace("vaccine", "vaccine_disease") not in settings:
            raise InputError("campaign-needs-disease", given=key.replace("vaccine", "vaccine_disease"))


def _last_weeks(arguments: Namespace) -> dict[tuple[str, str], CaseSeries]:
    """By region and disease."""
    if not arguments.last_week:
        return {}
    earlier = Namespace(**vars(arguments) | {"files": [arguments.last_week], "source": None, "country": None})
    return {(each.name, each.disease): each for place in _places(earlier) for each in place.series}


def _report(
    place: Place,
    as_of: Day,
    disease: str | None,
    settings: Settings,
    cut: float,
    with_parts: bool,
) -> dict[str, Any]:
    """Bad settings are an error. Data that say nothing give no numbers, and the reason."""
    series, *others = place.series
    settings, known = dict(settings), series.until(max(as_of, series.first, key=ordinal))
    name, generation, notes = disease_to_plan_for(known, disease)
    if place.lacking:
        notes.append(Note("disease-left-out", names=list(place.lacking)))
    if people := settings.get("population") or (series.population is None and settings.get("N")):
        series = replace(series, population=read_number("population", people))
    blank = PageState(
        Scenario(0, 0, MAX_POPULATION, 0, start=as_of),
        place=place.key,
        data=pack(series) if place.key == "upload" else "",
        others=tuple(pack(replace(each, population=series.population)) for each in others),
        population=None if place.key == "upload" else series.population,
        forecast=ForecastChoices(as_of=None if as_of == series.last else as_of),
        view="options",
        hold_population=True,
    )
    state = edit(
        blank, {"disease": name} | ({"generation": str(generation)} if generation else {}) | settings
    )
    series = as_told(series, None, state.date_kind)
    if "hospital.beds" not in settings and others:
        state = replace(state, hospital=replace(state.hospital, beds=shared_capacity(place.series, as_of)))
    check_whole("days", state.scenario.days, 1, MAX_DAYS - 1)
    report: dict[str, Any] = {"region": series.name, "today": as_of}
    try:
        state = from_today(state, series, as_of)
        state = edit(state, {key: text for key, text in settings.items() if key in _ON_TOP})
        state = with_estimate(state, series, as_of)
    except InputError as error:
        reason = [{"code": error.code, "message": words.error(error)}]
        return report | dict.fromkeys(_ANSWERS) | {"path": [], "warnings": reason, "link": None}
    if state.disease.lacks_generation:
        notes.append(Note("generation-assumed", days=generation_time(state.scenario)))
    assert state.estimate is not None
    result = Plan(
        series.name, state.scenario, state.hospital, (*state.estimate.notes, *notes), cut, state.certainty
    )
    report |= _answers(result)
    if with_parts:
        report["parts"] = {
            name: {"peak": _ranges(each.peak), "path": _path(each)} for name, each in result.parts.items()
        }
    return report | {"link": f"{link.DEFAULT_ADDRESS}#{link.encode(state)}"}


def _path(result: Plan) -> list[dict[str, Any]]:
    digits = {count: rows.tolist() for count, rows in result.path.items()}
    return [
        {"date": shift(result.today, day)}
        | {count: [float(f"{end:.5g}") for end in rows[day]] for count, rows in digits.items()}
        for day in range(result.scenario.days + 1)
    ]


def _answers(result: Plan) -> dict[str, Any]:
    return {
        "course": result.course,
        "level": result.level,
        "growth": result.growth and vars(result.growth),
        "r_effective": result.r_effective and vars(result.r_effective),
        "peak": _ranges(result.peak),
        "beds_needed": result.beds_needed,
        **({"averted": _ranges(result.averted)} if result.averted else {}),
        "risk": result.risk,
        "cut": result.cut,
        "latest_start": result.latest_start,
        "warnings": [{"code": note.code, "message": words.note(note)} for note in result.warnings],
        "path": _path(result),
    }


def _ranges(ranges: Mapping[str, Range | DayRange]) -> dict[str, dict[str, Any]]:
    return {
        name: {
            end: float(f"{value:.5g}") if isinstance(each, Range) else value
            for end, value in vars(each).items()
        }
        for name, each in ranges.items()
    }
