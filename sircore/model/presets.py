"""Published scenarios. docs/published-figures.md gives their sources and results."""

import csv
from dataclasses import replace
from datetime import date
from functools import cache
from importlib.resources import files

from sircore.model.scenario import Measure, Scenario, Step
from sircore.names import find_name

_COLOMBIA = 50_882_891
_DAEGU = 2_489_802

# Cabo Bizet and Mayorga Peña (2020): β, γ, effective N, death fraction, days before 2020-01-22.
_CONSTANT = {
    "Argentina": (0.078, 0.025, 1.2e5, 0.15, 50),
    "Brazil": (0.124, 0.052, 2.1e6, 0.13, 50),
    "Colombia": (0.078, 0.022, 1.3e5, 0.12, 47),
    "Mexico": (0.24, 0.18, 5.5e5, 0.14, 31),
    "South Africa": (0.12, 0.06, 6e5, 0.05, 39),
}
# The same paper's γ, β₀ and b₀ from cumulative cases; then a population and a seed, both round assumptions.
_DECAYING = {
    "Argentina": (0.030, 0.21, 0.023, 45e6, 50),
    "Brazil": (0.064, 0.26, 0.015, 213e6, 200),
    "Colombia": (0.045, 0.22, 0.017, 51e6, 50),
    "Mexico": (0.15, 0.32, 0.008, 126e6, 100),
    "South Africa": (0.096, 0.25, 0.009, 59e6, 50),
}


def preset(name: str) -> Scenario:
    """A published scenario by name, such as "spain" or "colombia-lockdown"."""
    return presets()[find_name(name, presets(), "unknown-preset")]


@cache
def presets() -> dict[str, Scenario]:
    daegu = Scenario(0.1, 0.1, _DAEGU, infected=10, mortality=0.034, births=_DAEGU, step=0.5, days=50)
    named = {
        "textbook-r4": Scenario(0.667, 0.167, 1000, days=100),
        "textbook-r3": Scenario(0.5, 0.167, 1000, days=100),
        "textbook-r2": Scenario(0.333, 0.167, 1000, days=100),
        "colombia-as-italy": _de_castro(3.245e-9, 0.03163),
        "colombia-as-korea-uncontrolled": _de_castro(7.202e-9, 0.008684),
        "colombia-as-korea-controlled": _de_castro(2.887e-10, 0.01886),
        "colombia-pre-lockdown": _de_castro(5.295e-9, 0.003332),
        "colombia-lockdown": Scenario(
            beta=0.2270112,
            gamma=0.01013403,
            population=6785.267205,
            start=date(2020, 3, 6),
            days=180,
            delay=9,
            measures=(Measure(date(2020, 3, 25), date(2020, 4, 26), 0.577805),),
        ),
        "daegu-as-printed": daegu,
        "daegu": replace(daegu, births=0.034 * _DAEGU),
        "spain": Scenario(0.5987, 0.4013, 46_660_000, start=date(2020, 2, 4), days=200),
        "mexico-worst-case": Scenario(
            beta=0.184,
            gamma=0.146,
            population=126.2e6,
            infected=19_015 / 0.14,
            removed=91_011 / 0.14,
            start=date(2020, 6, 5),
            death_fraction=0.138,
            detection=0.14,
        ),
    }
    for country in _CONSTANT:
        slug = country.lower().replace(" ", "-")
        named[f"{slug}-effective-population"] = _constant(country)
        named[f"{slug}-steps-decay"] = _steps_then_decay(country)
    return named


def published_steps(country: str) -> list[dict[str, str]]:
    table = (files("sircore.model") / "data" / "r0-steps.csv").read_text(encoding="utf-8")
    return [row for row in csv.DictReader(table.splitlines()) if row["country"] == country]


def _de_castro(beta_per_person: float, gamma: float) -> Scenario:
    return Scenario(
        beta=beta_per_person * _COLOMBIA,
        gamma=gamma,
        population=_COLOMBIA,
        infected=369,
        removed=9,
        start=date(2020, 3, 24),
        integrator="implicit-euler",
        step=1,
    )


def _constant(country: str) -> Scenario:
    beta, gamma, population, deaths, delay = _CONSTANT[country]
    return Scenario(beta, gamma, population, start=date(2020, 1, 22), delay=delay, death_fraction=deaths)


def _steps_then_decay(country: str) -> Scenario:
    gamma, beta0, b0, population, infected = _DECAYING[country]
    steps = tuple(
        Step(
            date.fromisoformat(row["start"]),
            date.fromisoformat(row["end"]),
            round(float(row["r0_cumulative"]) * gamma, 6),
            round(100 * float(row["error_cumulative"]) / float(row["r0_cumulative"]), 1),
        )
        for row in published_steps(country)
    )
    return Scenario(
        beta=beta0,
        gamma=gamma,
        population=population,
        infected=infected,
        start=date(2020, 3, 16),
        steps=steps,
        decay=b0,
        death_fraction=_CONSTANT[country][3],
    )
