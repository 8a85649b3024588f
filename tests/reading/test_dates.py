from datetime import date, timedelta

import pytest
from babel.dates import format_date

from sircore import InputError, Question, read_cases
from tests.reading.samples import DATES, NEW, TOTAL, dates_of, text


@pytest.mark.parametrize(
    "pattern",
    [
        *(
            "%d/%m/%Y",
            "%m/%d/%Y",
            "%d.%m.%y",
            "%m-%d-%y",
            "%y-%m-%d",
            "%Y/%m/%d",
            "%Y%m%d",
            "%d%m%Y",
            "%d-%b-%y",
            "%d%b%Y",
        ),
        *("%A %d %B %Y", "%b %d %Y", "%Y年%m月%d日", "%d/%m/%Y 23:59", "%m/%d/%Y 11:30:00 PM"),
        *("%Y-%m-%dT23:30:00-05:00", "%Y-%m-%dT00:30:00+09:00", "%Y-%m-%d 18:00:00Z", "%Y/%m/%d 00:00:00+00"),
    ],
)
def test_ways_of_writing_a_date(write, pattern):
    assert (
        dates_of(read_cases(write(text("date,cases", [day.strftime(pattern) for day in DATES], TOTAL))))
        == DATES
    )


@pytest.mark.parametrize("language", ["en_US", "es", "pt", "fr", "it", "de"])
@pytest.mark.parametrize("style", ["medium", "full"])
def test_month_names(write, language, style):
    written = [format_date(day, style, language) for day in DATES]
    assert dates_of(read_cases(write(text("date,cases", written, TOTAL, separator=";")))) == DATES


def test_spreadsheet_serials(write):
    assert dates_of(read_cases(write(text("Fecha,casos", range(43883, 43898), TOTAL)))) == DATES


def test_year_month_and_day_in_columns_of_their_own(write):
    parts = ([getattr(day, name) for day in DATES] for name in ("day", "month", "year"))
    assert dates_of(read_cases(write(text("dia,mes,año,casos", *parts, TOTAL)))) == DATES


def test_any_order_of_rows(write):
    order = [7, 2, 14, 0, 9, 4, 11, 1, 13, 6, 3, 10, 5, 12, 8]
    series = read_cases(write(text("date,new cases", [DATES[at] for at in order], [NEW[at] for at in order])))
    assert series.confirmed.tolist() == TOTAL


def test_day_numbers(write):
    series = read_cases(write(text("day,new_cases", range(1, 16), NEW)))
    assert (series.dated, series.first, series.confirmed.tolist()) == (False, 1, TOTAL)


def test_daily_one_way_and_monthly_the_other_is_a_question(write):
    path = write(text("date,cases", [f"01-{day:02}-2017" for day in range(5, 13)], TOTAL))
    with pytest.raises(Question, match="which-date-order"):
        read_cases(path)
    assert read_cases(path, date_order="mdy").last == date(2017, 1, 12)
    assert read_cases(path, date_order="dmy").last == date(2017, 12, 1)


def test_an_order_that_the_whole_column_favours_is_taken_and_told(write):
    series = read_cases(write(text("date,cases", [f"{day:02}/03/2020" for day in range(2, 11)], TOTAL)))
    assert (series.last, series.notes[0].code) == (date(2020, 3, 10), "date-order-taken")


def test_mixed_orders_are_refused(write):
    with pytest.raises(InputError, match="bad-date"):
        read_cases(write(text("date,cases", ["13/03/2020", "14/03/2020", "03/15/2020"], TOTAL)))


@pytest.mark.parametrize("pattern", ["%d/%m", "%d %b", "%d.%m."])
@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("length", [30, 500])
def test_no_year_is_a_question_and_the_year_turns(write, pattern, direction, length):
    days = [date(2020, 12, 20) + timedelta(day) for day in range(length)]
    path = write(
        text(
            "date,total cases",
            [day.strftime(pattern) for day in days][::direction],
            range(length)[::direction],
        )
    )
    with pytest.raises(Question, match="which-year"):
        read_cases(path)
    assert dates_of(read_cases(path, year=2020)) == days


@pytest.mark.parametrize(
    ("header", "weeks", "last"),
    [
        ("week", ["2021-W01", "2021-W02", "2021-W03"], date(2021, 1, 24)),
        ("year_week", ["2020-52", "2020-53", "2021-01"], date(2021, 1, 10)),
        ("week", ["2014-W52", "2014-W53", "2015-W01"], date(2015, 1, 10)),
        ("SE", ["202101", "202102", "202103"], date(2021, 1, 23)),
        ("MMWR year,MMWR week", ["2021,1", "2021,2", "2021,3"], date(2021, 1, 23)),
        ("Meldewoche", ["KW 1/2021", "KW 2/2021", "KW 3/2021"], date(2021, 1, 24)),
        ("month", ["Jan 2020", "Feb 2020", "Mar 2020"], date(2020, 3, 31)),
    ],
)
def test_totals_of_a_week_count_on_its_last_day(write, header, weeks, last):
    series = read_cases(write(text(f"{header},cases", weeks, [70, 20, 50])))
    assert (series.last, series.confirmed.tolist()) == (last, [70, 90, 140])
