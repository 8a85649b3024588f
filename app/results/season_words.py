"""The season's answer in words, for every view that gives it."""

from babel.lists import format_list

from app.locale import Words
from app.results.peak_words import at_time, peak_time, peak_time_range, rounded, rounded_range, time_name
from sircore.forecasting.scores import HORIZONS, TARGETS
from sircore.forecasting.season import SeasonAhead
from sircore.model.bands import Range

_MOST_LISTED = 3  # earlier peaks; of more, only the lowest and the highest are given


def season_headline(season: SeasonAhead, words: Words) -> str:
    """Such as "Influenza will probably peak in late January, at about 1,300 admissions a week"."""
    forecast, stage, high = season.forecast, season.stage, season.recent_high
    calendar = season.series.dated, forecast.periods.unit
    disease = words.section("subject").get(forecast.disease)
    values = {
        "count": 1 if disease else 2,  # the subject's number, which its verb agrees with
        "subject": disease or words(f"today.of-{TARGETS[season.target]}"),
        "what": words(f"season.{season.target}"),
        "unit": words(f"unit.{forecast.periods.unit}"),
        "height": rounded(season.peak.height, words),
        "when": peak_time(season.peak, words, *calendar),
        "end": time_name(season.ends[-1], words, *calendar),
    }
    if stage == "outbreak":
        return _outbreak_headline(season, words)
    if stage == "passed" and high:
        values |= {"height": words.whole(high.peak), "when": at_time(high.peak_end, words, *calendar)}
    elif stage in ("steady", "falling"):
        values["height"] = rounded(Range.of(season.futures[:HORIZONS][-1]), words)
        values["end"] = time_name(season.ends[:HORIZONS][-1], words, *calendar)
    return words(f"season.{stage}", **values)


def _outbreak_headline(season: SeasonAhead, words: Words) -> str:
    more, forecast = season.still_to_come, season.forecast
    what = words(f"season.{season.target}" if round(more.value) != 1 else f"season.one-of-{season.target}")
    if disease := words.section("of-disease").get(forecast.disease):
        what = words("season.of-disease", what=what, disease=disease)
    expected = words(
        "season.outbreak" if round(more.value) else "season.outbreak-no-more",
        more=rounded(more, words),
        what=what,
        end=time_name(season.ends[-1], words, season.series.dated, forecast.periods.unit),
    )
    return words("season.most-end", expected=expected) if season.chance_of_ending > 0.5 else expected


def season_sentence(season: SeasonAhead, words: Words) -> str:
    """What a reader of the headline asks next: is that bad, or could it still get worse?"""
    stage, high, unit = season.stage, season.recent_high, words(f"unit.{season.forecast.periods.unit}")
    if stage == "outbreak":
        return words("season.could-be-more", high=season.still_to_come.high)
    if high and stage in ("passed", "rising-again"):
        chance = season.chance_above(high.peak)
        return words("season.chance-of-higher", chance=chance, peak=high.peak, unit=unit)
    if stage in ("peak-ahead", "at-peak", "rising") and (comparison := _against_earlier(season, words)):
        return comparison
    return _height_range(season, words)


def season_range(season: SeasonAhead, words: Words) -> str:
    """How sure the headline is, for a view that has no key figures."""
    if season.stage in ("outbreak", "passed"):
        return season_sentence(season, words)
    if not season.has_a_peak:
        return _height_range(season, words)
    calendar = season.series.dated, season.forecast.periods.unit
    when = peak_time_range(season.peak, words, *calendar, last_end=season.ends[-1])
    return words("season.ranges", when=when, height=rounded_range(season.peak.height, words))


def level_sentence(season: SeasonAhead, words: Words) -> str:
    if season.stage == "outbreak" or season.levels_and_latest is None:
        return ""
    levels, latest = season.levels_and_latest
    return words("level.sentence", level=words(f"level.{levels.grade(latest)}").lower())


def _height_range(season: SeasonAhead, words: Words) -> str:
    unit = words(f"unit.{season.forecast.periods.unit}")
    return words("season.highest-range", unit=unit, range=rounded_range(season.peak.height, words))


def _against_earlier(season: SeasonAhead, words: Words) -> str:
    if season.seasons is None or not season.seasons.earlier:
        return ""
    peaks = [each.peak for each in season.seasons.earlier]
    if season.peaks_next_season:
        peaks.append(season.seasons.present.peak)
    if len(peaks) > _MOST_LISTED:
        earlier = words("season.peaked-between", count=len(peaks), low=min(peaks), high=max(peaks))
    else:
        listed = format_list([words.whole(peak) for peak in peaks], locale=words.locale)
        earlier = words("season.peaked-at", count=len(peaks), peaks=listed)
    if season.stage == "rising" or season.seasons.present.peak > max(peaks):
        return earlier
    record = words("season.chance-of-a-record", peak=max(peaks), chance=season.chance_above(max(peaks)))
    return f"{earlier} {record}"
