from dataclasses import replace
from datetime import date
from urllib.parse import quote

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.state import link
from app.state.origin import Origin
from app.state.packing import pack, unpack
from app.state.page import PageState, to_settings
from sircore import CaseSeries, InputError, Measure, Scenario, preset
from sircore.model.presets import presets

names = st.text(max_size=30).filter(str.isprintable)
days = st.dates(date(1900, 1, 1), date(2100, 1, 1))
scenarios = st.builds(
    Scenario,
    beta=st.floats(0, 20),
    gamma=st.floats(0, 10),
    population=st.floats(2, 1e10),
    start=days,
    delay=st.floats(0, 730),
    step=st.none() | st.floats(0.001, 30),
    measures=st.lists(st.builds(Measure, days, st.none(), st.floats(0, 2), names), max_size=12).map(tuple),
)
counts = st.none() | st.integers(-(10**9), 10**10) | st.floats(0, 1e6)
LINK = link.encode(PageState(preset("colombia-lockdown"), Origin("colombia-lockdown")))


@given(scenarios)
def test_any_scenario_survives_its_link(scenario):
    assert link.decode(f"https://example.org/tools/#{link.encode(PageState(scenario))}").scenario == scenario


@pytest.mark.parametrize("name", presets())
def test_every_preset_survives_its_link(name):
    state = PageState(preset(name), Origin(name))
    assert link.decode(link.encode(state)) == state


@given(names, st.lists(st.tuples(st.integers(1, 40), counts, counts), min_size=1, max_size=40), st.booleans())
def test_any_series_survives_packing(name, rows, dated):
    gaps, deaths, active = (np.array(column, float) for column in zip(*rows, strict=True))
    series = CaseSeries.of(
        name, 737_000 * dated + gaps.cumsum(), dated, 1234.5, confirmed=gaps, deaths=deaths, active=active
    )
    back = unpack(pack(series))
    assert (back.name, back.dated, back.population) == (name, dated, 1234.5)
    for column in ("days", "confirmed", "deaths", "recovered", "active"):
        assert np.array_equal(getattr(back, column), getattr(series, column), equal_nan=True)


def test_no_cut_off_link_opens():
    for length in range(len(LINK)):
        with pytest.raises(InputError, match=r"link-(cut-off|damaged)"):
            link.decode(LINK[:length])


@given(st.integers(0, len(LINK) - 1), st.characters(min_codepoint=33, max_codepoint=126))
def test_a_changed_character_never_opens_another_scenario(position, character):
    try:
        opened = link.decode(LINK[:position] + character + LINK[position + 1 :])
    except InputError as error:
        assert error.code.startswith("link-")
    else:
        assert opened == link.decode(LINK)


def test_other_percent_escapes_are_the_same_link():
    assert link.decode(quote(LINK, safe="&=")) == link.decode(LINK)


def test_a_newer_link_says_so():
    settings = to_settings(link.decode(LINK))
    for newer in ({"v": "2"}, {"v": "1", "vaccines": "0.5"}):
        with pytest.raises(InputError, match="link-newer"):
            link.decode(link.seal(newer | settings))


def test_a_sealed_link_is_still_validated():
    with pytest.raises(InputError, match="out-of-range"):
        link.decode(link.seal({"v": "1"} | to_settings(link.decode(LINK)) | {"days": "1e9"}))


def test_each_older_version_is_upgraded_in_turn(monkeypatch):
    monkeypatch.setattr(link, "VERSION", 3)
    upgrades = {1: lambda old: old | {"days": "10"}, 2: lambda old: old | {"days": old["days"] + "0"}}
    monkeypatch.setattr(link, "_UPGRADES", upgrades)
    assert link.decode(LINK).scenario == replace(preset("colombia-lockdown"), days=100)
