"""The upload route's reply: lines of JSON with the progress, and last the result."""

import json
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import IO, Any

from app.actions.estimate import opened
from app.actions.newer_data import take_data
from app.results.countries import Countries
from app.results.file_reading import FileReading
from app.state import link
from app.state.answers import ANSWERS, answers_for
from app.state.collection import Collection, Delivery, with_diseases
from app.state.packing import unpack
from app.state.page import PageState
from app.state.untrusted import text_of, words_of
from app.state.upload import Upload, parse_upload
from app.views.data.file_report import file_slots, region_options
from app.views.screen import Screen
from app.web.supervisor import run_in_worker
from app.web.uploads import worker
from sircore.cases.series import CaseSeries
from sircore.notes import InputError

_MAX_HEAD_BYTES = link.MAX_LENGTH + 100_000


def receive(body: IO[bytes], countries: Countries) -> Iterator[dict[str, Any]]:
    """Takes the body in, and raises for a bad request, before the reply has begun."""
    try:
        message = json.loads(body.readline(_MAX_HEAD_BYTES))
    except (ValueError, RecursionError):
        raise InputError("bad-request") from None
    words, upload = words_of(message), parse_upload(message)
    screen = Screen(opened(text_of(message, "link"), countries), words, countries)
    earlier = unpack(screen.state.data) if screen.state.data else None
    task = (earlier, screen.state.answers, upload)
    reading = run_in_worker(worker.__name__, task, body, sum(size for _, size in upload.files))
    return _lines(screen, upload, chain([next(reading)], reading))


def _lines(screen: Screen, upload: Upload, reading: Iterator[Any]) -> Iterator[dict[str, Any]]:
    for each in reading:
        if isinstance(each, float):
            yield {"progress": each}
        else:
            result = FileReading(error=each, chosen=upload.chosen) if isinstance(each, InputError) else each
            yield _reply(screen, upload, result)


def _reply(screen: Screen, upload: Upload, result: FileReading) -> dict[str, Any]:
    """Without a `link`, the page's scenario and data stay as they are."""
    reply: dict[str, Any] = {}
    if result.series is not None:
        try:
            text = ANSWERS.write(answers_for(result.decisions.titles, result.chosen))
            answers = ANSWERS.read("answers", text)  # no link is made that could not be opened
            delivery = _delivery(screen.state, upload, result.series, result.collection)
            reply = {
                "link": link.encode(take_data(screen.state, delivery, screen.countries, answers=answers)),
                "answers": text,
                "region": f"region:{result.region}",
                "regions": region_options(result, screen.words),
                "delivery": str(delivery),
                "collection": result.collection and vars(result.collection),
            }
        except InputError as error:
            result = replace(result, error=error)
    if result.error is not None and not (result.decisions.titles or result.decisions.taken or upload.chosen):
        return {"refusal": screen.words.error(result.error)}  # nothing that a correction could mend
    slots = file_slots(screen, upload, result)
    return reply | {"slots": slots, "chosen": result.chosen, "warns": bool(result.lost)}


def _delivery(
    state: PageState, upload: Upload, series: CaseSeries, collection: Collection | None
) -> Delivery:
    """Next week's file opens on the diseases that the link has."""
    if collection is None:
        return Delivery([series])
    own = collection.series_of(series.name)
    if (
        upload.is_new
        and state.place == "upload"
        and unpack(state.data).disease in [each.disease for each in own]
    ):
        return Delivery(with_diseases(own, unpack(state.data).disease, bool(state.others)), collection.id)
    return Delivery([series], collection.id)
