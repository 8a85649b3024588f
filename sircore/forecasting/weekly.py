"""Paths of daily or weekly counts: analogues give the future, and the blend corrects its first weeks."""

import math

import numpy as np

from sircore.arrays import Array
from sircore.days import WEEK
from sircore.diseases.profiles import OTHER, profile
from sircore.estimating.history import History
from sircore.forecasting import sampling
from sircore.forecasting.analogues import (
    FEW,
    analogue_futures,
    keeps_to_the_calendar,
    overdispersion,
    weekly_counts,
    without_floor,
)
from sircore.forecasting.cautions import pull_of_the_season
from sircore.forecasting.curves import YEAR, smoothed
from sircore.forecasting.forecasters import Blend, blend, deaths_after_cases
from sircore.forecasting.habits import habit_of
from sircore.forecasting.paths import Paths
from sircore.forecasting.reporting import as_reported, as_they_happen
from sircore.forecasting.request import Request
from sircore.forecasting.scores import HORIZONS, MEDIAN
from sircore.notes import Note

DOUBTFUL_SILENCE = 3 * WEEK
_SPARE_WEEKS = 4  # for a count that runs ahead of the leading one
_LEVEL_WORTH = 3  # weeks of counts behind a smoothed level


def weekly_paths(request: Request) -> tuple[dict[str, Paths], tuple[Note, ...]]:
    """The largest count of late leads, and the others follow its futures after their own delays."""
    histories, habit = request.histories, habit_of(request.disease)
    blends = {target: _blend(request, target) for target in histories}
    quantiles = {
        target: as_they_happen(blends[target], _first_weeks(request, target)) for target in histories
    }
    leader = max(histories, key=lambda each: histories[each].sums(np.array(request.today), 8 * WEEK))
    people = request.known.population
    futures = analogue_futures(
        histories[leader],
        quantiles[leader][:HORIZONS, MEDIAN],
        request.known.peers,
        habit,
        request.today if request.known.dated else None,
        (request.weeks_after(histories[leader]) + _SPARE_WEEKS, request.size),
        request.random(),
        habit.high_rate * people / 1e5 if leader == "admissions" and people else math.inf,
    )
    futures = futures[:, sampling.shared_order(futures[1:], request.random("order"))]
    drawn = {}
    for target, history in histories.items():
        own = futures if target == leader else _following(request, target, leader, futures, quantiles[target])
        expected = own[1 : request.weeks_after(history) + 1]
        drawn[target] = _paths(request, target, expected, blends[target], quantiles[target])
    first = next(iter(histories))
    if not request.known.dated:
        return drawn, ()
    return drawn, pull_of_the_season(
        histories[first], blends[first], _first_weeks(request, first), quantiles[first][:, MEDIAN]
    )


def _blend(request: Request, target: str) -> Blend:
    histories = request.histories
    if target == "deaths" and "cases" in histories:
        return [(deaths_after_cases(histories[target], histories["cases"], request.known.population), 1.0)]
    return blend(histories[target], request.known, target, request.disease)


def _first_weeks(request: Request, target: str) -> Array:
    """The ends of the weeks from the count's origin to the end of the fourth period."""
    origin = request.histories[target].origin
    return origin + WEEK * np.arange(1, max(-((origin - request.ends[HORIZONS - 1]) // WEEK), HORIZONS) + 1)


def _following(request: Request, target: str, leader: str, futures: Array, quantiles: Array) -> Array:
    """The leader's curve, later by the difference of their delays, and scaled to this count's level.

    That level is a gamma-Poisson estimate, so that a count near zero takes the last year's ratio.
    """
    disease, own, leading = (
        profile(request.disease or OTHER),
        request.histories[target],
        request.histories[leader],
    )
    delays = {"cases": disease.to_report, "admissions": disease.to_admission, "deaths": disease.to_death}
    past, counts = weekly_counts(leading)[1], weekly_counts(own)[1]
    before = without_floor(smoothed(np.log(np.append(past, np.median(futures[1:4], axis=1)) + FEW)), FEW)
    logs = np.log(np.vstack([np.tile(before[: len(past) - 1, None][-YEAR:], request.size), futures]))
    lead = own.origin - leading.origin - delays[target].value + delays[leader].value
    rows = (len(logs) - len(futures) + lead / WEEK + np.arange(request.weeks_after(own) + 1)).clip(
        0, len(logs) - 1
    )
    part = (rows % 1)[:, None]
    curves = np.exp((1 - part) * logs[rows.astype(int)] + part * logs[np.ceil(rows).astype(int)])
    by_ratio = curves[0] * (counts[-YEAR:].sum() + FEW) / (past[-YEAR:].sum() + FEW)
    seen = np.exp(smoothed(np.log(np.append(counts, quantiles[:, MEDIAN]) + FEW))[len(counts) - 1]) - FEW
    return curves / curves[0] * (_LEVEL_WORTH * max(seen, 0) + 1) / (_LEVEL_WORTH + 1 / by_ratio)


def _paths(request: Request, target: str, expected: Array, forecasters: Blend, quantiles: Array) -> Paths:
    history, ends, random = request.histories[target], request.ends, request.random(target)
    noise, room = overdispersion(weekly_counts(history)[1]), request.room(target)
    expected = expected * sampling.share_with_room(expected, 2 * room)
    first = sampling.with_noise(expected[: len(quantiles)], noise, random)
    is_kept = request.random("kept").permutation(request.size) < _say(request, history) * request.size
    first, expected = sampling.corrected(expected, first, quantiles, is_kept)
    left = sampling.share_with_room(expected, room) * _left_after_zeros(expected, request.silences[target])
    expected = expected * left + sampling.LEAST
    weeks = np.vstack(
        [first * left[: len(first)], sampling.with_noise(expected[len(first) :], noise, random)]
    )
    reported = sampling.period_totals(history, weeks, ends - WEEK, ends)
    if not request.periods.own:
        by_rhythm = as_reported(forecasters, request.known, target, ends[:HORIZONS])
        shares = left[(ends[:HORIZONS] - history.origin - 1) // WEEK]
        reported[:HORIZONS] = shares * sampling.with_quantiles(reported[:HORIZONS], by_rhythm)
    return Paths(history, ends, reported.round(), sampling.centred_on(expected, weeks[: len(first)]))


def _say(request: Request, history: History) -> float:
    """The analogues' share of the first four weeks. They know no weekdays, and go much by the calendar."""
    habit = habit_of(request.disease)
    if not (habit.say and request.periods.own and request.known.dated):
        return 0.0
    return habit.say * keeps_to_the_calendar(history, request.known.peers, habit, request.today)


def _left_after_zeros(expected: Array, days: int) -> Array:
    """Over or unreported, the longer zeros last the likelier are more. Low paths fall first."""
    levels = sampling.levels_of(expected[days // WEEK : days // WEEK + HORIZONS].sum(axis=0))
    zeros = np.minimum(WEEK * np.arange(1, len(expected) + 1), days)[:, None]
    return 1 / (1 + (zeros / (DOUBTFUL_SILENCE + 10 * WEEK * levels)) ** 8)
