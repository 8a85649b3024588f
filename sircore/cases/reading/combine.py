"""Adding a region's records up into one series, without counting a total row twice."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from sircore.arrays import Array
from sircore.cases.reading.groups import age_range, age_span, is_all_ages
from sircore.cases.reading.options import Decisions
from sircore.cases.reading.sheet import Records
from sircore.cases.reading.vocabulary import meaning
from sircore.days import Day
from sircore.notes import Question

_MOST_BANDS = 150
_ENOUGH_DAYS, _ENOUGH_CASES = 5, 30


@dataclass(frozen=True, eq=False)
class Part:
    """One series of the file. `path` is the labels that still tell it from the others in its sum."""

    path: tuple[str, ...]
    days: Array
    values: Array


def one_a_day(
    records: Records, rows: Array, day_of: Callable[[int], Day], decisions: Decisions
) -> tuple[Array, Array]:
    """The days and values of one series' rows, which are given in the file's order."""
    if len(rows) > 1 and records.days[rows[0]] > records.days[rows[-1]]:
        rows = rows[::-1]  # newest first, so the latest of a day's rows is listed first
    rows = rows[np.argsort(records.days[rows], kind="stable")]
    days, values = records.days[rows], records.values[rows]
    repeated = np.diff(days) == 0
    if not repeated.any():
        return days, values
    last = np.append(~repeated, True)
    if records.repeats == "sum":
        return days[last], np.add.reduceat(values, np.flatnonzero(np.append(True, ~repeated)))
    if records.role != "population":
        conflicts = np.flatnonzero(repeated & (np.diff(values) != 0))
        if len(conflicts):
            at = conflicts[0]
            if records.source and records.repeats is None:
                raise decisions.ask_for_rows(
                    "which-source", records.source, decisions.filters[records.source]
                )
            decisions.taken["conflicts"] = records.repeats or ""
            if records.repeats is None:
                raise Question("which-row", day=day_of(days[at]), first=values[at], second=values[at + 1])
        decisions.note("conflicting-rows" if len(conflicts) else "repeated-rows")
    return days[last], values[last]


def is_total_word(label: str) -> bool:
    says = meaning(label)
    return (
        (says.is_only("total", "place", "stratum", "part") and says.has("total"))
        or label.lower() in ("grand total", "total general")
        or is_all_ages(label)
    )


def combine(
    parts: list[Part], kind: str, totals: dict[tuple[str, ...], str | None], above: tuple[str, ...] = ()
) -> Part:
    """Sum the parts level by level. Where one branch is the total of the others, it alone is taken.

    `totals` remembers which branch that was, so that every count of a region is treated alike.
    The `kind` "listed" is for people counted one by one, among whom there are no totals.
    """
    if len(parts) == 1:
        return parts[0]
    if kind == "listed":
        return _sum(parts, "new")
    branches = defaultdict(list)
    for part in parts:
        branches[part.path[0] if part.path else ""].append(Part(part.path[1:], part.days, part.values))
    if not any(part.path for part in parts):
        return _sum(parts, kind)
    sums = {label: combine(branch, kind, totals, (*above, label)) for label, branch in branches.items()}
    if len(sums) == 1:
        return next(iter(sums.values()))
    if above not in totals:
        totals[above] = _total_branch(sums, kind)
    if totals[above] in sums:
        return sums[totals[above] or ""]
    return _sum(_without_inner_bands(sums, kind), kind)


def _without_inner_bands(sums: dict[str, Part], kind: str) -> list[Part]:
    """On the days that have a row for "0-17", its "0-4" and "5-17" are counted already."""
    ranges = {label: found for label in sums if (found := age_range(label))}
    parts = dict(sums)
    for inner, outer in permutations(ranges if len(sums) / 2 < len(ranges) < _MOST_BANDS else (), 2):
        (low, high), (start, end), part = ranges[inner], ranges[outer], parts[inner]
        if start <= low and high <= end and (low, high) != (start, end):
            _, ours, theirs = np.intersect1d(part.days, sums[outer].days, return_indices=True)
            is_within = (part.values[ours] <= sums[outer].values[theirs]).all()
            if is_within and (kind == "new" or len(ours) == len(part.days)):
                parts[inner] = Part((), np.delete(part.days, ours), np.delete(part.values, ours))
    return [part for part in parts.values() if len(part.days)]


def _total_branch(sums: dict[str, Part], kind: str) -> str | None:
    largest = max(sums, key=lambda label: float(sums[label].values.sum()))
    named = [label for label in sums if is_total_word(label)]
    if named:
        return max(named, key=lambda label: float(sums[label].values.sum()))
    if (len(sums) < 3 and largest) or age_span(largest):
        return None
    whole, rest = sums[largest], _sum([part for label, part in sums.items() if label != largest], kind)
    # A nation may stand beside both its states and, on some days or all, their groups.
    is_doubled = rest.values > 1.5 * np.interp(rest.days, whole.days, whole.values)
    if len(sums) > 4 and agree(whole, Part((), rest.days, rest.values / (1 + is_doubled)), kind, 0.005):
        return largest
    return (
        largest
        if agree(whole, rest, kind, 0.25 if not largest else 0.03 if len(sums) > 4 else 0.005)
        else None
    )


def agree(one: Part, other: Part, kind: str, tolerance: float) -> bool:
    """Whether they count the same thing. A few small numbers can be equal by chance."""
    shared, ours, theirs = np.intersect1d(one.days, other.days, return_indices=True)
    first, second = one.values[ours], other.values[theirs]
    if len(shared) < _ENOUGH_DAYS and first.sum() < _ENOUGH_CASES:
        return False
    if kind == "new" and len(shared):
        if second.sum() < 0.8 * other.values[(other.days >= shared[0]) & (other.days <= shared[-1])].sum():
            return False
        first, second = first.cumsum(), second.cumsum()
    return bool(np.abs(first - second).sum() < tolerance * first.sum())


def _sum(parts: list[Part], kind: str) -> Part:
    """A part with no report on a day adds no new cases, and keeps its last total."""
    days, inverse = np.unique(np.concatenate([part.days for part in parts]), return_inverse=True)
    changes = [part.values if kind == "new" else np.diff(part.values, prepend=0) for part in parts]
    summed = np.bincount(inverse, np.concatenate(changes))
    return Part((), days, summed if kind == "new" else summed.cumsum())
