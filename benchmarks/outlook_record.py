"""The outlook against the flat baseline: outside Europe, on thinned copies, and on other diseases.

usage: python -m benchmarks.outlook_record [FILE:REGION]...
"""

import sys
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date

import numpy as np

import sircore
from benchmarks.places import EUROPE, load_countries
from sircore import CaseSeries
from sircore.arrays import Array
from sircore.cases.outbreaks import OUTBREAKS, outbreak
from sircore.forecasting.backtest import MAX_PAST_WEEKS, past_dates, score, track_record
from sircore.forecasting.scores import TARGETS


def reported_on(series: CaseSeries, keep: Array) -> CaseSeries:
    """A copy whose totals stand still between the kept days, as they do in the archive."""
    latest = np.maximum.accumulate(np.where(keep, np.arange(len(keep)), 0))
    return replace(series, confirmed=series.confirmed[latest], deaths=series.deaths[latest])


def weekly(series: CaseSeries, random: np.random.Generator) -> CaseSeries:
    return reported_on(series, series.days % 7 == random.integers(7))


def irregular(series: CaseSeries, random: np.random.Generator) -> CaseSeries:
    """Gaps of one to ten days."""
    return reported_on(
        series, np.isin(np.arange(len(series.days)), random.integers(1, 11, len(series.days)).cumsum())
    )


RHYTHMS: dict[str, Callable[[CaseSeries, np.random.Generator], CaseSeries]] = {
    "as reported": lambda series, _: series,
    "weekly": weekly,
    "irregular": irregular,
}


def summary(every: Iterable[CaseSeries], every_nth_week: int = 1) -> dict[str, Array]:
    """By target, rows of relative WIS (a geometric mean over places) and 50% and 95% coverage, by horizon."""
    scores: dict[str, list[list[tuple[float, ...]]]] = {target: [] for target in TARGETS}
    for series in every:
        dates = past_dates(series, MAX_PAST_WEEKS)[::every_nth_week]
        record, baseline = (track_record(method, series, dates) for method in ("outlook", "baseline"))
        for target, rows in scores.items():
            if found := score(record, baseline, series, target):
                rows.append(
                    [(each.relative or np.nan, each.in50, each.in95, each.forecasts) for each in found]
                )
    tables = {target: np.array(rows).T for target, rows in scores.items() if rows}
    return {
        target: np.array(
            [
                np.exp(np.nanmean(np.log(relative), axis=1)),
                *(each.sum(axis=1) / count.sum(axis=1) for each in (in50, in95)),
            ]
        )
        for target, (relative, in50, in95, count) in tables.items()
    }


def show(title: str, tables: dict[str, Array]) -> None:
    for target, rows in tables.items():
        relative, in50, in95 = (", ".join(f"{value:.2f}" for value in row) for row in rows)
        print(f"| {title}, {target} | {relative} | {in50} | {in95} |", flush=True)


def main(files: list[str]) -> None:
    print("| Data | WIS over the baseline's, 1 to 4 weeks | In the 50% band | In the 95% band |")
    for name in OUTBREAKS:
        show(name, summary([outbreak(name)]))
    for path, _, region in (text.rpartition(":") for text in files):
        show(region, summary([sircore.read_cases(path, region=region)]))
    countries = [series.until(date(2022, 12, 31)) for code, series in load_countries() if code not in EUROPE]
    countries = [series for series in countries if series.confirmed[-30] > 1000]
    for name, rhythm in RHYTHMS.items():
        random = np.random.default_rng(1)
        show(
            f"{len(countries)} countries, {name}",
            summary((rhythm(series, random) for series in countries), 3),
        )


if __name__ == "__main__":
    main(sys.argv[1:])
