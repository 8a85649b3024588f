"""The model, declared once: its compartments, the flows between them, and their rates.

The compiled integrators, the reference and the chance runs all work from this, and know no model. The one
exception is the published closed form of implicit Euler, which holds for plain SIR alone.
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sircore.arrays import Array, Values
from sircore.model.draws import Draws
from sircore.model.scenario import Scenario

RATES = ("contact", "doses", "onset", "recovery", "waning", "imports", "births", "mortality")


class Law(IntEnum):
    """The people that a flow moves in a day, from its rate and those in its source."""

    EACH = 0  # rate × source; from outside, the rate itself
    CONTACT = 1  # β(t)/N × source × infectious
    WHILE_ANY = 2  # the rate, until the source is empty
    DOSES = 3  # rate × doses(t) × the source's share of all who are not in the target


class Compartment(NamedTuple):
    name: str
    stage: int = 0


class Flow(NamedTuple):
    """A missing end lies outside the population."""

    source: Compartment | None
    target: Compartment | None
    rate: str
    law: Law = Law.EACH


S, R, V = map(Compartment, "SRV")


class Tables(NamedTuple):
    """A model as numbers, for compiled code. Compartments are numbered in order, and `size` + 1 is outside.

    `flows` has a row for each: source, target, rate, law, and 1 if it is a new infection. The infected
    run from `first_infected` to `past_infectious`, and `outputs` has each name's first and past-last.
    The first `outbreak_flows` are those to or from the infected.
    """

    flows: Array
    outputs: Array
    size: int
    first_infected: int
    first_infectious: int
    past_infectious: int
    outbreak_flows: int


@dataclass(frozen=True)
class Model:
    compartments: tuple[Compartment, ...]
    flows: tuple[Flow, ...]

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(each.name for each in self.compartments))

    @cached_property
    def infected(self) -> tuple[Compartment, ...]:
        """In the order in which a case passes through them."""
        return tuple(each for each in self.compartments if each.name in "EI")

    @cached_property
    def course(self) -> tuple[Flow, ...]:
        """The flow on from each of `infected`."""
        return tuple(flow for flow in self.flows if flow.source in self.infected and flow.target)

    @cached_property
    def tables(self) -> Tables:
        number = [*self.compartments, "new infections", None].index
        flows = [
            (
                number(flow.source),
                number(flow.target),
                RATES.index(flow.rate),
                flow.law,
                flow.target in self.infected and flow.source not in self.infected,
            )
            for flow in self.flows
        ]
        edges = [*(number(Compartment(name)) for name in self.names), len(self.compartments)]
        return Tables(
            np.array(flows, np.int64),
            np.array(list(pairwise(edges)), np.int64),
            size=len(self.compartments),
            first_infected=number(self.infected[0]),
            first_infectious=number(Compartment("I")),
            past_infectious=number(self.infected[-1]) + 1,
            outbreak_flows=sum(
                flow.source in self.infected or flow.target in self.infected for flow in self.flows
            ),
        )


@cache
def declare(stages: int, in_use: frozenset[str]) -> Model:
    """The model that has the named additions. With none, and one stage, it is SIR."""
    latent = [Compartment("E", stage) for stage in range(stages)] if "onset" in in_use else []
    infected = [*latent, *(Compartment("I", stage) for stage in range(stages))]
    immune = [R, V] if {"immune", "doses"} & in_use else [R]
    compartments = (S, *infected, *immune)
    flows = [
        Flow(S, infected[0], "contact", Law.CONTACT),
        *(
            Flow(now, later, "onset" if now in latent else "recovery")
            for now, later in pairwise([*infected, R])
        ),
        Flow(S, infected[0], "imports", Law.WHILE_ANY),
        *(Flow(each, None, "mortality") for each in infected),
        Flow(S, V, "doses", Law.DOSES),
        *(Flow(each, S, "waning") for each in immune),
        Flow(None, S, "births"),
        *(Flow(each, None, "mortality") for each in (S, *immune)),
    ]
    return Model(compartments, tuple(flow for flow in flows if flow.rate in {"contact", "recovery", *in_use}))


SIR = declare(1, frozenset())


def model_of(scenario: Scenario) -> Model:
    additions = {
        "onset": scenario.latent,
        "immune": scenario.immune,
        "doses": scenario.campaigns,
        "waning": scenario.waning,
        "imports": scenario.imports,
        "births": scenario.births,
        "mortality": scenario.mortality,
    }
    return declare(int(scenario.stages), frozenset(name for name, value in additions.items() if value))


def rates_of(scenario: Scenario, draws: Draws) -> Values:
    """A day, for each run, by the names of RATES. `contact` comes from β(t), and is left at 0."""
    rates = dict(zip(RATES, np.zeros((len(RATES), len(draws.beta))), strict=True))
    rates["recovery"] += scenario.stages * draws.gamma
    if scenario.latent:
        rates["onset"] += scenario.stages / np.maximum(draws.latent, 1e-9)
    if scenario.campaigns:
        rates["doses"] += draws.vaccine_effect
    if scenario.waning:
        rates["waning"] += 1 / scenario.waning
    for name in ("imports", "births", "mortality"):
        if value := getattr(scenario, name):
            rates[name] += value
    return rates
