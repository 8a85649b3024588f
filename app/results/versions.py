"""Whether one series is a version of another, and how the two differ."""

import numpy as np

from sircore.cases.series import CUMULATIVE, CaseSeries

_MOST_REVISED = 0.5  # of the counts that two versions share
# Of the reports of a file with a new name, so that a town of the same size is no version.
_LEAST_UNCHANGED = 0.6


def is_version_of(earlier: CaseSeries, series: CaseSeries) -> bool:
    """The same place and disease, with much the same counts where the two overlap.

    A file with no regions goes by its file's name, which may change from week to week.
    """
    count, is_renamed = series.main_count, earlier.name != series.name
    if (
        (earlier.dated, earlier.main_count) != (series.dated, count)
        or len({earlier.disease, series.disease} - {""}) > 1
        or series.days[-1] < earlier.days[-1]
        or (is_renamed and (series.peers or earlier.peers))
    ):
        return False
    (days, then), now = earlier.reports(count), series.reports(count)
    shared = days >= now[0][0]
    if shared.sum() < 2:
        return False
    old, new = then[shared], np.interp(days[shared], *now)
    old, new = old - old[0], new - new[0]
    is_unchanged = (np.abs(np.diff(new - old)) <= 0.01 * np.diff(old))[np.diff(old) > 0]
    if is_renamed and (len(is_unchanged) < 3 or is_unchanged.mean() < _LEAST_UNCHANGED):
        return False
    return bool(np.abs(new - old).sum() <= _MOST_REVISED * np.abs(old).sum())


def revisions(earlier: CaseSeries, series: CaseSeries) -> tuple[int, int]:
    """The net revision of the main count, and how much more was revised both up and down."""
    (days, then), now = earlier.reports(series.main_count), series.reports(series.main_count)
    ends = [max(days[0], now[0][0]), days[-1]]
    shared = np.union1d(ends, np.intersect1d(days, now[0]))
    changes = np.interp(shared, *now) - np.interp(shared, days, then)
    if series.main_count in CUMULATIVE:
        changes = np.diff(changes)
    up, down = changes[changes > 0].sum(), -changes[changes < 0].sum()
    return round(float(up - down)), round(float(min(up, down)))
