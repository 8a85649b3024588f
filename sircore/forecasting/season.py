"""The season's answer: the peak that is still to come, and where the season stands."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sircore.arrays import Array
from sircore.cases.series import CaseSeries
from sircore.days import WEEK, ordinal
from sircore.estimating.ending import Trust
from sircore.estimating.levels import Levels, levels_and_latest
from sircore.estimating.seasons import YEAR, Season, SeasonsSoFar, seasons_of
from sircore.estimating.today import Today
from sircore.forecasting.outlook import Outlook
from sircore.forecasting.peak import Peak, peak_of
from sircore.forecasting.scores import HORIZONS, TARGETS, quantiles_of
from sircore.model.bands import Range
from sircore.notes import InputError

DAYS_IN = {"week": WEEK, "month": 30.4}
STAGES_WITH_A_PEAK = ("peak-ahead", "rising-again", "at-peak")
STAGES = (
    "outbreak",
    "few",
    "rising",
    "rising-again",
    "peak-ahead",
    "at-peak",
    "passed",
    "steady",
    "falling",
    "either-way",
)
FEW = 4  # in a period; so few have no peak worth naming
_NOTABLE = 1.2  # a smaller rise or fall is within the noise of most reports
_NEAR = 1.5  # a count within this factor of another is still near it
_LIKELY = 2 / 3  # what "probably" stands for
_SAME_WAVE = 26 * WEEK  # an older high says nothing of the present wave


@dataclass(frozen=True, eq=False)
class SeasonAhead:
    """One target of a `forecast`, up to the ordinal `last`. `series` may run on past the forecast's day."""

    series: CaseSeries
    forecast: Outlook
    target: str
    last: int
    trust: Trust

    @cached_property
    def peak(self) -> Peak:
        paths = self.forecast.paths[self.target]
        return peak_of(paths.reported, paths.ends, self.last)

    @cached_property
    def ends(self) -> Array:
        """Those of the periods that the peak is taken over."""
        ends = self.forecast.paths[self.target].ends
        return ends[ends <= max(self.last, ends[0])]

    @property
    def futures(self) -> Array:
        """As (periods, paths)."""
        return self.forecast.paths[self.target].reported[: len(self.ends)]

    @cached_property
    def quantiles(self) -> Array:
        """As (periods, levels), like the outlook's own for its first periods."""
        return quantiles_of(self.futures).round()

    @cached_property
    def reported(self) -> tuple[Array, Array]:
        """The ends and the totals of the whole periods so far."""
        periods, known = self.forecast.periods, self.series.until(self.forecast.as_of)
        ends = periods.past(known, self.forecast.as_of)
        totals = periods.totals(known, self.target, ends)
        return ends[np.isfinite(totals)], totals[np.isfinite(totals)]

    @cached_property
    def seasons(self) -> SeasonsSoFar | None:
        return seasons_of(*self.reported) if len(self.reported[0]) else None

    @cached_property
    def levels_and_latest(self) -> tuple[Levels, float] | None:
        return levels_and_latest(self.series, TARGETS[self.target], self.forecast.as_of, self.trust)

    @cached_property
    def recent_high(self) -> Season | None:
        """The present season, if its highest period is recent and the data show the rise to it."""
        if self.seasons is None:
            return None
        present, today = self.seasons.present, ordinal(self.forecast.as_of)
        return present if present.peak_end > max(today - _SAME_WAVE, self.reported[0][0]) else None

    def in_periods(self, weekly_count: float) -> float:
        return weekly_count * DAYS_IN[self.forecast.periods.unit] / WEEK

    def chance_above(self, height: float) -> float:
        return float((self.futures.max(axis=0) > height).mean())

    @property
    def peaks_next_season(self) -> bool:
        seasons = self.seasons
        return bool(seasons and seasons.earlier and self.peak.end.value > seasons.present.began + YEAR)

    @cached_property
    def stage(self) -> str:
        """Which kind of answer the paths support.

        The highest of many noisy weeks is above today's even where nothing changes. So it is the median
        path that says whether a rise is coming, and the peak only says how high and when.
        """
        if self.forecast.paths[self.target].rerun:
            return "outbreak"
        latest, medians = self.forecast.levels[self.target], np.median(self.futures, axis=1)
        if max(latest, medians.max()) < FEW:
            return "few"
        high = self.recent_high
        is_past = high is not None and self.chance_above(high.peak) <= 1 - _LIKELY
        if medians.max() > _NOTABLE * latest:
            if self.peak.end.value >= self.ends[-2:][0]:
                return "rising"
            return "rising-again" if is_past and not self.peaks_next_season else "peak-ahead"
        is_near_the_top = high is not None and _NOTABLE * latest >= high.peak
        holds = _NOTABLE * medians[: 2 * HORIZONS].min() >= latest
        if is_past and not (holds and is_near_the_top):
            return "passed"
        return self._without_a_rise(latest, holds, is_near_the_top)

    def _without_a_rise(self, latest: float, holds: bool, is_near_the_top: bool) -> str:
        """A flat or falling median is worth a "probably" only if most of the paths go with it."""
        soon = self.futures[:HORIZONS][-1]
        if holds:
            stage, agree = "steady", (soon <= _NEAR * latest) & (_NEAR * soon >= latest)
        elif is_near_the_top and latest > _NOTABLE * self.reported[1][-2:][0]:
            return "either-way"  # a turn is easy to expect too soon, so none is promised in a steep rise
        elif is_near_the_top:
            stage, agree = "at-peak", self.ends[self.futures.argmax(axis=0)] <= self.ends[:HORIZONS][-1]
        else:
            stage, agree = "falling", soon < latest
        return stage if agree.mean() >= _LIKELY else "either-way"

    @property
    def has_a_peak(self) -> bool:
        return self.stage in STAGES_WITH_A_PEAK

    @cached_property
    def still_to_come(self) -> Range:
        """The count from today on. The first period may have begun, and its reports so far are left out."""
        days, totals = self.series.until(self.forecast.as_of).reports(TARGETS[self.target])
        so_far = totals[-1] - np.interp(self.forecast.periods.starts(self.ends[0]), days, totals)
        return Range.of((self.futures.sum(axis=0) - so_far).clip(0))

    @property
    def chance_of_ending(self) -> float:
        """That the last four periods bring no report."""
        return float((self.futures[-HORIZONS:].sum(axis=0) == 0).mean())


def main_target(today: Today | InputError | None, forecast: Outlook) -> str:
    """The count that the estimate of today follows, or else the first."""
    lead = today.lead if isinstance(today, Today) else None
    return min(forecast.quantiles, key=lambda target: TARGETS[target] != lead)
