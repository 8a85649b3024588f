"""Setting up the search for a sufficient measure, and applying what it finds."""

from dataclasses import replace

from app.actions.edit import NEW_DELTA, default_measure_start, with_measures
from app.actions.fit import start_from_today
from app.state.fields import read_number
from app.state.page import PageState
from app.state.scenario_settings import read_span
from sircore.cases.series import CaseSeries
from sircore.days import parse_day
from sircore.model.scenario import Measure
from sircore.model.search import Search


def plan_beds(state: PageState, series: CaseSeries) -> PageState:
    return replace(
        start_from_today(state, series), open=tuple(dict.fromkeys([*state.open, "hospital"])), adjust=None
    )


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
    others = replace(state.scenario, measures=measures[:index] + measures[index + 1 :])
    return Search(
        others, measure, state.hospital, int(min(today(state), max(others.offset(measure.start), 0)))
    )


def apply_measure(state: PageState, text: str) -> PageState:
    """`text` is "δ,START:END", or "δ,START" to keep the measure's duration."""
    delta, _, when = text.partition(",")
    search, index, measures = search_of(state), adjusted_index(state), state.scenario.measures
    if ":" in when:
        start, end = read_span("lockdown", when)
        measure = replace(search.measure, start=start, end=end, delta=read_number("delta", delta))
    else:
        measure = search.moved(int(state.scenario.offset(parse_day(when))), read_number("delta", delta))
    return with_measures(state, (*measures[:index], measure, *measures[index + 1 :]))
