"""From an anchor to each run's β and its state on day 0.

Reports show the infections of a delay ago. For each draw of what the data cannot tell, β is that which gives
the growth that was seen then, and the outbreak is run on through the delay.
"""

from dataclasses import replace

import numpy as np

from sircore.arrays import Array
from sircore.days import WEEK
from sircore.model.anchor import Anchor
from sircore.model.delays import DELAY_SPREAD
from sircore.model.draws import DRAWS, Draws, central, draw, factors_of, scores_of, varied_share
from sircore.model.growth import Course, generation_times, wave
from sircore.model.scenario import LIMITS, Scenario
from sircore.model.transmission import YEAR
from sircore.notes import InputError

_MOST_INFECTED = 0.6  # of those at risk; more cases than that mean that more were detected
_LEAST_AT_RISK = 0.1  # of the population
_HIDDEN_SLOWING = 0.008  # of daily growth, which a rise in transmission may have made up for
_KEPT_A_WEEK = 0.8  # of a change in transmission
_DRIFT_SPREAD = (
    0.5  # of its size from run to run, on the log scale, which gives the heavy tails of real changes
)
_RISE_TO_COME = 10.0  # days; a season that is past the earlier ones still grows for about so long


def tied(scenario: Scenario, move_beta: bool = True) -> Scenario:
    """The scenario with the β and the state that its anchor and its assumptions imply."""
    anchor = scenario.anchor
    assert anchor is not None
    if scenario.gamma < 1e-3:
        raise InputError("tie-needs-recovery")
    scenario = replace(scenario, population=anchor.population or scenario.population, infected=0, removed=0)
    run = _own_run(scenario, anchor)
    if anchor.peak and (at_risk := 1 - run.immune[0]) < _LEAST_AT_RISK:
        # Such small seasons are better told as an outbreak with a small reach than as one with a vast β.
        scenario = replace(scenario, population=max(_rounded(scenario.population * at_risk / 0.25), 2))
        run = _own_run(scenario, anchor)
    if run.detection[0] > 1.5:
        raise InputError("more-cases-than-not-immune", cases=anchor.so_far, share=scenario.immune)
    beta, pace = _rounded(run.beta[0]), float(np.clip(round(run.pace[0], 6), -5, 5))
    if beta > LIMITS["beta"][1]:
        raise InputError("cannot-grow-so-fast")
    return replace(
        scenario,
        beta=beta if move_beta else scenario.beta,
        infected=_rounded(run.infected[0]),
        removed=float(np.floor(run.removed[0] * (1 - 1e-4))),
        imports=_rounded(anchor.level * (1 - anchor.local) / anchor.share / run.detection[0])
        or scenario.imports,
        immune=_immune(run) if anchor.peak else scenario.immune,
        delay=0.0,
        under_way=True,
        anchor=replace(anchor, beta=beta, pace=pace, detection=min(_rounded(run.detection[0]), 1)),
    )


def draw_runs(scenario: Scenario, count: int = DRAWS) -> Draws:
    """With an anchor, the scenario's own β and cases are moved as far as each draw moves the implied ones."""
    draws, anchor = draw(scenario, count), scenario.anchor
    if anchor is None or scenario.gamma < 1e-3:
        return draws
    detection = varied_share(
        scenario.detection, factors_of("detection", scenario.uncertainty.detection, count)
    )
    draws = replace(draws, gamma=draws.gamma.clip(scenario.gamma / 4), detection=detection)
    runs, own = _implied(scenario, anchor, draws, scores_of("anchor", count, 4)), _own_run(scenario, anchor)
    room = runs.population * (1 - runs.immune)
    infected = np.minimum(scenario.infected * runs.infected / own.infected.clip(1e-12), room)
    removed = (runs.removed + scenario.removed - own.removed).clip(0, room - infected)
    own_error = draws.beta / scenario.beta if scenario.beta else 1
    beta = (scenario.beta * own_error * runs.beta / own.beta.clip(1e-12)).clip(0, LIMITS["beta"][1])
    dying = (
        draws.death_fraction / max(scenario.death_fraction, 1e-30)
        if scenario.uncertainty.death_fraction
        else 1
    )
    fatality = np.minimum(scenario.fatality(runs.detection) * dying * np.ones(count), 1)
    return replace(
        runs,
        death_fraction=fatality,
        beta=beta,
        infected=infected,
        removed=removed,
        drift=_drift(scenario, anchor, runs),
    )


def _own_run(scenario: Scenario, anchor: Anchor) -> Draws:
    assumed = replace(central(scenario), detection=np.full(1, float(scenario.detection)))
    return _implied(scenario, anchor, assumed, np.zeros((4, 1)))


def _implied(scenario: Scenario, anchor: Anchor, draws: Draws, scores: Array) -> Draws:
    course, generation = Course(scenario, draws), generation_times(scenario, draws)
    lag, shape = anchor.lag * draws.delay_factor, DELAY_SPREAD**-2
    unseen = anchor.drift**2 * (anchor.lag + anchor.age) / (2 * WEEK)  # since then, growth may have changed
    growth = anchor.growth + np.sqrt(anchor.growth_error**2 + max(unseen, 0)) * scores[0]
    growth = np.maximum(growth, -0.8 * np.minimum(course.steepest_fall, shape / lag.clip(1e-3)))
    # A spread in the delay makes reports run ahead of the infections of the mean delay before.
    ahead = np.exp(growth * lag) * (1 + growth * lag / shape) ** -shape
    counted = anchor.level * np.exp(anchor.level_error * scores[1]) / ahead
    infected_days = np.sum(course.occupancy(growth), axis=0)

    at_risk = draws.population * (1 if anchor.peak else 1 - draws.immune)
    so_far = np.maximum(anchor.so_far, counted * infected_days)
    share = np.maximum(draws.detection * anchor.share, so_far / (_MOST_INFECTED * at_risk.clip(1e-9)))
    force = anchor.local / course.infectious_days(growth)
    if anchor.peak:  # immunity, or else detection, is whatever lets the wave turn where earlier ones did
        pool = so_far + _enough_for_a_season(anchor, course, force, growth, counted, scores)
        share = np.maximum(share, np.minimum(pool / at_risk, anchor.share))
        at_risk = np.minimum(at_risk, pool / share)
    else:  # a wave that is running out of people would have been seen to slow
        slowing = (anchor.slowing + _HIDDEN_SLOWING) * np.exp(0.5 * scores[2])
        pool = so_far + anchor.lately / np.expm1((slowing * generation).clip(None, 5))
        share = np.maximum(share, np.minimum(pool / at_risk.clip(1e-9), anchor.share))
    incidence, susceptible = counted / share, (at_risk - so_far / share).clip(1e-9)

    pressure, left, pace = wave(incidence / susceptible, growth, generation, lag + anchor.age)
    pace = np.maximum(pace, -0.9 * course.steepest_fall)
    new = pressure * left * susceptible
    everyone = np.minimum(new * np.sum(course.occupancy(pace), axis=0), at_risk - left * susceptible)
    swing = 1 + scenario.season * np.cos(2 * np.pi * (lag + anchor.age + scenario.season_offset) / YEAR)
    return replace(
        draws,
        beta=force * draws.population / susceptible / swing.clip(0.05),
        infected=everyone * course.infectious_days(pace) / np.sum(course.occupancy(pace), axis=0),
        removed=(at_risk - left * susceptible - everyone).clip(0),
        immune=(1 - at_risk / draws.population).clip(0, 1),
        detection=share / anchor.share,
        pace=pace,
    )


def outgrows_seasons(anchor: Anchor) -> bool:
    """Whether a rise takes the central run above the earlier seasons' peak, which then bounds nothing."""
    least = anchor.level * np.exp(anchor.growth * _RISE_TO_COME)
    return anchor.peak is not None and anchor.growth > 0 and bool(least > anchor.peak)


def _enough_for_a_season(
    anchor: Anchor, course: Course, force: Array, growth: Array, counted: Array, scores: Array
) -> Array:
    """The susceptible, in units of the count, with which the wave would turn where earlier ones did."""
    assert anchor.peak is not None
    least = counted * np.exp(growth.clip(0.01) * _RISE_TO_COME * np.exp(0.5 * scores[3]))
    peak = np.maximum(anchor.peak * np.exp(anchor.peak_error * scores[2]), least)
    r = (force * course.infectious_days()).clip(1.001)
    return (peak - counted) * np.sum(course.occupancy(0.0), axis=0) / (1 - (1 + np.log(r)) / r)


def _drift(scenario: Scenario, anchor: Anchor, draws: Draws) -> Array:
    """Transmission wanders as the series' own growth has, and is drawn back to today's."""
    count, weeks = len(draws.beta), scenario.days // WEEK + 1
    size = (
        anchor.drift
        * generation_times(scenario, draws)
        * np.exp(_DRIFT_SPREAD * scores_of("drift size", count)[0])
    )
    changes = scores_of("drift", count, weeks) * size.clip(None, 0.3)
    changes[0] /= np.sqrt(2)  # the middle of the first week is half a week away
    for week in range(1, weeks):
        changes[week] += _KEPT_A_WEEK * changes[week - 1]
    return np.exp(changes)


def _immune(run: Draws) -> float:
    """Rounded down, so that the cases still fit, and never 0, so that the runs have a V to differ in."""
    return max(1 - _rounded(1.0001 * (1 - run.immune[0])), 1e-4)


def _rounded(value: float) -> float:
    return float(f"{value:.5g}")
