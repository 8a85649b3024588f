"""What could make a briefing wrong."""

from app.results import summary
from app.results.ahead import is_unchecked, prospect, what_ifs
from app.results.diseases import disease_warnings, lacks_immunity
from app.results.old_data import old_data, passed_starts
from app.results.runs import Run, run_with_bands
from app.views.options.hospital import bed_doubts
from app.views.screen import Screen
from sircore.diseases.profiles import OTHER, is_carried

_PLAIN_DOUBTS = (
    "end-set-aside",
    "census-jumps",
    "stay-too-short",
    "may-be-incomplete",
    "stale",
    "wards-lead",
    "beds-assumed",
    "stay-assumed",
    "small-counts",
    "coverage-assumed",
)
_CORRECTIONS = {
    "late-reports-added": "note.late-reports-added",
    "last-week-raised": "doubt.last-week-raised",
    "imports-go-on": "note.imports-go-on",
    "population-guessed": "note.population-guessed",
}


def plain_doubts(screen: Screen) -> list[str]:
    """In plain words, with no instruction for the screen. Page two has the other warnings."""
    state, words, scenario = screen.state, screen.words, screen.state.scenario
    has_beds, estimate = bool(state.hospital.limits or state.estimate), state.estimate
    applies = {
        "briefing.doubtful": state.origin.is_doubtful and not has_beds,
        "note.disease-carried": screen.series is not None and is_carried(screen.series),
        "warning.without-data": scenario.anchor and not estimate,
        "course.is-unchecked": is_unchecked(state),
        "briefing.what-if": what_ifs(state),
        "doubt.postponed": estimate and prospect(state).is_postponed,
        "doubt.still-rising": estimate and prospect(state).is_still_rising,
        "briefing.no-profile": state.disease.name == OTHER,
        "doubt.worked-back": estimate and estimate.evidence.today.lead != "confirmed",
        "doubt.immune": "immune" in state.given and scenario.immune,
        "doubt.doses": scenario.campaigns,
        "doubt.nobody-immune": lacks_immunity(state),
        **{f"doubt.{code}": state.has_note(code) for code in _PLAIN_DOUBTS},
        "briefing.always": True,
    }
    values = {"share": scenario.immune, "effect": scenario.vaccine_effect}
    return [
        *summary.later_peak_warning(run_with_bands(scenario), words, "doubt.later-peak"),
        *(old_data(state, words) if has_beds else passed_starts(state, words)),
        *(bed_doubts(screen) if has_beds else []),
        *(words(key, **values) for key, is_so in applies.items() if is_so),
    ]


def other_warnings(screen: Screen, run: Run) -> list[str]:
    notes = screen.state.estimate.notes if screen.state.estimate else ()
    on_page_one = [screen.words.note(note) for note in notes if note.code in _PLAIN_DOUBTS]
    on_page_one += [screen.words("note.postponed"), screen.words("note.still-rising")]
    on_page_one += disease_warnings(screen) + summary.later_peak_warning(run, screen.words)
    return [each for each in summary.scenario_warnings(screen, run) if each not in on_page_one]


def corrections(screen: Screen) -> list[str]:
    return [screen.words(key) for code, key in _CORRECTIONS.items() if screen.state.has_note(code)]
