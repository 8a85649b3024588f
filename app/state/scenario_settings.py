"""A scenario as settings, and back."""

from app.state.fields import (
    DAY,
    NAME,
    NUMBER,
    WHOLE,
    Kind,
    Settings,
    Table,
    optional,
    read_number,
    several,
    take_fields,
    write_fields,
    write_number,
)
from sircore.days import Day, parse_day
from sircore.model.scenario import MAX_MEASURES, MAX_STEPS, Measure, Scenario, Step, Uncertainty
from sircore.notes import InputError


def read_span(_: str, text: str) -> tuple[Day, Day | None]:
    """START:END, with an empty END for "never lifted"."""
    start, colon, end = text.partition(":")
    if not colon:
        raise InputError("bad-span", given=text)
    return parse_day(start), parse_day(end) if end.strip() else None


def write_span(span: tuple[Day, Day | None]) -> str:
    return f"{span[0]}:{'' if span[1] is None else span[1]}"


def _read_step(name: str, text: str) -> Step:
    if text.count(":") != 3:
        raise InputError("bad-setting", given=name)
    start, end, beta, error = text.split(":")
    return Step(parse_day(start), parse_day(end), read_number("beta", beta), read_number("error", error))


def _write_step(step: Step) -> str:
    return f"{step.start}:{step.end}:{write_number(step.beta)}:{write_number(step.error)}"


SPAN = Kind(read_span, write_span)
_TEXT = Kind(lambda _, text: text)  # Scenario checks these choices itself
_REQUIRED = ("beta", "gamma", "N", "infected", "start", "days")
_SCENARIO: Table = {
    "beta": ("beta", NUMBER),
    "gamma": ("gamma", NUMBER),
    "N": ("population", NUMBER),
    "delay": ("delay", NUMBER),
    "infected": ("infected", NUMBER),
    "removed": ("removed", NUMBER),
    "earlier": ("earlier", NUMBER),
    "dead": ("dead", optional(NUMBER)),
    "start": ("start", DAY),
    "days": ("days", WHOLE),
    "b0": ("decay", NUMBER),
    "steps": ("steps", several(Kind(_read_step, _write_step), MAX_STEPS)),
    "births": ("births", NUMBER),
    "mu": ("mortality", NUMBER),
    "death_fraction": ("death_fraction", NUMBER),
    "deaths_of": ("deaths_of", _TEXT),
    "detection": ("detection", NUMBER),
    "integrator": ("integrator", _TEXT),
    "step": ("step", optional(NUMBER)),
}
_UNCERTAINTY: Table = {
    "beta_error": ("beta", NUMBER),
    "gamma_error": ("gamma", NUMBER),
    "delta_error": ("delta", NUMBER),
    "N_error": ("population", NUMBER),
    "infected_error": ("infected", NUMBER),
    "b0_error": ("decay", NUMBER),
    "correlation": ("correlation", several(NUMBER, 15)),
    "N_ceiling": ("ceiling", NUMBER),
}


def measure_key(key: str, index: int) -> str:
    """The first measure has `lockdown`, `delta` and `measure`; the second `lockdown2`, and so on."""
    return key if index == 0 else f"{key}{index + 1}"


def write_scenario(scenario: Scenario) -> Settings:
    settings = write_fields(scenario, _SCENARIO, _REQUIRED)
    for index, measure in enumerate(scenario.measures):
        settings[measure_key("lockdown", index)] = write_span((measure.start, measure.end))
        settings[measure_key("delta", index)] = write_number(measure.delta)
        if measure.name:
            settings[measure_key("measure", index)] = measure.name
    return settings | write_fields(scenario.uncertainty, _UNCERTAINTY)


def take_scenario(settings: Settings) -> Scenario:
    measures = []
    for index in range(MAX_MEASURES + 1):  # one more, for Scenario to refuse by name
        span, delta, name = (measure_key(key, index) for key in ("lockdown", "delta", "measure"))
        if span in settings or delta in settings:
            table = {span: ("span", SPAN), delta: ("delta", NUMBER), name: ("name", NAME)}
            found = take_fields(settings, table, (span, delta))
            measures.append(Measure(*found.pop("span"), **found))
    return Scenario(
        **take_fields(settings, _SCENARIO, _REQUIRED),
        measures=tuple(measures),
        uncertainty=Uncertainty(**take_fields(settings, _UNCERTAINTY)),
    )
