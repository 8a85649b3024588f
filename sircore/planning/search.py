"""What would it take? The measure that keeps demand within capacity with a stated certainty.

Every candidate is tried on the same draws, from today to the scenario's horizon.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sircore.arrays import Array
from sircore.days import Day, shift
from sircore.model.draws import DRAWS
from sircore.model.scenario import MAX_DAYS, Measure, Scenario
from sircore.notes import InputError
from sircore.planning.demand import occupancy
from sircore.planning.hospital import Hospital
from sircore.planning.prospect import enough_for, runs_allowed_over
from sircore.projecting.projection import Projection, runs_of

CERTAINTY, CUT = 0.9, 0.4
CERTAINTY_LIMITS = (0.5, 0.99)
AFTER_LIFTING = 180
_SCAN = 16  # candidates, where a stricter or earlier measure may be worse


@dataclass(frozen=True, eq=False)
class Risk:
    """`peaks` are each run's highest demand by ward, and `load` its highest demand over capacity.

    `first_days` are those of the runs that go over.
    """

    peaks: dict[str, Array]
    load: Array
    first_days: Array

    def beds_needed(self, certainty: float) -> dict[str, int]:
        """By ward, the fewest beds that together are enough in that share of the runs."""
        covered = self.load <= enough_for(self.load, certainty)
        return {ward: math.ceil(peaks[covered].max()) for ward, peaks in self.peaks.items()}

    @property
    def chance(self) -> float:
        return len(self.first_days) / len(self.load)


@dataclass(frozen=True)
class Search:
    """Varies `measure`, which is added to `scenario`. Demand counts from day `today`: the past is past."""

    scenario: Scenario
    measure: Measure
    hospital: Hospital
    today: int = 0
    certainty: float = CERTAINTY
    draws: int = DRAWS  # for a plain scenario; one that rests on data has its ensemble's runs

    @cached_property
    def without(self) -> Risk:
        return self._risk_in(self.scenario)

    def is_needed(self) -> bool:
        return not self._holds(self.without)

    def is_over_today(self) -> bool:
        """So many runs begin over capacity that no measure can make it certain enough."""
        return self.is_needed() and self.deadline() <= self.today

    def suffices(self, measure: Measure) -> bool:
        return self._holds(self.risk(measure))

    def mildest(self) -> Measure | None:
        """The highest δ, in hundredths, that suffices on the measure's own dates."""
        return self._first(range(99, -1, -1), lambda delta: replace(self.measure, delta=delta / 100))

    def latest(self) -> Measure | None:
        """The last start from tomorrow on that suffices, with the measure's own δ and duration."""
        starts = range(self.deadline(), self.today, -1)
        return self._first(starts, lambda start: self.moved(start, self.measure.delta))

    def shortest(self, measure: Measure) -> Measure | None:
        """The measure lifted as early as it can be, if it suffices when it lasts to the horizon."""
        start = max(int(self.scenario.offset(measure.start)), 0)
        ends = range(start + 1, self.scenario.days + 1)
        return self._bisected(ends, lambda end: replace(measure, end=self._day(end)))

    def after_lifting(self, measure: Measure) -> float:
        """The chance of going over up to half a year after its end, past the horizon if need be."""
        days = int(min(self.scenario.offset(measure.end) + AFTER_LIFTING, MAX_DAYS))
        return (
            replace(self, scenario=replace(self.scenario, days=max(days, self.today + 1)))
            .risk(measure)
            .chance
        )

    def deadline(self) -> int:
        """The day by which too many runs are over without the measure, after which no start can help."""
        allowed = runs_allowed_over(len(self.without.load), self.certainty)
        return int(np.sort(self.without.first_days)[allowed]) if self.is_needed() else self.scenario.days

    def most_decisive(self, measure: Measure) -> str | None:
        """The uncertain input whose rank among the runs goes most with that of their highest demand."""
        run = runs_of(self.scenario, self.draws)
        draws = run.draws
        if isinstance(run, Projection):
            inputs = run.ensemble.uncertain_inputs()
        else:
            inputs = {"growth": draws.beta / draws.gamma.clip(1e-9), "generation": draws.gamma}
            inputs |= {"immunity": draws.immune, "delays": draws.delay_factor}
        inputs |= {"beds": draws.bed_factor, "compliance": draws.delta_factor * (measure.delta != 1)}
        ranks = self.risk(measure).load.argsort().argsort()
        links = {
            name: abs(np.corrcoef(np.unique(values, return_inverse=True)[1], ranks)[0, 1])
            for name, values in inputs.items()
            if np.ptp(values) > 1e-9
        }
        return max(links, key=lambda name: links[name], default=None)

    def moved(self, start: int, delta: float) -> Measure:
        days = start - self.scenario.offset(self.measure.start)
        end = None if self.measure.end is None else shift(self.measure.end, days)
        return replace(self.measure, start=shift(self.measure.start, days), end=end, delta=delta)

    def risk(self, measure: Measure) -> Risk:
        return self._risk_in(replace(self.scenario, measures=(*self.scenario.measures, measure)))

    def _risk_in(self, scenario: Scenario) -> Risk:
        if not (limits := self.hospital.limits):
            raise InputError("needs-capacity")
        needed = occupancy(runs_of(scenario, self.draws), self.hospital, tuple(limits))
        load = np.max([needed[ward][self.today :] / limit for ward, limit in limits.items()], axis=0)
        over = load > 1
        peaks = {ward: needed[ward][self.today :].max(axis=0) for ward in limits}
        return Risk(peaks, load.max(axis=0), self.today + over.argmax(axis=0)[over.any(axis=0)])

    def _day(self, offset: int) -> Day:
        return shift(self.scenario.start, offset)

    def _holds(self, risk: Risk) -> bool:
        return len(risk.first_days) <= runs_allowed_over(len(risk.load), self.certainty)

    def _first(self, values: range, measure_for: Callable[[int], Measure]) -> Measure | None:
        """Once a measure is lifted within the period, more of it can be worse: it leaves a larger rebound."""
        if not values or self.scenario.offset(measure_for(values[-1]).end) >= self.scenario.days:
            return self._bisected(values, measure_for)
        stride = len(values) // _SCAN + 1
        for first in range(0, len(values), stride):
            if found := self._bisected(values[first : first + stride], measure_for):
                return found
        return None

    def _bisected(self, values: range, measure_for: Callable[[int], Measure]) -> Measure | None:
        if not values or not self.suffices(measure_for(values[-1])):
            return None
        first = bisect_left(
            values, True, hi=len(values) - 1, key=lambda each: self.suffices(measure_for(each))
        )
        return measure_for(values[first])
