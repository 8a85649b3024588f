"""The checks that every fit goes through before it is shown."""

from dataclasses import replace

import numpy as np

from sircore.arrays import Values
from sircore.days import ordinal
from sircore.fitting.options import FitOptions
from sircore.fitting.result import Estimate, FitResult
from sircore.notes import Note

# An interval this wide says no more than common sense did.
_WIDEST_RATIO = 10
_WIDEST_DELAY = 20
_ZERO_IS_AN_ANSWER = ("delay", "delta", "b0")
_RATIO_SCALED = ("beta", "gamma", "N", "beta0", "r0", "kappa")


def at_bounds(best: dict[str, float], samples: Values, bounds: dict[str, tuple[float, float]]) -> list[Note]:
    """Parameters where a limit of the search, and not the data, sets the value or an interval's end."""
    notes = []
    for name, limits in bounds.items():
        ends = np.quantile(samples[name], [0.025, 0.975]) if name in samples else np.empty(0)
        telling = limits[1:] if name in _ZERO_IS_AN_ANSWER else limits
        if np.isclose(np.array([best[name], *ends])[:, None], telling, rtol=1e-4, atol=1e-7).any():
            notes.append(Note("not-determined", name=name))
    return notes


def diagnose(result: FitResult, options: FitOptions) -> FitResult:
    """Add R0 and the warnings, and take the interval off whatever is not determined."""
    parameters = result.parameters | {name: Estimate.fixed(value) for name, value in options.fix.items()}
    undetermined = result.undetermined
    if "beta" in parameters and "r0" not in parameters:
        if parameters["gamma"].value > 0:
            parameters["r0"] = _r0(parameters, result.samples)
        if "r0" in parameters and {"beta", "gamma"} & set(undetermined):
            undetermined.append("r0")
    undetermined += [name for name, estimate in parameters.items() if _is_too_wide(name, estimate)]
    undetermined = list(dict.fromkeys(undetermined))
    for name in undetermined:
        parameters[name] = Estimate(parameters[name].value)
    notes = [Note("not-determined", name=name) for name in undetermined]
    notes += [note for note in result.warnings if note.code != "not-determined"]
    if result.band_kind == "one-at-a-time" and result.samples:
        notes.append(Note("one-at-a-time"))
    elif options.band == "one-at-a-time" and options.bands:
        notes.append(Note("own-intervals"))
    if "N" in parameters and not parameters["N"].held:
        notes.append(Note("effective-population"))
    return replace(result, parameters=parameters, warnings=(*notes, *_misfit(result), *result.observed.notes))


def _r0(parameters: dict[str, Estimate], samples: Values) -> Estimate:
    beta, gamma = parameters["beta"], parameters["gamma"]
    if beta.held and gamma.held:
        return Estimate.fixed(beta.value / gamma.value)
    if not samples:
        return Estimate(beta.value / gamma.value)
    ratios = samples.get("beta", beta.value) / np.maximum(samples.get("gamma", gamma.value), 1e-9)
    return Estimate.among(beta.value / gamma.value, np.atleast_1d(ratios))


def _is_too_wide(name: str, estimate: Estimate) -> bool:
    if estimate.held or estimate.low is None or estimate.high is None:
        return False
    if name == "delay":
        return estimate.high - estimate.low > max(_WIDEST_DELAY, estimate.value)
    if name == "delta":
        return estimate.high - estimate.low > 1
    return name in _RATIO_SCALED and estimate.high > _WIDEST_RATIO * estimate.low


def _misfit(result: FitResult) -> list[Note]:
    observed, paths = result.observed, result.paths
    if "I" not in paths or ordinal(paths["I"].start) > ordinal(observed.start):
        return []
    rows = observed.t + ordinal(observed.start) - ordinal(paths["I"].start)
    model, seen = paths["cumulative"].values[rows] - observed.earlier, observed.confirmed[:, 0]
    if observed.counts_cases:
        weeks = np.unique(np.searchsorted(observed.t, [*range(0, observed.span, 7), observed.span]))
        model_weeks, seen_weeks = np.diff(model[weeks]), np.diff(seen[weeks])
    else:
        model_weeks, seen_weeks = paths["I"].values[rows], seen
    notes = []
    chance = 2 * np.sqrt(np.abs(seen_weeks)).sum()
    if np.abs(model_weeks - seen_weeks).sum() > max(0.25 * seen_weeks.sum(), chance):
        notes.append(Note("poor-fit"))
    active = observed.active[:, 0]
    active_off = abs(paths["I"].values[rows[-1]] - active[-1]) > max(
        0.3 * active[-1], 0.03 * active.max(), 10
    )
    cases_off = observed.counts_cases and abs(model[-1] - seen[-1]) > max(0.1 * (seen[-1] - seen[0]), 10)
    if active_off or cases_off:
        notes.append(Note("far-from-last"))
    return notes
