"""`report`."""

import os
import tempfile
from argparse import Namespace
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from datetime import date
from functools import partial
from pathlib import Path

from app.commands.published import Published
from app.commands.several import regions_to_add_up, with_late_reports
from app.commands.terminal import tell, words
from app.exports.report import FORMATS, Report, report_file
from app.locale import LANGUAGES, Words, words_for
from app.results.overview import Overview
from app.results.overview_words import warnings_on
from sircore.cases.reading.vocabulary import meaning
from sircore.cases.regions import Regions
from sircore.cases.series import CaseSeries
from sircore.cases.summed import summed
from sircore.days import Day, check_same_calendar, ordinal, parse_day
from sircore.diseases.profiles import Disease, profiles
from sircore.notes import InputError, check_choice
from sircore.planning.regions import RegionRow, region_row

OUT_OF_DATE = 4  # the exit code of a report that was written, but from an old or failed source
_SERIES_FOR_A_PROCESS = 200  # fewer are done before another process has started
_MOST_PROCESSES = 3  # each takes some 200 MB
_STEPS_TOLD = 10


def report(arguments: Namespace) -> int:
    out, kind = Path(arguments.out), Path(arguments.out).suffix.lower().lstrip(".")
    if kind not in FORMATS:
        raise InputError("report-format", given=out.name)
    if any(Path(each).resolve() == out.resolve() for each in [*arguments.files, arguments.last_week or ""]):
        raise InputError("report-over-data", given=out.name)
    if arguments.region:
        raise InputError("report-has-all-regions")
    check_choice("language", arguments.language, LANGUAGES)
    reader = words_for(arguments.language)
    published = Published.fetch(arguments, afresh=True) if arguments.source else None
    regions = regions_to_add_up(arguments, published)
    overview = _overview(regions, arguments)
    real_day = overview.today if arguments.as_of else date.today() if overview.dated else None
    failure = published.why_not_updated(reader) if published else ""
    warnings = [*filter(None, [failure]), *warnings_on(overview, real_day, reader)]
    made = Report(
        overview, reader, _credit(regions, arguments, reader), tuple(warnings), bool(arguments.last_week)
    )
    _replace(out, report_file(made, kind).content)
    for warning in warnings_on(overview, real_day, words):
        tell(warning)
    return OUT_OF_DATE if warnings or not any(row.stage for row in overview.rows) else 0


def _overview(regions: Regions, arguments: Namespace) -> Overview:
    any_series = next(iter(regions.series.values()))[0]
    today = parse_day(arguments.as_of) if arguments.as_of else any_series.day(regions.last)
    check_same_calendar(today, any_series.first)
    first = min(int(each.days[0]) for own in regions.series.values() for each in own)
    if ordinal(today) < first:
        raise InputError("before-the-data", day=today, first=any_series.day(first))
    before = regions
    if arguments.last_week:
        before = regions_to_add_up(
            Namespace(**vars(arguments) | {"files": [arguments.last_week], "source": None})
        )
        if before.last >= regions.last and not arguments.as_of:
            raise InputError("last-week-is-not-older", given=Path(arguments.last_week).name)

    def current(name: str) -> list[CaseSeries]:
        earlier = {each.disease: each for each in before.series.get(name, ())} if arguments.last_week else {}
        return [with_late_reports(each, earlier.get(each.disease)) for each in regions.series[name]]

    if arguments.disease and len(regions.diseases) > 1:
        raise InputError("of-one-disease", given="disease")
    disease = _profile_given(arguments.disease, regions)
    rows = _rows([current(name) for name in regions.names], today, disease)
    if not any(row.recent for row in rows):
        summed(regions.series[regions.names[0]])  # raises, if that is because they cannot be added up
    so_far = Overview(rows, (), today, regions.diseases)
    compared = [before.series[name] for name in so_far.to_compare if name in before.series]
    return Overview(rows, _rows(compared, so_far.day_before, disease), today, regions.diseases)


def _profile_given(name: str | None, regions: Regions) -> str | None:
    """None where the name, such as "flu", only chose among the data's diseases."""
    if (
        name
        and name not in profiles()
        and meaning(name).disease in [meaning(each).disease or None for each in regions.diseases]
    ):
        return None
    return Disease.named(name).name or None


def _rows(regions: Sequence[Sequence[CaseSeries]], today: Day, disease: str | None) -> list[RegionRow]:
    make = partial(region_row, today=today, disease=disease)
    processes = min(sum(map(len, regions)) // _SERIES_FOR_A_PROCESS, os.cpu_count() or 1, _MOST_PROCESSES)
    rows, step = [], max(len(regions) // _STEPS_TOLD, _SERIES_FOR_A_PROCESS // 2)
    with ExitStack() as stack:
        if processes > 1:
            made = stack.enter_context(ProcessPoolExecutor(processes)).map(make, regions, chunksize=20)
        else:
            made = map(make, regions)
        for row in made:
            rows.append(row)
            if len(rows) % step == 0:
                tell(words("regions.progress", done=len(rows), total=len(regions)))
    return rows


def _credit(regions: Regions, arguments: Namespace, reader: Words) -> str:
    series = next(iter(regions.series.values()))[0]
    if series.retrieved:
        return reader("credit.source", credit=series.credit, day=series.retrieved)
    return reader("credit.files", names=[Path(each).name for each in arguments.files])


def _replace(path: Path, content: bytes) -> None:
    """Whole or not at all, since others may be reading it. A report that exists keeps its permissions."""
    try:
        with tempfile.TemporaryDirectory(dir=path.resolve().parent, prefix=".sirdash-") as folder:
            draft = Path(folder) / path.name
            draft.write_bytes(content)
            if path.is_file():
                draft.chmod(path.stat().st_mode)
            draft.replace(path.resolve())
    except OSError as error:
        raise InputError("report-not-written", file=str(path), reason=error.strerror) from None
