"""All the regions of a file or a source, each with all its diseases."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from string import digits

import numpy as np

from sircore.cases.peers import sample_of
from sircore.cases.reading.regions import ALL, Reading
from sircore.cases.series import CaseSeries, peers_among

MOST_REGIONS = 10_000
_FEWEST_WITH_A_NATION = 5  # among fewer, one region may have all the cases


@dataclass(frozen=True)
class Regions:
    """`series` has each region's, one for each of its diseases. `totals` name sums of other regions."""

    series: dict[str, tuple[CaseSeries, ...]]
    totals: tuple[str, ...] = ()

    @classmethod
    def of(cls, every: Iterable[CaseSeries], totals: Collection[str] = ()) -> "Regions":
        by_name, spellings = defaultdict(list), dict[str, str]()
        for series in every:
            name = spellings.setdefault(series.name.casefold(), series.name)  # files differ in their capitals
            by_name[name].append(series if name == series.name else replace(series, name=name))
        sums = tuple(name for name in by_name if name in (ALL, *totals)) if len(by_name) > 1 else ()
        return cls({name: tuple(own) for name, own in by_name.items()}, sums)

    @classmethod
    def read(cls, readings: Iterable[Reading]) -> "Regions":
        """From a reading of each disease. A region that cannot be read is left out."""
        every, totals = [], set()
        for reading in readings:
            names = reading.listed_regions if reading.whole != ALL else [ALL, *reading.listed_regions]
            peers, names = reading.peers, list(dict.fromkeys([*names, *reading.regions]))[:MOST_REGIONS]
            own = [replace(each, peers=peers) for each in reading.readable(names)]
            every += own
            if len(own) > 1:
                totals |= {reading.whole or ALL, *_sums_among(own)}
        return cls.of(every, totals)

    @cached_property
    def diseases(self) -> list[str]:
        return list(dict.fromkeys(each.disease for own in self.series.values() for each in own))

    def lacking_in(self, name: str) -> tuple[str, ...]:
        """The diseases of which that region has no counts."""
        own = [each.disease for each in self.series[name]]
        return tuple(disease for disease in self.diseases if disease not in own)

    @property
    def names(self) -> list[str]:
        """Without the totals."""
        return [name for name in self.series if name not in self.totals]

    @property
    def last(self) -> int:
        """The ordinal of the latest report."""
        return max(int(each.days[-1]) for own in self.series.values() for each in own)


def _sums_among(every: Sequence[CaseSeries]) -> list[str]:
    """The region that the reader took for the whole, and numbered groups ("Region 5") that add up to it."""
    whole, *others = every
    if whole.name != ALL or not (count := next(filter(whole.has, ("confirmed", "admissions")), "")):
        return []

    def add_up_to_the_whole(parts: list[CaseSeries]) -> bool:
        own = [each.reports(count) for each in parts]
        if min(len(days) for days, _ in own) < 3:
            return False
        span = max(days[0] for days, _ in own), min(days[-1] for days, _ in own)
        total = np.ptp(np.interp(span, *whole.reports(count)))
        return total > 0 and bool(
            np.isclose(sum(np.ptp(np.interp(span, *each)) for each in own), total, 0.005)
        )

    nation = [each.name for each in others if np.array_equal(each.reports(count), whole.reports(count))]
    if not nation or len(others) < _FEWEST_WITH_A_NATION:
        return []
    groups = defaultdict(list)
    for series in others:
        groups[series.name.rstrip(digits)].append(series)
    sums = [
        group for group in groups.values() if 1 < len(group) < len(others) / 2 and add_up_to_the_whole(group)
    ]
    return [nation[0], *(each.name for group in sums for each in group)]


def with_peers(every: Sequence[CaseSeries]) -> list[CaseSeries]:
    """Each series with the summary of its disease's regions."""
    peers = {
        disease: peers_among(
            sample_of([each for each in every if each.disease == disease and each.name != ALL])
        )
        for disease in {each.disease for each in every}
    }
    return [replace(each, peers=peers[each.disease]) for each in every]
