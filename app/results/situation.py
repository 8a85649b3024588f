"""Where we are: today's growth and the outlook, and the two in words."""

import math

import numpy as np

from app.locale import Words
from app.results.context import Context
from app.state.last_week import LastWeek
from app.state.page import PageState
from sircore.cases.series import CaseSeries
from sircore.days import ordinal
from sircore.diseases.filling import with_profile
from sircore.diseases.profiles import OTHER, profile, suggested_disease, usual_generation
from sircore.estimating.reproduction import r_seen
from sircore.estimating.today import Today, estimate_today
from sircore.forecasting.outlook import Outlook, outlook
from sircore.forecasting.periods import Periods
from sircore.forecasting.scores import MEDIAN, TARGETS
from sircore.forecasting.season import DAYS_IN, FEW, main_target
from sircore.model.bands import Z90, Range
from sircore.model.scenario import MAX_POPULATION, Scenario
from sircore.notes import InputError, Note
from sircore.planning.prospect import prospect_of

# The least chance of a rise for each of its wordings.
_LIKELIHOODS = {"surely-higher": 0.9, "higher": 0.66, "either": 0.34, "lower": 0.1, "surely-lower": 0.0}


def shares_beds(state: PageState) -> bool:
    """Whether several diseases are added up."""
    return state.estimate is not None and bool(state.hospital.shared_with)


def left_out(state: PageState) -> list[Note]:
    return (
        [note for note in state.estimate.notes if note.code == "disease-left-out"] if state.estimate else []
    )


def series_shown(context: Context) -> CaseSeries | None:
    """The place's, or the sum of its diseases."""
    state = context.state
    return prospect_of(state.scenario, state.hospital).series if shares_beds(state) else context.series


def forecast_of(context: Context, series: CaseSeries) -> Outlook:
    state = context.state
    if shares_beds(state):
        return prospect_of(state.scenario, state.hospital).forecast
    if state.estimate and state.estimate.evidence.forecast:
        return state.estimate.evidence.forecast
    immune = state.scenario.immune if "immune" in state.given else None
    return outlook(series, state.forecast.as_of, disease=state.disease.name, trust=state.trust, immune=immune)


def today_of(context: Context, series: CaseSeries) -> Today | InputError:
    """The growth that the reports show, or why they show none."""
    state, as_of = context.state, context.state.forecast.as_of
    if shares_beds(state):
        today = prospect_of(state.scenario, state.hospital).today
        return today.no_growth or today
    if state.estimate and not state.estimate.evidence.today.no_growth:
        return state.estimate.evidence.today
    try:
        known = profile(state.disease.name or suggested_disease(series.until(as_of or series.last)) or OTHER)
        return estimate_today(series, as_of, usual_generation(series, known), state.trust)
    except InputError as error:
        return error


def direction(growth: float, error: float) -> str:
    return "unclear" if abs(growth) <= Z90 * error else "up" if growth > 0 else "down"


def trend_sentence(today: Today | InputError, result: Outlook, words: Words) -> str:
    """Today's growth, and the chance of a rise."""
    target, unit = main_target(today, result), result.periods.unit
    chance = result.chance_of_a_rise(target)
    likelihood = next(name for name, least in _LIKELIHOODS.items() if chance >= least)
    if max(result.levels[target], result.quantiles[target][-1, MEDIAN]) < FEW:
        likelihood = "few"
    values = {"then": words(f"likelihood.{likelihood}"), "span": words(f"unit.four-{unit}s")}
    if isinstance(today, InputError) or TARGETS[target] != today.lead:
        return words("situation.ahead", what=words(f"today.of-{TARGETS[target]}"), **values)
    trend = today.trend
    change = words.percent(abs(round(math.expm1(DAYS_IN[unit] * trend.growth), 2)))
    key = f"situation.{direction(trend.growth, trend.growth_error)}"
    return words(
        key, what=words(f"today.of-{today.lead}"), change=change, unit=words(f"unit.{unit}"), **values
    )


def what_changed(context: Context) -> list[str]:
    """Since the version of the data before: their reach, what was revised, and how the forecast did."""
    before, series, words = context.state.last_week, context.series, context.words
    if (
        before.day is None
        or series is None
        or type(before.day) is not type(series.last)
        or context.state.forecast.as_of is not None
        or shares_beds(context.state)
    ):
        return []
    sentences = [_revision(before, words)]
    if before.day != series.last:
        sentences.insert(0, words("moved.data", before=before.day, now=series.last))
    periods, target = (
        Periods.of(series),
        next((name for name, count in TARGETS.items() if series.has(count)), None),
    )
    end = periods.ahead(before.day)[:1]
    if before.median is not None and target and np.isfinite(seen := periods.totals(series, target, end)[0]):
        side = "above" if seen > before.high else "below" if seen < before.low else "within"
        values = {"median": before.median, "low": before.low, "high": before.high, "seen": seen}
        sentences.append(words(f"moved.forecast-{side}", day=series.day(end[0]), **values))
        known = ordinal(before.day) - int(periods.starts(end)[0])
        sentences += [words("moved.partly-known", days=known)] * (known > 1)
    return sentences


def _revision(before: LastWeek, words: Words) -> str:
    if before.offset:
        up, down = (before.offset + max(net, 0) for net in (before.revised, -before.revised))
        return words("moved.both-ways", up=up, down=down)
    revised = "unrevised" if not before.revised else "raised" if before.revised > 0 else "lowered"
    return words(f"moved.{revised}", amount=abs(before.revised))


def r_today(context: Context, today: Today) -> Range:
    """With the scenario's generation time, or where it has no disease with the suggested one's."""
    scenario = context.state.scenario
    if not context.state.disease.name or (scenario.anchor or scenario).gamma < 1e-3:
        scenario = with_profile(
            Scenario(0, 0, MAX_POPULATION, 0), profile(suggested_disease(today.series) or OTHER)
        )
    return r_seen(today, scenario)
