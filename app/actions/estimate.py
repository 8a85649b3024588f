"""Giving a state's scenarios their estimate of today.

A link holds the data and what the user set, and not the ensemble. So every state that is opened or changed
passes through `estimated`, which gives the same result however often it is applied.
"""

from contextlib import suppress
from dataclasses import replace

from app.results.comparison import hospital_of, is_of_this_place, reading_of
from app.results.countries import Countries
from app.results.places import as_told, find_series, other_diseases, series_of
from app.state import link
from app.state.given import GIVEN, OF_THE_DAY, OF_THE_WARDS
from app.state.kept import KeptScenario
from app.state.page import PageState
from sircore.cases.series import CaseSeries
from sircore.days import Day
from sircore.model.anchor import Anchor
from sircore.model.scenario import Scenario
from sircore.notes import InputError
from sircore.planning.by_profile import sharing_beds
from sircore.planning.starting_point import Given, start_from


def opened(fragment: str, countries: Countries) -> PageState:
    return estimated(link.decode(fragment), countries)


def estimated(state: PageState, countries: Countries, must_succeed: bool = False) -> PageState:
    """A scenario whose data are gone, or allow no estimate, runs as a plain one. The page then says so."""
    if state.scenario.anchor:
        try:
            state = with_estimate(state, series_of(state, countries), state.scenario.start)
        except InputError:
            if must_succeed:
                raise
            state = replace(state, scenario=_without_data(state.scenario))
    if not any(kept.scenario.anchor for kept in state.kept):
        return state
    return replace(state, kept=tuple(_option_estimated(kept, state, countries) for kept in state.kept))


def with_estimate(state: PageState, series: CaseSeries, as_of: Day | None) -> PageState:
    keys = frozenset(key.removeprefix("hospital.") for key in state.given)
    given = Given(keys, state.in_use, state.course, state.trust)
    alone = replace(state.hospital, shared_with=()) if state.hospital.shared_with else state.hospital
    start = start_from(series, as_of, state.disease.name, state.scenario, alone, given)
    if others := other_diseases(state):
        start = sharing_beds(start, others, given)
    return replace(state, scenario=start.scenario, hospital=start.hospital)


def _option_estimated(kept: KeptScenario, state: PageState, countries: Countries) -> KeptScenario:
    """One of the page's place shares its day, its period and its wards. Any other keeps its own."""
    if not kept.scenario.anchor:
        return kept
    own = replace(state, scenario=kept.scenario, disease=kept.disease, hospital=hospital_of(kept, state))
    own, day = replace(own, given=kept.given, **reading_of(kept)), kept.scenario.start
    with suppress(InputError):
        if is_of_this_place(kept, state):
            series = series_of(state, countries)
            if state.estimate:
                own, day = _on_the_pages_day(own, state), state.scenario.start
        else:  # the counts of another upload are not kept
            place = "" if kept.place == "upload" else kept.place
            series = as_told(find_series(place, "", countries), kept.population, kept.date_kind)
            own = replace(own, course=state.course or kept.course, others=())
        own = with_estimate(own, series, day)
        hospital = kept.hospital and replace(own.hospital, beds=None, icu=None)
        return replace(kept, scenario=own.scenario, hospital=hospital, given=own.given, **reading_of(own))
    return replace(kept, scenario=_without_data(kept.scenario))


def _without_data(scenario: Scenario) -> Scenario:
    """As a link has it."""
    return replace(scenario, anchor=scenario.anchor and Anchor(scenario.anchor.beta, scenario.anchor.gamma))


def _on_the_pages_day(option: PageState, state: PageState) -> PageState:
    of_the_page = (*OF_THE_WARDS, "days")
    given = [key for key in option.given if key not in of_the_page]
    if option.scenario.start != state.scenario.start:
        given = [key for key in given if key not in OF_THE_DAY]
    return replace(
        option,
        scenario=replace(option.scenario, days=state.scenario.days),
        given=tuple(key for key in GIVEN if key in (state.given if key in of_the_page else given)),
        **reading_of(state),
    )
