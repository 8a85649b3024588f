"""The places that a selector offers."""

from functools import lru_cache
from typing import Any

from app.results.places import place_label
from app.views.screen import Screen
from app.views.widgets.controls import options
from sircore.cases.jhu import Archive
from sircore.cases.outbreaks import OUTBREAKS
from sircore.names import fold


def place_options(screen: Screen, selected: str) -> list[dict[str, Any]]:
    state, words, archive = screen.state, screen.words, screen.countries.archive()
    outbreaks = {f"outbreak:{name}": words(f"outbreak.{name}") for name in OUTBREAKS}
    groups = [{"group": words("place.outbreaks"), "items": options(outbreaks)}]
    if state.data:
        label = place_label("upload", state.data, screen.countries, words)
        groups.insert(0, {"group": words("place.uploads"), "items": options({"upload": label})})
    countries = [] if archive is None else _country_options(archive, words.language)
    kind, _, name = selected.partition(":")
    if kind == "country" and (archive is None or name not in archive.countries):
        countries = [*options({selected: name}), *countries]
    return [*groups, {"group": words("place.countries"), "items": countries}]


@lru_cache(maxsize=4)
def _country_options(archive: Archive, language: str) -> list[dict[str, str]]:
    names = {f"country:{name}": archive.local_name(name, language) for name in archive.countries}
    return options(dict(sorted(names.items(), key=lambda item: fold(item[1]))))
