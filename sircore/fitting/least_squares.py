"""Fit β and γ with the real population, by the residual sum of squares (Martín Barroso, 2020)."""

from dataclasses import replace

import numpy as np

from sircore.arrays import Values
from sircore.fitting.curve import CurveProblem, curve_result, held_gamma, rough_beta, rough_gamma
from sircore.fitting.observed import Observed
from sircore.fitting.options import FitOptions
from sircore.fitting.projection import scenario_from
from sircore.fitting.result import FitResult
from sircore.notes import Note

PARAMETERS = ("beta", "gamma", "N")


def fit_least_squares(observed: Observed, options: FitOptions) -> FitResult:
    problem = _problem(observed, options)
    best = problem.polish(problem.search(_starts(problem)))
    notes = []
    if options.as_published and observed.counts_cases:
        notes.append(Note("unlike-with-like"))
    elif observed.rebuilt_with is not None and "gamma" not in options.fix:
        notes.append(Note("not-determined", name="r0"))  # cases alone give only β − γ
    return curve_result("least-squares", problem, best, options, problem.refit, notes)


def _problem(observed: Observed, options: FitOptions) -> CurveProblem:
    gamma = held_gamma(observed, options)
    bounds = {"beta": (0.0, 5.0), "gamma": (0.0, 2.0)}
    pairs: tuple[tuple[str, str], ...] = (("confirmed", "confirmed"), ("active", "active"))
    if not observed.counts_cases:
        pairs = pairs[1:]
    elif options.as_published:
        # The source takes every case to be still active, and fits both rates in [0, 1].
        observed = replace(observed, active=observed.confirmed, rebuilt_with=0.0, deaths=None)
        observed = replace(
            observed, notes=tuple(note for note in observed.notes if note.code != "gamma-assumed")
        )
        pairs, gamma, bounds = (
            (("active", "confirmed"),),
            options.fix.get("gamma"),
            dict.fromkeys(bounds, (0.0, 1.0)),
        )
    elif observed.rebuilt_with is not None:
        pairs = pairs[:1]
    rates = {"beta": options.fix.get("beta", 1.0), "gamma": gamma or rough_gamma(observed)}
    template = scenario_from(observed, options, 0, population=observed.known_population(options), **rates)
    held = {*options.fix, *(["gamma"] if gamma is not None else [])}
    return CurveProblem(
        observed, template, {name: bounds[name] for name in bounds if name not in held}, pairs
    )


def _starts(problem: CurveProblem) -> Values:
    """Along the ridge where β − γ is right, since the data may say little else."""
    template = problem.template
    gammas = [template.gamma, 0.1, 0.4, 0.7] if "gamma" in problem.bounds else [template.gamma]
    betas = [
        rough_beta(problem.observed, gamma, np.array(template.population), np.zeros(())) for gamma in gammas
    ]
    starts = {"beta": np.array(betas), "gamma": np.array(gammas)}
    return {name: starts[name] for name in problem.bounds}
