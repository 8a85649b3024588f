"""The search's answers, and the recommendation in words."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from app.locale import Words
from app.results.measures import effect
from app.results.old_data import days_passed
from app.state.page import PageState
from sircore.days import Day, ordinal, shift
from sircore.model.scenario import Measure
from sircore.planning.plan import NO_ALL_CLEAR
from sircore.planning.search import Search

_TELLING_CHANCE = 0.05
_NOTABLY_STRICTER = 0.03


@dataclass(frozen=True)
class Advice:
    """`soonest` is the mildest measure that starts at once and stays, `mildest` that on the user's dates."""

    search: Search
    soonest: Measure | None
    mildest: Measure | None
    latest: Measure | None
    shortest: Measure | None
    decisive: str | None

    @property
    def cut(self) -> float | None:
        if not self.search.is_needed():
            return 0.0
        return round(1 - self.soonest.delta, 2) if self.soonest else None

    @property
    def later(self) -> Measure | None:
        """`latest`, where it is a real alternative to `soonest`: stricter, later, and as lasting."""
        soonest, latest = self.soonest, self.latest
        if not (soonest and latest) or latest.end is not None or latest.delta >= soonest.delta:
            return None
        return latest if ordinal(latest.start) > ordinal(soonest.start) else None

    @property
    def tried(self) -> float:
        """The cut whose latest start was sought."""
        return round(1 - self.search.measure.delta, 4)

    @cached_property
    def chance_at_best(self) -> float:
        """Of going over with all contact stopped at once."""
        return self.search.risk(replace(_at_once(self.search), delta=0)).chance

    @property
    def end(self) -> Day:
        return shift(self.search.scenario.start, self.search.scenario.days)


@lru_cache(maxsize=2)
def advise(search: Search) -> Advice:
    if not search.is_needed():
        return Advice(search, None, None, None, None, search.most_decisive(replace(search.measure, delta=1)))
    mildest = search.mildest()
    at_once = _at_once(search)
    soonest = mildest if at_once == search.measure else replace(search, measure=at_once).mildest()
    shortest = mildest and search.shortest(min(mildest, search.measure, key=lambda each: each.delta))
    return Advice(
        search, soonest, mildest, search.latest(), shortest, search.most_decisive(soonest or at_once)
    )


def _at_once(search: Search) -> Measure:
    start = min(search.measure.start, shift(search.scenario.start, search.today + 1), key=ordinal)
    return replace(search.measure, start=start, end=None)


def _has_others(search: Search) -> bool:
    return bool(search.scenario.measures or search.scenario.campaigns)


def question_of(state: PageState) -> str:
    """Two pieces of advice can be compared only if this is the same."""
    numbers = (state.hospital.beds, state.hospital.icu, state.certainty)
    return "/".join("" if each is None else f"{each:g}" for each in numbers)


def is_suspect(state: PageState) -> bool:
    return not set(NO_ALL_CLEAR).isdisjoint(state.origin.cautions)


def lacks_bed_count(state: PageState) -> bool:
    anchor = state.scenario.anchor
    return "beds-assumed" in state.origin.cautions and anchor is not None and anchor.in_use is None


def _hangs_on_a_bed_count(advice: Advice, state: PageState) -> bool:
    """The strictest measure only just misses, and the runs differ mainly in the beds assumed."""
    if advice.cut is not None or advice.decisive != "beds" or not lacks_bed_count(state):
        return False
    return advice.chance_at_best < 2 * (1 - advice.search.certainty)


def recommendation(advice: Advice, state: PageState, region: str, words: Words) -> str:
    """One sentence, with its certainty. Where the beds are only assumptions, it says so first."""
    is_measured = state.scenario.anchor is not None and "beds-assumed" not in state.origin.cautions
    hospital = advice.search.hospital
    beds = " + ".join(
        words(f"advice.{ward}", count=round(getattr(hospital, ward))) for ward in hospital.limits
    )
    values = {
        "beds": words("advice.for-place", beds=beds, place=region) if region else beds,
        "certainty": advice.search.certainty,
        "end": advice.end,
    }
    if _hangs_on_a_bed_count(advice, state) and not advice.search.is_over_today():
        return words("advice.count-beds", **values)
    text = _recommended(advice, is_suspect(state), values, words)
    return text if is_measured else words("advice.if-assumed", advice=text[0].lower() + text[1:])


def _recommended(advice: Advice, suspect: bool, values: dict[str, object], words: Words) -> str:
    search = advice.search
    if not search.is_needed():
        key = "no-all-clear" if suspect else "enough-with-others" if _has_others(search) else "enough"
        return words(f"advice.{key}", **values)
    if advice.soonest is None:
        return words("advice.already-over" if search.is_over_today() else "advice.nothing-suffices", **values)
    mildest, later = advice.soonest, advice.later
    text = words("advice.act", effect=effect(mildest.delta, words), start=mildest.start, **values)
    return (
        text + words("advice.or-later", effect=effect(later.delta, words), start=later.start)
        if later
        else text
    )


def if_begun_tomorrow(advice: Advice, state: PageState, words: Words) -> str:
    """Where the advised start has passed, what it takes from the first day that is still to come."""
    search, days = advice.search, days_passed(state)
    if advice.soonest is None or not days:
        return ""
    start = shift(search.scenario.start, days + 1)
    is_in_time = days + 1 < search.scenario.days
    found = replace(search, measure=replace(advice.soonest, start=start)).mildest() if is_in_time else None
    if found is None:
        return words("advice.passed-too-late", first=advice.soonest.start, start=start)
    return words("advice.passed", first=advice.soonest.start, start=start, effect=effect(found.delta, words))


def risk_sentences(advice: Advice, words: Words) -> str:
    search, risk = advice.search, advice.search.without
    key = "search.risk-with-others" if _has_others(search) else "search.risk"
    sentences = [words(key, chance=risk.chance, end=advice.end)]
    if advice.cut is None:
        sentences.append(words("advice.at-best", chance=advice.chance_at_best))
    elif risk.chance >= _TELLING_CHANCE and not search.is_over_today():
        early, likely = (
            shift(search.scenario.start, day) for day in np.quantile(risk.first_days, [0.1, 0.5])
        )
        sentences.append(words("search.when", early=early, likely=likely))
    if search.is_needed() and list(search.hospital.limits) == ["beds"]:
        central, sure = np.quantile(risk.load, [0.5, search.certainty]) * search.hospital.limits["beds"]
        sentences.append(words("advice.or-more-beds", central=central, sure=sure, certainty=search.certainty))
    anchor = search.scenario.anchor
    if anchor and anchor.peak and anchor.lead == "admissions" and "beds" in search.hospital.limits:
        sentences.append(
            words("advice.worst-season", beds=anchor.peak * search.hospital.still_in("beds").sum())
        )
    return " ".join(sentences)


def how_it_moved(advice: Advice, state: PageState, words: Words) -> str:
    """Against the advice on the data before, if it answered the same question."""
    before, cut = state.last_week, advice.cut
    if before.asked != question_of(state) or state.forecast.as_of is not None:
        return ""
    said = words("moved.said-nothing-suffices") if before.cut is None else words("moved.said-not-needed")
    if before.cut:
        said = words("moved.said-cut", effect=effect(1 - before.cut, words))
        said += (
            words("advice.or-later", effect=effect(1 - before.tried, words), start=before.latest)
            if before.latest and before.tried > before.cut
            else ""
        )
    if before.cut is None:
        return words("moved.same" if cut is None else "moved.now-possible", said=said)
    harder = 1.0 if cut is None else round(cut - before.cut, 2)
    is_sooner = (
        before.latest is not None
        and before.tried == advice.tried
        and bool(cut != 0)
        and (advice.latest is None or ordinal(advice.latest.start) < ordinal(before.latest))
    )
    if harder >= _NOTABLY_STRICTER or is_sooner or (before.cut == 0 and cut != 0):
        is_unknown = _hangs_on_a_bed_count(advice, state)
        verdict = words(
            "moved.unknown" if is_unknown else "moved.harder", said=said, certainty=state.certainty
        )
        if not before.cut:
            return verdict
        kept_on = advice.search.risk(replace(_at_once(advice.search), delta=1 - before.cut))
        return f"{verdict} {words('moved.still-helps', chance=kept_on.chance)}"
    return words(
        "moved.milder" if harder <= -_NOTABLY_STRICTER or (before.cut and cut == 0) else "moved.same",
        said=said,
    )
