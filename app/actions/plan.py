"""Setting up the search for a sufficient measure, and applying what it finds."""

from dataclasses import replace

from app.actions.edit import with_measures
from app.actions.today import start_from_today
from app.results.advice import advise
from app.results.comparison import current_as_kept
from app.results.countries import Countries
from app.results.measures import adjusted_index, search_of
from app.state.fields import read_number
from app.state.page import PageState
from app.state.scenario_settings import read_span
from sircore.cases.series import CaseSeries
from sircore.days import parse_day
from sircore.model.scenario import without_measures


def plan_beds(state: PageState, series: CaseSeries) -> PageState:
    return replace(start_from_today(state, series), view="options", adjust=None)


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


def with_the_advice(state: PageState, countries: Countries) -> PageState:
    """Where the user has tried no measure, with the recommended ones as its options, after doing nothing."""
    if not state.hospital.limits or state.kept or state.scenario.measures:
        return state
    advice = advise(search_of(state))
    options = [with_measures(state, (each,)) for each in (advice.soonest, advice.later) if each]
    if not options:
        return state
    bare = replace(state, scenario=without_measures(state.scenario))
    kept = [bare, *[state] * bool(state.scenario.campaigns), *options[:-1]]
    return replace(options[-1], kept=tuple(current_as_kept(each, countries) for each in kept), reference=1)
