"""Files with one row a case. Only the dates and places are used: no personal field leaves this module."""

import numpy as np

from sircore.arrays import Array
from sircore.cases.reading.dates import read_days
from sircore.cases.reading.keys import repeated_share
from sircore.cases.reading.options import Decisions, ReadOptions
from sircore.cases.reading.table import Column, Table
from sircore.cases.reading.vocabulary import meaning
from sircore.cases.series import COUNTS


def is_case_list(table: Table, options: ReadOptions) -> bool:
    if table.body or any(options.columns.get(role) for role in COUNTS) or repeated_share(table, []) == 0:
        return False
    numbered = [column for column in table.columns if _numbers_rows(column)]
    numeric = [
        column
        for column in table.columns
        if column.numeric
        and column not in numbered
        and not column.says.has("stratum", "code", "place", "year", "month")
    ]
    named = [
        column
        for column in numeric
        if column.says.measure or column.says.is_only("filler", "new", "cumulative", "total")
    ]
    # A column of 0 and 1 under "died" or "positive" is a fact about each person.
    if any(
        not set(column.cells.distinct[0]) <= {"", "0", "1", "2"} or column.says.measure in (None, "confirmed")
        for column in named
    ):
        return False
    exact_ages = any(
        column.says.has("stratum") and column.numeric and column.variety > 15 for column in table.columns
    )
    return not numeric or exact_ages or any(column.says.has("code", "personal") for column in numbered)


def _numbers_rows(column: Column) -> bool:
    """Whether a column gives each row a number or a name of its own."""
    if column.variety < 0.98 * len(column.cells.codes):
        return False
    if column.says.has("code", "personal"):
        return True
    texts = column.cells.distinct[0]
    numbers = [int(text) for text in texts if text.isascii() and text.isdigit() and len(text) < 15]
    return len(numbers) == len(texts) and max(numbers) - min(numbers) < 1.2 * len(numbers)


def list_events(table: Table, options: ReadOptions, decisions: Decisions) -> dict[str, tuple[Array, Array]]:
    """For each count, the records that add one to it, and their days."""
    decisions.note("case-list")
    counted = np.ones(len(table.days), bool)
    for column in table.columns:
        if column.numeric or column.variety > 12:
            continue
        labels = [meaning(text) for text in column.cells.distinct[0]]
        confirmed = np.array(
            [label.measure == "confirmed" and not label.has("ruled_out", "part") for label in labels]
        )
        if confirmed.any() and any(label.has("ruled_out") for label in labels):
            counted &= confirmed[column.cells.distinct[1]]
            decisions.note("only-confirmed-rows", column=column.title)
    events = {"confirmed": (np.flatnonzero(counted), table.days[counted])}
    for column in table.other_dates:
        role = column.says.measure
        if role in ("deaths", "recovered") and role not in events and options.columns.get(role) != "":
            days = read_days(
                column.cells, column.title, _same_order(options, decisions), decisions, grouped=True
            ).values
            records = np.flatnonzero(counted & np.isfinite(days))
            events[role] = records, days[records].astype(np.int64)
    return events


def _same_order(options: ReadOptions, decisions: Decisions) -> ReadOptions:
    """A few dates of death cannot show their own order."""
    return ReadOptions(year=options.year, date_order=decisions.taken.get("date_order") or options.date_order)
