"""A grid as dated records, whether its dates run down a column or along the header."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sircore.arrays import Array
from sircore.cases.reading.dates import FORMS, Days, cell_date, date_form, read_days
from sircore.cases.reading.grid import Cells, Grid
from sircore.cases.reading.header import Header
from sircore.cases.reading.numbers import is_numeric, tidy_number
from sircore.cases.reading.options import Decisions, ReadOptions
from sircore.cases.reading.vocabulary import Meaning, meaning
from sircore.names import find_name
from sircore.notes import InputError, Question

_LARGEST_UNDATED_SHARE = 0.3


@dataclass(frozen=True, eq=False)
class Column:
    """`records` says which records the cells belong to, where that is not all of them."""

    title: str
    cells: Cells
    records: Array | None = None

    @property
    def says(self) -> Meaning:
        return meaning(self.title)

    @cached_property
    def numeric(self) -> bool:
        return is_numeric(self.cells)

    @property
    def variety(self) -> int:
        return self.cells.variety


@dataclass(frozen=True, eq=False)
class Table:
    """`body` is the one column of counts of a wide table, whose other `columns` only describe its rows."""

    days: Array
    dated: bool
    columns: list[Column]
    other_dates: list[Column]
    body: Column | None = None


def named_column(columns: list[Column], title: str) -> Column:
    titles = [column.title for column in columns]
    return columns[titles.index(find_name(title, titles, "unknown-column"))]


def make_table(grid: Grid, header: Header, options: ReadOptions, decisions: Decisions) -> Table:
    lines = header.row + 1 + np.flatnonzero(grid.codes[header.row + 1 :].any(axis=1))
    if len(lines) < 1 + (header.row < 0):
        raise InputError("no-counts")
    cells = grid.codes[lines]
    return (_wide if header.wide else _long)(grid, cells, header, options, decisions)


def _wide(grid: Grid, cells: Array, header: Header, options: ReadOptions, decisions: Decisions) -> Table:
    corner = next(
        (title for title in header.titles if meaning(title).is_only("day", "date", "week", "epi")), ""
    )
    is_day = np.array([cell_date(title, corner) is not None for title in header.titles])
    labels = Cells(grid.codes[header.row, is_day], grid.texts)
    days = read_days(labels, corner, options, decisions, grouped=False)
    if np.isnan(days.values).any():
        raise InputError("bad-date", given=labels.text(int(np.isnan(days.values).argmax())))
    columns = [
        Column(header.titles[at] or f"#{at + 1}", Cells(np.repeat(cells[:, at], is_day.sum()), grid.texts))
        for at in np.flatnonzero(~is_day & cells.any(axis=0))[:30]
    ]
    decisions.titles = [column.title for column in columns]
    body = Column("", Cells(cells[:, is_day].ravel(), grid.texts))
    return Table(np.tile(days.values.astype(np.int64), len(cells)), days.dated, columns, [], body)


def _long(grid: Grid, cells: Array, header: Header, options: ReadOptions, decisions: Decisions) -> Table:
    used = np.flatnonzero(cells.any(axis=0))
    columns = [Column(header.titles[at], Cells(cells[:, at], grid.texts)) for at in used]
    decisions.titles = [column.title for column in columns]
    forms = {column: form for column in columns if (form := _date_form(column, first=column is columns[0]))}
    when, parts = _date_column(columns, forms, options, decisions)
    others = [column for column in columns if column not in parts]
    grouped = any(
        not column.numeric and 1 < column.variety < len(cells) / 2 for column in others if column not in forms
    )
    days = read_days(when.cells, when.title, options, decisions, grouped)
    dated = np.isfinite(days.values)
    _check_undated_rows(when, days, [column for column in others if column.numeric], decisions)
    if not grid.sheet and header.row >= 0:
        _check_row_lengths(grid, header, cells[dated])
    kept = {column: Column(column.title, column.cells[dated]) for column in others}
    return Table(
        days.values[dated].astype(np.int64),
        days.dated,
        [kept[column] for column in others if column not in forms],
        [kept[column] for column in others if forms.get(column) in ("day", "either", "serial")],
    )


def _date_form(column: Column, first: bool) -> str | None:
    form = date_form(column.cells, column.title)
    if form is None or column.says.has("date", "day", "week", "month"):
        return form
    # An age group such as 10-19, or a count of twenty million, can look like a date.
    found = [cell_date(text, column.title) for text in column.cells.sample]
    doubtful = column.says.has("stratum", "population") or column.says.measure
    return None if doubtful or not (first or any(each and each.year for each in found)) else form


def _date_column(
    columns: list[Column], forms: dict[Column, str], options: ReadOptions, decisions: Decisions
) -> tuple[Column, list[Column]]:
    """The column of dates, and those that it was made from."""

    def merit(column: Column) -> tuple[object, ...]:
        says, filled = column.says, float((column.cells.codes > 0).mean())
        aside = says.has("aside", "deaths", "recovered") or column.variety == 1
        has_year = any(
            (found := cell_date(text, column.title)) and found.year for text in column.cells.sample
        )
        precision = max(FORMS.index(forms[column]), FORMS.index("serial"))
        return not aside, -precision, has_year, round(filled, 1), says.has("reported")

    if options.columns.get("date"):
        best = named_column(columns, options.columns["date"])
        if best not in forms:  # the user's word makes bare numbers into days
            renamed = Column("date", best.cells)
            if date_form(renamed.cells, renamed.title) is None:
                raise InputError("no-dates-in", column=best.title)
            decisions.taken["column.date"] = best.title
            return renamed, [best]
    else:
        best = max(forms, key=merit) if forms else columns[0]
    whole = forms.get(best) in ("day", "either", "serial") and merit(best)[0]
    if (
        not whole
        and (joined := _from_parts(columns))
        and (not options.columns.get("date") or best in joined[1])
    ):
        decisions.taken["column.date"] = joined[1][-1].title
        return joined
    if not forms:
        decisions.taken["column.date"] = ""
        raise InputError("no-dates", choices=decisions.titles)
    decisions.taken["column.date"] = best.title
    rivals = [column for column, form in forms.items() if form in ("day", "either") and column is not best]
    if any(column.variety > 1 and not column.numeric for column in rivals):
        decisions.note("date-column-taken", column=best.title)
    return best, [best]


def _from_parts(columns: list[Column]) -> tuple[Column, list[Column]] | None:
    """Join a column of years to one of weeks, or to those of months and days."""
    part = {
        tag: column
        for tag in ("year", "month", "day", "week")
        for column in reversed(columns)
        if column.says.is_only(tag, "epi", "reported")
        and column.says.has(tag)
        and max(map(len, column.cells.sample), default=0) <= (10 if tag == "month" else 4)
    }
    for names, pattern in (
        (("year", "month", "day"), "{}-{}-{}"),
        (("year", "week"), "{} W{}"),
        (("year", "month"), "{}-{}"),
    ):
        if all(name in part for name in names):
            used = [part[name] for name in names]
            rows, inverse = np.unique(
                np.column_stack([each.cells.codes for each in used]), axis=0, return_inverse=True
            )
            texts = [pattern.format(*(used[0].cells.texts[code] for code in row)) for row in rows.tolist()]
            return Column(used[-1].title, Cells(inverse.ravel() + 1, ["", *texts])), used
    return None


def _check_undated_rows(when: Column, days: Days, numeric: list[Column], decisions: Decisions) -> None:
    """Footnotes and totals are passed over. A row of counts under a broken date is not."""
    undated = np.flatnonzero(np.isnan(days.values))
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
    if len(undated) == len(days.values):
        raise InputError("no-dates-in", column=when.title)
    if len(with_counts) > 10 and len(undated) > _LARGEST_UNDATED_SHARE * len(days.values):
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
