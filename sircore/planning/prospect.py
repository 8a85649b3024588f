"""What would be counted in the runs of a scenario that rests on data: the one source of those figures."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from sircore.arrays import Array
from sircore.cases.series import CaseSeries
from sircore.cases.summed import summed
from sircore.days import WEEK, ordinal
from sircore.estimating.today import Today, estimate_today
from sircore.forecasting.outlook import Outlook
from sircore.forecasting.pairing import paired_sum, summed_outlook
from sircore.forecasting.peak import Peak, peak_of
from sircore.model.bands import Range, median
from sircore.model.scenario import Scenario, without_measures
from sircore.planning.demand import admissions, occupancy
from sircore.planning.hospital import WARDS, Hospital
from sircore.planning.sharing import each_disease, forecast_behind, paired_runs
from sircore.projecting.caching import cached_by_period
from sircore.projecting.evidence import USUAL
from sircore.projecting.projection import Projection, project

COUNTED = {"cases": "confirmed", "admissions": "admissions"}
_STILL_RUNNING = 0.1  # of the highest day with no measure


@dataclass(frozen=True, eq=False)
class Prospect:
    run: Projection
    hospital: Hospital
    _weeks: dict[str, tuple[Array, Array]] = field(default_factory=dict)

    @property
    def scenario(self) -> Scenario:
        return self.run.scenario

    @property
    def parts(self) -> list["Prospect"]:
        """One for each disease."""
        return [self]

    @property
    def disease(self) -> str:
        return self.run.estimate.disease

    @property
    def series(self) -> CaseSeries:
        """The reports, with any that came after today."""
        return self.run.estimate.evidence.series

    @property
    def today(self) -> Today:
        return self.run.estimate.evidence.today

    @property
    def forecast(self) -> Outlook:
        return forecast_behind(self.scenario)

    @property
    def main_count(self) -> str:
        """The key of COUNTED that the estimate follows."""
        return "cases" if self.today.lead == "confirmed" else "admissions"

    @cached_property
    def _admissions(self) -> Array:
        return admissions(self.run, self.hospital)

    def _from_a_week_ago(self, count: str) -> Array:
        return self.run.cases if count == "cases" else self._admissions

    def daily(self, count: str) -> Array:
        """As (days + 1, runs), from day 0."""
        return self._from_a_week_ago(count)[WEEK:]

    def weekly(self, count: str) -> tuple[Array, Array]:
        """The ordinals on which the period's weeks end, and their reports as (weeks, runs)."""
        if count not in self._weeks:
            self._weeks[count] = self.run.by_week(COUNTED[count], self._from_a_week_ago(count))
        return self._weeks[count]

    @cached_property
    def wards(self) -> dict[str, Array]:
        return occupancy(self.run, self.hospital)

    @cached_property
    def beds(self) -> Array:
        """Without the work of intensive care, where that does not count."""
        return occupancy(self.run, self.hospital, ("beds",))["beds"]

    def peak(self, count: str) -> Peak:
        ends, weeks = self.weekly(count)
        return peak_of(weeks, ends, ordinal(self.scenario.start) + self.scenario.days)

    def most_patients(self, ward: str = "beds") -> Range:
        return Range.of((self.beds if ward == "beds" else self.wards[ward]).max(axis=0))

    def beds_needed(self, certainty: float) -> int:
        """The fewest beds that are enough, for the whole period, in that share of the runs."""
        return math.ceil(enough_for(self.beds.max(axis=0), certainty))

    def total(self, count: str) -> Array:
        """Each run's "cases", "admissions" or "deaths", from tomorrow to the period's end."""
        if count == "deaths":
            return (self.run.deaths[-1] - self.run.deaths[0]).astype(float)
        last = self.scenario.days
        if self.run.estimate.evidence.is_small_outbreak:  # in whole weeks, as its forecast counts them
            last = int(self.weekly("cases")[0][-1]) - ordinal(self.scenario.start)
        return self.daily(count)[1 : last + 1].sum(axis=0, dtype=float)

    @cached_property
    def doing_nothing(self) -> "Prospect | None":
        """The same with no measure or campaign, if it has any."""
        if not (self.scenario.measures or self.scenario.campaigns):
            return None
        return prospect_of(without_measures(self.scenario), self.hospital)

    def averted(self, count: str) -> Range:
        """Against doing nothing, run by run."""
        return Range.of((self.doing_nothing or self).total(count) - self.total(count))

    @property
    def is_postponed(self) -> bool:
        """Whether the measures leave a wave running, or on its way back, when the period ends."""
        if (free := self.doing_nothing) is None:
            return False
        unhindered = free.run.summary("new_cases")[0]
        is_running = median(self.run.new_cases[-1]) > max(
            1.05 * unhindered[-1], _STILL_RUNNING * unhindered.max()
        )
        is_returning = median(self.run.r_effective[-1]) > max(1, 1.05 * median(free.run.r_effective[-1]))
        return bool(is_running or is_returning)

    @property
    def is_still_rising(self) -> bool:
        """Whether most runs have their highest week in the period's last."""
        ends = self.weekly(self.main_count)[0]
        return len(ends) > 1 and bool(self.peak(self.main_count).end.value == ends[-1])

    @property
    def last_forecast_day(self) -> int | None:
        """The ordinal on which the forecast's paths end, if the usual course goes on after that."""
        evidence = self.run.estimate.evidence
        if evidence.course != USUAL or evidence.is_small_outbreak:
            return None
        paths = evidence.paths[evidence.today.lead]
        last = paths.history.origin + WEEK * len(paths.expected)
        return last if last < ordinal(self.scenario.start) + self.scenario.days else None


class SharedProspect(Prospect):
    """The sum over the diseases that share the hospital's beds. `run` is that of the first alone."""

    @cached_property
    def parts(self) -> list[Prospect]:
        return [prospect_of(*each) for each in each_disease(self.scenario, self.hospital)]

    @cached_property
    def _orders(self) -> list[Array]:
        return paired_runs([each.scenario for each in self.parts])

    def _sum(self, runs_of: Callable[[Prospect], Array]) -> Array:
        return paired_sum([runs_of(each) for each in self.parts], self._orders)

    @property
    def disease(self) -> str:
        return ""

    @property
    def series(self) -> CaseSeries:
        return summed(tuple(each.series for each in self.parts))

    @cached_property
    def today(self) -> Today:
        generation = float(np.mean([each.today.generation for each in self.parts]))
        trust = self.run.estimate.evidence.trust
        return estimate_today(self.series, self.scenario.start, generation, trust, needs_growth=False)

    @cached_property
    def forecast(self) -> Outlook:
        return summed_outlook([each.forecast for each in self.parts], self.series)

    def daily(self, count: str) -> Array:
        return self._sum(lambda each: each.daily(count))

    def weekly(self, count: str) -> tuple[Array, Array]:
        return self.parts[0].weekly(count)[0], self._sum(lambda each: each.weekly(count)[1])

    @cached_property
    def wards(self) -> dict[str, Array]:
        return {ward: paired_sum([each.wards[ward] for each in self.parts], self._orders) for ward in WARDS}

    @cached_property
    def beds(self) -> Array:
        return self._sum(lambda each: each.beds)

    def total(self, count: str) -> Array:
        return self._sum(lambda each: each.total(count))

    @property
    def is_postponed(self) -> bool:
        return any(each.is_postponed for each in self.parts)


def enough_for(demands: Array, certainty: float) -> float:
    """The least that covers the demand of that share of the runs."""
    return float(np.sort(demands)[-1 - runs_allowed_over(len(demands), certainty)])


def runs_allowed_over(runs: int, certainty: float) -> int:
    return int((1 - certainty) * runs + 1e-6)


@cached_by_period
def prospect_of(scenario: Scenario, hospital: Hospital) -> Prospect:
    return (SharedProspect if hospital.shared_with else Prospect)(project(scenario), hospital)
