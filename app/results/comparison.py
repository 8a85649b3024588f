"""The comparison of the kept scenarios and the current one, for the page and the exports."""

from dataclasses import dataclass, replace
from typing import Any

from app.locale import Words
from app.results.countries import Countries
from app.results.measures import option_name
from app.results.places import place_label, region_label, series_of, uploaded_region
from app.state.kept import KeptScenario
from app.state.page import PageState
from sircore.days import shift
from sircore.model.scenario import Scenario, without_measures
from sircore.notes import InputError
from sircore.planning.comparison import Assessment, Difference, assess, difference, on_common_horizon
from sircore.planning.hospital import Hospital
from sircore.projecting.estimate import estimate_of

_OF_PLAIN_SCENARIOS = ("peak", "peak_day", "total", "deaths")
_OF_THE_MEASURES = ("days_under", "doses", "chance_over", "days_over")


@dataclass(frozen=True, eq=False)
class Option:
    """`scale` turns its head counts into the units compared."""

    name: str
    kept: KeptScenario
    found: Assessment
    scale: float


@dataclass(frozen=True)
class Comparison:
    options: list[Option]
    reference: Option
    by_date: bool
    per_person: bool

    @property
    def metrics(self) -> list[str]:
        scenarios = [each.kept.scenario for each in self.options]
        estimates = [estimate_of(each) for each in scenarios]
        counts_deaths = all(each.counts_deaths for each in scenarios)
        applies = {
            "cases": all(each and each.evidence.today.lead == "confirmed" for each in estimates),
            "deaths": counts_deaths,
            "new_deaths": counts_deaths,
            "doses": any(each.campaigns for each in scenarios),
        }
        outcomes = (
            ("most_beds", "admissions", "cases", "new_deaths") if self.is_on_data else _OF_PLAIN_SCENARIOS
        )
        values = self.reference.found.values
        return [name for name in (*outcomes, *_OF_THE_MEASURES) if name in values and applies.get(name, True)]

    @property
    def is_on_data(self) -> bool:
        return all(estimate_of(each.kept.scenario) for each in self.options)

    def is_comparable(self, option: Option) -> bool:
        """Between two places, the difference that a measure makes in one says nothing of the other."""
        ours, theirs = option.kept, self.reference.kept
        are_on_data = ours.scenario.anchor and theirs.scenario.anchor
        same_acts = (ours.scenario.measures, ours.scenario.campaigns) == (
            theirs.scenario.measures,
            theirs.scenario.campaigns,
        )
        return not are_on_data or same_acts or (ours.place, ours.region) == (theirs.place, theirs.region)

    def change(self, option: Option, metric: str) -> Difference:
        scales = (option.scale, self.reference.scale)
        return difference(option.found, self.reference.found, metric, scales, self.by_date)


def compare(state: PageState, countries: Countries, words: Words) -> Comparison:
    """The sliders' scenario joins the kept ones unless it is one of them, and so does doing nothing."""
    every, current = list(state.kept), current_as_kept(state, countries)
    if all(kept.scenario != state.scenario for kept in every):
        every.append(current)
    reference = min(state.reference, len(state.kept)) - 1
    if adds_doing_nothing(state):
        bare = without_measures(state.scenario)
        every += [replace(current, scenario=bare)] * all(kept.scenario != bare for kept in every)
        reference = [kept.scenario for kept in every].index(bare)
    several_places = len({(kept.place, kept.region) for kept in every}) > 1
    per_person = several_places if state.per_person is None else state.per_person
    scenarios, by_date = on_common_horizon([kept.scenario for kept in every])
    names = [kept.name or option_name(kept.scenario, words) for kept in every]
    options = []
    for number, (kept, scenario, name) in enumerate(zip(every, scenarios, names, strict=True), 1):
        if several_places and kept.place:
            place = (
                region_label(kept.region, words)
                if kept.place == "upload"
                else place_label(kept.place, "", countries, words)
            )
            name = f"{name} ({place})"
        elif names.count(name) > 1:
            name += f" ({words('compare.current') if kept is current else number})"
        scale = 100_000 / (kept.population or scenario.population) if per_person else 1
        options.append(Option(name, kept, assess(scenario, hospital_of(kept, state)), scale))
    return Comparison(options, options[reference], by_date, per_person)


def adds_doing_nothing(state: PageState) -> bool:
    """It is the reference, unless the user has kept one, or compares scenarios that are not of today."""
    has_own = any(kept.scenario == without_measures(kept.scenario) for kept in state.kept)
    return not state.kept or (state.estimate is not None and not has_own)


def basis(scenario: Scenario) -> object:
    """The data that a scenario rests on."""
    estimate = estimate_of(scenario)
    return estimate and (estimate.evidence, estimate.census.in_use)


def is_of_this_place(kept: KeptScenario, state: PageState) -> bool:
    return (kept.place, kept.region) == (state.place, uploaded_region(state))


def current_as_kept(state: PageState, countries: Countries, name: str = "") -> KeptScenario:
    try:
        population = series_of(state, countries).population
    except InputError:
        population = state.population
    hospital = replace(state.hospital, beds=None, icu=None) if state.disease.name else None
    return KeptScenario(
        state.scenario,
        state.origin,
        name,
        state.place,
        uploaded_region(state),
        population,
        state.disease,
        hospital,
        state.given,
        **reading_of(state) if state.estimate else {},
    )


def reading_of(holder: PageState | KeptScenario) -> dict[str, Any]:
    """What the user said of the data, which the page and each of its options hold alike."""
    return {name: getattr(holder, name) for name in ("in_use", "course", "date_kind", "trust")}


def hospital_of(kept: KeptScenario, state: PageState) -> Hospital:
    """Options of one disease and place share the page's assumptions. Any other keeps its own."""
    is_alike = kept.disease.name == state.disease.name and is_of_this_place(kept, state)
    if is_alike or not (kept.hospital or state.disease.name):
        return state.hospital
    return replace(kept.hospital or Hospital(), beds=state.hospital.beds, icu=state.hospital.icu)


def comparison_warnings(comparison: Comparison, words: Words) -> list[str]:
    """A difference in data or in assumptions must not pass for the effect of a measure."""
    reference = comparison.reference
    others = [each for each in comparison.options if each is not reference]
    on_other_data = [each for each in others if _rest_on_other_data(each.kept, reference.kept)]
    assuming_else = [
        each for each in others if each not in on_other_data and _assume_else(each.kept, reference.kept)
    ]
    doubtful = [each for each in comparison.options if each.kept.origin.is_doubtful]
    scenarios = {each: each.kept.scenario for each in comparison.options}
    without_data = [each for each, own in scenarios.items() if own.anchor and not estimate_of(own)]
    groups = {"without-data": without_data, "other-data": on_other_data, "other-assumptions": assuming_else}
    groups |= {"doubtful": doubtful, "still-running": [each for each in others if each.found.is_postponed]}
    warnings = [
        words(f"compare.{key}", names=[each.name for each in group]) for key, group in groups.items() if group
    ]
    return warnings + [
        words(
            "compare.postponed",
            name=each.name,
            day=shift(each.found.scenario.start, each.found.later_peak[0]),
        )
        for each in others
        if each.found.later_peak is not None
    ]


def _rest_on_other_data(one: KeptScenario, other: KeptScenario) -> bool:
    if (one.place, one.region) == (other.place, other.region):
        return _data_of(one.scenario) != _data_of(other.scenario)
    return one.place == other.place == "upload" and one.scenario.start != other.scenario.start


def _data_of(scenario: Scenario) -> object:
    return scenario.start if estimate_of(scenario) else None


def _assume_else(one: KeptScenario, other: KeptScenario) -> bool:
    ours, theirs = (replace(without_measures(each.scenario), days=1) for each in (one, other))
    return (one.place, one.region) == (other.place, other.region) and ours != theirs
