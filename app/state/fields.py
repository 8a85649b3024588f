"""Dataclass fields as `key=value` text. Links, controls and `--set` all go through these."""

import dataclasses
import math
from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

from sircore.days import parse_day
from sircore.model.scenario import check_name
from sircore.notes import InputError, check_choice

Settings = dict[str, str]


class Kind(NamedTuple):
    """`read` takes the field's name, for its errors, and the text."""

    read: Callable[[str, str], Any]
    write: Callable[[Any], str] = str


# Maps a key to the attribute that it sets, and its kind.
Table = Mapping[str, tuple[str, Kind]]


def read_number(name: str, text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError("not-a-number", name=name, given=text)
    return value + 0.0  # turns -0.0 into 0.0


def write_number(value: float) -> str:
    return repr(float(value)).removesuffix(".0").replace("e+", "e")


def _read_whole(name: str, text: str) -> int:
    value = read_number(name, text)
    if not value.is_integer():
        raise InputError("not-whole", name=name)
    return int(value)


def _read_name(_: str, text: str) -> str:
    check_name(text)
    return text


def choice(choices: Collection[str]) -> Kind:
    def read(name: str, text: str) -> str:
        check_choice(name, text, choices)
        return text

    return Kind(read)


def optional(kind: Kind) -> Kind:
    return Kind(
        lambda name, text: kind.read(name, text) if text.strip() else None,
        lambda value: "" if value is None else kind.write(value),
    )


def several(kind: Kind, limit: int) -> Kind:
    def read(name: str, text: str) -> tuple[Any, ...]:
        if text.count(",") >= limit:
            raise InputError("bad-setting", given=name)
        return tuple(kind.read(name, part) for part in text.split(",") if text)

    return Kind(read, lambda values: ",".join(map(kind.write, values)))


NUMBER = Kind(read_number, write_number)
WHOLE = Kind(_read_whole)
DAY = Kind(lambda _, text: parse_day(text))
NAME = Kind(_read_name)
FLAG = Kind(lambda name, text: choice(("0", "1")).read(name, text) == "1", lambda value: str(int(value)))


def write_fields(value: Any, table: Table, always: Collection[str] = ()) -> Settings:
    """The settings of a dataclass, without those at their defaults."""
    defaults = {field.name: field.default for field in dataclasses.fields(value)}
    return {
        key: kind.write(getattr(value, attribute))
        for key, (attribute, kind) in table.items()
        if key in always or getattr(value, attribute) != defaults[attribute]
    }


def take_fields(settings: Settings, table: Table, required: Collection[str] = ()) -> dict[str, Any]:
    """Remove the table's keys from `settings`, and return them as constructor arguments."""
    for key in required:
        if key not in settings:
            raise InputError("missing-setting", given=key)
    return {
        attribute: kind.read(attribute, settings.pop(key))
        for key, (attribute, kind) in table.items()
        if key in settings
    }


def take_prefixed(settings: Settings, prefix: str) -> Settings:
    return {key.removeprefix(prefix): settings.pop(key) for key in list(settings) if key.startswith(prefix)}


def refuse_leftovers(settings: Settings) -> None:
    if settings:
        raise InputError("unknown-setting", given=next(iter(settings)))
