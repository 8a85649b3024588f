"""Results go to standard output, and notes to standard error."""

import csv
import sys
from collections.abc import Iterable
from typing import Any

from app.locale import words_for
from sircore.notes import InputError

words = words_for("en")


def tell(message: str) -> None:
    print(f"sirdash: {message}", file=sys.stderr)


def pairs(texts: list[str]) -> dict[str, str]:
    for text in texts:
        if "=" not in text:
            raise InputError("needs-equals", given=text)
    return {key.strip(): value for key, _, value in (text.partition("=") for text in texts)}


def print_csv(header: list[str], rows: Iterable[list[Any]]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(rows)
