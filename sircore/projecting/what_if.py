"""Running an ensemble under a scenario's measures, campaigns and sliders. They all act from tomorrow."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from sircore.arrays import Array, Values
from sircore.days import WEEK, ordinal
from sircore.model.bands import median
from sircore.model.draws import Draws
from sircore.model.growth import generation_time
from sircore.model.scenario import Scenario
from sircore.model.transmission import YEAR, doses_at, transmission
from sircore.projecting.courses import drift
from sircore.projecting.ensemble import Ensemble
from sircore.projecting.estimate import Estimate
from sircore.projecting.evidence import UNCHECKED


def days_ahead(scenario: Scenario) -> int:
    """Delay puts the wave that many whole days further on than the reports show."""
    return int(scenario.delay + 0.5)


def run_what_if(scenario: Scenario, estimate: Estimate, ensemble: Ensemble, draws: Draws) -> Values:
    """The stepper's outputs from the ensemble's day 0, the share `vaccinated`, and `r_effective`."""
    from sircore.projecting.stepper import Forcing, run_days

    days = np.arange(scenario.days + days_ahead(scenario) + 1) - days_ahead(scenario)
    beta = transmission(scenario, draws)
    factors = replace(beta, level=beta.level / estimate.beta, season=0).at(days)
    factors[days < 1] = 1
    speed = np.where(days < 1, 1.0, scenario.gamma / estimate.gamma)
    campaigns = tuple(each for each in scenario.campaigns if each.disease in ("", estimate.disease))
    vaccinated = _share_vaccinated(
        replace(scenario, campaigns=campaigns) if scenario.campaigns else scenario, draws, days
    )
    seeding = draws.infected / estimate.initial[0] if estimate.initial[0] else np.ones(len(draws.infected))
    if ensemble.evidence.is_small_outbreak:
        factors[: round(min(generation_time(scenario), len(days)))] *= seeding
        return _rerun_outbreak(ensemble, factors * (1 - vaccinated) / speed[:, None].clip(1e-3), speed) | {
            "vaccinated": vaccinated
        }
    imports = ensemble.imports[np.arange(len(days)).clip(None, len(ensemble.imports) - 1)]
    imports[days >= 1] += scenario.imports
    protected = np.diff(vaccinated, axis=0, append=vaccinated[-1:]) / (1 - vaccinated).clip(1e-9)
    factors *= _beyond_the_course(scenario, ensemble, len(days))
    forcing = Forcing(
        factors, speed, imports, np.ascontiguousarray(np.broadcast_to(protected, factors.shape))
    )
    state = _opening_state(ensemble, seeding, scenario.removed - estimate.initial[1])
    out = run_days(state, ensemble.stages, forcing, ensemble.contact)
    recovery = np.outer(speed.clip(1e-9).astype(np.float32), ensemble.draws.gamma.astype(np.float32))
    return out | {"vaccinated": vaccinated, "r_effective": out["contacts"] / recovery}


def state_of_today(ensemble: Ensemble) -> tuple[float, float, float]:
    """The medians of the infectious, the removed and R0 on day 0, with no what-if."""
    from sircore.projecting.stepper import run_days, unforced

    if ensemble.evidence.is_small_outbreak:
        out = _rerun_outbreak(ensemble, np.ones((1, ensemble.evidence.runs)), np.ones(1))
    else:
        out = run_days(
            ensemble.state.copy(), ensemble.stages, unforced(ensemble.imports[:1]), ensemble.contact
        )
        out["r_effective"] = out["contacts"] / ensemble.draws.gamma
    r0 = ensemble.without_immunity(out["r_effective"], out["susceptible"])
    return float(median(out["I"][0])), float(median(out["R"][0])), float(median(r0[0]))


def _opening_state(ensemble: Ensemble, seeding: Array, removed: float) -> Array:
    """With `seeding` times as many infected, and so many more `removed`."""
    state = ensemble.state.copy()
    state[1:-2] *= seeding
    state[-2] = (state[-2] + removed).clip(0)
    state[0] = (state[0] - (state[1:] - ensemble.state[1:]).sum(axis=0)).clip(0)
    return state


def _share_vaccinated(scenario: Scenario, draws: Draws, days: Array) -> Array:
    """Of those who were not immune, as each day begins. Doses go at random among them."""
    if not scenario.campaigns:
        return np.zeros((len(days), 1))
    doses = doses_at(scenario, days) * (days >= 1)
    people = (scenario.population * (1 - draws.immune)).clip(1)
    return np.minimum(np.outer(doses.cumsum() - doses, draws.vaccine_effect / people), 1)


def _beyond_the_course(scenario: Scenario, ensemble: Ensemble, days: int) -> Array:
    """Beyond the paths the contact rate follows the scenario's seasons, and under "unchecked" drifts."""
    last = (len(ensemble.contact) - 1) // ensemble.stages.steps_a_day
    swing = 1 + scenario.season * np.cos(
        2 * np.pi * (np.arange(days).clip(last) - scenario.season_offset) / YEAR
    )
    factors = (swing / max(swing[0], 0.05))[:, None]
    if ensemble.evidence.course != UNCHECKED:
        return factors
    return factors * _daily_drift(ensemble, days) if scenario.season else _daily_drift(ensemble, days)


@lru_cache(maxsize=1)
def _daily_drift(ensemble: Ensemble, days: int) -> Array:
    return drift(ensemble.evidence.today, ensemble.generation, days // WEEK + 1).repeat(WEEK, axis=0)[:days]


def _rerun_outbreak(ensemble: Ensemble, factors: Array, speed: Array) -> Values:
    """A small outbreak is run again on its own seeds. The stepper only sorts its cases into stages."""
    from sircore.projecting.stepper import run_days, unforced

    today, detection = ensemble.evidence.today, ensemble.draws.detection * ensemble.lead.share
    paths = ensemble.evidence.paths[today.lead]
    assert paths.rerun is not None
    # Those who are reported before then were infected before day 0.
    unseen = ordinal(today.day) + round(ensemble.lead.lag) - paths.history.origin - 1
    padded = np.vstack([np.ones((max(unseen, 0), factors.shape[1])), factors[max(-unseen, 0) :]])
    cases, reproduction, within_reach = (
        np.pad(each, ((max(-unseen, 0), 0), (0, 0)))[max(unseen, 0) :] for each in paths.rerun(padded)
    )
    forcing = unforced(np.zeros(factors.shape))._replace(recovery=speed)
    contact = np.empty((1, factors.shape[1]))
    out = run_days(ensemble.state.copy(), ensemble.stages, forcing, contact, cases / detection)
    share_left = within_reach / within_reach.max(axis=0).clip(1e-9)
    return out | {"r_effective": reproduction, "susceptible": share_left * ensemble.state[0]}
