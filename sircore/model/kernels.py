"""The fixed-step integrators, compiled. Each advances many runs at once, so that the CPU vectorises them.

Importing this module loads numba, which is slow: import it where it is used.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from numba import njit

from sircore.arrays import Array

RULES = {"euler": 0, "implicit-euler": 1, "rk4": 2}
# Counts below this are set to zero: subnormal floats are a hundred times slower.
_NEGLIGIBLE = 1e-250
_LANES = 256
# Rows of the work array. Its fixed row length lets the compiler prove that the rows do not overlap.
_S, _I, _R, _C, _CONTACT, _FADE, _GAMMA, _H = (row * _LANES for row in range(8))


def compiled(function: Callable[..., None]) -> Callable[..., None]:
    compile_with = partial(njit, nogil=True, error_model="numpy", fastmath={"contract"})
    try:
        return compile_with(cache=True)(function)
    except RuntimeError:  # no folder to cache in can be written to, so every start compiles
        return compile_with()(function)


@compiled
def _euler(work: Array, lanes: int, births: float, mu: float) -> None:
    for j in range(min(lanes, _LANES)):
        S, I, h = work[_S + j], work[_I + j], work[_H + j]
        infections, removals = work[_CONTACT + j] * S * I, work[_GAMMA + j] * I
        work[_S + j] = S + h * (births - mu * S - infections)
        work[_I + j] = I + h * (infections - removals - mu * I)
        work[_R + j] += h * (removals - mu * work[_R + j])
        work[_C + j] += h * infections
        work[_CONTACT + j] *= work[_FADE + j] ** 2


@compiled
def _implicit_euler(work: Array, lanes: int, births: float, mu: float) -> None:
    """Solve c·k·I′² + B·I′ − a·I = 0, by the form of the root that does not cancel."""
    for j in range(min(lanes, _LANES)):
        work[_CONTACT + j] *= work[_FADE + j] ** 2
        I, h, gamma = work[_I + j], work[_H + j], work[_GAMMA + j]
        a, c, k = 1 + h * mu, 1 + h * (gamma + mu), h * work[_CONTACT + j]
        supply = work[_S + j] + h * births
        B = c * a - k * (supply + I)
        root = np.sqrt(B * B + 4 * c * k * a * I)
        if I > 0:
            I = 2 * a * I / (B + root) if B > 0 else (root - B) / (2 * c * k)
        S = supply / (a + k * I)
        work[_S + j], work[_I + j] = S, I
        work[_R + j] = (work[_R + j] + h * gamma * I) / a
        work[_C + j] += k * S * I


@compiled
def _rk4(work: Array, lanes: int, births: float, mu: float) -> None:
    for j in range(min(lanes, _LANES)):
        S1, I1, R1, h, gamma = work[_S + j], work[_I + j], work[_R + j], work[_H + j], work[_GAMMA + j]
        half, leave = 0.5 * h, gamma + mu
        b_start = work[_CONTACT + j]
        b_middle = b_start * work[_FADE + j]
        b_end = b_middle * work[_FADE + j]

        f1 = b_start * S1 * I1
        S2, I2 = S1 + half * (births - mu * S1 - f1), I1 + half * (f1 - leave * I1)
        R2 = R1 + half * (gamma * I1 - mu * R1)
        f2 = b_middle * S2 * I2
        S3, I3 = S1 + half * (births - mu * S2 - f2), I1 + half * (f2 - leave * I2)
        R3 = R1 + half * (gamma * I2 - mu * R2)
        f3 = b_middle * S3 * I3
        S4, I4 = S1 + h * (births - mu * S3 - f3), I1 + h * (f3 - leave * I3)
        R4 = R1 + h * (gamma * I3 - mu * R3)
        f4 = b_end * S4 * I4

        sixth = h * (1 / 6)
        infections = sixth * (f1 + 2 * (f2 + f3) + f4)
        infected_days = sixth * (I1 + 2 * (I2 + I3) + I4)
        work[_S + j] = S1 + h * births - mu * sixth * (S1 + 2 * (S2 + S3) + S4) - infections
        work[_I + j] = I1 + infections - leave * infected_days
        work[_R + j] = R1 + gamma * infected_days - mu * sixth * (R1 + 2 * (R2 + R3) + R4)
        work[_C + j] += infections
        work[_CONTACT + j] = b_end


@compiled
def integrate(
    rule: int,
    nodes: Array,
    substeps: Array,
    segments: Array,
    level: Array,
    fades: Array,
    runs: Array,
    births: float,
    mu: float,
    out: Array,
) -> None:
    """Advance from node to node and write the last nodes' S, I, R, C and new cases into `out`.

    `runs` has a column a run and the rows N, γ, decay, I, R and the time of that state, before
    which the run stands still. `out` is (5, nodes kept, runs).
    """
    work = np.zeros(8 * _LANES)
    total = np.zeros(_LANES)
    skipped = len(nodes) - out.shape[1]
    for first in range(0, runs.shape[1], _LANES):
        lanes = min(_LANES, runs.shape[1] - first)
        block = slice(first, first + lanes)
        N, gamma, decay = runs[0, block], runs[1, block], runs[2, block]
        I, R, begins = runs[3, block], runs[4, block], runs[5, block]
        all_begun = begins.max()
        for j in range(lanes):
            work[_S + j], work[_I + j], work[_R + j] = max(N[j] - I[j] - R[j], 0.0), I[j], R[j]
            work[_C + j], work[_GAMMA + j], total[j] = 0.0, gamma[j], I[j] + R[j]
        segment, h = -1, 0.0
        for node in range(len(nodes)):
            if node:
                start, end, count = nodes[node - 1], nodes[node], substeps[node - 1]
                if segments[node - 1] != segment or (end - start) / count != h or start < all_begun + 1:
                    segment, h = segments[node - 1], (end - start) / count
                    for j in range(lanes):
                        work[_H + j] = max(end - max(start, begins[j]), 0.0) / count
                        work[_CONTACT + j], work[_FADE + j] = level[segment, first + j] / N[j], 1.0
                    if fades[segment]:
                        for j in range(lanes):
                            work[_CONTACT + j] *= np.exp(-decay[j] * start)
                            work[_FADE + j] = np.exp(-decay[j] * h / 2)
                for _ in range(count):
                    if rule == 2:
                        _rk4(work, lanes, births, mu)
                    elif rule == 1:
                        _implicit_euler(work, lanes, births, mu)
                    else:
                        _euler(work, lanes, births, mu)
            _record(work, total, lanes, out, node - skipped, first)


@compiled
def _record(work: Array, total: Array, lanes: int, out: Array, row: int, first: int) -> None:
    """Move the infections since the last node into the total, and keep the state if `row` is wanted."""
    for j in range(lanes):
        total[j] += work[_C + j]
    if row >= 0:
        for index, source in ((0, _S), (1, _I), (2, _R), (4, _C)):
            values, target = work[source : source + lanes], out[index, row, first : first + lanes]
            for j in range(lanes):
                target[j] = values[j]
        target = out[3, row, first : first + lanes]
        for j in range(lanes):
            target[j] = total[j]
    for j in range(min(lanes, _LANES)):
        work[_C + j] = 0.0
        work[_S + j] *= abs(work[_S + j]) > _NEGLIGIBLE
        work[_I + j] *= abs(work[_I + j]) > _NEGLIGIBLE
        work[_CONTACT + j] *= work[_CONTACT + j] > _NEGLIGIBLE
