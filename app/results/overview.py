"""All the regions at a glance, for the page and for the report: their order, and what changed."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from sircore.days import WEEK, Day, from_ordinal, shift
from sircore.estimating.levels import LEVEL_NAMES
from sircore.names import fold
from sircore.planning.attention import Need, Yardstick
from sircore.planning.regions import RegionRow

ROWS_A_PAGE = 60  # two printed pages hold so many, and only these are compared with the report before

# Each sorts from the highest down, except the name. A row without the figure comes last.
_SORT_KEYS: dict[str, Callable[[RegionRow], float | None]] = {
    "latest": lambda row: row.latest,
    "rate": lambda row: row.rate,
    "level": lambda row: LEVEL_NAMES.index(row.level) if row.level else None,
    "growth": lambda row: row.growth.value if row.growth else None,
    "peak": lambda row: row.peak.value if row.peak else None,
    "risk": lambda row: row.risk,
}


@dataclass(frozen=True)
class ForecastCheck:
    """The forecasts of the latest period that were made one period before, over `count` regions."""

    count: int
    above: int
    below: int
    expected: float
    reported: float


@dataclass(frozen=True, eq=False)
class Overview:
    """`rows` are as of `today`, and `earlier` some of the same regions as of the report before."""

    rows: Sequence[RegionRow]
    earlier: Sequence[RegionRow]
    today: Day
    diseases: Sequence[str]

    @property
    def dated(self) -> bool:
        return isinstance(self.today, date)

    @cached_property
    def _yardstick(self) -> Yardstick:
        return Yardstick(self.rows)

    @cached_property
    def needs(self) -> dict[str, Need]:
        return {row.name: self._yardstick.need(row) for row in self.rows}

    @cached_property
    def by_need(self) -> list[RegionRow]:
        return sorted(self.rows, key=lambda row: (-self.needs[row.name].score, -(row.latest or 0), row.name))

    @cached_property
    def flagged(self) -> list[RegionRow]:
        return [row for row in self.by_need if self.needs[row.name].is_flagged]

    def sorted_by(self, order: str, is_reversed: bool = False) -> list[RegionRow]:
        if order in _SORT_KEYS:
            values, sign = {row.name: _SORT_KEYS[order](row) for row in self.rows}, 1 if is_reversed else -1
            return sorted(
                self.by_need, key=lambda row: (values[row.name] is None, sign * (values[row.name] or 0))
            )
        rows = sorted(self.rows, key=lambda row: fold(row.name)) if order == "name" else self.by_need
        return rows[::-1] if is_reversed else rows

    @property
    def usual(self) -> RegionRow:
        """A row that stands for the rest in what is counted."""
        return next((row for row in self.by_need if row.recent), self.by_need[0])

    @property
    def day_before(self) -> Day:
        """A day on which the period before was the latest."""
        if self.usual.unit == "week" or self.last_end is None:
            return shift(self.today, -WEEK)
        return shift(self.last_end, -4 * WEEK)

    @property
    def last_end(self) -> Day | None:
        """The end of the latest period that any region has reported."""
        ends = [row.last_end for row in self.rows if row.recent]
        return from_ordinal(max(ends), self.dated) if ends else None

    def left_out_of(self, row: RegionRow) -> list[str]:
        """The diseases that its sum lacks."""
        if len(self.diseases) < 2 or not row.stage:
            return []
        return [each for each in self.diseases if each not in _diseases_of(row)]

    @property
    def to_compare(self) -> list[str]:
        """The regions whose earlier rows are still to be made."""
        done = {row.name for row in self.earlier}
        return [row.name for row in self.by_need[:ROWS_A_PAGE] if row.name not in done]

    @cached_property
    def _pairs(self) -> list[tuple[RegionRow, RegionRow]]:
        """Only like with like: the same count of the same diseases, and a report that was up to date."""
        before = {row.name: row for row in self.earlier if row.stage and not row.is_late}
        pairs = [(before[row.name], row) for row in self.by_need if row.name in before and row.stage]
        return [
            (then, now)
            for then, now in pairs
            if (then.target, _diseases_of(then)) == (now.target, _diseases_of(now))
        ]

    @property
    def is_compared(self) -> bool:
        return bool(self._pairs)

    @cached_property
    def newly_flagged(self) -> list[str]:
        def is_new(then: RegionRow, now: RegionRow) -> bool:
            need = self.needs[now.name]
            lacked_a_capacity = then.risk is None and need.reason.startswith("beds")
            return need.is_flagged and not (self._was_flagged(then) or lacked_a_capacity)

        return self._changed(is_new)

    @property
    def no_longer_flagged(self) -> list[str]:
        return self._changed(
            lambda then, now: self._was_flagged(then) and not self.needs[now.name].is_flagged
        )

    def with_level_moved(self, direction: int) -> list[str]:
        def has_moved(then: RegionRow, now: RegionRow) -> bool:
            if not (then.level and now.level):
                return False
            return direction * (LEVEL_NAMES.index(now.level) - LEVEL_NAMES.index(then.level)) > 0

        return self._changed(has_moved)

    def _was_flagged(self, row: RegionRow) -> bool:
        return self._yardstick_before.need(row).is_flagged

    @cached_property
    def _yardstick_before(self) -> Yardstick:
        """The first page alone is no sample of the regions, so a larger file keeps this week's."""
        return Yardstick(self.earlier) if len(self.rows) <= ROWS_A_PAGE else self._yardstick

    def _changed(self, test: Callable[[RegionRow, RegionRow], bool]) -> list[str]:
        return [now.name for then, now in self._pairs if test(then, now)]

    @property
    def forecast_check(self) -> ForecastCheck | None:
        checked = [
            (then.next_period, now.recent[-1])
            for then, now in self._pairs
            if then.next_period and now.recent and not now.is_late and now.last_end > then.last_end
        ]
        if not checked:
            return None
        return ForecastCheck(
            len(checked),
            sum(seen > said.high for said, seen in checked),
            sum(seen < said.low for said, seen in checked),
            sum(said.value for said, _ in checked),
            sum(seen for _, seen in checked),
        )


def _diseases_of(row: RegionRow) -> set[str]:
    return {load.disease for load in row.loads}


def names_of(rows: Iterable[RegionRow]) -> list[str]:
    return [row.name for row in rows]
