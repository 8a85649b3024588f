"""The Disease selector."""

from dataclasses import replace

from app.actions.edit import edit
from app.actions.fit import fit_to_data
from app.actions.profile import fill_in
from app.actions.start import estimate_or_guess
from app.actions.today import from_today
from app.results.countries import Countries
from app.results.diseases import PLAIN, is_of_another_disease
from app.results.places import series_of
from app.state.fit_choices import FitChoices
from app.state.forecast_choices import ForecastChoices
from app.state.origin import Origin
from app.state.page import PageState
from sircore.diseases.profiles import OTHER
from sircore.model.scenario import Scenario
from sircore.notes import InputError


def choose_disease(state: PageState, name: str, countries: Countries) -> PageState:
    """A scenario that came from the data is estimated again. One of another disease is left behind."""
    name, state = "" if name == PLAIN else name, replace(state, others=())
    if state.disease.name not in ("", OTHER, name):  # immunity and vaccines are against one disease
        own = replace(state.scenario, immune=0, waning=None, imports=0, campaigns=())
        state = replace(state, scenario=own, given=tuple(key for key in state.given if key != "immune"))
    try:
        series = series_of(state, countries)
    except InputError:
        return edit(state, {"disease": name})
    if name and is_of_another_disease(state.place, series, name):
        return fill_in(_without_place(state, series.population or state.scenario.population), name)
    filled = fill_in(state, name)
    if state.scenario.anchor:
        return from_today(filled, series, state.scenario.start)
    if state.origin.source == "lockdown":
        return fit_to_data(filled, series)
    fresh = estimate_or_guess(filled, series)
    has_gone_on = state.origin.source == "guess" and fresh.origin.source == "waiting"
    return replace(fresh, origin=Origin("guess")) if has_gone_on else fresh


def _without_place(state: PageState, population: float) -> PageState:
    return replace(
        state,
        scenario=Scenario(0, 0, population),
        origin=Origin(),
        view="scenario",
        place="",
        population=None,
        date_kind="",
        first=None,
        last=None,
        hold_population=False,
        in_use=None,
        fit=FitChoices(),
        forecast=ForecastChoices(),
    )
