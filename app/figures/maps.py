"""Choropleth maps of US states and of countries, as SVG that needs nothing else."""

import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from html import escape
from importlib.resources import files
from itertools import accumulate, pairwise
from math import cos, sin, tau

from babel import Locale
from babel.core import get_global

from sircore.cases.us_states import fips_code
from sircore.names import fold

Point = tuple[float, float]
Ring = list[Point]

_INK, _NO_DATA, _BORDER = "#1B2430", "#ECEEF1", "#66717F"
_OUTLINE_POINTS = 30
# In thousandths of the map's width.
_LABEL_SIZE, _LABEL_ROOM, _LABELLED_DOT, _PLAIN_DOT = 17, 12.5, 17, 8
_NARROWEST_ASPECT, _WIDEST_ASPECT = 1.2, 2.4
_SMALLEST_SPAN = 1200  # about 2,000 km: any closer, and the coarse borders show
_WORLD_SPAN = 12000  # any wider, and dots and thick lines would hide small countries
_UNUSED_FIPS = frozenset({"00", "03", "07", "14", "43", "52"})

# What agencies write and Babel does not know. Word order, "of", "the" and "and" do not matter.
_COUNTRY_VARIANTS = {
    "BN": ["Brunei Darussalam"],
    "BO": ["Plurinational State of Bolivia", "Estado Plurinacional de Bolivia"],
    "CD": ["Democratic Republic of the Congo", "DR Congo", "DRC"],
    "CG": ["Republic of the Congo", "República del Congo"],
    "CI": ["Ivory Coast", "Costa de Marfil"],
    "CV": ["Cabo Verde"],
    "CZ": ["Czech Republic", "República Checa"],
    "FK": ["Falkland Islands (Malvinas)"],
    "FM": ["Federated States of Micronesia"],
    "GB": ["UK", "Great Britain", "United Kingdom of Great Britain and Northern Ireland"],
    "GR": ["EL"],
    "HK": ["Hong Kong"],
    "IR": ["Islamic Republic of Iran", "República Islámica del Irán"],
    "KP": ["Democratic People's Republic of Korea", "República Popular Democrática de Corea"],
    "KR": ["Republic of Korea", "República de Corea"],
    "LA": ["Lao People's Democratic Republic", "Lao PDR"],
    "MD": ["Republic of Moldova", "República de Moldova"],
    "MF": ["Saint Martin (French part)"],
    "MK": ["Macedonia", "Republic of North Macedonia"],
    "MM": ["Myanmar", "Burma", "Birmania"],
    "MO": ["Macao", "Macau"],
    "NL": ["Kingdom of the Netherlands", "Holanda"],
    "PN": ["Pitcairn"],
    "PS": [
        "Palestine",
        "Palestina",
        "State of Palestine",
        "West Bank and Gaza",
        "occupied Palestinian territory",
        "occupied Palestinian territory, including east Jerusalem",
    ],
    "RU": ["Russian Federation", "Federación de Rusia"],
    "SA": ["Arabia Saudita"],
    "SH": ["Saint Helena"],
    "SK": ["Slovak Republic"],
    "SX": ["Sint Maarten (Dutch part)"],
    "SY": ["Syrian Arab Republic", "República Árabe Siria"],
    "SZ": ["Swaziland"],
    "TL": ["East Timor"],
    "TR": ["Turkey"],
    "TZ": ["United Republic of Tanzania"],
    "US": ["United States of America", "Estados Unidos de América", "EE. UU.", "EEUU"],
    "VA": ["Holy See", "Santa Sede"],
    "VE": ["Bolivarian Republic of Venezuela", "República Bolivariana de Venezuela"],
    "VI": ["United States Virgin Islands", "US Virgin Islands"],
    "VN": ["Viet Nam"],
    "XK": ["XKX", "Kosovo (in accordance with UN Security Council resolution 1244 (1999))"],
}
_FILLER_WORDS = frozenset({"and", "of", "the", "y", "de", "del"})


@dataclass(frozen=True)
class Area:
    """One region of the user's data."""

    name: str
    code: str  # may be ""
    fill: str  # a CSS colour
    is_marked: bool  # gets a thick dark outline, so that colour is not the only cue
    title: str  # the tooltip


@dataclass(frozen=True)
class Map:
    svg: str
    aspect: float  # width over height
    outlines: dict[str, str]  # by name, a CSS polygon of the area's largest part, in per cent of the image
    missing: tuple[str, ...]  # names that got no shape


@dataclass(frozen=True)
class _Shape:
    rings: list[Ring]  # largest first; none for a dot
    focus: Ring  # the points that a cropped map must show
    dot: Point | None
    points_to: Point | None  # the true place of a dot that is drawn aside
    label: str
    label_at: tuple[float, float, float] | None  # x, y and the distance to the border


@dataclass(frozen=True)
class _View:
    left: float
    top: float
    width: float
    height: float

    @property
    def unit(self) -> float:
        """Lines and text are sized by this, so that they look the same at any crop."""
        return self.width / 1000


def draw_map(areas: Sequence[Area]) -> Map | None:
    """The states or the countries, whichever match more; None if under half, or under two, match."""
    matches = {"states": _match(areas, _find_state(areas)), "countries": _match(areas, _find_country)}
    # Germany (DE) and Canada (CA) match both sets equally, so names break the tie.
    kind = max(matches, key=lambda kind: (len(matches[kind][0]), matches[kind][1]))
    matched, shapes = matches[kind][0], _shapes(kind)
    if len(matched) < max(2, len(areas) / 2):
        return None
    view = _whole_view(shapes) if kind == "states" else _cropped_view(shapes, list(matched))
    outlines = {area.name: _outline(shapes[code], view) for code, area in matched.items()}
    missing = tuple(area.name for area in areas if area.name not in outlines)
    return Map(_svg(shapes, matched, view), view.width / view.height, outlines, missing)


def ring_area(ring: Ring) -> float:
    return abs(sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in pairwise([*ring, *ring[:1]]))) / 2


@cache
def _shapes(kind: str) -> dict[str, _Shape]:
    table = json.loads((files("app.figures") / "shapes" / f"{kind}.json").read_text(encoding="utf-8"))
    shapes = {}
    for code, shape in table["shapes"].items():
        rings = [
            list(zip(accumulate(steps[::2]), accumulate(steps[1::2]), strict=True))
            for steps in shape.get("rings", [])
        ]
        # Parts that rival the largest count too: Sumatra does, French Guiana and Alaska do not.
        main = [point for ring in rings if 4 * ring_area(ring) > ring_area(rings[0]) for point in ring]
        shapes[code] = _Shape(
            rings,
            shape.get("focus") or main or [shape["dot"]],
            shape.get("dot"),
            shape.get("points_to"),
            shape.get("label", ""),
            shape.get("label_at"),
        )
    return shapes


def _match(areas: Sequence[Area], find: Callable[[str, Area], str]) -> tuple[dict[str, Area], int]:
    """One area to a shape, by the shape's code, and how many of them their full name identifies."""
    matched: dict[str, Area] = {}
    for area in areas:
        if len(area.name.strip()) > 3 and (code := find(area.name, area)):
            matched.setdefault(code, area)
    named = len(matched)
    # Many Swiss cantons and Brazilian states share a country's letters; the many that do not betray them.
    found = [find(area.name, area) or find(area.code, area) for area in areas]
    unknown = sum(
        not code and any(re.fullmatch("[a-z]{2,3}", fold(text)) for text in (area.name, area.code))
        for code, area in zip(found, areas, strict=True)
    )
    if 2 * named >= len(areas) or unknown <= max(1, len(areas) / 5):
        for code, area in zip(found, areas, strict=True):
            if code:
                matched.setdefault(code, area)
    return matched, named


def _find_state(areas: Sequence[Area]) -> Callable[[str, Area], str]:
    # Districts numbered from 1 run through the numbers that FIPS skips.
    are_numbers_fips = not any(area.name.strip().zfill(2) in _UNUSED_FIPS for area in areas)

    def find(text: str, area: Area) -> str:
        state, number = fips_code(text), area.code.strip()
        if number.isdigit() and not state == number.zfill(2) == fips_code(area.name):
            return ""  # such as Washington County, or a district coded 01
        if text.strip().isdigit() and not are_numbers_fips:
            return ""
        return state if state in _shapes("states") else ""

    return find


def _find_country(text: str, area: Area) -> str:
    is_county = re.fullmatch(r"\d{4,5}", area.code.strip())  # there is a Lebanon County
    return "" if is_county else _country_codes().get(_name_key(text), "")


def _name_key(name: str) -> str:
    words = fold(name).split()
    if len(words) > 1:  # alone, "DE" and "AND" are codes
        words = ["st" if word == "saint" else word for word in words if word not in _FILLER_WORDS]
    return " ".join(sorted(words))


@cache
def _country_codes() -> dict[str, str]:
    spellings = {code: [code, *_COUNTRY_VARIANTS.get(code, [])] for code in _shapes("countries")}
    for alias, (code, *successors) in get_global("territory_aliases").items():
        if re.fullmatch("[A-Z]{3}", alias) and code in spellings and not successors:
            spellings[code].append(alias)
    for code, names in spellings.items():
        english, spanish = (Locale(language).territories[code] for language in ("en", "es"))
        # The WHO's file has lost its accented letters.
        names += [english, spanish, english.encode("ascii", "replace").decode()]
    return {_name_key(name): code for code, names in spellings.items() for name in names}


def _bounds(points: Ring, margin: float = 0) -> _View:
    xs, ys = zip(*points, strict=True)
    width, height = max(xs) - min(xs), max(ys) - min(ys)
    pad = round(margin * max(width, height))
    return _View(min(xs) - pad, min(ys) - pad, width + 2 * pad, height + 2 * pad)


def _whole_view(shapes: dict[str, _Shape]) -> _View:
    return _bounds(
        [p for shape in shapes.values() for ring in shape.rings or [shape.focus] for p in ring], 0.012
    )


def _cropped_view(shapes: dict[str, _Shape], codes: list[str]) -> _View:
    world = _whole_view(shapes)
    wanted = _bounds([point for code in codes for point in shapes[code].focus], 0.06)
    width = min(max(wanted.width, wanted.height * _NARROWEST_ASPECT, _SMALLEST_SPAN), world.width)
    height = min(max(wanted.height, width / _WIDEST_ASPECT, _SMALLEST_SPAN / 2), world.height)
    left = min(max(wanted.left + (wanted.width - width) / 2, world.left), world.left + world.width - width)
    top = min(max(wanted.top + (wanted.height - height) / 2, world.top), world.top + world.height - height)
    return _View(round(left), round(top), round(width), round(height))


def _drawn_rings(shape: _Shape, view: _View) -> list[Ring]:
    """Cut at the view's edge, which keeps the image small and the outlines inside it."""
    if shape.dot is None:
        return [cut for ring in shape.rings if ring_area(cut := _clip(ring, view))]
    x, y = shape.dot
    plain = _PLAIN_DOT * (0.5 if view.width > _WORLD_SPAN else 1)
    radius = view.unit * (_LABELLED_DOT if shape.label else plain)
    return [[(x + radius * cos(tau * i / 24), y + radius * sin(tau * i / 24)) for i in range(24)]]


def _clip(ring: Ring, view: _View) -> Ring:
    """Sutherland and Hodgman's algorithm."""
    right, bottom = view.left + view.width, view.top + view.height
    for axis, edge, inward in ((0, view.left, 1), (0, right, -1), (1, view.top, 1), (1, bottom, -1)):
        kept = []
        for start, end in pairwise([*ring, *ring[:1]]):
            start_depth, end_depth = inward * (start[axis] - edge), inward * (end[axis] - edge)
            if start_depth >= 0:
                kept.append(start)
            if start_depth * end_depth < 0:
                share = start_depth / (start_depth - end_depth)
                kept.append((start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])))
        ring = kept
    return ring


def _simplify(ring: Ring) -> Ring:
    """Visvalingam's algorithm: drop the corner that changes the area least, until few are left."""
    ring = list(ring)

    def corner_area(at: int) -> float:
        return ring_area([ring[at - 1], ring[at], ring[(at + 1) % len(ring)]])

    corners = [corner_area(at) for at in range(len(ring))]
    while len(ring) > _OUTLINE_POINTS:
        least = corners.index(min(corners))
        del ring[least], corners[least]
        for neighbour in (least - 1, least % len(ring)):
            corners[neighbour] = corner_area(neighbour)
    return ring


def _outline(shape: _Shape, view: _View) -> str:
    corners = (
        f"{abs(x - view.left) / view.width:.2%} {abs(y - view.top) / view.height:.2%}"
        for x, y in _simplify(_drawn_rings(shape, view)[0])
    )
    return f"polygon({', '.join(corners)})"


def _path(rings: list[Ring]) -> str:
    parts = []
    for ring in rings:
        points = [(round(x), round(y)) for x, y in ring]
        steps = " ".join(f"{x1 - x0} {y1 - y0}" for (x0, y0), (x1, y1) in pairwise(points))
        parts.append(f"M{points[0][0]} {points[0][1]}l{steps}z")
    return "".join(parts).replace(" -", "-")


def _escaped(text: str) -> str:
    # One control character would make the whole image invalid XML.
    return escape(re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", " ", text))


def _luminance(colour: str) -> float | None:
    """As WCAG defines it, of an opaque hexadecimal or rgb() colour."""
    if re.fullmatch(r"#([0-9a-fA-F]{3}){1,2}", colour):
        channels = list(bytes.fromhex(colour[1:] if len(colour) == 7 else "".join(2 * c for c in colour[1:])))
    elif numbers := re.fullmatch(r"rgb\( *(\d+)[, ]+(\d+)[, ]+(\d+) *\)", colour):
        channels = [int(number) for number in numbers.groups()]
    else:
        return None
    red, green, blue = (c / 3294.6 if c <= 10 else ((c / 255 + 0.055) / 1.055) ** 2.4 for c in channels)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def _label(shape: _Shape, fill: str, view: _View) -> str:
    if shape.label and shape.dot:
        x, y = shape.dot
    elif shape.label_at and shape.label_at[2] >= _LABEL_ROOM * view.unit:
        x, y, _ = shape.label_at
    else:
        return ""
    luminance = _luminance(fill)
    if luminance is None:  # a halo reads on any fill
        paint = f'fill="#000" stroke="#fff" stroke-width="{3 * view.unit:.0f}" paint-order="stroke"'
    else:  # black and white contrast equally at 0.179
        paint = f'fill="{"#000" if luminance > 0.179 else "#fff"}"'
    return f'<text x="{x}" y="{y}" dy=".35em" {paint}>{shape.label}</text>'


def _svg(shapes: dict[str, _Shape], matched: dict[str, Area], view: _View) -> str:
    # Dots go above the marked borders, which would otherwise hide San Marino.
    land: list[str] = []
    borders: list[str] = []
    dots: list[str] = []
    labels: list[str] = []
    thick = 1.6 if view.width > _WORLD_SPAN else 3
    marking = f'stroke="{_INK}" stroke-width="{thick * view.unit:.1f}"'
    # Cut just outside the view, so that no border is drawn along its edge.
    bleed = _bounds([(view.left, view.top), (view.left + view.width, view.top + view.height)], 0.005)
    for code, shape in shapes.items():
        area = matched.get(code)
        path = _path(_drawn_rings(shape, view if shape.dot else bleed))
        if not path or (shape.dot and not area):
            continue
        if not area:
            land.append(f'<path d="{path}" fill="{_NO_DATA}"/>')
            labels.append(_label(shape, _NO_DATA, view))
            continue
        if shape.dot and shape.points_to:
            ends = " ".join(map(str, (*shape.points_to, *shape.dot)))
            dots.append(f'<path d="M{ends}" stroke="{_INK}"/>')
        if area.is_marked and not shape.dot:
            borders.append(f'<path d="{path}"/>')
        stroke = f" {marking}" if area.is_marked and shape.dot else ""
        layer, title = dots if shape.dot else land, f"<title>{_escaped(area.title)}</title>"
        layer.append(f'<path d="{path}" fill="{_escaped(area.fill)}"{stroke}>{title}</path>')
        labels.append(_label(shape, area.fill, view))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" '
        f'viewBox="{view.left} {view.top} {view.width} {view.height}">'
        f'<g stroke="{_BORDER}" stroke-width="{0.7 * view.unit:.1f}" '
        'stroke-linejoin="round" fill-rule="evenodd">'
        f'{"".join(land)}<g fill="none" {marking}>{"".join(borders)}</g>{"".join(dots)}</g>'
        f'<g font-family="sans-serif" font-size="{_LABEL_SIZE * view.unit:.0f}" text-anchor="middle" '
        f'pointer-events="none">{"".join(labels)}</g></svg>'
    )
