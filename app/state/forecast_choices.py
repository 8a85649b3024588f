"""The settings of the Forecast view."""

from dataclasses import dataclass

from app.state.fields import DAY, FLAG, Table, choice, optional
from sircore.days import Day
from sircore.forecasting.backtest import FORECASTERS
from sircore.forecasting.scores import HORIZONS, TARGETS

WEEKS_AHEAD = tuple(str(week) for week in range(1, HORIZONS + 1))


@dataclass(frozen=True)
class ForecastChoices:
    """`track` runs the track record; the last three say which part of it is on show."""

    as_of: Day | None = None
    track: bool = False
    method: str = "outlook"
    target: str = "cases"
    weeks_ahead: str = "2"


FORECAST: Table = {
    "as_of": ("as_of", optional(DAY)),
    "track": ("track", FLAG),
    "track.method": ("method", choice(FORECASTERS)),
    "track.target": ("target", choice(TARGETS)),
    "track.weeks": ("weeks_ahead", choice(WEEKS_AHEAD)),
}
