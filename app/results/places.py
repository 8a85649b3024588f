"""From the name of a place in the state to its series and its label."""

from dataclasses import replace
from functools import lru_cache

from app.locale import Words
from app.results.countries import Countries
from app.state.packing import unpack
from app.state.page import PageState
from sircore.cases.outbreaks import outbreak
from sircore.cases.reading.regions import ALL
from sircore.cases.reading.vocabulary import meaning
from sircore.cases.series import CaseSeries
from sircore.notes import InputError


def find_series(place: str, data: str, countries: Countries) -> CaseSeries:
    kind, _, name = place.partition(":")
    if kind == "upload":
        return unpack(data)
    if kind == "outbreak":
        return outbreak(name)
    if not place:
        raise InputError("no-place")
    archive = countries.archive()
    if archive is None or name not in archive.countries:
        raise InputError("country-unavailable", given=name)
    return archive.countries[name]


def series_of(state: PageState, countries: Countries) -> CaseSeries:
    """The selected series, with the user's population and kind of date where they gave them."""
    return as_told(find_series(state.place, state.data, countries), state.population, state.date_kind)


def other_diseases(state: PageState) -> list[CaseSeries]:
    """The series that are added to the selected one, with what the user said of it."""
    others = state.others if state.place == "upload" else ()
    return [as_told(unpack(each), state.population, state.date_kind) for each in others]


@lru_cache(maxsize=8)
def as_told(series: CaseSeries, population: float | None, date_kind: str) -> CaseSeries:
    """Cached, since an estimate is remembered by the very series that it was made from."""
    if population in (None, series.population) and not date_kind:
        return series
    return replace(
        series, population=population or series.population, date_kind=date_kind or series.date_kind
    )


def region_label(name: str, words: Words) -> str:
    return words("data.all-regions") if name == ALL else name or words("place.upload")


def series_label(name: str, disease: str, words: Words) -> str:
    label = region_label(name, words)
    is_named = not disease or meaning(name).disease or disease in name
    return label if is_named else f"{label} · {words.disease(disease)}"


def place_label(place: str, data: str, countries: Countries, words: Words) -> str:
    kind, _, name = place.partition(":")
    if kind == "upload":
        return series_label(unpack(data).name, unpack(data).disease, words)
    if kind == "outbreak":
        return words(f"outbreak.{name}")
    archive = countries.archive()
    return archive.local_name(name, words.language) if archive else name


def caveats_of(series: CaseSeries, words: Words) -> list[str]:
    return [words(f"note.{caveat}") for caveat in series.caveats]


def data_credit(state: PageState, words: Words) -> str:
    kind, _, name = state.place.partition(":")
    if kind == "upload" and (series := unpack(state.data)).retrieved:
        credit = words("credit.source", credit=series.credit, day=series.retrieved)
        return " ".join([credit, *caveats_of(series, words)])
    return words(f"credit.{name if kind == 'outbreak' else kind or 'none'}")


def uploaded_region(state: PageState) -> str:
    return unpack(state.data).name if state.place == "upload" else ""
