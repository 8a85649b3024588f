"""All the regions of a file or source, packed for the browser to keep. A link has only their `id`."""

import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from app.state.fields import Kind, several
from app.state.packing import pack, unpack
from app.state.untrusted import list_of, text_of
from sircore.cases.regions import MOST_REGIONS, Regions
from sircore.cases.series import CaseSeries
from sircore.notes import InputError

MOST_DISEASES_LISTED = 500


@dataclass(frozen=True)
class Collection:
    """`places` pairs each region's name with its packed series, one for each of its diseases."""

    id: str
    diseases: list[str]
    totals: list[str]
    last: int
    places: list[tuple[str, list[str]]]

    @classmethod
    def of(cls, regions: Regions) -> "Collection":
        places = [(name, [pack(each) for each in own]) for name, own in regions.series.items()]
        digest = hashlib.sha256(json.dumps(places).encode()).hexdigest()[:12]
        return cls(digest, regions.diseases, list(regions.totals), regions.last, places)

    def regions(self) -> Regions:
        return Regions({name: tuple(map(unpack, own)) for name, own in self.places}, tuple(self.totals))

    def series_of(self, name: str) -> list[CaseSeries]:
        return [unpack(each) for each in dict(self.places).get(name, ())]

    @property
    def has_choices(self) -> bool:
        return len(self.places) > 1 or len(self.diseases) > 1


class Listing(NamedTuple):
    """What the browser says of the collection that it holds for the link."""

    names: list[str]
    diseases: list[str]
    totals: list[str]
    last: int

    @classmethod
    def sent_in(cls, request: Any) -> "Listing | None":
        if not (sent := request.get("collection")):
            return None
        limits = {"names": MOST_REGIONS + 1, "diseases": MOST_DISEASES_LISTED, "totals": MOST_REGIONS}
        lists = [
            [text_of({key: each}, key) for each in list_of(sent, key, most)] for key, most in limits.items()
        ]
        if type(last := sent.get("last")) is not int or not abs(last) < 3e6:
            raise InputError("bad-request")
        return cls(lists[0], lists[1], lists[2], last)

    @property
    def regions(self) -> list[str]:
        totals = set(self.totals)
        return [name for name in self.names if name not in totals]


class Delivery(NamedTuple):
    """What an action brings: a region's `series`, several if they are added up, and their collection."""

    series: Sequence[CaseSeries]
    collection: str = ""

    def __str__(self) -> str:
        return ",".join(map(pack, self.series)) + (f";{self.collection}" if self.collection else "")

    @classmethod
    def read(cls, text: str) -> "Delivery":
        packed, _, collection = text.partition(";")
        if not (texts := several(Kind(lambda _, each: each), MOST_DISEASES_LISTED).read("data", packed)):
            raise InputError("bad-setting", given="data")
        if not re.fullmatch(r"([0-9a-f]{12})?", collection):
            raise InputError("bad-setting", given="regions")
        return cls([unpack(each) for each in texts], collection)


def with_diseases(series: Sequence[CaseSeries], first: str, together: bool) -> list[CaseSeries]:
    """Of a region's series, that of the disease `first` if it has one, and the rest if they go `together`."""
    ordered = sorted(series, key=lambda each: each.disease != first)
    return ordered if together else ordered[:1]
