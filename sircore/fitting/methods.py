"""The list of methods, and the entry to all of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from sircore.cases.series import CaseSeries
from sircore.days import Day, parse_day
from sircore.fitting import lockdown
from sircore.fitting.diagnostics import diagnose
from sircore.fitting.observed import Observed, observe
from sircore.fitting.options import FitOptions
from sircore.fitting.result import FitResult
from sircore.names import find_name
from sircore.notes import InputError, check_choice


@dataclass(frozen=True)
class Method:
    """`parameters` can be held fixed. The first of `estimators` is the default."""

    run: Callable[[Observed, FitOptions], FitResult]
    parameters: tuple[str, ...]
    estimators: tuple[str, ...] = ()
    projects: bool = True


METHODS = {
    "lockdown": Method(lockdown.fit_lockdown, lockdown.PARAMETERS),
}


def fit(
    method: str,
    series: CaseSeries,
    *,
    start: Day | str | None = None,
    end: Day | str | None = None,
    population: float | None = None,
    fix: Mapping[str, float] | None = None,
    lockdown: tuple[Day | str, Day | str | None] | None = None,
    estimator: str | None = None,
    step_days: int = FitOptions.step_days,
    as_published: bool = False,
    optimiser: str = FitOptions.optimiser,
    band: str = FitOptions.band,
    bands: bool = True,
) -> FitResult:
    """Fit a method to the series between `start` and `end`, both included (default: all of it).

    Days are dates, ISO text or day numbers. `bands=False` skips the uncertainty. Raises `InputError`
    where the data cannot support the method. docs/methods.md describes the methods and options.
    """

    def day(given: Day | str | None) -> Day | None:
        return None if given is None else parse_day(given)

    options = FitOptions(
        start=day(start),
        end=day(end),
        population=population,
        fix=fix or {},
        lockdown=None if lockdown is None else (parse_day(lockdown[0]), day(lockdown[1])),
        estimator=estimator,
        step_days=step_days,
        as_published=as_published,
        optimiser=optimiser,
        band=band,
        bands=bands,
    )
    return run_fit(method, series, options)


def run_fit(name: str, series: CaseSeries, options: FitOptions) -> FitResult:
    name = find_name(name, METHODS, "unknown-method")
    method = METHODS[name]
    for parameter in options.fix:
        check_choice("fix", parameter, method.parameters)
    if options.estimator is not None:
        if not method.estimators:
            raise InputError("no-estimators", method=name)
        check_choice("estimator", options.estimator, method.estimators)
    return diagnose(method.run(observe(series, options), options))
