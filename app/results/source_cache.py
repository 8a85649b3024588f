"""The last good copy of each current source, and when it is due to be fetched again."""

import hashlib
import json
import tempfile
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from app.locale import LANGUAGES, words_for
from app.state.collection import Collection
from sircore.cases.fetch import is_address
from sircore.cases.regions import Regions, with_peers
from sircore.cases.sources.caveats import with_caveat
from sircore.cases.sources.damage import check_end_is_kept, check_no_future_date, check_rows_are_kept
from sircore.cases.sources.entries import Source
from sircore.cases.sources.retrieval import (
    get_files,
    leading_counts,
    local_files,
    read_places,
    with_populations,
)
from sircore.notes import InputError

A_DAY, PAUSE_AFTER_FAILURE = 86_400, 3600


@dataclass(frozen=True)
class Copy:
    """`held` has the fields of its collection.

    `failure` is why the latest attempt, at the time `tried`, brought no newer copy. It, `left_out` and
    a place's `notes` are sentences by language. `version` tells whether local files have changed.
    """

    held: dict[str, Any] = field(default_factory=dict)
    counts: list[str] = field(default_factory=list)
    ends_its_line: bool = False
    size: int = 0
    tried: float = 0.0
    version: str = ""
    failure: dict[str, str] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)
    notes: dict[str, dict[str, str]] = field(default_factory=dict)

    @property
    def collection(self) -> Collection | None:
        return Collection(**self.held) if self.held else None


def cache_file(source: Source) -> Path:
    """A changed entry starts afresh."""
    digest = hashlib.sha256(repr(source).encode()).hexdigest()[:12]
    return user_cache_path("sirdash") / "sources" / f"{source.key}-{digest}.json"


def held_copy(source: Source) -> Copy:
    path = cache_file(source)
    try:
        return _load(path, path.stat().st_mtime_ns)
    except (OSError, ValueError, TypeError):  # none yet, or damaged: it is fetched again
        return Copy()


@lru_cache(maxsize=12)
def _load(path: Path, _written: int) -> Copy:
    return Copy(**json.loads(path.read_bytes()))


def is_due(source: Source, copy: Copy) -> bool:
    age = time.time() - copy.tried
    is_fresh = 0 <= age < (PAUSE_AFTER_FAILURE if copy.failure else A_DAY)
    return not (copy.held and is_fresh and copy.version == _version(source))


def _version(source: Source) -> str:
    local = [each for each in (source.location, source.populations) if each and not is_address(each)]
    try:
        return repr([(path.name, path.stat().st_mtime_ns) for each in local for path in local_files(each)])
    except OSError:
        return "missing"


def refresh(source: Source, progress: Callable[[float], None]) -> Copy:
    """A failure leaves the last good copy in place, with the reason beside it."""
    before, version = held_copy(source), _version(source)
    try:
        copy = _new_copy(source, before, progress)
    except InputError as error:
        copy = with_failure(before, error)
    return store(source, replace(copy, version=version))


def with_failure(copy: Copy, error: InputError) -> Copy:
    def sentence(language: str) -> str:
        words = words_for(language)
        is_of_the_reader = not error.code.startswith(("source-", "cache-", "server-"))
        return (
            words("error.source-layout", reason=words.error(error))
            if is_of_the_reader
            else words.error(error)
        )

    return replace(copy, failure={language: sentence(language) for language in LANGUAGES})


def store(source: Source, copy: Copy) -> Copy:
    """Whole or not at all, since other workers may be reading it."""
    copy, path = replace(copy, tried=time.time()), cache_file(source)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile("w", dir=path.parent, delete=False, encoding="utf-8") as file:
            json.dump(asdict(copy), file)
        Path(file.name).replace(path)
    except OSError:
        return with_failure(held_copy(source), InputError("source-no-cache"))
    return copy


def _new_copy(source: Source, before: Copy, progress: Callable[[float], None]) -> Copy:
    files = get_files(source.location, lambda share: progress(0.6 * share), source.page_rows)
    is_local, size = not is_address(source.location), sum(len(content) for _, content in files)
    ends_its_line = all(content.endswith((b"\n", b"\r")) for _, content in files)
    stops_in_mid_line = before.ends_its_line and not ends_its_line
    if stops_in_mid_line and size < before.size:  # neither a file nor every server says how long it should be
        raise InputError("source-file-cut-off" if is_local else "source-cut-off")
    places, unread = read_places(source, files, lambda share: progress(0.7 + 0.3 * share))
    if source.populations:
        places = with_populations(places, get_files(source.populations, lambda _: None)[0])
    counts = leading_counts(places)
    if before.counts and before.counts[0] not in counts:
        raise InputError("source-lost-count", role=before.counts[0])
    check_no_future_date(places, date.today())
    if before.collection:
        held = [each for own in before.collection.regions().series.values() for each in own]
        check_end_is_kept(held, places)
        if is_local and size < before.size:
            check_rows_are_kept(held, places)
    if stops_in_mid_line:
        places = [with_caveat(each, "last-line-open") for each in places]
    left_out = {
        language: words_for(language)(
            "source.left-out",
            names=list(unread),
            reason=words_for(language).error(next(iter(unread.values()))),
        )
        for language in (LANGUAGES if unread else ())
    }
    notes = {
        each.name: {language: words_for(language).note(note) for language in LANGUAGES}
        for each in places
        for note in each.notes
    }
    collection = Collection.of(Regions.of(with_peers(places), source.totals))
    return Copy(vars(collection), counts, ends_its_line, size, left_out=left_out, notes=notes)
