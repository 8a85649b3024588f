"""Beds needed against capacity, and the doubts about them."""

from app.figures.decision import ward_figure
from app.locale import Words
from app.results.ahead import is_unchecked
from app.results.summary import assessed_band_names
from app.views.screen import Screen
from app.views.widgets.charts import show_chart
from sircore.days import shift
from sircore.planning.comparison import Assessment, assess
from sircore.planning.hospital import WARDS, Hospital
from sircore.planning.prospect import prospect_of
from sircore.projecting.estimate import estimate_of


def bed_doubts(screen: Screen) -> list[str]:
    """A false all-clear is the worst answer, so the doubts about the scenario are repeated beside it."""
    state, words, series = screen.state, screen.words, screen.series
    doubts = [words("hospital.doubtful")] * state.origin.is_doubtful
    is_bounded = state.estimate is not None and not is_unchecked(state)
    if series is not None and not is_bounded and state.scenario.population < 0.9 * (series.population or 0):
        doubts.insert(
            0, words("hospital.small-n", people=state.scenario.population, population=series.population)
        )
    if state.scenario.anchor and not state.disease.name:
        doubts.append(words("hospital.no-disease"))
    return doubts


def show_ward_charts(screen: Screen) -> None:
    state, words = screen.state, screen.words
    found = assess(state.scenario, state.hospital)
    bands = assessed_band_names(found, words)
    for ward in WARDS:
        figure = ward_figure(found, ward, getattr(state.hospital, ward), bands, state.scale == "log", words)
        show_chart(
            screen, ward, words(f"hospital.{ward}"), ward_sentence(found, state.hospital, ward, words), figure
        )


def ward_sentence(found: Assessment, hospital: Hospital, ward: str, words: Words) -> str:
    start, needed = found.scenario.start, found.curves[ward]
    key = "hospital.peak" if needed.max() >= 0.5 else "hospital.hardly-any"
    peak = words(key, peak=needed.max(), day=shift(start, int(needed.argmax())))
    if estimate_of(found.scenario):
        peak = words("hospital.most", **vars(prospect_of(found.scenario, hospital).most_patients(ward)))
    if ward not in hospital.limits:
        return peak
    return f"{peak} {words('hospital.share', share=float((found.runs[f'{ward}_over'] > 0).mean()))}"
