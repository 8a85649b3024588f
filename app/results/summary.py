"""A scenario in words: its headline, where it came from, and its warnings."""

import math
from datetime import date

import numpy as np

from app.locale import Words
from app.results import ahead
from app.results.chance import shows_chance
from app.results.context import Context
from app.results.diseases import disease_warnings
from app.results.runs import Run, doing_nothing
from app.state.origin import Origin
from app.state.page import PageState
from sircore.days import WEEK, shift
from sircore.estimating.reproduction import growth_seen
from sircore.estimating.today import can_plan
from sircore.fitting.methods import METHODS
from sircore.model.indicators import outcomes
from sircore.model.presets import presets
from sircore.model.simulate import Trajectory, reference_gap
from sircore.notes import Note
from sircore.planning.comparison import Assessment
from sircore.planning.plan import notes_on
from sircore.projecting.estimate import estimate_of

ON_THE_ADVICE = (
    "beds-assumed",
    "stay-assumed",
    "late-reports-added",
    "last-week-raised",
    "population-guessed",
    "imports-go-on",
)
_NOTABLE_GAP = 0.01  # of the peak
_NOTABLY_MORE = 1.5


def band_names(kind: str, words: Words, level: int = 95) -> tuple[str, str]:
    return words(f"band.{kind}", level=level), words(f"band.{kind}", level=50)


def scenario_band_names(state: PageState, words: Words) -> tuple[str, str]:
    """Only an untouched fit has a confidence band; any other plain one rests on the user's assumptions."""
    if state.estimate:
        return band_names("runs", words, 90)
    is_fit = state.origin.source in METHODS and not state.origin.edited
    return band_names("confidence" if is_fit else "assumptions", words)


def assessed_band_names(found: Assessment, words: Words) -> tuple[str, str]:
    return band_names("runs" if estimate_of(found.scenario) else "assumptions", words, found.level)


def headline(state: PageState, run: Run, words: Words) -> str:
    if not isinstance(run.central, Trajectory):
        return ahead.headline(state, words)
    scenario, result = run.central.scenario, outcomes(run.central)
    peak, day = float(result.peak), int(result.peak_day)
    if peak == 0:
        return words("headline.nobody")
    if day == 0:
        steady = run.central.I[-1] > 0.999 * peak
        return words("headline.steady" if steady else "headline.falling", peak=peak)
    key = "headline.rising" if day == scenario.days else "headline.peak"
    return words(key, peak=peak, day=shift(scenario.start, day))


def effect_sentence(state: PageState, run: Run, words: Words) -> str:
    """What the measures change, against the same scenario without them."""
    if state.estimate:
        return ahead.effect_sentence(state, words)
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
    acting = words("effect.acting-if-it-takes-off" if shows_chance(state) else "effect.acting")
    key = "effect.more" if saved < 0 else "effect.fewer-deaths" if deaths >= 1.5 else "effect.fewer"
    return words(key, acting=acting, averts=averts, **values)


def origin_sentence(state: PageState, words: Words) -> str:
    origin = state.origin
    if state.estimate:
        return ahead.course_sentence(state, words)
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
    parts = [caution.partition(":") for caution in origin.cautions]
    unknown = [name for _, _, name in parts if name]
    texts = [words("note.not-determined-several", names=unknown)] if unknown else []
    return texts + [words.note(Note(code)) for code, _, name in parts if not name]


def _warnings_on_data(context: Context) -> list[str]:
    """Those on the beds, and the mere remarks, stand beside the advice instead."""
    state, words, scenario = context.state, context.words, context.state.scenario
    assert state.estimate is not None
    warnings, prospect = [], ahead.prospect(state)
    if state.hospital.shared_with and state.view == "scenario":
        warnings.append(words("warning.curves-of-one", disease=words(f"profile.{state.disease.name}")))
    if moved := ahead.what_ifs(state):
        warnings.append(words("warning.what-if", names=[words(f"control.{key}") for key in moved]))
    warnings += disease_warnings(context)
    if any(scenario.offset(each.start) < 0 < scenario.offset(each.end) for each in scenario.measures):
        warnings.append(words("warning.began-earlier"))
    warnings += [
        words.note(note)
        for note in notes_on(prospect) + list(state.estimate.notes)
        if note.code not in ON_THE_ADVICE
    ]
    detection = float(np.median(prospect.run.ensemble.draws.detection))
    if "N" in state.given and detection > _NOTABLY_MORE * scenario.detection:
        warnings.append(words("warning.more-detected", share=detection))
    return warnings


def advice_remarks(context: Context) -> list[str]:
    notes = context.state.estimate.notes if context.state.estimate else ()
    return [context.words.note(note) for code in ON_THE_ADVICE for note in notes if note.code == code]


def later_peak_warning(run: Run, words: Words, key: str = "warning.later-peak") -> list[str]:
    if run.later_peak is None:
        return []
    (day, height), scenario = run.later_peak, run.central.scenario
    peak = words(key, day=shift(scenario.start, day), peak=height)
    return [f"{peak} {words('warning.only-postponed')}" if scenario.measures or scenario.campaigns else peak]


def scenario_warnings(context: Context, run: Run) -> list[str]:
    state, words, scenario = context.state, context.words, context.state.scenario
    if not isinstance(run.central, Trajectory):
        return _warnings_on_data(context)
    warnings = disease_warnings(context)
    if scenario.anchor:
        warnings.insert(0, words("warning.without-data"))
    if state.origin.is_guess:
        lacks_cases = context.series is not None and not (
            context.series.has_cases or can_plan(context.series)
        )
        warnings.append(words("warning.no-cases" if lacks_cases else "warning.guess"))
    if (
        run.central.I.argmax() == 0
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
    elif context.series is not None and context.series.population is None:
        warnings.append(words("warning.no-population"))
    elif (
        context.series is not None
        and (cases := np.nan_to_num(context.series.confirmed).max()) >= context.series.population
    ):
        warnings.append(words("error.population-below-cases", cases=cases))
    return warnings + cautions(state.origin, words)


def today_sentence(state: PageState, words: Words) -> str:
    """The growth that the reports show, with its 90% range."""
    if state.estimate is None or (today := ahead.prospect(state).today).no_growth:
        return ""
    if state.estimate.evidence.is_small_outbreak:  # its first clusters always look like steep growth
        return ""
    growth, what = growth_seen(today), words(f"today.of-{today.lead}")
    change = {name: words.change(math.expm1(WEEK * value)) for name, value in vars(growth).items()}
    if growth.low <= 0 <= growth.high:
        return words("today.unclear", what=what, **change)
    days = float(f"{math.log(2) / abs(growth.value):.2g}")
    return words("today.growing" if growth.value > 0 else "today.falling", what=what, days=days, **change)
