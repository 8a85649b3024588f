"""The season's answer: what the headline says of known paths, and that every view gives the same one."""

import csv
import io
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from app.locale import LANGUAGES, Words
from app.results.peak_words import peak_time, peak_time_name, rounded
from app.results.season_words import season_headline, season_range, season_sentence
from app.state.packing import pack
from sircore import CaseSeries, forecast
from sircore.estimating.ending import AS_READ
from sircore.forecasting.past_peaks import past_peaks
from sircore.forecasting.peak import Peak, peak_of
from sircore.forecasting.season import SeasonAhead
from sircore.model.bands import Range
from tests.support import ADVICE
from tests.test_levels import FIRST_PEAK, seasonal, waves
from tests.test_page import act
from tests.test_today import sample

ENGLISH = Words("en")
PEAKS = [800, 1200, 1000, 1300]
SERIES = seasonal(PEAKS)
LAST_PEAK = FIRST_PEAK + 3 * 364  # 19 January 2019
SPREAD = np.exp(np.linspace(-0.3, 0.3, 101))


def season_with(paths_of, weeks_from_the_peak):
    """The fourth season, with the paths that `paths_of` gives for the weeks' ends and the latest count."""
    today = LAST_PEAK + 7 * weeks_from_the_peak
    result = forecast(SERIES, SERIES.day(today), disease="influenza")
    drawn = result.paths["admissions"]
    known = replace(drawn, reported=paths_of(drawn.ends[:, None], result.levels["admissions"]))
    return SeasonAhead(
        SERIES, replace(result, paths={"admissions": known}), "admissions", today + 180, AS_READ
    )


def true_course(ends, _):
    return waves(ends, PEAKS) * SPREAD


def second_wave(ends, _):
    return waves(ends, [700], LAST_PEAK + 140) * SPREAD


def growing(ends, latest):
    return latest * 1.1 ** ((ends - ends[0]) / 7) * SPREAD


def level(ends, latest):
    return np.full(ends.shape, latest) * SPREAD


def level_but_unsure(ends, latest):
    return np.full(ends.shape, latest) * SPREAD**8


@pytest.mark.parametrize(
    ("paths_of", "weeks", "expected"),
    [
        (true_course, -6, "will probably peak in mid-January, at about 1,300 admissions a week"),
        (true_course, -1, "is probably near its peak, at about 1,300 admissions a week"),
        (true_course, 8, "has probably passed its peak: 1,300 admissions a week, in mid-January"),
        (second_wave, 12, "will probably rise again, to about 700 admissions a week in early June"),
        (growing, -12, "will probably still be rising in mid-April"),
        (level, -6, "will probably stay near"),
        (level_but_unsure, -6, "could go either way"),
    ],
)
def test_the_headline_says_what_the_paths_do(paths_of, weeks, expected):
    season = season_with(paths_of, weeks)
    assert season_headline(season, ENGLISH).startswith(f"Influenza {expected}")
    for wording in (season_headline, season_sentence, season_range):
        assert len({wording(season, Words(language)) for language in LANGUAGES}) == len(LANGUAGES)


def test_the_chance_of_a_record_is_the_share_of_paths_that_pass_it():
    share = (1300 * SPREAD > 1200).mean()
    assert season_sentence(season_with(true_course, -6), ENGLISH) == (
        f"The seasons before peaked at 800, 1,200 and 1,000. The chance of passing 1,200 is {share:.0%}."
    )


@pytest.mark.parametrize(
    ("weeks", "phrase", "name"),
    [
        (3, "in late January", "late January"),
        (8, "around January", "January"),
        (12, "between November and April", "January"),
    ],
)
def test_a_wider_range_gets_a_vaguer_time(weeks, phrase, name):
    end = date(2025, 1, 25).toordinal()
    peak = Peak(Range(1, 1, 1), Range(end, end - 7 * weeks, end + 7 * weeks))
    assert (peak_time(peak, ENGLISH), peak_time_name(peak, ENGLISH)) == (phrase, name)


def test_a_wider_range_gets_fewer_digits():
    counts = Range(934, 800, 1100), Range(934, 430, 2200), Range(1412, 500, 9000)
    assert [rounded(each, ENGLISH) for each in counts] == ["930", "950", "1,400"]


@pytest.mark.parametrize("days", [180, 21])
def test_situation_and_the_briefing_give_the_peak_of_the_forecasts_paths(days):
    series = sample("flu")
    reply = act(
        "", ("upload", "upload", pack(series)), ("set", "days", str(days)), ("set", "view", "forecast")
    )
    paths = forecast(series, disease=reply["state"].disease.name).paths["admissions"]
    peak = peak_of(paths.reported, paths.ends, series.days[-1] + days)
    for each in (reply, act(reply["link"], ("set", "view", "briefing"))):
        assert f"at about {rounded(peak.height, ENGLISH)} " in each["text"]
        assert f"{ENGLISH.about(peak.height.low)} to {ENGLISH.about(peak.height.high)}" in each["text"]
        assert each["figures"]["chart-fan-admissions"]["data"][0]["x"][-1] <= str(
            series.day(series.days[-1] + days)
        )


def test_a_small_outbreak_gets_the_cases_to_come_and_a_box_for_the_share_immune():
    days = date(2025, 3, 1).toordinal() + 7 * np.arange(12)
    county = replace(
        CaseSeries.of("County", days, True, 3e5, confirmed=np.cumsum([0] * 8 + [1, 2, 4, 5])), by_period=True
    )
    reply = act(
        "", ("upload", "upload", pack(county)), ("disease", "disease", "measles"), ("set", "view", "forecast")
    )
    assert '"data-key": "immune"' in reply["text"]
    for each, immune in ((reply, None), (act(reply["link"], ("type", "immune", "60%")), 0.6)):
        paths = forecast(county, disease="measles", immune=immune).paths["cases"]
        more = Range.of(paths.reported[paths.ends <= days[-1] + each["state"].scenario.days].sum(axis=0))
        assert f"Expect about {rounded(more, ENGLISH)} more cases of measles" in each["text"]


def test_a_past_peak_is_forecast_from_what_was_known_six_weeks_before():
    record = past_peaks(SERIES, "influenza").peaks
    assert [(each.season.peak, each.season.peak_end - each.as_of.toordinal()) for each in record] == [
        (800, 42),
        (1200, 42),
        (1000, 42),
    ]
    known = SERIES.until(record[-1].as_of)
    paths = forecast(known, disease="influenza").paths["admissions"]
    assert record[-1].expected == peak_of(paths.reported, paths.ends, known.days[-1] + 180)


def test_the_command_prints_the_past_peaks_and_says_when_there_are_none(cli):
    code, out, _ = cli("backtest", ADVICE / "flu.csv", "--peaks")
    rows = list(csv.DictReader(io.StringIO(out)))
    assert (code, len(rows)) == (0, 3)
    for row in rows:
        assert row["as_of"] < row["peak_date_low"] <= row["peak_date"] <= row["peak_date_high"]
        assert float(row["peak_low"]) < float(row["peak"]) < float(row["peak_high"])
    code, out, notes = cli("backtest", ADVICE / "complete.csv", "--peaks")
    assert (code, len(out.splitlines())) == (0, 1)
    assert "no finished season" in notes
