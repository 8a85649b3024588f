"""Message catalogues, and numbers and dates in the reader's language.

A message names its values in braces, each with an optional format: `{peak:about}`. The formats are the
methods of `Words` listed in `_FORMATS`. Where a message has forms (`one`, `few`, `other`…), the
language's plural rules choose one by `count`.
"""

import math
import re
import string
import tomllib
from datetime import date
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from babel import Locale
from babel.dates import format_date
from babel.numbers import NumberFormatError, get_decimal_symbol, get_group_symbol, parse_decimal

from sircore.days import Day
from sircore.notes import InputError, Note

LANGUAGES = {"en": "English", "es": "Español"}
_BABEL_LOCALES = {"en": "en_GB", "es": "es"}
_FORMATS = (
    "about",
    "number",
    "ratio",
    "whole",
    "exact",
    "percent",
    "chance",
    "day",
    "on",
    "term",
    "terms",
    "list",
)
_LONGEST_QUOTE = 80
_LONGEST_LIST = 24


@cache
def catalogue(language: str) -> dict[str, Any]:
    messages: dict[str, Any] = {}
    for file in (files("app.locale") / language).iterdir():
        for section, entries in tomllib.loads(file.read_text(encoding="utf-8")).items():
            messages |= {f"{section}.{key}": text for key, text in entries.items()}
    return messages


class Words:
    """Everything that the user reads goes through one of these."""

    def __init__(self, language: str) -> None:
        self.language = language
        self.locale = Locale.parse(_BABEL_LOCALES[language])
        self.decimal, self.group = get_decimal_symbol(self.locale), get_group_symbol(self.locale)
        self._symbols = str.maketrans({".": self.decimal, ",": self.group})
        self._messages = catalogue(language)

    def __call__(self, key: str, /, **values: Any) -> str:
        message = self._messages[key]
        if isinstance(message, dict):
            message = message.get(self.locale.plural_form(float(values["count"])), message["other"])
        if "{" not in message:
            return message
        return "".join(
            text + (self._formatted(values[name], form) if name else "")
            for text, name, form, _ in _parts(message)
        )

    def section(self, name: str) -> dict[str, str]:
        prefix = f"{name}."
        return {
            key.removeprefix(prefix): text for key, text in self._messages.items() if key.startswith(prefix)
        }

    def error(self, error: InputError) -> str:
        return self(f"error.{error.code}", **error.values)

    def note(self, note: Note) -> str:
        text = self(f"note.{note.code}", **note.values)
        about = note.values.get("about")  # one of several diseases
        return f"{self(f'profile.{about}')}: {text}" if about else text

    def _formatted(self, value: Any, form: str) -> str:
        if form in _FORMATS:
            return getattr(self, form)(value)
        return _one_line(value) if form == "quote" else str(value)

    def number(self, value: float, digits: int = 3) -> str:
        """Rounded to significant digits."""
        if not math.isfinite(value):
            return "∞"
        if abs(value) >= 999_500:
            return self("format.millions", count=float(f"{value / 1e6:.{digits}g}"))
        return self.exact(float(f"{value:.{digits}g}"))

    def about(self, people: float, digits: int = 2) -> str:
        """A head count, with no more digits than a model knows."""
        return self.number(round(people), digits)

    def ratio(self, value: float) -> str:
        """A reproduction number: two decimals, since it matters on which side of 1 it lies."""
        return f"{value:.2f}".translate(self._symbols) if value < 10 else self.number(value)

    def whole(self, value: float) -> str:
        return f"{round(value):,}".translate(self._symbols)

    def exact(self, value: float) -> str:
        """Every digit, as typed into a box."""
        text = f"{int(value):,}" if value == int(value) else f"{float(value):,}"
        return text.translate(self._symbols)

    def percent(self, share: float) -> str:
        if 0 < share < 1e-6:
            return self("format.nearly-none")
        if 0.999 < share < 1:
            return self("format.nearly-all")
        return self("format.percent", value=self.number(100 * share, 3 if 0.99 < share < 1 else 2))

    def change(self, share: float) -> str:
        return ("−" if share <= -0.005 else "+") + self.percent(abs(round(share, 2)))

    def chance(self, share: float) -> str:
        """A thousand runs cannot show that something is certain or impossible."""
        if not 0.01 <= share <= 0.99:
            return self("format.under-1" if share < 0.5 else "format.over-99")
        return self.percent(round(float(share), 2))

    def day(self, day: Day) -> str:
        if isinstance(day, date):
            return _date_text(day, self("format.date"), str(self.locale))
        return self("format.day-number", number=day)

    def on(self, day: Day) -> str:
        return self("format.on-date" if isinstance(day, date) else "format.on-day-number", day=day)

    def term(self, name: str) -> str:
        return self._messages.get(f"term.{name}", name)

    def disease(self, name: str) -> str:
        return self._messages.get(f"disease.{name}", name)

    def terms(self, names: list[str]) -> str:
        return self.list([self.term(name) for name in names])

    def read_number(self, text: str) -> str:
        """Rewrite a number typed in this language with a plain decimal point. Other text passes unchanged."""
        try:
            if not text.strip().startswith(f"0{self.group}"):
                return str(parse_decimal(text.strip().replace(" ", ""), self.locale, strict=True))
        except (NumberFormatError, ArithmeticError, ValueError):
            pass
        # One mark that cannot be grouping thousands is a decimal one, in either language.
        return text.replace(",", ".") if re.fullmatch(r"\s*-?\d*,\d+(e[-+]?\d+)?\s*", text) else text

    def list(self, items: Any) -> str:
        shown = ", ".join(_one_line(item) for item in items[:_LONGEST_LIST])
        return shown + ("…" if len(items) > _LONGEST_LIST else "")


@cache
def words_for(language: str) -> Words:
    return Words(language)


@cache
def _parts(message: str) -> list[Any]:
    return list(string.Formatter().parse(message))


@lru_cache(maxsize=4096)
def _date_text(day: date, pattern: str, locale: str) -> str:
    return format_date(day, pattern, locale)


def _one_line(value: Any) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in str(value)[: _LONGEST_QUOTE + 1])
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}…"
