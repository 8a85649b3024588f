import json
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from typing import Annotated
from urllib.parse import quote

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.state import link
from app.state.fields import TEXT, Fields
from app.state.kept import KeptScenario
from app.state.origin import Origin
from app.state.packing import deflate, inflate, pack, unpack
from app.state.page import PageState, to_settings
from sircore import CaseSeries, InputError, Measure, Scenario, preset
from sircore.cases.peers import Peers, Ranking, Standing
from sircore.cases.series import COUNTS, MAX_COUNT
from sircore.model.draws import draw
from sircore.model.presets import presets
from sircore.model.scenario import Uncertainty
from sircore.settings import Setting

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
    for newer in ({"v": "4"}, {"v": "3", "vaccines": "0.5"}):
        with pytest.raises(InputError, match="link-newer"):
            link.decode(link.seal(newer | settings))


def test_a_sealed_link_is_still_validated():
    with pytest.raises(InputError, match="out-of-range"):
        link.decode(link.seal({"v": "1"} | to_settings(link.decode(LINK)) | {"days": "1e9"}))


def test_each_older_version_is_upgraded_in_turn(monkeypatch):
    monkeypatch.setattr(link, "VERSION", 5)
    upgrades = {3: lambda old: old | {"days": "10"}, 4: lambda old: old | {"days": old["days"] + "0"}}
    monkeypatch.setattr(link, "UPGRADES", upgrades)
    assert link.decode(LINK).scenario == replace(preset("colombia-lockdown"), days=100)


def test_packed_columns_go_by_name():
    series = CaseSeries.of("a", [1, 2], False, confirmed=[3, 40], deaths=[1, 2])
    head, body = inflate(pack(series))
    assert head["columns"] == ["days", "confirmed", "deaths"]
    renamed = unpack(deflate(head | {"columns": ["days", "active", "recovered"]}, body))
    assert (renamed.active.tolist(), renamed.recovered.tolist(), renamed.has("confirmed")) == (
        [3, 40],
        [1, 2],
        False,
    )
    later = deflate(head | {"columns": ["days", "confirmed", "vaccinated"]}, body)
    with pytest.raises(InputError, match="link-newer"):
        link.decode(link.seal({"v": "2"} | to_settings(link.decode(LINK)) | {"data": later}))


def test_correlations_go_by_name_in_any_order():
    def drawn(*pairs):
        scenario = Scenario(0.3, 0.1, 1e6, uncertainty=Uncertainty(correlation=pairs))
        return draw(link.decode(link.encode(PageState(scenario))).scenario)

    draws = drawn(("gamma", "beta", 0.9), ("beta", "infected", 0.1))
    assert np.corrcoef(draws.beta, draws.gamma)[0, 1] == pytest.approx(0.9, abs=0.02)
    assert np.array_equal(draws.gamma, drawn(("infected", "beta", 0.1), ("beta", "gamma", 0.9)).gamma)


@pytest.mark.parametrize(
    "pairs",
    [[0.5], [("beta", "beta", 1)], [("beta", "gamma", 2)], [("beta", "mood", 0)], [("beta", "gamma", 0)] * 2],
)
def test_a_correlation_that_means_nothing_is_refused(pairs):
    with pytest.raises(InputError, match="correlation"):
        Uncertainty(correlation=pairs)


def test_one_declaration_gives_a_setting_its_limits_and_its_key():
    @dataclass(frozen=True)
    class Wider(Scenario):
        waning: Annotated[float | None, Setting(1, 9000, key="immunity")] = None

    fields = Fields(Wider, steps=TEXT)
    settings = fields.write(Wider(0.3, 0.1, 1000, waning=90))
    assert (settings["immunity"], Wider(**fields.take(settings)).waning) == ("90", 90)
    assert "immunity" not in fields.write(Wider(0.3, 0.1, 1000))
    with pytest.raises(InputError, match=r"out-of-range.*waning"):
        Wider(0.3, 0.1, 1000, waning=0)


def test_a_link_carries_hospital_counts_and_what_is_known_of_the_series():
    counts = {name: np.array([1.0, np.nan, 9]) + number for number, name in enumerate(COUNTS)}
    about = {
        "date_kind": "onset",
        "report_delay": (0, 4, 1),
        "disease": "RSV",
        "credit": "Ça",
        "retrieved": date(2026, 1, 2),
    }
    back = unpack(pack(replace(CaseSeries.of("Bala", np.arange(3), False, **counts), **about)))
    assert {name: getattr(back, name) for name in about} == about
    assert all(np.array_equal(getattr(back, name), counts[name], equal_nan=True) for name in COUNTS)


PEERS = Peers(14, np.array([0.25, -0.07]), np.array([3.0, 12]))


@pytest.mark.parametrize("values", [[3, 40, 41], [0.5, np.nan, 2], [MAX_COUNT, -MAX_COUNT, MAX_COUNT]])
def test_peers_survive_packing_beside_any_counts(values):
    back = unpack(pack(replace(CaseSeries.of("a", [0, 7, 14], False, active=values), peers=PEERS)))
    assert np.array_equal(back.active, values, equal_nan=True)
    assert all(np.array_equal(getattr(back.peers, name), kept) for name, kept in vars(PEERS).items())


def test_the_peers_and_ranking_of_version_2_are_read_and_written_again():
    old = unpack(
        "eNpVjkEOgjAQRbtyySH-ejSAEpMewSuQLqpUaCwtoSXEEM7qFTyCoyuZySxm_vw38xJCLPC6N5DQIDQ6mQbyrl00hCEMk9PJBg"
        "_pJ-cIY5gjZEmYu-DYlMaJ927BTb1noWbAMzJHN72NkY0Ril3aP6xvv_qfQMWJSqprXEE_en4ouHKeVbRJRblSzBmMGfnKAqdj"
        "gmQ_Wv4odUwuK9qfeWc2tu1YrI9UlGpd31kmNrG7bPsPPNVHLg"
    )
    for series in (old, unpack(pack(old))):
        assert series.admissions.tolist() == [3, 40]
        assert all(np.array_equal(getattr(series.peers, name), kept) for name, kept in vars(PEERS).items())
        assert series.ranking == Ranking("admissions", 14, 2, (Standing("b", None, 0.1, 0.02, (5,) * 8),))


junk = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from(["last", "weeks"]), inner),
    max_leaves=4,
)


@given(st.data(), st.sampled_from([40, 40.5]))
def test_a_damaged_series_raises_only_input_errors(data, count):
    head, body = inflate(pack(replace(CaseSeries.of("a", [7, 14], False, active=[3, count]), peers=PEERS)))
    place, key = data.draw(st.integers(0, len(body))), data.draw(st.sampled_from(list(head)))
    for damaged in (
        deflate(head | {key: data.draw(junk)}, body),
        deflate({name: value for name, value in head.items() if name != key}, body),
        deflate(head, body[:place] + data.draw(st.binary(max_size=2)) + body[place + 1 :]),
    ):
        with suppress(InputError):
            unpack(damaged)


def test_four_years_of_a_large_state_and_a_plan_fit_in_2000_characters(cli, write):
    weeks, random = np.arange(209), np.random.default_rng(1)
    ends = np.datetime64("2021-10-02") + 7 * weeks
    rows = ["date,region,population,new_admissions,in_hospital"]
    for region in "ABCDEF":
        level = 1200 * np.exp(1.8 * np.cos(2 * np.pi * (weeks - 14) / 52) + random.normal(0, 0.08, 209))
        counts = zip(ends, random.poisson(level), random.poisson(0.8 * level), strict=True)
        rows += [f"{end},{region},39431263,{admitted},{beds}" for end, admitted, beds in counts]
    plan = ("disease=influenza", "lockdown=2025-10-01:2025-11-01", "delta=.8")
    printed = cli(
        "plan", write("\n".join(rows)), "--region", "A", "--beds", 9000, *(f"--set={each}" for each in plan)
    )
    address = json.loads(printed[1])[0]["link"]
    series = unpack(link.decode(address).data)
    assert (len(series.days), series.has("in_hospital"), len(series.peers.growth)) == (209, True, 209)
    assert len(address) <= 2000


def test_a_kept_scenario_adds_only_what_differs_from_the_page():
    page = link.decode(LINK)
    kept = KeptScenario(replace(page.scenario, days=99), page.origin)
    state = replace(page, kept=(kept,))
    assert len(link.encode(state)) < len(LINK) + 30
    assert link.decode("&".join(reversed(link.encode(state).split("&")))) == state


@given(scenarios, scenarios)
def test_kept_scenarios_survive_their_link(scenario, other):
    every = (scenario, other, replace(scenario, measures=(), delay=0))
    state = PageState(scenario, kept=tuple(KeptScenario(each, Origin()) for each in every))
    assert link.decode(link.encode(state)) == state


@pytest.mark.parametrize("mask", ["", "-1", "z", "f" * 50])
def test_a_mask_that_means_nothing_is_refused(mask):
    with pytest.raises(InputError, match="bad-setting"):
        link.decode(link.seal({"v": "3", "k1.same": mask} | to_settings(link.decode(LINK))))
