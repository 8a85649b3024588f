"""Each method against figures that were recomputed independently with SciPy, to their printed precision."""

import csv
from datetime import date

import numpy as np
import pytest

from sircore import fit, read_cases, simulate
from sircore.cases.outbreaks import outbreak
from sircore.fitting.options import FitOptions
from sircore.fitting.transfer import transfer
from sircore.model.presets import published_steps
from tests.support import FIGURES, need_shared

LOCKDOWN = ("2020-03-25", "2020-04-26")
TABLE_B_GAMMA = {
    "Argentina": 0.030,
    "Brazil": 0.064,
    "Colombia": 0.045,
    "Mexico": 0.15,
    "South Africa": 0.096,
}


def printed(text):
    """Equal to a figure within half a unit of its last printed digit, and a hair for double rounding."""
    mantissa, _, exponent = text.partition("e")
    return pytest.approx(
        float(text), abs=0.55 * 10.0 ** (int(exponent or 0) - len(mantissa.partition(".")[2]))
    )


def values(result, *names):
    return [result.parameters[name].value for name in names]


@pytest.fixture(scope="module")
def colombia():
    return read_cases(need_shared("data/uploads/colombia-ins-2020-04-08.csv"), year=2020)


@pytest.fixture(scope="module")
def spain():
    return read_cases(need_shared("data/uploads/ecdc-2020-04-05.csv"), region="Spain")


@pytest.mark.parametrize(
    ("country", "population", "start", "end", "beta_per_person", "gamma"),
    [
        ("Italy", 60_461_826, "02-29", "03-20", "3.265e-9", "0.03172"),
        ("South Korea", 51_269_185, "02-20", "02-29", "7.202e-9", "0.008684"),
        ("South Korea", 51_269_185, "03-10", "03-20", "2.887e-10", "0.01886"),
        ("Colombia", 50_882_891, "03-13", "03-22", "5.322e-9", "0.003121"),
    ],
)
def test_daily_rates(archive, country, population, start, end, beta_per_person, gamma):
    result = fit(
        "daily-rates", archive.find(country), start=f"2020-{start}", end=f"2020-{end}", population=population
    )
    assert result.parameters["beta"].value / population == printed(beta_per_person)
    assert result.parameters["gamma"].value == printed(gamma)


def test_colombia_as_italy_carries_beta_over(archive):
    italy = fit("daily-rates", archive.find("Italy"), start="2020-02-29", end="2020-03-20")
    scenario = transfer(italy, archive.find("Colombia"), FitOptions(end=date(2020, 3, 24))).scenario
    assert [scenario.beta, scenario.gamma] == values(italy, "beta", "gamma")
    assert (scenario.start, scenario.infected, scenario.removed) == (date(2020, 3, 24), 369, 9)
    assert scenario.population == archive.find("Colombia").population


def fit_spain(series, **options):
    return fit(
        "least-squares", series, start="2020-02-04", end="2020-04-05", population=46_660_000, **options
    )


def test_spain_as_published(spain):
    result = fit_spain(spain, as_published=True, fix={"gamma": 0.4013})
    assert (result.parameters["beta"].value, result.loss) == (printed("0.59873"), printed("8.241e9"))
    other = fit_spain(spain, as_published=True, fix={"gamma": 0.1})
    assert (other.parameters["r0"].value, other.loss) == (printed("2.97"), printed("8.52e9"))


def test_spain_does_not_determine_r0(spain):
    result = fit_spain(spain, as_published=True)
    assert values(result, "beta", "gamma", "r0") == [1, printed("0.8017"), printed("1.25")]
    assert result.loss == printed("7.570e9")
    for each in (result, fit_spain(spain)):
        assert "r0" in each.undetermined
        assert each.parameters["r0"].low is None


@pytest.mark.parametrize("optimiser", ["levenberg-marquardt", "nelder-mead"])
def test_lockdown(colombia, optimiser):
    result = fit("lockdown", colombia, lockdown=LOCKDOWN, optimiser=optimiser, bands=False)
    assert (result.loss, result.parameters["delay"].value) == (printed("829.51"), 8)
    if optimiser != "nelder-mead":  # a simplex stops early along the flat ridge in N
        assert values(result, "N", "beta", "gamma", "delta") == list(
            map(printed, ["5987", "0.23896", "0.010044", "0.5635"])
        )


def test_lockdown_delay_is_barely_determined(colombia):
    assert fit("lockdown", colombia, lockdown=LOCKDOWN, fix={"delay": 9}, bands=False).loss == printed(
        "831.8"
    )
    delay = fit("lockdown", colombia, lockdown=LOCKDOWN).parameters["delay"]
    assert delay.low < 7 < 9 < delay.high


@pytest.mark.parametrize(
    ("country", "beta", "gamma", "population", "death_fraction", "delay", "delay_from_january_22"),
    [
        ("Brazil", "0.120", "0.049", "2.03e6", "0.129", "88", "53"),
        ("Colombia", "0.077", "0.021", "1.40e5", "0.107", "100", "56"),
        ("Mexico", "0.249", "0.178", "3.92e5", "0.138", "60", "23"),
        ("South Africa", "0.116", "0.059", "6.65e5", "0.039", "83", "40"),
    ],
)
def test_effective_population(
    archive, country, beta, gamma, population, death_fraction, delay, delay_from_january_22
):
    result = fit("effective-population", archive.find(country), end="2020-06-05", bands=False)
    assert values(result, "beta", "gamma", "N", "delay") == list(
        map(printed, [beta, gamma, population, delay])
    )
    assert result.scenario.death_fraction == printed(death_fraction)
    assert result.scenario.delay + result.scenario.offset(date(2020, 1, 22)) == printed(delay_from_january_22)
    assert result.undetermined == []


def test_argentina_does_not_determine_n(archive):
    result = fit("effective-population", archive.find("Argentina"), end="2020-06-05")
    assert values(result, "beta", "gamma") == [printed("0.070"), printed("0.024")]
    assert result.scenario.death_fraction == printed("0.107")
    assert result.undetermined == ["N"]
    assert result.parameters["N"].high is None


def test_published_steps_fall_inside_their_errors(archive):
    inside = []
    for country, gamma in TABLE_B_GAMMA.items():
        for row in published_steps(country):
            window = {"start": row["start"], "end": row["end"], "step_days": 10}
            (step,) = fit(
                "steps", archive.find(country), estimator="cumulative", fix={"gamma": gamma}, **window
            ).steps
            inside.append(abs(step.r0 - float(row["r0_cumulative"])) <= float(row["error_cumulative"]))
    assert len(inside) == 81
    assert sum(inside) >= 76


@pytest.mark.parametrize(
    ("country", "cumulative", "active", "slope"),
    [
        ("Argentina", "0.207 0.0222", "0.189 0.0208", "0.017"),
        ("Brazil", "0.275 0.0156", "0.256 0.0159", "0.037"),
        ("Colombia", "0.220 0.0170", "0.219 0.0187", "0.035"),
        ("Mexico", "0.319 0.0080", "0.302 0.0101", "0.157"),
        ("South Africa", "0.245 0.0096", "0.240 0.0110", "0.071"),
    ],
)
def test_decay(archive, country, cumulative, active, slope):
    series, window = archive.find(country), {"start": "2020-03-16", "end": "2020-06-05"}
    for estimator, figures in (("cumulative", cumulative), ("active", active)):
        result = fit("decay", series, estimator=estimator, fix={"gamma": TABLE_B_GAMMA[country]}, **window)
        assert values(result, "beta0", "b0") == list(map(printed, figures.split()))
    assert fit("decay", series, **window).parameters["gamma"].value == printed(slope)


def test_decay_puts_colombias_peak_where_the_paper_did(archive):
    result = fit(
        "decay", archive.find("Colombia"), start="2020-03-16", end="2020-06-05", fix={"gamma": 0.045}
    )
    run = simulate(result.scenario)
    assert 18_000 < run.I.max() < 23_000
    assert run.r_effective[run.I.argmax()] == pytest.approx(1, abs=0.03)


def test_rt_equals_epiestim():
    rows = csv.DictReader((FIGURES / "rt-sars-hong-kong.csv").read_text().splitlines())
    expected = np.array([list(row.values()) for row in rows if row["mean"] != "NA"], float)
    sars = outbreak("sars-hong-kong-2003")
    published, widened = (
        np.array([list(vars(step).values()) for step in fit("rt", sars, as_published=each).steps])
        for each in (True, False)
    )
    assert published == pytest.approx(expected, abs=1e-6)
    assert widened[:, :3] == pytest.approx(expected[:, :3], abs=1e-6)
    assert (widened[:, 3] <= published[:, 3]).all()
