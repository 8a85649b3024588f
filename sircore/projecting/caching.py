"""Remembering an ensemble's runs, which take memory in proportion to their days."""

from collections.abc import Callable, Hashable
from functools import lru_cache, wraps
from typing import Any, TypeVar

from sircore.model.scenario import Scenario

_Result = TypeVar("_Result")
_LONG = 270  # days, at which one result takes about 10 MB


def cached_by_period(function: Callable[..., _Result]) -> Callable[..., _Result]:
    """Keep a scenario and doing nothing: for three diseases and their sum if short, and for one if long."""
    short, long = lru_cache(maxsize=8)(function), lru_cache(maxsize=2)(function)

    @wraps(function)
    def cached(scenario: Scenario, *others: Hashable) -> Any:
        return (long if scenario.days + scenario.delay > _LONG else short)(scenario, *others)

    return cached
