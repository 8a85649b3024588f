"""Rolling sums, whose rows overlap: each is the count of the last 7, 14, 28 or 30 days."""

import re

import numpy as np

from sircore.arrays import Array
from sircore.cases.reading.options import WINDOWS
from sircore.cases.reading.vocabulary import meaning
from sircore.days import WEEK
from sircore.names import fold
from sircore.notes import InputError

_DAYS = re.compile(r"(?<!\d)(\d{1,2}) ?(?:d|t|j|days?|dias?|jours?|giorni|tagen?|dagen)\b")
_WEEKS = re.compile(r"(?<!\d)(\d) ?(?:w|wk|weeks?|semanas|semaines|settimane|wochen)\b")
_LAST = re.compile(r"\b(?:last|past|ultimos) (\d{1,2})\b(?! ?h)")
_ONE_WEEK = re.compile(
    r"\b(?:week(?:ly)?|seven days?|sieben tage|semana\w*|hebdo\w*|settimanal\w*|woche\w*)\b"
)
_SUM = re.compile(r"\b(?:rolling|moving|last|past|sum|ultim\w+|derniers|glissant\w*|letzte\w*)\b")
_ONE_DAY = re.compile(
    r"\b(?:av(?:era)?ge?|mean|ma|smooth\w*|promedio|media|moyenne|mittel\w*|daily|per day)\b"
)
_ROWS_JUDGED, _FEWEST_ROWS = 400, 10
_MOST_EVIDENCE = 100  # rows: in a long series, a faint echo would pass for a clear one


def with_window(kind: str | None, title: str, series: Array, days: Array, values: Array) -> str | None:
    """One of WINDOWS, or `kind` if the rows do not overlap, or None to ask.

    The header proposes a window, and the values of the largest series must bear it out.
    """
    says, words = meaning(title), fold(re.sub(r"(?<=[a-z])(?=[A-Z\d])", " ", title))
    if not len(values) or _ONE_DAY.search(words) or (kind == "cumulative" and says.has("cumulative")):
        return kind
    rows = np.flatnonzero(series == np.bincount(series, np.abs(values)).argmax())
    own_days, firsts = np.unique(days[rows], return_index=True)
    counts, gaps = values[rows[firsts]][-_ROWS_JUDGED:], np.diff(own_days[-_ROWS_JUDGED:])
    named = named_window(words)
    window = named or WEEK
    overlap = round(window / np.median(gaps)) if len(gaps) else 0
    if overlap < 2:
        return kind
    if not named:  # the values alone cannot tell a week's sum from its average
        is_suspect = kind != "cumulative" and not (counts % 1).any() and _echo(counts, overlap) < -3
        return None if is_suspect and _could_roll(counts, overlap) else kind
    is_said_to_roll = bool(_SUM.search(words))
    if not _could_roll(counts, overlap):
        return None if is_said_to_roll else kind
    # "New deaths within 28 days" of a test defines a death, and no window.
    defines_a_death = (
        says.measure == "deaths" and window > 2 * WEEK and (says.has("new") or "within" in words)
    )
    # Daily rows that move so little are evidence already. Weekly counts are smooth by nature.
    errors = 0.5 if overlap >= WEEK and not defines_a_death else 2
    if is_said_to_roll or _echo(counts, overlap) < -errors:
        return next((name for name, length in WINDOWS.items() if length == window), None)
    return kind if defines_a_death else None


def ends_a_period(title: str, days: Array, window: int) -> Array:
    """The rows that follow one another without overlap, back from the last."""
    gaps = np.diff(np.unique(days))
    step = int(np.median(gaps)) if len(gaps) else window
    if round(window / step) < 2:
        return np.ones(len(days), bool)
    if window % step:
        raise InputError("window-misses-rows", column=title, days=window, step=step)
    return (days.max() - days) % window == 0


def named_window(words: str) -> int:
    if found := _WEEKS.search(words):
        return WEEK * int(found[1])
    if found := _DAYS.search(words) or _LAST.search(words):
        return int(found[1])
    return WEEK if _ONE_WEEK.search(words) else 0


def _could_roll(counts: Array, overlap: int) -> bool:
    """Each day's count moves a rolling sum twice, as it enters and as it leaves. Daily counts move more."""
    return bool(np.abs(np.diff(counts)).sum() <= 2 * counts.sum() / overlap + counts.max())


def _echo(counts: Array, overlap: int) -> float:
    """The correlation of each bump with the one a window later, in standard errors.

    It is -0.5 in a rolling sum, 0 in plain counts, and positive under a weekday pattern.
    """
    bends = np.diff(counts, 2)
    if len(bends) - overlap < _FEWEST_ROWS or np.abs(bends).max() <= 2:  # rounding alone bends a curve so far
        return 0.0
    bends = bends / np.sqrt(np.abs(counts[1:-1]) + 1)
    echo = bends[overlap:] @ bends[:-overlap] / (bends @ bends)
    return float(echo * np.sqrt(min(len(bends), _MOST_EVIDENCE)))
