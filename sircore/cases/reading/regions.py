"""The regions that the files hold, and each one's series."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from sircore.arrays import Array
from sircore.cases.peers import Peers, sample_of
from sircore.cases.reading.calendar_gaps import is_unreported, largest_before_a_gap, zeros_left_out
from sircore.cases.reading.combine import Part, agree, combine, is_total_word, one_a_day
from sircore.cases.reading.late_parts import lateness
from sircore.cases.reading.naming import Region, name_regions, printable_name
from sircore.cases.reading.options import Decisions
from sircore.cases.reading.sheet import Label, Records, Sheet
from sircore.cases.reading.vocabulary import WHOLE_AREAS, WIDE_AREAS
from sircore.cases.series import CASE_COUNTS, COUNTS, LEADING, CaseSeries, peers_among
from sircore.cases.us_states import are_mostly_states, fips_code
from sircore.days import Day, from_ordinal
from sircore.model.scenario import MAX_POPULATION
from sircore.names import find_name, fold
from sircore.notes import InputError, Note, Question

ALL = "All regions"
_MOST_SERIES = 300_000
_MOST_NOTES = 30
_OF_ONE_REGION = ("parts-late", "small-parts-late", "hidden-share", "hidden-share-in")


class Reading:
    """`regions` are the names in the files; `whole` names their total, where that has a meaning."""

    def __init__(self, sheets: list[Sheet], decisions: Decisions, population: float | None = None) -> None:
        """`population` is the user's, for whichever region is asked for."""
        if len({sheet.dated for sheet in sheets}) > 1:
            raise InputError("files-differ")
        self.decisions, self._dated = decisions, sheets[0].dated
        self._listed = all(sheet.listed for sheet in sheets)
        self._has_plain_series = any(sheet.has_plain_series for sheet in sheets)
        self._records, self._sheets, self._population = _merge(sheets), sheets, population
        self._lead = next((role for role in LEADING if role in self._records), "")
        self._every_day = (
            None if self._listed or not self._lead else zeros_left_out(self._records[self._lead])
        )
        self._before_gaps = (
            0.0
            if self._every_day is None
            else largest_before_a_gap(self._records[self._lead], self._every_day)
        )
        self._members: dict[Region, dict[str, list[tuple[Label, Array]]]] = defaultdict(
            lambda: defaultdict(list)
        )
        for role, records in self._records.items():
            order = np.argsort(records.series, kind="stable")
            for rows in (
                np.split(order, np.flatnonzero(np.diff(records.series[order])) + 1) if len(order) else []
            ):
                label = records.labels[records.series[rows[0]]]
                for depth in range(len(label.place) + 1):
                    self._members[Region(label.topic, label.place[:depth], label.level)][role].append(
                        (label, rows)
                    )
        counted = [region for region, roles in self._members.items() if set(LEADING) & set(roles)]
        if not counted:
            raise InputError("no-counts")
        self._named = name_regions(self._one_of_each_level(counted))
        self.regions = list(self._named)
        self.whole = self._find_whole()
        self._codes = {place: code for sheet in sheets for place, code in sheet.codes.items()}

    def _aliases(self) -> dict[str, str]:
        """A region answers to its code and to its name, whichever of them it is listed by."""
        pairs = [pair for sheet in self._sheets for pair in sheet.aliases.items()]
        aliases = {fold(name): code for code, name in pairs if code in self._named}
        aliases |= {fold(code): name for code, name in pairs if name in self._named}
        coded = {name: region for name, region in self._named.items() if not region.topic}
        return aliases | {
            fold(self._codes[region.place]): name
            for name, region in coded.items()
            if region.place in self._codes
        }

    def _one_of_each_level(self, regions: list[Region]) -> list[Region]:
        """Nations, regions and towns cover the same people: all regions together are one level of them."""
        tops = [region for region in regions if region.level and not region.place]
        if not tops:
            return regions
        sizes = Counter(region.level for region in regions if region.place)
        sums = {region: self._lead_count(region) for region in regions}
        kind = self._records[self._lead].kind
        for topic in dict.fromkeys(top.topic for top in tops):
            own = [top for top in tops if top.topic == topic and sums[top] is not None]
            own.sort(key=lambda top: (-round(np.log1p(_size(sums[top], kind)), 1), sizes[top.level]))
            # Cities beside counties may be near each other in size by chance; a nation holds its towns.
            words = {word for top in own for word in fold(top.level).split()}
            has_wide, has_whole = (
                bool(words & WIDE_AREAS),
                bool(words & WHOLE_AREAS) and "territory" not in words,
            )
            tolerance = 0.15 if has_wide else 0.005
            overlap = (
                has_whole
                or (has_wide and sizes[own[0].level] == 1)
                or any(_same(sums[one], sums[other], kind, tolerance) for one, other in combinations(own, 2))
            )
            if overlap:
                self.decisions.note("levels-apart")
            for top in own[:1] if overlap else own:
                for role, members in self._members[top].items():
                    self._members[Region(topic, ())][role] += members
        kept: dict[tuple[str, tuple[str, ...]], list[Region]] = defaultdict(list)
        for region in sorted((each for each in regions if each.place), key=lambda each: sizes[each.level]):
            twins = kept[region.topic, region.place]
            has_own_rows = any(
                not any(label.place[len(region.place) :])
                for label, _ in self._members[region].get(self._lead, [])
            )
            if not twins or (
                has_own_rows and not any(_same(sums[region], sums[twin], kind, 0.01) for twin in twins)
            ):
                twins.append(region)
        return [region for twins in kept.values() for region in twins]

    def _lead_count(self, region: Region) -> Part | None:
        if self._lead not in self._members[region]:
            return None
        records = replace(self._records[self._lead], repeats=self._records[self._lead].repeats or "latest")
        return combine(self._parts(region, records, Decisions()), records.kind, {})

    def _parts(self, region: Region, records: Records, decisions: Decisions) -> list[Part]:
        return [
            Part(
                (*label.place[len(region.place) :], *label.split),
                *one_a_day(records, rows, self._day, decisions),
            )
            for label, rows in self._members[region][records.role]
        ]

    def _find_whole(self) -> str | None:
        everything = Region("", ())
        if everything not in self._members:
            return self.regions[0] if len(self.regions) == 1 else None
        tops = [name for name, region in self._named.items() if len(region.place) == 1]
        has_placeless_cases = self._listed and any(each.place == ("",) for each in self._members)
        if (len(tops) == 1 and not has_placeless_cases) or not self.regions:
            self._named.setdefault(tops[0] if tops else "", everything)
            return tops[0] if tops else ""
        totals = [name for name in tops if is_total_word(name)]
        self._named.setdefault(ALL, everything)
        return totals[0] if len(totals) == 1 else ALL

    @property
    def listed_regions(self) -> list[str]:
        """Every series, except where the file has a plain one and the others merely break it down."""
        return [self.whole or ""] if self._has_plain_series or not self.regions else self.regions

    def readable(self, names: Sequence[str]) -> list[CaseSeries]:
        """The series of those regions that can be read. It adds no note."""
        quiet, found = copy(self), []
        quiet._population = None
        for name in names:
            quiet.decisions = Decisions()
            with suppress(InputError):
                found.append(quiet.series(name))
        return found

    @cached_property
    def peers(self) -> Peers | None:
        return peers_among(self.readable(sample_of(self.listed_regions))) if self.listed_regions[1:] else None

    @property
    def span(self) -> tuple[Day, Day]:
        days = np.concatenate([records.days for records in self._records.values()])
        return self._day(days.min()), self._day(days.max())

    @property
    def kinds(self) -> dict[str, str]:
        return {role: records.kind for role, records in self._records.items() if role in COUNTS}

    def find(self, region: str | None) -> str:
        if region is None:
            if len(self.regions) > 1 and self.whole in (None, ALL):
                raise Question("which-region", choices=[*filter(None, [self.whole]), *self.regions])
            return self.whole or ""
        if not self.regions and not is_total_word(region):
            raise InputError("no-regions", given=region)
        if fold(region) not in map(fold, self._named):
            region = self._aliases().get(fold(region), region)
        if fold(region) not in map(fold, self._named):
            topics = [
                each.topic
                for each in self._named.values()
                if each.topic and fold(region) in map(fold, each.place)
            ]
            if topics:
                column = next(title for sheet in self._sheets for title in sheet.topics)
                raise self.decisions.ask_for_rows("which-rows", column, self.decisions.filters[column])
            if self.whole is not None and is_total_word(region):
                return self.whole
        return find_name(region, self._named, "unknown-region")

    def series(self, name: str) -> CaseSeries:
        region = self._named[name]
        totals: dict[tuple[str, ...], str | None] = {}
        counts, population, late = {}, self._population, None
        every_day = self._days_to_fill(region)
        for role, members in self._members[region].items():
            records = self._records[role]
            try:
                parts = self._parts(region, records, self.decisions)
            except Question:
                if role in CASE_COUNTS or role == next(filter(self._members[region].get, LEADING)):
                    raise
                self.decisions.note(
                    "column-left-out", column=self.decisions.taken.get(f"column.{role}", role)
                )
                continue
            if role == "population":
                population = population or _population(parts, [label for label, _ in members], totals)
                continue
            counts[role] = combine(parts, "listed" if self._listed else records.kind, totals)
            if len(parts) > 1:
                has_total = any(each is not None for each in totals.values())
                self.decisions.note("total-taken" if has_total else "parts-summed")
                if records.per and not any(counts[role].values is part.values for part in parts):
                    raise Question("rates-not-added")
                if role == self._lead and not (self._listed or any(totals.values())) and every_day is None:
                    late = lateness(parts, records.kind)
        days = self._days_of(counts, every_day)
        columns = {
            role: self._on_days(role, part, days, population, every_day is not None)
            for role, part in counts.items()
        }
        series = CaseSeries.of(name, days, self._dated, population, **columns)
        own_notes = []
        if late and late.day < counts[self._lead].days[-1]:
            said: dict[str, Any] = {"names": late.names, "day": self._day(late.day), "share": late.share}
            own_notes.append(
                Note("parts-late", **said) if late.misleads else Note("small-parts-late", **said)
            )
            series = series.until(self._day(late.day)) if late.misleads else series
        for role in filter(series.has, counts):
            if (shown := self._without_stand_ins(region, role, totals)) is not None:
                column = self._on_days(role, shown, days, population, every_day is not None)
                own_notes += _hidden_share(series, role, column)
        sheet = self._sheets[0]
        about: dict[str, Any] = {"date_kind": sheet.date_kind, "report_delay": sheet.report_delay}
        code = printable_name(self._codes.get(region.place, ""))
        about["code"] = code or self._code_of_a_namesake(region.place)
        about["by_period"] = self._records[self._lead].kind == "new" and not self._listed
        notes = (*(each for each in self.decisions.notes if each.code not in _OF_ONE_REGION), *own_notes)
        for each in own_notes if len(self.decisions.notes) < _MOST_NOTES else ():  # of thousands of regions
            self.decisions.note(each.code, **each.values)
        return replace(series, notes=notes, disease=printable_name(sheet.disease), **about)

    def _without_stand_ins(
        self, region: Region, role: str, totals: dict[tuple[str, ...], str | None]
    ) -> Part | None:
        """The count with nothing for what is hidden, or None if nothing is."""
        records = self._records[role]
        if records.is_hidden is None:
            return None
        values = np.where(records.is_hidden, 0, records.values)
        shown = replace(records, values=values, repeats=records.repeats or "latest")
        return combine(self._parts(region, shown, Decisions()), records.kind, totals)

    def _code_of_a_namesake(self, place: tuple[str, ...]) -> str:
        """Among countries, Georgia and DE are no US states. As its own code, such a name is left alone."""
        if not place or not fips_code(place[-1]):
            return ""
        alike = {each.place[-1] for each in self._named.values() if len(each.place) == len(place)}
        return "" if are_mostly_states(alike) else printable_name(place[-1])

    def _days_to_fill(self, region: Region) -> Array | None:
        if self._every_day is None:
            return None
        records = self._records[self._lead]
        members = self._members[region].get(self._lead, [])
        is_late = any(
            is_unreported(records, rows, self._every_day[-1], self._before_gaps) for _, rows in members
        )
        return None if is_late else self._every_day

    def _days_of(self, counts: dict[str, Part], every_day: Array | None) -> Array:
        days = np.unique(np.concatenate([part.days for part in counts.values()]))
        if self._listed:  # an admission may come before its case's report, but cannot lengthen the list
            cases = np.concatenate([part.days for role, part in counts.items() if role in CASE_COUNTS])
            return np.arange(cases.min(), cases.max() + 1)
        if every_day is None:
            return days
        self.decisions.note("zeros-filled")
        return np.union1d(days, every_day[every_day >= days[0]])

    def _day(self, number: int) -> Day:
        return from_ordinal(number, self._dated)

    def _on_days(self, role: str, part: Part, days: Array, population: float | None, fills: bool) -> Array:
        records, own = self._records[role], part.values
        if records.per:
            if population is None:
                raise Question("these-are-rates", column=self.decisions.taken.get(f"column.{role}", role))
            own = own * population / records.per
        if self._listed:
            inside = part.days <= days[-1]
            return np.bincount((part.days[inside] - days[0]).clip(0), own[inside], len(days)).cumsum()
        is_sparse = fills and records.kind == "new"
        values = np.full(len(days), 0.0 if is_sparse else np.nan)
        values[np.searchsorted(days, part.days)] = own
        if records.kind != "new":
            return values
        # A blank among new deaths, on a day with a report of cases, leaves their total where it was.
        is_own_report = role in ("confirmed", "admissions")
        unknown = np.isnan(values) if is_own_report else (days < part.days[0]) | (days > part.days[-1])
        return np.where(unknown & np.isnan(values), np.nan, np.nancumsum(values))


def _hidden_share(series: CaseSeries, role: str, shown: Array) -> list[Note]:
    """How much of the last figure rests on stand-ins, given the count without them."""
    values = getattr(series, role)
    last = np.flatnonzero(np.isfinite(values))[-1]
    total, amount = float(values[last]), float(values[last] - shown[last])
    if not 0 < amount <= total:
        return []
    said: dict[str, Any] = {"role": role, "amount": amount, "total": total, "share": amount / total}
    return [
        Note("hidden-share-in", name=series.name, **said) if series.name else Note("hidden-share", **said)
    ]


def _size(part: Part | None, kind: str) -> float:
    return 0.0 if part is None else max(float(part.values.sum() if kind == "new" else part.values.max()), 0)


def _same(one: Part | None, other: Part | None, kind: str, tolerance: float) -> bool:
    if one is None or other is None:
        return False
    return np.array_equal(one.values, other.values) or agree(one, other, kind, tolerance)


def _population(
    parts: list[Part], labels: list[Label], totals: dict[tuple[str, ...], str | None]
) -> float | None:
    """Age groups that all show the same population show the whole place's."""
    seen: dict[tuple[str, ...], set[float]] = defaultdict(set)
    for part, label in zip(parts, labels, strict=True):
        seen[label.place].add(float(part.values[-1]))
    kept = {}
    for part, label in zip(parts, labels, strict=True):
        shared = len(seen[label.place]) == 1
        path = part.path[: len(part.path) - len(label.split)] if shared else part.path
        kept[path] = Part(path, np.zeros(1, np.int64), part.values[-1:])
    people = float(combine(list(kept.values()), "level", dict(totals)).values[-1])
    return people if 2 <= people <= MAX_POPULATION else None


def _merge(sheets: list[Sheet]) -> dict[str, Records]:
    by_role: dict[str, list[tuple[Sheet, Records]]] = defaultdict(list)
    for sheet in sheets:
        for records in sheet.records:
            by_role[records.role].append((sheet, records))
    # Files with the same count on the same days, and no regions, are a file a region.
    placeless = not any(label.place for sheet in sheets for each in sheet.records for label in each.labels)
    by_file = placeless and any(
        len(found) > 1 and np.isin(found[0][1].days, found[1][1].days).mean() > 0.5
        for found in by_role.values()
        if len(found[0][1].days)
    )
    merged = {}
    for role, found in by_role.items():
        if len({records.kind for _, records in found}) > 1:
            raise Question("which-kind", role=role, column=found[0][0].name)
        index: dict[Label, int] = {}
        series = []
        for sheet, records in found:
            labels = [replace(label, place=(sheet.name,)) if by_file else label for label in records.labels]
            series.append(np.array([index.setdefault(label, len(index)) for label in labels])[records.series])
        if len(index) > _MOST_SERIES:
            raise InputError("too-many-regions", limit=_MOST_SERIES)
        days, values = (
            np.concatenate([getattr(records, name) for _, records in found]) for name in ("days", "values")
        )
        merged[role] = replace(
            found[0][1], series=np.concatenate(series), days=days, values=values, labels=list(index)
        )
        if any(records.is_hidden is not None for _, records in found):
            marks = [
                np.zeros(len(each.days), bool) if each.is_hidden is None else each.is_hidden
                for _, each in found
            ]
            merged[role] = replace(merged[role], is_hidden=np.concatenate(marks))
    return merged
