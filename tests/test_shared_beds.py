"""Several diseases in the same beds."""

import json
from dataclasses import replace

import numpy as np
import pytest

import sircore
from app.results.ahead import prospect
from sircore import CaseSeries, InputError, Question, read_cases
from sircore.cases.summed import shared_capacity, summed
from sircore.forecasting.pairing import CORRELATION, pairing
from tests import winter
from tests.reading.samples import DATES, NEW, text, times
from tests.test_page import act
from tests.test_plan import sets
from tests.test_what_ifs import headline
from tests.winter import TODAY


@pytest.fixture
def plan(cli, write):
    def run(*options, as_of=TODAY, content=None):
        file = write(content or winter.table(), "winter.csv")
        code, printed, told = cli("plan", file, "--region", "Michigan", "--as-of", as_of, *options)
        return json.loads(printed)[0] if code == 0 else (code, told.splitlines()[-1])

    return run


def test_the_sum_starts_from_the_patients_that_were_counted(plan):
    rows = [row.split(",") for row in winter.table().splitlines() if row.startswith(f"{TODAY},Michigan")]
    answer = plan("--diseases", "all")
    assert answer["path"][0]["beds"][1] == sum(int(row[-1]) for row in rows)
    assert (list(answer["parts"]), answer["r_effective"]) == (["COVID-19", "Influenza", "RSV"], None)
    assert answer["parts"]["Influenza"]["peak"] == plan("--where", "disease=Influenza")["peak"]


def test_peaks_that_do_not_coincide_need_fewer_beds_than_their_sum(plan):
    answer = plan("--diseases", "all")
    tops = [each["peak"]["beds"]["high"] for each in answer["parts"].values()]
    assert max(tops) < answer["peak"]["beds"]["high"] < sum(tops)


def test_the_order_of_the_diseases_changes_no_answer(plan):
    one, other = (plan("--diseases", names, "--beds", 1200) for names in ("flu,rsv,covid", "rsv,covid,flu"))
    assert all(one[key] == other[key] for key in ("peak", "beds_needed", "risk", "cut", "growth"))


def test_a_measure_acts_on_all_and_a_campaign_on_its_own(plan):
    def peaks(*settings):
        parts = plan("--diseases", "all", *(f"--set={each}" for each in settings))["parts"]
        return np.array([each["peak"]["admissions"]["value"] for each in parts.values()])

    free, campaign = peaks(), "vaccine=2024-12-15:2024-12-25:400000"
    assert (peaks("lockdown=2024-12-15:", "delta=0.7") < free).all()
    assert np.sign(peaks(campaign, "vaccine_disease=influenza") - free).tolist() == [0, -1, 0]
    assert np.sign(peaks(campaign, "vaccine_disease=covid")[1:] - free[1:]).tolist() == [0, 0]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--immune", "0.2"], "setting of one disease"),
        (["--admitted", "0.1"], "setting of one disease"),
        (["--set", "vaccine=2024-12-15:2024-12-25:100"], "vaccine_disease"),
        (["--diseases", "flu,plague"], "plague"),
    ],
)
def test_what_cannot_hold_for_several_is_refused(plan, options, said):
    code, told = plan("--diseases", "all", *options)
    assert (code, said in told) == (2, True)


def test_a_disease_with_no_data_yet_is_named_and_withholds_the_all_clear(plan):
    answer = plan("--diseases", "rsv,flu", "--beds", 50_000, as_of="2023-12-16")
    assert list(answer["parts"]) == ["Influenza"]
    assert {"disease-left-out", "no-all-clear"} <= {each["code"] for each in answer["warnings"]}


def test_the_paths_are_paired_with_the_correlation_of_past_winters():
    forecasts = [sircore.forecast(each, TODAY) for each in winter.regions().series["Ohio"]]
    sizes = [each.paths["admissions"].expected.sum(axis=0) for each in forecasts]
    ranks = [each[order].argsort().argsort() for each, order in zip(sizes, pairing(forecasts), strict=True)]
    assert np.corrcoef(ranks)[np.triu_indices(3, 1)] == pytest.approx([CORRELATION] * 3, abs=0.12)


def test_a_week_that_one_disease_lacks_is_left_out_of_the_sum():
    weeks = 738_000 + 7 * np.arange(5)
    one = CaseSeries.of("Here", weeks, True, admissions=np.cumsum([1, 2, 3, 4, 5]))
    other = CaseSeries.of("Here", weeks[[1, 2, 4]], True, admissions=np.cumsum([10, 20, 40]))
    total = summed(tuple(replace(each, by_period=True) for each in (one, other)))
    assert np.diff(total.admissions, prepend=0).tolist() == [12, 23, 45]
    with pytest.raises(InputError, match="nothing-in-common"):
        summed((one, CaseSeries.of("Here", weeks, True, deaths=np.arange(5))))


def test_one_capacity_beside_each_disease_counts_once():
    def with_beds(*each):
        return [CaseSeries.of("", [1], False, admissions=[1], capacity=[beds]) for beds in each]

    assert (shared_capacity(with_beds(500, 500)), shared_capacity(with_beds(300, 200))) == (500, 500)


def test_files_of_one_disease_each_are_never_added_up_unasked(write):
    files = [
        write(text("date,new admissions", DATES, times(NEW, factor)), f"{name}.csv")
        for name, factor in (("flu", 1), ("rsv", 2))
    ]
    with pytest.raises(Question, match="which-disease"):
        read_cases(files)
    totals = [read_cases(files, where={"disease": name}).admissions[-1] for name in ("influenza", "RSV")]
    assert totals == [sum(NEW), 2 * sum(NEW)]


def test_the_page_and_the_command_have_one_answer_for_all_diseases(plan):
    answer = plan("--diseases", "all", "--beds", 1200)
    page = winter.opened("Michigan", winter.region("Michigan", "*"), *sets(**{"hospital.beds": 1200}))
    ahead = prospect(page["state"])
    assert vars(ahead.peak("admissions").height) == answer["peak"]["admissions"]
    assert ahead.beds_needed(0.9) == answer["beds_needed"]
    views = {view: act(page["link"], *sets(view=view)) for view in ("forecast", "scenario", "options")}
    assert headline(views["forecast"]) == headline(views["scenario"])
    for view, chart in (("forecast", "chart-shared-beds"), ("options", "chart-stacked-beds")):
        names = {trace["name"] for trace in views[view]["figures"][chart]["data"]}
        assert {"Influenza", "COVID-19", "RSV", "Capacity: 1,200"} <= names
        assert f"over capacity: {answer['risk']:.0%}" in views[view]["text"]


def test_a_first_season_of_rsv_is_not_expected_to_grow_tenfold_after_its_peak():
    series = next(each for each in winter.regions().series["Michigan"] if each.disease == "RSV")
    peak = sircore.plan(series, as_of="2025-02-22").peak["admissions"]
    assert peak.high < 3 * np.diff(series.admissions).max()


def test_one_capacity_beside_each_disease_counts_once_though_a_disease_is_late():
    def series(*beds):
        return CaseSeries.of(
            "", 7 * np.arange(len(beds)), False, admissions=np.arange(len(beds)), capacity=np.array(beds)
        )

    assert shared_capacity([series(1000, 1000, 1010), series(1000, 1000)]) == 1010
    assert shared_capacity([series(600, 600, 610), series(400, 400)]) == 1010
