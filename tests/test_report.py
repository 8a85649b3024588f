"""The report on all regions, and that it agrees with the page and the plan."""

import csv
import io
import json
import re
from datetime import date, timedelta

import openpyxl
import pytest

from app.locale import words_for
from app.results.peak_words import rounded
from tests import winter
from tests.publisher import WAVE, admissions
from tests.test_page import act
from tests.test_plan import sets
from tests.test_what_ifs import headline
from tests.winter import TODAY, report_on_the_page, without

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


def test_arizona_is_among_the_first_eight_in_mid_december(cli, tmp_path):
    out = tmp_path / "flu.csv"
    assert cli("report", winter.EXAMPLE, "--disease", "influenza", "--as-of", TODAY, "--out", out)[0] == 0
    rows = list(csv.DictReader(out.read_text(encoding="utf-8-sig").splitlines()))
    assert len(rows) == 52
    assert "Arizona" in [row["region"] for row in rows[:8]]
    assert 0 < sum(bool(row["attention"]) for row in rows) <= 8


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
