"""Read a plain CSV file with a date column and cumulative cases, deaths and recoveries."""

import csv
import re
from datetime import date
from pathlib import Path

import numpy as np

from sircore.cases.series import CaseSeries
from sircore.days import ordinal, parse_day
from sircore.names import fold
from sircore.notes import InputError, Question

_WORDS = {
    "confirmed": "cases|confirmed|positivos",
    "deaths": "deaths|fallecidos",
    "recovered": "recover|recuper",
}


def read_cases(path: str | Path, *, year: int | None = None) -> CaseSeries:
    return read_plain(Path(path).read_bytes(), Path(path).stem, year)


def read_plain(content: bytes, name: str, year: int | None = None) -> CaseSeries:
    try:
        header, *rows = (row for row in csv.reader(content.decode("utf-8-sig").splitlines()) if row)
        counts = {
            count: np.array([row[index] or "nan" for row in rows], float)
            for count, words in _WORDS.items()
            for index, title in enumerate(header)
            if re.search(words, fold(title))
        }
    except (ValueError, IndexError, csv.Error):
        raise InputError("no-counts") from None
    days = [_day(row[0], year) for row in rows]
    return CaseSeries.of(name, np.array([ordinal(day) for day in days]), True, None, **counts)


def _day(text: str, year: int | None) -> date | int:
    if not (short := re.fullmatch(r"(\d\d)/(\d\d)", text)):
        return parse_day(text)
    if year is None:
        raise Question("which-year", example=text)
    return parse_day(f"{year}-{short[2]}-{short[1]}")
