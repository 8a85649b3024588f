"""Which columns hold which counts, and for which region where the header names one."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from sircore.cases.reading.keys import is_status
from sircore.cases.reading.numbers import read_numbers
from sircore.cases.reading.options import EVERY_COLUMN, Decisions, ReadOptions
from sircore.cases.reading.table import Column, Table, named_column
from sircore.cases.reading.vocabulary import ABBREVIATIONS, Meaning
from sircore.cases.series import COUNTS
from sircore.names import fold
from sircore.notes import InputError, Question

_NO_COUNT = ("other", "population", "code", "stratum", "year", "month", "place", "personal")
_CELLS_COMPARED = 20_000
_MOST_VIRTUAL_COLUMNS = 5000


@dataclass(frozen=True, eq=False)
class Assignment:
    """`region` is "" where the header names none."""

    role: str
    column: Column
    region: str = ""


def value_columns(table: Table) -> tuple[list[Column], list[Column]]:
    """Columns that may hold counts, and the rest. A column that names counts is spread into one for each."""
    values = [table.body] if table.body else [column for column in table.columns if column.numeric]
    rest = [column for column in table.columns if column not in values or column.says.has(*_NO_COUNT)]
    status = next((each for each in rest if is_status(each) and not each.says.has("stratum")), None)
    if status is None or status.variety * len(values) > _MOST_VIRTUAL_COLUMNS:
        return values, rest
    values = [column for column in values if column not in rest]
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


def assign(
    values: list[Column], context: Meaning, has_places: bool, options: ReadOptions, decisions: Decisions
) -> list[Assignment]:
    """`context` is what the file's name, its sheet and its titles say."""
    chosen = {role: title for role, title in options.columns.items() if role in COUNTS}
    given = [
        Assignment(role, named_column(values, title))
        for role, title in chosen.items()
        if title not in ("", EVERY_COLUMN)
    ]
    free = [column for column in values if all(column is not each.column for each in given)]
    every = next((role for role, title in chosen.items() if title == EVERY_COLUMN), None)
    if every:
        return given + _a_column_a_region([each for each in free if _may_be_region(each)], every)
    named: dict[str, list[Column]] = defaultdict(list)
    for column in free:
        if (role := _role(column, len(free))) and role not in chosen:
            named[role].append(column)
    if not given and not has_places and (by_header := _regions_in_headers(named, free)):
        return by_header
    found = given + [Assignment(role, _best(role, columns, decisions)) for role, columns in named.items()]
    unnamed = [column for column in free if _role(column, len(free)) is None and _may_be_region(column)]
    if found and (given or "confirmed" in named or not any(_is_plain_number(column) for column in unnamed)):
        return found
    if found:  # "date, total, deaths"
        return [
            *found,
            Assignment("confirmed", _best("confirmed", list(filter(_is_plain_number, unnamed)), decisions)),
        ]
    return _by_context(unnamed, values, context, has_places, decisions)


def _role(column: Column, among: int) -> str | None:
    says = column.says
    if says.has("other", "population", "code") or (says.measure == "active" and says.has("new")):
        return None
    if says.measure is None and (among < 8 or column.title.islower()):
        return ABBREVIATIONS.get(fold(column.title))
    return says.measure


def _is_plain_number(column: Column) -> bool:
    return not column.title or (
        column.says.is_only("filler", "new", "cumulative", "total", "reported") and fold(column.title) != "no"
    )


def _may_be_region(column: Column) -> bool:
    is_code = len(column.title) <= 3 and column.title.isupper()
    if column.title.startswith("#") or fold(column.title).startswith("unnamed"):
        return False
    return is_code or not (column.says.has(*_NO_COUNT[:-2], "day", "week") or column.says.is_only("place"))


def _numbers(column: Column) -> np.ndarray:
    try:
        return read_numbers(column.cells, column.title, Decisions())
    except InputError:  # reported if the column is chosen
        return np.ones(len(column.cells.codes))


def _best(role: str, columns: list[Column], decisions: Decisions) -> Column:
    """The plainest header of those that cover the table, and a running total before daily counts."""
    if len(columns) == 1:
        return columns[0]
    stride = len(columns[0].cells.codes) // _CELLS_COMPARED + 1
    numbers = {column: _numbers(Column(column.title, column.cells[::stride])) for column in columns}
    coverage = {column: np.isfinite(values).sum() for column, values in numbers.items()}

    def merit(column: Column) -> tuple[object, ...]:
        says, values = column.says, numbers[column]
        whole = not (np.nan_to_num(values) % 1).any()
        qualifiers = says.unknown_words + says.has("part") + says.has("stratum")
        return (
            coverage[column] >= 0.5 * max(coverage.values()),
            whole,
            -qualifiers,
            not says.has("new"),
            says.has("cumulative", "total"),
            not says.has("filler"),
        )

    best, runner_up, *_ = sorted(columns, key=lambda column: (merit(column), coverage[column]), reverse=True)
    if merit(best) == merit(runner_up):
        first, second = (np.nansum(numbers[column]) for column in (best, runner_up))
        if role == "confirmed" and abs(first - second) > 0.02 * abs(first):
            rivals = [column.title for column in columns if merit(column) == merit(best)]
            raise Question("which-column", choices=rivals)
        decisions.note("column-taken", role=role, column=best.title, other=runner_up.title)
    return best


def _regions_in_headers(named: dict[str, list[Column]], free: list[Column]) -> list[Assignment]:
    """Headers like "Cases_Guinea". Beside a plain "Cases" they count only if they add up to it."""
    lead = next((role for role in COUNTS if role in named), None)
    if lead is None:
        return []
    by_region: dict[str, dict[str, list[Column]]] = defaultdict(lambda: defaultdict(list))
    spelling: dict[str, str] = {}
    for role, columns in named.items():
        for column in columns:
            says = column.says
            is_regional = not says.has("part") and (says.unknown_words or says.has("stratum"))
            if is_regional or not says.rest:
                by_region[spelling.setdefault(fold(says.rest), says.rest)][role].append(column)
    regions = [name for name, roles in by_region.items() if name and lead in roles]
    if lead in by_region.get("", {}):
        whole = by_region[""][lead]
        unnamed = [column for column in free if _role(column, len(free)) is None and _may_be_region(column)]
        if _add_up(unnamed, whole):
            by_region |= {column.title: {lead: [column]} for column in unnamed}
            regions = [column.title for column in unnamed]
        elif not _add_up([by_region[name][lead][0] for name in regions], whole):
            regions = [name for name in regions if len(by_region[name]) > 1]
            regions = regions if len(regions) > 2 else []
        regions = ["", *regions]
    if len(regions) < 2:
        return []
    return [
        Assignment(role, _best(role, columns, Decisions()), name)
        for name in regions
        for role, columns in by_region[name].items()
    ]


def _add_up(parts: list[Column], wholes: list[Column]) -> bool:
    total = sum(np.nansum(_numbers(column)) for column in parts) if len(parts) > 1 else 0
    return total > 0 and any(abs(np.nansum(_numbers(whole)) - total) < 0.03 * total for whole in wholes)


def _a_column_a_region(columns: list[Column], role: str) -> list[Assignment]:
    return [Assignment(role, column, column.title if len(columns) > 1 else "") for column in columns]


def _by_context(
    unnamed: list[Column], values: list[Column], context: Meaning, has_places: bool, decisions: Decisions
) -> list[Assignment]:
    """No header names a count. Go by the file's name, but ask unless the columns are clearly counts."""
    if not values:
        raise InputError("no-counts")
    plain = list(filter(_is_plain_number, unnamed))
    if has_places or len(plain) == len(unnamed):
        columns = [_best("confirmed", plain, decisions)] if plain else []
    else:
        codes = all(column.title.isupper() for column in unnamed)
        totals = [column for column in unnamed if column.says.has("total")]
        adds_up = _add_up([column for column in unnamed if column not in totals], totals)
        columns = (
            unnamed if len(unnamed) > 1 and (context.measure or codes or adds_up or len(unnamed) > 5) else []
        )
    if not columns or (context.has("other") and not context.measure):
        decisions.taken["column.confirmed"] = ""
        raise Question("which-column", choices=[column.title or EVERY_COLUMN for column in values])
    role = context.measure or "confirmed"
    decisions.note("count-from-name" if context.measure else "count-assumed", role=role)
    return _a_column_a_region(columns, role)
