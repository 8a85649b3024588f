"""A scenario in words: its headline, where it came from, and its warnings."""

import math
from datetime import date

import numpy as np

from app.locale import Words
from app.results.context import Context
from app.results.diseases import disease_warnings
from app.results.measures import what_it_does
from app.results.runs import Run, doing_nothing
from app.state.origin import Origin
from sircore.days import WEEK, shift
from sircore.estimating.today import can_plan
from sircore.fitting.methods import METHODS
from sircore.model.indicators import outcomes
from sircore.model.presets import presets
from sircore.model.scenario import Scenario
from sircore.model.simulate import reference_gap
from sircore.notes import Note
from sircore.planning.plan import growth_seen

ON_THE_ADVICE = (
    "beds-assumed",
    "stay-assumed",
    "late-reports-added",
    "last-week-raised",
    "bounded-by-seasons",
    "imports-go-on",
)
_NOTABLE_GAP = 0.01  # of the peak


def band_kind(origin: Origin) -> str:
    """Only an untouched fit has a confidence band; anything else rests on the user's assumptions."""
    return "confidence" if origin.source in METHODS and not origin.edited else "assumptions"


def band_names(kind: str, words: Words) -> tuple[str, str]:
    return words(f"band.{kind}", level=95), words(f"band.{kind}", level=50)


def headline(run: Run, words: Words) -> str:
    scenario, result = run.central.scenario, outcomes(run.central)
    peak, day = float(result.peak), int(result.peak_day)
    if scenario.anchor:
        acts = len(scenario.measures) + len(scenario.campaigns)
        what = words(f"headline.with-{min(acts, 2)}", what=what_it_does(scenario, words))
        low, high = run.ranges["further"]
        further, end = (
            run.central.cumulative[-1] - run.central.cumulative[0],
            shift(scenario.start, scenario.days),
        )
        return words("headline.ahead", what=what, further=further, end=end, low=low, high=high)
    if peak == 0:
        return words("headline.nobody")
    if day == 0:
        steady = run.central.I[-1] > 0.999 * peak
        return words("headline.steady" if steady else "headline.falling", peak=peak)
    key = "headline.rising" if day == scenario.days else "headline.peak"
    return words(key, peak=peak, day=shift(scenario.start, day))


def effect_sentence(run: Run, words: Words, may_die_out: bool) -> str:
    """What the measures change, against the same scenario without them."""
    ours, scenario = run.central, run.central.scenario
    if (free := doing_nothing(scenario)) is None:
        return ""
    saved = float(free.cumulative[-1] - ours.cumulative[-1])
    if abs(saved) < 0.5:
        return words("effect.none")
    deaths = float(free.deaths[-1] - ours.deaths[-1]) if scenario.counts_deaths else 0.0
    values = {"amount": abs(saved), "peak": ours.I.max(), "instead": free.I.max(), "deaths": deaths}
    total = free.cumulative[-1] - free.cumulative[0]
    is_all = words.about(saved) == words.about(total)
    averts = words("effect.nearly-all" if is_all else "effect.some", amount=saved, total=total)
    acting = words("effect.acting-if-it-takes-off" if may_die_out else "effect.acting")
    key = "effect.more" if saved < 0 else "effect.fewer-deaths" if deaths >= 1.5 else "effect.fewer"
    return words(key, acting=acting, averts=averts, **values)


def reported_sentence(run: Run, words: Words) -> str:
    """The headline's infections, in the unit that the user knows."""
    scenario = run.central.scenario
    if not scenario.anchor or scenario.anchor.lead != "confirmed" or scenario.detected > 0.95:
        return ""
    further = run.central.cumulative[-1] - run.central.cumulative[0]
    return words("effect.reported", further=further, cases=scenario.detected * further)


def origin_sentence(origin: Origin, words: Words) -> str:
    if origin.source in presets():
        text = f"{words(f'preset-shows.{origin.source}')} {words(f'preset-source.{origin.source}')}"
        return words("origin.edited-preset", name=words(f"preset.{origin.source}")) if origin.edited else text
    if origin.source in METHODS:
        key = "origin.edited-fit" if origin.edited else "origin.fit"
        return words(key, method=words(f"method.{origin.source}"))
    if origin.source == "outlook":
        return words("origin.today")
    return words("origin.guess" if origin.is_guess else "origin.yours")


def cautions(origin: Origin, words: Words) -> list[str]:
    """Those on the beds, and the mere remarks, stand beside the advice instead."""
    parts = [caution.partition(":") for caution in origin.cautions if caution not in ON_THE_ADVICE]
    unknown = [name for _, _, name in parts if name]
    texts = [words("note.not-determined-several", names=unknown)] if unknown else []
    return texts + [caution_text(code, words) for code, _, name in parts if not name]


def caution_text(code: str, words: Words) -> str:
    """A link keeps a warning's code, and not its days."""
    return words(f"note.{code}-briefly") if code in ("may-be-incomplete", "stale") else words.note(Note(code))


def _tie_warnings(scenario: Scenario, words: Words) -> list[str]:
    if scenario.anchor is None:
        return []
    warnings = [] if scenario.is_tied else [words("warning.untied", beta=scenario.anchor.beta)]
    if scenario.detected > 1.05 * scenario.detection and not scenario.anchor.peak:
        warnings.append(words("warning.more-detected", share=scenario.detected))
    return warnings


def later_peak_warning(run: Run, words: Words, key: str = "warning.later-peak") -> list[str]:
    if run.later_peak is None:
        return []
    (day, height), scenario = run.later_peak, run.central.scenario
    peak = words(key, day=shift(scenario.start, day), peak=height)
    return [f"{peak} {words('warning.only-postponed')}" if scenario.measures or scenario.campaigns else peak]


def scenario_warnings(context: Context, run: Run) -> list[str]:
    state, words, scenario = context.state, context.words, context.state.scenario
    warnings = _tie_warnings(scenario, words) + disease_warnings(context)
    if scenario.anchor and any(
        scenario.offset(each.start) < 0 < scenario.offset(each.end) for each in scenario.measures
    ):
        warnings.append(words("warning.began-earlier"))
    if state.origin.is_guess:
        lacks_cases = context.series is not None and not (
            context.series.has_cases or can_plan(context.series)
        )
        warnings.append(words("warning.no-cases" if lacks_cases else "warning.guess"))
    if (
        not scenario.anchor
        and run.central.I.argmax() == 0
        and run.ranges["peak_day"][1] > 0
        and run.ranges["peak"][1] > 2 * run.central.I[0]
    ):
        warnings.append(words("warning.could-rise", peak=run.ranges["peak"][1]))
    warnings += later_peak_warning(run, words)
    if scenario.integrator != "adaptive" and (scenario.integrator != "rk4" or scenario.step is not None):
        gap = reference_gap(run.central)
        if gap > max(_NOTABLE_GAP * run.central.I.max(), 1):
            warnings.append(words("warning.integrator", people=gap))
    if state.place and context.series is None:
        warnings.append(words("warning.no-observations", place=context.place_name))
    elif context.series is not None and context.series.dated != isinstance(scenario.start, date):
        warnings.append(words("warning.other-calendar"))
    elif context.series is not None and context.series.population is None and scenario.anchor is None:
        warnings.append(words("warning.no-population"))
    elif (
        context.series is not None
        and scenario.anchor is None
        and (cases := np.nan_to_num(context.series.confirmed).max()) >= context.series.population
    ):
        warnings.append(words("error.population-below-cases", cases=cases))
    return warnings + cautions(state.origin, words)


def today_sentence(scenario: Scenario, words: Words) -> str:
    """The growth that the reports show, with its 90% range."""
    if scenario.anchor is None:
        return ""
    growth, what = growth_seen(scenario), words(f"today.of-{scenario.anchor.lead}")
    change = {name: words.change(math.expm1(WEEK * value)) for name, value in vars(growth).items()}
    if growth.low <= 0 <= growth.high:
        return words("today.unclear", what=what, **change)
    days = float(f"{math.log(2) / abs(growth.value):.2g}")
    return words("today.growing" if growth.value > 0 else "today.falling", what=what, days=days, **change)
