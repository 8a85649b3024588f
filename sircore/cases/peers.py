"""What all the regions of a file did together, which tells each of them what is coming."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sircore.arrays import Array
from sircore.cases.rhythm import SATURDAY, usual_weekday
from sircore.days import WEEK

_TELLING_WEEK = 30  # a region with so many in a week has half of a large one's say
_WILDEST = 0.5  # from the others' growth, on the log scale
_LONGEST, _MOST_REGIONS = 30 * 365, 200


@dataclass(frozen=True, eq=False)
class Peers:
    """For each week up to the one that ends on `last`: the regions' mean log `growth` on the week before,
    and the `weight` of its evidence, in large regions. No week's value depends on a later week.
    """

    last: int
    growth: Array
    weight: Array

    def weekly(self, days: Array) -> tuple[Array, Array]:
        """Growth and weight for the last week that is over on each day, and 0 where they are unknown."""
        rows = len(self.growth) - 1 + (days - self.last) // WEEK
        known = (rows >= 0) & (rows < len(self.growth))
        rows = rows.clip(0, len(self.growth) - 1)
        return self.growth[rows] * known, self.weight[rows] * known


def sample_of(regions: Sequence[Any]) -> Sequence[Any]:
    """A couple of hundred tell as much as thousands."""
    return regions[:: len(regions) // _MOST_REGIONS + 1]


def peers_of(reports: Sequence[tuple[Array, Array]]) -> Peers | None:
    """From each region's days and running totals. None unless several report daily or weekly."""
    reports = [each for each in reports if len(each[0]) > 2]
    if len(reports) < 2 or (gap := np.median([np.median(np.diff(days)) for days, _ in reports])) > WEEK:
        return None
    weekday = usual_weekday(np.concatenate([days[-12:] for days, _ in reports])) if gap == WEEK else SATURDAY
    last = max(int(days[-1] - (days[-1] - weekday) % WEEK) for days, _ in reports)
    ends = np.arange(last, max(min(days[0] for days, _ in reports), last - _LONGEST) - 1, -WEEK)[::-1]
    if not len(ends):
        return None
    now, before = (np.array([_week_to(ends - back, *each) for each in reports]) for back in (0, WEEK))
    growth, weight = together(now, before)
    return Peers(last, growth.round(2), weight.round())


def together(now: Array, before: Array) -> tuple[Array, Array]:
    """A robust mean of log growth over the regions, the first axis, and its weight. NaN is unknown."""
    growths, level = np.nan_to_num(np.log((now + 1) / (before + 1))), np.nan_to_num(now + before) / 2
    weights = level / (level + _TELLING_WEEK)
    shares = weights / (weights.sum(axis=0) + 1e-9)
    mean = (shares * growths).sum(axis=0)
    for _ in range(2):
        mean = mean + (shares * (growths - mean).clip(-_WILDEST, _WILDEST)).sum(axis=0)
    return mean, weights.sum(axis=0)


def _week_to(ends: Array, days: Array, totals: Array) -> Array:
    closing, opening = (np.searchsorted(days, each, side="right") - 1 for each in (ends, ends - WEEK))
    new = totals[closing] - totals[opening]
    is_whole = (opening >= 0) & (days[closing] - days[opening] == WEEK) & (ends - days[closing] < WEEK)
    return np.where(is_whole & (new >= 0), new, np.nan)


@dataclass(frozen=True)
class Standing:
    """One region on its file's last day. `growth` a day and its `error` are None if the data say nothing.

    `weeks` end with its own last report, which is `days_behind` that day.
    """

    name: str
    population: float | None
    growth: float | None
    error: float | None
    weeks: tuple[int, ...]
    days_behind: int = 0

    @property
    def is_late(self) -> bool:
        """Whether it has no report in the file's last week."""
        return self.days_behind >= WEEK


@dataclass(frozen=True)
class Ranking:
    """The regions that stand out among `total`, by their `count`, on the ordinal `day`.

    Only a series from a link of version 2 has one.
    """

    count: str
    day: int
    total: int
    regions: tuple[Standing, ...]
