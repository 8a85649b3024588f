"""The table of regions: their need for attention, their order, and opening one."""

import json
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.exports.report import Report, report_file
from app.locale import words_for
from app.results.countries import Countries
from app.results.overview import Overview, names_of
from app.results.overview_words import headline as regions_headline
from app.state.packing import pack
from app.state.rows import read_row, write_row
from sircore import InputError
from sircore.model.bands import Range
from sircore.planning.attention import Yardstick
from sircore.planning.regions import Load, RegionRow, region_row
from tests import winter
from tests.publisher import WAVE
from tests.test_page import act
from tests.test_plan import sets
from tests.winter import TODAY, report_on_the_page, without

WORDS = words_for("en")


def test_a_late_region_opens_on_the_day_of_the_rest():
    content = without(winter.table(last=str(TODAY)), "Michigan", after="2024-11-30")
    late = act(winter.opened("Ohio", content=content)["link"], winter.region("Michigan", content=content))
    back = act(late["link"], winter.region("Utah", content=content))
    assert [(each["state"].scenario.start, each["state"].forecast.as_of) for each in (late, back)] == [
        (TODAY, TODAY),
        (TODAY, None),
    ]


def test_a_what_if_changes_no_row_but_a_capacity_does():
    def rows(**settings):
        return report_on_the_page(winter.opened("Ohio", *sets(**settings))["link"]).overview.by_need

    plain = rows(hospital__beds=900)
    assert (plain[0].name, plain[0].risk > 0.1) == ("Ohio", True)
    assert rows(hospital__beds=900, beta=0.3, days=14, cut=30, course="unchecked") == plain


def test_a_region_stays_though_it_alone_reports_a_disease():
    content = winter.table()
    for name in ("Arizona", "Michigan", "Utah"):
        content = without(content, name, "RSV")
    assert winter.regions(content).names == list(winter.STATES)


def test_a_nation_and_its_numbered_groups_are_totals_though_the_groups_begin_later():
    counts = {name: np.array(WAVE) * size for size, name in enumerate(("A", "B", "C", "D", "E", "F"), 1)}
    sums = {"Land": 21 * counts["A"], "Zone 1": 6 * counts["A"], "Zone 2": 15 * counts["A"]}
    rows = [
        f"{TODAY + timedelta(weeks=week)},{name},{count}"
        for name, own in (counts | sums).items()
        for week, count in enumerate(own)
        if week > 3 or not name.startswith("Zone")
    ]
    regions = winter.regions("\n".join(["date,region,new_admissions", *rows]))
    assert (regions.names, regions.series["All regions"][0].admissions[-1]) == (list(counts), 21 * sum(WAVE))


def test_a_row_uses_nothing_from_after_today():
    whole, cut = (winter.regions(winter.table(last=last)).series["Utah"] for last in ("2025", str(TODAY)))
    assert region_row(whole, TODAY) == region_row(cut, TODAY)


def row_with(expected, high, population=None, risk=None):
    loads = (Load("Influenza", 0, expected, high, 25),)
    return RegionRow("Here", "", population, "admissions", "week", (20.0, 30.0), risk=risk, loads=loads)


@given(st.floats(0, 1e5), st.floats(0, 1e5), st.sampled_from([None, 500]), st.sampled_from([None, 1e6]))
def test_more_patients_never_mean_less_need(expected, more, high, population):
    others = [row_with(count, high, population) for count in (10, 30, 50, 90, 400)]
    rows = [row_with(count, high, population) for count in (expected, expected + more)]
    fewer, many = (Yardstick([*others, row]).need(row).score for row in rows)
    assert many >= fewer - 1e-6


def test_among_two_regions_a_steep_rise_is_flagged_but_not_one_that_many_share():
    rows = [row_with(count, None, 1e5) for count in (3000, 20)]
    assert [Yardstick(rows).need(row).is_flagged for row in rows] == [True, False]
    rows = [row_with(count, None) for count in (90, 100, 110, 120, 400)]
    assert [Yardstick(rows).need(row).is_flagged for row in rows] == [False] * 4 + [True]


def test_a_doubtful_count_that_is_falling_is_no_jump():
    row = replace(row_with(30, 500), recent=(400.0, 300.0), next_period=Range(100, 50, 200), is_doubtful=True)
    assert not Yardstick([]).need(row).is_flagged


def test_only_the_highest_of_widely_spread_rates_are_flagged():
    rows = [row_with(20 * 1.2**at, None, 1e6) for at in range(50)]
    assert [Yardstick(rows).need(row).is_flagged for row in rows] == [False] * 44 + [True] * 6


def test_beds_at_risk_are_flagged_at_a_low_level():
    needs = [Yardstick([]).need(row_with(30, 500, risk=risk)) for risk in (0.05, 0.3)]
    assert [(each.is_flagged, each.reason) for each in needs] == [(False, "beds"), (True, "beds")]


def test_a_second_click_on_a_heading_turns_the_order_round():
    rows = [
        replace(row_with(0, 500), name=name, recent=recent)
        for name, recent in (("A", ()), ("B", (1,)), ("C", (2,)))
    ]
    orders = []
    for clicks in (1, 2, 3):
        state = act("", *[("sort", "", "latest")] * clicks)["state"]
        orders.append(
            "".join(names_of(Overview(rows, (), TODAY, []).sorted_by(state.rank, state.rank_reversed)))
        )
    assert orders == ["CBA", "BCA", "CBA"]


def test_the_headline_names_a_few_and_counts_the_rest():
    rows = [replace(row_with(600 + at, 500), name=f"R{at}", stage="rising") for at in range(9)]
    assert (
        regions_headline(Overview(rows, (), TODAY, ["RSV"]), WORDS) == "R8, R7, R6 and 6 more need attention"
    )


def test_another_region_keeps_today_and_takes_the_options_along():
    tried = winter.opened("Michigan", *sets(cut=30), ("keep",), *sets(cut=10, view="options"))
    moved, fresh = act(tried["link"], winter.region("Ohio")), winter.opened("Ohio", *sets(cut=30))
    state = moved["state"]
    assert (state.forecast.as_of, state.scenario.measures) == (TODAY, tried["state"].scenario.measures)
    assert (state.kept[0].region, state.kept[0].scenario) == ("Ohio", fresh["state"].scenario)
    assert "Michigan" not in moved["text"]


def test_an_option_of_one_place_is_not_set_against_anothers_doing_nothing(archive):
    steps = (
        ("place", "place", "country:Poland"),
        *sets(cut=30),
        ("keep",),
        ("place", "place", "country:Italy"),
    )
    reply = act("", *steps, *sets(view="options"), countries=Countries())
    assert ("Another place" in reply["text"], " averted" in reply["text"]) == (True, False)


def test_a_files_capacity_changes_with_the_region():
    content = "\n".join(row + "0" * ("Ohio" in row) for row in winter.table(beds=90).splitlines())
    michigan = winter.opened("Michigan", content=content)
    ohio = act(michigan["link"], winter.region("Ohio", content=content))
    another_file = act(ohio["link"], ("upload", "upload", pack(winter.regions().series["Utah"][0])))
    assert [each["state"].hospital.beds for each in (michigan, ohio, another_file)] == [90, 900, None]


JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(), st.lists, max_leaves=4
) | st.sampled_from([0, [0, 0, 0], [["RSV", 1, 1, [], 1]]])


@pytest.fixture(scope="module")
def row():
    return region_row(winter.regions().series["Utah"][:1], TODAY)


@given(field=st.integers(0, 17), value=JSON)
def test_a_row_from_the_browser_is_used_or_refused(row, field, value):
    sent = json.loads(json.dumps(write_row(row)))
    assert read_row(sent, True) == row
    sent[field] = value
    try:
        changed = read_row(sent, True)
    except InputError:
        return
    made = Report(Overview([changed], [row], TODAY, ["RSV"]), WORDS, "")
    assert all(report_file(made, kind).content for kind in ("csv", "html"))
