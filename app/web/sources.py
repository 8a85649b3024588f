"""The reply to choosing a current source: lines of JSON with the progress, and last a place's series."""

import pickle
import sys
from collections.abc import Iterator, Mapping
from typing import Any

from app.locale import Words
from app.results.source_cache import Copy, held_copy, is_due, refresh, with_failure
from app.state import link
from app.state.collection import Delivery, with_diseases
from app.state.packing import pack, unpack
from app.state.page import PageState
from app.state.untrusted import text_of, words_of
from app.web.child import limit_memory, progress_to_parent, tell_parent
from app.web.supervisor import run_in_worker
from sircore.cases.sources.entries import Source
from sircore.notes import InputError


def choose_source(message: Any, sources: Mapping[str, Source]) -> Iterator[dict[str, Any]]:
    """Raises for a bad request before the reply has begun."""
    words, key, place = words_of(message), text_of(message, "source"), text_of(message, "place")
    if key not in sources:
        raise InputError("source-gone")
    state = link.decode(fragment) if (fragment := text_of(message, "link")) else None
    return _lines(sources[key], place, state if state and state.feed == key else None, words)


def _lines(source: Source, place: str, state: PageState | None, words: Words) -> Iterator[dict[str, Any]]:
    copy = held_copy(source)
    for each in run_in_worker(__name__, source) if is_due(source, copy) else ():
        if isinstance(each, float):
            yield {"progress": each}
        elif isinstance(each, Copy):
            copy = each
        else:
            copy = with_failure(copy, each if each.code == "server-busy" else InputError("source-too-slow"))
    yield _reply(source, copy, place, state, words)


def _reply(source: Source, copy: Copy, place: str, state: PageState | None, words: Words) -> dict[str, Any]:
    """A link that came from this source, whose `state` is then given, keeps its region and its diseases."""
    name, failure = source.name(words.language), copy.failure.get(words.language, "")
    if (collection := copy.collection) is None:
        return {"refusal": words("source.no-copy", name=name, reason=failure)}
    names = [each for each, _ in collection.places]
    if place and place not in names:
        return {"refusal": words("source.no-place", name=name, place=place)}
    own = unpack(state.data) if state and state.data else None
    shown = next(each for each in (place, own and own.name, source.region, names[0]) if each in names) or ""
    together = bool(state and state.others)
    series = with_diseases(collection.series_of(shown), own.disease if own else source.disease, together)
    notices = [
        failure and words("source.old-copy", name=name, day=series[0].retrieved, reason=failure),
        "" if place or own else copy.left_out.get(words.language, ""),
        copy.notes.get(shown, {}).get(words.language, ""),
    ]
    first_steps = [{"do": "set", "key": "view", "value": "regions" if len(names) > 1 else "data"}]
    if source.today:
        first_steps.insert(0, {"do": "as-of", "key": "as_of", "value": str(source.today)})
    return {
        "data": pack(series[0]),
        "delivery": str(Delivery(series, collection.id if collection.has_choices else "")),
        "collection": vars(collection) if collection.has_choices else None,
        "actions": [] if own else first_steps,
        "notice": " ".join(filter(None, notices)),
    }


def main() -> None:
    limit_memory()
    tell_parent(refresh(pickle.load(sys.stdin.buffer), progress_to_parent()))
