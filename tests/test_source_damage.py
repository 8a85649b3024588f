"""A source's damaged files, and what its counts leave unsaid."""

import os
from datetime import date, timedelta
from itertools import count

import numpy as np
import pytest

from app.results import source_cache
from app.state.packing import pack
from sircore import forecast
from sircore.cases.reading.reader import load
from sircore.cases.sources.entries import load_sources
from sircore.cases.sources.retrieval import read_places
from tests.publisher import WAVE, admissions
from tests.support import need_shared
from tests.test_page import act

ENTRY = """published = false
[source.own]
name = "Ours"
credit = "Us"
path = "own.csv"
columns = { region = "location_name", admissions = "value" }
counts = { admissions = "new" }
"""
HEADER, *ROWS = admissions().splitlines(True)
ORDERS = {"by place": ROWS, "by date": sorted(ROWS), "newest first": sorted(ROWS, reverse=True)}


@pytest.fixture
def save(tmp_path, write, monkeypatch):
    """Saves the office's file, and gives the copy that is then held."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    source, clock = load_sources(write(ENTRY, "own.toml"))["own"], count(1)

    def saved(text):
        (tmp_path / "own.csv").write_text(text)
        copy = source_cache.refresh(source, lambda _: None)
        os.utime(source_cache.cache_file(source), (0, next(clock)))  # a file's clock is coarser than a test
        return copy

    return saved


def utah(copy):
    return copy.collection.series_of("Utah")[0]


@pytest.mark.parametrize("order", ORDERS)
def test_a_file_cut_off_leaves_the_last_good_copy(save, order):
    lines = [HEADER, *ORDERS[order]]
    whole = "".join(lines)
    good = save(whole)
    for cut in (whole[:-2], whole[: len(whole) // 2], *("".join(lines[:end]) for end in (13, 20, 25, 31))):
        copy = save(cut)
        assert (copy.held["id"], bool(copy.failure)) == (good.held["id"], True)
    assert not save(whole).failure


def test_a_longer_file_that_stops_in_mid_line_says_so(save):
    save(admissions())
    copy = save(admissions([*WAVE, 450]).rstrip())
    assert (utah(copy).admissions[-1], utah(copy).caveats) == (sum(WAVE) + 450, ("last-line-open",))


def test_a_shorter_file_that_has_moved_on_or_was_corrected_is_taken(save):
    save(admissions().replace("2025-11-01,49,Utah", "2025-11-01,49,Uttah State"))
    assert not save(admissions()).failure
    assert not save(admissions().replace("Ohio", "OH")).failure
    newer = [row for row in admissions([*WAVE, 450]).splitlines(True) if "2025-10" not in row]
    assert utah(save("".join(newer))).admissions[-1] == sum(WAVE[4:]) + 450


@pytest.mark.parametrize("rows", [1, 3])
def test_a_mistyped_date_does_not_block_the_repaired_file(save, rows):
    assert save(admissions().replace("2025-12-20", "2026-02-21", rows)).held
    copy = save(admissions())
    assert (copy.failure, utah(copy).last) == ({}, date(2025, 12, 20))


def test_one_date_in_the_future_is_named_and_not_taken(save):
    def table(days):
        return HEADER + "".join(f"{day},49,Utah,{value}\n" for day, value in zip(days, WAVE, strict=True))

    days = [date.today() + timedelta(days=3, weeks=week) for week in range(-11, 1)]
    good, slip = save(table(days)), days[-1] + timedelta(weeks=30)
    copy = save(table([*days[:-1], slip]))
    assert (good.failure, copy.held["id"]) == ({}, good.held["id"])
    assert f"one date in the future, {slip.day} " in copy.failure["en"]
    assert not save(table(days)).failure


def published(key, file):
    files = load([need_shared("data/surveillance") / file])
    return {each.name: each for each in read_places(load_sources()[key], files, lambda _: None)[0]}


def test_whos_blank_weeks_are_no_zeros():
    places = published("who-covid", "who-covid-weekly.csv")
    us = places["United States of America"]
    assert us.day(us.reports("confirmed")[0][-1]) == date(2023, 5, 14)
    assert places["New Zealand"].last == date(2025, 1, 19)
    assert places["Germany"].last == date(2025, 3, 30)  # a zero that is written is a report
    assert np.diff(us.deaths)[-3:].tolist() == [465, 408, 336]
    result = forecast(us)
    assert (list(result.quantiles), result.chance_of_a_rise("deaths") < 0.5) == (["deaths"], True)
    page = act("", ("upload", "upload", pack(us)), ("set", "view", "forecast"))["text"]
    assert "end on 14 May 2023, long before the other counts" in page
    assert (places["All regions"].caveats, us.caveats) == (("only-those-reporting",), ())


def test_what_ecdcs_counts_leave_unsaid_is_said_beside_them():
    places = published("ecdc-influenza", "ecdc-erviss-severity.csv")
    assert {name: each.caveats for name, each in places.items() if each.caveats} == {
        "EU/EEA": ("only-those-reporting",),
        "France": ("admissions-are-intensive",),
        "Sweden": ("admissions-are-intensive",),
    }
    for name, said in (("Sweden", "count intensive care alone"), ("EU/EEA", "that reported each week")):
        assert forecast(places[name]).warnings[0].code == places[name].caveats[0]
        assert said in act("", ("upload", "upload", pack(places[name])), ("set", "view", "data"))["text"]
