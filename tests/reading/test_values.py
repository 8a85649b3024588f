"""Hidden counts, rolling sums, editions, codes and late regions, in files whose true counts are known."""

from datetime import date, timedelta

import numpy as np
import pytest

from app.commands.main import main
from app.locale import words_for
from app.results.overview import Overview
from app.results.overview_words import cells
from app.state.packing import pack, unpack
from sircore import read_cases
from sircore.cases.reading.options import ReadOptions
from sircore.cases.reading.reader import read_files
from sircore.notes import InputError, Question
from sircore.planning.regions import region_row

SATURDAYS = [date(2026, 9, 5) + timedelta(weeks=week) for week in range(16)]
DAYS = [date(2026, 9, 1) + timedelta(day) for day in range(112)]


@pytest.fixture
def read(tmp_path):
    def written(header, rows, **options):
        path = tmp_path / "file.csv"
        path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]), encoding="utf-8")
        return read_cases(path, **options)

    return written


@pytest.mark.parametrize("listed_by", [{}, {"region": "location"}])
@pytest.mark.parametrize("asked", ["Texas", "48"])
def test_a_region_answers_to_its_code_and_its_name_and_keeps_the_code(read, asked, listed_by):
    states = [("01", "AL", "Alabama", 3), ("48", "TX", "Texas", 20), ("06", "CA", "California", 31)]
    rows = [(day, *state) for day in SATURDAYS for state in states]
    series = read("date,location,state_abbr,location_name,new_cases", rows, region=asked, columns=listed_by)
    assert (series.confirmed[-1], series.code, unpack(pack(series)).code) == (320, "48", "48")


def test_a_code_tells_apart_two_places_of_one_name(read):
    counties = [("North", "Adams", 101, 3), ("South", "Adams", 201, 5)]
    counties += [("North", f"Lake {letter}", 110 + at, 1) for at, letter in enumerate("ABCDEFGHIJ")]
    rows = [(day, *county) for day in SATURDAYS for county in counties]
    series = read("date,state,county,fips,new_cases", rows, region="201")
    assert (series.name, series.confirmed[-1], series.code) == ("Adams, South", 80, "201")


def test_a_file_of_two_weeks_keeps_its_first(read):
    series = read("date,new_admissions", zip(SATURDAYS, [276, 1053], strict=False))
    assert np.diff(series.reports_from_zero("admissions")[1]).tolist() == [276, 1053]


def note(series, code):
    return next((each.values for each in series.notes if each.code == code), None)


@pytest.mark.parametrize("mark", ["<5", "< 5", "≤4", "1-4", "1 to 4", "*", "Suppressed", "-99", "-999999.0"])
def test_hidden_counts_count_as_their_middle(read, mark):
    true = np.random.default_rng(0).poisson(np.linspace(1.5, 4.5, 16)[:, None], (16, 6))
    hidden = (true > 0) & (true < 5)
    rows = [
        (day, age, mark if hidden[week, at] else true[week, at])
        for week, day in enumerate(SATURDAYS)
        for at, age in enumerate(["0-4", "5-17", "18-49", "50-64", "65-79", "80+"])
    ]
    series = read("week_ending,age_group,new_admissions", rows)
    assert series.admissions[-1] == true[~hidden].sum() + 2.5 * hidden.sum()
    assert series.admissions[-1] == pytest.approx(true.sum(), rel=0.06)
    assert note(series, "hidden-counts")["count"] == hidden.sum()
    assert note(series, "hidden-share")["amount"] == 2.5 * hidden.sum()
    assert note(series, "fractions") is None


def test_a_code_stands_for_less_than_the_smallest_count_shown(read):
    counts = [0, -99, -99, 4, 3, 6, -99, 9, 14, 12, 22, 31, 28, 45]
    assert read("week_ending,new_cases", zip(SATURDAYS, counts, strict=False)).confirmed[-1] == 174 + 3 * 1.5


@pytest.mark.parametrize(
    "counts",
    [[310, 280, -99, 305, 290, 330], [8, 12, -40, 9, 14, 11], [2, -1, 0, 3, -1, 1, -1, 4]],
)
def test_a_downward_revision_stays_one(read, counts):
    series = read("week_ending,new_cases", zip(SATURDAYS, counts, strict=False))
    assert series.confirmed.tolist() == np.cumsum(counts).tolist()


@pytest.mark.parametrize("mark", ["*", "-999"])
def test_a_mark_among_large_counts_is_unknown(read, mark):
    series = read("week_ending,new_cases", zip(SATURDAYS, [310, 280, mark, 305, 290], strict=False))
    assert SATURDAYS[2].toordinal() not in series.reports("confirmed")[0]
    assert (series.confirmed[-1], note(series, "marks-as-missing")["count"]) == (1185, 1)


def test_a_total_that_starts_hidden_ends_as_written(read):
    series = read("date,total_cases", zip(DAYS, ["<5", "<5", 6, 9, 15, 22], strict=False))
    assert (series.confirmed.tolist(), note(series, "hidden-share")) == ([2.5, 2.5, 6, 9, 15, 22], None)


def daily_counts():
    weekdays = np.resize([1.3, 1.2, 1.1, 1, 1, 0.8, 0.6], len(DAYS))
    return np.random.default_rng(1).poisson(np.geomspace(30, 130, len(DAYS)) * weekdays)


def rolling(window, step=1):
    sums = np.convolve(daily_counts(), np.ones(window, int), "valid")
    return list(zip(DAYS[window - 1 :], sums, strict=True))[::-step][::-1]


@pytest.mark.parametrize(
    ("header", "window", "step"),
    [
        ("weekly_hosp_admissions", 7, 1),
        ("cases_14d", 14, 1),
        ("Cases in 28 days", 28, 1),
        ("Cases in the past 28 days", 28, 7),
    ],
)
def test_a_rolling_sum_counts_each_day_once(read, header, window, step):
    series = read(f"date,{header}", rolling(window, step))
    days, totals = series.reports(series.main_count)
    assert (series.last, set(np.diff(days))) == (DAYS[-1], {window})
    assert totals.tolist() == daily_counts().cumsum()[window - 1 :: window].tolist()


@pytest.mark.parametrize(("header", "window", "step"), [("new_cases", 7, 1), ("cases_28d", 28, 7)])
def test_a_doubtful_rolling_sum_is_a_question_that_an_option_ends(read, header, window, step):
    rows = rolling(window, step)
    with pytest.raises(Question, match="rolling-or-not"):
        read(f"date,{header}", rows)
    as_sums, as_new = (
        read(f"date,{header}", rows, counts={"confirmed": kind}) for kind in (f"{window}-day", "new")
    )
    assert as_sums.confirmed[-1] == daily_counts().sum()
    assert as_new.confirmed[-1] == sum(count for _, count in rows)


@pytest.mark.parametrize("header", ["new_cases", "newDeaths28DaysByDeathDate"])
def test_daily_counts_are_no_rolling_sum(read, header):
    series = read(f"date,{header}", zip(DAYS, daily_counts(), strict=True))
    assert series.reports(series.main_count)[1][-1] == daily_counts().sum()


def editions(only_changes):
    """Each week is first 80 and provisional, and a week later 100 and final."""
    return [
        (issued + timedelta(4), day, place, *((80, "provisional") if day == issued else (100, "final")))
        for issued in SATURDAYS[:8]
        for day in SATURDAYS
        for place in ("North", "South")
        if day <= issued and not (only_changes and (issued - day).days > 7)
    ]


@pytest.mark.parametrize("only_changes", [False, True])
@pytest.mark.parametrize(("as_of", "total"), [(None, 780), ("2026-10-01", 380), ("2020-01-01", 80)])
def test_the_edition_is_the_one_known_on_the_day(read, only_changes, as_of, total):
    rows = editions(only_changes)
    shuffled = [rows[at] for at in np.random.default_rng(2).permutation(len(rows))]
    options = {"region": "South", "as_of": as_of, "counts": {"admissions": "new"}}
    series = read("as_of,date,region,new_admissions,status", shuffled, **options)
    assert series.admissions[-1] == total
    assert (note(series, "edition-too-new") is not None) == (as_of == "2020-01-01")


def test_the_command_line_reads_the_edition_of_its_day(tmp_path, capsys):
    rows = [",".join(map(str, row)) for row in editions(only_changes=False)]
    (path := tmp_path / "file.csv").write_text("\n".join(["issue,date,region,new_cases,status", *rows]))
    main(["read", str(path), "--region", "North", "--as-of", "2026-10-01"])
    assert capsys.readouterr().out.splitlines()[-1] == "2026-09-26,North,380,,,"


def test_weeks_along_the_header_are_dated_by_their_last_day(read):
    mondays = [day + timedelta(2) for day in SATURDAYS[:6]]
    series = read("Week beginning," + ",".join(map(str, mondays)), [("New cases", 5, 9, 4, 12, 7, 15)])
    assert (series.last, series.confirmed[-1]) == (mondays[-1] + timedelta(6), 52)


def with_a_late_region(late_count, others):
    rows = [f"{day},{place},{count}" for day in SATURDAYS for place, count in others(day).items()]
    rows += [f"{day},East,{late_count}" for day in SATURDAYS[:-3]]
    content = "\n".join(["week_ending,region,new_admissions", *rows]).encode()
    return read_files([("file.csv", content)], ReadOptions())


@pytest.mark.parametrize(
    ("late_count", "rise", "stops"), [(60, 30, True), (20, 1, True), (20, 30, False)], ids=str
)
def test_a_late_region_is_named_and_makes_no_fall(late_count, rise, stops):
    def others(day):
        week = SATURDAYS.index(day)
        return {"North": 100 + rise * max(week - 12, 0), "South": 210 - 9 * (week % 3 == 1)}

    series = with_a_late_region(late_count, others).series("All regions")
    said = note(series, "parts-late" if stops else "small-parts-late")
    assert (said["names"], said["day"]) == (["East"], SATURDAYS[-4])
    assert series.last == SATURDAYS[-4 if stops else -1]


def test_the_table_of_regions_says_that_one_is_late():
    reading = with_a_late_region(60, lambda day: {"North": 100 + day.day, "South": 50 + day.day})
    rows = [region_row([each], SATURDAYS[-1]) for each in reading.readable(reading.regions)]
    overview = Overview(rows, [], SATURDAYS[-1], [""])
    said = {row.name: " ".join(cells(row, overview, words_for("en"))["latest"][:2]).strip() for row in rows}
    assert said == {"North": "119", "South": "69", "East": "60 late: 28 Nov 2026"}


@pytest.mark.parametrize(
    ("header", "days_on"),
    [("date,epiweek", 6), ("w/c,week", 6), ("first_day_of_week,week", 6), ("date,iso_week", 0)],
)
def test_a_sunday_ends_a_week_unless_the_header_starts_weeks_on_it(read, header, days_on):
    rows = [(day + timedelta(1), 36 + at, 5 + at % 3) for at, day in enumerate(SATURDAYS)]
    assert read(f"{header},new_cases", rows).last == SATURDAYS[-1] + timedelta(1 + days_on)


def test_sums_whose_rows_cannot_follow_one_another_are_refused(read):
    with pytest.raises(InputError, match="window-misses-rows"):
        read("date,cases in the past 30 days", rolling(30, 7))


def test_a_column_whose_every_count_is_hidden_is_read(read):
    assert read("date,new_admissions", [(day, "<5") for day in SATURDAYS]).admissions[-1] == 40


@pytest.mark.parametrize("revisions", [{30: -77}, {10: -1, 40: -1, 70: -1}])
def test_rare_revisions_are_no_codes(read, revisions):
    counts = [revisions.get(day, 15 + day % 11) for day in range(84)]
    assert read("date,new_cases", zip(DAYS, counts, strict=False)).confirmed[-1] == sum(counts)


def test_last_marks_after_sizeable_counts_make_no_collapse(read):
    series = read("date,new_cases", zip(DAYS, [17, 25, 21, 19, 22, 18, "*", "*"], strict=False))
    assert series.reports("confirmed")[1][-1] == 122


def test_the_last_24_hours_are_a_day(read):
    rows = list(zip(DAYS, daily_counts(), strict=True))
    assert read("date,Cases in last 24 hours", rows).confirmed[-1] == daily_counts().sum()


def test_a_patients_release_is_no_edition(read):
    rows = [(DAYS[at // 5], DAYS[at // 5 + 1 + at % 4], 40 + at % 2, "M") for at in range(200)]
    series = read("admission_date,release_date,age,sex", rows)
    assert series.reports(series.main_count)[1][-1] == 200


def test_a_sum_does_not_wait_for_months():
    rows = [
        f"{day},{place},50" for at, day in enumerate(SATURDAYS) for place in "ABC" if place != "C" or at < 6
    ]
    content = "\n".join(["week_ending,region,new_admissions", *rows]).encode()
    series = read_files([("file.csv", content)], ReadOptions()).series("All regions")
    assert (series.last, note(series, "small-parts-late")["names"]) == (SATURDAYS[-1], ["C"])


def test_last_years_cases_are_no_region(read):
    rows = [(day, 20 + at % 5 * 7, 30 - at % 4 * 6) for at, day in enumerate(SATURDAYS)]
    with pytest.raises(Question, match="which-column"):
        read("Week ending,Cases this week,Cases same week last year", rows)


def test_naming_the_deaths_does_not_drop_the_cases(read):
    rows = [(day, 3 + at % 4, 20 + at % 5 * 7, at % 2) for at, day in enumerate(SATURDAYS)]
    with pytest.raises(Question, match="which-column"):
        read("date,cases_vaccinated,cases_unvaccinated,deaths", rows, columns={"deaths": "deaths"})
