"""Current sources, against a publisher of our own on loopback."""

import json
import threading
from dataclasses import replace
from datetime import date, timedelta
from http.server import BaseHTTPRequestHandler
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
import pytest

from app.locale import words_for
from app.results import source_cache
from app.state.packing import unpack
from app.web.sources import choose_source
from sircore import CaseSeries, InputError
from sircore.cases.reading.reader import load
from sircore.cases.sources import retrieval
from sircore.cases.sources.entries import load_sources
from tests.publisher import WAVE, admissions, let_a_day_pass
from tests.support import local_server, need_shared


def choose(sources, place="Utah", key="flu"):
    """The reply's last line, with its series and the shares of progress before it."""
    *progress, last = choose_source({"source": key, "place": place}, sources)
    series = unpack(last["data"]) if "data" in last else None
    return last | {"series": series, "progress": [line["progress"] for line in progress]}


@pytest.fixture
def sources(publisher):
    return load_sources(publisher.sources)


def test_the_first_fetch(publisher, sources):
    assert publisher.requests == 0
    reply = choose(sources)
    series = reply["series"]
    assert (series.admissions[-1], series.population, series.disease) == (sum(WAVE), 3_400_000, "Influenza")
    assert (series.retrieved, series.has("confirmed"), reply["notice"]) == (date.today(), False, "")
    assert len(reply["progress"]) > 2
    assert reply["progress"] == sorted(reply["progress"])
    assert (choose(sources, "")["series"].name, publisher.requests) == ("US", 1)


def test_no_change(publisher, sources):
    first = choose(sources)
    let_a_day_pass(sources["flu"])
    again = choose(sources)
    assert (again["data"], again["notice"], publisher.requests) == (first["data"], "", 2)


def test_a_revision_is_taken_once_a_day_has_passed(publisher, sources):
    choose(sources)
    publisher.table = admissions([*WAVE[:-1], 400, 450])
    assert choose(sources)["series"].admissions[-1] == sum(WAVE)
    let_a_day_pass(sources["flu"])
    assert choose(sources)["series"].admissions[-1] == sum(WAVE[:-1]) + 850


FAULTS = {"error-page": "web page", "status": "status 404", "cut": "broke off", "silence": "no answer"}


@pytest.mark.parametrize(("fault", "reason"), [*FAULTS.items(), ("cut-unannounced", "broke off")])
def test_a_failure_leaves_the_last_good_copy_with_its_date(publisher, sources, monkeypatch, fault, reason):
    monkeypatch.setattr(retrieval, "SILENCE_SECONDS", 0.3 if fault == "silence" else 15)
    good = choose(sources)
    publisher.fault = fault
    source_cache.refresh(sources["flu"], lambda _: None)
    asked, reply = publisher.requests, choose(sources)
    assert (reply["data"], publisher.requests) == (good["data"], asked)
    assert f"the copy of {date.today().day} " in reply["notice"]
    assert reason in reply["notice"]


def test_a_failure_with_no_copy_is_tried_again_at_once(publisher, sources):
    publisher.fault = "status"
    refusal = choose(sources)["refusal"]
    assert ("no earlier copy" in refusal, "127.0.0.1" in refusal) == (True, False)
    publisher.fault = None
    assert choose(sources)["series"].name == "Utah"


def test_a_changed_layout_is_named(publisher, sources):
    good = choose(sources)
    publisher.table = admissions(header="date,location,location_name,observation")
    let_a_day_pass(sources["flu"])
    reply = choose(sources)
    assert reply["data"] == good["data"]
    assert "layout is not the one expected" in reply["notice"]
    assert "“value”" in reply["notice"]


def test_the_size_limit(publisher, sources, monkeypatch):
    monkeypatch.setattr("sircore.cases.fetch.MAX_BYTES", 100)
    assert "over the limit" in source_cache.refresh(sources["flu"], lambda _: None).failure["en"]


def test_a_damaged_cache_is_fetched_again(publisher, sources):
    choose(sources)
    source_cache.cache_file(sources["flu"]).write_text("{")
    assert (choose(sources)["series"].name, publisher.requests) == ("Utah", 2)


def test_a_browser_can_name_only_a_key(publisher, sources):
    with pytest.raises(InputError, match="source-gone"):
        choose(sources, key=sources["flu"].location)
    assert publisher.requests == 0


@pytest.mark.usefixtures("publisher")
def test_a_folder_is_read_again_when_its_files_change(tmp_path, write):
    (tmp_path / "weekly").mkdir()
    write("date,new cases\n2025-01-01,5\n2025-01-02,3\n", "weekly/a.csv")
    entry = 'published = false\n[source.own]\nname = "Ours"\ncredit = "Us"\npath = "weekly"'
    sources = load_sources(write(entry, "own.toml"))
    assert choose(sources, "", "own")["series"].confirmed.tolist() == [5, 8]
    write("date,new cases\n2025-01-03,7\n2025-01-04,1\n", "weekly/b.csv")
    assert choose(sources, "", "own")["series"].confirmed.tolist() == [5, 8, 15, 16]


@pytest.mark.parametrize(
    ("lines", "code"),
    [
        ("path = ", "sources-not-toml"),
        ("", "source-incomplete"),
        ('path = "a"\nadress = "b"', "source-unknown-key"),
        ('address = "ftp://host/a.csv"', "source-bad-value"),
        ('path = "a"\nweeks = "lunar"', "source-bad-value"),
        ('path = "a"\ncolumns = { confirmed = 3 }', "source-bad-value"),
        ('path = "a"\n[sources.other]', "sources-bad-top"),
    ],
)
def test_a_bad_entry_stops_the_server_from_starting(write, cli, lines, code):
    path = write(f'[source.own]\nname = "Ours"\ncredit = "Us"\n{lines}', "own.toml")
    with pytest.raises(InputError, match=code):
        load_sources(path)
    assert cli("serve", "--sources", path)[0] == 2


@pytest.mark.parametrize(
    ("key", "file", "index"),
    [
        ("cdc-influenza", "target-hospital-admissions.csv", 1),
        ("ecdc-influenza", "ecdc-erviss-severity.csv", 0),
        ("ecdc-rsv", "ecdc-erviss-severity.csv", 1),
        ("ecdc-covid", "ecdc-erviss-severity.csv", 3),
        ("jhu-measles", "jhu-measles-county.csv", 0),
        ("who-covid", "who-covid-weekly.csv", 0),
    ],
)
def test_each_published_entry_reads_a_real_copy(key, file, index):
    folder = need_shared("data/surveillance")
    entries = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    known = next(each for each in entries if each["file"] == file)["series"][index]
    source = load_sources()[key]
    places, unread = retrieval.read_places(source, load([folder / file]), lambda _: None)
    check = dict(known["checks"][0])
    series = next(each for each in places if each.name == known["region"]).until(check.pop("date"))
    assert ({count: getattr(series, count)[-1] for count in check}, unread) == (check, {})


def test_a_file_that_has_lost_its_last_weeks_is_not_taken(publisher, sources):
    good = choose(sources)
    publisher.table = admissions([*WAVE[:5], 9])
    assert "may be incomplete" in source_cache.refresh(sources["flu"], lambda _: None).failure["en"]
    assert choose(sources)["data"] == good["data"]


def test_a_population_comes_from_the_places_own_row():
    places = [CaseSeries.of(name, [1], False, confirmed=[1]) for name in ("Aa", "Bb")]
    table = "people.csv", b"name,parent,population\nAa,,100000\nBb,Aa,2000\nUnknown,,0\n"
    assert [each.population for each in retrieval.with_populations(places, table)] == [100_000, 2000]


def test_a_total_that_stops_early_says_why(publisher, write):
    publisher.table = "".join(
        row for row in admissions().splitlines(True) if "US" not in row and "12-20,39" not in row
    )
    sources = load_sources(write(publisher.sources.read_text().replace("total = false", ""), "own.toml"))
    assert "the total stops there" in choose(sources, "All regions")["notice"]


def test_a_busy_server_is_not_called_a_changed_layout(sources, monkeypatch):
    monkeypatch.setattr("app.web.supervisor._AT_ONCE", threading.Semaphore(0))
    refusal = choose(sources)["refusal"]
    assert refusal.endswith(f"no earlier copy. {words_for('en')('error.server-busy')}")


@pytest.fixture
def cdc():
    """A stand-in for CDC's table, which follows Socrata's documentation and sends 30 rows at most."""
    weeks = [date(2024, 11, 9) + timedelta(weeks=week) for week in range(20)]
    places = {"MI": 1, "OH": 2, "Region 5": 3, "USA": 30}
    factors = {"flunewadm": 7, "c19newadm": 5, "rsvnewadm": 3}

    def cell(column, number, place):
        known = {"weekendingdate": f"{weeks[number]}T00:00:00.000", "jurisdiction": place}
        count = places[place] * WAVE[number % 12] * factors.get(column.removeprefix("totalconf"), 4)
        return f'"{known.get(column, count)}"'

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            query = dict(parse_qsl(urlsplit(self.path).query))
            server.queries.append(query)
            columns, first = query["$select"].split(","), int(query.get("$offset", 0))
            rows = [
                [cell(each, number, place) for each in columns] for number in range(20) for place in places
            ]
            rows = rows[first : first + min(int(query.get("$limit", 1000)), 30)]
            body = "".join(
                ",".join(row) + "\n" for row in [[f'"{each}"' for each in columns], *rows]
            ).encode()
            self.send_response(404 if first == server.fails_at else 200)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with local_server(Handler) as server:
        published = load_sources()["cdc-hospitals"]
        address = published.location.replace("https://data.cdc.gov", server.url)
        server.queries, server.fails_at = [], None
        server.source = replace(published, location=address, populations="")
        yield server


@pytest.mark.usefixtures("publisher")
def test_cdcs_table_is_fetched_page_by_page_with_its_three_viruses(cdc):
    copy = source_cache.refresh(cdc.source, lambda _: None)
    assert not copy.failure
    regions = copy.collection.regions()
    assert [(each["$order"], each["$offset"]) for each in cdc.queries] == [
        (":id", at) for at in ("0", "30", "60", "80")
    ]
    assert (regions.names, regions.diseases) == (["MI", "OH"], ["Influenza", "COVID-19", "RSV"])
    total = 2 * sum(WAVE + WAVE[:8])
    assert [each.admissions[-1] for each in regions.series["OH"]] == [7 * total, 5 * total, 3 * total]
    for count in ("in_hospital", "in_icu"):
        assert [each.reports(count)[1][-1] for each in regions.series["OH"]] == [8 * WAVE[7]] * 3


@pytest.mark.usefixtures("publisher")
def test_a_page_that_fails_leaves_no_half_table(cdc):
    cdc.fails_at = 60
    copy = source_cache.refresh(cdc.source, lambda _: None)
    assert (copy.collection, "status 404" in copy.failure["en"]) == (None, True)


def test_cdcs_entry_reads_a_real_copy_under_the_names_that_its_interface_sends():
    table = pd.read_csv(need_shared("data/agencies/cdc-nhsn-whole.csv.gz")).rename(columns=str.strip)
    names = {"Week Ending Date": "weekendingdate", "Geographic aggregation": "jurisdiction"}
    for virus, short in (("Influenza", "flu"), ("COVID-19", "c19"), ("RSV", "rsv")):
        names[f"Total {virus} Admissions"] = f"totalconf{short}newadm"
        names[f"Total Patients Hospitalized with {virus}"] = f"totalconf{short}hosppats"
        names[f"Total ICU Patients Hospitalized with {virus}"] = f"totalconf{short}icupats"
    sent = table[list(names)].rename(columns=names).to_csv(index=False).encode()
    places, unread = retrieval.read_places(load_sources()["cdc-hospitals"], [("t.csv", sent)], lambda _: None)
    found = {each.disease: each for each in places if each.name == "MI"}
    assert (len(found), unread) == (3, {})
    michigan = table.query("`Geographic aggregation` == 'MI'").sort_values("Week Ending Date")
    for virus, series in found.items():
        assert series.admissions[-1] == michigan[f"Total {virus} Admissions"].sum()
        assert (
            series.reports("in_hospital")[1][-1]
            == michigan[f"Total Patients Hospitalized with {virus}"].iloc[-1]
        )
        assert (
            series.reports("in_icu")[1][-1]
            == michigan[f"Total ICU Patients Hospitalized with {virus}"].iloc[-1]
        )
