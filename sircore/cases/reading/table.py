"""A grid as dated records, whether its dates run down a column or along the header."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

import numpy as np

from sircore.arrays import Array
from sircore.cases.reading.calendar_column import (
    WHOLE_DATES,
    date_column,
    form_of_dates,
    kind_of_date,
    on_last_days,
)
from sircore.cases.reading.columns import Column
from sircore.cases.reading.dates import cell_date, is_year, read_days
from sircore.cases.reading.editions import edition_column, rows_in_force
from sircore.cases.reading.evidence import by_date, often_falls
from sircore.cases.reading.grid import Cells, Grid
from sircore.cases.reading.header import Header
from sircore.cases.reading.numbers import tidy_number
from sircore.cases.reading.options import Decisions, ReadOptions
from sircore.cases.reading.selection import confirmed_rows, select
from sircore.cases.reading.spelling import with_one_spelling
from sircore.cases.reading.vocabulary import Meaning, meaning
from sircore.days import ordinal
from sircore.names import fold
from sircore.notes import InputError, Question

_LARGEST_UNDATED_SHARE = 0.3
_NEARLY_A_YEAR = 360


@dataclass(frozen=True, eq=False)
class Table:
    """`body` is the one column of counts of a wide table, whose other `columns` only describe its rows.

    `starts` are the first days of the rows' periods, where a column gives them.
    """

    days: Array
    dated: bool
    columns: list[Column]
    other_dates: list[Column]
    body: Column | None = None
    disease: str = ""
    date_kind: str = ""
    starts: Array | None = None


def make_table(grid: Grid, header: Header, options: ReadOptions, decisions: Decisions) -> Table:
    lines = header.row + 1 + np.flatnonzero(grid.codes[header.row + 1 :].any(axis=1))
    if len(lines) < 1 + (header.row < 0):
        raise InputError("no-counts")
    cells = grid.codes[lines]
    for at, title in enumerate(header.titles):
        if meaning(title).has("place") and not meaning(title).has("code"):
            cells[:, at] = with_one_spelling(Cells(cells[:, at], grid.texts), decisions)
    return (_wide if header.wide else _long)(grid, cells, header, options, decisions)


def _wide(grid: Grid, cells: Array, header: Header, options: ReadOptions, decisions: Decisions) -> Table:
    corner = next(
        (title for title in header.titles if meaning(title).is_only("day", "date", "week", "epi", "start")),
        "",
    )
    is_day = np.array([cell_date(title, corner) is not None for title in header.titles])
    labels = Cells(grid.codes[header.row, is_day], grid.texts)
    days = read_days(labels, corner, options, decisions, grouped=False)
    if np.isnan(days.values).any():
        raise InputError("bad-date", given=labels.text(int(np.isnan(days.values).argmax())))
    columns = [
        Column(header.titles[at] or f"#{at + 1}", Cells(cells[:, at], grid.texts))
        for at in np.flatnonzero(~is_day & cells.any(axis=0))[:30]
    ]
    decisions.titles = [column.title for column in columns]
    chosen = select(columns, options, decisions)
    cells = cells[chosen.rows] if columns else cells
    columns = [
        Column(each.title, each.cells[np.flatnonzero(chosen.rows).repeat(is_day.sum())]) for each in columns
    ]
    body = Column("", Cells(cells[:, is_day].ravel(), grid.texts))
    ordinals = days.values.astype(np.int64)
    if form_of_dates(Column(corner, labels), first=True) in WHOLE_DATES:
        ordinals = on_last_days(ordinals, meaning(corner), decisions)
    return Table(np.tile(ordinals, len(cells)), days.dated, columns, [], body, chosen.disease)


def _long(grid: Grid, cells: Array, header: Header, options: ReadOptions, decisions: Decisions) -> Table:
    columns = [
        Column(header.titles[at], Cells(cells[:, at], grid.texts)) for at in np.flatnonzero(cells.any(axis=0))
    ]
    decisions.titles = [column.title for column in columns]
    chosen = select(columns, options, decisions)
    columns = chosen.columns
    if not chosen.rows.all():
        cells, columns = cells[chosen.rows], [Column(each.title, each.cells[chosen.rows]) for each in columns]
        columns = [column for column in columns if column.cells.codes.any()]
    forms = {
        column: form for column in columns if (form := form_of_dates(column, first=column is columns[0]))
    }
    has_counts = any(column.numeric and _names_a_count(column) for column in columns if column not in forms)
    counted = np.logical_and.reduce(
        [np.ones(len(cells), bool), *({} if has_counts else confirmed_rows(columns)).values()]
    )
    edition = _edition_among(columns, forms, options)
    columns = [column for column in columns if column is not edition]
    forms = {column: form for column, form in forms.items() if column is not edition}
    when, parts = date_column(columns, forms, counted, options, decisions)
    others = [column for column in columns if column not in parts]
    other_dates = [column for column in others if forms.get(column) in WHOLE_DATES]
    grouped = any(
        not column.numeric and 1 < column.variety < len(cells) / 2 for column in others if column not in forms
    )
    days = read_days(when.cells, when.title, options, decisions, grouped)
    if not has_counts and when.says.has("reported") and not options.columns.get("date"):
        _date_the_rest(days.values, counted, other_dates, options, decisions)
    starts = _period_starts(when, other_dates, options, decisions)
    yearly = _yearly_rows(when, days.values, starts, decisions)
    _check_undated_rows(
        when, days.values, counted & ~yearly, [each for each in others if each.numeric], decisions
    )
    dated = np.isfinite(days.values) & ~yearly
    if not grid.sheet and header.row >= 0:
        _check_row_lengths(grid, header, cells[dated])
    if edition is not None and np.isfinite(editions := other_days(edition, options, decisions)[dated]).any():
        dated[dated] = rows_in_force(
            edition.title,
            editions,
            days.values[dated].astype(np.int64),
            [Column(each.title, each.cells[dated]) for each in others if each not in forms],
            ordinal(options.as_of) if isinstance(options.as_of, date) else None,
            decisions,
        )
    kept = {column: Column(column.title, column.cells[dated]) for column in others}
    ordinals = days.values[dated].astype(np.int64)
    return Table(
        on_last_days(ordinals, _with_week_numbers(when, others), decisions)
        if forms.get(when) in WHOLE_DATES
        else ordinals,
        days.dated,
        [kept[each] for each in others if each not in forms or _is_no_calendar(kept[each], ordinals)],
        [kept[column] for column in other_dates],
        disease=chosen.disease,
        date_kind=kind_of_date(when.says),
        starts=None if starts is None else starts[dated],
    )


def _is_no_calendar(column: Column, days: Array) -> bool:
    """Numbers that go up and down from day to day count something, though their header says "week"."""
    is_a_row_a_day = len(days) <= np.ptp(days) + 1 and len(np.unique(days)) == len(days)
    return column.numeric and is_a_row_a_day and often_falls(np.diff(by_date([column], days)[0]))


def _edition_among(columns: list[Column], forms: dict[Column, str], options: ReadOptions) -> Column | None:
    """Editions date no counts, unless the user says so or no other column of dates varies."""
    dates = [column for column, form in forms.items() if form in WHOLE_DATES]
    edition = edition_column(dates)
    if edition is None or fold(edition.title) == fold(options.columns.get("date", "")):
        return None
    rest = [column for column in columns if column is not edition]
    is_dated = any(each.variety > 1 and (each in forms or each.says.is_only("week", "epi")) for each in rest)
    numbers = [each for each in rest if each.numeric and each not in forms]
    # A list of people has ages and numbers of its own, and its "release date" is no edition.
    has_values = any(not each.says.has("stratum", "personal", "code", "place") for each in numbers)
    return edition if is_dated and has_values else None


def _with_week_numbers(when: Column, others: list[Column]) -> Meaning:
    """A plain "date" beside a column of week numbers names those weeks."""
    weeks = [each.says for each in others if each.says.is_only("week", "epi")]
    if not (weeks and when.says.is_only("date")):
        return when.says
    return meaning("epi week" if any(says.has("epi") for says in weeks) else "week")


def other_days(column: Column, options: ReadOptions, decisions: Decisions) -> Array:
    """A second column of dates, in the order of the first: a few dates cannot show their own."""
    same = ReadOptions(year=options.year, date_order=decisions.taken.get("date_order") or options.date_order)
    return read_days(column.cells, column.title, same, decisions, grouped=True).values


def _names_a_count(column: Column) -> bool:
    says = column.says
    return (
        bool(says.measure or says.ward or says.is_only("filler", "new", "cumulative", "total"))
        and column.variety > 3
    )


def _date_the_rest(
    days: Array, counted: Array, other_dates: list[Column], options: ReadOptions, decisions: Decisions
) -> None:
    """A few cases with no date of report are still cases, and count on the day that they were entered."""
    missing = counted & np.isnan(days)
    if not missing.any() or missing.sum() > _LARGEST_UNDATED_SHARE * counted.sum():
        return
    entered = next(
        (each for each in other_dates if each.says.has("entered") and each.cells.codes[missing].all()), None
    )
    if entered is not None:
        with suppress(InputError):
            days[missing] = other_days(entered, options, Decisions(dict(decisions.taken)))[missing]
            decisions.note("dated-otherwise", count=int(missing.sum()), column=entered.title)


def _period_starts(
    when: Column, other_dates: list[Column], options: ReadOptions, decisions: Decisions
) -> Array | None:
    starts = [column for column in other_dates if column.says.has("start")]
    return other_days(starts[0], options, decisions) if starts and when.says.has("end") else None


def _yearly_rows(when: Column, days: Array, starts: Array | None, decisions: Decisions) -> Array:
    """Whole years among weeks or months, which would be counted twice or look like one vast week."""
    texts, inverse = when.cells.distinct
    yearly = np.isnan(days) & np.array([is_year(text) for text in texts])[inverse]
    if starts is not None:
        yearly |= days - starts >= _NEARLY_A_YEAR
    if yearly.all():
        return ~yearly
    if yearly.any():
        decisions.note("years-left-out", count=int(yearly.sum()))
    return yearly


def _check_undated_rows(
    when: Column, days: Array, counted: Array, numeric: list[Column], decisions: Decisions
) -> None:
    """Footnotes and totals are passed over. A row of counts under a broken date is not."""
    undated = np.flatnonzero(np.isnan(days) & counted)
    with_counts = [
        row
        for row in undated[:5000].tolist()
        if any(tidy_number(column.cells.text(row)) for column in numeric)
    ]
    for row in with_counts:
        text = when.cells.text(row)
        if (
            re.search(r"\d", text)
            and not meaning(text).has("total", "other", "cumulative")
            and len(text) < 30
        ):
            raise InputError("bad-date", given=text)
    if len(undated) == counted.sum():
        raise InputError("no-dates-in", column=when.title)
    if len(with_counts) > 10 and len(undated) > _LARGEST_UNDATED_SHARE * counted.sum():
        raise Question("many-undated", column=when.title, rows=len(undated))
    if len(undated):
        decisions.note("rows-skipped", count=len(undated))


def _check_row_lengths(grid: Grid, header: Header, cells: Array) -> None:
    """An unquoted "1,234" in a comma-separated file pushes a number out past the last title."""
    beyond = cells[:, int(np.flatnonzero(grid.codes[header.row]).max(initial=0)) + 1 :]
    untitled = all(
        re.fullmatch(r"#\d+", title) for title in header.titles[cells.shape[1] - beyond.shape[1] :]
    )
    for code in np.unique(beyond)[:1000].tolist() if untitled else []:
        if tidy_number(grid.texts[code]):
            row = cells[(beyond == code).any(axis=1).argmax()]
            raise InputError("row-too-long", given=",".join(grid.texts[each] for each in row.tolist()))
