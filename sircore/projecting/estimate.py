"""What a scenario that rests on data carries with it."""

from dataclasses import dataclass, field, replace

from sircore.model.anchor import Anchor
from sircore.model.scenario import Scenario
from sircore.notes import Note
from sircore.projecting.ensemble import Ensemble, Lead, ensemble_of
from sircore.projecting.evidence import Evidence


@dataclass(frozen=True)
class Census:
    """The patients in all beds and in intensive care today, where they were counted.

    The counts may show more than the hospital's assumptions can give. There are then `admission_scale` times
    as many admissions, `scale` times the beds for each, and `icu_scale` times that in intensive care.
    Where intensive care was counted, `icu_error` is the SD of the logarithm of its patients to come.
    """

    in_use: float | None = None
    icu_in_use: float | None = None
    admission_scale: float = 1.0
    scale: float = 1.0
    icu_scale: float = 1.0
    icu_error: float | None = None
    admissions_are_counted: bool = False


@dataclass(frozen=True)
class Estimate(Anchor):
    """An anchor with its data. `initial` is the scenario's `infected` and `removed` as they were estimated,
    and `death_fraction` likewise.
    """

    disease: str
    evidence: Evidence
    lead: Lead
    census: Census
    initial: tuple[float, float]
    death_fraction: float
    notes: tuple[Note, ...] = field(compare=False)

    def has_note(self, *codes: str) -> bool:
        return any(note.code in codes for note in self.notes)

    def ensemble(self, scenario: Scenario) -> Ensemble:
        return ensemble_of(self.evidence, assumptions_in(scenario, self.gamma), self.lead)


def assumptions_in(scenario: Scenario, gamma: float) -> Scenario:
    """Only what an ensemble is made from, so that every what-if finds the same one."""
    names = ("latent", "stages", "immune", "waning", "detection", "death_delay", "births", "mortality")
    unused = ("beta", "delta", "infected", "beds", "death_fraction", "vaccine_effect")
    errors = replace(scenario.uncertainty, **dict.fromkeys(unused, 0.0))  # type: ignore[arg-type]
    own = {name: getattr(scenario, name) for name in names}
    return Scenario(0, gamma, scenario.population, 0, uncertainty=errors, **own)


def estimate_of(scenario: Scenario) -> Estimate | None:
    """None for a plain scenario, and for one that was given steps of β or another day 0."""
    estimate = scenario.anchor
    if (
        isinstance(estimate, Estimate)
        and not scenario.steps
        and scenario.start == estimate.evidence.today.day
    ):
        return estimate
    return None
