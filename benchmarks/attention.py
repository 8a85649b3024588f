"""Whether the regions that are flagged go on to a high level more often than those that grow fastest.

usage: python -m benchmarks.attention DATA_FOLDER
"""

import sys
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import pandas as pd

import app  # noqa: F401  (sets the BLAS threads, before NumPy loads)
from app.results.overview import Overview
from sircore.cases.reading.breakdown import Breakdown
from sircore.cases.reading.options import ReadOptions
from sircore.cases.reading.reader import load
from sircore.cases.regions import Regions
from sircore.planning.regions import region_row

_WEEKS_AFTER, _FIRST = 8, 8
_ADMISSIONS = {"2022-23": 2022, "2023-24": 2023, "2024-25": 2024}
_WINTERS_OF_ILLNESS = range(2014, 2020)


def rounds(winter: int) -> list[date]:
    """Every other Saturday from mid-November to the end of January."""
    first = date(winter, 11, 14)
    first += timedelta((5 - first.weekday()) % 7)
    return [first + timedelta(weeks=week) for week in range(0, 12, 2)]


def read(path: Path) -> Regions:
    return Regions.read(Breakdown(load([path]), ReadOptions()).every_disease())


def picks(regions: Regions, today: date, final: pd.DataFrame) -> pd.DataFrame:
    """A row for each region that has a level, in the order of need. `final` has weeks against regions."""
    rows = [region_row(regions.series[name], today, "influenza") for name in regions.names]
    overview = Overview(rows, (), today, regions.diseases)
    after = final.loc[str(today + timedelta(1)) : str(today + timedelta(weeks=_WEEKS_AFTER))].max()
    return pd.DataFrame(
        {
            "flagged": overview.needs[row.name].is_flagged,
            "growth": row.growth.low if row.growth else -1,
            "was_high": row.loads[0].latest >= high,
            "went_high": after[row.name] >= high,
        }
        for row in overview.by_need
        if row.loads and not row.is_late and (high := row.loads[0].high) is not None
    )


def every_round(data: Path) -> Iterator[tuple[str, pd.DataFrame]]:
    """Admissions are as known in each week. The older series exist only in their final form."""
    for season, winter in _ADMISSIONS.items():
        targets = pd.read_csv(data / "flu" / season / "targets.csv")
        final = targets.pivot_table("observed", "target_end_date", "region", "last")
        files = sorted((data / "flu" / season / "inputs").iterdir())
        for today in rounds(winter):
            if known := [each for each in files if each.name >= str(today)]:
                yield f"Admissions, {season}", picks(read(known[0]), today, final)
    path = data / "flu/history/iliplus.csv.gz"
    regions, final = read(path), pd.read_csv(path).pivot_table("new_cases", "date", "region")
    for winter in _WINTERS_OF_ILLNESS:
        for today in rounds(winter):
            yield "Illness times positivity, 2014-20", picks(regions, today, final)


def compared(table: pd.DataFrame) -> Iterator[tuple[str, pd.Series, pd.Series]]:
    """Growth picks as many regions as need does, by the low end of its range."""
    not_yet = table[~table.was_high]
    for name, among, count in (
        ("Flagged", table, table.flagged.sum()),
        ("Flagged, and not yet high", not_yet, not_yet.flagged.sum()),
        ("The first eight", table, _FIRST),
    ):
        yield name, among.went_high.head(count), among.nlargest(count, "growth").went_high


def main(data: Path) -> None:
    found = pd.DataFrame(
        (series, name, len(by_need), by_need.sum(), by_growth.sum())
        for series, table in every_round(data)
        if len(table)
        for name, by_need, by_growth in compared(table)
    )
    print("| Series | Picked | Picks | Went on to high: by need | By growth |\n|---|---|---|---|---|")
    for (series, name), (count, *hits) in found.groupby([0, 1]).sum().iterrows():
        print(
            f"| {series} | {name} | {count} | {' | '.join(f'{each / max(count, 1):.0%}' for each in hits)} |"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
