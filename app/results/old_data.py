"""Data that ended some days ago: a plan counts from their last day, and its first days have passed."""

from datetime import date

from app.locale import Words
from app.state.page import PageState

_FRESH_DAYS = 3


def days_passed(state: PageState) -> int:
    """0 for fresh data, and where the user has gone back in time on purpose."""
    start = state.scenario.start
    if not (state.scenario.anchor and isinstance(start, date)) or state.forecast.as_of is not None:
        return 0
    days = (date.today() - start).days
    return days if days > _FRESH_DAYS else 0


def old_data(state: PageState, words: Words) -> list[str]:
    days = days_passed(state)
    return [words("hospital.old-data", days=words.whole(days))] if days else []


def passed_starts(state: PageState, words: Words) -> list[str]:
    """`old_data`, where a measure or campaign is counted from a day that has passed since."""
    scenario, days = state.scenario, days_passed(state)
    starts = [each.start for each in scenario.measures] + [each.start for each in scenario.campaigns]
    return old_data(state, words) if any(0 <= scenario.offset(each) < days for each in starts) else []
