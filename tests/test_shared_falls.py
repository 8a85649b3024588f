"""A fall in the last week: real where the file's regions share it, and told the same way everywhere."""

import json
import re
from datetime import date

import numpy as np
import pytest

from app.locale import words_for
from app.results.context import Context
from app.results.file_reading import read_upload
from app.results.region_rows import own_row
from app.results.situation import direction
from app.state.packing import pack, unpack
from app.state.upload import Upload
from sircore import CaseSeries
from sircore.cases.reading.breakdown import Breakdown
from sircore.cases.reading.options import ReadOptions
from sircore.cases.reading.reader import load
from sircore.cases.regions import Regions
from sircore.cases.series import among_peers
from sircore.estimating.ending import completeness_from
from sircore.estimating.today import estimate_today
from sircore.planning.regions import region_row
from tests.support import need_shared
from tests.test_page import COUNTRIES, act

JANUARY, NOVEMBER = date(2024, 1, 13), date(2023, 11, 18)
RISE = 20 * 1.4 ** np.arange(12)


def regions(last_day, last_weeks, weeks=RISE):
    """Each rises by 40% a week, and then reports that share of the week before."""
    days, random = last_day.toordinal() - 7 * np.arange(len(weeks) + 1)[::-1], np.random.default_rng(0)
    before = random.poisson(weeks[:, None], (len(weeks), len(last_weeks)))
    totals = np.vstack([before, np.round(before[-1] * last_weeks)]).cumsum(axis=0)
    return among_peers(
        [CaseSeries.of(f"Region {at}", days, True, 5e6, admissions=each) for at, each in enumerate(totals.T)]
    )


def reading(series):
    """Whether the last week is set aside, and the trend in a word."""
    today = estimate_today(series, None, 3)
    is_set_aside = "may-be-incomplete" in [note.code for note in today.notes]
    return is_set_aside, direction(today.trend.growth, today.trend.growth_error)


@pytest.mark.parametrize("share", [0.65, 0.75, 0.85])
def test_a_fall_that_the_regions_share_after_new_year_is_kept_and_is_no_clear_rise(share):
    for series in regions(JANUARY, share * np.linspace(0.9, 1.1, 8)):
        assert reading(series) in [(False, "down"), (False, "unclear")]


def test_the_usual_time_is_also_when_the_regions_fell_in_earlier_years():
    year = np.concatenate([RISE, RISE[-1] * 0.7 ** np.arange(1, 11), np.full(30, 20)])
    july, falls = date(2024, 7, 20), np.full(8, 0.7)
    assert not reading(regions(july, falls, np.concatenate([year, year, RISE]))[0])[0]
    assert reading(regions(july, falls, np.concatenate([year, year, np.full(20, 20), RISE]))[0])[0]


@pytest.mark.parametrize(
    ("day", "last_weeks"),
    [
        pytest.param(JANUARY, [0.5, *[1.4] * 7], id="alone among rising regions"),
        pytest.param(JANUARY, [0.2, *[0.75] * 7], id="far below the shared fall"),
        pytest.param(JANUARY, [0.4] * 8, id="everywhere, faster than epidemics fall"),
        pytest.param(NOVEMBER, [0.7] * 8, id="everywhere, at no usual time"),
        pytest.param(JANUARY, [0.5], id="with no other regions"),
    ],
)
def test_a_partial_week_is_set_aside_and_leaves_the_trend_in_doubt(day, last_weeks):
    series = regions(day, np.array(last_weeks))[0]
    assert reading(series) == (True, "unclear")
    assert estimate_today(series, None, 3).trend.growth == pytest.approx(np.log(1.4) / 7, rel=0.15)


def a_week_earlier(later, shares):
    """The version before, whose last week had only those shares of its admissions."""
    earlier = []
    for series, share in zip(later, shares, strict=True):
        totals = series.admissions[:-1].copy()
        totals[-1] -= round((1 - share) * (totals[-1] - totals[-2]))
        earlier.append(CaseSeries.of(series.name, series.days[:-1], True, 5e6, admissions=totals))
    return among_peers(earlier)


def test_a_delay_is_learnt_from_last_weeks_file_only_where_the_regions_share_it():
    later = regions(NOVEMBER, np.full(8, 1.4))
    shared, own = (a_week_earlier(later, [0.6, *[others] * 7])[0] for others in (0.6, 1))
    assert completeness_from(shared, later[0]) == pytest.approx([0.6] * 7, abs=0.01)
    assert completeness_from(own, later[0]) == (1,)


def told(*steps):
    """The weekly change in the headline and in the region's own row, in per cent."""
    reply = act("", *steps, ("set", "view", "forecast"))
    row = own_row(Context(reply["state"], words_for("en"), COUNTRIES), unpack(reply["state"].data).last)
    said = re.search(r"(?:up|down)(?: about| by)? (\d+)%", reply["text"])[1]
    return said, f"{100 * abs(np.expm1(7 * row.growth.value)):.0f}"


def upload(every):
    return "upload", "upload", pack(every[0])


@pytest.mark.parametrize("revised", [1, 0.9, 0.6])
@pytest.mark.parametrize("last_week", [0.55, 1.4])
def test_the_headline_the_row_and_a_fresh_upload_agree(last_week, revised):
    later = regions(JANUARY, np.array([last_week, *[0.75] * 7]))
    headline, row = told(upload(a_week_earlier(later, [revised, *[1] * 7])), upload(later))
    assert (headline, row) == told(upload(later)) == (headline, headline)


def test_the_row_follows_what_the_user_distrusts():
    later = upload(regions(JANUARY, np.full(8, 0.62)))
    headline, row = told(later, ("set", "distrust", "7"))
    assert headline == row != told(later)[1]


def test_one_regions_revision_does_not_move_a_plans_growth(cli):
    inputs = need_shared("data/flu/2023-24/inputs")
    command = ("plan", inputs / "2024-01-13.csv.gz", "--region", "North Dakota", "--disease", "influenza")
    fresh, second = (
        json.loads(cli(*command, *more)[1])[0] for more in ((), ("--last-week", inputs / "2024-01-06.csv.gz"))
    )
    assert second["growth"] == fresh["growth"] is not None


def test_the_fall_of_january_2024_in_the_united_states():
    def read(day, region):
        file = need_shared(f"data/flu/2023-24/inputs/{day}.csv.gz")
        files = [(file.name, file.read_bytes())]
        result = read_upload(Upload([], {"region": region}), files, lambda _: None)
        return "upload", "upload", pack(result.series)

    first, second = (read(day, "South Carolina") for day in ("2024-01-06", "2024-01-13"))
    headline, row = told(first, second)
    assert (headline, row) == told(second) == (headline, headline)
    assert reading(unpack(second[2])) == (False, "down")
    every = Regions.read(
        Breakdown(
            load([need_shared("data/flu/2023-24/inputs/2024-01-13.csv.gz")]), ReadOptions()
        ).every_disease()
    )
    rows = [region_row(every.series[name], JANUARY) for name in every.names]
    fell = [row for row in rows if row.growth and row.recent[-1] < 0.95 * row.recent[-2]]
    assert len(fell) > 25
    assert [row.name for row in fell if row.growth.low > 0] == []
