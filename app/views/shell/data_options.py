"""What the selectors of place and disease offer: the sources, and the data's own regions and diseases."""

from dataclasses import replace
from typing import Any

from app.actions.regions import ALL_DISEASES
from app.results.diseases import PLAIN, suggestions
from app.results.places import place_label, region_label
from app.state.packing import unpack
from app.views.screen import Screen
from app.views.widgets.controls import options
from app.views.widgets.place_options import place_options
from sircore.diseases.profiles import OTHER, profiles, suggested_disease


def places(screen: Screen) -> list[dict[str, Any]]:
    """The link's own data come first, then the sources, and then what is built in."""
    state, words, groups = screen.state, screen.words, place_options(screen, screen.state.place)
    own = [groups.pop(0)] if state.data else []
    if own and state.feed:
        source = screen.sources.get(state.feed)
        title = source.name(words.language) if source else unpack(state.data).credit
        own[0]["group"] = words("source.places", name=title)
    if own and screen.listing:
        shown = unpack(state.data).name
        names = {
            "upload" if name == shown else f"region::{name}": region_label(name, words)
            for name in screen.listing.names
        }
        own[0]["items"] = options(
            {"upload": place_label("upload", state.data, screen.countries, words)} | names
        )
    for key, are_examples in (("source.examples", True), ("source.group", False)):
        names = {
            f"source:{name}:": source.name(words.language)
            for name, source in screen.sources.items()
            if bool(source.today) == are_examples
        }
        own += [{"group": words(key), "items": options(names)}] if names else []
    return own + groups


def diseases(screen: Screen) -> tuple[str, list[dict[str, Any]]]:
    """The chosen one, and all. It says when the data chose the disease, and which ones they suggest."""
    state, words, chosen = screen.state, screen.words, screen.state.disease
    suggested, names = suggestions(state.place, screen.series), {PLAIN: words("profile.none")}
    for name in sorted(profiles(), key=lambda each: each not in suggested):
        label = words(f"profile.{name}")
        is_marked = name in suggested and (name != chosen.name or chosen.suggested)
        names[name] = words("profile.suggested", name=label) if is_marked else label
    value, series = chosen.name or PLAIN, screen.series
    in_data = screen.listing.diseases if screen.listing else [unpack(each).disease for each in state.others]
    if series is None or state.place != "upload" or not (state.others or len(in_data) > 1):
        return value, options(names)
    all_of_them = f"region:{ALL_DISEASES}:{series.name}"
    own = {all_of_them: words("profile.all")}
    for disease in dict.fromkeys([*in_data, series.disease]):
        profile = suggested_disease(replace(series, disease=disease))
        is_open = disease == series.disease and profile == value and not state.others
        own[value if is_open else f"region:{disease.replace(':', '%3A')}:{series.name}"] = words.disease(
            disease
        )
        if is_open or profile != OTHER:
            names.pop(profile, None)
    if value not in own and not state.others:
        names.setdefault(value, words(f"profile.{value}" if chosen.name else "profile.none"))
    groups = [
        {"group": words("profile.in-data"), "items": options(own)},
        {"group": words("profile.others"), "items": options(names)},
    ]
    return all_of_them if state.others else value, groups
