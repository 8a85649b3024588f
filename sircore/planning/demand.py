"""Admissions and beds in each run of a scenario."""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from sircore.arrays import Array
from sircore.forecasting.pairing import paired_sum
from sircore.model.delays import convolved
from sircore.model.draws import scores_of
from sircore.model.simulate import Trajectory
from sircore.planning.hospital import WARDS, Hospital
from sircore.planning.sharing import each_disease, paired_runs
from sircore.projecting.evidence import USUAL
from sircore.projecting.projection import Projection, runs_of

_PATIENTS_KEPT_A_DAY = 0.85  # the share of today's chance excess of patients that is still there tomorrow


def occupancy(
    run: Trajectory | Projection, hospital: Hospital, wards: tuple[str, ...] = WARDS
) -> dict[str, Array]:
    """Patients on each day from day 0. Those in intensive care are among the total of beds."""
    if isinstance(run, Projection) and hospital.shared_with:
        return _shared_occupancy(run, hospital, wards)
    if isinstance(run, Projection):
        return _projected_occupancy(run, hospital, wards)
    factor = run.draws.bed_factor.astype(run.S.dtype).reshape(run.S.shape[1:])
    may_lack_room = hospital.method == "fixed" and hospital.intensive_stay > hospital.stay
    patients = {
        ward: factor * _admitted(run, hospital, partial(hospital.weights, ward))
        for ward in (WARDS if may_lack_room else wards)
    }
    return {
        ward: np.maximum(patients[ward], patients["icu"]) if may_lack_room else patients[ward]
        for ward in wards
    }


def _admitted(run: Trajectory, hospital: Hospital, weights_for: Callable[[float], Array]) -> Array:
    is_of_cases = hospital.method != "fixed"
    share = hospital.admitted * (run.draws.detection if is_of_cases else np.ones_like(run.draws.detection))
    return run.following(weights_for, with_run_up=is_of_cases) * share.astype(run.S.dtype).reshape(
        run.S.shape[1:]
    )


def _share_admitted(run: Projection, hospital: Hospital) -> Array:
    """The share of infections that end in hospital, in each run."""
    return run.ensemble.draws.detection * hospital.admitted * run.estimate.census.admission_scale


def admissions(run: Projection, hospital: Hospital) -> Array:
    """A day, from a week before day 0. Uncounted ones are as uncertain as the beds."""
    census = run.estimate.census
    share = _share_admitted(run, hospital)
    if census.admissions_are_counted or run.has_paths("admissions"):
        return run.counted("admissions", hospital.lag, share)
    return run.counted("admissions", hospital.lag, share * run.draws.bed_factor)


def _shared_occupancy(run: Projection, hospital: Hospital, wards: tuple[str, ...]) -> dict[str, Array]:
    (_, own), *others = diseases = each_disease(run.scenario, hospital)
    parts = [_projected_occupancy(run, own, wards)]
    parts += [occupancy(runs_of(scenario), its_hospital, wards) for scenario, its_hospital in others]
    orders = paired_runs([scenario for scenario, _ in diseases])
    return {ward: paired_sum([each[ward] for each in parts], orders) for ward in wards}


def _projected_occupancy(run: Projection, hospital: Hospital, wards: tuple[str, ...]) -> dict[str, Array]:
    census = run.estimate.census
    share = _share_admitted(run, hospital)
    back = min(len(hospital.still_in("beds")), -run.ensemble.first)
    admitted = run.counted("admissions", hospital.lag, share, back)
    factor = (census.scale * run.draws.bed_factor).astype(np.float32)
    by_chance = run.estimate.evidence.course == USUAL
    beds = _patients(admitted, back, hospital.still_in("beds"), factor, census.in_use, by_chance)
    if wards == ("beds",) and census.icu_in_use is None:
        return {"beds": beds}
    if census.icu_error is not None:
        factor = (census.scale * np.exp(census.icu_error * scores_of("beds", len(factor))[0])).astype(
            np.float32
        )
    icu = _patients(
        admitted, back, hospital.still_in("icu"), factor * census.icu_scale, census.icu_in_use, by_chance
    )
    if census.icu_in_use is None:
        icu = np.minimum(icu, beds)
    return {ward: np.maximum(beds, icu) if ward == "beds" else icu for ward in wards}


def _patients(
    admitted: Array, today: int, still_in: Array, factor: Array, counted: float | None, by_chance: bool
) -> Array:
    """Today's patients leave as the earlier admissions imply, and later ones join them.

    Patients come and go independently, so a ward that expects m of them holds m ± √m. That is added
    `by_chance`, where the course has chance in its counts too.
    """
    days = len(admitted) - today
    lately = admitted[today::-1][: len(still_in)] + np.float32(1e-9)
    ages = (np.arange(min(days, len(still_in)))[:, None] + np.arange(len(lately))).clip(None, len(still_in))
    staying = np.append(still_in, 0).astype(np.float32)[ages] @ lately
    staying *= factor if counted is None else counted / staying[0].clip(1e-20)
    expected = convolved(np.vstack([np.zeros_like(lately[:1]), admitted[today + 1 :]]), still_in) * factor
    expected[: len(staying)] += staying
    patients = expected
    if by_chance:
        patients = (expected + np.sqrt(expected) * _luck(days, len(factor), counted is not None)).clip(0)
    if counted is not None:
        patients[0] = counted
    return patients


@lru_cache(maxsize=2)
def _luck(days: int, runs: int, starts_known: bool) -> Array:
    """Standard normal numbers as (days, runs), each much like the day before's."""
    luck = scores_of("patients", runs, days).astype(np.float32)
    luck[0] *= not starts_known
    for day in range(1, days):
        luck[day] = _PATIENTS_KEPT_A_DAY * luck[day - 1] + np.sqrt(1 - _PATIENTS_KEPT_A_DAY**2) * luck[day]
    return luck
