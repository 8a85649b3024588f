"""Which regions need attention first, from their level and their outlook together."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sircore.planning.regions import Load, RegionRow
from sircore.planning.search import CERTAINTY

_TWICE = (
    2  # where no earlier season says what is high: twice the usual region's rate, or the region's own past
)
_FEWEST = 10  # in a period; under so many, a count needs no attention


@dataclass(frozen=True, order=True)
class Need:
    """A region needs attention from a `score` of 1.

    The `reason` is "beds", "high", "high-soon", "above-others" or "doubling", and concerns that `disease`.
    """

    score: float = 0.0
    reason: str = ""
    disease: str = ""

    @property
    def is_flagged(self) -> bool:
        return self.score >= 1


class Yardstick:
    """What counts as a lot in each region of a file."""

    def __init__(self, rows: Sequence[RegionRow]) -> None:
        rates = defaultdict(list)
        for row in rows:
            for load in row.loads if row.population else ():
                rates[load.disease].append(load.expected / (row.population or 1))
        self._usual_rates = {disease: float(np.median(own)) for disease, own in rates.items()}

    def need(self, row: RegionRow) -> Need:
        """The greatest among its beds and its diseases."""
        needs = [self._need_of(load, row) for load in row.loads]
        if row.risk is not None:
            needs.append(Need(round(row.risk / (1 - CERTAINTY), 6), "beds"))
        return max(needs, default=Need())

    def _need_of(self, load: Load, row: RegionRow) -> Need:
        """The highest count expected within four periods, over the count that is a lot."""
        if load.high is not None:
            reason, limit = "high" if load.latest >= load.high else "high-soon", load.high
        elif row.population:
            reason, limit = "above-others", _TWICE * self._usual_rates.get(load.disease, 0) * row.population
        else:
            reason, limit = "doubling", _TWICE * float(np.mean(row.recent or 0))
        return Need(load.expected / max(limit, _FEWEST), reason, load.disease)
