"""A scenario's run with its bands, computed once for the page and its checks."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from sircore.model.bands import Band, band, interval
from sircore.model.chance import chance_runs
from sircore.model.draws import DRAWS
from sircore.model.indicators import later_peak, outcomes
from sircore.model.scenario import Scenario, without_measures
from sircore.model.simulate import Trajectory, simulate, simulate_ensemble
from sircore.projecting.estimate import estimate_of
from sircore.projecting.projection import Medians, project

_POINTS_IN_A_CHART = 180


@dataclass(frozen=True)
class Run:
    """`bands` is by the trajectory's attribute names, and `ranges` by those of a plain scenario's outcomes.

    Bands have every `stride`th day, except that of R0(t), which has them all.
    """

    central: Trajectory | Medians
    bands: dict[str, Band]
    stride: int
    ranges: dict[str, tuple[float, float]]
    later_peak: tuple[int, float] | None


def run_with_bands(scenario: Scenario, daily: bool = False) -> Run:
    """Sorting the runs is most of a request, so only tables and exports get a band for each day."""
    stride = 1 if daily else math.ceil(scenario.days / _POINTS_IN_A_CHART)
    return _run_on_data(scenario, stride) if estimate_of(scenario) else _run(scenario, stride)


_central = lru_cache(maxsize=8)(simulate)


def doing_nothing(scenario: Scenario) -> Trajectory | Medians | None:
    """The central run without its measures and campaigns, if it has any."""
    if not (scenario.measures or scenario.campaigns):
        return None
    free = without_measures(scenario)
    return Medians(project(free)) if estimate_of(free) else _central(free)


def runs_in_a_band(scenario: Scenario) -> int:
    """A larger model gets fewer, so that its sliders stay quick."""
    if estimate := estimate_of(scenario):
        return estimate.evidence.runs
    return DRAWS if scenario.is_sir else DRAWS // 2


@lru_cache(maxsize=16)
def _run(scenario: Scenario, stride: int) -> Run:
    central, ensemble = simulate(scenario), simulate_ensemble(scenario, runs_in_a_band(scenario))
    ranges = {name: interval(values) for name, values in vars(outcomes(ensemble)).items()}
    # Before sorting breaks the link between a run's S and its R0.
    r_effective = ensemble.r_effective_every(stride)
    deaths = ensemble.deaths_every(stride) if scenario.counts_deaths else np.zeros((len(r_effective), 1))
    counts = ("S", "I", "R", "cumulative", "new_cases")
    bands = {name: band(getattr(ensemble, name)[::stride], overwrite=True) for name in counts}
    bands["deaths"] = band(deaths, overwrite=True)
    bands |= {"r0": _r0_band(ensemble), "r_effective": band(r_effective, overwrite=True)}
    return Run(central, bands, stride, ranges, later_peak(central))


def _run_on_data(scenario: Scenario, stride: int) -> Run:
    runs = project(scenario)
    names = ("S", "I", "R", "cumulative", "new_cases", "deaths", "r0", "r_effective")
    strides = dict.fromkeys(names, stride) | {"r0": 1}
    bands = {name: Band(*(edge[:: strides[name]] for edge in runs.summary(name)[1])) for name in names}
    return Run(Medians(runs), bands, stride, {}, None)


def _r0_band(ensemble: Trajectory) -> Band:
    """Unless it decays, the runs' R0(t) change order on a few days only, and the others need no sorting."""
    steps = ensemble.r0_steps
    if steps.fades.any():
        return band(ensemble.r0, overwrite=True)
    return Band(*replace(steps, level=np.transpose(band(steps.level))).at(np.arange(len(ensemble.S))).T)


def compile_kernels() -> None:
    """Load or compile all that a request can need, which takes numba some seconds the first time."""
    from sircore.projecting.stepper import compile_stepper

    for latent in (0, 1):
        scenario = Scenario(0.2, 0.1, 100, days=2, latent=latent)
        run_with_bands(scenario)
    chance_runs(scenario, 1)
    compile_stepper()
