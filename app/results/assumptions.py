"""A scenario's assumptions in words, for the briefing and the exports."""

from app.locale import Words
from app.results.measures import campaign_name, effect, measure_name
from sircore.days import shift
from sircore.diseases.profiles import Disease
from sircore.model.scenario import Measure, Scenario, Uncertainty
from sircore.planning.hospital import WARDS, Hospital, assumptions_of
from sircore.projecting.estimate import estimate_of
from sircore.settings import settings_of

Row = tuple[str, str | float]


def describe_measure(measure: Measure, words: Words) -> str:
    until = words("search.for-good") if measure.end is None else words("search.until", end=measure.end)
    return words(
        "briefing.measure",
        start=measure.start,
        until=until,
        delta=measure.delta,
        effect=effect(measure.delta, words),
    )


def scenario_assumptions(scenario: Scenario, words: Words) -> list[Row]:
    """The settings that every scenario has, and each other number that makes a difference."""
    rows: list[Row] = [(words("control.start"), words.day(scenario.start))]
    for key, each in settings_of(Scenario).items():
        value = getattr(scenario, each.name)
        if each.setting.low is not None and (each.setting.required or (value and value != each.default)):
            rows.append((words(f"control.{key}"), value))
    for key, each in settings_of(Uncertainty).items():
        value = getattr(scenario.uncertainty, each.name)
        if each.setting.unit == "percent" and value and (each.name != "delta" or scenario.measures):
            rows.append((words(f"control.{key}"), value))
    if scenario.season:
        rows.append((words("control.season_peak"), words.day(shift(scenario.start, scenario.season_offset))))
    if scenario.death_fraction and not scenario.death_delay:
        rows.append((words("control.deaths_of"), words(f"deaths_of.{scenario.deaths_of}")))
    if scenario.steps:
        span = words("briefing.steps-span", count=len(scenario.steps), end=scenario.steps[-1].end)
        rows.append((words("briefing.steps"), span))
    if estimate := estimate_of(scenario):  # its runs take no integrator, and start from its beds in use
        in_use = estimate.census.in_use
        return rows if in_use is None else [*rows, (words("hospital.box-in-use"), in_use)]
    return [*rows, (words("control.integrator"), words(f"integrator.{scenario.integrator}"))]


def measure_assumptions(scenario: Scenario, words: Words) -> list[Row]:
    rows: list[Row] = [
        (measure_name(each, index, words), describe_measure(each, words))
        for index, each in enumerate(scenario.measures)
    ]
    rows += [
        (
            campaign_name(index, words),
            words(
                "briefing.campaign",
                start=each.start,
                end=words("campaign.no-end") if each.end is None else words.day(each.end),
                doses=each.doses,
            ),
        )
        for index, each in enumerate(scenario.campaigns)
    ]
    return rows or [(words("panel.measures"), words("briefing.no-measures"))]


def hospital_label(hospital: Hospital, name: str, words: Words) -> str:
    return words(
        "hospital.box-admitted-of-all"
        if (name, hospital.method) == ("admitted", "fixed")
        else f"hospital.box-{name}"
    )


def disease_assumptions(disease: Disease, words: Words) -> list[Row]:
    rows: list[Row] = [(words("bar.disease"), words(f"profile.{disease.name}"))] if disease.name else []
    return rows + ([(words("control.generation"), disease.generation)] if disease.generation else [])


def hospital_assumptions(hospital: Hospital, words: Words) -> list[Row]:
    values = {name: getattr(hospital, name) for name in (*WARDS, *assumptions_of(hospital))}
    return [
        (hospital_label(hospital, name, words), value) for name, value in values.items() if value is not None
    ]
