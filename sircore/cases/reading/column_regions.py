"""Tables with a column for each region: "North, South", or "Cases_North, Cases_South".

Any word may be a place's name, so a header alone rules no column out. One that reads like something else
is left out if its values are unlike a region's too, and otherwise the reader asks.
"""

from collections import Counter, defaultdict
from itertools import permutations

import numpy as np

from sircore.arrays import Array
from sircore.cases.reading.candidates import Assignment, best_column, case_role, is_a_code, may_be_region
from sircore.cases.reading.columns import Column
from sircore.cases.reading.evidence import add_up, by_date, is_fractional, numbers_in
from sircore.cases.reading.groups import age_span
from sircore.cases.reading.options import Decisions
from sircore.cases.reading.rolling import named_window
from sircore.cases.reading.vocabulary import meaning
from sircore.cases.series import CASE_COUNTS
from sircore.names import fold
from sircore.notes import Question

Names = dict[Column, str]  # the part of each header that would be its region's name

_NEARLY_ALL = 0.8
_MOST_VERSIONS = 4
_BOUNDS = ("low", "lo", "min", "up", "hi", "high", "max")


def a_column_a_region(names: Names, role: str) -> list[Assignment]:
    return [Assignment(role, column, name if len(names) > 1 else "") for column, name in names.items()]


def every_region(free: list[Column], role: str, days: Array) -> Names:
    """The regions, once the user has said that each column is one."""
    own = [column for column in free if column.says.measure == role]
    regions, _ = regions_among(_names_in_a_pattern(own, free) or as_names(free), days)
    return regions or as_names(own)


def as_names(columns: list[Column]) -> Names:
    return {column: column.title for column in columns if column.has_a_title}


def are_mostly_names(columns: list[Column]) -> bool:
    """Whether a header such as "Fall River" is more likely a place, like those beside it, than a count."""
    counts = [each.says for each in columns if each.says.measure or each.says.ward]
    names = [each for each in columns if each.title[:1].isupper() and not each.says.known_words]
    return len(names) >= max(len(columns) / 2, 2) and all(says.unknown_words for says in counts)


def regions_among(names: Names, days: Array) -> tuple[Names, bool]:
    """Those of the columns that may be regions, and whether it is clear that all of these are."""
    names = {column: name for column, name in names.items() if not _is_another_count(column, name)}
    sure = [column for column, name in names.items() if _is_surely_a_name(column, name)]
    places = [column for column in sure if not meaning(names[column]).has("total")]
    if len(sure) < len(names):  # a whole country among its states is no yardstick for the rest
        largest = max(places, key=lambda each: np.nansum(numbers_in(each)), default=None)
        rest = [column for column in places if column is not largest]
        places = rest if largest and add_up(rest, [largest]) else places
    regions = {
        column: name
        for column, name in names.items()
        if column in sure or _has_a_regions_values(column, name, places, days)
    }
    is_clear = all(column in sure or _reads_like_a_place(name) for column, name in regions.items())
    return regions, is_clear and not _are_versions_of_one_count(regions, days)


def _is_another_count(column: Column, name: str) -> bool:
    """A whole header such as "Deaths" or "Admissions"."""
    says = column.says
    return (
        name == column.title
        and not (says.unknown_words or is_a_code(name))
        and bool(says.measure or says.ward)
    )


def _is_surely_a_name(column: Column, name: str) -> bool:
    """Alone, "Unknown" is a region. In "cases_probable" such a word names a kind of case."""
    is_a_part = name != column.title and meaning(name).has("part")
    return may_be_region(name) and not (_names_a_count(name) or is_a_part)


def _names_a_count(name: str) -> bool:
    says = meaning(name)
    return not is_a_code(name) and bool(says.measure or says.ward or says.has("test", "rate"))


def _has_a_name(header: str) -> bool:
    says = meaning(header)
    return says.unknown_words > 0 or says.has("place")


def _reads_like_a_place(name: str) -> bool:
    return _has_a_name(name) and name[0].isupper() and not (_names_a_count(name) or meaning(name).has("part"))


def _has_a_regions_values(column: Column, name: str, places: list[Column], days: Array) -> bool:
    """Whole counts, which neither number the rows nor sum up the other regions."""
    says, (own, *others) = meaning(name), by_date([column, *places], days)
    changes = np.diff(own)
    if is_fractional(own) or (own.any() and not changes.any()):  # a code or a population stays the same
        return False
    is_a_counter = np.isin(changes, (0, 1)).sum() > _NEARLY_ALL * len(changes)
    if is_a_counter and says.has("code", "population", "year", "month", "week", "day"):
        return False
    if len(others) > 1 and own.any() and (np.abs(own - np.mean(others, axis=0)) < 1).all():
        return False
    # Size alone says little of a header with a name in it, or of one that is built like the regions' own.
    is_in_a_pattern = name != column.title
    return _has_a_name(name) or is_in_a_pattern or own.sum() < _NEARLY_ALL * np.sum(others)


def _are_versions_of_one_count(regions: Names, days: Array) -> bool:
    """Age groups, periods, a count's bounds and its raw and adjusted forms do not add up as regions do."""
    names = [fold(name) for name in regions.values()]
    if sum(age_span(name) is not None for name in regions.values()) > len(names) / 2:
        return True
    endings = [name.rpartition(" ") for name in names]
    if any(map(named_window, names)) or any(stem in names and end in _BOUNDS for stem, _, end in endings):
        return True
    values = by_date(list(regions), days)
    if len(set(map(is_fractional, values))) > 1:
        return True
    return (
        len(names) <= _MOST_VERSIONS
        and all(name.islower() for name in regions.values())
        and any(
            (smaller <= larger).all() and smaller.sum() > _NEARLY_ALL * larger.sum()
            for smaller, larger in permutations(values, 2)
        )
    )


def regions_in_headers(named: dict[str, list[Column]], free: list[Column], days: Array) -> list[Assignment]:
    """Headers like "Cases_Guinea". Beside a plain "Cases" they count only if they add up to it."""
    lead = next((role for role in CASE_COUNTS if role in named), None)
    if lead is None:
        return []
    by_role = {role: _names_by_words(own) | _names_in_a_pattern(own, free) for role, own in named.items()}
    wholes = [column for column, name in by_role[lead].items() if not name]
    regions, is_clear = regions_among({column: name for column, name in by_role[lead].items() if name}, days)
    by_role = {
        role: regions if role == lead else {each: name for each, name in own.items() if each not in regions}
        for role, own in by_role.items()
    }
    by_region = _by_region(by_role)
    if wholes:
        bare = regions_among(as_names([each for each in free if not case_role(each, len(free))]), days)[0]
        plainest = [roles[lead][0] for roles in by_region.values() if lead in roles]
        if parts := _that_add_up(bare, wholes):
            by_region = _by_region(by_role | {lead: parts})
        elif not add_up(plainest, wholes):  # only several counts for each of several places make them regions
            by_region = {name: roles for name, roles in by_region.items() if len(roles) > 1 or not name}
            if sum(lead in roles for roles in by_region.values()) < 3:
                return []
        by_region = {"": {}} | by_region
        by_region[""][lead] = wholes
    by_region = {name: roles for name, roles in by_region.items() if lead in roles}
    if len(by_region) < 2:
        return []
    if not (wholes or is_clear):
        raise Question("which-column", choices=[column.title for column in regions])
    return [
        Assignment(role, best_column(role, columns, Decisions()), name)
        for name, roles in by_region.items()
        for role, columns in roles.items()
    ]


def _that_add_up(regions: Names, wholes: list[Column]) -> Names:
    """All of them, or else those whose headers leave no doubt, if they add up to a whole."""
    sure = {column: name for column, name in regions.items() if may_be_region(name)}
    return next((each for each in (regions, sure) if add_up(list(each), wholes)), {})


def _by_region(by_role: dict[str, Names]) -> dict[str, dict[str, list[Column]]]:
    found: dict[str, dict[str, list[Column]]] = defaultdict(lambda: defaultdict(list))
    spelling: dict[str, str] = {}
    for role, names in by_role.items():
        for column, name in names.items():
            found[spelling.setdefault(fold(name), name)][role].append(column)
    return found


def _names_by_words(columns: list[Column]) -> Names:
    """What is left of each header without the words of its count: "" for a plain count."""
    names = {}
    for column in columns:
        says = column.says
        is_a_name = (says.unknown_words or says.has("stratum")) and not says.has("part")
        if is_a_name or not says.rest:
            names[column] = says.rest
    return names


def _names_in_a_pattern(columns: list[Column], free: list[Column]) -> Names:
    """Beside "cases_Nord" and "cases_Sud", the name in "cases_Est" is "Est", whatever that word may mean."""
    patterns = Counter(
        each.title.partition(name)[::2] for each, name in _names_by_words(columns).items() if name
    )
    if max(patterns.values(), default=0) < 2:
        return {}
    (before, after), names = patterns.most_common(1)[0][0], {}
    for column in free:
        title = column.title
        name = title[len(before) : len(title) - len(after)].strip(" _-")
        if name and title.startswith(before) and title.endswith(after):
            is_plain = meaning(name).is_only("total", "new", "cumulative")
            # "cases_Nord_new" is a second column of Nord's, where "cases_New York" has a name of its own.
            names[column] = "" if is_plain else name
    known = {fold(name): name for name in names.values()}
    return {
        column: known.get(fold(column.says.rest), name)
        if column.says.has("new", "cumulative", "total")
        else name
        for column, name in names.items()
    }
