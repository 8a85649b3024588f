"""A hospital's capacities, and what is assumed of its admissions and stays."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from sircore.arrays import Array
from sircore.diseases.profiles import Profile
from sircore.model.delays import delay_weights, still_waiting
from sircore.model.scenario import MAX_POPULATION, Scenario
from sircore.settings import Setting, check_settings, settings_of

WARDS = ("beds", "icu")
LONGEST_STAY = 120


@dataclass(frozen=True)
class Hospital:
    """A share `admitted` of reported cases takes a bed `lag` days after infection, for `stay` days.

    A share `intensive` of those admitted is in intensive care for `intensive_stay` days, and keeps a bed
    for at least as long. All are means, and the SD of a stay is `spread` times its mean. `beds` and `icu`
    are the capacities, or None where the user has given none.

    Links of release 1.0 have the `method` "fixed": nothing has a spread, every patient counts in the
    total for `stay` days, and `admitted` is a share of all infections.

    `shared_with` has the other diseases whose patients need the same beds, each with its own assumptions.
    """

    admitted: Annotated[float, Setting(0, 1, unit="share")] = 0.05
    lag: Annotated[float, Setting(0, LONGEST_STAY)] = 7.0
    stay: Annotated[float, Setting(0, LONGEST_STAY)] = 8.0
    intensive: Annotated[float, Setting(0, 1, unit="share")] = 0.2
    intensive_stay: Annotated[float, Setting(0, LONGEST_STAY)] = 8.0
    beds: Annotated[float | None, Setting(0, MAX_POPULATION, unit="whole-people")] = None
    icu: Annotated[float | None, Setting(0, MAX_POPULATION, unit="whole-people")] = None
    spread: Annotated[float, Setting(0, 1.5, unit="share")] = 0.7
    method: Annotated[str, Setting(choices=("spread", "fixed"))] = "spread"
    shared_with: tuple[tuple[Scenario, "Hospital"], ...] = ()

    def __post_init__(self) -> None:
        check_settings(self)

    @property
    def limits(self) -> dict[str, float]:
        """The demand above which each ward is over capacity. With no beds at all, that is half a patient."""
        return {ward: max(getattr(self, ward), 0.5) for ward in WARDS if getattr(self, ward) is not None}

    def still_in(self, ward: str) -> Array:
        """The share of one day's admissions that is in the ward on that day, and on each later one."""
        stays = [(self.intensive, self.intensive_stay)]
        if ward == "beds":
            stays = [(1 - self.intensive, self.stay), (self.intensive, max(self.stay, self.intensive_stay))]
        return _sum_of([share * still_waiting(stay, self.spread) for share, stay in stays])

    def weights(self, ward: str, delay_factor: float = 1.0) -> Array:
        """The beds that one of a day's infections takes on that day and each later one if it is admitted."""
        lag = self.lag * delay_factor
        if self.method == "fixed":
            share, stay = (1, self.stay) if ward == "beds" else (self.intensive, self.intensive_stay)
            return share * _sum_of([still_waiting(lag + stay, 0), -still_waiting(lag, 0)])
        return np.convolve(delay_weights(lag), self.still_in(ward))


def _sum_of(weights: list[Array]) -> Array:
    total = np.zeros(max(map(len, weights)))
    for each in weights:
        total[: len(each)] += each
    return total


def assumptions_of(hospital: Hospital) -> tuple[str, ...]:
    """The names of the numbers that its method uses."""
    unused = (*WARDS, "method", *(["spread"] if hospital.method == "fixed" else []))
    return tuple(name for name in settings_of(Hospital) if name not in unused)


def hospital_for(disease: Profile, before: Hospital) -> Hospital:
    """The disease's own assumptions, with the capacities that the user gave."""
    return Hospital(
        admitted=min(float(f"{disease.admitted.value / disease.detection.value:.3g}"), 1),
        lag=disease.to_admission.value,
        stay=disease.stay.value,
        intensive=disease.intensive.value,
        intensive_stay=disease.intensive_stay.value,
        beds=before.beds,
        icu=before.icu,
    )


@dataclass(frozen=True)
class Overload:
    """One value a run; `first_day` means something only where `days` is not 0."""

    days: Array
    first_day: Array


def overload(needed: dict[str, Array], limits: dict[str, float]) -> Overload:
    over = np.logical_or.reduce([needed[ward] > limit for ward, limit in limits.items()])
    return Overload(over.sum(axis=0), over.argmax(axis=0))
