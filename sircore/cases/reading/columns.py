"""A table's columns, and what their headers say."""

from dataclasses import dataclass
from functools import cached_property

from sircore.arrays import Array
from sircore.cases.reading.grid import Cells
from sircore.cases.reading.numbers import is_numeric
from sircore.cases.reading.vocabulary import Meaning, meaning
from sircore.names import find_name, fold


@dataclass(frozen=True, eq=False)
class Column:
    """`records` says which records the cells belong to, where that is not all of them."""

    title: str
    cells: Cells
    records: Array | None = None

    @property
    def says(self) -> Meaning:
        return meaning(self.title)

    @property
    def has_a_title(self) -> bool:
        """False for "#3", which the reader gave it, and for the "Unnamed: 0" of pandas."""
        return not (self.title.startswith("#") or fold(self.title).startswith("unnamed"))

    @cached_property
    def numeric(self) -> bool:
        return is_numeric(self.cells)

    @property
    def variety(self) -> int:
        return self.cells.variety


def named_column(columns: list[Column], title: str) -> Column:
    titles = [column.title for column in columns]
    return columns[titles.index(find_name(title, titles, "unknown-column"))]
