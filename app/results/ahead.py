"""A scenario that rests on data, in words: its course, its headline, and what its measures change."""

from app.locale import Words
from app.results.peak_words import peak_time, rounded, time_name
from app.results.season_words import season_headline
from app.state.page import PageState
from sircore.days import WEEK, ordinal, shift
from sircore.forecasting.season import FEW, SeasonAhead
from sircore.model.bands import Range
from sircore.model.scenario import Scenario
from sircore.planning.prospect import Prospect, prospect_of
from sircore.projecting.evidence import UNCHECKED


def prospect(state: PageState) -> Prospect:
    return prospect_of(state.scenario, state.hospital)


def is_unchecked(state: PageState) -> bool:
    return state.estimate is not None and state.estimate.evidence.course == UNCHECKED


def what_ifs(state: PageState) -> list[str]:
    """The keys of the settings that were moved away from the estimate."""
    scenario, estimate = state.scenario, state.estimate
    if estimate is None:
        return []
    estimated = {"beta": estimate.beta, "gamma": estimate.gamma, "delay": 0}
    if not estimate.evidence.is_small_outbreak:
        estimated["imports"] = 0
    estimated |= dict(zip(("infected", "removed"), estimate.initial, strict=True))
    moved = [key for key, value in estimated.items() if getattr(scenario, key) != value]
    return [*moved, "b0"] if scenario.decay else moved


def is_moved(state: PageState) -> bool:
    """Whether any slider stands elsewhere than the estimate put it."""
    return state.estimate is not None and (bool(set(what_ifs(state)) - {"imports"}) or "N" in state.given)


def _acts(scenario: Scenario) -> int:
    """A measure whose δ was moved back to 1 is none."""
    return sum(each.delta != 1 for each in scenario.measures) + len(scenario.campaigns)


def season_behind(state: PageState) -> SeasonAhead | None:
    """The forecast that the scenario gives back, as long as nothing is tried on top of it."""
    scenario, estimate = state.scenario, state.estimate
    if estimate is None or estimate.evidence.forecast is None:
        return None
    if _acts(scenario) or what_ifs(state):
        return None
    ahead, last = prospect(state), ordinal(scenario.start) + scenario.days
    ends = next(iter(ahead.forecast.paths.values())).ends
    if not ends[0] <= last < ends[-1] + WEEK:  # the period is then no span of the forecast's weeks
        return None
    return SeasonAhead(ahead.today.series, ahead.forecast, ahead.main_count, last, state.trust)


def headline(state: PageState, words: Words) -> str:
    if season := season_behind(state):
        return season_headline(season, words)
    scenario, outcome = state.scenario, _outcome(prospect(state), words)
    if acts := _acts(scenario):
        condition = words(
            "headline.with-2"
            if acts > 1
            else "headline.with-measure"
            if not scenario.campaigns
            else "headline.with-campaign"
        )
    elif what_ifs(state):
        condition = words("headline.with-sliders")
    else:
        condition = words("headline.unchecked" if is_unchecked(state) else "headline.with-0")
    return f"{condition}, {outcome}"


def _outcome(ahead: Prospect, words: Words) -> str:
    count, evidence = ahead.main_count, ahead.run.estimate.evidence
    peak, ends, dated = ahead.peak(count), ahead.weekly(count)[0], evidence.today.series.dated
    values = {"what": words(f"season.{count}"), "end": time_name(ends[-1], words, dated)}
    if evidence.is_small_outbreak or peak.height.value < FEW:
        return words("ahead.total", more=rounded(Range.of(ahead.total(count)), words), **values)
    stage = "rising" if ahead.is_still_rising else "falling" if peak.end.value < ends[0] + WEEK else "peak"
    when = peak_time(peak, words, dated)
    return words(f"ahead.{stage}", height=rounded(peak.height, words), when=when, **values)


def effect_sentence(state: PageState, words: Words) -> str:
    """What the measures change, against the same runs without them."""
    ahead = prospect(state)
    if ahead.doing_nothing is None:
        return ""
    count, end = ahead.main_count, shift(state.scenario.start, state.scenario.days)
    averted, peaks = ahead.averted(count), [each.peak(count).height for each in (ahead, ahead.doing_nothing)]
    if max(abs(averted.low), abs(averted.high)) < 0.5:
        return words("effect.none")
    key = "averts" if averted.value >= 0 else "adds"
    if averted.low <= -0.5 and averted.high >= 0.5:
        key += "-perhaps"
    low, high = (
        sorted((abs(averted.low), abs(averted.high))) if key == "adds" else (averted.low, averted.high)
    )
    values = {"amount": abs(averted.value), "low": abs(low), "high": high, "what": words(f"season.{count}")}
    if round(abs(averted.value)) == 1:
        values["what"] = words(f"season.one-of-{count}")
    total = words(f"ahead.{key}", end=end, **values)
    ours, theirs = (rounded(each, words) for each in peaks)
    return total if ours == theirs else f"{total} {words('ahead.peak-instead', ours=ours, theirs=theirs)}"


def course_sentence(state: PageState, words: Words) -> str:
    if is_unchecked(state):
        return words("course.is-unchecked")
    if state.estimate and state.estimate.evidence.forecast is None:
        return words("course.is-from-beds")
    return words("course.is-the-forecast" if season_behind(state) else "course.is-usual")
