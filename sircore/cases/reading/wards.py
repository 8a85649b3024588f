"""Hospital counts and imported cases among a table's columns."""

import numpy as np

from sircore.arrays import Array
from sircore.cases.reading.columns import Column
from sircore.cases.reading.evidence import moves_slowly, often_falls
from sircore.cases.reading.vocabulary import Meaning
from sircore.names import fold


def ward_role(column: Column) -> str | None:
    """Also for a rate. "hospitalised" leaves it to the values."""
    says = column.says
    if says.has("imported") and says.measure in (None, "confirmed") and not says.has("other"):
        return "imported"
    is_in_beds = (
        says.has("bed") and "patient" in fold(column.title) and not says.has("unrelated", "icu", "new")
    )
    return says.ward or ("in_hospital" if is_in_beds else None)


def role_by_values(column: Column, role: str, groups: Array, days: Array, values: Array) -> str | None:
    """Daily counts that rise and fall smoothly are beds in use. Anything else could be admissions too."""
    if role in ("hospitalised", "in_hospital", "in_icu") and np.count_nonzero(values % 1) > len(values) / 2:
        return None  # an occupancy in per cent
    if role not in ("hospitalised", "in_icu") or column.says.has("occupied", "current", "bed"):
        return role
    order = np.lexsort((days, groups))
    same = np.diff(groups[order]) == 0
    changes, levels = np.diff(values[order])[same], values[order][1:][same]
    if not often_falls(changes):
        return None
    is_daily = np.median(np.diff(days[order])[same]) <= 1
    is_smooth = moves_slowly(changes, levels)
    # Weekly admissions are smooth too.
    return ("in_hospital" if role == "hospitalised" else role) if is_daily and is_smooth else None


def named_count(says: Meaning) -> str | None:
    """By words alone, where the values cannot decide, as under a rate or a file's name."""
    if says.measure:
        return says.measure
    return "admissions" if says.ward == "hospitalised" else says.ward
