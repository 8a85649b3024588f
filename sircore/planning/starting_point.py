"""The estimate of today as a scenario to act from, tied to the data."""

import math
from dataclasses import dataclass, replace

import numpy as np

from sircore.days import WEEK, ordinal, shift
from sircore.diseases.filling import per_cent, rounded
from sircore.diseases.profiles import OTHER, Profile, profile
from sircore.estimating.seasons import Seasons, earlier_seasons, is_due_within
from sircore.estimating.severity import REPORT_TO_DEATH, share_that_follows
from sircore.estimating.today import Today
from sircore.model.anchor import Anchor
from sircore.model.draws import Z95
from sircore.model.growth import generation_time
from sircore.model.scenario import LIMITS, MAX_POPULATION, Scenario
from sircore.model.tying import outgrows_seasons, tied
from sircore.notes import InputError, Note
from sircore.planning.hospital import Hospital
from sircore.planning.wards import Wards, census_of, from_ward_counts

PERIOD = 180
# How far along the delay from infection to the report each kind of date lies.
_PART_OF_THE_DELAY = {"onset": 0.7, "specimen": 0.9}
_DEATH_SPAN, _FEWEST_DEATHS = 6 * WEEK, 10
_IMMUNITY = 365  # days for which earlier cases still count as removed


@dataclass(frozen=True)
class Given:
    """What the user knows, and the data must not overrule."""

    immune: bool = False
    admitted: bool = False
    in_use: float | None = None
    stay: bool = False


@dataclass(frozen=True)
class Start:
    scenario: Scenario
    hospital: Hospital
    notes: tuple[Note, ...]


def start_from(
    today: Today,
    assumed: Scenario,
    hospital: Hospital,
    disease: str,
    days: int,
    given: Given,
) -> Start:
    """`assumed` gives the disease's settings, and the measures and campaigns that are still to come."""
    series, known = today.series, profile(disease or OTHER)
    population = series.population or MAX_POPULATION
    if (
        series.has("confirmed")
        and (cases := series.reports("confirmed")[1].max()) >= population
        and not known.seasonal
    ):
        raise InputError("population-below-cases", cases=float(cases))
    seasons = earlier_seasons(series, today.lead) if known.seasonal and today.lead in today.reports else None
    anchor = _anchor(today, None if given.immune else seasons, given)
    lag = assumed.report_delay * _PART_OF_THE_DELAY.get(series.date_kind, 1)
    census = anchor.in_use, anchor.icu_in_use
    wards = from_ward_counts(today, replace(hospital, method="spread"), lag, census, not given.stay)
    is_beyond_the_cases = wards.hospital.admitted == 1 and wards.share_error is not None
    if is_beyond_the_cases and (by_wards := today.led_by_the_wards()).lead != today.lead == "confirmed":
        return start_from(by_wards, assumed, hospital, disease, days, given)
    hospital = wards.hospital
    if hospital.beds is None and series.has("capacity"):
        hospital = replace(hospital, beds=max(float(series.reports("capacity")[1][-1]), 0))

    has_calendar = type(assumed.start) is type(today.day)
    scenario = replace(
        assumed,
        population=population,
        infected=0,
        removed=0,
        start=today.day,
        days=days,
        steps=(),
        decay=0,
        # Today's transmission already holds the effect of measures that have begun.
        measures=tuple(
            m for m in assumed.measures if has_calendar and ordinal(m.start) >= ordinal(today.day)
        ),
        campaigns=tuple(c for c in assumed.campaigns if has_calendar),
        season_peak=assumed.season_peak if has_calendar and not assumed.season else None,
        anchor=replace(anchor, so_far=_so_far(today, seasons), lag=round(lag, 2)),
        uncertainty=replace(
            assumed.uncertainty,
            **dict.fromkeys(("beta", "delta", "population", "infected", "decay"), 0.0),
            gamma=assumed.uncertainty.gamma if disease else 0.0,
            correlation=(),
            ceiling=MAX_POPULATION,
            beds=_bed_error(wards, known, given),
        ),
    )
    if has_calendar and assumed.season:
        scenario = replace(scenario, season_peak=shift(assumed.start, assumed.season_offset))
    scenario = retied(scenario, hospital)
    scenario = _with_deaths(today, replace(scenario, earlier=_earlier(today, scenario)))
    return Start(scenario, hospital, (*today.notes, *_notes(today, anchor, wards, seasons, days, given)))


def reassumed(before: Scenario, after: Scenario, hospital: Hospital) -> Scenario:
    """`after` with all that the data fixed as it was. β follows, unless the user has set it."""
    anchor, change = after.anchor, after.detection / before.detection
    assert anchor is not None
    if after.immune != before.immune:  # the user knows better than earlier seasons do
        anchor = replace(anchor, peak=None, peak_error=0, population=None)
    elif anchor.peak and after.population != before.population:
        anchor = replace(anchor, population=after.population)
    if after.report_delay != before.report_delay:
        part = anchor.lag / before.report_delay if before.report_delay and anchor.lead == "confirmed" else 1
        anchor = replace(anchor, lag=round(after.report_delay * min(part, 1), 2))
    if after.dead is not None and after.death_fraction == before.death_fraction:
        after = replace(after, death_fraction=min(float(f"{after.death_fraction * change:.6g}"), 1))
    scenario = retied(replace(after, anchor=anchor), hospital, move_beta=after.is_tied)
    return replace(
        scenario, earlier=min(round(after.earlier * before.detected / scenario.detected), MAX_POPULATION)
    )


def retied(scenario: Scenario, hospital: Hospital, move_beta: bool = True) -> Scenario:
    """After any change of an assumption, the scenario that still shows the level and growth of the data."""
    anchor = scenario.anchor
    assert anchor is not None
    if anchor.lead != "confirmed":
        still_in = hospital.still_in("beds") if anchor.lead == "in_hospital" else np.ones(1)
        stay = max(float(still_in.sum()), 1e-3)
        lag = hospital.lag + float(still_in @ np.arange(len(still_in))) / stay
        anchor = replace(anchor, share=max(rounded(hospital.admitted * stay), 1e-6), lag=round(lag, 2))
    return tied(replace(scenario, anchor=anchor), move_beta)


def _anchor(today: Today, seasons: Seasons | None, given: Given) -> Anchor:
    trend, (lately, slowing) = today.trend, today.slowing()
    return Anchor(
        growth=float(np.clip(round(trend.growth, 5), -2, 2)),
        growth_error=min(round(trend.growth_error, 5), 2),
        level=rounded(trend.level),
        level_error=min(round(trend.level_error, 3), 5),
        age=round(ordinal(today.day) - trend.day - 0.5, 1),  # a day's reports lie half a day after its start
        lead=today.lead,
        drift=round(trend.drift, 5),
        local=round(today.local, 3),
        peak=rounded(seasons.peak) if seasons else None,
        peak_error=round(seasons.error, 2) if seasons else 0.0,
        population=today.series.population or MAX_POPULATION if seasons else None,
        lately=rounded(lately),
        slowing=min(round(slowing, 4), 2),
        in_use=census_of(today, "in_hospital") if given.in_use is None else given.in_use,
        icu_in_use=census_of(today, "in_icu"),
    )


def _so_far(today: Today, seasons: Seasons | None) -> float:
    first = seasons.began if seasons else today.trend.day - _IMMUNITY
    days, totals = today.series.reports(today.lead)
    if today.lead == "in_hospital":
        return float(np.interp(np.arange(max(first, days[0]), days[-1]), days, totals).sum().round().clip(0))
    return float(
        max(round(np.interp(today.trend.day, days, totals) - np.interp(first, days, totals, left=0)), 0)
    )


def _earlier(today: Today, scenario: Scenario) -> float:
    if today.lead != "confirmed" or scenario.anchor is None:
        return 0.0
    total = np.interp(today.trend.day, *today.series.reports("confirmed"))
    return float(np.clip(round((total - scenario.anchor.so_far) / scenario.detected), 0, MAX_POPULATION))


def _bed_error(wards: Wards, known: Profile, given: Given) -> float:
    """The ranges of the profile stand for what the counts did not give."""
    share = 0.0 if given.admitted else known.admitted.log_width
    share = share if wards.share_error is None else Z95 * wards.share_error
    return per_cent(
        math.hypot(share, known.stay.log_width if wards.stay_error is None else Z95 * wards.stay_error)
    )


def _with_deaths(today: Today, scenario: Scenario) -> Scenario:
    if not today.series.has("deaths"):
        return replace(scenario, dead=None)
    days, totals = today.series.reports("deaths")
    scenario = replace(
        scenario, dead=max(float(totals.max()), 0), death_delay=scenario.death_delay or REPORT_TO_DEATH
    )
    if today.lead not in today.reports or len(days) < 2 or scenario.anchor is None:
        return scenario
    delay = max(scenario.death_delay - scenario.anchor.lag, 1)
    share, deaths = share_that_follows(today.reports[today.lead].history, days, totals, delay, _DEATH_SPAN)
    if deaths < _FEWEST_DEATHS and scenario.death_fraction:
        return scenario
    error = per_cent(Z95 * math.hypot(0.2, (deaths + 1) ** -0.5))
    fraction = min(rounded(share * scenario.anchor.share * scenario.detection), 1)
    return replace(
        scenario, death_fraction=fraction, uncertainty=replace(scenario.uncertainty, death_fraction=error)
    )


def _notes(
    today: Today, anchor: Anchor, wards: Wards, seasons: Seasons | None, days: int, given: Given
) -> list[Note]:
    notes = []
    if wards.share_error is None:
        notes.append(Note("beds-assumed"))
    elif wards.stay_error is None:
        notes.append(Note("stay-assumed"))
    if today.series.population is None and (not seasons or given.immune):
        notes.append(Note("population-unknown"))
    if seasons and today.trend.growth <= today.trend.growth_error and today.trend.level < seasons.peak / 3:
        if is_due_within(seasons, ordinal(today.day), days):
            notes.append(Note("season-ahead"))
    elif seasons and not given.immune:
        if outgrows_seasons(anchor):
            notes.append(Note("beyond-earlier-seasons"))
        elif today.trend.level <= seasons.peak:
            notes.append(Note("bounded-by-seasons"))
    return notes + [Note("imports-go-on")] * (today.local < 1)


def with_delays_stretched(scenario: Scenario, hospital: Hospital) -> tuple[Scenario, Hospital]:
    """For a disease with no profile, the delays that we assume go with its generation time."""
    factor = generation_time(scenario) / profile(OTHER).generation.value
    to_report, to_death, to_admission = (
        min(round(delay * factor, 1), LIMITS["report_delay"][1])
        for delay in (scenario.report_delay, scenario.death_delay, hospital.lag)
    )
    return replace(scenario, report_delay=to_report, death_delay=to_death), replace(
        hospital, lag=to_admission
    )
