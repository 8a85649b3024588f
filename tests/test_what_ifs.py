"""On the page, a scenario that rests on data: its sliders, its course, and one answer in every view."""

import json
import re
from dataclasses import replace

import pytest

from app.actions.estimate import opened as opened_link
from app.exports.tables import export_tables
from app.results.ahead import prospect
from app.results.context import Context
from app.results.countries import Countries
from app.results.peak_words import rounded
from app.results.runs import run_with_bands
from app.state import link
from app.state.packing import pack
from app.state.page import to_settings
from sircore import read_cases
from sircore.model.bands import Range
from tests.support import need_shared
from tests.test_ensemble import MEASLES
from tests.test_levels import FIRST_PEAK, seasonal
from tests.test_page import COUNTRIES, act
from tests.test_plan import opened, sets
from tests.test_weekly_job import WORDS, jobs_text


def headline(reply):
    return re.search(r'"children": "([^"]+)"[^{}]*}, "type": "H1"', reply["text"])[1]


def on_country(name, *actions):
    return act("", ("place", "place", f"country:{name}"), *actions, countries=Countries())


@pytest.mark.parametrize("name", ["flu", "complete"])
@pytest.mark.parametrize(
    ("key", "value"), [("beta", 0.9), ("gamma", 0.05), ("N", 500_000), ("delay", 12), ("immune", 0.3)]
)
def test_a_slider_moved_back_restores_every_number(name, key, value):
    start = opened(name, *sets(view="scenario"))
    moved = act(start["link"], *sets(**{key: value}))
    # N's slider has steps of a hundredth of a power of ten.
    home = 1_995_262 if key == "N" else to_settings(start["state"]).get(key, 0)
    back = act(moved["link"], *sets(**{key: home}))
    assert moved["state"].estimate is not None
    assert moved["figures"] != start["figures"]
    assert (back["figures"], headline(back)) == (start["figures"], headline(start))


def test_a_day_of_delay_changes_little(archive):
    start = on_country("Poland")
    delayed = act(start["link"], *sets(delay=1), countries=Countries())
    before, after = (prospect(each["state"]).total("deaths") for each in (start, delayed))
    assert (after.mean(), after.std()) == pytest.approx((before.mean(), before.std()), rel=0.1)


def test_a_population_smaller_than_the_wave_is_refused_and_nothing_is_lost(archive):
    start = on_country("Italy")
    shrunk = act(start["link"], *sets(N=141_000), countries=Countries())
    assert "more than the people who are not immune" in shrunk["text"]
    assert shrunk["link"] == start["link"]


@pytest.mark.parametrize("changes", [{}, {"N": 300_000}, {"beta": 0.2}, {"course": "usual"}])
def test_the_tile_has_the_charts_r(changes):
    reply = opened("complete", *sets(view="scenario", **changes))
    r = run_with_bands(reply["state"].scenario).central.r_effective[0]
    assert f'"{r:.2f}"' in reply["text"]
    assert f"it goes from {r:.2f} to" in reply["text"]


def test_more_patients_in_lazio_never_give_milder_advice(cli):
    arguments = (need_shared("data/wards/italy.csv"), "--region", "Lazio", "--as-of", "2020-10-14")
    plans = [
        json.loads(
            cli("plan", *arguments, "--disease=covid-2020", "--beds=12000", f"--set=today.in_use={n}")[1]
        )[0]
        for n in (0, 4, 1000, 4000, 9000, 13_000)
    ]
    cuts, risks = (
        [2 if each["cut"] is None else each["cut"] for each in plans],
        [each["risk"] for each in plans],
    )
    assert (cuts, risks) == (sorted(cuts), sorted(risks))
    assert cuts[0] < cuts[-1] == 2


def test_a_what_if_is_named_and_can_be_reset():
    start = opened("flu", *sets(view="scenario"))
    moved = act(start["link"], *sets(beta=0.9, delay=3))
    assert "Transmission rate β, Delay, days. The result is a what-if" in moved["text"]
    assert act(moved["link"], ("today",))["state"].scenario == start["state"].scenario


def test_one_course_is_shown_at_a_time_and_named():
    usual = opened("flu", *sets(view="scenario", hospital__beds=300))
    unchecked = act(usual["link"], *sets(course="unchecked"))
    assert "This is the usual course" in usual["text"] and "This is the usual course" not in unchecked["text"]
    assert headline(unchecked).startswith("If nobody reacts, admissions")
    assert "If nobody reacts, 300 beds" in jobs_text(act(unchecked["link"], *sets(view="options")), "search")
    assert headline(act(unchecked["link"], *sets(view="forecast"))) == headline(usual)


@pytest.mark.parametrize("is_measles", [False, True])
def test_every_view_gives_the_same_answer(is_measles):
    if is_measles:
        steps = [("upload", "upload", pack(replace(MEASLES, disease="Measles")))]
    else:
        file = need_shared("figures/us-three-viruses.csv.gz")
        michigan = read_cases(file, region="Michigan", where={"disease": "Influenza"})
        steps = [("upload", "upload", pack(michigan)), ("as-of", "as_of", "2024-12-14")]
    start = act("", *steps)["link"]
    situation, scenario, options, briefing = (
        act(start, *sets(view=view)) for view in ("forecast", "scenario", "options", "briefing")
    )
    assert headline(situation) == headline(scenario)
    assert headline(situation) in briefing["text"] and headline(options) in briefing["text"]
    beds = int(re.search(r"([\d,]+) beds would be enough", headline(options))[1].replace(",", ""))
    assert beds < 20 if is_measles else 800 < beds < 2200


def test_estimating_again_changes_nothing():
    steps = sets(hospital__beds=900, today__in_use=70, beta=0.5, N=1e6, cut=20)
    reply = act(opened("complete", *steps)["link"], ("keep",), *sets(immune=0.2))
    assert link.encode(opened_link(reply["link"], COUNTRIES)) == reply["link"]


def test_a_scenario_whose_data_are_gone_says_so():
    state = opened("complete", *sets(view="scenario"))["state"]
    reply = act(link.encode(replace(state, place="country:Atlantis", data="")), *sets(delta=0.5))
    assert "It now runs on its β alone, so do not quote it" in reply["text"]
    assert reply["state"].scenario.measures[0].delta == 0.5


def test_an_emptied_box_goes_back_to_what_was_assumed():
    start = act("", ("upload", "upload", pack(replace(MEASLES, disease="Measles"))))
    back = act(start["link"], ("type", "immune", "70%"), ("type", "immune", ""))["state"]
    assert (back.scenario, back.has_note("coverage-assumed")) == (start["state"].scenario, True)


def test_an_option_of_another_place_keeps_what_was_said_of_its_data(archive):
    said = sets(today__in_use=20_000, distrust=10, course="usual")
    kept = on_country("Poland", ("as-of", "as_of", "2020-10-14"), *said, ("keep",))
    away = act(kept["link"], ("place", "place", "country:Italy"), *sets(course=""), countries=Countries())
    assert away["state"].kept[0].scenario == kept["state"].scenario
    back = act(away["link"], ("load", "keep", "1"), countries=Countries())["state"]
    assert (back.scenario, back.in_use) == (kept["state"].scenario, 20_000)


def test_a_measure_moved_back_to_no_effect_leaves_the_headline_as_it_was():
    start = opened("flu", *sets(view="scenario"))
    assert headline(act(start["link"], *sets(delta=0.5), *sets(delta=1))) == headline(start)


def test_the_export_has_the_peak_of_the_headline():
    state = opened("flu")["state"]
    label, height, low, *_, high = export_tables(Context(state, WORDS, COUNTRIES))["Week by week"][-1]
    assert (label, Range(height, low, high)) == (
        "The highest week",
        prospect(state).peak("admissions").height,
    )


def test_the_headline_and_the_tile_have_one_peak_beyond_the_forecast_too():
    series = seasonal([800, 1200, 1000, 1300])
    data = pack(series.until(series.day(FIRST_PEAK + 2 * 364 + 16 * 7)))
    reply = act("", ("upload", "upload", data), ("disease", "disease", "influenza"), *sets(days=365))
    assert f"about {rounded(prospect(reply['state']).peak('admissions').height, WORDS)} " in headline(reply)


def test_the_export_says_what_was_assumed_of_the_beds():
    state = opened("complete")["state"]
    about = export_tables(Context(state, WORDS, COUNTRIES))[WORDS("export.about")]
    assert [WORDS("export.warning"), WORDS("note.beds-assumed")] in about


def test_a_share_admitted_that_the_counts_overrule_is_said_to_be_so():
    assumed = opened("complete", *sets(**{"hospital.admitted": 0.5}))
    counted = act(assumed["link"], *sets(**{"today.in_use": 20}))
    assert [each["state"].has_note("share-overruled") for each in (assumed, counted)] == [False, True]


def test_too_few_patients_for_the_admissions_withhold_the_all_clear():
    series = seasonal([800, 1200, 1000])
    data = pack(series.until(series.day(FIRST_PEAK + 2 * 364 - 21)))
    start = act("", ("upload", "upload", data), ("disease", "disease", "influenza"))
    usual, few = (act(start["link"], *sets(**{"today.in_use": count}))["state"] for count in (450, 60))
    assert (usual.has_note("stay-too-short"), few.has_note("stay-too-short")) == (False, True)
