"""Warnings and errors as a code with values, so that the caller words them in the user's language."""

import math
from functools import partial
from typing import Any


class Note:
    """Something that the user should know about a result."""

    def __init__(self, code: str, /, **values: Any) -> None:
        self.code = code
        self.values = values

    def __repr__(self) -> str:
        return f"Note({self.code!r}, {self.values})"


class InputError(ValueError):
    """Input that cannot be used. `code` names the cause and `values` holds its particulars."""

    def __init__(self, code: str, /, **values: Any) -> None:
        super().__init__(code)
        self.code = code
        self.values = values

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), self.code, **self.values), ()

    def __str__(self) -> str:
        particulars = ", ".join(f"{name}={value!r}" for name, value in self.values.items())
        return f"{self.code} ({particulars})" if particulars else self.code


class Question(InputError):
    """A file that can be read in more than one way: an option has to say which."""


def check_range(name: str, value: float, low: float, high: float) -> None:
    if not (low <= value <= high and math.isfinite(value)):
        raise InputError("out-of-range", name=name, low=low, high=high)


def check_whole(name: str, value: float, low: float, high: float) -> None:
    check_range(name, value, low, high)
    if value != int(value):
        raise InputError("not-whole", name=name)


def check_choice(name: str, value: str, choices: Any) -> None:
    if value not in choices:
        raise InputError("unknown-choice", name=name, given=value, choices=list(choices))
