"""The map of the regions, coloured by level where there is one, and otherwise by need for attention."""

from app.figures.maps import Area, Map, draw_map
from app.locale import Words
from app.results.overview import Overview
from sircore.estimating.levels import LEVEL_NAMES
from sircore.planning.regions import RegionRow

# ColorBrewer's yellow to red, which also reads in grey. The style sheets have the same for the table.
_SHADES = ("#fff7d6", "#fdcc8a", "#f0813f", "#b30000")
_UNKNOWN = "#c9cfd6"
_STEPS_OF_NEED = (0.5, 1, 2)


def region_map(overview: Overview, words: Words) -> tuple[Map, list[tuple[str, str]]] | None:
    """With its key, as colours and their meanings. None where the regions match no shapes."""
    by_level = 2 * sum(bool(row.level) for row in overview.rows) >= len(overview.rows)
    if by_level:
        labels = [words(f"level.{name}") for name in LEVEL_NAMES]
    else:
        labels = [words(f"regions.shade-{step}") for step in range(len(_SHADES))]

    def shade(row: RegionRow) -> int | None:
        if by_level:
            return LEVEL_NAMES.index(row.level) if row.level else None
        return sum(overview.needs[row.name].score >= step for step in _STEPS_OF_NEED) if row.stage else None

    def area(row: RegionRow) -> Area:
        step = shade(row)
        fill, label = (_UNKNOWN, words("level.none")) if step is None else (_SHADES[step], labels[step])
        return Area(row.name, row.code, fill, overview.needs[row.name].is_flagged, f"{row.name}: {label}")

    if (drawn := draw_map([area(row) for row in overview.by_need])) is None:
        return None
    key = list(zip(_SHADES, labels, strict=True))
    if any(shade(row) is None for row in overview.rows):
        key.append((_UNKNOWN, words("level.none")))
    return drawn, key
