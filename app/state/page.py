"""The page's state: what it holds, and its settings."""

from dataclasses import dataclass
from typing import Annotated

from app.state.answers import ANSWERS, Answers
from app.state.fields import Fields, Kind, Settings, refuse_leftovers, several
from app.state.fit_choices import FIT, FitChoices, take_fit, write_fit
from app.state.forecast_choices import FORECAST, ForecastChoices
from app.state.given import GIVEN
from app.state.kept import MAX_KEPT, KeptScenario, take_kept, write_kept
from app.state.last_week import LAST_WEEK, LastWeek
from app.state.origin import ORIGIN, Origin
from app.state.packing import unpack
from app.state.place import PLACE, real_population
from app.state.scenario_settings import (
    ANCHOR,
    DISEASE,
    HOSPITAL,
    SCENARIO,
    UNCERTAINTY,
    take_scenario,
    write_scenario,
)
from sircore.cases.series import DATE_KINDS
from sircore.days import Day, ordinal
from sircore.diseases.profiles import Disease
from sircore.estimating.ending import Trust
from sircore.model.scenario import MAX_POPULATION, Scenario
from sircore.notes import InputError
from sircore.planning.hospital import Hospital
from sircore.planning.search import CERTAINTY, CERTAINTY_LIMITS
from sircore.planning.sharing import MOST_DISEASES
from sircore.projecting.estimate import Estimate, estimate_of
from sircore.projecting.evidence import COURSES
from sircore.settings import Setting, check_settings

# In the order of their tabs. The Situation view has the key "forecast", as links of release 1.0 do.
VIEWS = ("regions", "forecast", "scenario", "options", "fit", "data", "briefing")
ORDERS = ("need", "name", "latest", "rate", "level", "growth", "peak", "risk")  # of the table of regions
_LONGEST_PARAGRAPH = 700
PANELS = (
    "start",
    "errors",
    "model",
    "numerics",
    "held",
    "fit-options",
    "borrow",
    "residuals",
    "hospital",
    "compare",
    "profile",
    "figures",
    "wards",
    "data",
    "columns",
)


def _read_data(_: str, text: str) -> str:
    if text:
        unpack(text)
    return text


def _read_paragraph(_: str, text: str) -> str:
    text = " ".join(text.split())
    if len(text) > _LONGEST_PARAGRAPH or not text.isprintable():
        raise InputError("bad-paragraph", limit=_LONGEST_PARAGRAPH)
    return text


@dataclass(frozen=True)
class PageState:
    """`place` is "", "upload", "outbreak:NAME" or "country:NAME". `data` is the packed upload, or
    the packed series of the current source that `feed` names. `answers` say how the upload was read.
    `others` are the region's other diseases, where they are added to it, and `regions` is the id of the
    collection in which a browser may hold the rest.

    `adjust` is the measure that the search varies and `reference` a kept scenario, both counted from 1.
    With `chance` at None, the page decides whether to show the chance runs. `given` names the settings
    that the user typed over an estimate of today, and `in_use` is a census that they typed. A `course` of ""
    is the disease's own. `estimated_again` marks a link whose estimate an older release had made.
    `title` and `paragraph` are the briefing's.
    """

    scenario: Scenario
    origin: Origin = Origin()
    view: Annotated[str, Setting(choices=VIEWS)] = "scenario"
    place: Annotated[str, Setting(), PLACE] = ""
    data: Annotated[str, Setting(), Kind(_read_data)] = ""
    others: Annotated[tuple[str, ...], Setting(), several(Kind(_read_data), MOST_DISEASES - 1)] = ()
    regions: Annotated[str, Setting()] = ""
    population: Annotated[float | None, real_population()] = None
    date_kind: Annotated[str, Setting(choices=("", *DATE_KINDS))] = ""
    feed: Annotated[str, Setting()] = ""
    answers: Annotated[Answers, Setting(), ANSWERS] = Answers()
    first: Annotated[Day | None, Setting(key="from")] = None
    last: Annotated[Day | None, Setting(key="to")] = None
    hold_population: Annotated[bool, Setting(key="hold_N")] = False
    scale: Annotated[str, Setting(choices=("linear", "log"))] = "linear"
    open: Annotated[tuple[str, ...], Setting(choices=PANELS)] = ()
    fit: FitChoices = FitChoices()
    forecast: ForecastChoices = ForecastChoices()
    hospital: Hospital = Hospital()
    adjust: Annotated[int | None, Setting()] = None
    kept: tuple[KeptScenario, ...] = ()
    reference: Annotated[int, Setting(1, MAX_KEPT, term="kept")] = 1
    per_person: Annotated[bool | None, Setting()] = None
    disease: Disease = Disease()
    trust: Trust = Trust()
    given: Annotated[tuple[str, ...], Setting(choices=GIVEN)] = ()
    in_use: Annotated[float | None, Setting(0, MAX_POPULATION, key="today.in_use", unit="whole-people")] = (
        None
    )
    course: Annotated[str, Setting(choices=("", *COURSES))] = ""
    estimated_again: Annotated[bool, Setting()] = False
    certainty: Annotated[float, Setting(*CERTAINTY_LIMITS, unit="share")] = CERTAINTY
    last_week: LastWeek = LastWeek()
    rank: Annotated[str, Setting(choices=ORDERS)] = "need"
    rank_reversed: Annotated[bool, Setting()] = False
    table_page: Annotated[int, Setting(1, 1000, key="page")] = 1
    title: Annotated[str, Setting()] = ""
    paragraph: Annotated[str, Setting(), Kind(_read_paragraph)] = ""
    chance: Annotated[bool | None, Setting()] = None
    chance_size: Annotated[int, Setting(1, MAX_POPULATION, unit="whole-people")] = 10

    def __post_init__(self) -> None:
        check_settings(self)
        if self.place == "upload" and not self.data:
            raise InputError("missing-setting", given="data")
        if self.first is not None and self.last is not None and ordinal(self.last) < ordinal(self.first):
            raise InputError("ends-before-start", start=self.first, end=self.last)

    @property
    def estimate(self) -> Estimate | None:
        """None unless the scenario rests on data."""
        return estimate_of(self.scenario)

    def has_note(self, *codes: str) -> bool:
        return self.estimate is not None and self.estimate.has_note(*codes)


_PAGE, _TRUST = Fields(PageState), Fields(Trust)
DECLARED = {
    key: each
    for fields in (
        _PAGE,
        SCENARIO,
        UNCERTAINTY,
        ORIGIN,
        FIT,
        FORECAST,
        DISEASE,
        ANCHOR,
        _TRUST,
        HOSPITAL,
        LAST_WEEK,
    )
    for key, each in fields.declared.items()
}


def to_settings(state: PageState) -> Settings:
    settings = (
        _PAGE.write(state)
        | write_scenario(state.scenario)
        | DISEASE.write(state.disease)
        | ORIGIN.write(state.origin)
        | write_fit(state.fit)
        | FORECAST.write(state.forecast)
        | HOSPITAL.write(state.hospital)
        | _TRUST.write(state.trust)
        | LAST_WEEK.write(state.last_week)
        | write_kept(state.kept)
    )
    if state.data:
        settings["data"] = settings.pop("data")  # last, so that the rest of a link stays legible
    if state.others:
        settings["others"] = settings.pop("others")
    return settings


def from_settings(settings: Settings) -> PageState:
    """The one validation that everything from a link, a control or the command line passes."""
    rest = dict(settings)
    state = PageState(
        scenario=take_scenario(rest),
        origin=Origin(**ORIGIN.take(rest)),
        disease=Disease(**DISEASE.take(rest)),
        fit=take_fit(rest),
        hospital=Hospital(**HOSPITAL.take(rest)),
        trust=Trust(**_TRUST.take(rest)),
        last_week=LastWeek(**LAST_WEEK.take(rest)),
        kept=take_kept(rest),
        forecast=ForecastChoices(**FORECAST.take(rest)),
        **_PAGE.take(rest),
    )
    refuse_leftovers(rest)
    return state
