"""Whether the forecasts of influenza, RSV and COVID-19 in one place miss in the same direction.

usage: python -m benchmarks.virus_correlation DATA_FOLDER
"""

import sys
from collections.abc import Iterator
from datetime import date
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

import app  # noqa: F401  (sets the BLAS threads, before NumPy loads)
import sircore
from benchmarks.history import PANDEMIC, weekly_tables
from benchmarks.peaks import _series
from sircore.cases.series import among_peers
from sircore.days import WEEK

_SOURCES = dict.fromkeys(("FluSurv-NET", "RSV-NET", "COVID-NET"), "RESP-NET") | {"NHSN": "NHSN", "RKI": "RKI"}
_DATES = ((0, 11, 16), (0, 12, 14), (1, 1, 11))  # years after the winter's first, month, day
_WEEKS, _KNOWN, _FEWEST = 17, 3, 100
_STATES = ("AZ", "CA", "FL", "IL", "IN", "LA", "MA", "MO", "NJ", "OK", "PA", "SC", "TX", "VA", "WA", "WI")


def normal_scores(virus: str, source: str, table: pd.DataFrame) -> Iterator[tuple[object, ...]]:
    """Of NHSN's states, only some that have no site of RESP-NET."""
    table = table.drop(columns="Overall", errors="ignore").clip(0).round()
    every = dict(zip(table, among_peers([_series(table[place].dropna()) for place in table]), strict=True))
    for place, winter, (later, month, day) in product(table, range(2018, 2025), _DATES):
        today = date(winter + later, month, day).toordinal()
        weeks = table[place].loc[today - _KNOWN * WEEK + 1 : today + _WEEKS * WEEK]
        if weeks.count() < _KNOWN + _WEEKS or (source == "NHSN" and place not in _STATES):
            continue
        followed = weeks.iloc[_KNOWN:].sum()
        if followed < _FEWEST or (weeks.index[-1] > PANDEMIC[0] and today < PANDEMIC[1]):
            continue
        made = sircore.forecast(every[place], date.fromordinal(today), disease=virus, ahead=30)
        totals = made.paths["admissions"].expected[:_WEEKS].sum(axis=0)
        score = ndtri(((totals < followed).sum() + 0.5) / (len(totals) + 1))
        yield winter, month, source, "Germany" if source == "RKI" else place, virus, score


def summary(pairs: pd.DataFrame) -> str:
    """The range is a jackknife over whole winters, with Student's t on Fisher's z."""
    winters = pairs.index.get_level_values("winter")
    count, whole = winters.nunique(), pairs.a.corr(pairs.b)
    without = np.arctanh([pairs[winters != winter].corr().a.b for winter in winters.unique()])
    margin = stdtrit(count - 1, 0.95) * np.sqrt((count - 1) * without.var())
    low, high = np.tanh(np.arctanh(whole) + np.array([-margin, margin]))
    about_zero = (pairs.a * pairs.b).mean() / np.sqrt((pairs**2).mean().prod())  # keeps a shared bias in
    return f"{count} | {len(pairs)} | {whole:.2f} | {low:.2f} to {high:.2f} | {about_zero:.2f}"


def main(data: Path) -> None:
    keys = ["winter", "month", "source", "place"]
    tables = [(*key, table) for key, table in weekly_tables(data).items() if key[1] in _SOURCES]
    rows = [row for virus, source, table in tables for row in normal_scores(virus, _SOURCES[source], table)]
    scores = pd.DataFrame(rows, columns=[*keys, "virus", "z"]).pivot(index=keys, columns="virus", values="z")
    pairs = {
        f"{first} and {second}": pd.DataFrame({"a": scores[first], "b": scores[second]}).dropna()
        for first, second in combinations(("influenza", "rsv", "covid"), 2)
    }
    # Each pair about its own means, so that the viruses' different biases do not pass for a correlation.
    pooled = pd.concat(each - each.mean() for each in pairs.values())
    print("| Viruses | Winters | Pairs of forecasts | Correlation | 90% range | About zero |")
    for name, each in pairs.items():
        print(f"| {name} | {summary(each)} |")
    print(f"| Pooled | {summary(pooled).rpartition(' | ')[0]} | |")
    print(f"\nMean score by winter:\n{scores.groupby('winter').mean().round(2)}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
