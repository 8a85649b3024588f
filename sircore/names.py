"""Matching names whatever their case, accents and punctuation."""

import difflib
import re
import unicodedata
from collections.abc import Collection

from sircore.notes import InputError


def fold(name: str) -> str:
    letters = (c for c in unicodedata.normalize("NFKD", name) if not "\u0300" <= c <= "\u036f")
    return re.sub(r"[\W_]+", " ", unicodedata.normalize("NFC", "".join(letters)).casefold()).strip()


def find_name(wanted: str, names: Collection[str], error: str) -> str:
    """Return the one of `names` that is meant, or raise `error` with the nearest ones."""
    if wanted in names:
        return wanted
    squeezed = {name: fold(name).replace(" ", "") for name in names}
    target = fold(wanted).replace(" ", "")
    matches = [name for name, key in squeezed.items() if key == target]
    if len(matches) == 1:
        return matches[0]
    close = difflib.get_close_matches(target, squeezed.values(), n=5, cutoff=0.6)
    nearest = matches or [name for name, key in squeezed.items() if key in close] or list(names)
    raise InputError(error, given=wanted, choices=nearest)
