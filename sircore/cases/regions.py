"""All the regions of a file or a source, each with all its diseases."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from sircore.cases.peers import sample_of
from sircore.cases.reading.regions import ALL, Reading
from sircore.cases.series import CaseSeries, peers_among

MOST_REGIONS = 10_000


@dataclass(frozen=True)
class Regions:
    """`series` has each region's, one for each of its diseases. `totals` name sums of other regions."""

    series: dict[str, tuple[CaseSeries, ...]]
    totals: tuple[str, ...] = ()

    @classmethod
    def of(cls, every: Iterable[CaseSeries], totals: Collection[str] = ()) -> "Regions":
        by_name = defaultdict(list)
        for series in every:
            by_name[series.name].append(series)
        sums = tuple(name for name in by_name if name in (ALL, *totals)) if len(by_name) > 1 else ()
        return cls({name: tuple(own) for name, own in by_name.items()}, sums)

    @classmethod
    def read(cls, readings: Iterable[Reading]) -> "Regions":
        """From a reading of each disease. A region that cannot be read is left out."""
        every, totals = [], set()
        for reading in readings:
            names = reading.listed_regions if reading.whole != ALL else [ALL, *reading.listed_regions]
            peers, names = reading.peers, list(dict.fromkeys([*names, *reading.regions]))[:MOST_REGIONS]
            every += [replace(each, peers=peers) for each in reading.readable(names)]
            totals.add(reading.whole or ALL)
        return cls.of(every, totals)

    @property
    def diseases(self) -> list[str]:
        return list(dict.fromkeys(each.disease for own in self.series.values() for each in own))

    @property
    def names(self) -> list[str]:
        """Without the totals."""
        return [name for name in self.series if name not in self.totals]

    @property
    def last(self) -> int:
        """The ordinal of the latest report."""
        return max(int(each.days[-1]) for own in self.series.values() for each in own)


def with_peers(every: Sequence[CaseSeries]) -> list[CaseSeries]:
    """Each series with the summary of its disease's regions."""
    peers = {
        disease: peers_among(
            sample_of([each for each in every if each.disease == disease and each.name != ALL])
        )
        for disease in {each.disease for each in every}
    }
    return [replace(each, peers=peers[each.disease]) for each in every]
