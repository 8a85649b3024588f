"""The answers to the reader's questions travel in the link, and apply to next week's file."""

import io
import json
import shlex
import tomllib
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from app.actions.newer_data import take_data
from app.commands.main import main
from app.locale import words_for
from app.results.answer_texts import as_command_line, as_source_entry
from app.results.context import Context
from app.results.file_reading import read_after
from app.results.situation import what_changed
from app.state import link
from app.state.answers import ANSWERS, Answers, answers_for, read_options
from app.state.collection import Delivery
from app.state.packing import unpack
from app.state.page import PageState
from app.state.upload import Upload
from app.web.uploads.reply import receive
from sircore.cases.sources.entries import load_sources
from sircore.model.scenario import Scenario
from sircore.notes import InputError
from tests.support import need_shared
from tests.test_page import COUNTRIES, act

BLANK = PageState(Scenario(0.3, 0.1, 1000))
VALIDATED = {"column.admissions": "New influenza admissions (validated)"}
COUNTS = [20, 24, 31, 35, 44, 52, 60, 75, 88]


def weekly(header, rows):
    days = (date(2026, 1, 3) + timedelta(weeks=week) for week in range(len(rows)))
    return header + "\n" + "".join(f"{day},{row}\n" for day, row in zip(days, rows, strict=True))


def upload(state, text, chosen=None, name="a.csv"):
    """The state after an upload, and the reading. With nothing `chosen`, the file is a new one."""
    earlier = unpack(state.data) if state.data else None
    request = Upload([], chosen or {}, is_new=chosen is None)
    result = read_after(earlier, state.answers, request, [(name, text.encode())], lambda _: None)
    if result.series:
        answers = answers_for(result.decisions.titles, result.chosen)
        taken = take_data(state, Delivery([result.series]), COUNTRIES, answers=answers)
        state = link.decode(link.encode(taken))
    return state, result


def news(state):
    return " ".join(what_changed(Context(state, words_for("en"), COUNTRIES)))


def two_columns(number):
    return need_shared(f"cases/reports/two-columns-{number}.csv").read_text(encoding="utf-8")


def test_next_weeks_file_is_read_from_the_same_column():
    state, _ = upload(BLANK, two_columns(1), VALIDATED)
    content = two_columns(2).encode()
    head = {"link": link.encode(state), "files": [{"name": "b.csv", "size": len(content)}]}
    *_, reply = receive(io.BytesIO(json.dumps(head).encode() + b"\n" + content), COUNTRIES)
    value = f"{reply['answers']}:{link.decode(reply['link']).data}"
    newer = act(head["link"], ("upload", "upload", value))["state"]
    assert reply["chosen"] == dict(newer.answers.chosen) == VALIDATED
    assert np.nanmax(unpack(newer.data).admissions) == sum(
        int(line.split(",")[3]) for line in two_columns(2).splitlines()[1:]
    )
    assert "No earlier count was revised" in news(newer)


def test_other_headers_lose_the_answers_and_say_so():
    state, _ = upload(BLANK, two_columns(1), VALIDATED)
    text = weekly("date,new cases", COUNTS)
    newer, result = upload(state, text)
    assert ([note.code for note in result.lost], newer.answers) == (["answers-not-applied"], Answers())

    state, _ = upload(
        BLANK,
        weekly("date,new cases,new deaths", [f"{n},1" for n in COUNTS]),
        {"column.confirmed": "new cases"},
    )
    assert upload(state, text)[1].lost == []


def test_another_column_of_the_same_file_is_no_revision():
    state, _ = upload(BLANK, two_columns(1), {"column.admissions": "New influenza admissions"})
    assert news(upload(state, two_columns(1), VALIDATED)[0]) == ""


def test_a_population_is_only_for_a_version_of_its_series():
    header, rates = "date,new cases per 100000", [count / 2 for count in COUNTS]
    state, _ = upload(BLANK, weekly(header, rates[:-1]), {"per": "100000", "population": "200000"})
    assert upload(state, weekly(header, rates), name="b.csv")[1].series.confirmed[-1] == sum(COUNTS)
    _, other = upload(state, weekly(header, rates[::-1]), name="b.csv")
    assert (other.series, other.lost[0].code) == (None, "answers-of-another-series")


def test_revisions_that_cancel_out_are_told():
    state, _ = upload(BLANK, weekly("date,new cases", COUNTS[:-1]))
    revised = np.add(COUNTS, [0, 0, 0, 9, 0, -9, 0, 0, 0])
    assert "up, by 9 in all, and others down, by 9" in news(
        upload(state, weekly("date,new cases", revised))[0]
    )


def test_a_respelt_region_is_named():
    state, _ = upload(BLANK, two_columns(1), VALIDATED | {"region": "North"})
    _, result = upload(state, two_columns(2).replace("North", "Northern"))
    assert "“North” is not in this file, so “All regions” is shown" in words_for("en").note(result.lost[0])
    assert upload(state, two_columns(2))[1].lost == []


@pytest.mark.parametrize(
    "text",
    [
        "[]",
        "{}",
        '{"year":2020}',
        '{"year":"x"}',
        '{"path":"a"}',
        '{"column.x":"a"}',
        r'{"sheet":"\ud800"}',
        "[" * 9999,
    ],
    ids=range(8),
)
def test_faulty_answers_in_a_link_are_refused(text):
    with pytest.raises(InputError):
        ANSWERS.read("answers", f"{'0' * 12}:{text}")


def test_copied_answers_read_the_same_column(tmp_path, capsys):
    title = """it's "$(odd)" \\ `é`"""
    options = read_options({"column.confirmed": title, "counts.confirmed": "new", "header_row": "1"})
    path, quoted = tmp_path / "a.csv", title.replace('"', '""')
    path.write_text(weekly(f'date,cases,"{quoted}"', [f"1,{n}" for n in COUNTS]), encoding="utf-8")
    main(["read", str(path), *shlex.split(as_command_line(options))])
    assert f",{sum(COUNTS)}," in capsys.readouterr().out

    entry = f'[source.a]\nname = "A"\ncredit = "B"\npath = "a.csv"\n{as_source_entry(options, "-North")}'
    (tmp_path / "sources.toml").write_text(entry, encoding="utf-8")
    source = load_sources(tmp_path / "sources.toml")["a"]
    assert (source.options, source.region) == (options, "-North")
    where = {'a"]\n[b': "\x7f\n😷"}
    assert tomllib.loads(as_source_entry(replace(options, where=where)))["where"] == where
