"""One sheet's counts as plain records: a day, a value and the labels that tell its series apart."""

from dataclasses import dataclass, field
from pathlib import PurePath

import numpy as np

from sircore.arrays import Array
from sircore.cases.reading.case_list import is_case_list, list_events
from sircore.cases.reading.grid import Grid
from sircore.cases.reading.header import Header
from sircore.cases.reading.keys import Keys, find_keys, group_ids, repeated_share
from sircore.cases.reading.kinds import kind_of
from sircore.cases.reading.numbers import read_numbers
from sircore.cases.reading.options import EVERY_COLUMN, Decisions, ReadOptions
from sircore.cases.reading.roles import Assignment, assign, value_columns
from sircore.cases.reading.table import Column, Table, make_table, named_column
from sircore.cases.reading.vocabulary import Meaning, meaning
from sircore.cases.series import COUNTS, MAX_SPAN, MAX_YEARS
from sircore.days import from_ordinal
from sircore.notes import InputError, Question

TOTAL = "Total"
_MOSTLY_REPEATED = 0.3
_MISTYPED_YEAR = 300
_PREVIEW = (6, 12)


@dataclass(frozen=True)
class Label:
    """Which series a record belongs to. `place` runs from coarse to fine."""

    topic: str
    place: tuple[str, ...]
    split: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Records:
    """One count. `kind` is "new", "cumulative" or "level"; `repeats` treats a day listed twice."""

    role: str
    kind: str
    series: Array
    days: Array
    values: Array
    labels: list[Label]
    repeats: str | None = None


@dataclass
class Sheet:
    """`listed` says that rows were counted, so that a day with none has no cases."""

    name: str
    dated: bool
    records: list[Records] = field(default_factory=list)
    aliases: dict[str, str] = field(default_factory=dict)
    listed: bool = False
    has_plain_series: bool = False


def context_of(grid: Grid, header: Header) -> Meaning:
    """The first of the sheet's name, the file's name and the titles that says what is counted."""
    sources = [meaning(text) for text in (grid.sheet, PurePath(grid.file).stem, header.above)]
    return next(
        (each for each in sources if each.measure),
        next((each for each in sources if each.has("other")), meaning("")),
    )


def read_sheet(grid: Grid, header: Header, options: ReadOptions, decisions: Decisions) -> Sheet:
    decisions.taken["header_row"] = str(header.row + 1) if header.row >= 0 else ""
    table = make_table(grid, header, options, decisions)
    if np.ptp(table.days) > MAX_SPAN:
        raise InputError("too-many-years", limit=MAX_YEARS)
    sheet = Sheet(
        PurePath(grid.file).name.partition(".")[0], table.dated, listed=is_case_list(table, options)
    )
    if sheet.listed:
        keys = find_keys(table, table.columns, None, options, decisions)
        ids, labels = _labels(table, keys)
        for role, (rows, days) in list_events(table, options, decisions).items():
            sheet.records.append(Records(role, "new", ids[rows], days, np.ones(len(rows)), labels, "sum"))
        return sheet

    _check_last_date(table)
    shown = range(max(header.row, 0), min(max(header.row, 0) + _PREVIEW[0], len(grid.codes)))
    decisions.first_rows = [[text[:40] for text in grid.row(index)[: _PREVIEW[1]]] for index in shown]
    values, rest = value_columns(table)
    decisions.titles = list(
        dict.fromkeys(decisions.titles + [column.title for column in values if column.title])
    )
    several_a_day = bool(values) and repeated_share(table, [], values[0].records) > _MOSTLY_REPEATED
    assignments = assign(values, context_of(grid, header), several_a_day, options, decisions)
    if not assignments:
        raise InputError("no-counts")
    sheet.has_plain_series = len({bool(each.region) for each in assignments}) == 2
    rest = [column for column in rest if all(column is not each.column for each in assignments)]
    keys = find_keys(table, rest, assignments[0].column, options, decisions)
    ids, labels = _labels(table, keys)
    for role in COUNTS:
        if own := [each for each in assignments if each.role == role]:
            sheet.records.append(_count_records(table, keys, own, ids, labels, sheet, options, decisions))
    if (population := _population_column(table, options, decisions)) is not None:
        people = read_numbers(population.cells, population.title, decisions)
        known = people > 0
        sheet.records.append(
            Records("population", "level", ids[known], table.days[known], people[known], labels, "latest")
        )
    for codes, names in keys.aliases:
        firsts = np.unique(codes.cells.codes, return_index=True)[1].tolist()
        sheet.aliases |= {codes.cells.text(row): names.cells.text(row) for row in firsts}
    return sheet


def _check_last_date(table: Table) -> None:
    """Every forecast starts from the last date, so one that stands a year off the rest cannot pass."""
    days = np.unique(table.days)
    gaps = np.diff(days)
    if table.dated and len(gaps) >= 8 and gaps[-1] > max(_MISTYPED_YEAR, 5 * gaps[:-1].max()):
        raise InputError("stray-date", day=from_ordinal(days[-1], True), last=from_ordinal(days[-2], True))


def _labels(table: Table, keys: Keys) -> tuple[Array, list[Label]]:
    ids = group_ids(len(table.days), [column.cells.codes for column in keys.columns])

    def label(row: int) -> Label:
        topic, place, split = (
            tuple(each.cells.text(row) for each in part) for part in (keys.topics, keys.places, keys.splits)
        )
        return Label(" · ".join(topic), place, split)

    return ids, [label(row) for row in np.unique(ids, return_index=True)[1].tolist()]


def _count_records(
    table: Table,
    keys: Keys,
    assignments: list[Assignment],
    ids: Array,
    labels: list[Label],
    sheet: Sheet,
    options: ReadOptions,
    decisions: Decisions,
) -> Records:
    role, first = assignments[0].role, assignments[0].column
    parts = []
    all_labels: list[Label] = []
    for each in assignments:
        rows = slice(None) if each.column.records is None else each.column.records
        numbers = read_numbers(each.column.cells, each.column.title or sheet.name, decisions)
        known = np.isfinite(numbers)
        parts.append((ids[rows][known] + len(all_labels), table.days[rows][known], numbers[known]))
        by_header = each.region or sheet.has_plain_series
        # A column that names no region, beside others that do, is their total.
        all_labels += (
            [Label(old.topic, (each.region or TOTAL,), old.split) for old in labels] if by_header else labels
        )
    series, days, values = map(np.concatenate, zip(*parts, strict=True))
    regional = len(assignments) > 1
    decisions.taken[f"column.{role}"] = EVERY_COLUMN if regional or not first.title else first.title
    if (values % 1).any():
        decisions.note("fractions", column=first.title)

    repeats = options.conflicts
    crowded = repeated_share(table, keys.columns, first.records) > _MOSTLY_REPEATED
    if repeats is None and crowded and keys.splits and (table.other_dates or values.mean() < 20):
        repeats = "sum"  # small groups of people, a row each
        decisions.note("rows-summed")
    kind: str | None = "level"
    if role != "active":
        says = first.says if first.says.measure or not regional else meaning("")
        lead = next((each.kind for each in sheet.records if each.role == "confirmed"), None)
        kind = options.counts.get(role) or (
            "new" if repeats == "sum" and crowded else kind_of(says, series, days, values, lead)
        )
        decisions.taken[f"counts.{role}"] = kind or ""
    if kind is None:
        raise Question("which-kind", role=role, column=first.title or sheet.name)
    if repeats is None and kind != "new" and not crowded:
        repeats = "latest"
    return Records(role, kind, series, days, values, all_labels, repeats)


def _population_column(table: Table, options: ReadOptions, decisions: Decisions) -> Column | None:
    chosen = options.columns.get("population")
    candidates = [each for each in table.columns if each.numeric and each.says.has("population")]
    candidates = [
        each for each in candidates if not each.says.measure and not each.says.has("other", "stratum")
    ]
    best = min(candidates, key=lambda column: column.says.unknown_words, default=None)
    column = best if chosen is None else named_column(table.columns, chosen) if chosen else None
    decisions.taken["column.population"] = column.title if column else ""
    return column
