"""Choosing the rows and columns to read: by `where`, and one disease at a time."""

import re
from dataclasses import dataclass

import numpy as np

from sircore.arrays import Array
from sircore.cases.reading.columns import Column, named_column
from sircore.cases.reading.groups import age_span
from sircore.cases.reading.ledger import ColumnUse
from sircore.cases.reading.options import EVERY_COLUMN, Decisions, ReadOptions
from sircore.cases.reading.vocabulary import REMARKS, meaning
from sircore.cases.series import COUNTS
from sircore.names import find_name, fold

# What `where` takes for a column, where the diseases are named in headers or inside longer labels.
DISEASE = "disease"
_MOST_LABELS = 500
_NEARLY_ALL = 0.8


@dataclass(frozen=True)
class Selection:
    rows: Array
    columns: list[Column]
    disease: str


def select(columns: list[Column], options: ReadOptions, decisions: Decisions) -> Selection:
    """Several diseases are a question: none is taken without a word, and they are never added up."""
    decisions.columns = [ColumnUse(each.title, reason="unread") for each in columns if each.numeric]
    rows, wanted = np.ones(len(columns[0].cells.codes) if columns else 0, bool), None
    for title, value in options.where.items():
        if fold(title) == DISEASE and not any(fold(column.title) == DISEASE for column in columns):
            wanted = value
        else:
            rows &= _rows_with(named_column(columns, title), value, rows, decisions)
    disease = ""
    for column in columns:
        labels = _disease_labels(column, rows, options)
        if len(labels) > 1:
            is_plain = all(len(own) == 1 for own in labels.values()) and wanted is None
            choices = [own[0] for own in labels.values()] if is_plain else list(labels)
            name = choose_disease(wanted, column.title if is_plain else DISEASE, choices, decisions)
            texts, inverse = column.cells.distinct
            rows &= np.isin(texts, labels[name])[inverse]
            labels = {name: labels[name]}
        disease = disease or next(iter(labels), "")
    kept, in_headers = _one_diseases_columns(columns, wanted, options, decisions)
    decisions.leave_out([each.title for each in columns if each not in kept], "other-disease")
    disease = disease or in_headers
    if wanted is not None and DISEASE not in decisions.filters:
        find_name(meaning(wanted).disease or wanted, [disease] if disease else [], "unknown-value")
    return Selection(rows, kept, disease)


def confirmed_rows(columns: list[Column]) -> dict[str, Array]:
    """By the title of each column that tells confirmed cases from those ruled out, the former's rows."""
    found = {}
    for column in columns:
        if not column.numeric and column.variety <= 12:
            labels = [meaning(text) for text in column.cells.distinct[0]]
            confirmed = np.array(
                [each.measure == "confirmed" and not each.has("ruled_out", "part") for each in labels]
            )
            if confirmed.any() and any(label.has("ruled_out") for label in labels):
                found[column.title] = confirmed[column.cells.distinct[1]]
    return found


def _rows_with(column: Column, value: str, among: Array, decisions: Decisions) -> Array:
    texts, inverse = column.cells.distinct
    choices = [text for text in column.cells[among].distinct[0] if text]
    decisions.filters[column.title] = choices[:_MOST_LABELS]
    if value and fold(column.title) == DISEASE and fold(value) not in map(fold, choices):
        known = meaning(value).disease  # "flu" for "Influenza"
        value = next((each for each in choices if known and fold(each) == fold(known)), value)
    label = decisions.taken[f"where.{column.title}"] = value and find_name(value, choices, "unknown-value")
    return np.array([_spelling(text) == _spelling(label) if label else not text for text in texts])[inverse]


def _spelling(label: str) -> tuple[str, list[str]]:
    """Case and punctuation tell no labels apart, but signs do: "85+" is not "85"."""
    return fold(label), re.findall("[+<>≤≥]", label)


def choose_disease(wanted: str | None, title: str, choices: list[str], decisions: Decisions) -> str:
    if wanted is None:
        raise decisions.ask_for_rows("which-disease", title, choices)
    decisions.filters[title] = choices
    known = meaning(wanted).disease
    decisions.taken[f"where.{title}"] = find_name(
        known if known in choices else wanted, choices, "unknown-value"
    )
    return decisions.taken[f"where.{title}"]


def _disease_labels(column: Column, rows: Array, options: ReadOptions) -> dict[str, list[str]]:
    """A column's labels in these rows, by the disease that they name; empty for any other column."""
    says = column.says
    if column.numeric or says.has("place", "date", "code", "source") or column.variety > _MOST_LABELS:
        return {}
    if not says.has("disease") and (says.has("unrelated") or REMARKS & set(fold(column.title).split())):
        return {}
    if fold(column.title) in (fold(options.columns.get(role, "")) or None for role in ("region", "sum")):
        return {}
    labels = [text for text in column.cells[rows].distinct[0] if text]
    named = [text for text in labels if meaning(text).disease]
    # "Condition" and "evento" may as well head a state of health, or a kind of count.
    is_titled = says.has("disease") and not says.measure
    name_counts = any(meaning(text).measure or meaning(text).ward for text in labels)
    by_disease: dict[str, list[str]] = {}
    if (
        is_titled
        and not name_counts
        and (named or (says.is_only("disease") and fold(column.title) not in ("condition", "illness")))
    ):
        for text in labels:
            by_disease.setdefault(
                next((each for each in by_disease if fold(each) == fold(text)), text), []
            ).append(text)
    elif named and (column.cells[rows].codes > 0).mean() > _NEARLY_ALL:
        diseases = _diseases_named(labels)
        for text, disease in diseases.items() if len(diseases) > len(labels) / 2 else ():
            by_disease.setdefault(disease, []).append(text)
    return by_disease


def _diseases_named(texts: list[str]) -> dict[str, str]:
    """By header or label. Beside "measles cases", "diphtheria cases" names one too, known or not."""
    said = {text: meaning(text) for text in texts}
    forms = {
        says.tags - {"filler"}
        for says in said.values()
        if says.disease and not says.unknown_words and (says.measure or says.ward)
    }
    if sum(bool(says.disease) and says.is_only("filler") for says in said.values()) > len(said) / 2:
        forms.add(frozenset())  # bare names
    return {
        text: says.disease or says.rest
        for text, says in said.items()
        if says.disease or (says.unknown_words and says.tags - {"filler"} in forms and not age_span(text))
    }


def _one_diseases_columns(
    columns: list[Column], wanted: str | None, options: ReadOptions, decisions: Decisions
) -> tuple[list[Column], str]:
    numeric = [each for each in columns if each.numeric and not each.says.has("unrelated", "test")]
    named = _diseases_named([each.title for each in numeric])
    counts = [title for title in named if meaning(title).measure or meaning(title).ward]
    is_bare = [title for title in named if not meaning(title).unknown_words]
    diseases = list(
        dict.fromkeys(named[title] for title in named if not counts or title in (*counts, *is_bare))
    )
    if len(diseases) < 2:
        return columns, next(iter(diseases), "")
    answers = [title for role, title in options.columns.items() if role in COUNTS]
    given = {fold(title) for answer in answers for title in (answer, *answer.split(" + "))}
    chosen = [disease for title, disease in named.items() if fold(title) in given]
    if wanted is None and not chosen and any(options.columns.get(role) for role in COUNTS):
        return [
            each for each in columns if each.title not in named or EVERY_COLUMN in options.columns.values()
        ], ""
    disease = choose_disease(wanted or next(iter(chosen), None), DISEASE, diseases, decisions)
    unnamed = [each for each in numeric if each.title not in named and (each.says.measure or each.says.ward)]
    decisions.leave_out([each.title for each in unnamed if each.says.ward != "capacity"], "all-causes")
    return [
        each
        for each in columns
        if named.get(each.title, each.says.disease) in ("", disease) or fold(each.title) in given
    ], disease
