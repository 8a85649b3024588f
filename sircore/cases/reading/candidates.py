"""What a column of numbers could be, and the best of several that name the same count."""

import re
from dataclasses import dataclass

import numpy as np

from sircore.cases.reading.columns import Column
from sircore.cases.reading.evidence import add_up, numbers_in
from sircore.cases.reading.groups import age_span, is_all_ages, parts_of_a_whole
from sircore.cases.reading.options import Decisions
from sircore.cases.reading.vocabulary import ABBREVIATIONS, meaning
from sircore.cases.series import CASE_COUNTS
from sircore.names import fold
from sircore.notes import Question

NO_COUNT = ("other", "population", "code", "stratum", "year", "month", "place", "personal")
_NO_REGION = ("other", "population", "code", "stratum", "year", "month", "week", "day")
_CELLS_COMPARED = 20_000


@dataclass(frozen=True, eq=False)
class Assignment:
    """`region` and `split` are "" where the header names none. A file that has other counts is read
    without an `optional` one, rather than be refused for it.
    """

    role: str
    column: Column
    region: str = ""
    split: str = ""
    optional: bool = False

    @property
    def header(self) -> str:
        """Without the region's name: "New York" says nothing of new counts."""
        as_a_word = rf"(?:(?<![a-z])|(?=[A-Z])){re.escape(self.region)}(?![a-z])"  # "ne" is also in "new"
        return re.sub(as_a_word, "", self.column.title, count=1)


def summed(role: str, columns: list[Column], optional: bool = False) -> list[Assignment]:
    return [
        Assignment(role, each, split=each.title * (len(columns) > 1), optional=optional) for each in columns
    ]


def whole_or_parts(
    role: str, columns: list[Column], decisions: Decisions, optional: bool = False
) -> list[Assignment]:
    if parts := _without_subtotals(parts_of_a_whole(columns)):
        decisions.note("columns-summed", role=role, columns=[each.title for each in parts])
        return summed(role, parts, optional)
    best = best_column(role, columns, decisions)
    if len(columns) > 1 and age_span(best.title) and not is_all_ages(best.title):
        if role == "confirmed":
            raise Question("which-column", choices=[column.title for column in columns])
        decisions.note("column-left-out", column=best.title)
        return []
    if best.says.unknown_words and best.says.measure:
        decisions.note("header-says-more", role=role, column=best.title)
    return summed(role, [best], optional)


def _without_subtotals(parts: list[Column]) -> list[Column]:
    """ "Adults" is left out where the adults' own age bands add up to it."""
    bands = [each for each in parts if age_span(each.title)]

    def is_subtotal(part: Column) -> bool:
        alike = [each for each in bands if each.says.has("child") == part.says.has("child")]
        return part not in bands and add_up(alike, [part])

    return [each for each in parts if not is_subtotal(each)]


def case_role(column: Column, among: int) -> str | None:
    says = column.says
    if says.has("other", "population", "code") or (says.measure == "active" and says.has("new")):
        return None
    if says.measure is None and (among < 8 or column.title.islower()):
        return ABBREVIATIONS.get(fold(column.title))
    return says.measure


def is_plain_number(column: Column) -> bool:
    return not column.title or (
        column.says.is_only("filler", "new", "cumulative", "total", "reported") and fold(column.title) != "no"
    )


def may_be_region(name: str) -> bool:
    """Whether nothing in it speaks against that."""
    says = meaning(name)
    return is_a_code(name) or not (says.has(*_NO_REGION) or says.is_only("place"))


def is_a_code(name: str) -> bool:
    return len(name) <= 3 and name.isupper()


def _within_all(rivals: list[Column]) -> Column | None:
    """ "Hospitals reporting total patients" is about "total patients", which is the count itself."""
    letters = {column: fold(column.title).replace(" ", "") for column in rivals}
    core = min(rivals, key=lambda column: len(letters[column]))
    others = [letters[column] for column in rivals if column is not core]
    return core if all(letters[core] in each and letters[core] != each for each in others) else None


def best_column(role: str, columns: list[Column], decisions: Decisions) -> Column:
    """The plainest header of those that cover the table, and a running total before daily counts."""
    if len(columns) == 1:
        return columns[0]
    stride = len(columns[0].cells.codes) // _CELLS_COMPARED + 1
    numbers = {column: numbers_in(Column(column.title, column.cells[::stride])) for column in columns}
    coverage = {column: np.isfinite(values).sum() for column, values in numbers.items()}

    def merit(column: Column) -> tuple[object, ...]:
        says, values = column.says, numbers[column]
        whole = not (np.nan_to_num(values) % 1).any()
        qualifiers = says.unknown_words + says.has("part") + says.has("stratum", "child")
        return (
            coverage[column] >= 0.5 * max(coverage.values()),
            whole,
            role not in CASE_COUNTS and bool(says.disease),  # beside it, a plain column is of all causes
            -qualifiers,
            not says.has("new"),
            says.has("cumulative", "total"),
            not says.has("filler"),
        )

    best, runner_up, *_ = sorted(columns, key=lambda column: (merit(column), coverage[column]), reverse=True)
    plainer = runner_up.says.unknown_words < best.says.unknown_words
    if plainer and merit(best)[:2] == merit(runner_up)[:2] and best.says.disease != runner_up.says.disease:
        # One names the disease but may be a part. The other is whole, but may be of all causes.
        raise Question("which-column", choices=[best.title, runner_up.title])
    if merit(best) == merit(runner_up):
        first, second = (np.nansum(numbers[column]) for column in (best, runner_up))
        if role not in ("deaths", "recovered", "active") and abs(first - second) > 0.02 * abs(first):
            rivals = [column for column in columns if merit(column) == merit(best)]
            if role not in CASE_COUNTS and (core := _within_all(rivals)):
                return core
            raise Question("which-column", choices=[column.title for column in rivals])
        decisions.note("column-taken", role=role, column=best.title, other=runner_up.title)
    return best
