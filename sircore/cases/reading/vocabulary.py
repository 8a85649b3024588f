"""What a header says, by the words of vocabulary.toml."""

import re
import tomllib
from collections import defaultdict
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files

from sircore.names import fold

_SOURCE = tomllib.loads((files("sircore.cases.reading") / "vocabulary.toml").read_text(encoding="utf-8"))
MISSING, DATE_FILLERS, WEEK_WORDS = (
    frozenset(_SOURCE["other"][key].split()) for key in ("missing", "date_fillers", "week_words")
)
ABBREVIATIONS: dict[str, str] = _SOURCE["abbreviation"]
# "Deaths among confirmed cases" is deaths: the first of these that a header names wins.
_MEASURES = ("deaths", "recovered", "active", "confirmed")
_COUNT_WORDS = {*_MEASURES, "new", "cumulative", "total", "filler", "ill"}
_IDEOGRAPHS = re.compile("[\u3040-\u9fff\uac00-\ud7af]")
_LONGEST_HEADER = 400


@dataclass(frozen=True)
class Meaning:
    """`rest` is the header less the words that name a count: the region, in "Cases_Guinea"."""

    tags: frozenset[str]
    unknown_words: int
    known_words: int
    rest: str

    @property
    def measure(self) -> str | None:
        return next((measure for measure in _MEASURES if measure in self.tags), None)

    def has(self, *tags: str) -> bool:
        return not self.tags.isdisjoint(tags)

    def is_only(self, *tags: str) -> bool:
        """Whether the header says some of these things, and nothing else."""
        return self.has(*tags) and not self.unknown_words and self.tags <= {*tags, "filler"}


@cache
def _lexicon() -> dict[str, frozenset[str]]:
    tags = defaultdict(set)
    for tag, words in (_SOURCE["measure"] | _SOURCE["tag"] | {"name": _SOURCE["other"]["names"]}).items():
        for word in words.split():
            tags[fold(word)].add(tag)
    return {word: frozenset(found) for word, found in tags.items()}


@lru_cache(maxsize=20_000)
def meaning(header: str) -> Meaning:
    header = header[:_LONGEST_HEADER].replace("%", " percent ")
    spaced = re.sub(
        r"(?<=[a-zà-ÿ])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|(?<=\D)(?=\d)|(?<=\d)(?=\D)", "\0", header
    )
    words = list(re.finditer(r"(?:[^\W_]|[\u0300-\u036f])+", spaced))
    folded = [fold(word[0]) for word in words]
    tags: set[str] = set()
    unknown, known, rest, at = 0, 0, [], 0
    while at < len(words):
        size = next(
            (n for n in (3, 2) if at + n <= len(words) and " ".join(folded[at : at + n]) in _lexicon()), 1
        )
        found, leftover = _look_up(" ".join(folded[at : at + size]))
        tags |= found - {"name"}
        unknown += leftover or "name" in found
        known += bool(found - {"filler", "name"})
        if leftover or not found <= _COUNT_WORDS:
            rest += words[at : at + size]
        at += size
    remainder = spaced[rest[0].start() : rest[-1].end()].replace("\0", "") if rest else ""
    return Meaning(frozenset(tags), unknown, known, remainder)


def _look_up(word: str) -> tuple[frozenset[str], bool]:
    """A word's tags, and whether any of it is unknown."""
    lexicon = _lexicon()
    if word in lexicon:
        return lexicon[word], False
    if _IDEOGRAPHS.search(word):  # these scripts have no spaces between words
        tags: frozenset[str] = frozenset()
        for known in _ideograph_words():
            if known in word:
                tags, word = tags | lexicon[known], word.replace(known, " ")
        return tags, bool(word.strip())
    glued = _unglue(word) if len(word) <= 40 else None
    return glued or frozenset(), glued is None


@cache
def _ideograph_words() -> list[str]:
    return sorted(filter(_IDEOGRAPHS.search, _lexicon()), key=len, reverse=True)


@lru_cache(maxsize=20_000)
def _unglue(word: str) -> frozenset[str] | None:
    """The tags of a word that is made entirely of known words of three letters or more."""
    lexicon = _lexicon()
    if len(word) >= 3 and word in lexicon:
        return lexicon[word]
    for cut in range(len(word) - 3, 2, -1):
        if word[:cut] in lexicon and (tail := _unglue(word[cut:])) is not None:
            return lexicon[word[:cut]] | tail
    return None
