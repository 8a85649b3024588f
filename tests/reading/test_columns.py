"""The choice of columns: by header and values together, with every column accounted for."""

from datetime import timedelta

import numpy as np
import pytest

from app.commands.main import main
from app.locale import catalogue
from sircore.cases.reading.breakdown import Breakdown
from sircore.cases.reading.options import Decisions, ReadOptions
from sircore.cases.reading.reader import read_files
from sircore.notes import Question
from tests.reading.samples import DATES, blocks, text, times

ONE = [12, 9, 15, 11, 18, 10, 16, 21, 13, 19, 14, 22, 12, 17, 15]
TWO = [30, 41, 28, 35, 44, 31, 27, 39, 33, 45, 29, 38, 42, 30, 36]
THREE = [7, 3, 9, 4, 2, 8, 5, 11, 6, 3, 10, 4, 7, 12, 5]
CENSUS = [100, 104, 109, 107, 112, 115, 111, 118, 120, 117, 113, 116, 110, 108, 105]
WEEKS = [DATES[0] + timedelta(7 * week) for week in range(len(DATES))]


def added(*columns):
    return np.sum(columns, axis=0).tolist()


def read(content, name="data.csv", **options):
    return read_files([(name, content.encode())], ReadOptions(**options))


def last(reading, count="confirmed", region=None):
    return getattr(reading.series(reading.find(region)), count)[-1]


def ledger(decisions):
    assert all(use.role or f"left-out.{use.reason}" in catalogue("en") for use in decisions.columns)
    return {use.title: use.role or use.reason for use in decisions.columns}


def asked(content, name="data.csv"):
    decisions = Decisions()
    with pytest.raises(Question) as raised:
        read_files([(name, content.encode())], ReadOptions(), decisions)
    assert raised.value.code == "which-column"
    return decisions


def test_every_column_is_used_or_left_out_with_a_reason(tmp_path, capsys):
    header = "date,flu cases,rsv cases,deaths,tests,widgets"
    content = text(header, DATES, ONE, TWO, THREE, CENSUS, THREE)
    decisions = read(content, where={"disease": "influenza"}).decisions
    assert ledger(decisions) == {
        "flu cases": "confirmed",
        "rsv cases": "other-disease",
        "deaths": "all-causes",
        "tests": "other-measure",
        "widgets": "unclear",
    }
    assert decisions.columns[0].values == tuple(ONE)
    (tmp_path / "data.csv").write_text(content)
    main(["read", str(tmp_path / "data.csv"), "--where", "disease=flu"])
    told = capsys.readouterr().err
    assert all(f"“{title}”" in told for title in header.split(",")[1:])


@pytest.mark.parametrize(
    "content",
    [
        text("date,alpha,beta", DATES, ONE, TWO),
        text("date,North admissions,South admissions", DATES, ONE, TWO),
        text("date,TOTAL_IN,NEW_IN", DATES, CENSUS, ONE),
        text("date,cases_raw,cases_adjusted", DATES, TWO, added(TWO, [2] * 15)),
        text("date,cases_7d,cases_28d", DATES, ONE, TWO),
        text("date,cases 0-17,cases 5-17,cases 18-64", DATES, ONE, THREE, TWO),
        text("date,admissions,beds in use", DATES, TWO, THREE),
    ],
)
def test_a_doubt_is_a_question_that_the_proposed_roles_end(content):
    proposed = {use.role: use.title for use in asked(content).columns if use.is_doubtful}
    assert proposed
    roles = ledger(read(content, columns=proposed, counts={"confirmed": "new"}).decisions)
    assert {role: title for title, role in roles.items() if role in proposed} == proposed


def test_no_column_of_cases_is_an_answer():
    content = text("date,cases a1,cases b1,deaths,value", DATES, ONE, TWO, THREE, CENSUS)
    assert read(content, columns={"confirmed": "", "deaths": "deaths"}).kinds == {"deaths": "new"}


def test_a_slow_total_above_the_new_ones_is_beds_in_use():
    reading = read(text("DATE,TOTAL_IN,NEW_IN", DATES, CENSUS, ONE), "hosp.csv")
    assert (last(reading, "admissions"), last(reading, "in_hospital")) == (sum(ONE), CENSUS[-1])
    asked(text("date,value", DATES, CENSUS), "hospital.csv")


def test_a_disease_never_gets_another_ones_column():
    header = "date,sarscov2_positive_tests,flu_positive_tests,flua_positive_tests"
    content = text(header, DATES, TWO, ONE, THREE)
    found = [last(read(content, where={"disease": name})) for name in ("covid", "influenza", "flua")]
    assert found == [sum(TWO), sum(ONE), sum(THREE)]


def test_counts_of_unknown_age_label_no_rows():
    header = "date,ICU patients,Admissions,Admissions of unknown age"
    reading = read(text(header, DATES, ONE, TWO, [0, 1, 2] * 5))
    assert last(reading, "in_icu") == ONE[-1]


def test_glued_headers_of_admissions_are_no_cases():
    header = "date,totalconfc19newadm,totalconfc19newadmadult,totalconfc19newadmped,totalconfflunewadm"
    reading = read(text(header, WEEKS, added(TWO, THREE), TWO, THREE, ONE), where={"disease": "COVID-19"})
    assert reading.kinds == {"admissions": "new"}
    assert last(reading, "admissions") == sum(TWO) + sum(THREE)


@pytest.mark.parametrize("conflicts", [None, "sum"])
def test_a_total_over_virus_types_is_not_added_to_them(conflicts):
    others = [((f"Canton {letter}", "all"), THREE) for letter in "CDEFGHIJKLMN"]
    types = [(("Whole", "all"), added(ONE, TWO)), (("Whole", "A"), ONE), (("Whole", "B"), TWO)]
    reading = read(blocks("region,type,date,cases", *others, *types), conflicts=conflicts)
    assert last(reading, region="Whole") == sum(ONE) + sum(TWO)


def test_adults_are_not_added_to_their_own_age_bands():
    header = "date,pediatric admissions,adult admissions,adult admissions 18-64,adult admissions 65+"
    reading = read(text(header, DATES, THREE, added(ONE, TWO), ONE, TWO))
    assert last(reading, "admissions") == sum(added(ONE, TWO, THREE))


def test_an_open_age_group_is_not_its_first_year():
    content = blocks("age,date,cases", (("85",), THREE), (("85+",), TWO))
    assert [last(read(content, where={"age": age})) for age in ("85", "85+")] == [sum(THREE), sum(TWO)]


def test_a_few_rising_weeks_may_be_new_counts():
    with pytest.raises(Question, match="which-kind"):
        read(text("week ending,cases", WEEKS, [40, 47, 59, 66, 81, 99, 112]))


def test_averages_beside_regions_are_no_regions():
    mean = np.round(np.mean([ONE, TWO], axis=0)).astype(int)
    content = text("date,North,Grand Est,South,Average", DATES, ONE, THREE, TWO, mean)
    assert read(content, "cases.csv").regions == ["North", "Grand Est", "South"]


@pytest.mark.parametrize("frame", ["{}", "cases_{}"])
@pytest.mark.parametrize("name", ["Est", "2", "Free State", "Key West", "Hospital Hill", "Day County"])
def test_a_region_named_like_something_else_never_vanishes(name, frame):
    header = ",".join(["date", *(frame.format(each) for each in ("Norte", name, "Sur"))])
    content = text(header, DATES, ONE, THREE, TWO)
    try:
        reading = read(content, "cases.csv")
    except Question:
        reading = read(content, "cases.csv", columns={"confirmed": "*"})
    assert last(reading, region="All regions") == sum(ONE + TWO + THREE)


def test_beds_for_all_causes_are_no_capacity():
    header = "date,Inpatient beds,Inpatient beds occupied,COVID-19 patients in hospital"
    reading = read(text(header, DATES, [1000] * 15, times(CENSUS, 8), CENSUS))
    assert set(reading.kinds) == {"in_hospital"}
    assert ledger(reading.decisions)["Inpatient beds"] == "all-beds"
    (note,) = [note for note in reading.decisions.notes if note.code == "capacity-proposed"]
    assert note.values["beds"] == 1000 - 8 * 105 + 105
    own = read(text("date,COVID-19 patients in hospital,COVID-19 bed capacity", DATES, CENSUS, [150] * 15))
    assert last(own, "capacity") == 150


def test_a_diseases_beds_are_its_capacity_if_they_stand_still_above_its_patients():
    header = "date,covid patients in hospital,beds_covid"
    assert last(read(text(header, DATES, CENSUS, [150] * 10 + [160] * 5)), "capacity") == 160
    assert "capacity" not in read(text(header, DATES, CENSUS, added(CENSUS, THREE))).kinds


def test_every_disease_and_age_group_comes_from_one_reading():
    header = "date,flu admissions 0-17,flu admissions 18+,rsv admissions"
    wide = Breakdown([("data.csv", text(header, DATES, ONE, TWO, THREE).encode())], ReadOptions())
    totals = {name: last(each, "admissions") for name, each in wide.by_disease().items()}
    assert totals == {"Influenza": sum(ONE) + sum(TWO), "RSV": sum(THREE)}
    ages = {name: last(each, "admissions") for name, each in wide.by_age("Influenza").items()}
    assert ages == {"0-17": sum(ONE), "18+": sum(TWO)}
    rows = blocks("age,date,cases", (("0-64",), ONE), (("65+",), TWO), (("all",), added(ONE, TWO)))
    long = Breakdown([("data.csv", rows.encode())], ReadOptions())
    assert {name: last(each) for name, each in long.by_age().items()} == {"0-64": sum(ONE), "65+": sum(TWO)}


def test_a_diseases_part_of_the_beds_never_passes_for_all_of_them():
    reading = read(text("date,newAdmissions,hospitalCases,covidOccupiedMVBeds", DATES, THREE, CENSUS, TWO))
    assert set(reading.kinds) == {"admissions"}
    assert "column-left-out" in [note.code for note in reading.decisions.notes]


def test_a_header_that_may_name_a_part_is_pointed_out():
    notes = read(text("date,cases,deaths_in_care_homes", DATES, TWO, THREE)).decisions.notes
    assert [note.values["column"] for note in notes if note.code == "header-says-more"] == [
        "deaths_in_care_homes"
    ]


@pytest.mark.parametrize("header", ["date,New York,Ohio,Utah", "date,Cases_New York,Cases_Ohio,Cases_Utah"])
def test_a_name_does_not_make_running_totals_new(header):
    reading = read(text(header, DATES, *map(np.cumsum, (ONE, TWO, THREE))), "cases.csv")
    assert last(reading, region="New York") == sum(ONE)


def test_a_name_is_not_cut_out_of_another_word_of_its_header():
    rising = np.cumsum(ONE[:6])
    reading = read(text("date,new_cases_ne,new_cases_ks", DATES, rising, times(rising, 3)))
    assert reading.kinds == {"confirmed": "new"}


def test_the_largest_region_of_a_pattern_never_vanishes():
    content = text("date,cases_Nord,cases_Sud,cases_Est", DATES, ONE, THREE, TWO)
    asked(content)
    assert read(content, columns={"confirmed": "*"}).regions == ["Nord", "Sud", "Est"]


def test_virus_types_do_not_displace_the_columns_that_name_cases():
    reading = read(text("date,cases_Nord,cases_Sud,A,B", DATES, ONE, TWO, THREE, THREE))
    assert reading.regions == ["Nord", "Sud"]


def test_every_column_may_be_a_single_one():
    assert last(read(text("date,cases", DATES, ONE), columns={"confirmed": "*"})) == sum(ONE)


@pytest.mark.parametrize(
    ("title", "values"), [("Admissions", THREE), ("Unknown", [0] * 15), ("7-day avg", [60, 61, 62] * 5)]
)
@pytest.mark.parametrize("columns", [{}, {"confirmed": "*"}])
def test_a_column_beside_the_regions_is_no_question_and_adds_nothing(title, values, columns):
    header = f"date,NSW,VIC,QLD,AUS,{title}"
    content = text(header, DATES, ONE, TWO, THREE, added(ONE, TWO, THREE), values)
    assert last(read(content, "cases.csv", columns=columns), region="All regions") == sum(ONE + TWO + THREE)
