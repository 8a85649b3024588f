"""A hospital's beds for all causes are not its capacity for these diseases: most have other patients."""

import numpy as np

from sircore.arrays import Array
from sircore.cases.reading.candidates import Assignment
from sircore.cases.reading.columns import Column
from sircore.cases.reading.evidence import by_date, is_fractional, numbers_in
from sircore.cases.reading.options import Decisions
from sircore.cases.reading.wards import ward_role


def diseases_beds(found: list[Assignment], free: list[Column], days: Array) -> list[Assignment]:
    """ "COVID beds" may be those in use. They are the capacity if they exceed its patients and move less."""
    patients = [each.column for each in found if each.role in ("in_hospital", "hospitalised")]
    beds = [each for each in free if each.says.disease and each.says.is_only("bed", "other")]
    if len(beds) != 1 or len(patients) != 1 or any(each.role == "capacity" for each in found):
        return []
    capacity, census = by_date([*beds, *patients], days)
    is_steady = np.count_nonzero(np.diff(capacity)) < np.count_nonzero(np.diff(census)) / 2
    is_clear = is_steady and (capacity >= census).mean() > 0.9
    return [Assignment("capacity", beds[0], optional=True)] if is_clear else []


def with_own_capacity(
    found: list[Assignment], values: list[Column], days: Array, decisions: Decisions
) -> list[Assignment]:
    """Beds that name no disease are for all causes if their header says so, or if others lie in them."""
    beds = [each.column for each in found if each.role == "capacity" and not each.column.says.disease]
    if not beds:
        return found
    patients = [each.column for each in found if each.role in ("in_hospital", "hospitalised")]
    occupied = _occupied_by_anyone(values, patients, decisions)
    if not occupied and not beds[0].says.has("all_beds"):
        return found
    decisions.leave_out([each.title for each in beds], "all-beds")
    is_one_place = len(np.unique(days)) == len(days) and beds[0].records is None
    counts = by_date([beds[0], *occupied[:1], *patients], days) if is_one_place else np.empty((0, 0))
    if occupied and len(beds) == len(patients) == 1 and counts.size and not decisions.other_diseases:
        total, taken, ours = counts[:, -1]
        decisions.note(
            "capacity-proposed", column=beds[0].title, free=total - taken, beds=total - taken + ours
        )
    else:
        decisions.note("capacity-asked", column=beds[0].title)
    return [each for each in found if each.column not in beds]


def _occupied_by_anyone(values: list[Column], patients: list[Column], decisions: Decisions) -> list[Column]:
    if not (decisions.other_diseases or any(each.says.disease for each in patients)):
        return []
    occupied = [
        each
        for each in values
        if ward_role(each) == "in_hospital" and not each.says.disease and not each.says.has("rate", "child")
    ]
    occupied = [each for each in occupied if not is_fractional(numbers_in(each))]
    return sorted(occupied, key=lambda each: each.says.unknown_words)
