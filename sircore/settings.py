"""Declaring a setting once, on its dataclass field. Validation, the link and the plain controls read it.

mortality: Annotated[float, Setting(0, 1, key="mu")] = 0.0
"""

import dataclasses
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Literal, get_args, get_type_hints

from sircore.days import Day, parse_day
from sircore.notes import check_choice, check_range, check_whole

_DAYS = (Day, Day | None)


@dataclass(frozen=True)
class Setting:
    """What a field's name, type and default leave unsaid.

    `key` is its name in links and `--set`, and `term` its name in errors, where they differ from the
    field's. A `required` one is in every link, even at its default. `unit` says how it may be typed:
    a "share" or a "percent" with a per cent sign, and "whole-people" never with three decimals.
    """

    low: float | None = None
    high: float | None = None
    choices: tuple[str, ...] = ()
    key: str = ""
    term: str = ""
    required: bool = False
    unit: Literal["", "share", "percent", "whole-people"] = ""


@dataclass(frozen=True)
class Declared:
    """One field with its `Setting`. `extras` is whatever else its annotation holds."""

    name: str
    type: Any
    default: Any
    setting: Setting
    extras: tuple[Any, ...]

    @property
    def key(self) -> str:
        return self.setting.key or self.name

    @cached_property
    def is_optional(self) -> bool:
        return type(None) in get_args(self.type)


@cache
def settings_of(holder: type) -> dict[str, Declared]:
    """A dataclass's declared fields, by key."""
    hints, declared = get_type_hints(holder, include_extras=True), {}
    for field in dataclasses.fields(holder):
        notes = getattr(hints[field.name], "__metadata__", ())
        if notes:
            each = Declared(field.name, get_args(hints[field.name])[0], field.default, notes[0], notes[1:])
            declared[each.key] = each
    return declared


def limits_of(holder: type) -> dict[str, tuple[float, float]]:
    """By field name."""
    return {
        each.name: (each.setting.low, each.setting.high)
        for each in settings_of(holder).values()
        if each.setting.low is not None and each.setting.high is not None
    }


def check_settings(holder: Any) -> None:
    """Refuse any value outside its declaration, and store each day as a plain date or number."""
    for each in settings_of(type(holder)).values():  # type: ignore[arg-type]
        value, setting = getattr(holder, each.name), each.setting
        if each.is_optional and (value is None or type(value).__name__ == "NaTType"):
            object.__setattr__(holder, each.name, None)  # NaT is how pandas says "no day"
            continue
        if setting.low is not None and setting.high is not None:
            check = check_whole if each.type is int else check_range
            check(setting.term or each.name, value, setting.low, setting.high)
        elif setting.choices:
            for chosen in value if isinstance(value, tuple) else [value]:
                check_choice(setting.term or each.name, chosen, setting.choices)
        elif each.type in _DAYS:
            object.__setattr__(holder, each.name, parse_day(value))
