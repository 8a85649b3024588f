"""The `adaptive` integrator: SciPy's LSODA at tight tolerance, restarted at each jump in β."""

import math
from itertools import pairwise

import numpy as np

from sircore.arrays import Array
from sircore.model.scenario import Scenario
from sircore.model.transmission import Transmission


def integrate_adaptive(scenario: Scenario, beta: Transmission, times: Array) -> Array:
    """S, I, R and C at `times`, as (4, times).

    I is integrated as its logarithm: a rebound grows from whatever is left after a strict measure,
    so I needs relative accuracy however small it gets.
    """
    from scipy.integrate import odeint

    N, gamma, mu = scenario.population, scenario.gamma, scenario.mortality
    births, seeded = scenario.births / N, scenario.infected > 0

    def slopes(state: Array, t: float, level: float, decay: float) -> tuple[float, ...]:
        s, log_i, r, _ = state.tolist()
        i = math.exp(min(log_i, 50)) if seeded else 0.0
        force = level * math.exp(-decay * t) * s
        return births - mu * s - force * i, force - gamma - mu, gamma * i - mu * r, force * i

    cases = (scenario.infected + scenario.removed) / N
    log_seed = math.log(scenario.infected) - math.log(N) if seeded else 0.0
    state = np.array([1 - cases, log_seed, scenario.removed / N, cases])
    jumps = beta.starts[(beta.starts > -scenario.delay) & (beta.starts < times[-1])]
    out = np.tile(state, (len(times), 1))
    for start, end in pairwise([-scenario.delay, *jumps, times[-1]]):
        inside = (times > start) & (times <= end)
        segment = beta.segment(np.array(start))
        rates = (float(beta.level[segment, 0]), scenario.decay * bool(beta.fades[segment]))
        # A span of a rounding error's length has no effect, and LSODA refuses it.
        stops = np.concatenate([[start], times[inside], [end]]) if end - start > 1e-12 else np.zeros(2)
        path = odeint(
            slopes, state, stops, rates, rtol=1e-12, atol=(1e-14, 1e-11, 1e-18, 1e-18), mxstep=10**5
        )
        state = path[-1]
        out[inside] = path[1:-1] if len(path) > 2 else state
    out[:, 1] = np.exp(out[:, 1]) if seeded else 0
    return np.maximum(out.T * N, 0)
