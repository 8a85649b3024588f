"""The overview of the regions in words. The page and the report both show these texts."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from babel.lists import format_list

from app.locale import Words
from app.results.overview import ROWS_A_PAGE, Overview, names_of
from app.results.peak_words import peak_time_name, rounded
from sircore.days import Day, from_ordinal, ordinal
from sircore.forecasting.peak import Peak
from sircore.forecasting.season import DAYS_IN, STAGES_WITH_A_PEAK
from sircore.planning.regions import RegionRow
from sircore.planning.search import CERTAINTY

_MOST_NAMED, _MOST_LISTED = 4, 8
_OLDEST = {"week": 14, "month": 75}  # days; reports take up to a period to come in


class Cell(NamedTuple):
    """`detail` is in smaller type, and `style` a class of the style sheets."""

    text: str
    detail: str = ""
    style: str = ""


def listed(names: Sequence[str], words: Words, most: int = _MOST_LISTED) -> str:
    if len(names) > most:
        names = [*names[: most - 1], words("regions.more", count=len(names) - most + 1)]
    return format_list(list(names), locale=words.locale)


def subject(overview: Overview, words: Words) -> str:
    """Such as "Influenza: admissions in the week to 14 Dec 2024"."""
    row, diseases = overview.usual, [words.disease(each) for each in overview.diseases if each]
    day = overview.today if overview.last_end is None else overview.last_end
    counts = words(
        "regions.counted", what=words(f"season.{row.target}"), unit=words(f"unit.{row.unit}"), day=day
    )
    return f"{listed(diseases, words)}: {counts}" if diseases else counts[0].upper() + counts[1:]


def headline(overview: Overview, words: Words) -> str:
    flagged = names_of(overview.flagged)
    if flagged:
        return words("regions.flagged", names=listed(flagged, words, _MOST_NAMED), count=len(flagged))
    if not any(row.stage for row in overview.rows):
        return words("regions.no-forecasts")
    # With no level, a region is only held against the others, which may all be in trouble.
    return words(
        "regions.none-flagged" if any(row.level for row in overview.rows) else "regions.none-stands-out"
    )


def warnings_on(overview: Overview, real_day: Day | None, words: Words) -> list[str]:
    """That the data are old on `real_day`, or that a disease is in no region's sum."""
    sentences, last = [], overview.last_end
    if real_day is not None and last is not None:
        unit, days = overview.usual.unit, ordinal(real_day) - ordinal(last)
        if days > _OLDEST[unit]:
            sentences.append(words("regions.old", unit=words(f"unit.{unit}"), day=last, days=days))
    if missing := _left_out_everywhere(overview):
        sentences.append(
            words("regions.left-out-everywhere", names=listed(list(map(words.disease, missing)), words))
        )
    return sentences


def _left_out_everywhere(overview: Overview) -> list[str]:
    left_out = [overview.left_out_of(row) for row in overview.rows if row.stage]
    return [each for each in overview.diseases if left_out and all(each in own for own in left_out)]


def lede(overview: Overview, words: Words) -> str:
    """Why they are flagged, or else which come nearest; and where the data fall short."""
    span = words(f"unit.four-{overview.usual.unit}s")
    reasons = dict.fromkeys(
        re.sub("-soon|-likely", "", overview.needs[row.name].reason) for row in overview.flagged
    )
    conditions = words("regions.or").join(words(f"regions.because-{reason}", span=span) for reason in reasons)
    sentences = [words("regions.flagged-if", reasons=conditions)] if reasons else []
    nearest = [row.name for row in overview.by_need[:3] if overview.needs[row.name].score > 0.5]
    if nearest and not reasons:
        sentences.append(words("regions.nearest", names=listed(nearest, words)))
    if rising := sum(row.growth is not None and row.growth.low > 0 for row in overview.rows):
        sentences.insert(0, words("regions.rising", count=rising, total=len(overview.rows)))
    return " ".join([*sentences, *_gaps(overview, words)])


def _gaps(overview: Overview, words: Words) -> list[str]:
    rows, everywhere = overview.by_need, len(_left_out_everywhere(overview))
    late = [row for row in rows if row.is_late and row.stage]
    groups = {
        "late-list": names_of(late),
        "disease-late": [
            words.disease(disease)
            for disease in dict.fromkeys(
                load.disease
                for row in late
                for load in row.loads
                if load.is_late and not all(each.is_late for each in row.loads)
            )
        ],
        "doubtful-list": names_of(row for row in rows if _looks_doubtful(row)),
        "partial-list": names_of(row for row in rows if len(overview.left_out_of(row)) > everywhere),
        "unknown-list": names_of(row for row in rows if not row.stage),
    }
    return [
        words(f"regions.{key}", names=listed(names, words, _MOST_NAMED))
        for key, names in groups.items()
        if names
    ]


def _looks_doubtful(row: RegionRow) -> bool:
    """Lateness is a doubt too, but has its own mark."""
    return row.is_doubtful and not row.is_late


def changes(overview: Overview, words: Words) -> list[str]:
    if not overview.is_compared:
        return [words("regions.nothing-before")]
    groups = {
        "newly-flagged": overview.newly_flagged,
        "no-longer-flagged": overview.no_longer_flagged,
        "level-rose": overview.with_level_moved(1),
        "level-fell": overview.with_level_moved(-1),
    }
    sentences = [
        words(f"regions.{key}", names=listed(names, words)) for key, names in groups.items() if names
    ]
    sentences = sentences or [words("regions.no-change")]
    if len(overview.rows) > ROWS_A_PAGE:
        sentences.append(words("regions.first-compared", count=ROWS_A_PAGE))
    return sentences


def forecast_check(overview: Overview, words: Words, is_as_published: bool) -> list[str]:
    """`is_as_published` where the earlier rows are of the file of that time, and not of today's."""
    if (check := overview.forecast_check) is None:
        return [words("regions.nothing-before")]
    held, what = check.count - check.above - check.below, words(f"season.{overview.usual.target}")
    sentences = [
        words("regions.held", held=held, count=check.count, above=check.above, below=check.below),
        words("regions.in-total", expected=check.expected, reported=check.reported, what=what),
    ]
    return sentences if is_as_published else [*sentences, words("regions.with-hindsight")]


def columns(overview: Overview, words: Words) -> dict[str, str]:
    """The headings, by key. A column that no region has a figure for is left out."""
    rows, unit = overview.rows, words(f"unit.{overview.usual.unit}")
    shown = {
        "rate": any(row.population for row in rows),
        "level": any(row.level for row in rows),
        "peak": any(row.peak for row in rows),
        "risk": any(row.risk is not None for row in rows),
    }
    keys = ("name", "need", "level", "latest", "rate", "curve", "growth", "peak", "risk")
    span = words(f"regions.twelve-{overview.usual.unit}s")
    return {key: words(f"regions.column-{key}", unit=unit, span=span) for key in keys if shown.get(key, True)}


def cells(row: RegionRow, overview: Overview, words: Words) -> dict[str, Cell]:
    late = words("regions.late", day=from_ordinal(row.last_end, overview.dated)) if row.is_late else ""
    since = words("regions.since", count=row.since) if row.since and row.stage == "outbreak" else ""
    level = Cell(words(f"level.{row.level}"), style=f"level {row.level}") if row.level else Cell("–")
    return {
        "name": Cell(row.name),
        "latest": Cell("–" if row.latest is None else words.whole(row.latest), late or since, "number"),
        "rate": Cell("–" if row.rate is None else words.number(row.rate, 2), style="number"),
        "level": level,
        "curve": Cell("; ".join(map(words.whole, row.recent))),
        "growth": _trend(row, words),
        "peak": _peak(row, overview.dated, words),
        "risk": Cell(_risk(row, words), style="number"),
        "need": _need(row, overview, words),
    }


def _risk(row: RegionRow, words: Words) -> str:
    """Doubtful counts give no all-clear."""
    if row.risk is None:
        return "–"
    is_withheld = _looks_doubtful(row) and row.risk < 1 - CERTAINTY
    return words("regions.unsure") if is_withheld else words.chance(row.risk)


def _trend(row: RegionRow, words: Words) -> Cell:
    if row.growth is None:
        return Cell("–")
    direction = "up" if row.growth.low > 0 else "down" if row.growth.high < 0 else "unclear"
    if direction == "unclear" and row.is_doubtful:  # the figure is that of the weeks before the doubt
        return Cell(words("regions.unsure"))
    change = words.change(math.expm1(DAYS_IN[row.unit] * row.growth.value))
    return Cell(words(f"regions.{direction}", change=change))


def _peak(row: RegionRow, dated: bool, words: Words) -> Cell:
    if row.peak is None or row.peak_end is None:
        return Cell(words("regions.no-forecast"))
    height = rounded(row.peak, words)
    if row.stage in STAGES_WITH_A_PEAK:
        return Cell(height, peak_time_name(Peak(row.peak, row.peak_end), words, dated, row.unit))
    stage = "few" if row.stage == "outbreak" and not row.outbreak_cases else row.stage
    return Cell(height, words(f"regions.stage-{stage}"))


def _need(row: RegionRow, overview: Overview, words: Words) -> Cell:
    need, remarks = overview.needs[row.name], []
    if row.name in overview.newly_flagged:
        remarks.append(words("regions.new"))
    remarks += doubts(row, overview, words)
    if not need.is_flagged:
        return Cell("", " · ".join(remarks))
    reason = words(f"regions.need-{need.reason}")
    if len(overview.diseases) > 1 and need.disease:
        reason = f"{words.disease(need.disease)}: {reason[0].lower()}{reason[1:]}"
    return Cell(reason, " · ".join(remarks), "worse")


def doubts(row: RegionRow, overview: Overview, words: Words) -> list[str]:
    found = [words("regions.doubtful")] if _looks_doubtful(row) else []
    if left_out := overview.left_out_of(row):
        found.append(words("regions.without", names=listed(list(map(words.disease, left_out)), words)))
    return found
