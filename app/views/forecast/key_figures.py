"""Situation's figures: the level, the trend, and the peak's week and height."""

import math
from dataclasses import astuple

from dash import html
from dash.development.base_component import Component

from app.locale import Words
from app.results import situation
from app.results.ahead import prospect
from app.results.peak_words import counted, peak_time_name, peak_time_range, rounded_range, time_name
from app.views.screen import Screen
from app.views.widgets.blocks import figure_tile
from sircore.days import WEEK
from sircore.estimating.levels import LEVEL_NAMES, level_today
from sircore.estimating.reproduction import growth_seen
from sircore.estimating.today import Today
from sircore.forecasting.season import SeasonAhead
from sircore.model.bands import Range
from sircore.notes import InputError


def key_figures(screen: Screen, today: Today | InputError, season: SeasonAhead | None) -> Component:
    words = screen.words
    tiles = [] if isinstance(today, InputError) else [_trend(screen, today)]
    if season and season.stage == "outbreak":
        tiles = [_still_to_come(season, words), _ending(season, words), _height(season, words)]
    elif season:
        tiles = [_level(screen, season), *tiles, *_week(season, words), _height(season, words)]
    return html.Dl(tiles, id="key-figures", className="key-figures")


def _level(screen: Screen, season: SeasonAhead) -> Component:
    words = screen.words
    if season.levels_and_latest is None:
        detail = _each_diseases_level(screen) or words("level.nothing-to-compare")
        return figure_tile("level", words("level.today"), words("level.none"), detail)
    levels, latest = season.levels_and_latest
    grade = levels.grade(latest)
    limit = min(LEVEL_NAMES.index(grade), len(levels.limits) - 1)
    detail = words(
        "level.limit-borrowed" if levels.borrowed else "level.limit",
        level=words(f"level.{LEVEL_NAMES[limit + 1]}"),
        limit=season.in_periods(levels.limits[limit]),
        count=levels.seasons,
    )
    return figure_tile("level", words("level.today"), words(f"level.{grade}"), detail)


def _each_diseases_level(screen: Screen) -> str:
    """A sum has only as long a history as its newest disease."""
    state, words = screen.state, screen.words
    parts = prospect(state).parts if situation.shares_beds(state) else []
    levels = {
        each.series.disease: level_today(each.series, each.today.lead, each.today.day, state.trust)
        for each in parts
    }
    return "; ".join(
        f"{words.disease(name)}: {words(f'level.{level}').lower()}" for name, level in levels.items() if level
    )


def _trend(screen: Screen, today: Today) -> Component:
    words, r = screen.words, situation.r_today(screen, today)
    growth, low, high = (words.change(math.expm1(WEEK * each)) for each in astuple(growth_seen(today)))
    detail = words("situation.trend-detail", low=low, high=high, r=r.value, r_low=r.low, r_high=r.high)
    if situation.shares_beds(screen.state):  # a sum of diseases has no R
        detail = words("peak.range", range=words("peak.from-to", first=low, last=high))
    return figure_tile("growth", words("situation.growth"), growth, detail)


def _week(season: SeasonAhead, words: Words) -> list[Component]:
    """None where the paths have no peak to speak of."""
    calendar, high = (season.series.dated, season.forecast.periods.unit), season.recent_high
    if season.stage == "passed" and high:
        unit, day = words(f"unit.{calendar[1]}"), season.series.day(high.peak_end)
        detail = words("situation.last", total=high.peak, unit=unit, day=day)
        label, name = words("peak.so-far"), time_name(high.peak_end, words, *calendar)
    elif season.has_a_peak or season.stage == "rising":
        between = peak_time_range(season.peak, words, *calendar, last_end=season.ends[-1])
        detail = words("peak.range", range=between)
        label, name = words("peak.when"), peak_time_name(season.peak, words, *calendar)
        if season.stage == "rising":
            name = words("peak.or-later", time=name)
    else:
        return []
    return [figure_tile("peak-week", label, name[0].upper() + name[1:], detail)]


def _height(season: SeasonAhead, words: Words) -> Component:
    height, unit = season.peak.height, season.forecast.periods.unit
    label = words(f"peak.highest-{unit}")
    return figure_tile("peak", label, counted(height, season.target, words), _range(height, season, words))


def _still_to_come(season: SeasonAhead, words: Words) -> Component:
    more, label = season.still_to_come, words("season.more-by")
    return figure_tile("more", label, counted(more, season.target, words), _range(more, season, words))


def _range(count: Range, season: SeasonAhead, words: Words) -> str:
    last = season.series.day(season.ends[-1])
    return words("peak.range-up-to", range=rounded_range(count, words), day=last)


def _ending(season: SeasonAhead, words: Words) -> Component:
    detail = words("season.ended-means", span=words(f"unit.four-{season.forecast.periods.unit}s"))
    return figure_tile("ending", words("season.ended"), words.chance(season.chance_of_ending), detail)
