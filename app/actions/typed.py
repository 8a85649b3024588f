"""A value that the user set with a control, or typed into a box."""

import re
from dataclasses import replace

from app.actions.edit import edit_control
from app.actions.estimate import estimated
from app.locale import Words
from app.results.countries import Countries
from app.results.places import series_of
from app.state.fields import read_number, write_number
from app.state.page import DECLARED, PageState
from sircore.model.scenario import Campaign
from sircore.notes import InputError
from sircore.settings import settings_of

_SLIDER_STEP_OF_N = 10**0.01


def slide(state: PageState, key: str, text: str, countries: Countries) -> PageState:
    """N's slider has no step on the real population, so the nearest one stands for it."""
    edited = edit_control(state, key, text)
    if key != "N" or not state.estimate:
        return edited
    real = replace(edited, given=tuple(each for each in edited.given if each != "N"))
    people = series_of(state, countries).population or estimated(real, countries).scenario.population
    ratio = edited.scenario.population / people
    return real if 1 / _SLIDER_STEP_OF_N < ratio < _SLIDER_STEP_OF_N else edited


def type_number(state: PageState, key: str, typed: str, countries: Countries, words: Words) -> PageState:
    declared = settings_of(Campaign)["doses"] if key.endswith((".doses", ".total")) else DECLARED.get(key)
    typed, unit = typed.strip(), declared.setting.unit if declared else ""
    if unit == "whole-people" and re.fullmatch(rf"[1-9]\d{{0,2}}{re.escape(words.decimal)}\d{{3}}", typed):
        raise InputError("ambiguous-number", given=typed, digits=typed.replace(words.decimal, ""))
    unit = "percent" if key.startswith("cut") else unit
    is_percent = typed.endswith("%") and unit in ("share", "percent")
    text = words.read_number(typed.removesuffix("%").strip() if is_percent else typed)
    if is_percent and unit == "share":
        text = write_number(round(read_number(DECLARED[key].name, text) / 100, 12))
    elif declared and unit == "share" and declared.setting.high == 1 and _looks_like_percent(text):
        raise InputError("share-as-percent", given=typed)
    edited = edit_control(state, key, text)
    return _following_population(state, edited, countries) if key == "population" and state.place else edited


def _looks_like_percent(text: str) -> bool:
    return bool(re.fullmatch(r"\d+(\.\d*)?", text)) and 1 < float(text) <= 100


def _following_population(before: PageState, after: PageState, countries: Countries) -> PageState:
    """Where N stood for the real population, or was only a guess, it takes the corrected one."""
    old, new = (series_of(state, countries).population for state in (before, after))
    if (
        new is None
        or after.scenario.anchor
        or not (before.scenario.population == old or before.origin.is_guess)
    ):
        return after
    if new <= (cases := before.scenario.infected + before.scenario.removed):
        raise InputError("population-below-cases", cases=cases)
    origin = replace(after.origin, edited=not after.origin.is_guess)
    return replace(after, scenario=replace(after.scenario, population=new), origin=origin)
