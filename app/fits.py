"""From the page's choices to a fit."""

from dataclasses import replace

from app.countries import Countries
from app.places import find_series, series_of
from app.state.page import PageState
from app.state.place import PLACE
from sircore.cases.series import CaseSeries
from sircore.cases.waves import current_wave
from sircore.days import Day, ordinal
from sircore.fitting.methods import METHODS, run_fit
from sircore.fitting.options import FitOptions
from sircore.fitting.result import FitResult
from sircore.fitting.transfer import transfer
from sircore.notes import check_choice


def proposed_methods(series: CaseSeries) -> tuple[str, ...]:
    """The methods that assume least and that these data can support. The first is the one recommended."""
    if not series.has("confirmed"):
        return ("lockdown",) if series.population is None else ("least-squares",)
    return ("rt", "lockdown") if series.population is None else ("steps", "rt")


def shown_methods(state: PageState, series: CaseSeries) -> tuple[str, ...]:
    chosen = proposed_methods(series) if state.fit.methods is None else state.fit.methods
    return tuple(name for name in METHODS if name in chosen)


def toggle_method(state: PageState, method: str, on: bool, countries: Countries) -> PageState:
    check_choice("method", method, METHODS)
    shown = shown_methods(state, series_of(state, countries))
    methods = tuple(name for name in METHODS if (on if name == method else name in shown))
    return replace(state, fit=replace(state.fit, methods=methods))


def options_for(state: PageState, method: str) -> FitOptions:
    """The user's choices, as far as they concern this method."""
    check_choice("method", method, METHODS)
    choices = state.fit
    return FitOptions(
        start=choices.lender_first if choices.lender else state.first,
        end=choices.lender_last if choices.lender else state.last,
        population=choices.lender_population if choices.lender else state.population,
        fix={name: value for name, value in choices.fixed if name in METHODS[method].parameters},
        lockdown=choices.lockdown if method == "lockdown" else None,
        estimator={"steps": choices.steps_estimator, "decay": choices.decay_estimator}.get(method),
        step_days=choices.step_days if method == "steps" else FitOptions.step_days,
        as_published=choices.as_published,
        optimiser=choices.optimiser,
        band=choices.band,
    )


def fit_inputs(state: PageState, method: str) -> object:
    """Everything that `fit_method` depends on."""
    window = (state.population, state.first, state.last)
    return state.place, state.data, state.fit.lender, window, options_for(state, method)


def fit_method(state: PageState, method: str, countries: Countries) -> FitResult:
    series, options = series_of(state, countries), options_for(state, method)
    if not state.fit.lender:
        return run_fit(method, series, options)
    lender = find_series(state.fit.lender, state.data, countries)
    return transfer(run_fit(method, lender, options), series, FitOptions(state.first, state.last))


def borrow_rates(state: PageState, place: str, countries: Countries) -> PageState:
    """The lender's window starts as this place's where their dates overlap, else as its latest wave."""
    window: tuple[Day | None, Day | None] = (None, None)
    if PLACE.read("place", place):
        lender = find_series(place, state.data, countries)
        ends = [day for day in (state.first, state.last) if isinstance(day, type(lender.first))]
        shared = len(ends) == 2 and lender.days[0] <= ordinal(ends[1]) <= lender.days[-1]
        window = (state.first, state.last) if shared else current_wave(lender)
    choices = replace(
        state.fit, lender=place, lender_first=window[0], lender_last=window[1], lender_population=None
    )
    return replace(state, fit=choices)
