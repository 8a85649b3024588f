"""The compiled loop that takes many runs through time, with one of the fixed-step rules."""

from typing import NamedTuple

import numpy as np

from sircore.arrays import Array
from sircore.model import rules
from sircore.model.compartments import SIR, Tables
from sircore.model.compiling import compiled, inlined
from sircore.model.rules import (
    CASES,
    CONTACT,
    DOSES,
    FADE,
    LANES,
    POPULATION,
    STATE,
    STEP,
    Seasons,
    at,
    block,
)
from sircore.model.transmission import YEAR

EULER, IMPLICIT, IMPLICIT_SIR, RK4 = range(4)
# Counts below this are set to zero: subnormal floats are a hundred times slower.
_NEGLIGIBLE = 1e-250
_NO_SEASONS = (1.0, 1.0, 1.0)
_FLOWS, _OUTPUTS, *_EDGES = SIR.tables
_SIZE, _INFECTED, _INFECTIOUS, _PAST, _OUTBREAK = _EDGES


class Timeline(NamedTuple):
    """From each of `nodes` to the next: the steps to take, the segment of β, and the doses a day."""

    nodes: Array
    substeps: Array
    segments: Array
    doses: Array
    level: Array
    fades: Array
    season: float
    season_peak: float


class Runs(NamedTuple):
    """One column a run. A run stands still in its `state`, with `cases` so far, until it `begins`."""

    state: Array
    rates: Array
    population: Array
    decay: Array
    begins: Array
    cases: Array


@compiled
def integrate_sir(rule: int, timeline: Timeline, runs: Runs, work: Array, out: Array) -> None:
    """`integrate` with SIR's declaration as a constant, so that the compiler unrolls its flows."""
    model = Tables(_FLOWS, _OUTPUTS, _SIZE, _INFECTED, _INFECTIOUS, _PAST, _OUTBREAK)
    for first in range(0, out.shape[2], LANES):
        lanes = min(LANES, out.shape[2] - first)
        all_begun = _load(model, work, runs, first, lanes)
        for node in range(len(timeline.nodes)):
            if node and _has_new_rates(timeline, node - 1, all_begun):
                _set_rates(work, timeline, runs, node - 1, first, lanes)
            _steps_of_sir(model, rule, work, lanes, timeline.substeps[node - 1] if node else 0)
            _record(model, work, out, node - len(timeline.nodes) + out.shape[1], first, lanes)


@compiled
def integrate(
    model: Tables, rule: int, timeline: Timeline, runs: Runs, work: Array, out: Array, rounds: int
) -> int:
    """Write the last nodes into `out`, as (the model's outputs, cumulative and new cases; nodes; runs).

    The implicit rule may iterate `rounds` times in all. A negative result says that it ran out of them.
    """
    nodes, seasons, tolerance = timeline.nodes, _NO_SEASONS, 1e-14 if out.itemsize == 8 else 1e-7
    for first in range(0, out.shape[2], LANES):
        lanes = min(LANES, out.shape[2] - first)
        all_begun = _load(model, work, runs, first, lanes)
        for node in range(len(nodes)):
            if node and _has_new_rates(timeline, node - 1, all_begun):
                _set_rates(work, timeline, runs, node - 1, first, lanes)
            for step in range(timeline.substeps[node - 1] if node else 0):
                h = (nodes[node] - nodes[node - 1]) / timeline.substeps[node - 1]
                if timeline.season:
                    seasons = _seasons(timeline, nodes[node - 1] + step * h, h)
                if rule == IMPLICIT:
                    rounds = rules.implicit_euler(model, work, lanes, seasons[2], h, tolerance, rounds)
                elif rule == RK4 and lanes == 1:  # compiled apart, with no loops over lanes
                    rules.rk4(model, work, 0, 1, seasons, h)
                elif rule == RK4:
                    rules.rk4(model, work, 0, lanes, seasons, h)
                else:
                    rules.euler(model, work, 0, lanes, seasons, h)
            _record(model, work, out, node - len(nodes) + out.shape[1], first, lanes)
    return rounds


@inlined
def _has_new_rates(timeline: Timeline, node: int, all_begun: float) -> bool:
    nodes, substeps = timeline.nodes, timeline.substeps
    return (
        node == 0
        or nodes[node] < all_begun + 1
        or timeline.segments[node] != timeline.segments[node - 1]
        or timeline.doses[node] != timeline.doses[node - 1]
        or (nodes[node + 1] - nodes[node]) / substeps[node]
        != (nodes[node] - nodes[node - 1]) / substeps[node - 1]
    )


@inlined
def _steps_of_sir(model: Tables, rule: int, work: Array, lanes: int, steps: int) -> None:
    if rule == RK4 and lanes == 1:  # with no loop over lanes, a lone run's state stays in registers
        for _ in range(steps):
            rules.rk4(model, work, 0, 1, _NO_SEASONS, 1.0)
        return
    for _ in range(steps):
        if rule == IMPLICIT_SIR:
            rules.implicit_sir(model, work, lanes)
        elif rule == RK4:
            for j in range(min(lanes, LANES)):
                rules.rk4(model, work, j, j + 1, _NO_SEASONS, 1.0)
        else:
            for j in range(min(lanes, LANES)):
                rules.euler(model, work, j, j + 1, _NO_SEASONS, 1.0)


@inlined
def _load(model: Tables, work: Array, runs: Runs, first: int, lanes: int) -> float:
    """Returns the time by which these runs have all begun."""
    all_begun = -np.inf
    for j in range(lanes):
        all_begun = max(all_begun, runs.begins[first + j])
        work[at(POPULATION, j)], work[at(CASES, j)] = runs.population[first + j], runs.cases[first + j]
        for row in range(len(runs.rates)):
            work[at(row, j)] = runs.rates[row, first + j]
        for row in range(model.size):
            work[at(block(model, STATE) + row, j)] = runs.state[row, first + j]
    return all_begun


@inlined
def _set_rates(work: Array, timeline: Timeline, runs: Runs, node: int, first: int, lanes: int) -> None:
    start, end, count = timeline.nodes[node], timeline.nodes[node + 1], timeline.substeps[node]
    segment = timeline.segments[node]
    for j in range(lanes):
        work[at(STEP, j)] = max(end - max(start, runs.begins[first + j]), 0.0) / count
        work[at(CONTACT, j)] = timeline.level[segment, first + j] / runs.population[first + j]
        work[at(DOSES, j)] = runs.rates[DOSES, first + j] * timeline.doses[node]
        work[at(FADE, j)] = 1.0
    if timeline.fades[segment]:
        for j in range(lanes):
            work[at(CONTACT, j)] *= np.exp(-runs.decay[first + j] * start)
            work[at(FADE, j)] = np.exp(-runs.decay[first + j] * (end - start) / count / 2)


@inlined
def _seasons(timeline: Timeline, start: float, h: float) -> Seasons:
    angle, turn = 2 * np.pi * (start - timeline.season_peak) / YEAR, np.pi * h / YEAR
    season = timeline.season
    return (
        1 + season * np.cos(angle),
        1 + season * np.cos(angle + turn),
        1 + season * np.cos(angle + 2 * turn),
    )


@inlined
def _record(model: Tables, work: Array, out: Array, row: int, first: int, lanes: int) -> None:
    """Move the infections since the last node into the cases, and keep the state if `row` is wanted."""
    state, outputs = block(model, STATE), len(model.outputs)
    tally = state + model.size
    for j in range(lanes):
        work[at(CASES, j)] += work[at(tally, j)]
    for output in range(outputs + 2 if row >= 0 else 0):
        low, high = (CASES, 0) if output == outputs else (tally, 0)
        if output < outputs:
            low, high = state + model.outputs[output, 0], state + model.outputs[output, 1]
        for j in range(lanes):
            out[output, row, np.uint64(first + j)] = work[at(low, j)]
        for stage in range(low + 1, high):
            for j in range(lanes):
                out[output, row, np.uint64(first + j)] += work[at(stage, j)]
    for j in range(lanes):
        work[at(tally, j)] = 0.0
        work[at(CONTACT, j)] *= work[at(CONTACT, j)] > _NEGLIGIBLE
    for compartment in range(model.past_infectious):
        for j in range(lanes):
            work[at(state + compartment, j)] *= abs(work[at(state + compartment, j)]) > _NEGLIGIBLE
