"""The files to download. In CSV and xlsx, text stays text and never becomes a formula."""

import codecs
import csv
import io
import json
import math
from datetime import date
from typing import NamedTuple

from app.exports.spreadsheet import as_text
from app.exports.tables import Cell, Rows, export_tables
from app.locale import Words, words_for
from app.results.context import Context
from app.results.places import series_of
from app.results.situation import forecast_of
from app.state import link
from sircore.notes import InputError

_FIRST_SPREADSHEET_DATE = date(1900, 3, 1)
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def to_csv(tables: dict[str, Rows], words: Words) -> bytes:
    """One table under another. With a decimal comma, spreadsheets expect semicolons between cells."""

    def text(cell: Cell) -> str:
        if isinstance(cell, str):
            return as_text(cell)
        if isinstance(cell, date):
            return cell.isoformat()
        return "" if cell is None or math.isnan(cell) else f"{cell:.10g}".replace(".", words.decimal)

    out = io.StringIO()
    writer = csv.writer(out, delimiter=";" if words.decimal == "," else ",")
    for index, (title, rows) in enumerate(tables.items()):
        writer.writerows([[], [title]] if index else [])
        writer.writerows(map(text, row) for row in rows)
    return out.getvalue().encode("utf-8-sig")


def to_xlsx(tables: dict[str, Rows]) -> bytes:
    import xlsxwriter

    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "text_wrap": True, "valign": "top"})
        as_date = book.add_format({"num_format": "yyyy-mm-dd"})
        for title, rows in tables.items():
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, len(rows[0]) - 1, 18 if len(rows[0]) > 2 else 60)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if isinstance(cell, date) and cell >= _FIRST_SPREADSHEET_DATE:
                        sheet.write_datetime(row, column, cell, as_date)
                    elif isinstance(cell, str | date):
                        sheet.write_string(row, column, str(cell), None if row else heading)
                    elif cell is not None and math.isfinite(cell):
                        sheet.write_number(row, column, cell)
    return out.getvalue()


class File(NamedTuple):
    name: str
    media_type: str
    content: bytes


def export_file(context: Context, kind: str) -> File:
    if kind == "scenario":
        wrapped = json.dumps({"format": "sirdash-scenario", "link": link.encode(context.state)})
        return File("scenario.sirdash.json", "application/json", wrapped.encode())
    if kind == "csv":
        return File("sirdash.csv", "text/csv", to_csv(export_tables(context), context.words))
    if kind == "hubverse":
        columns = forecast_of(context, series_of(context.state, context.countries)).hubverse_columns()
        rows: Rows = [list(columns), *zip(*columns.values(), strict=True)]
        name = f"{columns['reference_date'][0]}-sirdash-outlook.csv"
        return File(name, "text/csv", to_csv({"": rows}, words_for("en")).removeprefix(codecs.BOM_UTF8))
    if kind == "xlsx":
        return File("sirdash.xlsx", XLSX, to_xlsx(export_tables(context)))
    raise InputError("bad-request")
