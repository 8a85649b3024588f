"""How often each method's 95% intervals hold the true parameter."""

import sys
from collections import defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np

import sircore
from benchmarks import outbreaks
from sircore.fitting.result import Estimate

Design = Callable[[np.random.Generator], outbreaks.Trial]

OWN_MODEL: dict[str, Design] = {
    "steps": outbreaks.steps,
    "steps, γ from recoveries": partial(outbreaks.steps, recoveries=True),
    "steps, active": partial(outbreaks.steps, estimator="active"),
    "rt": outbreaks.rt,
    "lockdown": outbreaks.lockdown,
    "lockdown, cases alone": partial(outbreaks.lockdown, recoveries=False),
    "decay": outbreaks.decay,
    "least-squares": outbreaks.least_squares,
    "daily-rates": outbreaks.daily_rates,
    "logistic": outbreaks.logistic,
    "effective-population, true κ given": partial(outbreaks.effective_population, kappa_known=True),
}
BIASED_BY_CONSTRUCTION: dict[str, Design] = {
    "effective-population, κ from the logistic": outbreaks.effective_population,
    "steps, cumulative": partial(outbreaks.steps, estimator="cumulative"),
    "decay, cumulative": partial(outbreaks.decay, estimator="cumulative"),
    "decay, on a continuous outbreak": partial(outbreaks.decay, continuous=True),
    "daily-rates, on a continuous outbreak": partial(outbreaks.daily_rates, continuous=True),
    "rt, as published": partial(outbreaks.rt, as_published=True),
}


def coverage(name: str, design: Design, trials: int, seed: int = 1) -> tuple[dict[str, float], int]:
    """The share of intervals that hold the truth, by parameter, and how many the user is not shown."""
    random, held, withheld = np.random.default_rng(seed), defaultdict(list), 0
    for _ in range(trials):
        trial = design(random)
        result = sircore.fit(name.split(",")[0], trial.series, **trial.options)
        for parameter, truth in trial.truth.items():
            estimate = result.parameters[parameter]
            if estimate.low is None:
                # Leaving these out would flatter the rest, which were picked for being narrow.
                withheld, estimate = (
                    withheld + 1,
                    Estimate.among(estimate.value, result.samples.get(parameter)),
                )
            if estimate.low is not None:
                held[parameter].append(estimate.low <= truth <= estimate.high)
        if trial.steps:
            held["each step"] += [step.low <= trial.steps(step.end) <= step.high for step in result.steps]
    return {parameter: float(np.mean(hits)) for parameter, hits in held.items()}, withheld


def main(trials: int = 400) -> None:
    for title, designs in (("Own model", OWN_MODEL), ("Biased by construction", BIASED_BY_CONSTRUCTION)):
        print(f"{title}, {trials} outbreaks each")
        for name, design in designs.items():
            shares, withheld = coverage(name, design, trials)
            listed = ", ".join(f"{parameter} {share:.1%}" for parameter, share in shares.items())
            print(f"  {name}: {listed} ({withheld} not determined)", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
