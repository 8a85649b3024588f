"""From files to series: the stages in order, and the choice of a workbook's sheet."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from sircore.cases.reading.container import check_file_size, open_grids
from sircore.cases.reading.frames import frame_grid, is_frame
from sircore.cases.reading.grid import Grid
from sircore.cases.reading.header import Header, find_header
from sircore.cases.reading.naming import printable_name
from sircore.cases.reading.options import MAX_FILE_BYTES, MAX_FILES, Decisions, ReadOptions
from sircore.cases.reading.records import context_of, read_sheet
from sircore.cases.reading.regions import Reading
from sircore.cases.reading.selection import DISEASE, choose_disease
from sircore.cases.reading.sheet import Sheet
from sircore.cases.reading.vocabulary import meaning
from sircore.cases.series import CASE_COUNTS, CaseSeries
from sircore.days import Day, parse_day
from sircore.names import find_name, fold
from sircore.notes import InputError, Question

if TYPE_CHECKING:
    import pandas as pd

File = tuple[str, bytes]
PathLike = str | os.PathLike[str]


def read_cases(
    path: "PathLike | Sequence[PathLike] | pd.DataFrame",
    *,
    region: str | None = None,
    year: int | None = None,
    date_order: str | None = None,
    columns: Mapping[str, str] | None = None,
    counts: Mapping[str, str] | None = None,
    sheet: str | None = None,
    header_row: int | None = None,
    encoding: str | None = None,
    weeks: str | None = None,
    conflicts: str | None = None,
    where: Mapping[str, str] | None = None,
    per: float | None = None,
    population: float | None = None,
    date_kind: str | None = None,
    as_of: Day | str | None = None,
) -> CaseSeries:
    """Read one region's series from a file, from several that belong together, or from a DataFrame.

    Raises `Question` where the file is ambiguous and an option must decide, and `InputError` where it
    cannot be read. The series' `notes` say what was assumed. Of a file's several editions, `as_of` takes the
    one known on that day. docs/file-formats.md has the details.
    """
    options = ReadOptions(
        sheet,
        header_row,
        encoding,
        year,
        date_order,
        weeks,
        conflicts,
        columns or {},
        counts or {},
        where or {},
        per,
        population,
        date_kind,
        as_of=None if as_of is None else parse_day(as_of),
    )
    if not is_frame(path):
        files = load([path] if isinstance(path, str | os.PathLike) else path)
        reading, series = read_region(partial(read_files, files), options, region)
    else:
        reading, series = read_region(partial(_read_grid, frame_grid(path)), options, region)
    return replace(series, peers=reading.peers)


def _read_grid(grid: Grid, options: ReadOptions, decisions: Decisions) -> Reading:
    return Reading(read_workbook([grid], options, decisions), decisions, options.population)


def read_region(
    read: Callable[[ReadOptions, Decisions], Reading], options: ReadOptions, region: str | None
) -> tuple[Reading, CaseSeries]:
    """A region may also be named "DISEASE" or "PLACE · DISEASE", and so by a source, in place of `where`."""
    decisions = Decisions()
    try:
        reading = read(options, decisions)
        return reading, reading.series(reading.find(region))
    except InputError:
        place, _, label = (region or "").rpartition(" · ")
        found = [
            (column, choice)
            for column, choices in decisions.filters.items()
            for choice in choices
            if fold(choice) == fold(label) and column not in options.where
        ]
        if not found:
            raise
    reading = read(replace(options, where={**options.where, found[0][0]: found[0][1]}), Decisions())
    series = reading.series(reading.find(place or None))
    return reading, replace(
        series, name=printable_name(f"{series.name} · {found[0][1]}" if place else found[0][1])
    )


def load(paths: Sequence[PathLike]) -> list[File]:
    files = []
    for path in map(Path, paths):
        try:
            check_file_size(path.name, path.stat().st_size)
            with path.open("rb") as file:
                files.append((path.name, file.read(MAX_FILE_BYTES + 1)))  # a pipe has no size to check
        except OSError:
            raise InputError("file-unreadable", file=str(path)) from None
    return files


def read_files(
    files: Sequence[File],
    options: ReadOptions,
    decisions: Decisions | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> Reading:
    if not 0 < len(files) <= MAX_FILES:
        raise InputError("too-many-files", limit=MAX_FILES)
    decisions = Decisions() if decisions is None else decisions

    def opened() -> Iterator[list[Grid]]:
        for index, (name, content) in enumerate(files):

            def advance(share: float, done: int = index) -> None:
                progress((done + 0.7 * share) / len(files))

            yield open_grids(name, content, options, decisions, advance)
            progress((index + 0.95) / len(files))

    return read_workbooks(opened(), len(files), options, decisions)


def read_workbooks(
    workbooks: Iterable[list[Grid]], count: int, options: ReadOptions, decisions: Decisions
) -> Reading:
    """Files that each hold another disease are never added up: `where` has to choose among them."""
    wanted = next((value for title, value in options.where.items() if fold(title) == DISEASE), None)
    if wanted is not None and count > 1:
        workbooks = list(workbooks)
        anything = replace(
            options, where={key: each for key, each in options.where.items() if fold(key) != DISEASE}
        )
        with suppress(Question):  # a file has several diseases of its own
            diseases = [_disease_of(read_workbook(grids, anything, Decisions())[0]) for grids in workbooks]
            if choices := _several(diseases):
                disease = choose_disease(wanted, DISEASE, choices, decisions)
                workbooks = [grids for grids, own in zip(workbooks, diseases, strict=True) if own == disease]
                options = anything
    sheets = [sheet for grids in workbooks for sheet in read_workbook(grids, options, decisions)]
    if count > 1 and (choices := _several(list(map(_disease_of, sheets)))):
        raise decisions.ask_for_rows("which-disease", DISEASE, choices)
    return Reading(sheets, decisions, options.population)


def _disease_of(sheet: Sheet) -> str:
    return meaning(sheet.disease).disease or sheet.disease


def _several(diseases: list[str]) -> list[str]:
    """The different ones, if there are any and each file names its own."""
    return list(dict.fromkeys(diseases)) if all(diseases) and len(set(diseases)) > 1 else []


def read_workbook(grids: list[Grid], options: ReadOptions, decisions: Decisions) -> list[Sheet]:
    """The likeliest sheet that can be read, with any like it that hold its other counts."""
    grids = [grid for grid in grids if grid.codes.any()]
    names = [grid.sheet for grid in grids]
    if len(grids) > 1:
        decisions.sheets = names
    if options.sheet and any(names):
        grids = [grids[names.index(find_name(options.sheet, names, "unknown-sheet"))]]
    headers = {grid: find_header(grid, options) for grid in grids}
    ranked = sorted(grids, key=lambda grid: _promise(grid, headers[grid]), reverse=True)
    failure: tuple[InputError, Decisions] | None = None
    for grid in ranked:
        own = Decisions(taken={"sheet": grid.sheet} if decisions.sheets else {})
        try:
            sheet = read_sheet(grid, headers[grid], options, own)
        except InputError as error:
            failure = failure or (error, own)
            if error.code in ("no-dates", "no-counts"):  # a cover sheet or a summary
                continue
            failure = (error, own)
            break
        decisions.absorb(own)
        others = {each: headers[each] for each in ranked[ranked.index(grid) + 1 :]}
        return [sheet, *_companions(sheet, grid, headers[grid], others, options, decisions)]
    if failure is None:
        raise InputError("no-counts")
    decisions.absorb(failure[1])
    raise failure[0]


def _promise(grid: Grid, header: Header) -> tuple[int, ...]:
    """Headers that name cases, under a sheet name that says no rate or average."""
    titles = [] if header.wide else [meaning(title) for title in header.titles[:200]]
    measures = {title.measure for title in titles if not title.has("other")} - {None}
    context = context_of(grid, header)
    counted = measures or {context.measure} - {None}
    return not meaning(grid.sheet).has("other"), "confirmed" in counted, len(measures)


def _companions(
    sheet: Sheet,
    grid: Grid,
    header: Header,
    others: dict[Grid, Header],
    options: ReadOptions,
    decisions: Decisions,
) -> list[Sheet]:
    roles = {records.role for records in sheet.records}
    places = {label.place for records in sheet.records for label in records.labels}
    found = []
    for other, other_header in others.items():
        says = meaning(other.sheet)
        if (
            other_header.titles == header.titles
            and _promise(other, other_header) == _promise(grid, header)
            and says.measure in (None, *roles)
        ):
            decisions.taken["sheet"] = ""
            raise Question("which-sheet", choices=decisions.sheets)
        if (
            says.measure in CASE_COUNTS
            and says.measure not in roles
            and not says.has("other")
            and not options.columns
        ):
            own = Decisions()
            try:
                extra = read_sheet(other, other_header, options, own)
            except InputError:
                continue
            extra.records = [records for records in extra.records if records.role not in roles]
            if extra.records and places & {label.place for label in extra.records[0].labels}:
                roles |= {records.role for records in extra.records}
                decisions.absorb(own)
                found.append(extra)
    if others:
        decisions.note("sheet-taken", sheet=grid.sheet)
    return found
