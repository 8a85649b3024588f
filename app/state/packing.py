"""A case series as short, URL-safe text.

The text is base64url of zlib of: a little-endian uint32 length, a JSON head, a bit mask of the known
values, and five columns of 64-bit words stored byte plane by byte plane. Whole counts are zigzag-coded
differences, which are mostly zero bytes; any other counts are IEEE doubles.
"""

import base64
import json
import struct
import zlib
from functools import lru_cache

import numpy as np

from sircore.cases.series import COUNTS, MAX_SPAN, CaseSeries
from sircore.model.scenario import check_name
from sircore.notes import InputError

_COLUMNS = 1 + len(COUNTS)
_MAX_UNPACKED = (MAX_SPAN + 1) * (8 * _COLUMNS + 1) + 4096


def pack(series: CaseSeries) -> str:
    table = np.array([series.days, *(getattr(series, name) for name in COUNTS)], float)
    known = np.isfinite(table)
    whole = bool((table[known] % 1 == 0).all())
    words = np.zeros(table.shape, "<i8")
    for column, values, present in zip(words, table, known, strict=True):
        if whole:
            changes = np.diff(values[present].astype(np.int64), prepend=0)
            column[present] = (changes << 1) ^ (changes >> 63)
        else:
            column[present] = values[present].astype("<f8").view("<i8")
    head = json.dumps([series.name, series.dated, series.population, len(series.days), whole]).encode()
    planes = words.view(np.uint8).reshape(_COLUMNS, -1, 8).transpose(0, 2, 1).tobytes()
    raw = struct.pack("<I", len(head)) + head + np.packbits(known).tobytes() + planes
    return base64.urlsafe_b64encode(zlib.compress(raw, 9)).decode().rstrip("=")


@lru_cache(maxsize=8)
def unpack(text: str) -> CaseSeries:
    try:
        inflater = zlib.decompressobj()
        raw = inflater.decompress(base64.urlsafe_b64decode(text + "=" * (-len(text) % 4)), _MAX_UNPACKED)
        if not inflater.eof:
            raise ValueError("cut short or too large")
        return _series(raw)
    except (ValueError, TypeError, OverflowError, RecursionError, zlib.error, struct.error):
        raise InputError("bad-setting", given="data") from None


def _series(raw: bytes) -> CaseSeries:
    head_end = 4 + struct.unpack_from("<I", raw)[0]
    name, dated, population, rows, whole = json.loads(raw[4:head_end])
    if not (isinstance(name, str) and isinstance(dated, bool) and isinstance(rows, int) and rows > 0):
        raise ValueError("bad head")
    check_name(name)
    mask_end = head_end + (_COLUMNS * rows + 7) // 8
    planes = np.frombuffer(raw[mask_end:], np.uint8).reshape(_COLUMNS, 8, rows)
    mask = np.unpackbits(np.frombuffer(raw[head_end:mask_end], np.uint8), count=_COLUMNS * rows)
    words = planes.transpose(0, 2, 1).copy().view("<i8")[..., 0]
    table = np.full((_COLUMNS, rows), np.nan)
    for values, column, present in zip(table, words, mask.reshape(_COLUMNS, rows) > 0, strict=True):
        kept = column[present]
        values[present] = np.cumsum((kept >> 1) ^ -(kept & 1)) if whole else kept.view("<f8")
    if not (np.abs(table[0]) < 1e7).all():
        raise ValueError("bad days")
    return CaseSeries.of(name, table[0], dated, population, **dict(zip(COUNTS, table[1:], strict=True)))
