"""What of the user's a fresh start did not keep, or kept though it may no longer hold."""

from dataclasses import replace

from app.locale import Words
from app.results.ahead import what_ifs
from app.results.measures import describe_campaign, describe_measure_briefly
from app.results.places import uploaded_region
from app.state.last_week import LastWeek
from app.state.page import PageState, to_settings

_SLIDERS = ("beta", "gamma", "delay")


def left_behind(before: PageState, after: PageState, words: Words) -> list[str]:
    old, new, lost = before.scenario, after.scenario, []
    if before.origin.edited or before.origin.source in ("", "guess", "waiting"):
        spans = {(each.start, each.end) for each in new.measures}
        lost += [
            describe_measure_briefly(each, words)
            for each in old.measures
            if (each.start, each.end) not in spans
        ]
        kept = [*new.campaigns, *(replace(each, disease="") for each in new.campaigns)]
        lost += [describe_campaign(each, words) for each in old.campaigns if each not in kept]
        entered = {"waning": old.waning, "season": old.season, "imports": old.imports}
        lost += [words(f"control.{key}") for key, was in entered.items() if was and not getattr(new, key)]
    then, now = to_settings(before), to_settings(after)
    for key in before.given:
        if then.get(key) != now.get(key) and key != "days":
            lost.append(words(key.replace(".", ".box-") if "." in key else f"control.{key}"))
    if before.in_use is not None and after.in_use is None:
        lost.append(words("hospital.box-in-use"))
    lost += [
        words(f"control.{key}") for key in what_ifs(before) if key in _SLIDERS and key not in what_ifs(after)
    ]
    lost += [words("control.distrust")] * (before.trust.distrust not in (None, after.trust.distrust))
    return lost + [words("control.population")] * (before.population is not None and after.population is None)


def has_another_places_beds(before: PageState, after: PageState) -> bool:
    old, new = ((state.hospital.beds, state.hospital.icu) for state in (before, after))
    moved = (before.place, uploaded_region(before)) != (after.place, uploaded_region(after))
    return moved and after.last_week == LastWeek() and old == new != (None, None)
