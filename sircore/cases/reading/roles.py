"""Which columns hold which counts."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from sircore.arrays import Array
from sircore.cases.reading.candidates import (
    NO_COUNT,
    Assignment,
    best_column,
    case_role,
    is_plain_number,
    may_be_region,
    summed,
    whole_or_parts,
)
from sircore.cases.reading.capacity import diseases_beds, with_own_capacity
from sircore.cases.reading.column_regions import (
    a_column_a_region,
    are_mostly_names,
    every_region,
    regions_in_headers,
)
from sircore.cases.reading.columns import Column, named_column
from sircore.cases.reading.evidence import by_date, is_daily, often_falls
from sircore.cases.reading.groups import is_virus_type, parts_of_a_whole
from sircore.cases.reading.keys import is_status, repeated_share
from sircore.cases.reading.options import EVERY_COLUMN, Decisions, ReadOptions
from sircore.cases.reading.table import Table
from sircore.cases.reading.unnamed_columns import by_context, which_column
from sircore.cases.reading.vocabulary import Meaning, meaning
from sircore.cases.reading.wards import named_count, ward_role
from sircore.cases.series import CASE_COUNTS, COUNTS
from sircore.notes import InputError, Question

_MOST_VIRTUAL_COLUMNS = 5000


def value_columns(table: Table) -> tuple[list[Column], list[Column]]:
    """Columns that may hold counts, and the rest. A column that names counts is spread into one for each."""
    values = [table.body] if table.body else [column for column in table.columns if column.numeric]
    rest = [column for column in table.columns if column not in values or column.says.has(*NO_COUNT)]
    status = next((each for each in rest if is_status(each) and not each.says.has("stratum")), None)
    if (
        status is None
        or _is_a_remark(status, table, rest)
        or status.variety * len(values) > _MOST_VIRTUAL_COLUMNS
    ):
        return values, rest
    values = [column for column in values if column not in rest] or [
        each for each in values if each.says.has("rate")
    ]
    spread = []
    for index, label in enumerate(status.cells.distinct[0]):
        records = np.flatnonzero(status.cells.distinct[1] == index)
        for column in values:
            title = (
                label
                if len(values) == 1 and not column.says.has("new", "cumulative")
                else f"{label} {column.title}"
            )
            spread.append(Column(title.strip(), column.cells[records], records))
    return spread, [column for column in rest if column is not status]


def _is_a_remark(status: Column, table: Table, rest: list[Column]) -> bool:
    """A case definition that changes over the years: its "Total" never stands beside its "Confirmed"."""
    labels = [meaning(text) for text in status.cells.distinct[0] if text]
    if any(each.measure not in (None, "confirmed") or each.ward for each in labels):
        return False
    places = [column for column in rest if column.says.has("place", "stratum") and column is not status]
    return any(each.is_only("total") for each in labels) and repeated_share(table, places) < 0.02


def assign(
    values: list[Column],
    days: Array,
    context: Meaning,
    has_places: bool,
    options: ReadOptions,
    decisions: Decisions,
) -> list[Assignment]:
    """`context` is what the file's name, its sheet and its titles say."""
    chosen = {role: title for role, title in options.columns.items() if role in COUNTS}
    given = [
        each
        for role, title in chosen.items()
        if title not in ("", EVERY_COLUMN)
        for each in summed(role, _named_columns(values, title))
    ]
    free = [column for column in values if all(column is not each.column for each in given)]
    every = next((role for role, title in chosen.items() if title == EVERY_COLUMN), None)
    if every:
        return given + a_column_a_region(every_region(free, every, days), every)
    rates = [
        column for column in free if column.says.has("rate") and not column.says.has("unrelated", "test")
    ]
    if options.per and rates and not given:
        return _rates(rates, context, decisions)
    if not values:
        raise InputError("no-counts")
    unnamed = _unnamed(free)
    if not (chosen or has_places or parts_of_a_whole(unnamed)) and are_mostly_names(free):
        return by_context(unnamed, free, days, context, has_places, decisions)

    of_all_causes = {use.title for use in decisions.columns if use.reason == "all-causes"}
    wards = _wards(free, of_all_causes, chosen, decisions)
    wards = with_own_capacity(_if_consistent(wards, days, decisions), values, days, decisions)
    if "capacity" not in chosen:
        wards += diseases_beds(wards, free, days)
    free = [column for column in free if column.title not in of_all_causes]
    try:
        cases = _cases(given, free, days, chosen, context, has_places, decisions)
    except Question:
        # An answer ends the question, unless it only names the deaths or recoveries beside the cases.
        if given and ("confirmed" in chosen or any(each.role not in CASE_COUNTS for each in given)):
            return given + wards
        if any(case_role(column, len(free)) == "confirmed" for column in free):
            raise
        # No header names cases, so the file may be one of hospital counts, or of rates.
        if any(each.role not in ("imported", "capacity") for each in wards):
            decisions.taken.pop("column.confirmed", None)
            return [replace(each, optional=False) for each in wards]
        if rates and not any(map(is_plain_number, free)):
            decisions.taken.pop("column.confirmed", None)
            return _rates(rates, context, decisions)
        raise
    return cases + [each for each in wards if all(each.role != case.role for case in cases)]


def _named_columns(values: list[Column], title: str) -> list[Column]:
    """A header, or several with " + " between them."""
    is_sum = " + " in title and all(column.title != title for column in values)
    return [named_column(values, each) for each in (title.split(" + ") if is_sum else [title])]


def _by_role(
    columns: list[Column], role_of: Callable[[Column], str | None], chosen: dict[str, str]
) -> dict[str, list[Column]]:
    """The rivals for each count that the user has not chosen a column for."""
    rivals: dict[str, list[Column]] = defaultdict(list)
    for column in columns:
        if (role := role_of(column)) and role not in chosen:
            rivals[role].append(column)
    return rivals


def _has_all_cases(free: list[Column]) -> bool:
    """Only then are imported cases a count of their own. Otherwise they are the file's cases."""
    return any(
        each.says.measure == "confirmed" and not each.says.has("part", "other", "imported") for each in free
    )


def _wards(
    free: list[Column], of_all_causes: set[str], chosen: dict[str, str], decisions: Decisions
) -> list[Assignment]:
    named = _by_role([column for column in free if not column.says.has("rate")], ward_role, chosen)
    if not _has_all_cases(free):
        named.pop("imported", None)
    if {"admissions", "in_hospital"} <= {*named, *chosen}:
        patients = [column for column in named.pop("hospitalised", []) if column.says.disease]
        if "in_hospital" in named:
            named["in_hospital"] += patients
    if "in_hospital" in chosen:
        named.pop("hospitalised", None)
    found = []
    for role, candidates in named.items():
        columns = [column for column in candidates if column.title not in of_all_causes]
        if not columns:
            continue
        # Each of several has a word of its own: a region each, or who knows what.
        is_qualified = len(columns) > 1 and all(column.says.unknown_words for column in columns)
        try:
            if is_qualified and not parts_of_a_whole(columns):
                raise Question("which-column")
            found += whole_or_parts(role, columns, decisions, optional=True)
        except Question:
            decisions.note("column-left-out", column=columns[0].title)
    return found


def _if_consistent(wards: list[Assignment], days: Array, decisions: Decisions) -> list[Assignment]:
    """Fewer people in hospital than were admitted that day means that one of the headers misleads."""
    admissions = [each for each in wards if each.role == "admissions"]
    in_hospital = [each for each in wards if each.role == "in_hospital"]
    if not (len(admissions) == len(in_hospital) == 1 and is_daily(days)):
        return wards
    pair = admissions + in_hospital
    admitted, census = by_date([each.column for each in pair], days)
    if not often_falls(np.diff(admitted)) or (census < admitted).mean() <= 0.5:
        return wards
    decisions.note("census-below-admissions", admissions=pair[0].column.title, census=pair[1].column.title)
    return [each for each in wards if each not in pair]


def _rates(columns: list[Column], context: Meaning, decisions: Decisions) -> list[Assignment]:
    """For each count, the plainest of its rates."""
    named = _by_role(
        columns, lambda column: named_count(column.says) or named_count(context) or "confirmed", {}
    )
    return [Assignment(role, best_column(role, own, decisions)) for role, own in named.items()]


def _cases(
    given: list[Assignment],
    free: list[Column],
    days: Array,
    chosen: dict[str, str],
    context: Meaning,
    has_places: bool,
    decisions: Decisions,
) -> list[Assignment]:
    role_of = partial(case_role, among=len(free))
    not_imported = [column for column in free if ward_role(column) != "imported"]
    named = _by_role(not_imported if _has_all_cases(free) else free, role_of, chosen)
    is_split = any(map(parts_of_a_whole, named.values()))
    every_named = _by_role(free, role_of, chosen)  # "Imported" may be a region's name too
    if not (given or has_places or is_split) and (by_header := regions_in_headers(every_named, free, days)):
        return by_header
    found = given + [
        each for role, columns in named.items() for each in whole_or_parts(role, columns, decisions)
    ]
    if given or "confirmed" in (*chosen, *named):
        return found

    unnamed = _unnamed(free)
    has_specimens = any(column.says.has("test") for column in free)
    if not (found or has_specimens):
        return by_context(unnamed, free, days, context, has_places, decisions)
    # Beside deaths or specimens, a plain "total" is the cases. Without one, the virus types add up to them.
    cases = list(filter(is_plain_number, unnamed))
    if has_specimens and not cases:
        cases = parts_of_a_whole(list(filter(is_virus_type, unnamed)))
    if cases:
        return found + whole_or_parts("confirmed", cases, decisions)
    if not found:
        raise which_column(unnamed or free, decisions)
    return found


def _unnamed(free: list[Column]) -> list[Column]:
    return [
        each
        for each in free
        if each.has_a_title and may_be_region(each.title) and not case_role(each, len(free))
    ]
