"""The periods that a series is forecast in: its own weeks or months, and else weeks that end on Saturday."""

from dataclasses import dataclass

import numpy as np

from sircore.arrays import Array
from sircore.cases.rhythm import SATURDAY, usual_weekday
from sircore.cases.series import CaseSeries
from sircore.days import WEEK, Day, ordinal
from sircore.forecasting.scores import HORIZONS, TARGETS

_EPOCH = 719163  # the ordinal of NumPy's day 0
_LATEST = 12  # reports, which show the rhythm


@dataclass(frozen=True)
class Periods:
    """Weeks end on ordinals that leave the remainder `day`, or with None on any. Months end on that day of
    the month, or with 0 on their last.

    They are `own` if the data come in just these periods, each report covering `span` of them.
    """

    unit: str = "week"
    day: int | None = SATURDAY
    own: bool = False
    span: int = 1

    @classmethod
    def of(cls, series: CaseSeries) -> "Periods":
        count = next(filter(series.has, TARGETS.values()), series.main_count)
        days = series.reports(count)[0][-_LATEST:]
        gaps = np.diff(days)
        usual = np.sort(gaps)[(len(gaps) - 1) // 2] if len(gaps) else 0
        if series.dated and 28 <= usual <= 31 and (gaps % WEEK != 0).any():
            past_its_start = np.where(
                _month_end(_month(days)) == days, 0, days - _month_end(_month(days) - 1)
            )
            return cls("month", min(int(np.bincount(past_its_start).argmax()), 28), True)
        if usual >= WEEK and (days % WEEK == usual_weekday(days)).mean() >= 0.75:
            return cls("week", usual_weekday(days), True, int(usual) // WEEK or 1)
        return cls("week", SATURDAY if series.dated else None)

    def ends(self, day: Day | int, steps: Array | int) -> Array:
        """The ordinals on which periods end. Step 0 is the last that is over on `day`."""
        today = ordinal(day)
        if self.unit == "month":
            late = self.day or 0
            return _month_end(_month(np.array(today + 1 - late)) - 1 + steps) + late
        return np.array(today - (0 if self.day is None else (today - self.day) % WEEK) + WEEK * steps)

    def ahead(self, day: Day) -> Array:
        return self.ends(day, np.arange(1, HORIZONS + 1))

    def starts(self, ends: Array) -> Array:
        """The ends of the periods before."""
        late = self.day or 0
        return _month_end(_month(ends - late) - 1) + late if self.unit == "month" else ends - WEEK

    def past(self, series: CaseSeries, day: Day) -> Array:
        """The ends from the series' first day to `day`."""
        ends = self.ends(day, np.arange((series.days[0] - ordinal(day)) // WEEK, 1))
        return ends[ends >= series.days[0]]

    def totals(self, series: CaseSeries, target: str, ends: Array) -> Array:
        """What was reported in the period up to each day; NaN where the data do not span it."""
        days, totals = series.reports_from_zero(TARGETS[target])
        if not len(days):
            return np.full(len(ends), np.nan)
        starts = self.starts(ends)
        after, before = (np.searchsorted(days, at, side="right") - 1 for at in (ends, starts))
        # A weekly report earlier in the week is that week's total, though the data stop short of its end.
        last_gap = min(days[-1] - days[-2], WEEK) if len(days) > 1 else 1
        known = (starts >= days[0]) & (ends < days[-1] + last_gap)
        if self.own:  # a missing row is no zero
            known &= days[after] > starts
        return np.where(known, (totals[after] - totals[before]) / self.span, np.nan)


def _month(days: Array) -> Array:
    return (days - _EPOCH).astype("datetime64[D]").astype("datetime64[M]").astype(int)


def _month_end(months: Array) -> Array:
    return np.asarray(months + 1).astype("datetime64[M]").astype("datetime64[D]").astype(int) + _EPOCH - 1
