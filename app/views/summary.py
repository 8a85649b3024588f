"""A scenario in words: its headline, key figures and warnings."""

import math
from datetime import date

import numpy as np

from app.locale import Words
from app.runs import Run
from app.state.origin import Origin
from app.state.page import PageState
from app.views.elements import Component, html
from app.views.screen import Screen
from sircore.days import shift
from sircore.fitting.methods import METHODS
from sircore.model.indicators import outcomes, pace
from sircore.model.presets import presets
from sircore.model.simulate import reference_gap
from sircore.notes import Note

_NOTABLE_GAP = 0.01  # of the peak


def band_kind(origin: Origin) -> str:
    """Only an untouched fit has a confidence band; anything else rests on the user's assumptions."""
    return "confidence" if origin.source in METHODS and not origin.edited else "assumptions"


def band_names(kind: str, words: Words) -> tuple[str, str]:
    return words(f"band.{kind}", level=95), words(f"band.{kind}", level=50)


def headline(run: Run, words: Words) -> str:
    scenario, result = run.central.scenario, outcomes(run.central)
    peak, day = float(result.peak), int(result.peak_day)
    if peak == 0:
        return words("headline.nobody")
    if day == 0:
        steady = run.central.I[-1] > 0.999 * peak
        return words("headline.steady" if steady else "headline.falling", peak=peak)
    key = "headline.rising" if day == scenario.days else "headline.peak"
    return words(key, peak=peak, day=shift(scenario.start, day))


def origin_sentence(origin: Origin, words: Words) -> str:
    if origin.source in presets():
        text = f"{words(f'preset-shows.{origin.source}')} {words(f'preset-source.{origin.source}')}"
        return words("origin.edited-preset", name=words(f"preset.{origin.source}")) if origin.edited else text
    if origin.source in METHODS:
        key = "origin.edited-fit" if origin.edited else "origin.fit"
        return words(key, method=words(f"method.{origin.source}"))
    if origin.source == "outlook":
        return words("origin.edited-today" if origin.edited else "origin.today")
    return words("origin.guess" if origin.is_guess else "origin.yours")


def key_figures(state: PageState, run: Run, words: Words) -> Component:
    scenario, result = state.scenario, outcomes(run.central)
    end = shift(scenario.start, scenario.days)
    today = 0 if state.last is None else int(scenario.offset(state.last))
    today = today if 0 <= today <= scenario.days else 0
    now, first = pace(run.central, today), pace(run.central)
    day = shift(scenario.start, today)

    def people(label: str, name: str) -> Component:
        low, high = (words.about(edge, 3) for edge in run.ranges[name])
        value = words.about(float(getattr(result, name)), 3)
        return _figure(name, label, value, _range(low, high, words))

    early, late = (words.day(shift(scenario.start, edge)) for edge in run.ranges["peak_day"])
    peak_day = words.day(shift(scenario.start, int(result.peak_day)))
    cut = "-so-far" if result.peak_day == scenario.days else ""
    deaths = _figure("deaths", words("figure.deaths", end=end), "–", words("figure.no-deaths"))
    r0_detail = "undetermined" if "not-determined:r0" in state.origin.cautions else "r0-means"
    figures = [
        people(words(f"figure.peak{cut}"), "peak"),
        _figure("peak-day", words(f"figure.peak-day{cut}"), peak_day, _range(early, late, words)),
        people(words("figure.total-all-waves" if scenario.earlier else "figure.total", end=end), "total"),
        people(words("figure.deaths", end=end), "deaths") if scenario.counts_deaths else deaths,
        _figure("r0", words("figure.r0"), words.ratio(first.r0), words(f"figure.{r0_detail}")),
        _figure("r", words("figure.r", day=day), words.ratio(now.r_effective), words("figure.r-means")),
        _doubling(now.doubling_time if run.central.I[today] > 0 else math.inf, day, words),
        _figure("herd", words("figure.herd"), words.percent(first.herd_immunity), words("figure.herd-means")),
    ]
    return html.Dl(figures, id="key-figures", className="key-figures")


def cautions(origin: Origin, words: Words) -> list[str]:
    parts = [caution.partition(":") for caution in origin.cautions]
    unknown = [name for _, _, name in parts if name]
    texts = [words("note.not-determined-several", names=unknown)] if unknown else []
    return texts + [words.note(Note(code)) for code, _, name in parts if not name]


def scenario_warnings(screen: Screen, run: Run) -> list[str]:
    state, words, scenario = screen.state, screen.words, screen.state.scenario
    warnings = []
    if state.origin.is_guess:
        warnings.append(words("warning.guess"))
    if (
        run.central.I.argmax() == 0
        and run.ranges["peak_day"][1] > 0
        and run.ranges["peak"][1] > 2 * run.central.I[0]
    ):
        warnings.append(words("warning.could-rise", peak=run.ranges["peak"][1]))
    if run.later_peak is not None:
        day, height = run.later_peak
        warnings.append(words("warning.later-peak", day=shift(scenario.start, day), peak=height))
    if scenario.integrator != "adaptive" and (scenario.integrator != "rk4" or scenario.step is not None):
        gap = reference_gap(run.central)
        if gap > max(_NOTABLE_GAP * run.central.I.max(), 1):
            warnings.append(words("warning.integrator", people=gap))
    if state.place and screen.series is None:
        warnings.append(words("warning.no-observations", place=screen.place_name))
    elif screen.series is not None and screen.series.dated != isinstance(scenario.start, date):
        warnings.append(words("warning.other-calendar"))
    elif screen.series is not None and screen.series.population is None:
        warnings.append(words("warning.no-population"))
    elif (
        screen.series is not None
        and (cases := np.nan_to_num(screen.series.confirmed).max()) >= screen.series.population
    ):
        warnings.append(words("error.population-below-cases", cases=cases))
    return warnings + cautions(state.origin, words)


def _range(low: str, high: str, words: Words) -> str:
    return words("figure.same-in-all") if low == high else words("figure.range", low=low, high=high)


def _doubling(days: float, day: date | int, words: Words) -> Component:
    kind = "halving" if days < 0 else "doubling"
    value = (
        words("figure.days", count=float(f"{abs(days):.2g}")) if abs(days) < 3650 else words("figure.steady")
    )
    return _figure("doubling", words(f"figure.{kind}", day=day), value, words(f"figure.{kind}-means"))


def _figure(name: str, label: str, value: str, detail: str) -> Component:
    return html.Div(
        [html.Dt(label), html.Dd(value, className="value"), html.Dd(detail)], className=f"figure-{name}"
    )
