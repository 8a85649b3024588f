"""The regions of `--source`: a published source, or the operator's own."""

from argparse import Namespace
from dataclasses import replace
from typing import NamedTuple

from app.commands.choices import options_in
from app.commands.terminal import tell, words
from app.locale import Words
from app.results.source_cache import Copy, held_copy, is_due, refresh
from sircore.cases.fetch import is_address
from sircore.cases.reading.options import ReadOptions
from sircore.cases.regions import Regions
from sircore.cases.sources.entries import Source, load_sources
from sircore.names import find_name
from sircore.notes import InputError


class Published(NamedTuple):
    source: Source
    copy: Copy

    @classmethod
    def fetch(cls, arguments: Namespace, afresh: bool = False) -> "Published":
        """A command tries again at once after a failure. With `afresh` it downloads in any case."""
        if replace(options_in(arguments), population=None, as_of=None) != ReadOptions():
            raise InputError("source-reads-itself")
        sources = load_sources(arguments.sources)
        source = sources[find_name(arguments.source, sources, "unknown-source")]
        copy = held_copy(source)
        if (afresh and is_address(source.location)) or copy.failure or is_due(source, copy):
            copy = refresh(source, lambda _: None)
        return cls(source, copy)

    def regions(self) -> Regions:
        if self.copy.collection is None:
            raise InputError("no-copy", name=self.source.name("en"), reason=self.copy.failure["en"])
        for text in filter(None, [self.why_not_updated(words), self.copy.left_out.get("en")]):
            tell(text)
        return self.copy.collection.regions()

    def why_not_updated(self, reader: Words) -> str:
        """Empty unless the source failed, and an earlier copy stands in for it."""
        collection, failure = self.copy.collection, self.copy.failure.get(reader.language)
        if not (failure and collection):
            return ""
        retrieved = collection.series_of(collection.places[0][0])[0].retrieved
        return reader(
            "source.old-copy", name=self.source.name(reader.language), day=retrieved, reason=failure
        )
