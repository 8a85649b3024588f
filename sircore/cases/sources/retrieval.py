"""Getting a source's files, and reading every place in them."""

import csv
import io
import re
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from pathlib import Path
from urllib.parse import urlsplit

from sircore.cases.fetch import MAX_BYTES, fetch, is_address
from sircore.cases.reading.breakdown import Breakdown
from sircore.cases.reading.naming import printable_name
from sircore.cases.reading.reader import File, load
from sircore.cases.reading.regions import ALL, Reading
from sircore.cases.series import LEADING, CaseSeries
from sircore.cases.sources.caveats import with_caveats
from sircore.cases.sources.entries import Source
from sircore.model.scenario import POPULATION_LIMITS
from sircore.names import fold
from sircore.notes import InputError, Question

SILENCE_SECONDS = 15.0
MOST_PLACES = 5000
_SECONDS_A_FILE, _MOST_PAGES = 60, 200
_TABLES = (".csv", ".tsv", ".txt", ".gz", ".zip", ".xlsx", ".xls", ".ods")
_WEB_PAGE = re.compile(rb"(\xef\xbb\xbf)?\s*<(!doctype|html|head|body|\?xml)", re.IGNORECASE)


def local_files(location: str) -> list[Path]:
    """A file, or a folder's tables without a README, hidden files and a spreadsheet's locks."""
    path = Path(location)
    if not path.is_dir():
        return [path]
    return sorted(
        each
        for each in path.iterdir()
        if each.suffix.lower() in _TABLES and not each.name.lower().startswith((".", "~", "readme"))
    )


def get_files(location: str, progress: Callable[[float], None], page_rows: int = 0) -> list[File]:
    """Its errors name no address or path, since they are shown to anyone."""
    try:
        if not is_address(location):
            files = load(local_files(location))
        else:
            files = [
                _download_pages(location, page_rows, progress) if page_rows else _download(location, progress)
            ]
    except OSError:
        raise InputError("cache-not-writable" if is_address(location) else "source-missing") from None
    except InputError as error:
        raise _in_terms_of_a_source(error) from None
    if not files:
        raise InputError("source-missing")
    if any(_WEB_PAGE.match(content[:400]) for _, content in files):
        raise InputError("source-web-page")
    return files


def _download(address: str, progress: Callable[[float], None]) -> File:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "source"
        fetch(address, path, progress, SILENCE_SECONDS, _SECONDS_A_FILE)
        return urlsplit(address).path.rpartition("/")[2] or path.name, path.read_bytes()


def _download_pages(address: str, page_rows: int, progress: Callable[[float], None]) -> File:
    """A CSV table in pages, by Socrata's $limit and $offset. Only an empty page ends it, as a server may
    send fewer rows than were asked for.
    """
    pages: list[bytes] = []
    offset, header = 0, b""
    while len(pages) < _MOST_PAGES and sum(map(len, pages)) <= MAX_BYTES:
        query = f"{'&' if '?' in address else '?'}$limit={page_rows}&$offset={offset}"
        name, content = _download(address + query, lambda _: None)
        if _WEB_PAGE.match(content[:400]):
            raise InputError("source-web-page")
        titles, _, rows = content.partition(b"\n")
        if titles != (header := header or titles) or (rows and not rows.endswith(b"\n")):
            raise InputError("download-broken")
        if not rows.strip() or rows in pages:  # a server that knows no $offset repeats itself
            return name, b"".join([header, b"\n", *pages])
        pages.append(rows)
        offset += sum(1 for _ in csv.reader(io.StringIO(rows.decode("utf-8", "replace"), newline="")))
        progress(1 - 1 / (len(pages) + 1))
    raise InputError("download-too-large", limit=MAX_BYTES // 2**20)


def _in_terms_of_a_source(error: InputError) -> InputError:
    code = {
        "download-no-answer": "source-no-answer",
        "download-refused": "source-refused",
        "download-broken": "source-cut-off",
        "download-too-large": "source-too-large",
        "file-too-large": "source-too-large",
        "file-unreadable": "source-missing",
        "source-web-page": "source-web-page",
    }.get(error.code, "source-connection")
    return InputError(code, **{key: value for key, value in error.values.items() if key != "file"})


def read_places(
    source: Source, files: list[File], progress: Callable[[float], None]
) -> tuple[list[CaseSeries], dict[str, InputError]]:
    """The places' series for each disease, the whole first; and why any other place could not be read."""
    readings = Breakdown(files, source.options).every_disease()
    places: list[CaseSeries] = []
    unread: dict[str, InputError] = {}
    for number, reading in enumerate(readings):

        def advance(share: float, done: int = number) -> None:
            progress((done + share) / len(readings))

        own, failures = _places_in(
            reading, source if len(readings) == 1 else replace(source, disease=""), advance
        )
        places, unread = places + own, unread | failures
    if not places:
        raise next(iter(unread.values()), InputError("no-counts"))
    return with_caveats(places, source, files), unread


def _places_in(
    reading: Reading, source: Source, progress: Callable[[float], None]
) -> tuple[list[CaseSeries], dict[str, InputError]]:
    names = sorted(reading.listed_regions, key=fold)
    if len(names) > MOST_PLACES:
        raise InputError("too-many-regions", limit=MOST_PLACES)
    if reading.whole in names:
        names = [reading.whole, *(name for name in names if name != reading.whole)]
    elif reading.whole == ALL and source.total:
        names = [ALL, *names]
    if source.options.population and len(names) > 1:
        raise InputError("source-one-population")
    places, unread, last = [], {}, reading.span[1]
    retrieved = (
        last if source.today and isinstance(last, date) else date.today()
    )  # an example is never fetched
    for number, name in enumerate(names):
        progress(number / len(names))
        try:
            series = reading.series(name)
        except InputError as error:
            if isinstance(error, Question) or error.code != "no-counts":
                unread[name] = error
            continue
        disease = source.disease or series.disease
        late = tuple(
            note for note in series.notes if note.code == "parts-late" and note.values["day"] == series.last
        )
        name = name or printable_name(source.name(""))
        places.append(
            replace(series, name=name, retrieved=retrieved, notes=late, disease=disease, credit=source.credit)
        )
    return places, unread


def with_populations(places: list[CaseSeries], table: File) -> list[CaseSeries]:
    """`table` is a CSV file with a column "population". Names are in whichever has the most."""
    header, *rows = csv.reader(table[1].decode("utf-8-sig", "replace").splitlines() or [""])
    columns = list(zip(*(row for row in rows if len(row) == len(header)), strict=True))
    if "population" not in map(fold, header) or not columns:
        raise InputError("source-populations")
    wanted = {fold(each.name) for each in places}
    names = max(
        ([fold(cell) for cell in column] for column in columns), key=lambda own: len(wanted & set(own))
    )
    repeated = {name for name, count in Counter(names).items() if count > 1}
    known = {
        name: _population(text)
        for name, text in zip(names, columns[list(map(fold, header)).index("population")], strict=True)
        if name in wanted and name not in repeated and text not in ("", "NA", "0")
    }
    return [replace(each, population=known.get(fold(each.name), each.population)) for each in places]


def _population(text: str) -> float:
    low, high = POPULATION_LIMITS
    if not (re.fullmatch(r"[0-9]+(\.0)?", text.strip()) and low <= float(text) <= high):
        raise InputError("source-populations")
    return float(text)


def leading_counts(places: list[CaseSeries]) -> list[str]:
    return [count for count in LEADING if any(each.has(count) for each in places)]
