"""Applying the rates fitted to one place to another: "Colombia, if it spreads as in Italy"."""

from dataclasses import replace

import numpy as np

from sircore.cases.series import CaseSeries
from sircore.fitting.observed import observe
from sircore.fitting.options import FitOptions
from sircore.fitting.projection import rate, scenario_from, with_samples
from sircore.fitting.result import FitResult
from sircore.model.draws import draw
from sircore.model.indicators import beta_on
from sircore.model.transmission import transmission
from sircore.notes import Note

_RUNS = 200


def transfer(result: FitResult, series: CaseSeries, options: FitOptions) -> FitResult:
    """Project `series` from its last report in the window, with the β and γ that the fit ends on.

    β is carried over, and not β/N: contacts a day do not grow with a country's size.
    """
    source = result.scenario
    gamma = max(source.gamma, 0.001)
    target = observe(series, replace(options, fix={}, assumed_gamma=gamma))
    end = source.offset(result.observed.end)
    scenario = scenario_from(
        target,
        options,
        -1,
        beta=rate(beta_on(source, end)),
        gamma=source.gamma,
        decay=source.decay,
        population=target.known_population(FitOptions()),
        integrator=source.integrator,
        step=source.step,
    )
    samples = {}
    if options.bands and result.band_kind == "resampled":
        draws = draw(source, _RUNS)
        samples = {
            "beta": transmission(source, draws).at(np.array([end]))[0],
            "gamma": draws.gamma,
            "decay": draws.decay,
        }
    scenario, paths = with_samples(scenario, samples, options)
    warnings = (Note("borrowed-rates"), *result.warnings)
    return replace(
        result,
        scenario=scenario,
        paths=paths,
        observed=target,
        expected=np.empty(0),
        steps=(),
        warnings=warnings,
    )
