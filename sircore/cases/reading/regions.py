"""The regions that the files hold, and each one's series."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace

import numpy as np

from sircore.arrays import Array
from sircore.cases.reading.combine import Part, combine, complete_until, is_total_word, one_a_day
from sircore.cases.reading.options import Decisions
from sircore.cases.reading.records import TOTAL, Label, Records, Sheet
from sircore.cases.series import COUNTS, CaseSeries
from sircore.days import Day, from_ordinal
from sircore.model.scenario import MAX_NAME_LENGTH, MAX_POPULATION
from sircore.names import find_name, fold
from sircore.notes import InputError, Question

ALL = "All regions"
_MOST_SERIES = 300_000


@dataclass(frozen=True)
class _Region:
    topic: str
    place: tuple[str, ...]


class Reading:
    """`regions` are the names in the files; `whole` names their total, where that has a meaning."""

    def __init__(self, sheets: list[Sheet], decisions: Decisions) -> None:
        if len({sheet.dated for sheet in sheets}) > 1:
            raise InputError("files-differ")
        self.decisions, self._dated = decisions, sheets[0].dated
        self._listed = all(sheet.listed for sheet in sheets)
        self._has_plain_series = any(sheet.has_plain_series for sheet in sheets)
        self._records = _merge(sheets)
        self._members: dict[_Region, dict[str, list[tuple[Label, Array]]]] = defaultdict(
            lambda: defaultdict(list)
        )
        for role, records in self._records.items():
            order = np.argsort(records.series, kind="stable")
            for rows in (
                np.split(order, np.flatnonzero(np.diff(records.series[order])) + 1) if len(order) else []
            ):
                label = records.labels[records.series[rows[0]]]
                for depth in range(len(label.place) + 1):
                    self._members[_Region(label.topic, label.place[:depth])][role].append((label, rows))
        counted = [
            region
            for region, roles in self._members.items()
            if {"confirmed", "deaths", "active"} & set(roles)
        ]
        if not counted:
            raise InputError("no-counts")
        self._named = _name_regions(counted)
        self.regions = list(self._named)
        self.whole = self._find_whole()
        self._aliases = {
            code: name for sheet in sheets for code, name in sheet.aliases.items() if name in self._named
        }

    def _find_whole(self) -> str | None:
        everything = _Region("", ())
        if everything not in self._members:
            return self.regions[0] if len(self.regions) == 1 else None
        tops = [name for name, region in self._named.items() if len(region.place) == 1]
        if len(tops) == 1 or not self.regions:
            self._named.setdefault(tops[0] if tops else "", everything)
            return tops[0] if tops else ""
        totals = [name for name in tops if is_total_word(name)]
        self._named.setdefault(ALL, everything)
        return totals[0] if len(totals) == 1 else ALL

    @property
    def listed_regions(self) -> list[str]:
        """Every series, except where the file has a plain one and the others merely break it down."""
        return [self.whole or ""] if self._has_plain_series or not self.regions else self.regions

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
        if not self.regions:
            raise InputError("no-regions", given=region)
        if fold(region) not in map(fold, self._named):
            region = next(
                (name for code, name in self._aliases.items() if fold(code) == fold(region)), region
            )
        return find_name(region, self._named, "unknown-region")

    def series(self, name: str) -> CaseSeries:
        region = self._named[name]
        totals: dict[tuple[str, ...], str | None] = {}
        counts, population, last = {}, None, np.inf
        for role, members in self._members[region].items():
            records = self._records[role]
            parts = [
                Part(
                    (*label.place[len(region.place) :], *label.split),
                    *one_a_day(records, rows, self._day, self.decisions),
                )
                for label, rows in members
            ]
            if role == "population":
                population = _population(parts, [label for label, _ in members], totals)
            else:
                counts[role] = combine(parts, records.kind, totals)
                if len(parts) > 1 and role == "confirmed" and not self._listed and not any(totals.values()):
                    last = complete_until(parts, records.kind)
                if len(parts) > 1:
                    self.decisions.note(
                        "total-taken" if any(each is not None for each in totals.values()) else "parts-summed"
                    )
        days = np.unique(np.concatenate([part.days for part in counts.values()]))
        if self._listed:
            days = np.arange(days[0], days[-1] + 1)
        columns = {role: self._on_days(role, part, days) for role, part in counts.items()}
        series = CaseSeries.of(name, days, self._dated, population, **columns)
        if "confirmed" in counts and last < counts["confirmed"].days[-1]:
            self.decisions.note("parts-late", day=self._day(int(last)))
            series = series.until(self._day(int(last)))
        return replace(series, notes=tuple(self.decisions.notes))

    def _day(self, number: int) -> Day:
        return from_ordinal(number, self._dated)

    def _on_days(self, role: str, part: Part, days: Array) -> Array:
        values = np.full(len(days), 0.0 if self._listed else np.nan)
        values[np.searchsorted(days, part.days)] = part.values
        if self._records[role].kind != "new":
            return values
        # A blank among new deaths, on a day with a report of cases, leaves their total where it was.
        unknown = np.isnan(values) if role == "confirmed" else (days < part.days[0]) | (days > part.days[-1])
        return np.where(unknown & np.isnan(values), np.nan, np.nancumsum(values))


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
    return merged


def printable_name(text: str) -> str:
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())[
        :MAX_NAME_LENGTH
    ]


def _name_regions(regions: list[_Region]) -> dict[str, _Region]:
    """Each region by its own name, with that of the area around it only where two would share one."""
    named = [each for each in regions if (each.place[-1] if each.place else each.topic)]
    named = [each for each in named if len(each.place) < 2 or not is_total_word(each.place[-1])]
    own = {each: " · ".join(filter(None, [*each.place[-1:], each.topic])) for each in named}
    shared = Counter((name, len(each.place)) for each, name in own.items())
    names: dict[str, _Region] = {}
    for region in sorted(named, key=lambda each: len(each.place)):
        name = own[region]
        if name in names or shared[name, len(region.place)] > 1:
            name = ", ".join([name, *filter(None, region.place[-2::-1])])
        name = printable_name(name)
        if name in names:
            name = f"{name[: MAX_NAME_LENGTH - 10]} #{len(names)}"
        names[name or TOTAL] = region
    return names
