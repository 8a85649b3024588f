"""Opening another region or disease of the same data. Today, the measures and the options stay."""

import re
from collections.abc import Sequence
from dataclasses import replace

from app.actions.estimate import estimated
from app.actions.start import afresh, estimate_or_guess, on_the_day
from app.results.comparison import current_as_kept, is_of_this_place
from app.results.countries import Countries
from app.results.places import find_series
from app.state.collection import Delivery, with_diseases
from app.state.kept import KeptScenario
from app.state.packing import pack, unpack
from app.state.page import PageState
from app.state.place import PLACE
from sircore.cases.series import CaseSeries
from sircore.cases.summed import shared_capacity
from sircore.days import Day
from sircore.estimating.today import STALEST
from sircore.model.scenario import Scenario
from sircore.notes import InputError
from sircore.planning.sharing import MOST_DISEASES

ALL_DISEASES = "*"


def open_region(state: PageState, text: str, countries: Countries) -> PageState:
    """`text` joins with colons the ordinal of the last report in any region, all this region's series, and
    the disease: ALL_DISEASES, or "" for as it is.
    """
    found = re.fullmatch(r"(-?[0-9]{1,7}):([^:]*):(.*)", text)
    if state.place != "upload" or not found:
        raise InputError("bad-request")
    last, packed, disease = found.groups()
    before, together = unpack(state.data), disease == ALL_DISEASES or (not disease and bool(state.others))
    first = before.disease if disease in ("", ALL_DISEASES) else disease
    lead, *others = series = with_diseases(Delivery.read(packed).series, first, together)
    if lead.disease != first and not together:
        raise InputError("region-lacks-disease", name=lead.name, disease=first)
    if len(series) > MOST_DISEASES:
        raise InputError("too-many-diseases", limit=MOST_DISEASES)
    moved = with_its_capacity(
        replace(state, others=tuple(map(pack, others))), state, series, state.forecast.as_of
    )
    if (lead.name, lead.disease) == (before.name, before.disease):
        return replace(moved, in_use=None) if others else moved  # a typed census was that disease's alone
    population = state.population if lead.name == before.name else None
    moved = replace(moved, data=pack(lead), population=population)
    today = state.forecast.as_of
    if today is None and lead.days[-1] < int(last) < lead.days[-1] + STALEST:
        today = lead.day(int(last))  # a late region is forecast from the same day as the rest
    return _as_before(state, moved, replace(lead, population=population or lead.population), today, countries)


def sort_regions(state: PageState, order: str) -> PageState:
    """A second click on a heading turns the order round."""
    return replace(
        state, rank=order, rank_reversed=order == state.rank and not state.rank_reversed, table_page=1
    )


def open_country(state: PageState, name: str, countries: Countries) -> PageState:
    place = PLACE.read("place", f"country:{name}")
    moved = replace(state, place=place, population=None)
    return _as_before(state, moved, find_series(place, "", countries), state.forecast.as_of, countries)


def with_its_capacity(
    moved: PageState, before: PageState, series: Sequence[CaseSeries], today: Day | None
) -> PageState:
    """Beds that came from the data change with them. Those that the user typed stay."""
    old = shared_capacity([unpack(each) for each in (before.data, *before.others)], before.forecast.as_of)
    new = shared_capacity(series, today)
    is_same_region = unpack(before.data).name == series[0].name
    if before.hospital.beds not in (None, old) and (is_same_region or new is None):
        return moved
    return replace(moved, hospital=replace(moved.hospital, beds=new))


def _as_before(
    before: PageState, moved: PageState, series: CaseSeries, today: Day | None, countries: Countries
) -> PageState:
    fresh = afresh(moved, series)
    fresh = estimate_or_guess(fresh, series) if today is None else on_the_day(fresh, series, today)
    if not (before.estimate and (fresh := estimated(fresh, countries)).estimate):
        return fresh

    def trying(tried: Scenario) -> PageState:
        """A campaign stays one against the disease that it was set for."""
        was = "" if before.disease.name == fresh.disease.name else before.disease.name
        campaigns = tuple(replace(each, disease=each.disease or was) for each in tried.campaigns)
        return replace(fresh, scenario=replace(fresh.scenario, measures=tried.measures, campaigns=campaigns))

    def moved_along(option: KeptScenario) -> KeptScenario:
        if not (option.scenario.anchor and is_of_this_place(option, before)):
            return option
        return current_as_kept(trying(option.scenario), countries, option.name)

    return replace(trying(before.scenario), kept=tuple(map(moved_along, before.kept)))
