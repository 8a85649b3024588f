"""Keeping scenarios for comparison."""

from dataclasses import replace

from app.locale import Words
from app.results.comparison import current_as_kept, hospital_of, is_of_this_place, reading_of
from app.results.countries import Countries
from app.state.fields import WHOLE
from app.state.kept import MAX_KEPT, KeptScenario
from app.state.packing import unpack
from app.state.page import PageState
from sircore.model.scenario import MAX_NAME_LENGTH, without_measures
from sircore.notes import InputError, check_range


def keep(state: PageState, countries: Countries) -> PageState:
    """With no name of the user's, an option goes by what it does."""
    return _adding(state, current_as_kept(state, countries))


def keep_no_measures(state: PageState, countries: Countries) -> PageState:
    """Keep the scenario without its measures and campaigns, as the reference."""
    kept = current_as_kept(state, countries)
    bare = without_measures(kept.scenario)
    kept = replace(
        kept, scenario=bare, origin=replace(kept.origin, edited=kept.origin.edited or bare != kept.scenario)
    )
    state = state if kept in state.kept else _adding(state, kept)
    return replace(state, reference=state.kept.index(kept) + 1)


def duplicate(state: PageState, number: str, words: Words) -> PageState:
    kept = state.kept[_index(state, number)]
    return _adding(
        state, replace(kept, name=kept.name and words("compare.copy-of", name=kept.name)[:MAX_NAME_LENGTH])
    )


def overwrite(state: PageState, number: str, countries: Countries) -> PageState:
    index = _index(state, number)
    fresh = current_as_kept(state, countries, state.kept[index].name)
    return replace(state, kept=(*state.kept[:index], fresh, *state.kept[index + 1 :]))


def remove(state: PageState, number: str) -> PageState:
    index = _index(state, number)
    reference = 1 if state.reference == index + 1 else state.reference - (state.reference > index + 1)
    return replace(state, kept=state.kept[:index] + state.kept[index + 1 :], reference=reference)


def load(state: PageState, number: str) -> PageState:
    """Put a kept scenario on the sliders, over its own place's data where those are still at hand."""
    kept = state.kept[_index(state, number)]
    state = replace(state, hospital=hospital_of(kept, state))
    if not is_of_this_place(kept, state):
        gone = kept.place == "upload" and not (state.data and unpack(state.data).name == kept.region)
        state = replace(
            state,
            place="" if gone else kept.place,
            population=kept.population,
            first=None,
            last=None,
            in_use=None,
        )
        if kept.scenario.anchor:
            forecast = replace(state.forecast, as_of=kept.scenario.start)
            state = replace(state, forecast=forecast, **reading_of(kept))
    return replace(state, scenario=kept.scenario, origin=kept.origin, disease=kept.disease, given=kept.given)


def _adding(state: PageState, kept: KeptScenario) -> PageState:
    if len(state.kept) >= MAX_KEPT:
        raise InputError("too-many-kept", limit=MAX_KEPT)
    return replace(state, kept=(*state.kept, kept))


def _index(state: PageState, number: str) -> int:
    check_range("kept", WHOLE.read("kept", number), 1, len(state.kept))
    return WHOLE.read("kept", number) - 1


def with_options_moved(state: PageState, countries: Countries, is_new_data: bool) -> PageState:
    """After the estimate has changed, for the options of this place that cannot follow it by themselves.

    One that was fitted moves only to new data. One whose disease was suggested takes the new suggestion.
    """

    def moved(kept: KeptScenario) -> KeptScenario:
        is_outdated = kept.disease.suggested and kept.disease.name != state.disease.name
        if not is_of_this_place(kept, state) or not (is_outdated if kept.scenario.anchor else is_new_data):
            return kept
        scenario = replace(state.scenario, measures=kept.scenario.measures, campaigns=kept.scenario.campaigns)
        return current_as_kept(replace(state, scenario=scenario), countries, kept.name)

    return replace(state, kept=tuple(map(moved, state.kept))) if state.estimate else state
