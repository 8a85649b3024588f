"""The scenario that continues a window's observations."""

from typing import Any

import numpy as np

from sircore.days import shift
from sircore.fitting.observed import Observed
from sircore.fitting.options import FitOptions
from sircore.fitting.result import tidy
from sircore.model.scenario import MAX_DAYS, Scenario


def death_fraction(observed: Observed) -> float:
    """The slope of the window's deaths against its removals; 0 where there are no deaths to go by."""
    if observed.deaths is None or not observed.counts_cases:
        return 0.0
    removed = observed.removed[:, 0] - observed.removed[0, 0]
    deaths = observed.deaths - observed.deaths[0]
    return tidy(np.clip(deaths @ removed / max(removed @ removed, 1e-9), 0, 1))


def scenario_from(observed: Observed, options: FitOptions, report: int, **settings: Any) -> Scenario:
    """A scenario that starts from the state of the first (0) or last (-1) report."""
    offset = int(observed.t[report])
    state: dict[str, Any] = {
        "infected": tidy(max(observed.active[report, 0], 0)),
        "removed": tidy(max(observed.removed[report, 0], 0)),
        "earlier": tidy(observed.earlier),
        "start": shift(observed.start, offset),
        "days": min(observed.span - offset + options.days_ahead, MAX_DAYS),
        "death_fraction": death_fraction(observed),
        "dead": None if observed.deaths is None else tidy(max(observed.deaths[report], 0)),
    }
    return Scenario(**(state | settings))
