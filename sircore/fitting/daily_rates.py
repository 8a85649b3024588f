"""Average each day's own β and γ, from backward differences (De Castro, 2020)."""

from dataclasses import replace

import numpy as np

from sircore.arrays import Array, Values
from sircore.days import ordinal, shift
from sircore.fitting.observed import Observed, observe
from sircore.fitting.options import FitOptions
from sircore.fitting.projection import rate, scenario_from, with_samples
from sircore.fitting.resample import perturb
from sircore.fitting.result import Estimate, FitResult
from sircore.notes import InputError, Note

PARAMETERS = ("beta", "gamma", "N")
_FEWEST_DAYS = 3


def fit_daily_rates(observed: Observed, options: FitOptions) -> FitResult:
    if ordinal(observed.start) > ordinal(
        observed.series.first
    ):  # the first day's change needs the day before
        observed = observe(observed.series, replace(options, start=shift(observed.start, -1)))
    population = observed.known_population(options)
    usable = (np.diff(observed.t) == 1) & (observed.active[1:, 0] >= 1)
    if usable.sum() < _FEWEST_DAYS or (np.diff(observed.t) == 1).sum() < observed.span / 2:
        raise InputError("needs-daily")
    held = {"gamma": observed.rebuilt_with} if observed.rebuilt_with is not None else {}
    held |= {name: options.fix[name] for name in ("beta", "gamma") if name in options.fix}
    daily = {
        name: values for name, values in _rates(observed, population, usable).items() if name not in held
    }
    best = held | {name: rate(values.mean(), name) for name, values in daily.items()}

    # Backward differences are the implicit Euler rule: only with it do these rates give the growth seen.
    scenario = scenario_from(
        observed, options, -1, population=population, integrator="implicit-euler", step=1, **best
    )
    exposure = observed.exposure(population)[:, 0]
    expected = exposure * np.diff(observed.confirmed[:, 0]).sum() / exposure.sum()
    samples: Values = {}
    if options.bands and options.band == "resampled":
        redrawn = _rates(perturb(observed, expected, best["gamma"], 1), population, usable)
        means = {name: redrawn[name].mean(axis=0) for name in daily}
        samples = {name: (row - np.median(row) + best[name]).clip(0, 10) for name, row in means.items()}
    elif options.bands:
        samples = _one_at_a_time(daily, best)
    scenario, paths = with_samples(scenario, samples, options)
    parameters = {name: Estimate.among(best[name], samples.get(name)) for name in daily}
    parameters = {
        name: Estimate.fixed(value) for name, value in (best | {"N": population}).items()
    } | parameters
    notes = [Note("not-determined", name=name) for name in daily if best[name] == 0]
    return FitResult(
        method="daily-rates",
        parameters={name: parameters[name] for name in PARAMETERS},
        loss=float(sum(((values - best[name]) ** 2).sum() for name, values in daily.items())),
        scenario=scenario,
        observed=observed,
        expected=expected,
        paths=paths,
        warnings=(*notes, Note("backward-differences")),
        samples=samples,
        band_kind=options.band,
    )


def _rates(observed: Observed, population: float, usable: Array) -> Values:
    """βₙ = −N·ΔSₙ/(SₙIₙ) and γₙ = ΔRₙ/Iₙ, as (days, runs)."""
    active, share = observed.active[1:][usable], (1 - observed.confirmed[1:][usable] / population).clip(1e-6)
    return {
        "beta": np.diff(observed.confirmed, axis=0)[usable] / (share * active),
        "gamma": np.diff(observed.removed, axis=0)[usable] / active,
    }


def _one_at_a_time(daily: Values, best: dict[str, float]) -> Values:
    runs = {name: np.full(2 * len(daily), best[name]) for name in daily}
    for index, (name, values) in enumerate(daily.items()):
        error = values.std(ddof=1) / np.sqrt(len(values))
        runs[name][2 * index : 2 * index + 2] = np.clip([best[name] - error, best[name] + error], 0, 10)
    return runs
