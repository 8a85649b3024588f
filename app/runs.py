"""A scenario's run with its bands, computed once for the page and its checks."""

from dataclasses import dataclass
from functools import lru_cache

from sircore.model.bands import Band, band, interval
from sircore.model.indicators import later_peak, outcomes
from sircore.model.scenario import Scenario
from sircore.model.simulate import Trajectory, simulate, simulate_ensemble

BANDED = ("S", "I", "R", "cumulative", "new_cases", "r0", "r_effective")


@dataclass(frozen=True)
class Run:
    """`bands` is by the trajectory's attribute names, `ranges` by those of its outcomes."""

    central: Trajectory
    bands: dict[str, Band]
    ranges: dict[str, tuple[float, float]]
    later_peak: tuple[int, float] | None


@lru_cache(maxsize=16)
def run_with_bands(scenario: Scenario) -> Run:
    central, ensemble = simulate(scenario), simulate_ensemble(scenario)
    bands = {name: band(getattr(ensemble, name)) for name in BANDED}
    bands["deaths"] = Band(*map(central.deaths_from, bands["R"], bands["cumulative"]))
    ranges = {name: interval(values) for name, values in vars(outcomes(ensemble)).items()}
    return Run(central, bands, ranges, later_peak(central))
