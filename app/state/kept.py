"""The scenarios that the user keeps for comparison: the settings `k1.…` to `k4.…`."""

import re
from dataclasses import dataclass
from typing import Annotated

from app.state.fields import (
    Fields,
    Settings,
    refuse_leftovers,
    take_prefixed,
)
from app.state.given import GIVEN
from app.state.origin import ORIGIN, Origin
from app.state.place import PLACE, real_population
from app.state.scenario_settings import DISEASE, HOSPITAL, take_scenario, write_scenario
from sircore.cases.series import DATE_KINDS
from sircore.diseases.profiles import Disease
from sircore.estimating.ending import Trust
from sircore.model.scenario import MAX_POPULATION, Scenario
from sircore.notes import InputError
from sircore.planning.hospital import Hospital
from sircore.projecting.evidence import COURSES
from sircore.settings import Setting, check_settings

MAX_KEPT = 4
_PREFIXES = tuple(f"k{number}." for number in range(1, MAX_KEPT + 1))


@dataclass(frozen=True)
class KeptScenario:
    """`region` is the name of an uploaded place, whose counts are not kept. `population` is the real one.

    `hospital` has the assumptions that went with its disease and place, and no capacities. The fields from
    `given` on say, as the page's do, how its data are read and estimated.
    """

    scenario: Scenario
    origin: Origin
    name: Annotated[str, Setting()] = ""
    place: Annotated[str, Setting(), PLACE] = ""
    region: Annotated[str, Setting()] = ""
    population: Annotated[float | None, real_population()] = None
    disease: Disease = Disease()
    hospital: Hospital | None = None
    given: Annotated[tuple[str, ...], Setting(choices=GIVEN)] = ()
    in_use: Annotated[float | None, Setting(0, MAX_POPULATION, key="today.in_use")] = None
    course: Annotated[str, Setting(choices=("", *COURSES))] = ""
    date_kind: Annotated[str, Setting(choices=("", *DATE_KINDS))] = ""
    trust: Trust = Trust()

    def __post_init__(self) -> None:
        check_settings(self)


_KEPT, _TRUST = Fields(KeptScenario), Fields(Trust)


def write_kept(every: tuple[KeptScenario, ...]) -> Settings:
    return {
        f"k{number}.{key}": text
        for number, kept in enumerate(every, 1)
        for key, text in (
            _KEPT.write(kept)
            | write_scenario(kept.scenario)
            | ORIGIN.write(kept.origin)
            | DISEASE.write(kept.disease)
            | _TRUST.write(kept.trust)
            | _write_hospital(kept.hospital)
        ).items()
    }


def _write_hospital(hospital: Hospital | None) -> Settings:
    return {} if hospital is None else HOSPITAL.write(hospital) | {"hospital.method": hospital.method}


def take_kept(settings: Settings) -> tuple[KeptScenario, ...]:
    every = []
    for number in range(1, MAX_KEPT + 1):
        if own := take_prefixed(settings, f"k{number}."):
            origin, disease = Origin(**ORIGIN.take(own)), Disease(**DISEASE.take(own))
            hospital = Hospital(**HOSPITAL.take(own)) if "hospital.method" in own else None
            every.append(
                KeptScenario(
                    take_scenario(own),
                    origin,
                    disease=disease,
                    hospital=hospital,
                    trust=Trust(**_TRUST.take(own)),
                    **_KEPT.take(own),
                )
            )
            refuse_leftovers(own)
    if take_prefixed(settings, f"k{MAX_KEPT + 1}."):
        raise InputError("too-many-kept", limit=MAX_KEPT)
    return tuple(every)


def shorten_kept(settings: Settings) -> Settings:
    """For a link: `k1.same` stands for what equals the page's settings, with a bit for each of its keys."""
    keys, short = _page_keys(settings), dict(settings)
    for prefix in _PREFIXES:
        same = [place for place, key in enumerate(keys) if settings.get(prefix + key) == settings[key]]
        for place in same:
            del short[prefix + keys[place]]
        if same:
            short[f"{prefix}same"] = f"{sum(1 << place for place in same):x}"
    if "data" in short:
        short["data"] = short.pop("data")  # still last
    return short


def spell_out_kept(settings: Settings) -> Settings:
    keys, full = _page_keys(settings), dict(settings)
    for prefix in _PREFIXES:
        text = full.pop(f"{prefix}same", "0")
        if not re.fullmatch("[0-9a-f]+", text) or (same := int(text, 16)) >> len(keys):
            raise InputError("bad-setting", given=f"{prefix}same")
        full = {prefix + key: settings[key] for place, key in enumerate(keys) if same >> place & 1} | full
    return full


def _page_keys(settings: Settings) -> list[str]:
    """Sorted, as the checksum does not vouch for the order in a link."""
    return sorted(key for key in settings if not key.startswith(_PREFIXES))
