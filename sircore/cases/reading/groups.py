"""Age groups, sexes and virus types, where labels or headers name them."""

import re
from collections import defaultdict
from itertools import pairwise

from sircore.cases.reading.columns import Column
from sircore.cases.reading.vocabulary import meaning
from sircore.names import fold

_OLDEST = 95
_DISEASE_NUMBERS = re.compile(r"(?i)(covid|cov|ncov)[\W_]*(2019|19|2)|\d{4,}")
_OPEN_ENDED = re.compile(
    r"(?i)[+<>≥≤]|plus|over|under|older|above|below|mas|más|men|may|mais|moins|unter|ab\b|[lg]te?"
)


def age_span(label: str) -> tuple[int, int] | None:
    """The ages of "15-64"; of "65+" or "under 5", the one number twice."""
    text = _DISEASE_NUMBERS.sub(" ", label)
    ages = [int(number) for number in re.findall(r"\d+", text, re.ASCII)]
    if len(ages) == 2 and ages[0] < ages[1] < 130:
        return ages[0], ages[1]
    is_age = _OPEN_ENDED.search(meaning(text).rest or text) or "+" in text or meaning(text).has("stratum")
    return (ages[0], ages[0]) if len(ages) == 1 and ages[0] < 130 and is_age else None


def age_range(label: str) -> tuple[int, int] | None:
    """As `age_span`, with an open end filled in where its direction is plain."""
    span = age_span(label)
    if span is None or span[0] < span[1]:
        return span
    if re.search(r"(?i)<|under|below|menor|moins|unter", label):
        return 0, span[0] - 1
    return (span[0], 999) if re.search(r"(?i)[+>≥]|plus|over|older", label) else None


def is_all_ages(label: str) -> bool:
    span = age_span(label)
    return (
        span is not None and span[0] == 0 and (span[1] >= _OLDEST or bool(re.fullmatch(r"A?0+ ?\+", label)))
    )


def parts_of_a_whole(columns: list[Column]) -> list[Column]:
    """Those that split one count by age, sex or virus type, if all of them do so in one of these ways."""
    remainders = list(filter(_is_remainder, columns))
    families: dict[frozenset[str], list[Column]] = defaultdict(list)
    for column in columns:
        if ways := _ways_of_splitting(column):
            families[ways | (column.says.tags & {"new"})].append(column)
        elif column not in remainders:  # the whole itself
            return []
    ways = max(families, key=lambda each: len(families[each]), default=frozenset())
    parts = families.get(ways, [])
    if len(parts) < 2 or (ways - {"new"} == {"age"} and _ages_overlap(parts)):
        return []
    if len(families) > 1:  # which of them a remainder belongs to is unknown
        return parts
    return list(dict.fromkeys(parts + remainders))


def _ages_overlap(columns: list[Column]) -> bool:
    spans = sorted(filter(None, (age_span(each.title) for each in columns)))
    return any(later[0] < earlier[1] for earlier, later in pairwise(spans))


def is_virus_type(column: Column) -> bool:
    words = [word for word in fold(column.says.rest).split() if not meaning(word).has("kind")]
    return words in (["a"], ["b"])


def _ways_of_splitting(column: Column) -> frozenset[str]:
    ways = set()
    if age_span(column.title) or column.says.has("child") or "adult" in fold(column.title):
        ways.add("age")
    if column.says.has("sex") and not re.search(r"men_?\d", column.title):  # "men_5" is Spanish for under 5
        ways.add("sex")
    if is_virus_type(column):
        ways.add("type")
    return frozenset(ways)


def _is_remainder(column: Column) -> bool:
    return bool(re.search(r"\b(unknown|unk|untyped|desconocid[oa]|inconnu|unbekannt)\b", fold(column.title)))
