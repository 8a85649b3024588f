"""Futures borrowed from the moments of past curves that are most like today.

Today's log count is y = p + r + e. p is this year's log peak, whose prior comes from the place's earlier
years; r is how far the analogue stood below its own year's peak; and e is a departure that will pass. An
analogue's weight is the likelihood of y, times its likeness in recent shape and in the time of year. Its
future is its own curve from y on, less a draw of e as that fades, and with a wander of its own.
"""

import math
from collections.abc import Callable

import numpy as np

from sircore.arrays import Array
from sircore.cases.peers import Peers
from sircore.days import WEEK
from sircore.estimating.history import History
from sircore.forecasting.curves import (
    BEHIND,
    FLOOR,
    KINDS,
    YEAR,
    YEAR_IN_DAYS,
    carried_on,
    library,
    smoothed,
    years_around,
)
from sircore.forecasting.earlier_years import UsualPeak, own_season_weights, season_weights, usual_peak
from sircore.forecasting.habits import TUNED, Habit
from sircore.forecasting.terms import regions_curve

FEW = 0.5  # added to counts, so that zeros have a logarithm
_USUAL_NOISE, _USUAL_NOISE_WORTH = 0.1, 4.0  # the log scatter of weeks beyond chance, and its worth in weeks
_LEVEL_WEEKS, _MONTH = 6, 4  # weeks
_OLDEST = 100  # years. Older curves are the simulated ones, which do not age


def weekly_counts(history: History) -> tuple[Array, Array]:
    """The ends and totals of the weeks up to the origin, from the first that has a case."""
    ends = np.arange(history.origin, min(history.first + WEEK, history.origin) - 1, -WEEK)[::-1]
    counts = history.sums(ends).clip(0)
    begun = int(np.argmax(counts > 0))
    return ends[begun:], counts[begun:]


def overdispersion(counts: Array) -> float:
    """The variance of a week's log count beyond Poisson's, from the second differences of the last year."""
    counts = counts[-YEAR:]
    sizes = np.convolve(counts + 1, [1 / 3] * 3)[2:-2]
    excess = np.diff(np.log(counts + 1), 2).clip(-1, 1) ** 2 / 6 - 1 / sizes
    weights = sizes / (sizes + 0.3 * counts.max() + 10)
    variance = (weights @ excess + _USUAL_NOISE_WORTH * _USUAL_NOISE**2) / (
        weights.sum() + _USUAL_NOISE_WORTH
    )
    return max(float(variance), 1e-4)


def analogue_futures(
    history: History,
    medians: Array,
    peers: Peers | None,
    habit: Habit,
    today: int | None,
    shape: tuple[int, int],
    random: np.random.RandomState,
    high_peak: float = math.inf,
) -> Array:
    """Expected counts as `shape`, (weeks, paths), from the origin's own week on.

    `medians` are those of the next weeks by the blend, and let the last weeks be smoothed. Only curves that
    had ended by the ordinal `today` are used, or all of them for undated data, where it is None. Until a
    place has a year of its own, peaks far above `high_peak` are unlikely, unless its counts are near that.
    """
    ends, counts = weekly_counts(history)
    usual = usual_peak(smoothed(np.log(counts + FEW)), habit)
    floor = FEW + FLOOR * np.exp(usual.mean) * min(usual.years, 1)
    logs, now = smoothed(np.log(np.append(counts, medians) + floor)), len(counts) - 1
    moments, own = library(), years_around(logs[: now + 1])
    by_season = season_weights(counts, ends, habit, today is not None)
    weights = _library_weights(habit, today) * by_season[moments.weeks]
    own_weights = own_season_weights(now - BEHIND - np.arange(own.shape[1]), by_season)
    likely = np.flatnonzero(weights > 1e-3 * weights.max())
    weights = np.append(weights[likely], own_weights * TUNED.own_years / YEAR)

    def row(lag: int) -> Array:
        return np.append(moments.logs[BEHIND + lag, likely], own[BEHIND + lag])

    likelihood, passing, error = _by_level(float(logs[now]), row(0), usual)
    likelihood *= _by_shape(logs, now, row, *regions_curve(counts, ends, peers))
    if usual.years < 1:
        excess = (logs[now] - row(0) - np.log(max(high_peak, 1.5 * counts.max()) + floor)).clip(0)
        likelihood *= _student((excess / TUNED.above_high_rate) ** 2, TUNED.peak_tails) ** (1 - usual.years)
    chosen = _systematic_sample(weights * likelihood, shape[1])
    is_own = chosen >= len(likely)
    years = np.hstack([moments.logs[:, likely[chosen[~is_own]]], own[:, chosen[is_own] - len(likely)]])
    years = years - years[BEHIND]
    departures = passing[chosen] + error[chosen] * random.standard_normal(shape[1])
    passed = 1 - TUNED.passing_fade ** np.arange(shape[0])[:, None]
    futures = _levels(counts, floor, years, random) + carried_on(years[BEHIND:], shape[0])
    futures += habit.wander * usual.unsettled * _wander(shape, random) - passed * departures
    return without_floor(futures, floor)


def keeps_to_the_calendar(history: History, peers: Peers | None, habit: Habit, today: int | None) -> float:
    """From 0 to 1, how far the last year rose and fell when the library's years did.

    A place is taken to keep to it until it shows otherwise.
    """
    ends, counts = weekly_counts(history)
    moments, weights = library(), _library_weights(habit, today)
    rises = moments.logs[BEHIND] - moments.logs[BEHIND - _MONTH]
    usual = np.bincount(moments.weeks, weights * rises, YEAR) / np.bincount(moments.weeks, weights, YEAR)
    theirs, pooled = regions_curve(counts, ends, peers)
    logs = pooled * theirs + (1 - pooled) * smoothed(np.log(counts + FEW))[-YEAR:]
    own, now = logs[_MONTH:] - logs[:-_MONTH], season_weights(counts, ends, habit, today is not None).argmax()
    usual = usual[(now - np.arange(len(own))[::-1]) % YEAR]
    worth = TUNED.calendar_worth
    correlation = (own @ usual + worth) / np.sqrt((own @ own + worth) * (usual @ usual + worth))
    return float(np.interp(correlation, TUNED.in_step, (0, 1)))


def without_floor(logs: Array, floor: float) -> Array:
    """Counts from log(count + floor), by a hyperbola that keeps them positive."""
    above = np.exp(logs) - floor
    return (above + np.hypot(above, 0.3 * floor)) / 2


def _library_weights(habit: Habit, today: int | None) -> Array:
    """Each kind's weight is shared among its moments. One that has only a year or two yet gets less."""
    moments = library()
    shares = moments.shares if today is None else moments.shares * moments.ended_by(today)
    by_kind = np.array([habit.kinds.get(kind, 0) for kind in KINDS])
    if habit.kept_a_year < 1:
        ages = (moments.days[shares > 0].max(initial=0) - moments.days) / YEAR_IN_DAYS
        shares = np.where(ages < _OLDEST, shares * habit.kept_a_year ** ages.clip(0, _OLDEST), shares)
    return shares * (by_kind / (np.bincount(moments.kinds, shares, len(KINDS)) + YEAR))[moments.kinds]


def _by_shape(logs: Array, now: int, row: Callable[[int], Array], theirs: Array, pooled: float) -> Array:
    """The likelihood of the changes up to today. The fewer the cases, the more the regions' curve says."""
    today = row(0)
    likelihood = np.ones_like(today)
    for lag, width in zip(TUNED.lags, TUNED.widths, strict=True):
        if now + lag < 0:
            continue
        change, by_chance = logs[now + lag] - logs[now], np.exp(-logs[[now, now + lag]]).sum() / 2
        say = pooled * (TUNED.regions * width**2 + by_chance) / (width**2 + by_chance)
        change += say * (theirs[lag - 1] - theirs[-1] - change)
        variance = width**2 + (TUNED.looser * change) ** 2 + by_chance
        likelihood *= _student((row(lag) - today - float(change)) ** 2 / float(variance), TUNED.tails)
    return likelihood


def _by_level(level: float, below_peak: Array, usual: UsualPeak) -> tuple[Array, Array, Array]:
    """The likelihood of today's level for each analogue, and the posterior mean and SD of e.

    The prior of the peak is wider below than above, as log peaks are: a season can all but fail. It has
    Student's tails, so that a season far from the earlier ones is believed.
    """
    gap = level - below_peak - float(usual.mean)
    passing = (TUNED.passing - TUNED.passing_when_low * below_peak) ** 2
    above, below = np.float32(usual.variance / TUNED.skew), np.float32(usual.variance * TUNED.skew)
    variance = np.where(gap > 0, above, below)
    surprise = gap**2 / (passing + variance)
    lasting = variance * (TUNED.peak_tails + surprise) / (TUNED.peak_tails + 1)
    share = passing / (passing + lasting)
    density = _student(surprise, TUNED.peak_tails) / (np.sqrt(passing + above) + np.sqrt(passing + below))
    return density, share * gap, np.sqrt(share * lasting)


def _levels(counts: Array, floor: float, years: Array, random: np.random.RandomState) -> Array:
    """A draw of today's log level for each analogue, by a Kalman filter of the weeks' gaps to its curve."""
    recent = counts[-_LEVEL_WEEKS:] + floor
    noise = overdispersion(counts) + 1 / recent[-3:].mean()
    gaps = np.log(recent)[:, None] - years[BEHIND + 1 - len(recent) : BEHIND + 1]
    level, variance = gaps[0], noise
    for gap in gaps[1:]:
        gain = (variance + TUNED.astray**2) / (variance + TUNED.astray**2 + noise)
        level, variance = level + gain * (gap - level), gain * noise
    return level + np.sqrt(variance + TUNED.revised**2) * random.standard_normal(len(level))


def _wander(shape: tuple[int, int], random: np.random.RandomState) -> Array:
    """A smoothed autoregression from 0, with steps of SD 1. No season repeats an earlier one."""
    steps = random.standard_normal(shape)
    steps[0] = 0
    for week in range(1, len(steps)):
        steps[week] += TUNED.wander_fade * steps[week - 1]
    for _ in range(3):
        steps[1:-1] = (steps[:-2] + 2 * steps[1:-1] + steps[2:]) / 4
    return steps


def _student(squares: Array, freedom: float) -> Array:
    return (1 + squares / freedom) ** (-(freedom + 1) / 2)


def _systematic_sample(weights: Array, size: int) -> Array:
    return np.searchsorted(weights.cumsum(), (np.arange(size) + 0.5) / size * weights.sum())
