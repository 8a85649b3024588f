"""The entries of a file of sources. Only the operator names addresses: a browser knows just their keys."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from importlib.resources import files
from pathlib import Path
from typing import Any

from sircore.cases.fetch import is_address
from sircore.cases.reading.options import ReadOptions
from sircore.cases.series import LONGEST_CREDIT
from sircore.model.scenario import MAX_NAME_LENGTH
from sircore.notes import InputError

_READING: dict[str, Any] = {
    **dict.fromkeys(("sheet", "encoding", "date_order", "weeks", "conflicts", "date_kind"), str),
    **dict.fromkeys(("header_row", "year"), int),
    **dict.fromkeys(("per", "population"), int | float),
    **dict.fromkeys(("columns", "counts", "where"), dict),
}
_TYPES = _READING | {
    **dict.fromkeys(("address", "path", "populations", "disease", "credit", "region"), str),
    "icu_admissions": str,
    "partial_totals": list,
    "totals": list,
    "page_rows": int,
    "today": date,
    "name": str | dict,
    "total": bool,
}


@dataclass(frozen=True)
class Source:
    """`location` and `populations` are addresses or absolute paths. `names` is by language, "" for any.

    An address with `page_rows` gives so many rows at a time. An example opens on its own `today`.
    """

    key: str
    names: Mapping[str, str]
    location: str
    options: ReadOptions
    disease: str
    credit: str
    populations: str = ""
    region: str = ""
    total: bool = True
    partial_totals: tuple[str, ...] = ()
    icu_admissions: str = ""
    totals: tuple[str, ...] = ()
    page_rows: int = 0
    today: date | None = None

    def name(self, language: str) -> str:
        return self.names.get(language) or next(iter(self.names.values()))


def load_sources(path: str | Path | None = None) -> dict[str, Source]:
    """An office's own first, then the published ones unless it says `published = false`, and the examples."""
    own: dict[str, Any] = {}
    if path:
        try:
            own = tomllib.loads(Path(path).read_text(encoding="utf-8-sig"))
        except OSError:
            raise InputError("file-unreadable", file=str(path)) from None
        except ValueError as error:
            raise InputError("sources-not-toml", file=str(path), reason=str(error)) from None
    for key, value in own.items():
        if not isinstance(value, {"published": bool, "source": dict}.get(key, ())):
            raise InputError("sources-bad-top", given=key)
    folder, package = Path(path or ".").resolve().parent, Path(str(files(__package__)))
    sources = {key: _source(key, entry, folder) for key, entry in own.get("source", {}).items()}
    for name in ("published", "examples") if own.get("published", True) else ("examples",):
        entries = tomllib.loads((package / f"{name}.toml").read_text(encoding="utf-8"))["source"]
        sources |= {key: _source(key, entry, package) for key, entry in entries.items() if key not in sources}
    return sources


def _source(key: str, entry: Any, folder: Path) -> Source:
    _check(key, entry)

    def located(text: str) -> str:
        return text if not text or is_address(text) else str(folder / text)

    try:
        options = ReadOptions(**{name: entry[name] for name in _READING if name in entry})
    except InputError as error:
        raise InputError("source-bad-value", source=key, given=error.values.get("name", "")) from None
    return Source(
        key,
        entry["name"] if isinstance(entry["name"], dict) else {"": entry["name"]},
        located(entry.get("address") or entry["path"]),
        options,
        entry.get("disease", ""),
        entry["credit"],
        located(entry.get("populations", "")),
        entry.get("region", ""),
        entry.get("total", True),
        tuple(entry.get("partial_totals", ())),
        entry.get("icu_admissions", ""),
        (*entry.get("totals", ()), *entry.get("partial_totals", ())),
        max(entry.get("page_rows", 0), 0),
        entry.get("today"),
    )


def _check(key: str, entry: Any) -> None:
    if not re.fullmatch(r"[\w-]{1,40}", key, re.ASCII) or not isinstance(entry, dict):
        raise InputError("sources-bad-top", given=key)
    for name, value in entry.items():
        if name not in _TYPES:
            raise InputError("source-unknown-key", source=key, given=name, keys=", ".join(sorted(_TYPES)))
        longest = {"credit": LONGEST_CREDIT, "disease": MAX_NAME_LENGTH}.get(name, 4000)
        are_plain = all(
            isinstance(text, str) and text.isprintable() and len(text) <= longest for text in _texts(value)
        )
        if not (isinstance(value, _TYPES[name]) and are_plain) or (
            name == "address" and not is_address(entry[name])
        ):
            raise InputError("source-bad-value", source=key, given=name)
    if not (entry.get("name") and entry.get("credit")) or bool(entry.get("address")) == bool(
        entry.get("path")
    ):
        raise InputError("source-incomplete", source=key)


def _texts(value: Any) -> list[Any]:
    if isinstance(value, dict):
        return list(value.values())
    if isinstance(value, list):
        return value
    return [value] if isinstance(value, str) else []
