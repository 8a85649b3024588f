"""A table has the same counts whatever its regions are called, and in any order of columns and rows."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from sircore.cases.reading.combine import is_total_word
from sircore.cases.reading.date_text import written_date
from sircore.cases.reading.vocabulary import _lexicon, meaning
from sircore.names import fold
from sircore.notes import Question
from tests.reading.samples import DATES, text, times
from tests.reading.test_columns import ONE, THREE, TWO, last, ledger, read

# Most of these are words that the reader knows from headers, which are the hardest names.
WORDS = st.one_of(
    st.sampled_from(sorted(_lexicon())).map(str.title),
    st.sampled_from(sorted(_lexicon())).map(str.title),
    st.text("abcdefghijklmnopqrstuvwxyzéñø", min_size=2, max_size=8).map(str.title),
    st.integers(0, 120).map(str),
)
NAMES = st.lists(WORDS, min_size=1, max_size=3).map(" ".join).filter(lambda name: not is_total_word(name))


def is_a_header_itself(name):
    """Nobody could tell a region called "Cases", "Total" or "1 May" from a column of that name."""
    if written_date(name):
        return True
    says = meaning(name)
    return not says.unknown_words and bool(
        says.measure or says.ward or says.has("total", "new", "cumulative")
    )


def shuffled(columns, random):
    size = len(columns["date"])
    columns["positivity"] = [0.25 + row / 128 for row in range(size)]
    titles, rows = random.sample(list(columns), len(columns)), random.sample(range(size), size)
    return text(",".join(titles), *([columns[title][row] for row in rows] for title in titles))


def counts_under(names):
    return dict(
        zip([*names, "Norte", "Sur", "Oeste"], [ONE, THREE, TWO, times(THREE, 3), times(ONE, 2)], strict=True)
    )


def totals(reading):
    return {name: last(reading, region=name) for name in reading.regions}


@settings(max_examples=250)
@given(st.lists(NAMES, min_size=2, max_size=2, unique_by=fold), st.randoms())
def test_regions_in_rows_may_have_any_names(names, random):
    counts = counts_under(names)
    columns = {
        "date": DATES * 5,
        "region": np.repeat(list(counts), 15),
        "cases": np.ravel([*counts.values()]),
    }
    reading = read(shuffled(columns, random), "cases.csv")
    assert totals(reading) == {name: sum(values) for name, values in counts.items()}
    assert last(reading, region="All regions") == np.sum([*counts.values()])
    assert set(ledger(reading.decisions)) == {"cases", "positivity"}


@settings(max_examples=250)
@given(
    st.lists(NAMES.filter(lambda name: not is_a_header_itself(name)), min_size=2, max_size=2, unique_by=fold),
    st.randoms(),
    st.sampled_from(["{}", "cases_{}", "{} cases"]),
)
def test_regions_in_columns_may_have_any_names_and_one_answer_ends_any_question(names, random, pattern):
    counts = counts_under(names)
    columns = {"date": DATES} | {pattern.format(name): values for name, values in counts.items()}
    content = shuffled(columns, random)
    try:
        reading = read(content, "cases.csv")
    except Question:
        reading = read(content, "cases.csv", columns={"confirmed": "*"})
    assert totals(reading) == {name: sum(values) for name, values in counts.items()}
    assert set(ledger(reading.decisions)) == set(columns) - {"date"}
