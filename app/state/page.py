"""The page's state: what it holds, and its settings."""

from dataclasses import dataclass

from app.state.fields import (
    DAY,
    FLAG,
    NUMBER,
    Kind,
    Settings,
    Table,
    choice,
    optional,
    refuse_leftovers,
    several,
    take_fields,
    write_fields,
)
from app.state.fit_choices import FitChoices, take_fit, write_fit
from app.state.forecast_choices import FORECAST, ForecastChoices
from app.state.packing import unpack
from app.state.place import PLACE
from app.state.scenario_settings import take_scenario, write_scenario
from sircore.days import Day, ordinal
from sircore.fitting.methods import METHODS
from sircore.fitting.options import FIXABLE
from sircore.model.presets import presets
from sircore.model.scenario import LIMITS, Scenario
from sircore.notes import InputError, check_range

VIEWS = ("scenario", "fit", "forecast", "data")
PANELS = ("start", "errors", "model", "numerics", "held", "fit-options", "borrow", "residuals")
# The warnings of a fit that stay with its scenario, so that whoever opens the link sees them too.
CAUTIONS = (
    *(f"not-determined:{name}" for name in (*FIXABLE, "r0", "t0", "t1")),
    "effective-population",
    "earlier-cases",
    "poor-fit",
    "far-from-last",
    "few-cases",
    "gamma-assumed",
    "lockdown-not-seen",
    "borrowed-rates",
    "never-below-one",
    "unlike-with-like",
    "kappa-from-logistic",
    "nearest-sir",
    "not-decaying",
    "serial-assumed",
)


@dataclass(frozen=True)
class Origin:
    """Where the scenario's values came from: a preset, a method or a guess; and whether they were edited."""

    source: str = ""
    edited: bool = False
    cautions: tuple[str, ...] = ()


@dataclass(frozen=True)
class PageState:
    """`place` is "", "upload", "outbreak:NAME" or "country:NAME". `data` is the packed upload."""

    scenario: Scenario
    origin: Origin = Origin()
    view: str = "scenario"
    place: str = ""
    data: str = ""
    population: float | None = None
    first: Day | None = None
    last: Day | None = None
    hold_population: bool = False
    scale: str = "linear"
    open: tuple[str, ...] = ()
    fit: FitChoices = FitChoices()
    forecast: ForecastChoices = ForecastChoices()

    def __post_init__(self) -> None:
        if self.population is not None:
            check_range("population", self.population, *LIMITS["population"])
        if self.place == "upload" and not self.data:
            raise InputError("missing-setting", given="data")
        if self.first is not None and self.last is not None and ordinal(self.last) < ordinal(self.first):
            raise InputError("ends-before-start", start=self.first, end=self.last)


def _read_data(_: str, text: str) -> str:
    if text:
        unpack(text)
    return text


ORIGIN: Table = {
    "source": ("source", choice(("", "guess", "outlook", *presets(), *METHODS))),
    "edited": ("edited", FLAG),
    "cautions": ("cautions", several(choice(CAUTIONS), len(CAUTIONS))),
}
_PAGE: Table = {
    "view": ("view", choice(VIEWS)),
    "place": ("place", PLACE),
    "population": ("population", optional(NUMBER)),
    "from": ("first", optional(DAY)),
    "to": ("last", optional(DAY)),
    "hold_N": ("hold_population", FLAG),
    "scale": ("scale", choice(("linear", "log"))),
    "open": ("open", several(choice(PANELS), len(PANELS))),
}
_DATA: Table = {"data": ("data", Kind(_read_data))}


def to_settings(state: PageState) -> Settings:
    return (
        write_fields(state, _PAGE)
        | write_scenario(state.scenario)
        | write_fields(state.origin, ORIGIN)
        | write_fit(state.fit)
        | write_fields(state.forecast, FORECAST)
        | write_fields(state, _DATA)
    )


def from_settings(settings: Settings) -> PageState:
    """The one validation that everything from a link, a control or the command line passes."""
    rest = dict(settings)
    state = PageState(
        scenario=take_scenario(rest),
        origin=Origin(**take_fields(rest, ORIGIN)),
        fit=take_fit(rest),
        forecast=ForecastChoices(**take_fields(rest, FORECAST)),
        **take_fields(rest, {**_PAGE, **_DATA}),
    )
    refuse_leftovers(rest)
    return state
