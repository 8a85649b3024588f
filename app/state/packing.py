"""A case series as short, URL-safe text.

The text is base64url of zlib of: a little-endian uint32 length, a JSON head, a bit mask of the known
values in the columns that the head names, and lists of whole numbers: each column's known values, and then
the peers'. Each list is differenced as often as the head's `orders` say, and zigzag-coded. First comes a byte
for each number, its width in bits, which zlib shortens well. The bits under the leading ones follow, from
the lowest plane up.

Unless all counts are `whole`, the columns are no such lists. They come after the mask as IEEE doubles, byte
plane by byte plane. Versions 1 and 2 have no `orders`, and store whole counts in those planes too, as
zigzag-coded differences.
"""

import base64
import json
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from functools import lru_cache
from typing import Any

import numpy as np

from app.state.packed_regions import lengths_of_lists, read_regions, write_regions
from sircore.arrays import Array
from sircore.cases.series import COUNTS, LONGEST_CREDIT, LONGEST_DELAY, MAX_COUNT, MAX_SPAN, CaseSeries
from sircore.model.scenario import check_name
from sircore.notes import InputError

_MAX_UNPACKED = (MAX_SPAN + 1) * 9 * (1 + len(COUNTS)) + 65_536
_TEXTS = ("date_kind", "disease", "credit", "code")
_ORDERS = (0, 1, 2)
_WIDEST = 48  # bits, with room above MAX_COUNT's second differences
# What heads usually say, for zlib to refer to. Links depend on every byte of it, so it can never change.
_DICTIONARY = (
    b'"deaths","recovered","active","in_icu","date_kind":"admission","credit":"","code":"","retrieved":"20'
    b'"disease":"COVID-19","disease":"RSV","whole":false,"columns":["days","confirmed",'
    b'{"name":"","dated":true,"population":null,"rows":,"whole":true,"columns":["days","admissions",'
    b'"in_hospital"],"disease":"Influenza","by_period":true,"peers":{"last":739,"weeks":},"orders":[2,2,1,1,1]}'
)


def pack(series: CaseSeries) -> str:
    columns = ["days", *filter(series.has, COUNTS)]
    table = np.array([getattr(series, name) for name in columns], float)
    known = np.isfinite(table)
    whole = bool((table[known] % 1 == 0).all())
    head = {
        "name": series.name,
        "dated": series.dated,
        "population": series.population,
        "rows": len(series.days),
        "whole": whole,
        "columns": columns,
    }
    head |= {key: str(value) for key in (*_TEXTS, "retrieved") if (value := getattr(series, key))}
    head |= {
        key: value for key in ("report_delay", "completeness", "by_period") if (value := getattr(series, key))
    }
    if series.caveats:
        head["caveats"] = series.caveats
    regions, lists = write_regions(series)
    planes = b""
    if whole:
        lists = [values[present] for values, present in zip(table, known, strict=True)] + lists
    else:
        doubles = np.where(known, table, 0).astype("<f8")
        planes = doubles.view(np.uint8).reshape(len(columns), -1, 8).transpose(0, 2, 1).tobytes()
    orders, widths, bits = _write_lists(lists)
    return deflate(head | regions | {"orders": orders}, np.packbits(known).tobytes() + planes, widths, bits)


@lru_cache(maxsize=8)
def unpack(text: str) -> CaseSeries:
    head, body = inflate(text)
    with _refusing_damage():
        unknown = set(head["columns"]) - {"days", *COUNTS}
        series = None if unknown else _series(head, body)
    if series is None:  # from a later release: showing the rest would hide a part of what was sent
        raise InputError("unknown-setting", given=str(unknown.pop()))
    return series


def deflate(head: Any, *body: bytes) -> str:
    text = json.dumps(head, separators=(",", ":")).encode()
    *earlier, last = struct.pack("<I", len(text)) + text, *body
    deflater = zlib.compressobj(9, zdict=_DICTIONARY)
    # A block for each part, so that each gets the code that suits it.
    blocks = [deflater.compress(part) + deflater.flush(zlib.Z_BLOCK) for part in earlier]
    raw = b"".join(blocks) + deflater.compress(last) + deflater.flush()
    return base64.urlsafe_b64encode(raw).decode().rstrip("=")


def inflate(text: str) -> tuple[Any, bytes]:
    """The head, and the bytes after it."""
    with _refusing_damage():
        inflater = zlib.decompressobj(zdict=_DICTIONARY)
        raw = inflater.decompress(base64.urlsafe_b64decode(text + "=" * (-len(text) % 4)), _MAX_UNPACKED)
        if not inflater.eof:
            raise ValueError("cut short or too large")
        head_end = 4 + struct.unpack_from("<I", raw)[0]
        return json.loads(raw[4:head_end]), raw[head_end:]


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError, zlib.error, struct.error):
        raise InputError("bad-setting", given="data") from None


def _series(head: dict[str, Any], body: bytes) -> CaseSeries:
    name, dated, rows, columns = (head[key] for key in ("name", "dated", "rows", "columns"))
    if not (isinstance(name, str) and isinstance(dated, bool) and isinstance(rows, int) and rows > 0):
        raise ValueError("bad head")
    check_name(name)
    if rows > MAX_SPAN + 1 or len(set(columns)) < len(columns):
        raise ValueError("too large")
    mask_end = (len(columns) * rows + 7) // 8
    mask = np.unpackbits(np.frombuffer(body[:mask_end], np.uint8), count=len(columns) * rows)
    known = mask.reshape(-1, rows) > 0
    lists = _read_body(head, body[mask_end:], known)
    table = {column: np.full(rows, np.nan) for column in columns}
    for values, present in zip(table.values(), known, strict=True):
        values[present] = lists.pop(0)
    days = table.pop("days")
    if not (np.abs(days) < 1e7).all():
        raise ValueError("bad days")
    series = CaseSeries.of(name, days, dated, head["population"], **table)
    return replace(series, **_about(head), **read_regions(head, lists))


def _read_body(head: dict[str, Any], body: bytes, known: Array) -> list[Array]:
    """Each column's known values, and then the peers' lists."""
    if "orders" not in head:
        return [
            _summed(words, 1) if head["whole"] else words.view("<f8") for words in _read_planes(body, known)
        ]
    if head["whole"]:
        return _read_lists(body, [*known.sum(axis=1), *lengths_of_lists(head)], head["orders"])
    planes_end = 8 * known.size
    columns = [words.view("<f8") for words in _read_planes(body[:planes_end], known)]
    return [*columns, *_read_lists(body[planes_end:], lengths_of_lists(head), head["orders"])]


def _read_planes(body: bytes, known: Array) -> list[Array]:
    planes = np.frombuffer(body, np.uint8).reshape(len(known), 8, known.shape[1])
    words = planes.transpose(0, 2, 1).copy().view("<i8")[..., 0]
    return [column[present] for column, present in zip(words, known, strict=True)]


def _write_lists(lists: list[Array]) -> tuple[list[int], bytes, bytes]:
    """The order of differences that makes each list narrowest, the numbers' widths, and their bits."""
    orders = [
        int(np.argmin([_widths(_differences(each, order)).sum() for order in _ORDERS])) for each in lists
    ]
    numbers = np.concatenate([np.empty(0, np.int64), *map(_differences, lists, orders)])
    widths = _widths(numbers)
    bits = np.concatenate([numbers[widths > plane + 1] >> plane & 1 for plane in range(_WIDEST)])
    return orders, widths.astype(np.uint8).tobytes(), np.packbits(bits).tobytes()


def _read_lists(body: bytes, lengths: list[int], orders: list[int]) -> list[Array]:
    count = sum(lengths)
    widths = np.frombuffer(body[:count], np.uint8).astype(np.int64)
    if len(widths) < count or (widths > _WIDEST).any() or not all(order in _ORDERS for order in orders):
        raise ValueError("bad lists")
    if len(body) != count + ((widths - 1).clip(0).sum() + 7) // 8:
        raise ValueError("bad length")
    bits, numbers = np.unpackbits(np.frombuffer(body[count:], np.uint8)), (1 << widths) >> 1
    for plane in range(widths.max(initial=0)):
        wider = np.flatnonzero(widths > plane + 1)
        numbers[wider] |= bits[: len(wider)].astype(np.int64) << plane
        bits = bits[len(wider) :]
    lists = np.split(numbers, np.cumsum(lengths, dtype=int))[:-1]
    return [_summed(each, order) for each, order in zip(lists, orders, strict=True)]


def _differences(values: Array, order: int) -> Array:
    changes: Array = np.diff(np.append(np.zeros(order), values).astype(np.int64), order)
    return (changes << 1) ^ (changes >> 63)


def _summed(zigzag: Array, order: int) -> Array:
    values = (zigzag >> 1) ^ -(zigzag & 1)
    for _ in range(order):
        values = np.cumsum(values)
    return values


def _widths(numbers: Array) -> Array:
    return np.frexp(numbers)[1]


def _about(head: dict[str, Any]) -> dict[str, Any]:
    texts, delay = {key: head.get(key, "") for key in _TEXTS}, tuple(head.get("report_delay", ()))
    if not all(
        type(text) is str and text.isprintable() and len(text) <= LONGEST_CREDIT for text in texts.values()
    ):
        raise ValueError("bad text")
    if len(delay) > LONGEST_DELAY + 1 or not all(
        type(count) is int and 0 <= count < MAX_COUNT for count in delay
    ):
        raise ValueError("bad delay")
    shares = tuple(map(float, head.get("completeness", ())))
    if len(shares) > LONGEST_DELAY + 1 or not all(0 <= share <= 1 for share in shares):
        raise ValueError("bad completeness")
    retrieved = date.fromisoformat(head["retrieved"]) if "retrieved" in head else None
    return texts | {
        "report_delay": delay if any(delay) else (),
        "retrieved": retrieved,
        "caveats": tuple(dict.fromkeys(head.get("caveats", ()))),
        "completeness": shares,
        "by_period": head.get("by_period") is True,
    }
