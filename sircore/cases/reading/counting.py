"""From the columns that hold counts to a sheet's records."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sircore.arrays import Array
from sircore.cases.reading.candidates import Assignment
from sircore.cases.reading.columns import Column, named_column
from sircore.cases.reading.hidden import Numbers, are_missing
from sircore.cases.reading.keys import Keys, repeated_share
from sircore.cases.reading.kinds import kind_of
from sircore.cases.reading.numbers import read_counts, read_numbers
from sircore.cases.reading.options import EVERY_COLUMN, WINDOWS, Decisions, ReadOptions
from sircore.cases.reading.place_codes import place_codes
from sircore.cases.reading.rates import looks_like_rates, people_per_rate
from sircore.cases.reading.rolling import ends_a_period, with_window
from sircore.cases.reading.sheet import TOTAL, Label, Records, Sheet
from sircore.cases.reading.table import Table
from sircore.cases.reading.vocabulary import meaning
from sircore.cases.reading.wards import role_by_values
from sircore.cases.series import COUNTS, CUMULATIVE
from sircore.notes import InputError, Question

MOSTLY_REPEATED = 0.3
_A_MONTH = 27


@dataclass
class Counting:
    """`ids` gives each of the table's rows its place in `labels`."""

    table: Table
    keys: Keys
    ids: Array
    labels: list[Label]
    sheet: Sheet
    options: ReadOptions
    decisions: Decisions

    def add_all(self, assignments: list[Assignment]) -> None:
        for role in (*COUNTS, "hospitalised"):
            own = [each for each in assignments if each.role == role]
            if own and not own[0].optional and role != "hospitalised":
                self.sheet.records.append(self._records(own))
            elif own:
                self._add_if_clear(own)
        if not self.sheet.records:
            self.decisions.taken |= {"column.admissions": "", "column.in_hospital": ""}
            raise Question("which-ward", column=assignments[0].column.title)
        if self._people is not None:
            known = self._people > 0
            found = (self.ids[known], self.table.days[known], self._people[known])
            self.sheet.records.append(Records("population", "level", *found, self.labels, "latest"))
        self.sheet.codes = place_codes(self.table, self.keys, self.ids, self.labels)

    def _add_if_clear(self, own: list[Assignment]) -> None:
        before = dict(self.decisions.taken)
        try:
            records = self._records(own)
        except InputError:
            records = None
        if records is None or any(each.role == records.role for each in self.sheet.records):
            self.decisions.taken = before
            self.decisions.note("column-left-out", column=own[0].column.title)
        else:
            self.sheet.records.append(records)

    def _records(self, assignments: list[Assignment]) -> Records:
        table, options, decisions = self.table, self.options, self.decisions
        first, title = assignments[0].column, assignments[0].column.title or self.sheet.name
        series, rows, numbers, labels = self._numbers(assignments)
        days, role, header = table.days[rows], assignments[0].role, assignments[0].header
        # A stand-in is no evidence of fractions, nor is a bare mark evidence of a fall.
        values, sure = (
            np.where(numbers.is_hidden, np.ceil(numbers.values), numbers.values),
            ~numbers.may_be_missing,
        )
        counts = numbers.values
        if assignments[0].optional and not len(values):
            raise InputError("no-counts")
        if role not in options.columns:
            role = role_by_values(first, role, series[sure], days[sure], values[sure]) or ""
            if not role:
                raise Question("which-ward", column=title)
        is_sum, is_regional = bool(assignments[0].split), len(assignments) > 1 and not assignments[0].split
        taken = " + ".join(each.column.title for each in assignments) if is_sum else first.title
        decisions.taken[f"column.{role}"] = EVERY_COLUMN if is_regional or not first.title else taken
        per = None
        if options.per != 0 and role != "capacity" and (looks_like_rates(header, values) or options.per):
            per = people_per_rate(title, self._people is not None, options, decisions)
            if (
                self._people is not None
                and not options.population
                and not is_sum
                and self._has_own_populations
            ):
                counts, per = counts * self._people[rows] / per, None
                values, sure = counts, sure & np.isfinite(counts)
        elif (values % 1).any():
            decisions.note("fractions", column=first.title)

        repeats, source = options.conflicts, self.keys.source
        repeated = (
            self._repeated_rows
            if first.records is None
            else repeated_share(table, self.keys.columns, first.records)
        )
        crowded = repeated > MOSTLY_REPEATED
        mostly_one_person = len(values) > 0 and values.min() > 0 and (values == 1).mean() > 0.5
        are_small = (
            (table.other_dates or values.sum() < 20 * len(values))
            if crowded
            else repeated and mostly_one_person
        )
        if repeats is None and are_small and self.keys.splits and not source:
            repeats = "sum"  # small groups of people, a row each
            decisions.note("rows-summed")
        kind = "level"
        if role in CUMULATIVE:
            known = options.counts.get(role) or ("new" if repeats == "sum" and crowded else None)
            kind = known or self._kind(role, header, title, series[sure], days[sure], values[sure])
            decisions.taken[f"counts.{role}"] = kind
        kept = np.isfinite(counts) & ~self._are_missing(title, series, days, numbers, kind)
        if kind in WINDOWS:
            decisions.note("rolling-sum", column=title, days=WINDOWS[kind])
            kept[kept] = ends_a_period(title, days[kept], WINDOWS[kind])
            kind = "new"
        if repeats is None and not source and kind != "new" and not crowded:
            repeats = "latest"
        found = (series[kept], days[kept], counts[kept], labels, repeats, source.title if source else "", per)
        return Records(role, kind, *found, numbers.is_hidden[kept] if numbers.written else None)

    def _kind(self, role: str, header: str, title: str, series: Array, days: Array, values: Array) -> str:
        says, worded = meaning(header), header or self.sheet.name
        if role == "admissions":
            says = replace(says, tags=says.tags | {"admitted"})
        lead = next((each.kind for each in self.sheet.records if each.role == "confirmed"), None)
        plain = kind_of(says, series, days, values, lead)
        if kind := with_window(plain, worded, series, days, values):
            return kind
        self.decisions.taken[f"counts.{role}"] = ""
        if with_window("new", worded, series, days, values) is None:
            raise Question("rolling-or-not", role=role, column=title)
        raise Question("which-kind", role=role, column=title)

    def _are_missing(self, title: str, series: Array, days: Array, numbers: Numbers, kind: str) -> Array:
        """Which marks hide no small count. Notes say what became of those, and of the rest."""
        if not numbers.written:
            return numbers.is_hidden
        missing = are_missing(series, days, numbers.values, numbers.may_be_missing, kind == "cumulative")
        for middle in sorted({value for _, value in numbers.written}):
            own = numbers.is_hidden & (numbers.values == middle)
            given = ", ".join(text for text, value in sorted(numbers.written) if value == middle)
            if count := int((own & ~missing).sum()):
                self.decisions.note("hidden-counts", column=title, given=given, middle=middle, count=count)
            if count := int((own & missing).sum()):
                self.decisions.note("marks-as-missing", column=title, given=given, count=count)
        return missing

    def _numbers(self, assignments: list[Assignment]) -> tuple[Array, Array, Numbers, list[Label]]:
        """The series, the row and the value of each number in these columns, and the series' labels."""
        parts = []
        labels: list[Label] = []
        written: frozenset[tuple[str, float]] = frozenset()
        for each in assignments:
            numbers = read_counts(each.column.cells, each.column.title or self.sheet.name, self.decisions)
            written |= numbers.written
            rows = (
                np.arange(len(numbers.values), dtype=np.int32)
                if each.column.records is None
                else each.column.records
            )
            known = np.isfinite(numbers.values) & self._in_finest_periods[rows]
            cells = (numbers.values[known], numbers.is_hidden[known], numbers.may_be_missing[known])
            parts.append((self.ids[rows[known]] + len(labels), rows[known], *cells))
            if each.region or self.sheet.has_plain_series:
                # A column that names no region, beside others that do, is their total.
                labels += [replace(old, place=(each.region or TOTAL,)) for old in self.labels]
            else:
                labels += (
                    [replace(old, split=(*old.split, each.split)) for old in self.labels]
                    if each.split
                    else self.labels
                )
        series, rows, values, is_hidden, may_be_missing = map(np.concatenate, zip(*parts, strict=True))
        return series, rows, Numbers(values, is_hidden, may_be_missing, written), labels

    @cached_property
    def _repeated_rows(self) -> float:
        return repeated_share(self.table, self.keys.columns)

    @cached_property
    def _in_finest_periods(self) -> Array:
        """False for a month that the same series also has by the week."""
        kept, starts, days = np.ones(len(self.ids), bool), self.table.starts, self.table.days
        if starts is not None:
            is_long = days - starts >= _A_MONTH
            offsets = self.ids * (int(days.max()) + 1)
            short = np.sort((offsets + days)[~is_long])
            kept = ~is_long | (
                np.searchsorted(short, offsets + starts + 7)
                >= np.searchsorted(short, offsets + days, "right")
            )
            if not kept.all():
                self.decisions.note("months-left-out", count=int((~kept).sum()))
        return kept

    @cached_property
    def _people(self) -> Array | None:
        column = _population_column(self.table, self.options, self.decisions)
        return None if column is None else read_numbers(column.cells, column.title, self.decisions)

    @property
    def _has_own_populations(self) -> bool:
        """Age groups that all show the same population show the whole place's."""
        if not self.keys.splits or self._people is None:
            return True
        firsts = np.unique(self.ids, return_index=True)[1].tolist()
        seen = {(self.labels[self.ids[row]].place, self._people[row]) for row in firsts}
        return len(seen) > len({place for place, _ in seen})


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
