"""The report on all regions: one HTML file that stands alone, a workbook, or one table as CSV."""

from dataclasses import astuple, dataclass
from importlib.resources import files
from typing import Any

from jinja2 import Environment

from app.exports.formats import XLSX, File, to_csv, to_xlsx
from app.exports.tables import Cell, Rows
from app.figures.chart import BLUE
from app.figures.curve import curve_address, svg_address
from app.figures.region_map import region_map
from app.locale import Words, words_for
from app.results import overview_words as texts
from app.results.overview import ROWS_A_PAGE, Overview
from sircore.days import from_ordinal
from sircore.model.bands import Range
from sircore.notes import InputError
from sircore.planning.regions import RegionRow

FORMATS = ("html", "xlsx", "csv")
CURVE_WIDTH = 64
_COLUMNS = (
    *("region", "latest", "rate", "level", "growth", "peak", "peak_date", "risk", "attention", "new", "late"),
    *("date", "count", "diseases", "growth_low", "growth_high", "peak_low", "peak_high"),
    *("peak_date_low", "peak_date_high", "warning"),
)


@dataclass(frozen=True)
class Report:
    """`warnings` stand at the top. With `has_earlier_file`, the earlier rows are of the data of that time."""

    overview: Overview
    words: Words
    credit: str
    warnings: tuple[str, ...] = ()
    has_earlier_file: bool = False

    @property
    def sections(self) -> list[tuple[str, str]]:
        overview, words, unit = self.overview, self.words, self.overview.usual.unit
        checked = texts.forecast_check(overview, words, self.has_earlier_file)
        return [
            (words(f"regions.changes-{unit}"), " ".join(texts.changes(overview, words))),
            (words(f"regions.check-{unit}"), " ".join(checked)),
        ]

    @property
    def method(self) -> str:
        rows, keys = self.overview.rows, ["peak-means"]
        if any(row.level for row in rows):
            keys.insert(0, "level-means")
        if any(row.risk is not None for row in rows):
            keys.append("capacity-means")
            if len(self.overview.diseases) > 1:
                keys.append("capacities-add-up")
        elif self.overview.usual.target == "admissions":
            keys.append("no-capacity")
        return " ".join(self.words(f"regions.{key}") for key in keys)


def report_file(report: Report, kind: str) -> File:
    name = f"sirdash-regions-{report.overview.today}.{kind}"
    if kind == "html":
        return File(name, "text/html", _html(report).encode())
    if kind == "csv":  # for programs: only its warnings follow the language
        rows: Rows = [list(_COLUMNS), *(_row(each, report) for each in report.overview.by_need)]
        return File(name, "text/csv", to_csv({"": rows}, words_for("en")))
    if kind == "xlsx":
        return File(name, XLSX, to_xlsx(_sheets(report)))
    raise InputError("bad-request")


def curve_of(row: RegionRow) -> str:
    return curve_address(row.recent, BLUE, CURVE_WIDTH) if len(row.recent) > 1 else ""


def map_of(overview: Overview, words: Words) -> dict[str, Any] | None:
    """What the page and the HTML file need to show it."""
    if (found := region_map(overview, words)) is None:
        return None
    drawn, key = found
    missing = words("regions.off-the-map", names=texts.listed(drawn.missing, words)) if drawn.missing else ""
    labels = {"title": words("regions.map"), "marked": words("regions.marked"), "missing": missing}
    return {"address": svg_address(drawn.svg), "drawn": drawn, "key": key} | labels


def _html(report: Report) -> str:
    overview, words = report.overview, report.words
    shown, remarks = overview.by_need[:ROWS_A_PAGE], [report.method, report.credit]
    if len(overview.rows) > len(shown):
        remarks.insert(0, words("regions.first-printed", shown=len(shown), total=len(overview.rows)))
    template = (files("app.exports") / "report.html").read_text(encoding="utf-8")
    return (
        Environment(autoescape=True, trim_blocks=True)
        .from_string(template)
        .render(
            language=words.language,
            warnings=report.warnings,
            subject=texts.subject(overview, words),
            headline=texts.headline(overview, words),
            lede=texts.lede(overview, words),
            map=map_of(overview, words),
            sections=report.sections,
            columns=texts.columns(overview, words),
            rows=[(texts.cells(row, overview, words), curve_of(row)) for row in shown],
            remarks=remarks,
        )
    )


def _sheets(report: Report) -> dict[str, Rows]:
    overview, words = report.overview, report.words
    summary: Rows = [
        [words("export.figure"), words("export.value")],
        *([words("export.warning"), each] for each in report.warnings),
        [texts.subject(overview, words), texts.headline(overview, words)],
        ["", texts.lede(overview, words)],
        *report.sections,
        [words("briefing.methods"), report.method],
        [words("export.source"), report.credit],
    ]
    header = [words(f"report.{column}") for column in _COLUMNS]
    table: Rows = [header, *(_row(each, report, words) for each in overview.by_need)]
    return {words("report.summary"): summary, words("view.regions"): table}


def _row(row: RegionRow, report: Report, words: Words | None = None) -> list[Cell]:
    """In the order of _COLUMNS. Given `words`, codes are spelt out."""
    overview, need = report.overview, report.overview.needs[row.name]

    def ends(figure: Range | None) -> tuple[float | None, ...]:
        return astuple(figure) if figure else (None,) * 3

    def code(section: str, name: str | None) -> str | None:
        return words(f"{section}{name}") if name and words else name or None

    growth, peak = ends(row.growth), ends(row.peak)
    days = [None if day is None else from_ordinal(day, overview.dated) for day in ends(row.peak_end)]
    doubts = [*report.warnings, *texts.doubts(row, overview, report.words)]
    return [
        *(row.name, row.latest, row.rate, code("level.", row.level), growth[0], peak[0], days[0], row.risk),
        code("regions.need-", need.reason if need.is_flagged else ""),
        *(float(row.name in overview.newly_flagged), float(row.is_late)),
        from_ordinal(row.last_end, overview.dated) if row.recent else None,
        code("season.", row.target),
        " + ".join(each.disease for each in row.loads),
        *(*growth[1:], *peak[1:], *days[1:]),
        " ".join(doubts if row.stage else [*doubts, report.words("regions.no-forecast")]),
    ]
