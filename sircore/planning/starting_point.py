"""From a series, and what is assumed of it, to a scenario that rests on it.

The result depends on nothing that an earlier estimate filled in, so estimating again changes nothing.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from sircore.cases.series import CaseSeries
from sircore.days import WEEK, Day, shift
from sircore.diseases.filling import per_cent, rounded
from sircore.diseases.profiles import OTHER, Profile, profile
from sircore.estimating.ending import AS_READ, Trust
from sircore.estimating.severity import REPORT_TO_DEATH, share_that_follows
from sircore.estimating.today import Today
from sircore.model.anchor import Anchor
from sircore.model.draws import Z95
from sircore.model.growth import assumed_generation_time
from sircore.model.scenario import LIMITS, MAX_ERROR, MAX_POPULATION, Scenario, Uncertainty
from sircore.notes import InputError, Note
from sircore.planning.hospital import Hospital, hospital_for
from sircore.planning.wards import Wards, from_ward_counts
from sircore.projecting.ensemble import Lead, ensemble_of
from sircore.projecting.estimate import Estimate, assumptions_in
from sircore.projecting.evidence import USUAL, Evidence, read_evidence
from sircore.projecting.what_if import state_of_today
from sircore.settings import settings_of

PERIOD = 180
OF_THE_WARDS = ("admitted", "stay", "intensive_stay")
# How far along the delay from infection to the report each kind of date lies.
_PART_OF_THE_DELAY = {"onset": 0.7, "specimen": 0.9}
_DEATH_SPAN, _FEWEST_DEATHS = 6 * WEEK, 10
_SHORTEST_LIKELY_STAY = 0.5  # of the usual one
_SHARE_INFECTED = 0.1  # of a population that is not known, by a usual wave


@dataclass(frozen=True)
class Given:
    """What the user has said. The settings with these `keys` are kept, and `in_use` is today's census."""

    keys: frozenset[str] = frozenset()
    in_use: float | None = None
    course: str = ""
    trust: Trust = AS_READ


@dataclass(frozen=True)
class Start:
    scenario: Scenario
    hospital: Hospital
    notes: tuple[Note, ...]


@lru_cache(maxsize=16)
def start_from(
    series: CaseSeries, as_of: Day | None, disease: str, assumed: Scenario, hospital: Hospital, given: Given
) -> Start:
    """`assumed` has the disease's settings, the period and the what-ifs. May raise `InputError`."""
    known = profile(disease or OTHER)
    immune = assumed.immune if "immune" in given.keys else None
    evidence = read_evidence(series, as_of, known.name, given.course or known.course, given.trust, immune)
    today, lag = evidence.today, assumed.report_delay * _PART_OF_THE_DELAY.get(series.date_kind, 1)
    usual = hospital_for(known, hospital) if disease else Hospital()
    hospital = replace(
        hospital, **{key: getattr(usual, key) for key in OF_THE_WARDS if key not in given.keys}
    )
    if hospital.beds is None and today.series.has("capacity"):
        hospital = replace(hospital, beds=max(float(today.series.reports("capacity")[1][-1]), 0))
    wards = from_ward_counts(today, replace(hospital, method="spread"), lag, given.in_use, given.keys)
    lead = _lead(today, wards.hospital, lag)

    scenario = _from_today(assumed, today.day, evidence.immune)
    fraction, death_error = _death_fraction(today, scenario, lead, known.fatality.value if disease else 0)
    errors = {"beds_error": _bed_error(wards, known, given), "death_fraction_error": death_error}
    scenario = replace(scenario, uncertainty=_uncertainty(assumed.uncertainty, errors, given, bool(disease)))
    scenario = _with_deaths(scenario, today, fraction, given)
    people, on_the_people = _population(evidence, scenario, lead, known, assumed.population, given)
    scenario = replace(scenario, population=people)
    notes = (*today.notes, *evidence.notes, *_notes(today, wards, usual, given), *on_the_people)
    evidence = evidence.among(people, scenario.immune)

    gamma = scenario.gamma
    infected, removed, r0 = state_of_today(ensemble_of(evidence, assumptions_in(scenario, gamma), lead))
    initial = _within_the_population(scenario, infected, removed)
    beta = min(_on_the_slider(r0 * gamma), LIMITS["beta"][1])
    estimate = Estimate(beta, gamma, known.name, evidence, lead, wards.census, initial, fraction, notes)
    return Start(_with_what_ifs(scenario, estimate, assumed, given), wards.hospital, notes)


def _lead(today: Today, hospital: Hospital, lag: float) -> Lead:
    if today.lead == "confirmed":
        return Lead(1.0, lag)
    still_in = hospital.still_in("beds") if today.lead == "in_hospital" else np.ones(1)
    stay = max(float(still_in.sum()), 1e-3)
    return Lead(
        max(hospital.admitted * stay, 1e-6), hospital.lag + float(still_in @ np.arange(len(still_in))) / stay
    )


def _from_today(assumed: Scenario, day: Day, immune: float) -> Scenario:
    """With nobody infected yet, and the γ that the ensemble is made with."""
    gamma = assumed.anchor.gamma if assumed.anchor else assumed.gamma
    if gamma < 1e-3:
        raise InputError("estimate-needs-recovery")
    has_calendar = type(assumed.start) is type(day)
    peak = shift(assumed.start, assumed.season_offset) if assumed.season else assumed.season_peak
    return replace(
        assumed,
        gamma=_on_the_slider(gamma),
        population=MAX_POPULATION,
        immune=immune,
        infected=0,
        removed=0,
        earlier=0,
        under_way=True,
        start=day,
        steps=(),
        measures=assumed.measures if has_calendar else (),
        campaigns=assumed.campaigns if has_calendar else (),
        season_peak=peak if has_calendar else None,
        anchor=None,
    )


def _on_the_slider(rate: float) -> float:
    """A value that a slider can be moved back to, and that its box shows in full."""
    return max(round(float(f"{rate:.3g}"), 3), 0.001)


def _uncertainty(
    assumed: Uncertainty, found: dict[str, float], given: Given, has_disease: bool
) -> Uncertainty:
    """The ensemble has the uncertainty of the course, so β, N and the infected need none of their own."""
    errors = (
        dict.fromkeys(("beta_error", "delta_error", "N_error", "infected_error", "b0_error"), 0.0) | found
    )
    own = {
        settings_of(Uncertainty)[key].name: error
        for key, error in errors.items()
        if key not in given.keys and not math.isnan(error)
    }
    gamma = assumed.gamma if has_disease else 0.0
    return replace(assumed, **own, gamma=gamma, correlation=(), ceiling=MAX_POPULATION)


def _bed_error(wards: Wards, known: Profile, given: Given) -> float:
    """The ranges of the profile stand for what the counts did not give."""
    share = 0.0 if "admitted" in given.keys else known.admitted.log_width
    share = share if wards.share_error is None else Z95 * wards.share_error
    stay = known.stay.log_width if wards.stay_error is None else Z95 * wards.stay_error
    return min(round(100 * math.expm1(math.hypot(share, stay)), 2), MAX_ERROR)


def _death_fraction(today: Today, scenario: Scenario, lead: Lead, usual: float) -> tuple[float, float]:
    """The share of infections that end in death, and its error, which is NaN where the `usual` one stays."""
    days, totals = today.series.reports("deaths")
    if today.lead not in today.reports or len(days) < 2:
        return usual, math.nan
    delay = max((scenario.death_delay or REPORT_TO_DEATH) - lead.lag, 1)
    share, deaths = share_that_follows(today.history, days, totals, delay, _DEATH_SPAN)
    if deaths < _FEWEST_DEATHS and usual:
        return usual, math.nan
    error = per_cent(Z95 * math.hypot(0.2, (deaths + 1) ** -0.5))
    return min(rounded(share * lead.share * scenario.detection), 1), error


def _with_deaths(scenario: Scenario, today: Today, fraction: float, given: Given) -> Scenario:
    totals = today.series.reports("deaths")[1]
    dead = max(float(totals.max()), 0) if len(totals) else None
    return replace(
        scenario,
        dead=scenario.dead if "dead" in given.keys else dead,
        death_fraction=scenario.death_fraction if "death_fraction" in given.keys else fraction,
        death_delay=scenario.death_delay or (REPORT_TO_DEATH if len(totals) else 0),
    )


def _population(
    evidence: Evidence, scenario: Scenario, lead: Lead, known: Profile, assumed: float, given: Given
) -> tuple[float, list[Note]]:
    """The user's, or else the series'. The forecast does not depend on it, so a usual wave needs none."""
    series = evidence.today.series
    if "N" in given.keys:
        return assumed, []
    if series.population is not None:
        cases = float(series.reports("confirmed")[1].max(initial=0))
        if cases >= series.population and not known.seasonal:
            raise InputError("population-below-cases", cases=cases)
        return series.population, []
    if evidence.course != USUAL or evidence.is_small_outbreak:
        return MAX_POPULATION, [Note("population-unknown")]
    ensemble = ensemble_of(evidence, assumptions_in(scenario, scenario.gamma), lead)
    infected = ensemble.state[1:].sum(axis=0) + ensemble.infections[-ensemble.first :].sum(axis=0)
    people = np.median(infected) / _SHARE_INFECTED / max(1 - scenario.immune, 1e-3)
    return float(np.clip(float(f"{people:.2g}"), 1000, MAX_POPULATION)), [Note("population-guessed")]


def _within_the_population(scenario: Scenario, infected: float, removed: float) -> tuple[float, float]:
    not_immune = 0.999 * scenario.population * (1 - scenario.immune)
    scale = min(not_immune / max(infected + removed, 1e-9), 1)
    return rounded(infected * scale), rounded(removed * scale)


def _with_what_ifs(scenario: Scenario, estimate: Estimate, assumed: Scenario, given: Given) -> Scenario:
    """β and γ stay as many times the estimate's as they were."""
    before = assumed.anchor or Anchor(assumed.beta, assumed.gamma)
    beta, gamma = (
        min(
            float(f"{getattr(estimate, name) * getattr(assumed, name) / getattr(before, name):.10g}"),
            LIMITS[name][1],
        )
        if getattr(before, name)
        else getattr(estimate, name)
        for name in ("beta", "gamma")
    )
    return replace(
        scenario,
        beta=beta,
        gamma=gamma,
        infected=assumed.infected if "infected" in given.keys else estimate.initial[0],
        removed=assumed.removed if "removed" in given.keys else estimate.initial[1],
        anchor=estimate,
    )


def _notes(today: Today, wards: Wards, usual: Hospital, given: Given) -> list[Note]:
    notes, scale = [], wards.census.admission_scale * wards.census.scale
    if "admitted" in given.keys and not math.isclose(scale, 1, rel_tol=0.1):
        notes.append(Note("share-overruled", share=min(wards.hospital.admitted * scale, 1)))
    if wards.hospital.stay < _SHORTEST_LIKELY_STAY * usual.stay and "stay" not in given.keys:
        notes.append(Note("stay-too-short", stay=wards.hospital.stay, usual=usual.stay))
    if wards.share_error is None:
        notes.append(Note("beds-assumed"))
    elif wards.stay_error is None:
        notes.append(Note("stay-assumed"))
    if today.local < 1:
        notes.append(Note("imports-go-on"))
    return notes


def with_delays_stretched(scenario: Scenario, hospital: Hospital) -> tuple[Scenario, Hospital]:
    """For a disease with no profile, the delays that we assume go with its generation time."""
    factor = assumed_generation_time(scenario) / profile(OTHER).generation.value
    to_report, to_death, to_admission = (
        min(round(delay * factor, 1), LIMITS["report_delay"][1])
        for delay in (scenario.report_delay, scenario.death_delay, hospital.lag)
    )
    return replace(scenario, report_delay=to_report, death_delay=to_death), replace(
        hospital, lag=to_admission
    )
