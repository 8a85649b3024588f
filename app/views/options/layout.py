"""The Options view: capacity, the recommendation, and the options side by side."""

from dash import html
from dash.development.base_component import Component

from app.locale import Words
from app.results import summary
from app.results.advice import beds_to_plan_for
from app.results.ahead import prospect
from app.results.comparison import compare
from app.results.old_data import old_data
from app.results.runs import run_with_bands
from app.results.situation import shares_beds, what_changed
from app.views.options import advice, hospital
from app.views.options.compare import comparison_table, kept_controls, show_overlay, table_controls
from app.views.options.controls import option_controls
from app.views.screen import Parts, Screen
from app.views.widgets.blocks import notices, region, workspace
from app.views.widgets.charts import chart_cards
from app.views.widgets.controls import button, refusal
from app.views.widgets.stacked import show_beds_stacked
from app.views.widgets.waiting import is_waiting, waiting_message
from sircore.notes import InputError
from sircore.planning.hospital import WARDS
from sircore.planning.plan import NO_ALL_CLEAR, notes_on

PARTS = (
    "options-waiting",
    "view-options.hidden",
    "options-question",
    "options-news",
    "options-notices",
    "comparison",
    "controls-options",
)


def layout(words: Words) -> Component:
    charts = chart_cards("stacked-beds", *(f"compare-{name}" for name in WARDS), id="compare-charts")
    lead = [
        region("options-question"),
        html.Div(id="slot-advice", className="stack", role="status"),
        region("options-news"),
        region("options-notices"),
        html.Div([charts, html.Div(id="slot-search", className="stack")], id="answers"),
    ]
    more = [
        html.Div(id="comparison", className="card stack"),
        chart_cards(*WARDS, "compare-I", "search", id="ward-charts"),
    ]
    return html.Div([region("options-waiting"), workspace("options", lead, more)])


def parts(screen: Screen) -> Parts:
    empty = dict.fromkeys(PARTS) | {"view-options.hidden": False}
    if is_waiting(screen):
        return empty | {"options-waiting": waiting_message(screen), "view-options.hidden": True}
    empty["controls-options"] = option_controls(screen)
    try:
        return empty | _results(screen)
    except InputError as error:
        screen.charts.clear()
        screen.slots.clear()
        screen.jobs.clear()
        return empty | {"options-question": html.H1(screen.words.error(error))}


def _results(screen: Screen) -> Parts:
    state, words = screen.state, screen.words
    comparison, limits = compare(state, screen.countries, words), state.hospital.limits
    if shares_beds(state):
        show_beds_stacked(screen, "stacked-beds")
    if not shares_beds(state) or len(comparison.options) > 1 or "beds" not in (limits or ["beds"]):
        show_overlay(screen, comparison, next(iter(limits), "beds"))
    hospital.show_ward_charts(screen)
    if len(comparison.options) > 1 and not comparison.is_on_data:
        show_overlay(screen, comparison, "I")
    if limits:
        advice.show_advice(screen)
    title, second = (
        beds_to_plan_for(state, words)
        if state.estimate and not limits
        else (words("advice.how-many-beds"), "")
    )
    question = [
        html.H1(title, className="" if state.estimate else "asks"),
        html.P(f"{second} {words('search.needs-capacity')}".strip(), className="lede"),
    ]
    table = [
        html.H2(words("compare.title")),
        *comparison_table(comparison, words),
        *table_controls(screen, comparison),
    ]
    news = " ".join(what_changed(screen) + old_data(screen.state, screen.words) * bool(limits))
    return {
        "options-question": None if limits else question,
        "options-news": html.P(news, id="news", className="lede") if news else None,
        "options-notices": _notices(screen),
        "comparison": [*table, *kept_controls(screen)],
    }


def _notices(screen: Screen) -> list[Component]:
    """What the beds rest on comes first: a false all-clear is the worst answer."""
    words, doubts, remarks = screen.words, hospital.bed_doubts(screen), summary.advice_remarks(screen)
    run = run_with_bands(screen.state.scenario)
    assumed = remarks[:1] if screen.state.has_note("beds-assumed") else []
    on_the_ends = summary.later_peak_warning(run, words)
    if estimate := screen.state.estimate:
        suspect = [note for note in estimate.notes if note.code in NO_ALL_CLEAR]
        on_the_ends = [words.note(note) for note in suspect + notes_on(prospect(screen.state))]
    warnings = doubts + on_the_ends + assumed + summary.scenario_warnings(screen, run)
    found = notices("hospital", dict.fromkeys(warnings), remarks[len(assumed) :], words("action.more"))
    if screen.series is None or (screen.state.estimate and not doubts):
        return [found]
    remedy = button(words("hospital.from-today"), "plan", style="primary", id="plan-from-today")
    return [found, html.Div(remedy), refusal(screen, "plan")]
