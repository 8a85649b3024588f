"""Adding up the forecasts of several diseases, path by path."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sircore.arrays import Array
from sircore.cases.series import CaseSeries
from sircore.days import WEEK
from sircore.estimating.history import History
from sircore.forecasting.outlook import Outlook, cleaned_histories
from sircore.forecasting.paths import Paths
from sircore.forecasting.scores import quantiles_of
from sircore.model.draws import scores_of
from sircore.notes import InputError, Note

# Between the errors of two viruses' forecasts for one winter, as benchmarks/virus_correlation.py finds it.
CORRELATION = 0.2


def pairing(forecasts: Sequence[Outlook]) -> list[Array]:
    """For each disease, which of its paths goes with the first one's path 0, 1, 2…

    A Gaussian copula joins the paths by the size of their seasons. It is seeded by the diseases' names,
    so the same paths meet whichever disease comes first.
    """
    orders, names = [], [each.disease for each in forecasts]
    for number, forecast in enumerate(forecasts):
        sizes = next(iter(forecast.paths.values())).expected.sum(axis=0)
        seed = f"winter of {forecast.disease} {names[:number].count(forecast.disease)}"
        shared, own = scores_of("winter", len(sizes))[0], scores_of(seed, len(sizes))[0]
        scores = np.sqrt(CORRELATION) * shared + np.sqrt(1 - CORRELATION) * own
        orders.append(sizes.argsort(kind="stable")[scores.argsort().argsort()])
    return [order[orders[0].argsort()] for order in orders]


def paired_sum(runs: Sequence[Array], orders: Sequence[Array]) -> Array:
    """Each array has its runs along the last axis."""
    return np.sum([each[..., order] for each, order in zip(runs, orders, strict=True)], axis=0)


def check_can_be_added(forecasts: Sequence[Outlook]) -> None:
    if any(each.ends != forecasts[0].ends for each in forecasts):
        raise InputError("different-weeks")
    if not set.intersection(*(set(each.paths) for each in forecasts)):
        raise InputError("nothing-in-common")


def summed_outlook(forecasts: Sequence[Outlook], series: CaseSeries) -> Outlook:
    """`series` is the sum of the diseases' counts."""
    check_can_be_added(forecasts)
    first, orders = forecasts[0], pairing(forecasts)
    histories = cleaned_histories(series, first.as_of)[0]
    paths = {
        target: _summed_paths([each.paths[target] for each in forecasts], orders, history)
        for target, history in histories.items()
        if all(target in each.paths for each in forecasts)
    }
    if not paths:
        raise InputError("nothing-in-common")
    return replace(
        first,
        paths=paths,
        quantiles={
            name: quantiles_of(each.reported[: len(first.ends)]).round() for name, each in paths.items()
        },
        levels={target: sum(each.levels[target] for each in forecasts) for target in paths},
        disease="",
        hub_disease="",
        warnings=notes_by_disease([(each.disease, each.warnings) for each in forecasts]),
    )


def _summed_paths(parts: Sequence[Paths], orders: Sequence[Array], history: History) -> Paths:
    skipped = [max(history.origin - each.history.origin, 0) // WEEK for each in parts]
    weeks = min(len(each.expected) - skip for each, skip in zip(parts, skipped, strict=True))
    expected = [each.expected[skip : skip + weeks] for each, skip in zip(parts, skipped, strict=True)]
    reported = paired_sum([each.reported for each in parts], orders)
    return Paths(history, parts[0].ends, reported, paired_sum(expected, orders))


def notes_by_disease(parts: Sequence[tuple[str, Sequence[Note]]]) -> tuple[Note, ...]:
    """A note that all the diseases have stands once. Any other says which profile it is `about`."""
    shared = set.intersection(*({repr(note) for note in notes} for _, notes in parts))
    found = [note for note in parts[0][1] if repr(note) in shared]
    for disease, notes in parts:
        found += [Note(note.code, **note.values, about=disease) for note in notes if repr(note) not in shared]
    return tuple(found)
