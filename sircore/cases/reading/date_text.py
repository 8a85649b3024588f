"""One cell's date, as far as the cell alone can tell."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from babel import Locale

from sircore.cases.reading.vocabulary import DATE_FILLERS, WEEK_WORDS
from sircore.names import fold

_LANGUAGES = ("en", "es", "pt", "fr", "it", "de", "nl")
_TIME = re.compile(
    r"[t\s,:_]+(?:at |a las |um )?\d{1,2}(?:[:h]\d{2}|\s?[ap]m\b).*$"
    r"|(?<=\d{8})t\d{4,6}.*$"
    r"|(?<=\d{4}-\d\d-\d\d)(z|[+-]\d\d:?\d\d)$"
)
_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)(?:[T ]\d|$)", re.ASCII)
_RANGE = re.compile(r"\s(?:-|–|to|al?|au|bis)\s")


class Written(NamedTuple):
    """`form` is "day" (`a` the month, `b` the day), "either" (in unknown order), "week" or "month" (`a`)."""

    form: str
    year: int | None
    a: int
    b: int = 0
    short_year: bool = False


def full_year(year: int) -> int:
    return year if year >= 100 else year + (2000 if year < 69 else 1900)


@lru_cache(maxsize=50_000)
def written_date(text: str) -> Written | None:
    if iso := _ISO.match(text):
        return Written("day", int(iso[1]), int(iso[2]), int(iso[3]))
    if len(text) > 80:
        return None
    text = unicodedata.normalize("NFKC", text).lower()
    *before, text = _RANGE.split(_TIME.sub("", text))  # a period counts on its last day
    if before and not re.search(r"\d", before[0]):
        return None
    numbers, month, week = re.findall(r"\d+", text, re.ASCII), None, False
    months, weekdays = _names()
    for word in map(fold, re.findall(r"[^\W\d_]+", text)):
        month = months.get(word, month)  # the last, since "mar" is also a Tuesday
        week = week or word in WEEK_WORDS
        if not (word in months or word in weekdays or word in WEEK_WORDS or word in DATE_FILLERS):
            return None
    if month is not None:
        return _with_month_name(numbers, month)
    if week and len(numbers) in (1, 2) and len(numbers[0]) <= 4:
        return _period("week", numbers)
    return _numeric(numbers, text)


def _with_month_name(numbers: list[str], month: int) -> Written | None:
    sizes = [len(number) for number in numbers]
    if sizes == [4]:
        return Written("month", int(numbers[0]), month)
    if sizes in ([1], [2]):
        return Written("day", None, month, int(numbers[0]))
    if sizes in ([4, 1], [4, 2]):
        return Written("day", int(numbers[0]), month, int(numbers[1]))
    if len(sizes) == 2 and sizes[0] <= 2 and sizes[1] in (2, 4):
        return Written("day", full_year(int(numbers[1])), month, int(numbers[0]))
    return None


def _period(form: str, numbers: list[str]) -> Written | None:
    years = [int(number) for number in numbers if len(number) == 4 and 1500 <= int(number) <= 2300]
    rest = [int(number) for number in numbers if len(number) <= 2]
    if len(rest) != 1 or len(years) + 1 != len(numbers) or rest[0] > 53:
        return None
    return Written(form, years[0] if years else None, rest[0])


def _numeric(numbers: list[str], text: str) -> Written | None:
    sizes = [len(number) for number in numbers]
    if sizes == [8] and re.fullmatch(r"x?(19|20)\d\d(0\d|1[0-2])[0-3]\d(\.0)?", text):
        return Written("day", int(numbers[0][:4]), int(numbers[0][4:6]), int(numbers[0][6:]))
    if len(sizes) == 3 and sizes[0] == 4 and max(sizes[1:]) <= 2:
        return Written("day", int(numbers[0]), int(numbers[1]), int(numbers[2]))
    if len(sizes) == 3 and max(sizes[:2]) <= 2 and sizes[2] in (2, 4):
        return Written("either", full_year(int(numbers[2])), int(numbers[0]), int(numbers[1]), sizes[2] == 2)
    if len(sizes) == 2 and "月" in text and max(sizes) <= 2:
        return Written("day", None, int(numbers[0]), int(numbers[1]))
    if len(sizes) == 2 and max(sizes) <= 2 and re.fullmatch(r"\D*\d+([/-]\d+|\.\d+\.)\D*", text):
        return Written("either", None, int(numbers[0]), int(numbers[1]))
    return _period("month", numbers) if len(sizes) == 2 and re.search(r"\d[-/_ 年]\d", text) else None


@cache
def _names() -> tuple[dict[str, int], set[str]]:
    months, weekdays = {"sept": 9, "setiembre": 9, "mrz": 3, "maerz": 3, "janner": 1}, set()
    for locale in map(Locale, reversed(_LANGUAGES)):
        for width in ("wide", "abbreviated"):
            months |= {fold(name): number for number, name in locale.months["format"][width].items()}
            weekdays |= {
                word for name in locale.days["format"][width].values() for word in fold(name).split()
            }
    return months, weekdays
