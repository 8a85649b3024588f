"""Rates, which must become counts before anything is added up."""

import re

import numpy as np

from sircore.arrays import Array
from sircore.cases.reading.options import Decisions, ReadOptions
from sircore.cases.reading.vocabulary import ABBREVIATIONS, meaning
from sircore.names import fold
from sircore.notes import Question

_BASES = (
    (r"million|millon|\b1 ?m\b|1 ?000 ?000", 1e6),
    (r"100 ?(k|000|mil)\b", 1e5),
    (r"\b10 ?(k|000)\b", 1e4),
    (r"thousand|\b1 ?000\b", 1e3),
)


def looks_like_rates(header: str, values: Array) -> bool:
    """By its header; or by its fractions, under a header that does not promise a count."""
    says = meaning(header)
    is_count = says.measure or says.ward or says.has("total", "cumulative") or fold(header) in ABBREVIATIONS
    is_vague = not is_count or "incidence" in fold(header)
    return says.has("rate") or bool(is_vague and np.count_nonzero(values % 1) > np.count_nonzero(values) / 2)


def people_per_rate(title: str, has_population: bool, options: ReadOptions, decisions: Decisions) -> float:
    """The user's word, or else the header's. Without it, or without a population, it is a question."""
    per = options.per or next((base for pattern, base in _BASES if re.search(pattern, fold(title))), None)
    decisions.taken["per"] = f"{per:.0f}" if per else ""
    if not has_population or options.population:
        decisions.taken["population"] = f"{options.population:.0f}" if options.population else ""
    if per is None or not (has_population or options.population):
        raise Question("these-are-rates", column=title)
    decisions.note("rates-converted", column=title, per=per)
    return per
