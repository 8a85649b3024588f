"""All the regions: their rows, their order, opening one, and the report."""

import csv
import io
import json
import re
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.exports.report import Report, report_file
from app.locale import words_for
from app.results.countries import Countries
from app.results.overview import Overview, names_of
from app.results.overview_words import headline as regions_headline
from app.results.peak_words import rounded
from app.state.packing import pack
from app.state.rows import read_row, write_row
from sircore import InputError
from sircore.planning.attention import Yardstick
from sircore.planning.regions import Load, RegionRow, region_row
from tests import winter
from tests.publisher import WAVE, admissions
from tests.test_page import act
from tests.test_plan import sets
from tests.test_what_ifs import headline
from tests.winter import TODAY, report_on_the_page

WORDS = words_for("en")


@pytest.fixture
def report(cli, write, tmp_path):
    def run(*options, content=None, kind="csv", as_of=TODAY):
        out = tmp_path / f"report.{kind}"
        dated = ["--as-of", as_of] if as_of else []
        code, _, told = cli(
            "report", write(content or winter.table(), "winter.csv"), "--out", out, *dated, *options
        )
        if not out.exists():
            return code, told
        if kind == "csv":
            return code, list(csv.DictReader(out.read_text(encoding="utf-8-sig").splitlines()))
        return code, out.read_bytes()

    return run


def without(content, region, disease="", after=""):
    """The table less some of its rows. Without a `region`, those of every region."""
    header, *rows = content.splitlines()

    def is_dropped(day, name, _, own_disease, *__):
        return region in ("", name) and disease in ("", own_disease) and day > after

    return "\n".join([header, *(row for row in rows if not is_dropped(*row.split(",")))])


@pytest.mark.parametrize(
    ("diseases", "late"), [("influenza", "RSV"), ("influenza", ""), ("all", ""), ("all", "COVID-19")]
)
def test_a_row_its_situation_the_report_and_the_plan_agree(report, cli, write, diseases, late):
    content = without(winter.table(beds=900), "Michigan", late, after="2024-11-30")
    page = winter.opened("Ohio", *sets(view="forecast"), together=diseases == "all", content=content)
    rows = {row.name: row for row in report_on_the_page(page["link"], content).overview.by_need}
    printed = report("--diseases", diseases, content=content)[1]
    assert [each["region"] for each in printed] == list(rows)
    options = ("--all-regions", "--as-of", TODAY, "--diseases", diseases)
    plans = {each["region"]: each for each in json.loads(cli("plan", write(content), *options)[1])}
    for line in printed:
        row, plan = rows[line["region"]], plans[line["region"]]
        assert float(line["peak"]) == row.peak.value == plan["peak"]["admissions"]["value"]
        assert (
            line["peak_date"]
            == str(date.fromordinal(int(row.peak_end.value)))
            == plan["peak"]["date"]["value"]
        )
        assert (line["level"] or None) == row.level == plan["level"]
        assert float(line["risk"]) == row.risk == plan["risk"]
        assert [float(line["growth"]), row.growth.value] == pytest.approx([plan["growth"]["value"]] * 2)
    situation = act(page["link"], winter.region("Michigan", content=content))
    assert f"about {rounded(rows['Michigan'].peak, WORDS)} " in headline(situation)
    assert situation["state"].forecast.as_of == TODAY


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


def test_a_sum_says_which_disease_it_lacks(report, cli, write):
    content = without(winter.table(), "Ohio", "Influenza")
    code, lines = report("--diseases", "all", content=content)
    assert (code, {each["region"] for each in lines if "without Influenza" in each["warning"]}) == (
        0,
        {"Ohio"},
    )
    (plan,) = json.loads(cli("plan", write(content), "--region", "Ohio", "--diseases", "all")[1])
    assert "disease-left-out" in [each["code"] for each in plan["warnings"]]
    code, page = report(
        "--diseases", "all", content=without(winter.table(), "", "COVID-19", "2024-04"), kind="html"
    )
    assert (code, page.index(b"These figures leave out COVID-19") < page.index(b"<h1>")) == (4, True)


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


def test_arizona_is_among_the_first_eight_in_mid_december(cli, tmp_path):
    out = tmp_path / "flu.csv"
    assert cli("report", winter.EXAMPLE, "--disease", "influenza", "--as-of", TODAY, "--out", out)[0] == 0
    rows = list(csv.DictReader(out.read_text(encoding="utf-8-sig").splitlines()))
    assert len(rows) == 52
    assert "Arizona" in [row["region"] for row in rows[:8]]
    assert 0 < sum(bool(row["attention"]) for row in rows) <= 8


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
    assert many >= fewer * (1 - 1e-9)


def test_among_two_regions_a_steep_rise_is_flagged_but_not_one_that_many_share():
    rows = [row_with(count, None, 1e5) for count in (3000, 20)]
    assert [Yardstick(rows).need(row).is_flagged for row in rows] == [True, False]
    rows = [row_with(count, None) for count in (90, 100, 110, 120, 400)]
    assert [Yardstick(rows).need(row).is_flagged for row in rows] == [False] * 4 + [True]


def test_beds_at_risk_are_flagged_at_a_low_level():
    needs = [Yardstick([]).need(row_with(30, 500, risk=risk)) for risk in (0.05, 0.3)]
    assert [(each.is_flagged, each.reason) for each in needs] == [(False, "beds"), (True, "beds")]


def test_a_jump_that_the_forecast_sets_aside_is_flagged_and_gets_no_all_clear(report):
    rows = [
        f"{TODAY - timedelta(weeks=back)},{name},{200 if (name, back) == ('E', 0) else 20 + back % 3},3000"
        for name in "ABCDE"
        for back in range(20)
    ]
    content = "\n".join(["date,region,influenza admissions,capacity", *rows])
    first = report(content=content)[1][0]
    assert (first["region"], first["attention"]) == ("E", "jump")
    assert report(content=content, kind="html")[1].count(b'"Risk to beds">Not sure') == 1


def test_a_countys_first_measles_cases_show_before_their_week_is_over(report):
    today = TODAY + timedelta(3)
    rows = [
        f"{today - timedelta(back)},{name},{int(back < days)},20000"
        for name, days in (("Long", 30), ("Fresh", 2), ("Never", 0))
        for back in range(60)
    ]
    content = "\n".join(["date,county,new measles cases,population", *rows])
    found = {each["region"]: each["attention"] for each in report(content=content, as_of=today)[1]}
    assert list(found.items()) == [("Long", "outbreak"), ("Fresh", "outbreak"), ("Never", "")]
    assert b"2 since" in report(content=content, kind="html", as_of=today)[1]


def test_files_of_one_disease_each_are_matched_and_their_differences_told(cli, write, tmp_path):
    def file(header, name, weeks, beds):
        rows = [f"{TODAY - timedelta(weeks=back)},{name},{50 + back % 3},{beds}" for back in weeks]
        return write("\n".join([f"date,region,{header},capacity", *rows]), f"{header}.csv")

    flu, out = file("influenza admissions", "West", range(20), 100), tmp_path / "report.html"
    rsv = file("RSV admissions", "WEST", range(2, 20), 60)
    assert cli("report", flu, rsv, "--diseases", "all", "--as-of", TODAY, "--out", out)[0] == 0
    assert ("The reports of RSV are late" in out.read_text(), "WEST" in out.read_text()) == (True, False)
    assert "added up to 160 beds" in cli("plan", flu, rsv, "--diseases", "all")[1]
    code, _, told = cli(
        "report", flu, file("RSV cases", "West", range(20), 100), "--diseases", "all", "--out", out
    )
    assert (code, "no count in common" in told) == (2, True)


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


def test_late_and_silent_regions_are_marked(report):
    ends = {"Ohio": "2024-11-30", "Utah": "2024-06-01"}
    content = without(
        without(winter.table(last=str(TODAY)), "Ohio", after=ends["Ohio"]), "Utah", after=ends["Utah"]
    )
    lines = {each["region"]: each for each in report("--disease", "influenza", content=content)[1]}
    assert [lines[name]["late"] for name in winter.STATES] == ["0", "0", "1", "1"]
    assert (lines["Ohio"]["date"], bool(lines["Ohio"]["peak"]), lines["Utah"]["peak"]) == (
        ends["Ohio"],
        True,
        "",
    )


def test_what_is_new_is_what_last_weeks_report_did_not_flag(report):
    then, now = (report("--disease", "influenza", as_of=day)[1] for day in (TODAY - timedelta(7), TODAY))
    flagged = [{row["region"] for row in rows if row["attention"]} for rows in (then, now)]
    assert {row["region"] for row in now if row["new"] == "1"} == flagged[1] - flagged[0] != set()


def test_last_weeks_file_is_judged_by_what_it_forecast(report, cli, write):
    earlier = write(winter.table(last="2024-12-07"), "earlier.csv")
    page = report("--disease", "influenza", "--last-week", earlier, kind="html")[1].decode()
    lines = csv.DictReader(
        cli("forecast", earlier, "--all-regions", "--where", "disease=flu")[1].splitlines()
    )
    medians = [
        float(each["value"])
        for each in lines
        if (each["target_end_date"], each["quantile"]) == (str(TODAY), "0.5")
    ]
    assert f"it expected {WORDS.about(sum(medians))} admissions" in page
    assert "made again" not in page


@pytest.mark.parametrize("rows", [{"disease": "RSV"}, {"after": "2024-11-16"}])
def test_an_earlier_file_of_other_diseases_or_weeks_is_not_compared(report, write, rows):
    earlier = write(without(winter.table(last="2024-12-07"), "", **rows), "earlier.csv")
    page = report("--diseases", "all", "--last-week", earlier, kind="html")[1].decode()
    assert page.count("The earlier data allow no comparison") == 2


@pytest.mark.parametrize("today", ["2024-10-01", "2024-10-30"])
def test_a_month_is_compared_with_the_month_before(report, today):
    months = [f"{year}-{month:02}-01" for year in (2022, 2023, 2024) for month in range(1, 13)]
    rows = [f"{day},{name},{100 + 9 * (at % 12)}" for name in "AB" for at, day in enumerate(months)]
    page = report(content="\n".join(["date,region,new_cases", *rows]), kind="html", as_of=today)[1].decode()
    assert "of 2 regions. The count was above" in page


NAME = "=1+1<img src=x>&{{7}}"


def test_the_html_stands_alone_and_names_stay_text(report):
    content = winter.table().replace("Utah", NAME)
    code, page = report("--disease", "influenza", "--language", "es", content=content, kind="html")
    assert (code, b"<img src=x>" in page, b"&lt;img src=x&gt;&amp;{{7}}" in page) == (0, False, True)
    assert set(re.findall(rb'(?:src|href)="(\w+)', page)) == {b"data"}
    assert "Qué cambió" in page.decode()
    assert f"'{NAME}" in [row["region"] for row in report("--disease", "influenza", content=content)[1]]
    book = openpyxl.load_workbook(io.BytesIO(report("--diseases", "all", content=content, kind="xlsx")[1]))
    assert [cell.data_type for cell in book["Regions"]["A"] if cell.value == NAME] == ["s"]


def test_old_data_are_stated_at_the_top_and_in_the_exit_code(report):
    code, page = report("--disease", "influenza", content=winter.table(last="2024"), kind="html", as_of=None)
    assert code == 4
    assert page.index(b"These data are old: the last full week ended on 28 Dec 2024") < page.index(b"<h1>")
    content = winter.table(last=str(TODAY))
    (warning,) = report_on_the_page(winter.opened(content=content)["link"], content).warnings
    assert warning.startswith("These data are old")


def test_a_failed_source_is_stated_and_a_report_is_replaced_whole_or_not_at_all(publisher, cli, tmp_path):
    out = tmp_path / "out" / "report.html"
    out.parent.mkdir()
    out.write_text("last week's")
    command = (
        "report",
        "--source",
        "flu",
        "--sources",
        publisher.sources,
        "--as-of",
        "2025-12-20",
        "--out",
        out,
    )
    publisher.fault = "status"
    assert (cli(*command)[0], out.read_text()) == (2, "last week's")
    publisher.fault = None
    assert (cli(*command)[0], "could not be updated" in out.read_text()) == (0, False)
    publisher.table, publisher.fault = admissions([*WAVE, 400]), "error-page"
    assert (cli(*command)[0], "could not be updated" in out.read_text()) == (4, True)
    assert list(out.parent.iterdir()) == [out]


@pytest.mark.parametrize(
    ("options", "code", "said"),
    [
        ([], 3, "--diseases all"),
        (["--diseases", "all", "--language", "fr"], 2, "en, es"),
        (["--region", "Ohio"], 2, "--region"),
        (["--diseases", "all", "--disease", "rsv"], 2, "one disease"),
        (["--diseases", "all", "--population", "5000"], 2, "one region"),
    ],
)
def test_a_report_that_cannot_be_made_says_why(report, options, code, said):
    found, told = report(*options)
    assert (found, said in told.splitlines()[-1]) == (code, True)


def test_a_source_takes_a_population_but_no_reading_option(cli):
    command = ("plan", "--source", "us-winter", "--region", "Ohio", "--diseases", "flu,rsv", "--as-of", TODAY)
    assert "N=5000000" in json.loads(cli(*command, "--population", "5000000")[1])[0]["link"]
    code, _, told = cli(*command, "--where", "disease=RSV")
    assert (code, "Leave out the reading options" in told) == (2, True)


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
