"""Fit the outlook's two regressions, and write sircore/forecasting/learnt.toml.

usage: python -m benchmarks.tune_regressions HISTORY_FOLDER [--validate]

It reads the CDC's influenza history and the JHU archive, both only up to 1 October 2022. With --validate it
writes nothing, and prints the error on seasons and on a disease that were left out of the fit.
"""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

import app  # noqa: F401  (sets the BLAS threads, before NumPy loads)
from benchmarks.places import EUROPE, load_countries
from sircore.arrays import Array, Values
from sircore.cases.peers import together
from sircore.days import WEEK
from sircore.forecasting.regression import UNIT, Regression, design
from sircore.forecasting.scores import BAND95, HORIZONS, LEVELS, holds, interval_score
from sircore.forecasting.terms import AHEAD, terms_of

TARGET = Path(__file__).parents[1] / "sircore" / "forecasting" / "learnt.toml"
_LAST = date(2022, 10, 1).toordinal()
_PANDEMIC = (date(2020, 2, 15).toordinal(), date(2021, 10, 1).toordinal())  # when influenza was not itself
_RIDGE = 0.01

_GROWTH = ("growth_1", "growth_2", "growth_3")
_SHAPE = (*_GROWTH, "growth_before", "level", "burden")
_YEARS = ("usual_change", "trusted_change", "usual_detail", "usual_lately", "above_usual")
_WAVES = (
    *("constant", *_SHAPE, "above_low", "below_peak", "rising", "steepness", "long_rise", "noisy_peers"),
    *(f"{kind}_{name}" for kind in ("pooled", "noisy") for name in _GROWTH),
    *(f"peers_{name}" for name in _SHAPE),
)
_CALENDAR = ("seasonal", "midseason", "late", *(f"holiday_{week}" for week in (-1, 0, 1, 2)))
_SPREAD = ("constant", "noise", "few", "new", "pooled", "level", "below_peak", "speed", "turning")
# Each regression's terms, and the weight of each kind of data in it.
KINDS = {
    "seasons": (
        (*_WAVES, *_YEARS, *(f"peers_{name}" for name in _YEARS), *_CALENDAR),
        {"iliplus": 0.5, "ilinet": 0.25, "flusurv": 0.25},
    ),
    "waves": (_WAVES, {"iliplus": 0.15, "ilinet": 0.15, "flusurv": 0.1, "cases": 0.3, "deaths": 0.3}),
}


@dataclass(frozen=True)
class Examples:
    """Weeks to forecast from. `changes` is (weeks ahead, examples), and `years` tells their seasons apart."""

    terms: Values
    changes: Array
    weights: Array
    years: Array

    def __getitem__(self, rows: Array) -> "Examples":
        terms = {name: each[..., rows] for name, each in self.terms.items()}
        return Examples(terms, self.changes[:, rows], self.weights[rows], self.years[rows])


def joined(parts: list[Examples]) -> Examples:
    terms = {
        name: np.hstack([np.broadcast_to(each.terms[name], each.changes.shape) for each in parts])
        for name in parts[0].terms
    }
    others = (np.hstack([getattr(each, name) for each in parts]) for name in ("changes", "weights", "years"))
    return Examples({name: each.astype(np.float32) for name, each in terms.items()}, *others)


def tables(folder: Path) -> dict[str, list[pd.DataFrame]]:
    """Weeks, by their ordinals, against regions."""
    found = {}
    for name in ("iliplus", "ilinet", "flusurv"):
        table = pd.read_csv(folder / f"{name}.csv.gz").pivot(
            index="date", columns="region", values="new_cases"
        )
        table.index = [date.fromisoformat(day).toordinal() for day in table.index]
        found[name] = [table.reindex(range(table.index[0], min(table.index[-1], _LAST) + 1, WEEK))]
    ends = np.arange(date(2020, 2, 1).toordinal(), _LAST + 1, WEEK)
    for name, count in (("cases", "confirmed"), ("deaths", "deaths")):
        weeks = {code: np.diff(np.interp(ends, *each.reports(count))) for code, each in load_countries()}
        table = pd.DataFrame(weeks, ends[1:])
        table = table.loc[:, (table > 0).mean() > 0.7]
        # Europe's later weeks are those on which the outlook is scored.
        in_europe = table.columns.isin(EUROPE)
        found[name] = [table.loc[: date(2021, 2, 28).toordinal(), in_europe], table.loc[:, ~in_europe]]
    return found


def files_like_a_users(name: str, table: pd.DataFrame, random: np.random.Generator) -> Iterator[Examples]:
    """Stretches of the table, with few or many regions, short or long histories, small or large counts."""
    for _ in range(60):
        length = min(len(table), random.choice([40, 70, 130, 200, 260]))
        part = table.iloc[random.integers(len(table) - length + 1) :][:length]
        counts, ends = part.to_numpy(float).T, part.index.to_numpy()
        is_real = np.isfinite(counts).any(axis=0) & (
            (ends < _PANDEMIC[0]) | (ends > _PANDEMIC[1]) | (name in ("cases", "deaths"))
        )
        if name == "flusurv":  # one network, which rests in summer
            wander = random.normal(0, 0.04, (12, length)).cumsum(axis=1) + random.normal(
                0, 0.06, (12, length)
            )
            counts = np.nan_to_num(counts, nan=10) * np.exp(wander)
        counts = counts[(np.isfinite(counts).mean(axis=1) > 0.9) & (np.nan_to_num(counts).max(axis=1) > 50)]
        counts = random.permutation(np.where(counts < 0, np.nan, counts))[: random.choice([8, 25, 55])]
        if not len(counts):
            continue
        tops = random.lognormal(np.log(1000 if name in ("ilinet", "cases") else 400), 1.5, (len(counts), 1))
        expected = counts * tops / (np.nanquantile(counts, 0.97, axis=1)[:, None] + 1)
        counts = np.where(np.isnan(counts), np.nan, random.poisson(np.nan_to_num(expected)))
        peers = together(counts, np.hstack([counts[:, :1], counts[:, :-1]]))
        for own, top in zip(counts[:20], tops, strict=False):
            is_alone = name == "flusurv" or random.random() < 0.35
            yield _examples(own, top[0], ends, None if is_alone else peers, is_real, random)


def _examples(
    counts: Array,
    top: float,
    ends: Array,
    peers: tuple[Array, Array] | None,
    is_real: Array,
    random: np.random.Generator,
) -> Examples:
    """Busy weeks are drawn more often, as they decide a season's score."""
    weeks, known = np.arange(len(counts)), np.isfinite(counts)
    filled, logs = (
        np.interp(weeks, weeks[known], counts[known]),
        np.where(is_real, np.log(counts + 1), np.nan),
    )
    changes = np.append(logs, np.full(AHEAD[-1], np.nan))[weeks + AHEAD[:, None]] - logs
    busy = (np.convolve(filled, np.ones(3) / 3)[: len(weeks)] / (top + 1)).clip(0, 2) ** 0.6
    every = Examples(terms_of(filled, ends, peers), changes, busy.clip(1), (ends - 210) // 365)
    return every[np.isfinite(changes).all(axis=0) & (weeks > 0) & (random.random(len(weeks)) < busy / 2)]


def fit(names: tuple[str, ...], examples: Examples) -> Regression:
    """Least absolute errors by reweighting, then a gamma regression of the errors on each side."""
    weights, changes = np.tile(examples.weights, len(AHEAD)), (examples.changes / UNIT[:, None]).ravel()

    def solved(
        terms: tuple[str, ...], rows: Array | slice, step: Callable[[Array], tuple]
    ) -> dict[str, list[float]]:
        matrix = design(terms, examples.terms).reshape(len(changes), -1)[rows]
        ridge = np.diag([0.0, 0.0, *[_RIDGE] * (matrix.shape[1] - 2)])
        constants = np.zeros(matrix.shape[1])
        for _ in range(12):
            trust, target = step(matrix @ constants)
            weighted = matrix.T * (trust * weights[rows] / weights[rows].sum())
            constants = np.linalg.solve(weighted @ matrix + ridge, weighted @ target)
        return dict(zip(terms, constants.reshape(-1, 2).round(3).tolist(), strict=True))

    median = solved(names, slice(None), lambda fitted: (1 / np.abs(changes - fitted).clip(0.2), changes))
    misses = (
        (examples.changes - Regression(median, {}, {}, []).changes(examples.terms)) / UNIT[:, None]
    ).ravel()
    below, above = (
        solved(
            _SPREAD,
            side,
            lambda logs, side=side: (1, logs + (np.abs(misses[side]) / np.exp(logs)).clip(0, 6) - 1),
        )
        for side in (misses < 0, misses > 0)
    )
    spreads = (Regression(median, below, above, []).spreads(examples.terms) / UNIT[:, None]).reshape(2, -1)
    errors = misses / np.where(misses < 0, *spreads)
    quantiles = np.quantile(errors, LEVELS, weights=weights, method="inverted_cdf")
    return Regression(median, below, above, (quantiles - np.median(quantiles)).round(3).tolist())


def mixed(shares: dict[str, float], every: dict[str, Examples]) -> Examples:
    parts = [every[name] for name in shares]
    return joined(
        [
            Examples(each.terms, each.changes, share * each.weights / each.weights.sum(), each.years)
            for each, share in zip(parts, shares.values(), strict=True)
        ]
    )


def scored(regression: Regression, examples: Examples) -> Array:
    """The summed WIS on the log scale, that of no change, the weight inside the 95% band, and all weight."""
    misses = regression.misses(regression.spreads(examples.terms), LEVELS)
    quantiles = regression.changes(examples.terms)[..., None] + misses
    flat = np.quantile(np.hstack([examples.changes, -examples.changes]), LEVELS, axis=1).T[:, None]
    scores = [interval_score(each, examples.changes) for each in (quantiles, flat)]
    scores += [holds(quantiles, examples.changes, BAND95), np.ones(examples.changes.shape)]
    return np.array(scores)[:, :HORIZONS].sum(axis=1) @ examples.weights


def validate(every: dict[str, Examples]) -> None:
    def show(title: str, sums: Array) -> None:
        print(f"| {title} | {sums[0] / sums[1]:.2f} | {sums[2] / sums[3]:.0%} |")

    print("| Left out | WIS over a flat line's | In the 95% band |\n|---|---|---|")
    influenza = mixed(KINDS["seasons"][1], every)
    covid, folds = (
        mixed({"cases": 0.5, "deaths": 0.5}, every),
        [influenza.years % 4 == fold for fold in range(4)],
    )
    for kind, (names, _) in KINDS.items():
        sums = sum(scored(fit(names, influenza[~fold]), influenza[fold]) for fold in folds)
        show(f"Each influenza season, by `{kind}`", sums)
    show("COVID-19, by `waves`", scored(fit(_WAVES, influenza), covid))
    show("Influenza, by `waves`", scored(fit(_WAVES, covid), influenza))


def as_toml(fitted: dict[str, Regression]) -> str:
    lines = ["# Written by benchmarks/tune_regressions.py. regression.py says what the constants are."]
    for kind, regression in fitted.items():
        lines += ["", f"[{kind}]", f"errors = {regression.errors}"]
        for part in ("median", "below", "above"):
            lines += [
                "",
                f"[{kind}.{part}]",
                *(f"{name} = {pair}" for name, pair in getattr(regression, part).items()),
            ]
    return "\n".join(lines) + "\n"


def main(folder: str, *flags: str) -> None:
    random = np.random.default_rng(1)
    every = {
        name: joined([each for table in found for each in files_like_a_users(name, table, random)])
        for name, found in tables(Path(folder)).items()
    }
    if "--validate" in flags:
        validate(every)
        return
    TARGET.write_text(
        as_toml({kind: fit(names, mixed(shares, every)) for kind, (names, shares) in KINDS.items()})
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
