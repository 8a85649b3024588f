"""The scenario's measures: their names, their defaults, and the one that the search varies."""

from dataclasses import replace

from app.locale import Words
from app.state.page import PageState
from sircore.days import WEEK, Day, ordinal, shift
from sircore.model.scenario import Campaign, Measure, Scenario
from sircore.planning.search import Search

NEW_DELTA = 0.6


def measure_name(measure: Measure, index: int, words: Words) -> str:
    return measure.name or (words("measure.numbered", number=index + 1) if index else words("measure.first"))


def campaign_name(index: int, words: Words) -> str:
    return words("campaign.numbered", number=index + 1) if index else words("campaign.first")


def effect(delta: float, words: Words) -> str:
    if delta == 1:
        return words("measure.no-effect")
    return words("measure.less" if delta < 1 else "measure.more", share=abs(1 - delta))


def default_measure_start(state: PageState) -> Day:
    """The past cannot be changed: tomorrow in a plan, else the data's last day if the scenario shows it."""
    scenario = state.scenario
    if scenario.anchor:
        return shift(scenario.start, 1)
    if state.last is not None and 0 <= scenario.offset(state.last) < scenario.days:
        return state.last
    return shift(scenario.start, min(14, scenario.days // 10))


def today(state: PageState) -> int:
    """The window's last day, unless the scenario is mostly about the days before it."""
    offset = 0 if state.last is None else state.scenario.offset(state.last)
    return int(offset) if 0 <= offset < 0.75 * state.scenario.days else 0


def adjusted_index(state: PageState) -> int:
    """The measure that the search varies; one past the last is new. By default, the last not yet over."""
    measures = state.scenario.measures
    if state.adjust is not None:
        return min(max(state.adjust - 1, 0), len(measures))
    lifts = [state.scenario.offset(each.end) for each in measures]
    fitted = [
        (each.start, each.end) == state.fit.lockdown and state.origin.source == "lockdown"
        for each in measures
    ]
    to_come = [index for index in range(len(measures)) if lifts[index] > today(state) and not fitted[index]]
    return to_come[-1] if to_come else len(measures)


def search_of(state: PageState) -> Search:
    measures, index = state.scenario.measures, adjusted_index(state)
    measure = (
        measures[index] if index < len(measures) else Measure(default_measure_start(state), None, NEW_DELTA)
    )
    if state.scenario.anchor and state.scenario.offset(measure.start) < 1 < state.scenario.offset(
        measure.end
    ):
        measure = replace(measure, start=default_measure_start(state))  # the past cannot be changed
    others = replace(state.scenario, measures=measures[:index] + measures[index + 1 :])
    return Search(
        others,
        measure,
        state.hospital,
        int(min(today(state), max(others.offset(measure.start), 0))),
        state.certainty,
    )


def describe_measure_briefly(measure: Measure, words: Words) -> str:
    text = words("acts.measure", effect=effect(measure.delta, words), start=measure.start)
    if measure.end is None:
        return text
    days = ordinal(measure.end) - ordinal(measure.start)
    unit, count = ("days", days) if days % WEEK else ("weeks", days // WEEK)
    return f"{text}, {words(f'acts.for-{unit}', count=count)}"


def describe_campaign(campaign: Campaign, words: Words) -> str:
    if campaign.disease:
        disease = words(f"profile.{campaign.disease}")
        return f"{describe_campaign(replace(campaign, disease=''), words)} ({disease})"
    if campaign.end is None:
        return words("acts.doses-a-day", doses=campaign.doses, start=campaign.start)
    doses = campaign.doses * (ordinal(campaign.end) - ordinal(campaign.start))
    return words("acts.doses", doses=doses, start=campaign.start)


def what_it_does(scenario: Scenario, words: Words) -> str:
    acts = [describe_measure_briefly(each, words) for each in scenario.measures]
    acts += [describe_campaign(each, words) for each in scenario.campaigns]
    return "; ".join(acts) or words("acts.nothing")


def option_name(scenario: Scenario, words: Words) -> str:
    name = what_it_does(scenario, words)
    return name[0].upper() + name[1:]
