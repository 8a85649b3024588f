"""The model against exact solutions and invariants."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from app.views.scenario.controls import SCALES
from sircore import InputError, Measure, Scenario, Step, simulate
from sircore.model.bands import band
from sircore.model.indicators import later_peak, pace
from sircore.model.scenario import INTEGRATORS, Uncertainty
from sircore.model.simulate import reference_gap, simulate_ensemble

BASE = Scenario(0.4, 0.1, 1e6, infected=10, days=300)

measures = st.builds(
    lambda start, length, delta: Measure(start, None if length > 190 else start + length, delta),
    st.integers(-30, 250),
    st.integers(0, 200),
    st.floats(*SCALES["delta"][:2]),
)
slider_settings = st.builds(
    Scenario,
    beta=st.floats(*SCALES["beta"][:2]),
    gamma=st.floats(*SCALES["gamma"][:2]),
    population=st.floats(0.302, SCALES["N"][1]).map(lambda power: 10**power),
    delay=st.floats(*SCALES["delay"][:2]),
    measures=st.lists(measures, max_size=3).map(tuple),
    decay=st.sampled_from([0, 0, 0.01]),
    days=st.integers(1, 400),
)


@pytest.mark.parametrize(("integrator", "order"), [("euler", 1), ("implicit-euler", 1), ("rk4", 4)])
@pytest.mark.parametrize(
    "extra",
    [
        {},
        {"births": 300.0, "mortality": 0.02, "decay": 0.03, "delay": 2.0, "measures": (Measure(7, 13, 0.3),)},
    ],
)
def test_order_of_convergence(integrator, order, extra):
    scenario = Scenario(0.5, 0.1, 1e4, infected=200, days=30, integrator=integrator, **extra)
    coarse, fine = (reference_gap(simulate(replace(scenario, step=step))) for step in (0.125, 0.0625))
    assert math.log2(coarse / fine) == pytest.approx(order, abs=0.1)


def test_implicit_euler_matches_its_closed_form():
    b, gamma, S, I = 0.4 / 1e6, 0.1, 1e6 - 1e5, 1e5
    B = 1 + gamma - b * (S + I)
    expected = (math.sqrt(B**2 + 4 * b * (1 + gamma) * I) - B) / (2 * b * (1 + gamma))
    run = simulate(replace(BASE, infected=I, integrator="implicit-euler", step=1))
    assert (run.I[1], run.S[1]) == pytest.approx((expected, S / (1 + b * expected)), rel=1e-12)


@pytest.mark.parametrize("integrator", ["rk4", "adaptive"])
@pytest.mark.parametrize("r0", [1.5, 4, 9])
def test_final_size_equation(integrator, r0):
    run = simulate(replace(BASE, beta=r0 * 0.1, days=1500, integrator=integrator))
    escaped = brentq(lambda s: s - (1 - 1e-5) * math.exp(-r0 * (1 - s)), 0, 1 / r0, xtol=1e-15)
    assert run.S[-1] / 1e6 == pytest.approx(escaped, rel=1e-6)


def test_exact_peak_height():
    # Slow rates, so that whole days sample the peak finely.
    run = simulate(replace(BASE, beta=0.03, gamma=0.01, days=1200))
    assert run.I.max() / 1e6 == pytest.approx(1 - (1 + math.log(3 * (1 - 1e-5))) / 3, rel=2e-5)


def test_no_recovery_gives_the_logistic_curve():
    run = simulate(replace(BASE, gamma=0))
    assert pytest.approx(1e6 / (1 + (1e5 - 1) * np.exp(-0.4 * np.arange(301))), rel=1e-6) == run.I
    assert run.r0[0] == math.inf


@pytest.mark.parametrize("change", [{"beta": 0}, {"measures": (Measure(-5, None, 0),)}])
def test_no_transmission_gives_exponential_decay(change):
    assert pytest.approx(10 * np.exp(-0.1 * np.arange(301)), rel=1e-6) == simulate(replace(BASE, **change)).I


def test_decaying_transmission_in_an_endless_population():
    t = np.arange(101)
    run = simulate(Scenario(0.3, 0.1, 1e10, decay=0.05, days=100))
    assert pytest.approx(np.exp(0.3 * (1 - np.exp(-0.05 * t)) / 0.05 - 0.1 * t), rel=1e-6) == run.I


def test_endemic_equilibrium():
    run = simulate(replace(BASE, births=0.02e6, mortality=0.02, days=2000))
    assert (run.S[-1], run.I[-1]) == pytest.approx((1e6 * 0.12 / 0.4, 1e6 * 0.02 / 0.4 * (0.4 / 0.12 - 1)))


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_no_cases_stay_none(integrator):
    run = simulate(replace(BASE, beta=3, infected=0, integrator=integrator, step=1))
    assert not run.I.any()
    assert (run.S == 1e6).all()


def test_measures_multiply_and_hold_from_start_to_start_of_end():
    spans = (Measure(-9, 2, 0.8), Measure(5, 10, 0.5), Measure(8, 12, 0.5), Measure(400, 500, 0))
    r0 = simulate(replace(BASE, measures=spans, steps=(Step(11, 14, 0.2),))).r0
    assert r0[:15] == pytest.approx([3.2, 3.2, 4, 4, 4, 2, 2, 2, 1, 1, 2, 1, 2, 2, 4])
    assert r0[-1] == pytest.approx(4)


def test_delay_moves_the_seed_and_not_the_measures():
    scenario = replace(BASE, measures=(Measure(-3, 20, 0.5),))
    early = simulate(replace(scenario, start=-7))
    assert pytest.approx(early.I[7:]) == simulate(replace(scenario, delay=7)).I[:-7]
    assert simulate(replace(BASE, population=1e10, delay=2.5)).I[0] == pytest.approx(10 * math.exp(0.75))


def test_deaths():
    run = simulate(replace(BASE, death_fraction=0.1, deaths_of="cumulative"))
    assert run.deaths == pytest.approx(0.1 * run.cumulative)
    run = simulate(replace(BASE, removed=1000, dead=400, death_fraction=0.01, earlier=50))
    assert run.deaths == pytest.approx(400 + 0.01 * (run.R - 1000))
    assert run.cumulative == pytest.approx(run.I + run.R + 50)


@given(slider_settings)
def test_the_default_step_stays_within_a_millionth_of_n(scenario):
    assert reference_gap(simulate(scenario)) <= 1e-6 * scenario.population


def test_the_default_step_holds_through_a_deep_trough_and_rebound():
    scenario = Scenario(1, 0.5, 1e10, measures=(Measure(40, 340, 0),), days=800)
    assert reference_gap(simulate(scenario)) <= 1e-6 * scenario.population


@given(slider_settings, st.sampled_from(INTEGRATORS))
def test_people_are_conserved_and_never_negative(scenario, integrator):
    run = simulate(replace(scenario, integrator=integrator))
    assert min(run.S.min(), run.I.min(), run.R.min(), run.new_cases.min()) >= 0
    assert pytest.approx(scenario.population, rel=1e-7) == run.S + run.I + run.R
    assert run.cumulative == pytest.approx(run.I + run.R, abs=1e-7 * scenario.population)


@given(
    slider_settings,
    st.sampled_from([*((name, None) for name in INTEGRATORS), ("implicit-euler", 2.5), ("euler", 0.3)]),
)
def test_a_longer_horizon_changes_no_earlier_day(scenario, numerics):
    scenario = replace(scenario, integrator=numerics[0], step=numerics[1])
    short, long = simulate(scenario), simulate(replace(scenario, days=scenario.days + 57))
    assert np.array_equal(short.I, long.I[: scenario.days + 1])


def test_a_step_that_gives_negative_people_is_refused():
    with pytest.raises(InputError, match="step-too-coarse"):
        simulate(replace(BASE, beta=3, integrator="euler", step=2))


@pytest.mark.parametrize(
    "change",
    [
        {"beta": -1},
        {"gamma": math.nan},
        {"population": math.inf},
        {"population": 1},
        {"days": 10**6},
        {"step": 0},
    ],
)
def test_absurd_values_are_refused(change):
    with pytest.raises(InputError, match="out-of-range"):
        replace(BASE, **change)


def test_pace():
    growing, held = (pace(simulate(replace(BASE, measures=spans))) for spans in ((), (Measure(0, 9, 0.125),)))
    assert (growing.r0, growing.herd_immunity) == (held.r0, held.herd_immunity) == pytest.approx((4, 0.75))
    assert growing.doubling_time == pytest.approx(math.log(2) / 0.3, rel=1e-4)
    assert held.doubling_time == pytest.approx(-math.log(2) / 0.05, rel=1e-4)


def test_a_rebound_past_the_horizon_is_found():
    postponed = replace(BASE, measures=(Measure(10, 200, 0.2),), days=150)
    whole = simulate(replace(postponed, days=900)).I
    assert later_peak(simulate(postponed)) == pytest.approx((whole.argmax(), whole.max()), rel=1e-3)
    assert later_peak(simulate(BASE)) is None


def test_bands_are_the_quantiles_of_the_users_range():
    scenario = replace(BASE, population=1e10, days=20, uncertainty=Uncertainty(beta=10, gamma=0))
    ranges = band(simulate_ensemble(scenario).I)
    implied_beta = np.log(np.array(ranges)[:, 20] / 10) / 20 + 0.1
    assert implied_beta == pytest.approx(
        0.4 * (1 + 0.1 / 1.96 * np.array([-1.96, -0.674, 0.674, 1.96])), abs=0.004
    )
    assert np.array_equal(ranges, band(simulate_ensemble(scenario).I))


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_with_no_uncertainty_the_band_is_the_curve(integrator):
    exact = Uncertainty(0, 0, 0)
    scenario = replace(BASE, measures=(Measure(20, 50, 0.3),), uncertainty=exact, integrator=integrator)
    assert band(simulate_ensemble(scenario).I).high == pytest.approx(simulate(scenario).I, rel=3e-3)
