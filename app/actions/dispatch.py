"""Applying the actions that a browser sends."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from app.actions import edit, keep, plan, start
from app.actions.disease import choose_disease
from app.actions.estimate import estimated
from app.actions.fit import borrow_rates, fit_to_data, fit_what_suits, toggle_method, use_as_scenario
from app.actions.newer_data import take_source, take_upload
from app.actions.regions import open_country, open_region, sort_regions
from app.actions.today import once_the_data_allow, start_from_today
from app.actions.typed import slide, type_number
from app.locale import Words
from app.results.comparison import basis
from app.results.countries import Countries
from app.results.losses import has_another_places_beds, left_behind
from app.results.places import series_of
from app.results.runs import run_with_bands
from app.state import link
from app.state.fields import WHOLE
from app.state.last_week import LastWeek
from app.state.page import PageState
from app.state.untrusted import list_of, text_of
from sircore.notes import InputError

MAX_ACTIONS = 8


@dataclass(frozen=True)
class Action:
    """`key` is the control that it came from, where any error is shown."""

    do: str
    key: str = ""
    value: str = ""


@dataclass
class Outcome:
    """`refused` maps a control to its error and what was typed. `undo` is a link, or "" to forget one.

    `left_behind` names what the user had entered, and the actions dropped.
    """

    state: PageState
    refused: dict[str, tuple[InputError, str]] = field(default_factory=dict)
    undo: str | None = None
    left_behind: list[str] = field(default_factory=list)
    carried_beds: bool = False

    def remark(self, words: Words) -> str:
        lost = [words("action.left-behind", names="; ".join(self.left_behind))] if self.left_behind else []
        return " ".join(lost + [words("action.carried-beds")] * self.carried_beds)

    def refusals(self, words: Words) -> dict[str, dict[str, str]]:
        return {
            key: {"message": words.error(error), "typed": typed}
            for key, (error, typed) in self.refused.items()
        }


Handler = Callable[[PageState, Action, Countries, Words], PageState]

_HANDLERS: dict[str, Handler] = {
    "set": lambda state, action, countries, _: once_the_data_allow(
        state, slide(state, action.key, action.value, countries), countries
    ),
    "as-of": lambda state, action, countries, _: start.set_today(
        state, series_of(state, countries), action.value
    ),
    "type": lambda state, action, countries, words: once_the_data_allow(
        state, type_number(state, action.key, action.value, countries, words), countries
    ),
    "sort": lambda state, action, *_: sort_regions(state, action.value),
    "fold": lambda state, action, *_: edit.edit(state, {"open": edit.toggled(state.open, action.value)}),
    "add-measure": lambda state, *_: edit.add_measure(state),
    "remove-measure": lambda state, action, *_: edit.remove_measure(
        state, WHOLE.read("measure", action.value)
    ),
    "add-campaign": lambda state, *_: edit.add_campaign(state),
    "remove-campaign": lambda state, action, *_: edit.remove_campaign(
        state, WHOLE.read("vaccine", action.value)
    ),
    "disease": lambda state, action, countries, _: choose_disease(state, action.value, countries),
    "preset": lambda state, action, countries, _: start.open_preset(state, action.value, countries),
    "place": lambda state, action, countries, _: start.open_place(state, action.value, countries),
    "region": lambda state, action, countries, _: open_region(state, action.value, countries),
    "country": lambda state, action, countries, _: open_country(state, action.value, countries),
    "upload": lambda state, action, countries, _: take_upload(state, action.value, countries),
    "source": lambda state, action, countries, _: take_source(state, action.value, countries),
    "window": lambda state, action, countries, _: start.choose_window(
        state, series_of(state, countries), action.value
    ),
    "fit": lambda state, _, countries, __: fit_to_data(state, series_of(state, countries)),
    "fit-what-suits": lambda state, _, countries, __: fit_what_suits(state, series_of(state, countries)),
    "method": lambda state, action, countries, _: toggle_method(
        state, action.key, action.value == "1", countries
    ),
    "lender": lambda state, action, countries, _: borrow_rates(state, action.value, countries),
    "today": lambda state, _, countries, __: replace(
        start_from_today(state, series_of(state, countries)), view="scenario"
    ),
    "use": lambda state, action, countries, _: use_as_scenario(state, action.value, countries),
    "plan": lambda state, _, countries, __: plan.plan_beds(state, series_of(state, countries)),
    "apply": lambda state, action, *_: plan.apply_measure(state, action.value),
    "keep": lambda state, _, countries, __: keep.keep(state, countries),
    "no-measures": lambda state, _, countries, __: keep.keep_no_measures(state, countries),
    "duplicate": lambda state, action, _, words: keep.duplicate(state, action.value, words),
    "overwrite": lambda state, action, countries, _: keep.overwrite(state, action.value, countries),
    "discard": lambda state, action, *_: keep.remove(state, action.value),
    "load": lambda state, action, *_: keep.load(state, action.value),
    "open": lambda _, action, *__: link.decode(action.value),
}
# These start from the data, and may leave something of the user's behind.
_AFRESH = {
    "preset",
    "place",
    "region",
    "country",
    "upload",
    "source",
    "as-of",
    "disease",
    "fit",
    "fit-what-suits",
    "use",
    "today",
    "plan",
}
_UNDOABLE = {*_AFRESH, "apply", "load", "overwrite", "discard", "remove-measure", "remove-campaign"}


def actions_of(message: Any) -> list[Action]:
    sent = list_of(message, "actions", MAX_ACTIONS)
    return [Action(*(text_of(each, key) for key in ("do", "key", "value"))) for each in sent]


def apply(state: PageState, actions: list[Action], countries: Countries, words: Words) -> Outcome:
    """An action that fails leaves the state as it was, so the last good charts stay."""
    outcome = Outcome(state)
    for action in actions:
        before = outcome.state
        try:
            if action.do not in _HANDLERS:
                raise InputError("bad-request")
            after = _HANDLERS[action.do](before, action, countries, words)
            is_replaced = action.do in ("open", "load")
            after = estimated(after, countries, must_succeed=bool(before.estimate) and not is_replaced)
            if action.do != "open":
                after = replace(after, estimated_again=False)
            if not is_replaced and basis(after.scenario) != basis(before.scenario):
                is_new_data = after.last_week not in (LastWeek(), before.last_week)
                after = keep.with_options_moved(after, countries, is_new_data)
            if after.scenario != before.scenario:
                run_with_bands(after.scenario)  # a step can prove too coarse only once it is tried
        except InputError as error:
            outcome.refused[action.key] = (error, action.value)
            continue
        outcome.state = after
        outcome.refused.pop(action.key, None)
        if action.do in _AFRESH:
            outcome.left_behind += left_behind(before, after, words)
            outcome.carried_beds |= has_another_places_beds(before, after)
        if action.do in _UNDOABLE:
            outcome.undo = link.encode(before)
        elif action.do == "open" or (after.scenario, after.kept) != (before.scenario, before.kept):
            outcome.undo = ""  # it would now undo later work too
    return outcome
