"""The estimate of a series under its disease's own profile, alone or beside other diseases."""

from collections.abc import Sequence
from dataclasses import replace

from sircore.cases.series import CaseSeries
from sircore.cases.summed import shared_capacity, summed
from sircore.days import Day
from sircore.diseases.filling import with_generation, with_profile
from sircore.diseases.profiles import OTHER, is_carried, profile, suggested_disease
from sircore.forecasting.pairing import check_can_be_added, notes_by_disease
from sircore.model.growth import generation_time
from sircore.model.scenario import MAX_POPULATION, Scenario
from sircore.notes import InputError, Note
from sircore.planning.hospital import Hospital, hospital_for
from sircore.planning.sharing import each_disease, forecast_behind
from sircore.planning.starting_point import PERIOD, Given, Start, start_from, with_delays_stretched
from sircore.projecting.estimate import estimate_of


def disease_to_plan_for(series: CaseSeries, disease: str | None) -> tuple[str, float | None, list[Note]]:
    """The profile, and the series' own generation time if it has one and no disease was given."""
    name = profile(disease).name if disease else suggested_disease(series) or OTHER
    generation = series.serial_interval[0] if series.serial_interval and not disease else None
    notes = [Note("disease-suggested", name=name)] if not disease and name != OTHER else []
    return name, generation, notes + [Note("disease-carried")] * is_carried(series)


def start_by_profile(
    series: CaseSeries,
    day: Day | None,
    disease: str | None,
    days: int,
    given: Given,
    capacity: Hospital = Hospital(),  # noqa: B008  (frozen)
    immune: float | None = None,
    admitted: float | None = None,
) -> Start:
    """The estimate of that day, with the profile's own assumptions."""
    name, generation, notes = disease_to_plan_for(series if day is None else series.until(day), disease)
    assumed = with_profile(Scenario(0, 0, MAX_POPULATION, 0, days=days, immune=immune or 0), profile(name))
    hospital = hospital_for(profile(name), capacity)
    if generation:
        assumed = with_generation(assumed, generation)
        assumed, hospital = with_delays_stretched(assumed, hospital) if name == OTHER else (assumed, hospital)
    hospital = hospital if admitted is None else replace(hospital, admitted=admitted)
    start = start_from(series, day, name, assumed, hospital, given)
    if name == OTHER and not generation:
        notes.append(Note("generation-assumed", days=generation_time(assumed)))
    return replace(start, notes=(*start.notes, *notes))


def sharing_beds(start: Start, others: Sequence[CaseSeries], given: Given) -> Start:
    """With the place's other diseases in the same beds. One that allows no estimate is left out, and named.

    Raises `InputError` where the rest cannot be added up.
    """
    estimate = estimate_of(start.scenario)
    assert estimate is not None
    shared_with, notes, left_out = [], [(estimate.disease, start.notes)], []
    for series in others:
        try:
            own = start_by_profile(
                series, start.scenario.start, None, PERIOD, Given(course=given.course, trust=given.trust)
            )
            forecast = forecast_behind(own.scenario)
        except InputError:
            left_out.append(series.disease)
            continue
        shared_with.append((own.scenario, replace(own.hospital, beds=None)))
        notes.append(
            (forecast.disease, tuple(each for each in own.notes if each.code != "disease-suggested"))
        )
    hospital = replace(start.hospital, shared_with=tuple(shared_with))
    if shared_with:
        check_can_be_added([forecast_behind(each) for each, _ in each_disease(start.scenario, hospital)])
        summed((estimate.evidence.series, *(each for each in others if each.disease not in left_out)))
    all_notes = notes_by_disease(notes)
    if left_out:
        all_notes += (Note("disease-left-out", names=left_out),)
    every, day = (estimate.evidence.series, *others), start.scenario.start
    capacities = [beds for each in every if (beds := shared_capacity([each], day))]
    if len(capacities) > 1 and hospital.beds == sum(capacities):
        all_notes += (Note("capacities-added", beds=hospital.beds),)
    return Start(replace(start.scenario, anchor=replace(estimate, notes=all_notes)), hospital, all_notes)
