"""The left side of the Options view."""

from dash import html
from dash.development.base_component import Component

from app.results.advice import lacks_bed_count
from app.results.assumptions import hospital_label
from app.results.measures import adjusted_index, measure_name
from app.state.fields import write_number
from app.state.scenario_settings import measure_key
from app.views.scenario.disease import open_questions
from app.views.screen import Screen
from app.views.widgets.blocks import fold, section
from app.views.widgets.controls import button, day_box, number_box, options, refusal, row, select
from app.views.widgets.course import course_choice
from app.views.widgets.window import horizon_box
from sircore.model.scenario import MAX_MEASURES
from sircore.planning.hospital import WARDS, assumptions_of

_CERTAINTIES = (0.5, 0.75, 0.8, 0.9, 0.95, 0.99)


def option_controls(screen: Screen) -> list[Component]:
    words = screen.words
    return [
        *course_choice(screen),
        section("capacity", words("hospital.title"), *_capacity(screen), *open_questions(screen)),
        section("option", words("compare.try"), *_option(screen)),
        fold(screen, "wards", words("hospital.assumptions"), lambda: _assumptions(screen)),
    ]


def _capacity(screen: Screen) -> list[Component]:
    state, words = screen.state, screen.words
    values = {f"hospital.{ward}": (f"box-{ward}", getattr(state.hospital, ward)) for ward in WARDS}
    if state.estimate and not state.hospital.shared_with:
        values["today.in_use"] = ("box-in-use", state.estimate.census.in_use)
    wanted = "hospital.beds" if not state.hospital.limits else "today.in_use" * lacks_bed_count(state)
    boxes = [
        number_box(
            screen, key, words(f"hospital.{label}"), value, className="beside" + " open" * (key == wanted)
        )
        for key, (label, value) in values.items()
    ]
    levels = {write_number(each): words.percent(each) for each in sorted({*_CERTAINTIES, state.certainty})}
    certainty = select(
        screen, "certainty", words("hospital.box-certainty"), write_number(state.certainty), options(levels)
    )
    meaning = html.P(words("hospital.capacity-means"), className="hint")
    return [*boxes, meaning, row(horizon_box(screen), certainty)]


def _option(screen: Screen) -> list[Component]:
    """The measure that the advice is about. With none, using a box makes one."""
    words, scenario, index = screen.words, screen.state.scenario, adjusted_index(screen.state)
    measures, choice = scenario.measures, []
    if measures:
        names = {str(at + 1): measure_name(each, at, words) for at, each in enumerate(measures)}
        names |= {str(len(measures) + 1): words("search.new-measure")} if len(measures) < MAX_MEASURES else {}
        choice = [select(screen, "adjust", words("search.adjust"), str(index + 1), options(names))]
    measure, span = measures[index] if index < len(measures) else None, measure_key("lockdown", index)
    cut = None if measure is None else round(100 * (1 - measure.delta), 6)
    boxes = [
        number_box(screen, measure_key("cut", index), words("control.cut"), cut, className="beside"),
        row(
            day_box(
                screen,
                f"{span}.start",
                words("control.starts"),
                measure.start if measure else None,
                scenario.start,
            ),
            day_box(
                screen,
                f"{span}.end",
                words("control.lifted"),
                measure.end if measure else None,
                scenario.start,
            ),
        ),
    ]
    buttons = [
        button(words("compare.keep"), "keep", style="primary", id="keep"),
        button(words("bar.export-briefing"), "set", "briefing", "view", id="go-briefing"),
    ]
    return [
        *(choice if len(measures) > 1 or measure is None else []),
        *(boxes if index < MAX_MEASURES else []),
        html.Div(buttons, className="buttons"),
        refusal(screen, "keep"),
        refusal(screen, "apply"),
        html.P(words("compare.empty"), className="hint"),
        html.P(words("compare.for-scale"), className="hint"),
    ]


def _assumptions(screen: Screen) -> list[Component]:
    state, words, hospital = screen.state, screen.words, screen.state.hospital
    follows_cases = state.estimate is not None and state.estimate.evidence.today.lead == "confirmed"
    is_measured = follows_cases and not state.has_note("beds-assumed")
    form = [
        number_box(
            screen,
            f"hospital.{name}",
            hospital_label(hospital, name, words),
            getattr(hospital, name),
            className="beside",
            disabled=is_measured and name == "admitted",
        )
        for name in assumptions_of(hospital)
    ]
    if hospital.method == "fixed":
        renew = button(words("hospital.renew"), "set", "spread", "hospital.method", "quiet", id="renew-stays")
        form.append(html.Div([html.P(words("hospital.fixed"), className="hint"), renew]))
    about = words("hospital.from-profile" if state.disease.name else "hospital.assumptions-hint")
    if hospital.shared_with:
        about = words("hospital.of-one-disease", disease=words(f"profile.{state.disease.name}"))
    return [html.P(about, className="hint"), *form]
