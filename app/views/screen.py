"""What a view is given, and where it leaves its charts, its slots and its jobs."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dash.development.base_component import Component

from app.locale import Words
from app.results.context import Context
from app.state.collection import Listing
from sircore.cases.sources.entries import Source

# What a view puts into its layout: by id for an element's children, or by "id.property".
Parts = dict[str, Any]


class Refused(NamedTuple):
    """A control's error, and what was typed into it."""

    message: str
    typed: str


def job_key(kind: str, method: str, words: Words | None, depends_on: object) -> str:
    digest = hashlib.sha256(repr((words and words.language, depends_on)).encode()).hexdigest()[:12]
    return f"{kind}-{method}-{digest}"


@dataclass
class Screen(Context):
    refused: dict[str, Refused] = field(default_factory=dict)
    daily: bool = False  # a chart's table is open, so bands need every day
    sources: Mapping[str, Source] = field(default_factory=dict)
    listing: Listing | None = None  # of the regions that the browser holds for the link
    charts: dict[str, dict[str, Any]] = field(default_factory=dict)
    slots: dict[str, list[tuple[str, Component | None]]] = field(default_factory=dict)
    jobs: list[dict[str, Any]] = field(default_factory=list)

    def add_job(self, kind: str, method: str, depends_on: object) -> str:
        """Ask the browser to request some long work by itself. It keeps the result under the key returned."""
        key = job_key(kind, method, self.words, depends_on)
        self.jobs.append({"key": key, "kind": kind, "method": method})
        return key

    def add_to_slot(self, slot: str, key: str, meanwhile: Component | None = None) -> None:
        """Have a slot of the layout show what the browser holds under `key`, once it does."""
        self.slots.setdefault(slot, []).append((key, meanwhile))

    def take_refusal(self, key: str) -> Refused | None:
        """Errors that no control takes go to the top of the page."""
        return self.refused.pop(key, None)
