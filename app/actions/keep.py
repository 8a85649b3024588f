"""Keeping scenarios for comparison."""

from dataclasses import replace
from itertools import count

from app.countries import Countries
from app.locale import Words
from app.places import series_of
from app.state.fields import WHOLE
from app.state.kept import MAX_KEPT, Kept
from app.state.packing import unpack
from app.state.page import PageState
from sircore.model.scenario import MAX_NAME_LENGTH
from sircore.notes import InputError, check_range


def current(state: PageState, countries: Countries, name: str = "") -> Kept:
    try:
        population = series_of(state, countries).population
    except InputError:
        population = state.population
    return Kept(state.scenario, state.origin, name, state.place, _region(state), population)


def keep(state: PageState, countries: Countries, words: Words) -> PageState:
    names = (words("compare.option", number=number) for number in count(1))
    name = next(name for name in names if all(kept.name != name for kept in state.kept))
    return _adding(state, current(state, countries, name))


def keep_no_measures(state: PageState, countries: Countries, words: Words) -> PageState:
    """Keep the scenario without its measures, as the reference."""
    kept = current(state, countries, words("compare.no-measures"))
    origin = replace(kept.origin, edited=kept.origin.edited or bool(kept.scenario.measures))
    kept = replace(kept, scenario=replace(kept.scenario, measures=()), origin=origin)
    state = state if kept in state.kept else _adding(state, kept)
    return replace(state, reference=state.kept.index(kept) + 1)


def duplicate(state: PageState, number: str, words: Words) -> PageState:
    kept = state.kept[_index(state, number)]
    return _adding(state, replace(kept, name=words("compare.copy-of", name=kept.name)[:MAX_NAME_LENGTH]))


def overwrite(state: PageState, number: str, countries: Countries) -> PageState:
    index = _index(state, number)
    fresh = current(state, countries, state.kept[index].name)
    return replace(state, kept=(*state.kept[:index], fresh, *state.kept[index + 1 :]))


def remove(state: PageState, number: str) -> PageState:
    index = _index(state, number)
    reference = 1 if state.reference == index + 1 else state.reference - (state.reference > index + 1)
    return replace(state, kept=state.kept[:index] + state.kept[index + 1 :], reference=reference)


def load(state: PageState, number: str) -> PageState:
    """Put a kept scenario on the sliders, over its own place's data where those are still at hand."""
    kept = state.kept[_index(state, number)]
    if (kept.place, kept.region) != (state.place, _region(state)):
        gone = kept.place == "upload" and not (state.data and unpack(state.data).name == kept.region)
        state = replace(
            state, place="" if gone else kept.place, population=kept.population, first=None, last=None
        )
    return replace(state, scenario=kept.scenario, origin=kept.origin)


def _region(state: PageState) -> str:
    return unpack(state.data).name if state.place == "upload" else ""


def _adding(state: PageState, kept: Kept) -> PageState:
    if len(state.kept) >= MAX_KEPT:
        raise InputError("too-many-kept", limit=MAX_KEPT)
    return replace(state, kept=(*state.kept, kept))


def _index(state: PageState, number: str) -> int:
    check_range("kept", WHOLE.read("kept", number), 1, len(state.kept))
    return WHOLE.read("kept", number) - 1
