"""The estimate of today, on made-up series whose truth is known. tests/advice has the files."""

import json
import math
from contextlib import suppress
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sircore import CaseSeries, InputError, fit, plan, read_cases, simulate
from sircore.estimating.ending import completeness_from
from sircore.estimating.reports import cleaned_reports
from sircore.fitting.methods import METHODS
from tests.support import ADVICE

FIRST = date(2024, 1, 1).toordinal()


def sample(name, population=2e6, **options):
    return read_cases(ADVICE / f"{name}.csv", population=population, **options)


def daily(new, population=2e6, **more):
    return CaseSeries.of("x", FIRST + np.arange(len(new)), True, population, confirmed=np.cumsum(new), **more)


def doubling(result):
    return math.log(2) / result.growth.value


def codes(result):
    return [note.code for note in result.warnings]


@pytest.mark.parametrize(
    ("name", "days"), [("doubling-2d", 2), ("doubling-5d", 5), ("complete", 13.9), ("weekly-complete", 13.9)]
)
def test_growth_is_undamped(name, days):
    result = plan(sample(name, 1e9))
    assert doubling(result) == pytest.approx(days, rel=0.02)
    assert "may-be-incomplete" not in codes(result)


@pytest.mark.parametrize("name", ["right-truncated", "weekly-partial-last"])
def test_an_incomplete_end_is_no_fall(name):
    result, rt = plan(sample(name), beds=600), fit("rt", sample(name))
    assert doubling(result) == pytest.approx(13.9, rel=0.03)
    assert rt.parameters["rt"].value == pytest.approx(1.27, abs=0.02)
    assert rt.parameters["rt"].low > 1
    assert "may-be-incomplete" in set(codes(result)) & set(codes(rt))
    assert result.cut != 0


@pytest.mark.parametrize("seed", range(5))
def test_a_sustained_fall_is_a_fall(seed):
    t = np.arange(70)
    result = plan(daily(np.random.default_rng(seed).poisson(2000 * np.exp(-0.06 * np.abs(t - 45)))))
    assert result.growth.value == pytest.approx(-0.06, abs=0.015)
    assert "may-be-incomplete" not in codes(result)


def test_the_user_says_how_many_days_to_distrust():
    series = sample("right-truncated")
    assert doubling(plan(series, distrust=14)) == pytest.approx(13.9, rel=0.03)
    assert plan(series, distrust=0).growth.value < 0


def test_onset_dates_are_suspect_unless_their_delay_is_known():
    delays = np.array([5, 15, 25, 25, 15, 10, 5])
    new = 100 * np.exp(0.05 * np.arange(50))
    new[-7:] *= (delays.cumsum() / 100)[::-1]
    series = replace(daily(new.round()), date_kind="onset")
    suspect, corrected = plan(series), plan(replace(series, report_delay=tuple(delays.tolist())))
    assert (codes(suspect)[0], codes(corrected)[0]) == ("may-be-incomplete", "late-reports-added")
    assert [suspect.growth.value, corrected.growth.value] == pytest.approx([0.05, 0.05], abs=0.002)


def test_last_weeks_file_shows_how_incomplete_the_end_is():
    shares = np.array([0.4, 0.6, 0.8, 0.9])

    def version(days):
        new = 300 * np.exp(0.04 * np.arange(days))
        new[-4:] *= shares[::-1]
        return daily(new.round())

    found = completeness_from(version(50), version(57))
    assert found == pytest.approx(shares, abs=0.01)
    assert plan(replace(version(57), completeness=found)).growth.value == pytest.approx(0.04, abs=0.001)


@pytest.mark.parametrize("name", ["holiday", "backlog", "starts-mid-epidemic"])
def test_the_way_of_reporting_does_not_move_r(name):
    rt = fit("rt", sample(name))
    assert plan(sample(name)).r_effective.value == pytest.approx(1, abs=0.02)
    assert [step.r0 for step in rt.steps] == pytest.approx([1] * len(rt.steps), abs=0.05)
    assert rt.parameters["rt"].high < 1.15


def test_no_number_once_an_outbreak_is_over():
    result = fit("rt", sample("outbreak-over"))
    assert ("rt" in result.parameters, "no-rt-today" in codes(result)) == (False, True)
    with pytest.raises(InputError, match="no-recent-cases"):
        plan(sample("outbreak-over"))


def test_the_user_says_what_written_zeros_mean(cli):
    series = sample("outbreak-stops")
    assert "rt" not in fit("rt", series).parameters
    (report,) = json.loads(cli("plan", ADVICE / "outbreak-stops.csv", "--beds", 50)[1])
    assert (report["warnings"][0]["code"], report["growth"], report["cut"]) == (
        "over-or-unreported",
        None,
        None,
    )
    with pytest.raises(InputError, match="no-recent-cases"):
        plan(series, silence="over")
    assert "stale" in codes(plan(series, silence="unreported"))


def test_imported_cases_were_not_infected_here():
    series = sample("imported-total")
    assert fit("rt", series).parameters["rt"].value == pytest.approx(0.2, abs=0.005)
    assert plan(series).r_effective.value == pytest.approx(0.2, abs=0.005)
    assert plan(series).path["cases"][60, 1] == pytest.approx(50, rel=0.1)


@pytest.mark.parametrize("method", METHODS)
def test_the_death_fraction_allows_for_the_delay(method):
    assert fit(method, sample("cfr-growth"), bands=False).scenario.death_fraction == pytest.approx(
        0.02, rel=0.03
    )


def test_a_plan_has_that_death_fraction_too():
    scenario = plan(sample("cfr-growth")).scenario
    assert scenario.death_fraction / scenario.detection == pytest.approx(0.02, rel=0.05)


@pytest.mark.parametrize("last", [date(2020, 6, 30), date(2021, 2, 1), date(2023, 3, 9)])
def test_no_projection_ends_below_the_reported_deaths(archive, last):
    series = archive.find("Germany").until(last)
    scenarios = [plan(series, disease="covid").scenario]
    for method in ("lockdown", "steps", "logistic", "least-squares", "decay"):
        scenarios.append(fit(method, series, start=last.replace(year=last.year - 1), bands=False).scenario)
    assert min(simulate(each).deaths[-1] for each in scenarios) >= series.deaths[-1]


@pytest.mark.parametrize("period", [1, 7])
def test_the_interval_of_growth_holds_the_truth(period):
    random, t, held = np.random.default_rng(period), np.arange(56), []
    for growth in random.uniform(-0.05, 0.08, 80):
        expected = 200 * np.exp(growth * (t - 40)) * np.array([1.3, 1.2, 1.1, 1.1, 1, 0.8, 0.5])[t % 7]
        totals = random.negative_binomial(20, 20 / (20 + expected)).cumsum()
        series = CaseSeries.of("x", FIRST + t[6::period], True, 1e8, confirmed=totals[6::period])
        found = plan(series).growth
        held.append(found.low <= growth <= found.high)
    assert np.mean(held) >= 0.85


def test_changing_the_future_changes_nothing():
    new = np.round(50 * np.exp(0.04 * np.arange(90)))
    first, second = (
        plan(daily(each), as_of="2024-02-15") for each in (new, np.where(np.arange(90) > 45, 0, new))
    )
    assert first.scenario == second.scenario


@given(
    st.lists(
        st.tuples(st.integers(1, 8), st.sampled_from([0, 1, 7, 60, -40, 900, 10**6])), min_size=2, max_size=60
    ),
    st.sampled_from(["confirmed", "admissions", "in_hospital"]),
    st.sampled_from(["influenza", "measles", "other"]),
)
def test_any_series_gets_an_ordered_path_or_a_reason(rows, count, disease):
    gaps, new = np.array(rows).T
    values = np.abs(new) if count == "in_hospital" else new.cumsum()
    series = CaseSeries.of("x", FIRST + gaps.cumsum(), True, 1e8, **{count: values})
    with suppress(InputError):
        for path in plan(series, disease=disease, days=20).path.values():
            assert np.isfinite(path).all()
            assert (np.diff(path, prepend=0) >= 0).all()


@pytest.mark.parametrize(
    ("end", "is_kept"), [([250, 90, 70, 50, 30, 10, 2], False), ([150, 160, 170, 160, 60, 20, 2], True)]
)
def test_incomplete_days_count_only_if_several_are_clearly_high(end, is_kept):
    series = replace(daily([100] * 60 + end), date_kind="onset")
    origin = cleaned_reports(series, "confirmed").history.origin - FIRST
    assert origin == 63 if is_kept else origin < 60
