"""A scenario as settings, and back."""

from dataclasses import replace

from app.state.fields import (
    Fields,
    Kind,
    Settings,
    read_number,
    require,
    several,
    write_number,
)
from sircore.days import Day, parse_day
from sircore.diseases.profiles import Disease
from sircore.model.anchor import Anchor
from sircore.model.scenario import (
    MAX_CAMPAIGNS,
    MAX_MEASURES,
    MAX_STEPS,
    Campaign,
    Correlation,
    Measure,
    Scenario,
    Step,
    Uncertainty,
)
from sircore.notes import InputError
from sircore.planning.hospital import Hospital

_MOST_PAIRS = 200


def read_span(_: str, text: str) -> tuple[Day, Day | None]:
    """START:END, with an empty END for "never lifted"."""
    start, colon, end = text.partition(":")
    if not colon:
        raise InputError("bad-span", given=text)
    return parse_day(start), parse_day(end) if end.strip() else None


def write_span(span: tuple[Day, Day | None]) -> str:
    return f"{span[0]}:{'' if span[1] is None else span[1]}"


def read_campaign(name: str, text: str) -> Campaign:
    """START:END:DOSES_A_DAY"""
    if text.count(":") != 2:
        raise InputError("bad-campaign", given=text)
    span, _, doses = text.rpartition(":")
    return Campaign(*read_span(name, span), read_number("doses", doses))


def write_campaign(campaign: Campaign) -> str:
    return f"{write_span((campaign.start, campaign.end))}:{write_number(campaign.doses)}"


def _read_step(name: str, text: str) -> Step:
    if text.count(":") != 3:
        raise InputError("bad-setting", given=name)
    start, end, beta, error = text.split(":")
    return Step(parse_day(start), parse_day(end), read_number("beta", beta), read_number("error", error))


def _write_step(step: Step) -> str:
    return f"{step.start}:{step.end}:{write_number(step.beta)}:{write_number(step.error)}"


def _read_correlation(name: str, text: str) -> Correlation:
    if text.count(":") != 2:
        raise InputError("bad-setting", given=name)
    first, second, value = text.split(":")
    return first, second, read_number(name, value)


def _write_correlation(pair: Correlation) -> str:
    return f"{pair[0]}:{pair[1]}:{write_number(pair[2])}"


ANCHOR = Fields(Anchor, "today.")
HOSPITAL = Fields(Hospital, "hospital.")
DISEASE = Fields(Disease)
SPAN = Kind(read_span, write_span)
SCENARIO = Fields(Scenario, steps=several(Kind(_read_step, _write_step), MAX_STEPS))
UNCERTAINTY = Fields(
    Uncertainty, correlation=several(Kind(_read_correlation, _write_correlation), _MOST_PAIRS)
)


def measure_key(key: str, index: int) -> str:
    """The first measure has `lockdown`, `delta` and `measure`; the second `lockdown2`. So do campaigns."""
    return key if index == 0 else f"{key}{index + 1}"


def write_scenario(scenario: Scenario) -> Settings:
    settings = SCENARIO.write(scenario)
    for index, measure in enumerate(scenario.measures):
        settings[measure_key("lockdown", index)] = write_span((measure.start, measure.end))
        settings[measure_key("delta", index)] = write_number(measure.delta)
        if measure.name:
            settings[measure_key("measure", index)] = measure.name
    for index, campaign in enumerate(scenario.campaigns):
        settings[measure_key("vaccine", index)] = write_campaign(campaign)
        if campaign.disease:
            settings[measure_key("vaccine_disease", index)] = campaign.disease
    if scenario.anchor is not None:
        settings |= ANCHOR.write(scenario.anchor)
    return settings | UNCERTAINTY.write(scenario.uncertainty)


def take_scenario(settings: Settings) -> Scenario:
    measures = []
    for index in range(MAX_MEASURES + 1):  # one more, for Scenario to refuse by name
        span, delta, name = (measure_key(key, index) for key in ("lockdown", "delta", "measure"))
        if span in settings or delta in settings:
            require(settings, (span, delta))
            dates, factor = read_span(span, settings.pop(span)), read_number("delta", settings.pop(delta))
            measures.append(Measure(*dates, factor, settings.pop(name, "")))
    campaigns = []
    for index in range(MAX_CAMPAIGNS + 1):
        if text := settings.pop(measure_key("vaccine", index), ""):
            disease = Disease.named(settings.pop(measure_key("vaccine_disease", index), "")).name
            campaigns.append(replace(read_campaign("vaccine", text), disease=disease))
    return Scenario(
        **SCENARIO.take(settings),
        measures=tuple(measures),
        anchor=Anchor(**ANCHOR.take(settings)) if settings.keys() & ANCHOR.declared else None,
        campaigns=tuple(campaigns),
        uncertainty=Uncertainty(**UNCERTAINTY.take(settings)),
    )
