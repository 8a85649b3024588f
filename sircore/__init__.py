"""Simulate SIR models, read case counts, and fit the one to the other.

The names below are the whole public API. Submodules are internal and may change.
"""

from sircore.cases.reading.reader import read_cases
from sircore.cases.series import CaseSeries
from sircore.fitting.methods import fit
from sircore.model.presets import preset
from sircore.model.scenario import Measure, Scenario, Step
from sircore.model.simulate import simulate
from sircore.notes import InputError, Question

__all__ = [
    "CaseSeries",
    "InputError",
    "Measure",
    "Question",
    "Scenario",
    "Step",
    "fit",
    "preset",
    "read_cases",
    "simulate",
]
