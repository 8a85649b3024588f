"""Columns whose headers name no count."""

import numpy as np

from sircore.arrays import Array
from sircore.cases.reading.candidates import Assignment, best_column, is_plain_number, whole_or_parts
from sircore.cases.reading.column_regions import a_column_a_region, as_names, regions_among
from sircore.cases.reading.columns import Column
from sircore.cases.reading.evidence import add_up, by_date, is_daily, moves_slowly, often_falls
from sircore.cases.reading.groups import parts_of_a_whole
from sircore.cases.reading.options import EVERY_COLUMN, Decisions
from sircore.cases.reading.vocabulary import Meaning
from sircore.cases.reading.wards import named_count
from sircore.notes import Question


def by_context(
    unnamed: list[Column],
    free: list[Column],
    days: Array,
    context: Meaning,
    has_places: bool,
    decisions: Decisions,
) -> list[Assignment]:
    """No header names a count. Go by the file's name, but ask unless the columns are clearly counts."""
    counted = named_count(context)
    if context.has("other") and not counted:
        raise which_column(free, decisions)
    role = counted or "confirmed"
    if parts_of_a_whole(unnamed):
        return whole_or_parts(role, unnamed, decisions)
    plain = list(filter(is_plain_number, unnamed))
    if has_places or plain == unnamed:
        found = _one_plain_count(plain, role, days, context, decisions)
    else:
        found = a_column_a_region(_clear_regions(free, days, bool(counted)), role)
    if not found:
        raise which_column(free, decisions)
    decisions.note("count-from-name" if counted else "count-assumed", role=role)
    return found


def which_column(choices: list[Column], decisions: Decisions) -> Question:
    decisions.taken["column.confirmed"] = ""
    return Question("which-column", choices=[column.title or EVERY_COLUMN for column in choices])


def _one_plain_count(
    plain: list[Column], role: str, days: Array, context: Meaning, decisions: Decisions
) -> list[Assignment]:
    """A "total" that rises and falls above a "new" is no running total of it, but those there on the day."""
    if not plain:
        return []
    best = best_column("confirmed", plain, decisions)
    new = [each for each in plain if each.says.has("new")]
    if best.says.has("new", "cumulative") or not (new or context.ward == "hospitalised"):
        return [Assignment(role, best)]
    level, *flows = by_date([best, *new], days)
    changes = np.diff(level)
    if not often_falls(changes):
        return [Assignment(role, best)]
    if not (is_daily(days) and moves_slowly(changes, level[1:])):  # no census, so a second count of new ones
        return [] if new else [Assignment(role, best)]
    if role == "admissions" and len(new) == 1 and (level >= flows[0]).all():
        return [Assignment(role, new[0]), Assignment("in_hospital", best)]
    return []


def _clear_regions(free: list[Column], days: Array, is_count_named: bool) -> dict[Column, str]:
    regions, is_clear = regions_among(as_names(free), days)
    totals = [column for column in regions if column.says.has("total")]
    if add_up([column for column in regions if column not in totals], totals):
        return regions
    is_likely = is_count_named or len(regions) > 5 or all(name.isupper() for name in regions.values())
    return regions if is_likely and is_clear and len(regions) > 1 else {}
