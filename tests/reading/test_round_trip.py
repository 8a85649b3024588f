"""Random series, written in random combinations of forms, come back the same or as a question."""

import csv
import gzip
import io
from datetime import date, timedelta

import numpy as np
from hypothesis import event, given, settings
from hypothesis import strategies as st

from sircore import Question
from sircore.cases.reading.options import ReadOptions
from sircore.cases.reading.reader import read_files
from tests.reading.samples import dates_of, workbook

LANGUAGES = [
    ("Date", "Region", "Cases", "New cases", "Cumulative cases"),
    ("Fecha", "Provincia", "Casos", "Casos nuevos", "Casos acumulados"),
    ("Data", "Município", "Casos", "Casos novos", "Casos acumulados"),
    ("Date", "Département", "Cas confirmés", "Nouveaux cas", "Cas cumulés"),
    ("Data", "Regione", "Casi", "Nuovi casi", "Totale casi"),
    ("Datum", "Bundesland", "Fälle", "Neue Fälle", "Fälle kumuliert"),
]
PATTERNS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d %b %Y", "%Y%m%d", "%Y-%m-%dT23:00:00-06:00"]
REGIONS = ["Río Negro", "NA", "North, Upper", "Île-de-France", "=1+1"]


def lay_out(layout, words, title, days, counts):
    when, where = words[:2]
    if layout == "a row a date and region":
        return [
            [where, when, title],
            *([name, day, value] for name in counts for day, value in zip(days, counts[name], strict=True)),
        ]
    if layout == "a column a date":
        return [[where, *days], *([name, *values] for name, values in counts.items())]
    titles = (
        list(counts)
        if layout == "a column a region"
        else [f"{title}_{name}" for name in counts if name != "=1+1"]
    )
    return [[when, *titles], *map(list, zip(days, *list(counts.values())[: len(titles)], strict=True))]


def as_bytes(rows, draw):
    container = draw(st.sampled_from(["csv", "csv", "csv", "gzip", "xlsx", "xls"]))
    if container.startswith("xls"):
        return workbook(
            container, {"Sheet1": [[f" {cell}" if cell == "=1+1" else cell for cell in row] for row in rows]}
        )
    group = draw(st.sampled_from(["", ",", ".", " "]))
    out = io.StringIO()
    writer = csv.writer(
        out, delimiter=draw(st.sampled_from(",;\t|")), lineterminator=draw(st.sampled_from(["\n", "\r\n"]))
    )
    writer.writerows(
        [f"{cell:,}".replace(",", group) if isinstance(cell, int) else cell for cell in row] for row in rows
    )
    content = out.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))
    return gzip.compress(content) if container == "gzip" else content


@settings(max_examples=400)
@given(st.data())
def test_round_trip(data):
    draw = data.draw
    random = np.random.default_rng(draw(st.integers(0, 2**16)))
    first, gap = draw(st.dates(date(1995, 1, 1), date(2030, 1, 1))), draw(st.sampled_from([1, 1, 7]))
    days = [first + timedelta(gap * index) for index in range(draw(st.integers(10, 45)))]
    level = draw(st.sampled_from([3, 80, 40_000]))
    new = {
        name: random.negative_binomial(4, 4 / (4 + level), len(days))
        for name in REGIONS[: draw(st.integers(2, 5))]
    }

    words, cumulative = draw(st.sampled_from(LANGUAGES)), draw(st.booleans())
    title = draw(st.sampled_from([words[2], words[3 + cumulative]]))
    direction, pattern = draw(st.sampled_from([1, -1])), draw(st.sampled_from(PATTERNS))
    counts = {
        name: (values.cumsum() if cumulative else values).tolist()[::direction]
        for name, values in new.items()
    }
    layout = draw(
        st.sampled_from(
            ["a row a date and region", "a column a date", "a column a region", "a column a count and region"]
        )
    )
    rows = lay_out(layout, words, title, [day.strftime(pattern) for day in days][::direction], counts)
    rows = (
        [["Health bulletin"], [""]] * draw(st.booleans())
        + rows
        + [["Source: the ministry"]] * draw(st.booleans())
    )
    try:
        reading = read_files([("cases.dat", as_bytes(rows, draw))], ReadOptions())
        found = {name: reading.series(reading.find(name)) for name in REGIONS[:2]}
    except Question as question:
        event(question.code)
        return
    for name, series in found.items():
        assert (dates_of(series), series.confirmed.tolist()) == (days, new[name].cumsum().tolist())
