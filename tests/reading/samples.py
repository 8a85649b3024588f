"""Small tables of our own, and ways of writing them."""

import io
from datetime import date, timedelta

import numpy as np

NEW = [3, 0, 5, 2, 9, 4, 14, 8, 21, 13, 1200, 17, 30, 22, 41]
TOTAL = np.cumsum(NEW).tolist()
DEATHS = [0, 0, 0, 1, 0, 0, 2, 0, 1, 0, 3, 1, 0, 2, 1]
DEAD = np.cumsum(DEATHS).tolist()
DATES = [date(2020, 2, 22) + timedelta(day) for day in range(len(NEW))]


def text(header, *columns, separator=",", end="\n"):
    rows = [header.split(","), *zip(*columns, strict=False)]
    return "".join(separator.join(map(str, row)) + end for row in rows)


def blocks(header, *groups):
    """Each group is the constant cells that lead its rows, and then its columns."""
    rows = [[*labels, *row] for labels, *columns in groups for row in zip(DATES, *columns, strict=True)]
    return text(header, *zip(*rows, strict=True))


def times(values, factor):
    return [value * factor for value in values]


def dates_of(series):
    return [series.day(day) for day in series.days]


def workbook(kind, sheets):
    """The bytes of an xlsx, xls or ods file with these rows, by sheet name."""
    out = io.BytesIO()
    if kind == "xls":
        import xlwt

        book, as_date = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YYYY")
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for r, row in enumerate(rows):
                for c, value in enumerate(row):
                    sheet.write(r, c, value, *[as_date] * isinstance(value, date))
        book.save(out)
    else:
        import pandas as pd

        with pd.ExcelWriter(out, engine="odf" if kind == "ods" else "openpyxl") as writer:
            for name, rows in sheets.items():
                pd.DataFrame(map(dict, map(enumerate, rows)), dtype=object).to_excel(
                    writer, sheet_name=name, header=False, index=False
                )
    return out.getvalue()
