"""Maps, checked against what an atlas shows."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest

from app.figures.maps import Area, draw_map

SVG = "{http://www.w3.org/2000/svg}"


def draw(*regions, fill="#c84e00"):
    pairs = [(region, "") if isinstance(region, str) else region for region in regions]
    return draw_map([Area(name, code, fill, False, name) for name, code in pairs])


def corners(drawn, name):
    return np.array(re.findall(r"([-\d.]+)% ([-\d.]+)%", drawn.outlines[name]), float)


def centre(drawn, name):
    return corners(drawn, name).mean(axis=0)


def labels(drawn):
    return {text.text: text.get("fill") for text in ElementTree.fromstring(drawn.svg).iter(f"{SVG}text")}


def test_states_lie_where_they_do_by_name_abbreviation_or_code():
    drawn = draw("Colorado", "KS", "48", "DC", "Puerto Rico", "US")
    assert centre(drawn, "Colorado")[0] < centre(drawn, "KS")[0] < centre(drawn, "DC")[0]
    assert centre(drawn, "KS")[1] < centre(drawn, "48")[1]
    assert drawn.missing == ("US",)


def test_its_company_decides_what_an_ambiguous_name_means():
    state, country = draw("Georgia", "Alabama", "Florida"), draw("Georgia", "Armenia", "Turkey")
    assert centre(state, "Alabama")[0] < centre(state, "Georgia")[0]
    assert centre(country, "Georgia")[1] < centre(country, "Armenia")[1]
    assert labels(draw("DE", "CA", "GA", "TX"))
    assert not labels(draw("DE", "CA", "GA", "FR"))
    assert not labels(draw(("Germany", "DE"), ("Canada", "CA")))


@pytest.mark.parametrize(
    "regions",
    [
        [],
        ["Texas"],
        ["Texas", "Ohio", "Leeds", "York", "Hull"],
        [("Washington", "41067"), ("Delaware", "42045"), ("Lebanon", "42075"), ("Jordan", "30033")],
        [("Schleswig-Holstein", "01"), ("Hamburg", "02"), ("Bremen", "04")],
        [f"{number:02}" for number in range(1, 17)],
        ["BE", "FR", "GE", "LU", "SG", "ZH", "VD", "TI"],  # Swiss cantons
    ],
)
def test_other_places_get_no_map(regions):
    assert draw(*regions) is None


def test_countries_match_as_agencies_write_them():
    names = ["Korea, South", "Viet Nam", "Alemania", "FRA", "EL", "Taiwan*", "Malta", "Kosovo", "Congo"]
    drawn = draw(*names, "Congo (Kinshasa)", ("Espagne", "ES"), "Diamond Princess")
    assert drawn.missing == ("Diamond Princess",)
    assert centre(drawn, "Congo")[0] < centre(drawn, "Congo (Kinshasa)")[0]


def test_europe_fills_a_european_map():
    drawn = draw("Portugal", "France", "Norway", "Russia", "Greece")
    assert np.ptp(corners(drawn, "France")[:, 0]) > 12
    for name in drawn.outlines:
        assert 3 <= len(corners(drawn, name)) <= 30
        assert 0 <= corners(drawn, name).min() < corners(drawn, name).max() <= 100


def test_the_date_line_tears_nothing():
    drawn = draw("Russia", "Fiji", "Samoa", "Canada", "Chile")
    assert corners(drawn, "Russia")[:, 0].min() > corners(drawn, "Canada")[:, 0].max()
    assert 0 < centre(drawn, "Samoa")[0] - centre(drawn, "Fiji")[0] < 5


@pytest.mark.parametrize(("fill", "ink"), [("#002", "#fff"), ("#ffee00", "#000"), ("rgb(0, 0, 255)", "#fff")])
def test_labels_read_on_their_fill(fill, ink):
    assert labels(draw("Texas", "Ohio", fill=fill))["TX"] == ink


def test_markup_stays_text():
    markup = '"><script>alert(1)</script>&'
    drawn = draw_map([Area(markup, code, markup, True, markup + "\x00") for code in ("TX", "OH")])
    root = ElementTree.fromstring(drawn.svg)
    assert not list(root.iter(f"{SVG}script"))
    assert {title.text.strip() for title in root.iter(f"{SVG}title")} == {markup}
