"""Methods on outbreaks whose parameters are known, and on the faults of real data."""

import json
from dataclasses import replace

import numpy as np
import pytest

from app.state import link
from benchmarks import outbreaks
from benchmarks.coverage import OWN_MODEL, coverage
from benchmarks.sweep import VARIANTS, WINDOWS, flaws, outcome
from sircore import CaseSeries, InputError, fit, simulate
from sircore.cases.waves import current_wave, first_wave
from sircore.fitting.methods import METHODS
from sircore.fitting.one_at_a_time import one_at_a_time_band, one_at_a_time_runs
from sircore.model.bands import band
from sircore.model.simulate import simulate_ensemble

DAYS = np.arange(85)
CASES, REMOVED = outbreaks.sir(lambda _: 0.25, 0.1, 1e6, 100, DAYS)
CLEAN = CaseSeries.of("clean", DAYS, False, 1e6, confirmed=CASES, recovered=REMOVED)
CASES_ONLY = CaseSeries.of("cases", DAYS, False, 1e6, confirmed=CASES)
FAULTY = {
    "cases alone": CASES_ONLY,
    "recoveries stop": replace(CLEAN, recovered=np.where(DAYS < 40, REMOVED, np.nan)),
    "recoveries in batches": replace(CLEAN, recovered=REMOVED[DAYS // 28 * 28]),
    "revised down": replace(CASES_ONLY, confirmed=CASES - 3000 * (DAYS > 25)),
    "a run of zeros": replace(CASES_ONLY, confirmed=np.where((DAYS > 30) & (DAYS < 42), CASES[30], CASES)),
    "days missing": replace(CASES_ONLY, confirmed=np.where(DAYS % 9 == 4, np.nan, CASES)),
    "weekly rows": CaseSeries.of("weekly", DAYS[::7], False, 1e6, confirmed=CASES[::7]),
    "weekly with zeros": replace(CASES_ONLY, confirmed=CASES[DAYS // 7 * 7]),
    "head counts": CaseSeries.of("beds", DAYS, False, 1e6, active=CASES - REMOVED),
}


def codes(result):
    return [note.code for note in result.warnings]


@pytest.mark.parametrize("method", ["least-squares", "lockdown"])
@pytest.mark.parametrize(
    "data", ["cases alone", "days missing", "weekly rows", "weekly with zeros", "head counts"]
)
def test_curve_methods_recover_the_truth_from_every_form(method, data):
    found = fit(method, FAULTY[data], bands=False).parameters
    assert [found[name].value for name in ("beta", "gamma", "N")] == pytest.approx([0.25, 0.1, 1e6], rel=0.03)


@pytest.mark.parametrize(
    "data", ["cases alone", "recoveries stop", "days missing", "weekly rows", "weekly with zeros"]
)
def test_steps_recover_a_constant_r0_and_pass_through_the_data(data):
    result = fit("steps", FAULTY[data])
    assert [step.r0 for step in result.steps] == pytest.approx([2.5] * len(result.steps), rel=0.1)
    assert simulate(result.scenario).cumulative[84] == pytest.approx(CASES[84], rel=0.02)
    assert "gamma-assumed" in codes(result)


@pytest.mark.parametrize("data", FAULTY)
@pytest.mark.parametrize(("method", "estimator"), VARIANTS)
def test_every_method_works_or_says_why_not(method, estimator, data):
    try:
        assert flaws(fit(method, FAULTY[data], estimator=estimator)) == []
    except InputError as error:
        assert (data, error.code) == ("head counts", "needs-confirmed") or (method, error.code) == (
            "daily-rates",
            "needs-daily",
        )


@pytest.mark.parametrize(
    ("data", "code"),
    [
        ("recoveries in batches", "recoveries-in-batches"),
        ("revised down", "revised-down"),
        ("days missing", "days-missing"),
        ("weekly rows", "sparse-reports"),
        ("weekly with zeros", "sparse-reports"),
    ],
)
def test_faults_are_named(data, code):
    assert code in codes(fit("steps", FAULTY[data]))


@pytest.mark.parametrize("band_kind", ["resampled", "one-at-a-time"])
@pytest.mark.parametrize("method", METHODS)
def test_any_parameter_can_be_held_alone_or_with_all_the_rest(method, band_kind):
    held = {"beta": 0.3, "gamma": 0.12, "N": 2e6, "delta": 0.7, "delay": 2.5, "beta0": 0.3, "b0": 0.01}
    held |= {"kappa": 0.14, "serial_mean": 6, "serial_sd": 3}
    names = METHODS[method].parameters
    for chosen in [*([name] for name in names), [name for name in names if name != "kappa"]]:
        result = fit(
            method, CLEAN, fix={name: held[name] for name in chosen}, lockdown=(30, 50), band=band_kind
        )
        assert all(result.parameters[name].value == held[name] for name in chosen)
        assert flaws(result) == []


def test_a_parameter_that_the_method_lacks_is_refused():
    with pytest.raises(InputError, match="unknown-choice"):
        fit("rt", CLEAN, fix={"delta": 0.5})


def test_logistic_recovers_its_curve_and_the_cross_check():
    cases, removed = (5e4 / (1 + np.exp(-0.12 * (DAYS - middle))) for middle in (40, 48))
    result = fit("logistic", CaseSeries.of("s", DAYS, False, confirmed=cases, recovered=removed))
    found = [result.parameters[name].value for name in ("N", "kappa", "t0", "t1", "r0")]
    assert found == pytest.approx([5e4, 0.12, 40, 48, np.exp(0.96)], rel=1e-4)
    assert simulate(result.scenario).cumulative[-1] == pytest.approx(5e4, rel=1e-3)


def test_early_growth_does_not_determine_n():
    result = fit("lockdown", outbreaks.least_squares(np.random.default_rng(3)).series, end=25)
    assert "N" in result.undetermined
    assert "effective-population" in codes(result)


def test_two_waves_are_a_poor_fit_and_the_later_one_is_proposed():
    t = np.arange(260)
    new = 900 * np.exp(-(((t - 60) / 18) ** 2)) + 1500 * np.exp(-(((t - 220) / 20) ** 2)) + 5
    series = CaseSeries.of("two", t, False, 1e7, confirmed=new.cumsum())
    assert {"poor-fit", "far-from-last"} <= set(codes(fit("lockdown", series)))
    start, end = current_wave(series)
    assert 100 < start < 180 < end == 259
    assert 70 < first_wave(series)[1] < 110
    later = fit("lockdown", series, start=start)
    assert "earlier-cases" in codes(later)
    assert later.scenario.earlier == pytest.approx(new[:start].sum(), rel=0.02)
    assert later.scenario.removed == 0


def test_too_few_cases():
    with pytest.raises(InputError, match="too-few-cases"):
        fit("steps", replace(CASES_ONLY, confirmed=np.minimum(DAYS, 3.0)))
    assert "few-cases" in codes(fit("steps", replace(CASES_ONLY, confirmed=1 + DAYS // 3.0)))


def test_the_one_at_a_time_errors_and_band():
    data = np.array([1.0, 2, 3, 6])
    runs = one_at_a_time_runs(lambda values: values["mean"] - data[:, None], {"mean": 3.0}, {"mean": (0, 9)})
    assert runs["mean"] == pytest.approx(3 + np.array([-1, 1]) * data.std(ddof=1) / 2)
    edges = one_at_a_time_band(np.array([20.0]), np.array([[23.0, 24, 20, 18]]))
    assert (edges.low, edges.high) == pytest.approx((18, 25))


@pytest.mark.parametrize("name", ["steps", "lockdown, cases alone", "decay", "least-squares", "daily-rates"])
def test_a_scenario_carries_its_fits_uncertainty(name):
    trial = OWN_MODEL[name](np.random.default_rng(5))
    result = fit(name.split(",")[0], trial.series, **trial.options)
    day = int(result.scenario.offset(result.observed.end)) + 14
    fitted, carried = result.band("I"), band(simulate_ensemble(result.scenario).I)
    assert carried.high[day] - carried.low[day] == pytest.approx(fitted.high[day] - fitted.low[day], rel=0.5)


@pytest.mark.parametrize("name", OWN_MODEL)
def test_intervals_hold_the_truth(name):
    """A small run of benchmarks/coverage.py. With 30 trials, a true 94% falls under 78% once in 500."""
    shares, _ = coverage(name, OWN_MODEL[name], trials=30)
    assert min(shares.values()) >= 0.78


@pytest.mark.parametrize("country", ["Spain", "United Kingdom", "Tanzania", "Diamond Princess", "Tuvalu"])
def test_a_sample_of_the_sweep(archive, country):
    verdicts = {
        outcome(*variant, archive.find(country), window) for variant in VARIANTS for window in WINDOWS
    }
    assert verdicts <= {
        "result",
        "too-few-cases",
        "too-few-reports",
        "needs-population",
        "needs-daily",
        "too-short-for-rt",
    }


@pytest.mark.parametrize("method", METHODS)
def test_the_command_line_reports_each_method(cli, method):
    code, out, _ = cli("fit", method, "--country", "sars hong kong 2003", "--to", 60)
    report = json.loads(out)
    assert (code, report["method"]) == (0, method)
    assert all(set(each) == {"value", "low", "high"} for each in report["parameters"].values())
    assert link.decode(report["link"]).fit.methods == (method,)
