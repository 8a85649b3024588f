"""Next week: a newer version of the same series takes the place of the old, and all else stays."""

from contextlib import suppress
from dataclasses import replace

from app.actions.regions import with_its_capacity
from app.actions.start import estimate_or_guess, open_upload
from app.actions.today import start_from_today
from app.results.advice import advise, question_of
from app.results.countries import Countries
from app.results.measures import search_of
from app.results.places import series_of
from app.results.versions import is_version_of, revisions
from app.state.answers import ANSWERS, NO_ANSWERS, Answers
from app.state.collection import Delivery
from app.state.fields import NAME
from app.state.last_week import LastWeek
from app.state.packing import pack, unpack
from app.state.page import PageState
from sircore.cases.series import CaseSeries
from sircore.cases.waves import current_wave
from sircore.estimating.ending import completeness_from
from sircore.forecasting.outlook import outlook
from sircore.forecasting.scores import BAND90, MEDIAN
from sircore.notes import InputError


def take_data(
    state: PageState, delivery: Delivery, countries: Countries, feed: str = "", answers: Answers = NO_ANSWERS
) -> PageState:
    series, *others = delivery.series
    brought = replace(state, regions=delivery.collection, others=tuple(map(pack, others)))
    if state.place == "upload":
        brought = with_its_capacity(brought, state, delivery.series, None)
    if not is_a_version(state, series):
        return replace(open_upload(brought, series, feed), answers=answers)
    earlier = series_of(state, countries)
    is_newer, is_revised = series.days[-1] > earlier.days[-1], any(revisions(earlier, series))
    # Counts that differ because they were read otherwise are neither revisions nor late reports.
    is_comparable = answers.chosen == state.answers.chosen or not is_revised
    if is_comparable:
        shares = completeness_from(earlier, series) if is_newer else ()
        series = replace(series, completeness=shares or earlier.completeness)
    kept = tuple(
        replace(each, region=series.name) if (each.place, each.region) == ("upload", earlier.name) else each
        for each in state.kept
    )
    fresh = replace(brought, data=pack(series), feed=feed, kept=kept, answers=answers)
    if is_newer:
        fresh = replace(
            fresh,
            population=state.population or (earlier.population if series.population is None else None),
            forecast=replace(state.forecast, as_of=None),
            trust=replace(state.trust, silence=""),
            first=current_wave(series)[0],
            last=series.last,
        )
    if not is_comparable:
        fresh = replace(fresh, last_week=LastWeek())
    elif is_newer or (state.last_week.day in (None, series.last) and is_revised):
        fresh = replace(fresh, last_week=_what_was_said(state, earlier, series))
    series = series_of(fresh, countries)
    with suppress(InputError):
        return start_from_today(fresh, series, keeps_what_ifs=True)
    return estimate_or_guess(fresh, series)


def take_source(state: PageState, text: str, countries: Countries) -> PageState:
    """`text` is the source's key, a colon and the delivery."""
    feed, _, data = text.rpartition(":")
    return take_data(state, Delivery.read(data), countries, NAME.read("feed", feed))


def take_upload(state: PageState, text: str, countries: Countries) -> PageState:
    """`text` is the delivery, after the user's answers and a colon if there are any."""
    answers, _, data = text.rpartition(":")
    return take_data(state, Delivery.read(data), countries, answers=ANSWERS.read("answers", answers))


def is_a_version(state: PageState, series: CaseSeries) -> bool:
    return state.place == "upload" and is_version_of(unpack(state.data), series)


def _what_was_said(state: PageState, earlier: CaseSeries, series: CaseSeries) -> LastWeek:
    immune = state.scenario.immune if "immune" in state.given else None
    revised, offset = revisions(earlier, series)
    said = LastWeek(earlier.last, revised, offset=offset)
    with suppress(InputError):
        week = next(
            iter(
                outlook(
                    earlier, disease=state.disease.name, trust=state.trust, immune=immune
                ).quantiles.values()
            )
        )[0]
        said = replace(said, low=week[BAND90[0]], median=week[MEDIAN], high=week[BAND90[1]])
    if state.hospital.limits and state.estimate and state.scenario.start == earlier.last:
        advice = advise(search_of(state))
        latest = advice.latest.start if advice.latest else None
        said = replace(said, asked=question_of(state), cut=advice.cut, tried=advice.tried, latest=latest)
    return said
