"""The controls that a disease adds: immunity, campaigns, and its profile."""

from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from app.results.ahead import prospect
from app.results.diseases import describe_figure, lacks_immunity
from app.results.measures import campaign_name
from app.state.scenario_settings import measure_key
from app.views.scenario.plain_controls import plain_controls
from app.views.screen import Screen
from app.views.widgets.blocks import fold
from app.views.widgets.controls import button, day_box, number_box, options, row, select
from sircore.days import ordinal, shift
from sircore.diseases.profiles import Figure, profile
from sircore.model.scenario import Campaign
from sircore.planning.comparison import doses_given
from sircore.projecting.evidence import USUAL

_SHARES = ("intensive", "admitted", "fatality", "detection", "vaccine_effect")


def controls_in_sight(screen: Screen) -> list[Component]:
    question = (
        [html.Div(_generation(screen), className="open")] if screen.state.disease.lacks_generation else []
    )
    return [*question, _immunity(screen)]


def open_questions(screen: Screen) -> list[Component]:
    """What the warnings ask for, so that another view can take it too."""
    disease = screen.state.disease
    if disease.lacks_generation:
        label = screen.words("control.generation")
        return [number_box(screen, "generation", label, disease.generation, className="beside")]
    return [_immunity(screen)] if _asks_for_immunity(screen) else []


def _asks_for_immunity(screen: Screen) -> bool:
    return lacks_immunity(screen.state) or screen.state.has_note("coverage-assumed")


def _immunity(screen: Screen) -> Component:
    words, scenario = screen.words, screen.state.scenario
    hint = words("hint.immune", share=scenario.immune, people=scenario.immune * scenario.population)
    estimate = screen.state.estimate
    if estimate and estimate.evidence.course == USUAL and not estimate.evidence.is_small_outbreak:
        hint = words("hint.immune-on-data")
    elif scenario.vaccine_effect < 1:
        share = scenario.immune or 0.9
        hint += " " + words(
            "hint.coverage",
            effect=scenario.vaccine_effect,
            share=share,
            immune=share * scenario.vaccine_effect,
        )
    is_asked = _asks_for_immunity(screen)
    immune = number_box(
        screen, "immune", words("control.immune"), scenario.immune, className="beside" + " open" * is_asked
    )
    return html.Div([immune, html.P(hint, id="hint-immune", className="hint")], className="slider")


def campaign_controls(screen: Screen) -> list[Component]:
    return [_campaign(screen, index, each) for index, each in enumerate(screen.state.scenario.campaigns)]


def add_campaign(screen: Screen) -> Component:
    return button(screen.words("campaign.add"), "add-campaign", style="quiet small", id="add-campaign")


def _campaign(screen: Screen, index: int, campaign: Campaign) -> Component:
    words, scenario, key = screen.words, screen.state.scenario, measure_key("vaccine", index)
    name = campaign_name(index, words)
    remove = button(
        words("measure.remove"),
        "remove-campaign",
        str(index),
        style="quiet",
        id=f"remove-{key}",
        **{"aria-label": words("measure.remove-named", name=name)},
    )
    hint = words("hint.campaign", effect=scenario.vaccine_effect, count=scenario.vaccine_lag)
    doses, people = (
        doses_given(replace(scenario, campaigns=(campaign,))),
        scenario.population * (1 - scenario.immune),
    )
    hint += " " + words(
        "hint.too-many-doses" if doses > people else "hint.doses",
        doses=doses if doses > people else campaign.doses,
        people=people,
    )
    children = [
        html.Div([html.H3(name), remove], className="toolbar"),
        *_against(screen, index, campaign),
        _doses(screen, key, campaign),
        row(
            day_box(screen, f"{key}.start", words("control.starts"), campaign.start, scenario.start),
            day_box(screen, f"{key}.end", words("control.stops"), campaign.end, scenario.start),
        ),
        html.P(hint, className="hint"),
    ]
    return html.Div(children, id=f"block-{key}", className="measure campaign")


def _against(screen: Screen, index: int, campaign: Campaign) -> list[Component]:
    """Which of several diseases it protects against."""
    state, words = screen.state, screen.words
    names = [each.disease for each in prospect(state).parts] if state.estimate else []
    if len(names) < 2 and campaign.disease in ("", state.disease.name):
        return []
    every = {
        name: words(f"profile.{name}") for name in (state.disease.name, *names, campaign.disease) if name
    }
    key, label = measure_key("vaccine_disease", index), words("control.vaccine_disease")
    return [select(screen, key, label, campaign.disease or state.disease.name, options(every))]


def _doses(screen: Screen, key: str, campaign: Campaign) -> Component:
    days = 0 if campaign.end is None else ordinal(campaign.end) - ordinal(campaign.start)
    name, value = ("total", campaign.doses * days) if days else ("doses", campaign.doses)
    return number_box(screen, f"{key}.{name}", screen.words(f"control.{name}"), value, className="beside")


def profile_folds(screen: Screen) -> list[Component]:
    words, name = screen.words, screen.state.disease.name
    folds = [fold(screen, "profile", words("panel.profile"), lambda: _profile(screen))]
    return folds + (
        [fold(screen, "figures", words("panel.figures"), lambda: _figures(screen))] if name else []
    )


def _generation(screen: Screen) -> Component:
    words, days = screen.words, screen.state.disease.generation
    return number_box(
        screen, "generation", words("control.generation"), days, description=words("hint.generation")
    )


def _profile(screen: Screen) -> list[Component]:
    words, scenario, disease = screen.words, screen.state.scenario, screen.state.disease
    spread = number_box(
        screen,
        "generation_sd",
        words("control.generation_sd"),
        disease.generation_sd,
        description=words("hint.generation_sd"),
    )
    peak = None if scenario.season_peak is None else shift(scenario.start, scenario.season_offset)
    return [
        *([_generation(screen), spread] if disease.generation else []),
        *plain_controls(
            screen, "latent", "stages", "report_delay", "death_delay", "vaccine_effect", "vaccine_lag"
        ),
        *plain_controls(screen, "waning", "imports", "season"),
        day_box(
            screen,
            "season_peak",
            words("control.season_peak"),
            peak,
            scenario.start,
            description=words("hint.season_peak"),
        ),
        *([] if screen.state.estimate else plain_controls(screen, "under_way")),
    ]


def _figures(screen: Screen) -> list[Component]:
    words = screen.words
    rows = [
        html.Div(
            [
                html.Dt(words(f"profile-figure.{name}")),
                html.Dd(describe_figure(each, words, name in _SHARES), className="hint"),
            ]
        )
        for name, each in vars(profile(screen.state.disease.name)).items()
        if isinstance(each, Figure)
    ]
    return [html.P(words("profile.about"), className="hint"), html.Dl(rows, className="stack")]
