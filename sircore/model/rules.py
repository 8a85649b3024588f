"""One step of each fixed-step rule, for any declared model and many runs at once.

Everything lies in one work array, a row for each quantity and a lane for each run, so that the CPU
vectorises the lanes from `low` to `high`. Its fixed row length shows the compiler that rows do not overlap.
"""

import numpy as np

from sircore.arrays import Array
from sircore.model.compartments import RATES, Law, Tables
from sircore.model.compiling import inlined

LANES = 128
_ROW = LANES + 8  # with a power of two, the rows would compete for the same lines of the cache
# A row for each rate comes first. After these come the blocks, each with a row for every compartment,
# one for new infections, and one of ones, which stands for outside.
FADE, STEP, POPULATION, CASES, _FORCE, _NOWHERE, _BLOCKS = range(len(RATES), len(RATES) + 7)
STATE, _BLOCK_COUNT = 0, 4  # the other blocks are each rule's own
CONTACT, DOSES = RATES.index("contact"), RATES.index("doses")
_RECOVERY, _BIRTHS, _MORTALITY = map(RATES.index, ("recovery", "births", "mortality"))
# A flow of fixed size takes at most this share of its source in a step, and so never overdraws it.
_MOST_TAKEN = 0.5


@inlined
def at(row: int, lane: int) -> int:
    return np.uint64(row * _ROW + lane)  # type: ignore[return-value]  # unsigned, so never wrapped around


@inlined
def block(model: Tables, number: int) -> int:
    return _BLOCKS + number * (model.size + 2)


@inlined
def flow_of(model: Tables, flow: int) -> tuple[int, int, int, int, int]:
    flows = model.flows
    return flows[flow, 0], flows[flow, 1], flows[flow, 2], flows[flow, 3], flows[flow, 4]


def new_work(model: Tables) -> Array:
    """Its rows start on a line of the cache, which suits the widest vectors."""
    size = block(model, _BLOCK_COUNT) * _ROW
    spare = np.zeros(size + 8)
    work = spare[-spare.ctypes.data % 64 // 8 :][:size]
    work.reshape(-1, _ROW)[_BLOCKS + model.size + 1 :: model.size + 2] = 1
    return work


@inlined
def _copy(model: Tables, work: Array, low: int, high: int, source: int, target: int) -> None:
    for row in range(model.size + 1):
        for j in range(low, high):
            work[at(target + row, j)] = work[at(source + row, j)]


@inlined
def _set_force(model: Tables, work: Array, low: int, high: int, state: int, season: float) -> None:
    for j in range(low, high):
        work[at(_FORCE, j)] = season * work[at(CONTACT, j)] * work[at(state + model.first_infectious, j)]
    for stage in range(model.first_infectious + 1, model.past_infectious):
        for j in range(low, high):
            work[at(_FORCE, j)] += season * work[at(CONTACT, j)] * work[at(state + stage, j)]


@inlined
def _rationed(work: Array, j: int, law: int, rate: int, source: int, target: int, h: float) -> float:
    """The rate for each person in the source, of a flow whose whole size is given."""
    among = work[at(source, j)]
    if law == Law.DOSES:
        among = max(among, work[at(POPULATION, j)] - work[at(target, j)])
    return min(work[at(rate, j)] / max(among, 1e-200), _MOST_TAKEN / h)


@inlined
def _any(work: Array, low: int, high: int, row: int) -> bool:
    found = False
    for j in range(low, high):
        found |= work[at(row, j)] != 0
    return found


@inlined
def _move(
    model: Tables,
    work: Array,
    low: int,
    high: int,
    state: int,
    into: int,
    reach: float,
    season: float,
    h: float,
) -> None:
    """Move the people in the block `into` by `reach` of a step, along the flows of the block `state`."""
    _set_force(model, work, low, high, state, season)
    for flow in range(len(model.flows)):
        source, target, rate, law, is_infection = flow_of(model, flow)
        if law == Law.DOSES and not _any(work, low, high, rate):  # most days lie outside any campaign
            continue
        if law == Law.WHILE_ANY or law == Law.DOSES:  # contact, the first flow, has done with _FORCE
            for j in range(low, high):
                work[at(_FORCE, j)] = _rationed(work, j, law, rate, state + source, state + target, h)
        rate = rate if law == Law.EACH else _FORCE
        loses = into + source if source < model.size else _NOWHERE
        gains = into + target if target < model.size else _NOWHERE
        for j in range(low, high):
            moved = reach * work[at(STEP, j)] * work[at(state + source, j)] * work[at(rate, j)]
            work[at(loses, j)] -= moved
            work[at(gains, j)] += moved
            if is_infection:
                work[at(into + model.size, j)] += moved


@inlined
def _fade(work: Array, low: int, high: int) -> None:
    """By half a step."""
    for j in range(low, high):
        work[at(CONTACT, j)] *= work[at(FADE, j)]


Seasons = tuple[float, float, float]  # the factor on β at a step's start, middle and end


@inlined
def euler(model: Tables, work: Array, low: int, high: int, seasons: Seasons, h: float) -> None:
    state, before = block(model, STATE), block(model, 1)
    _copy(model, work, low, high, state, before)
    _move(model, work, low, high, before, state, 1.0, seasons[0], h)
    _fade(work, low, high)
    _fade(work, low, high)


@inlined
def rk4(model: Tables, work: Array, low: int, high: int, seasons: Seasons, h: float) -> None:
    """The classical rule, written with its three trial states in place of their slopes: it stores less."""
    state, first, second, third = block(model, STATE), block(model, 1), block(model, 2), block(model, 3)
    _copy(model, work, low, high, state, first)
    _move(model, work, low, high, state, first, 0.5, seasons[0], h)
    _fade(work, low, high)
    _copy(model, work, low, high, state, second)
    _move(model, work, low, high, first, second, 0.5, seasons[1], h)
    _copy(model, work, low, high, state, third)
    _move(model, work, low, high, second, third, 1.0, seasons[1], h)
    _fade(work, low, high)
    for row in range(model.size + 1):
        for j in range(low, high):
            now = work[at(state + row, j)]
            moves = (work[at(first + row, j)] - now) + 2 * (work[at(second + row, j)] - now)
            work[at(state + row, j)] = now + (moves + (work[at(third + row, j)] - now)) * (1 / 3)
    _move(model, work, low, high, third, state, 1 / 6, seasons[2], h)


@inlined
def implicit_euler(
    model: Tables, work: Array, lanes: int, season: float, h: float, tolerance: float, rounds: int
) -> int:
    """Iterate on people = (before + h·inflow) / (1 + h·outflow a head), which stays positive.

    Returns the rounds that are left, or a negative number if they did not suffice.
    """
    state, trial, inflow, outflow = block(model, STATE), block(model, 1), block(model, 2), block(model, 3)
    _fade(work, 0, lanes)
    _fade(work, 0, lanes)
    _copy(model, work, 0, lanes, state, trial)
    unsettled = 1
    while unsettled and rounds >= 0:
        _set_force(model, work, 0, lanes, trial, season)
        for flow in range(len(model.flows)):
            source, target, rate, law, is_infection = flow_of(model, flow)
            if law == Law.WHILE_ANY or law == Law.DOSES:
                for j in range(lanes):
                    work[at(_FORCE, j)] = _rationed(work, j, law, rate, trial + source, trial + target, h)
            rate = rate if law == Law.EACH else _FORCE
            for j in range(lanes):
                moved = work[at(rate, j)] * work[at(trial + source, j)]
                work[at(outflow + source, j)] += work[at(rate, j)]
                work[at(inflow + target, j)] += moved
                if is_infection:
                    work[at(inflow + model.size, j)] += moved
        unsettled, rounds = 0, rounds - 1
        for row in range(model.size + 1):
            for j in range(lanes):
                step = work[at(STEP, j)]
                people = work[at(state + row, j)] + step * work[at(inflow + row, j)]
                people /= 1 + step * work[at(outflow + row, j)]
                unsettled += abs(people - work[at(trial + row, j)]) > tolerance * (people + 1e-20)
                work[at(trial + row, j)], work[at(inflow + row, j)], work[at(outflow + row, j)] = people, 0, 0
    _copy(model, work, 0, lanes, trial, state)
    return rounds


@inlined
def implicit_sir(model: Tables, work: Array, lanes: int) -> None:
    """For SIR alone: solve c·k·I′² + B·I′ − a·I = 0, by the form of the root that does not cancel."""
    s = block(model, STATE)
    i, r, tally = s + 1, s + 2, s + 3
    for j in range(min(lanes, LANES)):
        work[at(CONTACT, j)] *= work[at(FADE, j)] ** 2
        I, h, gamma, mu = work[at(i, j)], work[at(STEP, j)], work[at(_RECOVERY, j)], work[at(_MORTALITY, j)]
        a, c, k = 1 + h * mu, 1 + h * (gamma + mu), h * work[at(CONTACT, j)]
        supply = work[at(s, j)] + h * work[at(_BIRTHS, j)]
        B = c * a - k * (supply + I)
        root = np.sqrt(B * B + 4 * c * k * a * I)
        if I > 0:
            I = 2 * a * I / (B + root) if B > 0 else (root - B) / (2 * c * k)
        S = supply / (a + k * I)
        work[at(s, j)], work[at(i, j)] = S, I
        work[at(r, j)] = (work[at(r, j)] + h * gamma * I) / a
        work[at(tally, j)] += k * S * I
