"""Simulated outbreaks with known parameters, each drawn from one fitting method's own model.

They are integrated here with SciPy, or by the method's own recurrence, and never by sircore.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats
from scipy.integrate import odeint

from sircore import CaseSeries
from sircore.arrays import Array

POPULATION = 5e6


@dataclass(frozen=True)
class Trial:
    """`truth` is by parameter name; `steps` gives the true value of each step that a fit returns."""

    series: CaseSeries
    truth: dict[str, float]
    options: dict[str, Any] = field(default_factory=dict)
    steps: Callable[[int], float] | None = None


def noisy(random: Generator, expected: Array, size: float) -> Array:
    """Negative-binomial counts, with variance μ + μ²/size."""
    return random.negative_binomial(size, size / (size + np.maximum(expected, 1e-9)))


def reported(random: Generator, confirmed: Array, removed: Array | None) -> CaseSeries:
    size = random.uniform(8, 40)

    def totals(curve: Array) -> Array:
        return np.cumsum([round(curve[0]), *noisy(random, np.diff(curve), size)])

    counts = {"confirmed": totals(confirmed)} | ({} if removed is None else {"recovered": totals(removed)})
    return CaseSeries.of("simulated", np.arange(len(confirmed)), False, POPULATION, **counts)


def sir(
    beta: Callable[[float], float], gamma: float, N: float, seed: float, times: Array
) -> tuple[Array, Array]:
    def slopes(state: Array, t: float) -> tuple[float, float]:
        cases, removed = state
        return beta(t) * (N - cases) * (cases - removed) / N, gamma * (cases - removed)

    cases, removed = odeint(slopes, [seed, 0], times, hmax=0.5, rtol=1e-9).T
    return cases, removed


def implicit_sir(betas: Array, gamma: float, seed: float) -> tuple[Array, Array]:
    """Backward differences, which is what `daily-rates` and `decay` take an outbreak to be."""
    cases, removed = [seed], [0.0]
    for beta in betas:
        force = beta * (1 - cases[-1] / POPULATION)
        active = (cases[-1] - removed[-1]) / (1 - force + gamma)
        cases.append(cases[-1] + force * active)
        removed.append(removed[-1] + gamma * active)
    return np.array(cases), np.array(removed)


def least_squares(random: Generator) -> Trial:
    beta, gamma = random.uniform(0.2, 0.26), random.uniform(0.07, 0.12)
    curves = sir(lambda _: beta, gamma, POPULATION, 50, np.arange(46))
    return Trial(reported(random, *curves), {"beta": beta, "gamma": gamma})


def lockdown(random: Generator, recoveries: bool = True) -> Trial:
    beta, gamma, delta = random.uniform(0.22, 0.28), random.uniform(0.04, 0.07), random.uniform(0.45, 0.7)
    N, delay = random.uniform(4e4, 8e4), int(random.integers(2, 9))
    times = np.array([-delay, *range(91)])
    cases, removed = (
        curve[1:] for curve in sir(lambda t: beta * (delta if t >= 22 else 1), gamma, N, 10, times)
    )
    series = reported(random, cases, removed if recoveries else None)
    series.confirmed[0] = 10  # the method's seed is the first observation
    series.recovered[0] *= 0
    truth = {"beta": beta, "N": N, "delta": delta, "delay": delay}
    options: dict[str, Any] = {"lockdown": (22, None)}
    return (
        Trial(series, truth | {"gamma": gamma}, options)
        if recoveries
        else Trial(series, truth, options | {"fix": {"gamma": gamma}})
    )


def logistic(random: Generator) -> Trial:
    N, kappa, t0 = random.uniform(2e4, 2e5), random.uniform(0.1, 0.16), random.uniform(45, 55)
    cases = N / (1 + np.exp(-kappa * (np.arange(86) - t0)))
    return Trial(reported(random, cases, None), {"N": N, "kappa": kappa, "t0": t0})


def effective_population(random: Generator, kappa_known: bool = False) -> Trial:
    kappa, gamma = random.uniform(0.1, 0.14), random.uniform(0.04, 0.07)
    N, delay = random.uniform(5e4, 2e5), random.uniform(15, 25)
    curves = (
        curve[1:] for curve in sir(lambda _: kappa + gamma, gamma, N, 1, np.array([-delay, *range(101)]))
    )
    truth = {"beta": kappa + gamma, "gamma": gamma, "N": N, "delay": delay}
    return Trial(reported(random, *curves), truth, {"fix": {"kappa": kappa}} if kappa_known else {})


def daily_rates(random: Generator, continuous: bool = False) -> Trial:
    beta, gamma = random.uniform(0.15, 0.22), random.uniform(0.03, 0.07)
    curves = implicit_sir(np.full(25, beta), gamma, 300)
    if continuous:
        curves = sir(lambda _: beta, gamma, POPULATION, 300, np.arange(26))
    return Trial(reported(random, *curves), {"beta": beta, "gamma": gamma})


def decay(random: Generator, estimator: str = "active", continuous: bool = False) -> Trial:
    beta0, b0, gamma = random.uniform(0.2, 0.28), random.uniform(0.012, 0.025), 0.06
    curves = implicit_sir(beta0 * np.exp(-b0 * np.arange(1, 61)), gamma, 100)
    if continuous:
        curves = sir(lambda t: beta0 * np.exp(-b0 * t), gamma, POPULATION, 100, np.arange(61))
    options = {"estimator": estimator, "fix": {"gamma": gamma}}
    return Trial(reported(random, *curves), {"beta0": beta0, "b0": b0}, options)


def steps(random: Generator, estimator: str = "incidence", recoveries: bool = False) -> Trial:
    gamma, r0 = 0.1, np.linspace(2.6, 1.2, 12) * random.uniform(0.8, 1.2, 12)
    curves = sir(lambda t: gamma * r0[min(int(t // 5), 11)], gamma, POPULATION, 100, np.arange(61))
    series = reported(random, curves[0], curves[1] if recoveries else None)
    options = {"estimator": estimator, "fix": {} if recoveries else {"gamma": gamma}}
    return Trial(series, {"gamma": gamma} if recoveries else {}, options, lambda end: r0[end // 5 - 1])


def rt(random: Generator, as_published: bool = False) -> Trial:
    """The renewal equation, with a constant Rt."""
    value, size = random.uniform(1.1, 1.5), random.uniform(8, 40)
    interval = stats.gamma(a=(4 / 2.5) ** 2, scale=2.5**2 / 4, loc=1)
    weights = np.array([interval.cdf(b) - interval.cdf(a) for a, b in pairwise(np.arange(0.5, 62))])
    cases = [40.0]
    for _ in range(60):
        cases.append(float(noisy(random, value * weights[: len(cases)] @ cases[::-1], size)))
    series = CaseSeries.of("simulated", np.arange(61), False, POPULATION, confirmed=np.cumsum(cases))
    options = {"fix": {"serial_mean": 5, "serial_sd": 2.5}, "as_published": as_published, "start": 14}
    return Trial(series, {}, options, lambda _: value)
