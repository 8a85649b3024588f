"""How each disease's waves tend to go, and the constants of the analogues.

benchmarks/peaks.py scores them, with each season left out of the library in turn.
"""

import math
from dataclasses import dataclass

from sircore.forecasting.curves import USUAL_PEAK


@dataclass(frozen=True)
class Habit:
    kinds: dict[str, float]  # the weight of each kind of curve in the library
    kept_a_year: float = 1.0  # the weight of a curve against one that is a year younger
    usual_peak: int = 28  # the day of the year, in the north
    in_winter: float = 0.0  # the chance that a place's waves come in its winter, before its data are seen
    seasonal: float = 0.0  # the chance that they keep to a time of year, if not to that one
    places_differ: float = 2.0  # weeks between places' usual peaks
    years_differ: float = 5.0  # weeks between one place's years
    blur: float = 2.5  # weeks by which an analogue's time of year may differ
    spread: float = 1.0  # of a place's log peaks from year to year
    memory: float = 0.85  # the weight of a year's peak against the next year's
    drift: float = 0.0  # of the likeliest log peak, against the mean of the earlier ones
    wander: float = 0.08  # the SD of a week's step away from the analogue
    say: float = 0.0  # the share of paths whose first four weeks the blend leaves alone
    # Weekly admissions for each 100,000 people. Three in four of RESP-NET's peaks of 2018 to 2024 were lower.
    high_rate: float = math.inf


@dataclass(frozen=True)
class Constants:
    # An analogue is compared by its log change from these weeks, to within these widths.
    lags: tuple[int, ...] = (-2, -5, -10, -18)
    widths: tuple[float, ...] = (0.3, 0.5, 0.8, 0.8)
    looser: float = 0.2  # added width for each unit of the change itself
    tails: float = 5.0  # degrees of freedom, so that a week like no other still finds analogues
    regions: float = 0.2  # the other regions' say in the recent shape of a place with many cases
    astray: float = 0.08  # the SD of a past week's step away from an analogue
    revised: float = 0.05  # the SD of the revisions still to come to today's log level
    passing: float = 0.2  # the SD of the part of today's log level that will pass, at a peak
    passing_when_low: float = 0.15  # what that gains for each unit of log level below the peak
    passing_fade: float = 0.8  # the share of it that is left after a week
    wander_fade: float = 0.7  # the same for the wander
    correction_fade: float = 0.5  # the same for the blend's correction, after the fourth week
    calendar_worth: float = 1.0  # the squared monthly log changes that a place starts with in its favour
    in_step: tuple[float, float] = (0.3, 0.7)  # the correlations between which `Habit.say` comes in
    own_years: float = 0.03  # the weight of each of the place's own years, where the library's is 1
    own_blur: float = 3.0  # weeks, as `Habit.blur`
    spread_worth: float = 4.0  # the years of evidence that `Habit.spread` is worth
    settling: float = 2.5  # the years of evidence at which `Habit.drift` and `Habit.wander` are halved
    unsure: float = 0.25  # the variance of a usual peak that rests on one year, over that between years
    missed: float = 0.4  # a peak below this share of the usual one is a season that hardly came
    skew: float = 1.2  # the spread of the log peak below its likeliest value, over that above
    above_high_rate: float = 0.5  # the SD of a log peak beyond `Habit.high_rate`
    peak_tails: float = 15.0  # its degrees of freedom


TUNED = Constants()
_ANY = {"influenza": 0.2, "illness": 0.15, "rsv": 0.1, "covid": 0.3, "winters": 0.05, "waves": 0.2}
_OTHER = Habit(_ANY, in_winter=0.2, seasonal=0.5, spread=0.8)
_NEW = Habit({"covid": 0.5, "waves": 0.5}, spread=1.5)
_HABITS = {
    "influenza": Habit(
        {"influenza": 0.85, "illness": 0.1, "winters": 0.05},
        usual_peak=USUAL_PEAK["influenza"],
        in_winter=0.95,
        seasonal=0.5,
        years_differ=12.0,
        blur=1.7,
        spread=0.51,
        drift=0.45,
        wander=0.33,
        say=0.1,
        high_rate=10.0,
    ),
    "rsv": Habit(
        {"rsv": 0.85, "influenza": 0.1, "winters": 0.05},
        usual_peak=USUAL_PEAK["rsv"],
        in_winter=0.95,
        seasonal=0.5,
        spread=0.45,
        drift=0.15,
        say=0.4,
        high_rate=5.5,
    ),
    # Its winter waves have crested at the New Year, and each year's have been milder.
    "covid": Habit(
        {"covid": 0.95, "waves": 0.05},
        kept_a_year=0.4,
        usual_peak=USUAL_PEAK["covid"],
        in_winter=0.97,
        places_differ=0.5,
        years_differ=20.0,
        blur=0.5,
        spread=0.8,
        memory=0.3,
        drift=-0.5,
        say=0.9,
        high_rate=28.0,
    ),
    **dict.fromkeys(("pandemic-influenza", "covid-2020", "ebola", "sars", "mpox"), _NEW),
}


def habit_of(disease: str) -> Habit:
    return _HABITS.get(disease, _OTHER)
