"""Which regions need attention first, from their level and their outlook together."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sircore.planning.regions import Load, RegionRow
from sircore.planning.search import CERTAINTY

_TWICE = 2  # with no earlier season to say what is high: twice the typical rate, or the region's own past
_FEWEST_REGIONS = 5  # among fewer, none is typical
_LOWEST_RATE = 1e-5  # of admissions in a period; out of season, some region always has twice another's
_FEWEST = 10  # in a period; under so many, a count needs no attention


@dataclass(frozen=True, order=True)
class Need:
    """A region needs attention from a `score` of 1.

    The `reason` is "beds", "beds-likely", "jump" or "outbreak"; or, for that `disease`, "high", "high-soon",
    "above-others" or "doubling".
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
        rates, rises = defaultdict(list), defaultdict(list)
        for row in rows:
            for load in row.loads:
                if row.population:
                    rates[load.disease].append(load.expected / row.population)
                rises[load.disease].append(load.expected / max(load.recent_mean, 1))
        diseases = [name for name, own in rates.items() if len(own) >= _FEWEST_REGIONS]
        self._high_rates = {name: _far_above(rates[name]) for name in diseases}
        self._typical_rises = {
            name: float(np.median(own)) for name, own in rises.items() if len(own) >= _FEWEST_REGIONS
        }

    def need(self, row: RegionRow) -> Need:
        """The greatest among its diseases, its beds, and what its forecast does not show."""
        needs = [self._need_of(load, row) for load in row.loads]
        if row.risk is not None and row.stage != "few":
            needs.append(
                Need(round(row.risk / (1 - CERTAINTY), 6), "beds-likely" if row.risk > 0.5 else "beds")
            )
        if row.is_doubtful and row.latest and row.next_period:  # the forecast may have set that count aside
            limit = max(row.next_period.high, _TWICE * sum(row.recent[-2:-1]), _FEWEST)
            needs.append(Need(row.latest / limit, "jump"))
        if row.outbreak_cases:
            needs = [each for each in needs if each.reason.startswith("beds")]
            needs.append(Need(1 + row.outbreak_cases / _FEWEST, "outbreak"))
        return max(needs, default=Need())

    def _need_of(self, load: Load, row: RegionRow) -> Need:
        """The highest count expected within four periods, over the count that is a lot."""
        if load.high is not None:
            reason, limit = "high" if load.latest >= load.high else "high-soon", load.high
        elif row.population and load.disease in self._high_rates:
            reason, limit = "above-others", self._high_rates[load.disease] * row.population
        else:  # at the start of a season every region doubles
            rise = max(self._typical_rises.get(load.disease, 1), 1)
            reason, limit = "doubling", _TWICE * rise * load.recent_mean
        if load.high is None and row.target == "admissions":
            limit = max(limit, _LOWEST_RATE * (row.population or 0))
        return Need(round(load.expected / max(limit, _FEWEST), 6), reason, load.disease)


def _far_above(rates: list[float]) -> float:
    """Where rates are widely spread, as between countries, nearly half are over twice the median."""
    return float(max(_TWICE * np.median(rates), np.quantile(rates, 0.9, method="lower")))
