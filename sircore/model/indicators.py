"""The figures that sum up a run."""

import math
from dataclasses import dataclass, replace

import numpy as np

from sircore.arrays import Array
from sircore.model.draws import central
from sircore.model.growth import Course
from sircore.model.scenario import MAX_DAYS, Scenario
from sircore.model.simulate import Trajectory
from sircore.model.solve import COARSE, solve
from sircore.model.transmission import transmission
from sircore.notes import InputError

_DAYS_FOR_A_REBOUND = 730


@dataclass(frozen=True)
class Outcomes:
    """One value a run. The peak is the highest whole day of I; totals are at the horizon."""

    peak: Array
    peak_day: Array
    total: Array
    deaths: Array


@dataclass(frozen=True)
class Pace:
    """How fast the outbreak moves on one day. `r0` and `herd_immunity` leave the measures out."""

    r0: float
    r_effective: float
    growth: float
    herd_immunity: float

    @property
    def doubling_time(self) -> float:
        """Days; negative for a halving time, and infinite where nothing changes."""
        return math.log(2) / self.growth if abs(self.growth) > 1e-9 else math.inf


def outcomes(run: Trajectory) -> Outcomes:
    peak = run.I.max(axis=0)
    # Comparing first is several times faster than an argmax down the slow axis.
    peak_day = (peak == run.I).argmax(axis=0)
    # A lone run's daily deaths are kept for its chart; of many runs only the last day is needed.
    deaths = run.deaths if run.I.ndim == 1 else run.deaths_every(len(run.I) - 1)
    return Outcomes(peak, peak_day, run.cumulative[-1].copy(), deaths[-1])


def pace(run: Trajectory, day: int = 0) -> Pace:
    scenario = run.scenario
    course, base = Course(scenario, run.draws), beta_on(replace(scenario, measures=()), day)
    r0 = base * float(course.infectious_days()[0]) if base else 0.0
    growth = float(course.growth(beta_on(scenario, day) * run.S[day : day + 1] / scenario.population)[0])
    return Pace(r0, float(run.r_effective[day]), growth, 1 - 1 / r0 if r0 > 1 else 0.0)


def beta_on(scenario: Scenario, day: float) -> float:
    return float(transmission(scenario, central(scenario)).at(np.array([day]))[0, 0])


def with_room_for_rebound(scenario: Scenario) -> Scenario:
    """The scenario run until two years after its horizon and its last change of measures."""
    changes = [measure.start if measure.end is None else measure.end for measure in scenario.measures]
    last = max([scenario.days, *map(scenario.offset, changes)])
    return replace(scenario, days=int(min(last + _DAYS_FOR_A_REBOUND, MAX_DAYS)))


def later_peak(run: Trajectory) -> tuple[int, float] | None:
    """The day and height of a wave that crests past the horizon, if it is big enough to matter."""
    try:
        longer = with_room_for_rebound(run.scenario)
        days = np.arange(longer.days + 1.0)
        beyond = solve(longer, central(longer), days, COARSE)["I"][run.scenario.days :, 0]
    except InputError:
        # Settings that can only just be run to the horizon: judge by the last day's direction.
        return (run.scenario.days, float(run.I[-1])) if run.I[-1] > run.I[-2] else None
    rising = np.flatnonzero(np.diff(beyond) > 0)
    if not len(rising):
        return None
    day = int(rising[0] + beyond[rising[0] :].argmax())
    return (run.scenario.days + day, float(beyond[day])) if beyond[day] > 0.1 * run.I.max() else None
