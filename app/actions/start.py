"""Starting afresh: from an example, a place or an upload."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np

from app.actions.estimate import opened
from app.actions.fit import adopt, fit_what_suits
from app.actions.profile import fill_in, set_generation, without_disease
from app.actions.today import with_an_end, without_what_ifs
from app.results.countries import Countries
from app.results.diseases import has_disease, suggestions
from app.results.places import find_series
from app.state.fit_choices import FitChoices
from app.state.forecast_choices import ForecastChoices
from app.state.last_week import LastWeek
from app.state.origin import Origin
from app.state.packing import pack, unpack
from app.state.page import PageState
from app.state.place import PLACE
from sircore.cases.outbreaks import outbreak
from sircore.cases.series import CaseSeries
from sircore.cases.waves import current_wave, first_wave
from sircore.days import Day, check_same_calendar, ordinal, parse_day
from sircore.diseases.filling import rounded
from sircore.diseases.profiles import OTHER, Disease, profile, suggested_disease
from sircore.estimating.ending import Trust
from sircore.estimating.today import STALEST
from sircore.fitting.methods import fit
from sircore.fitting.observed import observe
from sircore.fitting.options import DEFAULT_GAMMA, FitOptions
from sircore.fitting.projection import scenario_from
from sircore.model.presets import preset, presets
from sircore.model.scenario import MAX_DAYS, MAX_POPULATION, Scenario
from sircore.names import find_name
from sircore.notes import InputError, check_choice
from sircore.planning.hospital import hospital_for

_IS_OVER = ("no-recent-cases", "too-few-recent-cases", "data-too-old", "count-ended")
WINDOWS = {"first": first_wave, "latest": current_wave, "all": lambda series: (series.first, series.last)}
# The country whose counts a preset is drawn over, and the last day that its source had seen.
_PRESET_DATA = {
    "colombia-as": ("Colombia", date(2020, 3, 24)),
    "colombia-pre": ("Colombia", date(2020, 3, 24)),
    "colombia-lockdown": ("Colombia", date(2020, 4, 8)),
    "spain": ("Spain", date(2020, 4, 5)),
    "argentina": ("Argentina", date(2020, 6, 5)),
    "brazil": ("Brazil", date(2020, 6, 5)),
    "colombia": ("Colombia", date(2020, 6, 5)),
    "mexico": ("Mexico", date(2020, 6, 5)),
    "south-africa": ("South Africa", date(2020, 6, 5)),
}


@cache
def worked_example() -> PageState:
    """SARS in Hong Kong, which needs no download: a fit with the real population and one lasting measure.

    Its γ is that of the published serial interval, and so no mere assumption.
    """
    series = outbreak("sars-hong-kong-2003")
    result = fit("lockdown", series, lockdown=(42, None), fix={"N": series.population or 0, "gamma": 0.12})
    blank = PageState(result.scenario, place=f"outbreak:{series.name}", hold_population=True)
    state = adopt(replace(blank, first=series.first, last=series.last), result)
    choices = replace(state.fit, lockdown=(42, None))
    origin = replace(
        state.origin, cautions=tuple(each for each in state.origin.cautions if each != "gamma-assumed")
    )
    return replace(state, scenario=replace(state.scenario, days=120), fit=choices, origin=origin)


def opening_state(fragment: str, countries: Countries) -> PageState:
    return opened(fragment, countries) if fragment else worked_example()


def preset_state(name: str, with_countries: bool) -> PageState:
    name = find_name(name, presets(), "unknown-preset")
    state = PageState(preset(name), Origin(name))
    for prefix, (country, last) in _PRESET_DATA.items():
        if name.startswith(prefix) and with_countries:
            return replace(state, place=f"country:{country}", last=last)
    return state


def open_preset(state: PageState, name: str, countries: Countries) -> PageState:
    fresh = preset_state(name, countries.archive() is not None)
    kept = {field: getattr(fresh, field) for field in ("scenario", "origin", "place", "first", "last")}
    return replace(
        state,
        **kept,
        view="scenario",
        population=None,
        date_kind="",
        hold_population=False,
        fit=_for_another_place(state),
        forecast=ForecastChoices(),
        disease=Disease(),
        hospital=without_disease(state).hospital,
        trust=Trust(),
        given=(),
        in_use=None,
        last_week=LastWeek(),
    )


def open_place(state: PageState, place: str, countries: Countries) -> PageState:
    place = PLACE.read("place", place)
    if place == "upload" and not state.data:
        raise InputError("missing-setting", given="data")
    return _opened(
        replace(state, place=place, population=None, date_kind=""), find_series(place, state.data, countries)
    )


def open_upload(state: PageState, series: CaseSeries, feed: str = "") -> PageState:
    """What the user said of the series outlasts a correction to how the same region is read."""
    same = state.place == "upload" and unpack(state.data).name == series.name
    population, date_kind = (state.population, state.date_kind) if same else (None, "")
    state = replace(
        state, place="upload", data=pack(series), population=population, date_kind=date_kind, feed=feed
    )
    return _opened(state, replace(series, population=population or series.population))


def choose_window(state: PageState, series: CaseSeries, name: str) -> PageState:
    """Sliders that hold only a first guess follow the window; anything else is the user's, and stays."""
    check_choice("window", name, WINDOWS)
    first, last = WINDOWS[name](
        series if state.forecast.as_of is None else series.until(state.forecast.as_of)
    )
    chosen = replace(
        state,
        first=first,
        last=last,
    )
    return _guess(chosen, series) if state.origin == Origin("guess") else chosen


def _opened(state: PageState, series: CaseSeries) -> PageState:
    return estimate_or_guess(afresh(state, series), series)


def afresh(state: PageState, series: CaseSeries) -> PageState:
    """Without what the user said of the series before, and as yet with no estimate."""
    first, last = current_wave(series)
    return replace(
        _with_disease_of(state, series),
        first=first,
        last=last,
        hold_population=False,
        fit=_for_another_place(state),
        forecast=ForecastChoices(),
        trust=Trust(),
        given=(),
        in_use=None,
        last_week=LastWeek(),
    )


def _with_disease_of(state: PageState, series: CaseSeries) -> PageState:
    """The disease that the data name. The user's own choice stays where they name none, or the same."""
    suggested, chosen = suggestions(state.place, series), state.disease
    is_open = not suggested or (state.place == "upload" and suggested == (OTHER,))
    if chosen.name and (chosen.name in suggested or (is_open and not chosen.suggested)):
        own = state.scenario
        immune = own.immune if "immune" in state.given or not own.anchor else 0
        if own.anchor:  # what the last place's counts showed is not this place's
            known = profile(chosen.name)
            own = replace(without_what_ifs(state).scenario, anchor=None, death_fraction=known.fatality.value)
            state = replace(state, hospital=hospital_for(known, state.hospital))
        return replace(state, scenario=replace(own, measures=(), campaigns=(), immune=immune))
    blank = replace(
        without_disease(state),
        scenario=Scenario(0, DEFAULT_GAMMA, MAX_POPULATION, start=series.first),
        disease=Disease(),
    )
    return _with_suggested(blank, series)


def _with_suggested(state: PageState, series: CaseSeries) -> PageState:
    state = fill_in(state, suggested_disease(series) or OTHER)
    if series.serial_interval:
        state = set_generation(state, series.serial_interval[0])
        state = replace(state, disease=replace(state.disease, generation_sd=series.serial_interval[1]))
    return replace(state, disease=replace(state.disease, suggested=True))


def estimate_or_guess(state: PageState, series: CaseSeries) -> PageState:
    """The estimate of today. An outbreak that is over gets a fit, and any other waits for what is missing."""
    guess = replace(_guess(state, series), origin=Origin("waiting"))
    try:
        return with_an_end(guess, series, state.forecast.as_of)
    except InputError as error:
        if error.code in _IS_OVER and series.population and series.has("confirmed"):
            with suppress(InputError):
                return fit_what_suits(guess, series)
    return guess


def set_today(state: PageState, series: CaseSeries, text: str) -> PageState:
    day = parse_day(text) if text.strip() else series.last
    check_same_calendar(day, series.first)
    may_be_late = state.place == "upload" and state.regions  # other regions may have newer reports
    if ordinal(day) - ordinal(series.last) > (STALEST if may_be_late else 0):
        raise InputError("today-after-the-data", last=series.last)
    return on_the_day(state, series, day)


def on_the_day(state: PageState, series: CaseSeries, day: Day) -> PageState:
    """The estimate moves to that day, with the user's measures. A suggested disease follows its date."""
    known = series.until(day)
    moved = replace(
        state,
        forecast=replace(state.forecast, as_of=None if day == series.last else day),
        first=current_wave(known)[0],
        last=min(day, series.last, key=ordinal),
    )
    name = suggested_disease(known) or OTHER
    if not state.disease.name or (state.disease.suggested and name != state.disease.name):
        moved = _with_suggested(moved, known)
    with suppress(InputError):
        return with_an_end(moved, series, day)
    return estimate_or_guess(moved, series)


def _guess(state: PageState, series: CaseSeries) -> PageState:
    """With a disease, that is its profile's own outbreak, from one case at the window's start."""
    first, last = current_wave(series)
    guess = first_guess(
        series, first if state.first is None else state.first, last if state.last is None else state.last
    )
    own = without_what_ifs(state).scenario if state.scenario.anchor else state.scenario
    if own.anchor and "immune" not in state.given:
        own = replace(own, immune=0)
    same_calendar = type(own.start) is type(guess.start)
    if has_disease(state):
        dated = {} if same_calendar else {"campaigns": (), "season_peak": None}
        guess = replace(
            own,
            beta=rounded(profile(state.disease.name).r0.value * own.gamma)
            if state.disease.name
            else own.beta,
            population=guess.population,
            infected=min(1, guess.population * (1 - own.immune)),
            removed=0,
            earlier=0,
            dead=None,
            delay=0,
            under_way=False,
            anchor=None,
            start=guess.start,
            days=guess.days,
            measures=(),
            steps=(),
            **dated,  # type: ignore[arg-type]
        )
    return replace(
        state, scenario=replace(guess, measures=own.measures if same_calendar else ()), origin=Origin("guess")
    )


def _for_another_place(state: PageState) -> FitChoices:
    fixed = tuple(pair for pair in state.fit.fixed if pair[0] != "N")
    return replace(state.fit, lockdown=None, fixed=fixed, rates_from="")


def first_guess(series: CaseSeries, first: Day, last: Day) -> Scenario:
    """The window's first state, growing as its first three weeks did. It is labelled as no fit."""
    most = max(np.nan_to_num(series.confirmed).max(), np.nan_to_num(series.active).max())
    # Where the population is unknown or too small the page asks for it; until then N is just a slider.
    usable = series.population is not None and series.population > most
    population = float(series.population or 0) if usable else float(min(max(20 * most, 1000), MAX_POPULATION))
    options = FitOptions(start=first, end=last)
    try:
        observed = observe(series, options)
        active = observed.active[:, 0]
        later = int(np.clip(np.searchsorted(observed.t, 21), 1, len(active) - 1))
        growth = np.log(max(active[later], 0.5) / active[0]) / observed.t[later]
        beta = np.clip((DEFAULT_GAMMA + growth) / (1 - observed.confirmed[0, 0] / population), 0.01, 2)
        settings = {"beta": round(float(beta), 3), "gamma": DEFAULT_GAMMA, "population": population}
        return scenario_from(observed, options, 0, **settings)
    except InputError:
        days = min(ordinal(last) - ordinal(first) + options.days_ahead, MAX_DAYS)
        return Scenario(2 * DEFAULT_GAMMA, DEFAULT_GAMMA, population, start=first, days=days)
