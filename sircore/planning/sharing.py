"""Several diseases in the same beds. Each keeps its own paths and stays, and their runs are added up."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from sircore.arrays import Array
from sircore.forecasting.outlook import Outlook, outlook
from sircore.forecasting.pairing import pairing
from sircore.model.scenario import Scenario
from sircore.planning.hospital import Hospital
from sircore.projecting.estimate import Estimate, estimate_of
from sircore.projecting.evidence import Evidence

MOST_DISEASES = 6


def each_disease(scenario: Scenario, hospital: Hospital) -> list[tuple[Scenario, Hospital]]:
    """The scenario's own first. Its measures act on all of them, and a campaign on the one that it names."""
    parts = [(scenario, replace(hospital, shared_with=()))]
    for other, its_hospital in hospital.shared_with:
        tried = replace(
            other,
            days=scenario.days,
            measures=scenario.measures,
            campaigns=tuple(each for each in scenario.campaigns if each.disease == _estimate(other).disease),
        )
        parts.append((tried, its_hospital))
    return parts


def paired_runs(scenarios: Sequence[Scenario]) -> list[Array]:
    """For each disease, which of its runs goes with the first one's run 0, 1, 2…"""
    return pairing([forecast_behind(each) for each in scenarios])


def forecast_behind(scenario: Scenario) -> Outlook:
    """That of its data, which the course "unchecked" does not use."""
    estimate = _estimate(scenario)
    return estimate.evidence.forecast or _forecast_apart(estimate.evidence, estimate.disease)


@lru_cache(maxsize=MOST_DISEASES)
def _forecast_apart(evidence: Evidence, disease: str) -> Outlook:
    return outlook(evidence.series, evidence.today.day, disease=disease, trust=evidence.trust)


def _estimate(scenario: Scenario) -> Estimate:
    estimate = estimate_of(scenario)
    assert estimate is not None
    return estimate
