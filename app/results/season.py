"""The season ahead, over the period that the page looks at."""

from app.results.context import Context
from sircore.cases.series import CaseSeries
from sircore.days import ordinal
from sircore.forecasting.outlook import Outlook
from sircore.forecasting.peak import DAYS_AHEAD
from sircore.forecasting.season import SeasonAhead


def season_of(context: Context, series: CaseSeries, forecast: Outlook, target: str) -> SeasonAhead:
    """Over the scenario's period where that rests on the data, so that every view has the same peak."""
    scenario = context.state.scenario
    last = ordinal(forecast.as_of) + (scenario.days if scenario.anchor else DAYS_AHEAD)
    return SeasonAhead(series, forecast, target, last, context.state.trust)
