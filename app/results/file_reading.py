"""Reading uploaded files into one region's series, with all that the page says about them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

import numpy as np

from app.results.contents import Contents, summarise
from app.results.versions import is_version_of
from app.state.answers import Answers, digest, read_options
from app.state.collection import Collection
from app.state.upload import Upload
from sircore.cases.reading.breakdown import Breakdown
from sircore.cases.reading.naming import printable_name
from sircore.cases.reading.options import Decisions
from sircore.cases.reading.reader import File, read_files
from sircore.cases.reading.regions import ALL
from sircore.cases.regions import MOST_REGIONS, Regions
from sircore.cases.series import CaseSeries
from sircore.days import WEEK
from sircore.notes import InputError, Note

_SAME_GROWTH = 0.05  # a week, on the log scale: by so little do two versions of a file differ
# These answers are true of one series, and not of every file with its headers.
_OF_ONE_SERIES = ("year", "population")


@dataclass
class FileReading:
    """Either `series` and `contents`, or `error`.

    `chosen` are the answers that it was read with, and `lost` says what of the link did not carry over.
    `collection` has all its regions and diseases, where there are several.
    """

    decisions: Decisions = field(default_factory=Decisions)
    regions: list[str] = field(default_factory=list)
    region: str = ""
    series: CaseSeries | None = None
    contents: Contents | None = None
    error: InputError | None = None
    chosen: dict[str, str] = field(default_factory=dict)
    is_recalled: bool = False
    lost: list[Note] = field(default_factory=list)
    collection: Collection | None = None


def read_after(
    earlier: CaseSeries | None,
    answers: Answers,
    upload: Upload,
    files: Sequence[File],
    progress: Callable[[float], None],
) -> FileReading:
    """Next week's file opens on the region of the link's series, with the answers that it was read with."""
    region = {"region": earlier.name} if earlier else {}

    def read(chosen: dict[str, str]) -> FileReading:
        result = read_upload(replace(upload, chosen=region | chosen), files, progress)
        return replace(result, chosen=chosen)

    if upload.is_new and earlier and answers.chosen:
        result = _recall(earlier, answers, read)
    else:
        result = read(upload.chosen)
    if earlier and result.series and "region" not in upload.chosen and _has_lost_its_region(earlier, result):
        result.lost.append(Note("region-gone", name=earlier.name, shown=result.series.name))
    return result


def _recall(
    earlier: CaseSeries, answers: Answers, read: Callable[[dict[str, str]], FileReading]
) -> FileReading:
    chosen = dict(answers.chosen)
    result = read(chosen)  # where the headers are can itself be an answer
    if digest(result.decisions.titles) != answers.headers:
        result = read({})
        if any(result.decisions.taken.get(key, "") != text for key, text in chosen.items()):
            result.lost.append(Note("answers-not-applied", answers=[each or "–" for each in chosen.values()]))
        return result
    general = {key: text for key, text in chosen.items() if key not in _OF_ONE_SERIES}
    if general != chosen and result.series and not is_version_of(earlier, result.series):
        result = read(general)
        result.lost.append(Note("answers-of-another-series"))
    return replace(result, is_recalled=bool(result.chosen))


def _has_lost_its_region(earlier: CaseSeries, result: FileReading) -> bool:
    """The file's regions moved as those of the link's did, so it is not simply of somewhere else."""
    before, now = earlier.peers, result.series.peers if result.series else None
    if earlier.name in (*result.regions, result.region) or not (before and now):
        return False
    weeks = before.last - WEEK * np.arange(len(before.growth))
    (then, its_weight), (since, weight) = before.weekly(weeks), now.weekly(weeks)
    gaps = np.abs(then - since)[(its_weight > 0) & (weight > 0)]
    return bool(len(gaps) and np.median(gaps) <= _SAME_GROWTH)


def read_upload(upload: Upload, files: Sequence[File], progress: Callable[[float], None]) -> FileReading:
    result = FileReading()
    try:
        options = read_options(upload.chosen)
        reading = read_files(files, options, result.decisions, progress)
        result.regions = ([ALL] if reading.whole == ALL else []) + reading.regions[:MOST_REGIONS]
        wanted = upload.chosen.get("region")
        result.region = (
            wanted if wanted in result.regions else reading.whole or next(iter(reading.regions), "")
        )
        series, stem = reading.series(result.region), printable_name(PurePath(files[0][0]).stem)
        result.series = replace(series, name=series.name or stem, peers=reading.peers)
        result.contents = summarise(reading, series)
        others = Breakdown(files, options).beside(series.disease)
        if others or len(result.regions) > 1:
            regions = Regions.read([reading, *others])
            named = {
                name or stem: tuple(replace(each, name=name or stem) for each in own)
                for name, own in regions.series.items()
            }
            result.collection = Collection.of(replace(regions, series=named))
    except InputError as error:
        result.error = error
    return result
