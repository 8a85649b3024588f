"""Today, the regions, the options, next week's data and the briefing, without a browser."""

import json
import re
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from app.actions.dispatch import Action, apply
from app.locale import words_for
from app.results.advice import advise, how_it_moved, question_of
from app.results.comparison import basis, compare
from app.results.countries import Countries
from app.results.file_reading import read_upload
from app.results.measures import search_of
from app.state import link
from app.state.last_week import LastWeek
from app.state.packing import pack
from app.state.upload import Upload
from app.views.channels import to_json
from app.web.json_api import work
from sircore import Measure
from tests.support import ADVICE
from tests.test_page import COUNTRIES, act
from tests.test_plan import sets
from tests.test_stored_links import EXPORTED
from tests.test_today import daily
from tests.winter import report_on_the_page

WORDS = words_for("en")


def upload(name, region=None):
    files = [(f"{name}.csv", (ADVICE / f"{name}.csv").read_bytes())]
    result = read_upload(Upload([], {"region": region} if region else {}), files, lambda _: None)
    return "upload", "upload", pack(result.series)


def jobs_text(reply, kind):
    """What a job leaves in its slots, once it has no more to carry over."""
    job, done = next(each for each in reply["jobs"] if each["kind"] == kind), {}
    while True:
        done = work(job | {"link": reply["link"], "carry": done.get("carry")}, COUNTRIES)
        if "carry" not in done:
            return to_json(done["slots"]).decode()


@pytest.fixture(scope="module")
def last_week():
    measure = sets(
        hospital__beds=150, lockdown="2026-12-28:2027-02-08", delta=0.6, immune=0.1, view="options"
    )
    reply = act("", upload("districts", "Lakeside"), ("disease", "disease", "covid-2020"), *measure)
    return act(reply["link"], ("keep",), ("no-measures",), ("set", "cut", "20"))


def test_the_district_that_takes_off_comes_first():
    content = (ADVICE / "districts.csv").read_text()
    page = act("", upload("districts", "Lakeside"))
    first = report_on_the_page(page["link"], content).overview.by_need[0]
    assert (first.name, first.recent[-5:]) == ("Lakeside", (58, 118, 179, 325, 510))
    assert first.growth.value == pytest.approx(page["state"].estimate.evidence.today.trend.growth)


def test_options_name_themselves(last_week):
    names = [each.name for each in compare(last_week["state"], COUNTRIES, WORDS).options]
    assert names == [
        "40% less contact from 28 Dec 2026, for 6 weeks",
        "No new measure",
        "20% less contact from 28 Dec 2026, for 6 weeks",
    ]


def test_next_week_everything_stays_and_is_recomputed(last_week):
    reply = act(last_week["link"], upload("districts-a-week-later", "Lakeside"))
    before, after = last_week["state"], reply["state"]
    assert (after.disease, after.hospital, after.view) == (before.disease, before.hospital, "options")
    assert (after.scenario.measures, after.scenario.immune) == (before.scenario.measures, 0.1)
    assert [each.scenario.measures for each in after.kept] == [each.scenario.measures for each in before.kept]
    assert {basis(each.scenario) for each in after.kept} == {basis(after.scenario)}
    assert after.scenario.start == date(2026, 12, 20)
    assert "The last forecast expected" in reply["text"]
    assert "The last advice" in jobs_text(reply, "search")
    assert reply["undo"] == last_week["link"]

    nothing = act(reply["link"], ("remove-measure", "remove", "0"))["state"]
    assert nothing.scenario == replace(nothing.kept[1].scenario, measures=())


def test_revised_counts_are_told_and_another_series_is_no_version():
    new = np.round(50 * np.exp(0.04 * np.arange(67)))
    old = act("", ("upload", "upload", pack(daily(np.append(new[:59], new[59] - 100)))), *sets(immune=0.2))[
        "link"
    ]
    newer = act(old, ("upload", "upload", pack(replace(daily(new), name="next week's"))))["state"]
    assert (newer.last_week.revised, newer.scenario.immune) == (100, 0.2)
    assert act(old, ("upload", "upload", pack(daily(3 * new))))["state"].last_week.day is None


def test_options_follow_the_pages_day_and_period(last_week):
    state = act(last_week["link"], ("as-of", "as_of", "2026-12-06"), *sets(days=60))["state"]
    assert {(each.scenario.start, each.scenario.days) for each in state.kept} == {(date(2026, 12, 6), 60)}


def test_an_option_whose_data_are_gone_is_not_compared_unannounced(last_week):
    elsewhere = act(last_week["link"], upload("districts", "North"))
    assert "The data of these options are not here" in elsewhere["text"]
    assert "are not here" not in act(elsewhere["link"], upload("districts", "Lakeside"))["text"]


def test_nothing_is_dropped_without_a_word_and_an_undo(last_week):
    action = Action("place", "place", "outbreak:smallpox-kosovo-1972")
    outcome = apply(last_week["state"], [action], COUNTRIES, WORDS)
    assert outcome.left_behind == ["20% less contact from 28 Dec 2026, for 6 weeks", "Already immune"]
    assert outcome.undo == last_week["link"]


@pytest.mark.parametrize(
    ("name", "region", "is_said"),
    [
        ("districts", "North", True),
        ("districts", "Lakeside", False),
        ("districts-a-week-later", "Lakeside", False),
    ],
)
def test_beds_that_follow_the_user_to_another_place_are_pointed_out(last_week, name, region, is_said):
    outcome = apply(last_week["state"], [Action(*upload(name, region))], COUNTRIES, WORDS)
    assert outcome.state.hospital.beds == 150
    assert ("still those of the last place" in outcome.remark(WORDS)) == is_said


@pytest.mark.parametrize("order", [1, -1])
def test_going_back_in_time_keeps_the_dates_that_were_typed(archive, order):
    steps = [("as-of", "as_of", "2020-10-25"), ("set", "lockdown.start", "2020-11-02")][::order]
    state = act("", ("place", "place", "country:Germany"), *steps, ("today",), countries=Countries())["state"]
    assert (state.scenario.start, state.disease.name) == (date(2020, 10, 25), "covid-2020")
    assert state.scenario.measures == (Measure(date(2020, 11, 2), None, 0.6),)


def test_a_place_with_no_estimate_shows_no_guess():
    reply = act("", upload("complete"))
    assert (reply["figures"], "How many people live here?" in reply["text"]) == ({}, True)
    assert act(reply["link"], ("type", "population", "2,000,000"))["state"].estimate


def test_the_axis_holds_still_while_a_measure_changes(last_week):
    figures = [
        act(last_week["link"], *sets(view="scenario", delta=delta))["figures"]["chart-counts"]
        for delta in (0.1, 0.9)
    ]
    assert figures[0]["layout"]["yaxis"] == figures[1]["layout"]["yaxis"]
    assert "No new measure" in [trace["name"] for trace in figures[0]["data"]]


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_briefings_first_page_has_no_symbol(last_week, language):
    own = sets(view="briefing", title="For <b>the</b> minister", paragraph="Two\nlines.", beta=0.5)
    reply = act(last_week["link"], *own, language=language)
    first = reply["text"].split('"id": "briefing-own"')[1].split('"id": "page-one"')[0] + jobs_text(
        reply, "search"
    )
    assert re.findall(r"[βγδαμΛ]|\bR[0t]\b", first) == []
    assert json.dumps("For <b>the</b> minister") in first
    assert "Two lines." in first


def test_the_verdict_names_what_not_to_believe():
    reply = act("", ("as-of", "as_of", "70"), ("set", "view", "fit"))
    assert re.search(r"Do not believe the projections of: [^.]*Constant rates", jobs_text(reply, "verdict"))


def test_old_links_open_on_the_nearest_view():
    state = link.decode(EXPORTED["three kept scenarios and hospital beds"]["link"])
    assert (state.view, [bool(each.name) for each in state.kept]) == ("options", [True] * 3)


def test_a_town_of_the_same_size_is_no_version():
    north, south = (
        replace(daily(np.random.default_rng(days).poisson(100, days)), name=str(days)) for days in (60, 67)
    )
    assert (
        act("", *(("upload", "upload", pack(each)) for each in (north, south)))["state"].last_week.day is None
    )


def test_an_option_keeps_its_own_assumptions_and_says_that_they_differ(last_week):
    reply = act(
        last_week["link"],
        *sets(N=70_000),
        ("keep",),
        ("today",),
        upload("districts-a-week-later", "Lakeside"),
    )
    state = reply["state"]
    assert (state.kept[2].scenario.population, state.scenario.population) == (70_000, 90_000)
    assert "assume something else" in act(reply["link"], *sets(view="options"))["text"]
    assert "assume something else" not in last_week["text"]


def test_no_fit_sees_data_after_today():
    steps = [("as-of", "as_of", "2026-11-22"), ("set", "to", "2026-12-13"), ("fit-what-suits",)]
    assert act("", upload("districts", "Lakeside"), *steps)["state"].scenario.steps[-1].end == date(
        2026, 11, 22
    )


def test_trying_a_late_option_leaves_the_recommendation_alone():
    free = act("", upload("districts"), *sets(view="options", hospital__beds=500))
    late = act(free["link"], *sets(cut=20, lockdown__start="2027-01-10"))
    (advised,) = set(re.findall(r"sure takes \d+% less contact from 14 Dec 2026", jobs_text(free, "search")))
    assert advised in jobs_text(late, "search")
    assert "even the strictest measure is not enough" in jobs_text(late, "search")
    assert late["state"].scenario.measures == (Measure(date(2027, 1, 10), None, 0.8),)


def test_the_advice_names_its_region():
    reply = act("", upload("districts", "North"), *sets(hospital__beds=500, view="options"))
    assert "500 beds for North" in jobs_text(reply, "search")


def test_the_briefings_table_has_what_it_recommends():
    reply = act("", upload("flu"), *sets(hospital__beds=300, view="briefing"))
    advised = re.findall(r"\d+% less contact from \d+ \w+ 2026", jobs_text(reply, "search"))
    table = reply["text"].split('"briefing-comparison"')[0].split("The options, to")[1]
    assert len(set(advised)) == 2 and all(each in table for each in advised)
    assert "No new measure" in table and "days to distrust" not in reply["text"]
    assert reply["state"].kept == ()


@pytest.mark.parametrize(("age", "is_told"), [(1, False), (10, True)])
def test_advice_on_old_data_says_so(age, is_told):
    series = daily(np.full(60, 100), 1e6)
    series = replace(series, days=series.days - series.days[-1] + date.today().toordinal() - age)
    reply = act("", ("upload", "upload", pack(series)), *sets(hospital__beds=300, view="options"))
    assert ("The data ended 10 days ago" in reply["text"]) == is_told


def test_a_peak_past_the_horizon_is_the_first_warning_beside_the_advice():
    reply = act("", upload("districts"), *sets(hospital__beds=5000, days=20, view="options"))
    assert reply["text"].index("The wave is still rising when the period ends") < reply["text"].index(
        "The beds rest on"
    )


def test_advice_beside_a_campaign_is_not_said_to_be_of_doing_nothing():
    steps = (
        *sets(population=60_000, immune=0.88),
        ("add-campaign",),
        *sets(hospital__beds=10, view="briefing"),
    )
    reply = act("", upload("measles"), *steps)
    assert "With the other measures and campaigns alone" in jobs_text(reply, "search")
    assert "No new measure" in reply["text"] and "doses from" in reply["text"]


def test_with_no_question_of_beds_the_briefing_gives_the_scenarios_answer():
    steps = (*sets(population=60_000, immune=0.88), ("add-campaign",), *sets(view="briefing"))
    first_page = act("", upload("measles"), *steps)["text"].split('"page-two"')[0]
    assert re.search(r"With this campaign, expect about [\d,]+ more cases by", first_page)
    assert all(each in first_page for each in ("Acting averts", "88% are taken to be immune", "Every dose"))


def test_the_briefings_first_page_tells_of_a_peak_past_its_period():
    reply = act("", upload("districts"), *sets(hospital__beds=700, days=20, view="briefing"))
    assert "still rising when this period ends" in reply["text"].split('"page-two"')[0]
    assert "Look further ahead" not in reply["text"].split('"page-two"')[0]


@pytest.mark.parametrize(("cut", "title"), [({}, "with no new measure"), ({"cut": 40}, "with this plan")])
def test_the_briefing_says_whether_its_figures_are_of_acting(cut, title):
    assert f"What to expect {title}" in act("", upload("districts"), *sets(**cut, view="briefing"))["text"]


def advice_for_lakeside(beds):
    state = act("", upload("districts", "Lakeside"), *sets(hospital__beds=beds, view="options"))["state"]
    state = replace(state, last_week=LastWeek(asked=question_of(state)))
    advice = advise(search_of(state))
    return advice, lambda cut: how_it_moved(
        advice, replace(state, last_week=replace(state.last_week, cut=cut)), WORDS
    )


def test_how_the_advice_moved():
    advice, moved_from = advice_for_lakeside(250)
    assert moved_from(None).startswith("Last time no measure was sure enough")
    assert moved_from(round(advice.cut + 0.03, 2)).startswith("The last advice still stands, and less would")
    assert moved_from(round(advice.cut - 0.02, 2)).startswith("The last advice still stands. It was")
    assert re.match(
        r"The last advice no longer stands.* leaves a chance of \d+% of running out",
        moved_from(round(advice.cut - 0.03, 2)),
    )


def test_advice_that_fails_for_want_of_a_bed_count_says_so():
    advice, moved_from = advice_for_lakeside(80)
    assert advice.cut is None
    assert "since the beds in use are not known" in moved_from(0.5)
    assert moved_from(None).startswith("The last advice still stands")


@pytest.mark.parametrize(
    ("given", "remedy"),
    [
        ({"hospital__beds": 80}, "Count the beds in use today"),
        ({"hospital__beds": 60, "today__in_use": 50}, "No cut in contact can make it"),
    ],
)
def test_beds_that_were_counted_are_not_asked_for_again(given, remedy):
    assert remedy in jobs_text(
        act("", upload("districts", "Lakeside"), *sets(**given, view="options")), "search"
    )


def growing_until(days_ago, *settings):
    series = daily(np.round(20 * np.exp(0.04 * np.arange(60))), 5e6)
    series = replace(series, days=series.days - series.days[-1] + date.today().toordinal() - days_ago)
    return act("", ("upload", "upload", pack(series)), ("disease", "disease", "covid-2020"), *settings)


def test_advice_whose_start_has_passed_says_what_it_takes_from_tomorrow():
    asked = sets(hospital__beds=400, today__in_use=80, view="options")
    assert "has passed" not in jobs_text(growing_until(1, *asked), "search")
    reply = growing_until(14, *asked)
    text = jobs_text(reply, "search")
    then, now = (
        int(re.search(rf"{lead} takes (\d+)%", text)[1]) for lead in ("sure", r"passed: from [\w ]+ it")
    )
    search, tomorrow = search_of(reply["state"]), date.today() + timedelta(1)
    assert now > then
    assert [search.suffices(Measure(tomorrow, None, 1 - cut / 100)) for cut in (now - 1, now)] == [
        False,
        True,
    ]
    for age in (55, 200):
        assert "no measure would be as sure" in jobs_text(growing_until(age, *asked), "search")


@pytest.mark.parametrize(("in_days", "is_told"), [(-5, True), (1, False)])
def test_a_scenario_says_when_its_start_has_passed(in_days, is_told):
    reply = growing_until(10, *sets(lockdown__start=date.today() + timedelta(in_days), view="scenario"))
    assert ("A start that has passed" in reply["text"]) == is_told


def test_deaths_that_no_count_supports_are_headed_as_assumed():
    assert (
        "Deaths to come, at an assumed rate"
        in growing_until(1, *sets(hospital__beds=500, view="options"))["text"]
    )


def test_an_emergency_is_not_told_as_a_missing_bed_count():
    series = daily(np.round(20 * np.exp(0.13 * np.arange(35))), 5e6)
    steps = (("disease", "disease", "covid-2020"), *sets(hospital__beds=3000, view="options"))
    assert "No cut in contact can make it" in jobs_text(
        act("", ("upload", "upload", pack(series)), *steps), "search"
    )
