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
REMARKS, WHOLE_AREAS, WIDE_AREAS, _NOT_DISEASES_ALONE = (
    frozenset(_SOURCE["other"][key].split())
    for key in ("remarks", "whole_areas", "wide_areas", "not_diseases_alone")
)
ABBREVIATIONS: dict[str, str] = _SOURCE["abbreviation"]
# "Deaths among confirmed cases" is deaths: the first of these that a header names wins.
_MEASURES = ("deaths", "recovered", "active", "confirmed")
_COUNT_WORDS = {*_MEASURES, "new", "cumulative", "total", "filler", "ill", "disease"}
# A header with one of these also has the tag "other".
_NO_CASES = {"unrelated", *_SOURCE["apart"]}
_IDEOGRAPHS = re.compile("[\u3040-\u9fff\uac00-\ud7af]")
_LONGEST_HEADER = 400


@dataclass(frozen=True)
class Meaning:
    """`rest` is the header less the words that name a count: the region, in "Cases_Guinea"."""

    tags: frozenset[str]
    unknown_words: int
    known_words: int
    rest: str
    disease: str = ""

    @property
    def measure(self) -> str | None:
        return next((measure for measure in _MEASURES if measure in self.tags), None)

    @property
    def ward(self) -> str | None:
        """The hospital count that it names, rate or not. "hospitalised" is admissions or beds in use."""
        if self.has("unrelated", "test", "deaths", "recovered", "population", "code"):
            return None
        is_flow = self.has("admitted", "new", "cumulative") and not self.has("occupied", "current")
        if self.has("icu"):
            return None if is_flow or self.has("capacity") else "in_icu"
        if self.has("capacity") and not self.has("occupied"):
            is_of_beds = (not self.unknown_words and not self.has("part")) or self.has("bed", "hospitalised")
            return "capacity" if is_of_beds else None
        if self.has("occupied") or (self.has("current") and self.has("hospitalised", "admitted")):
            return "in_hospital"
        if self.has("admitted", "hospitalised") and not self.has("bed"):
            return "admissions" if is_flow else "hospitalised"
        return None

    def has(self, *tags: str) -> bool:
        return not self.tags.isdisjoint(tags)

    def is_only(self, *tags: str) -> bool:
        """Whether the header says some of these things, and nothing else."""
        return self.has(*tags) and not self.unknown_words and self.tags <= {*tags, "filler", "disease"}


@cache
def _lexicon() -> dict[str, frozenset[str]]:
    tags: dict[str, set[str]] = defaultdict(set)
    sections = _SOURCE["measure"] | _SOURCE["tag"] | _SOURCE["apart"]
    for tag, words in sections.items():
        for word in words.split():
            tags[fold(word)] |= {tag, "other"} if tag in _NO_CASES else {tag}
    for disease, words in _SOURCE["disease"].items():
        for word in words.split():
            for spelling in (fold(word), fold(word).replace(" ", "")):
                tags[spelling] |= {"filler", f"={disease}"}
    return {word: frozenset(found) for word, found in tags.items()}


@lru_cache(maxsize=20_000)
def meaning(header: str) -> Meaning:
    if fold(header) in _NOT_DISEASES_ALONE:
        return Meaning(frozenset(), 1, 0, header)
    header = header[:_LONGEST_HEADER].replace("%", " percent ").replace("c19", " covid ")
    header = re.sub(r"CoV(?=\W?2)|(?<=n)CoV", "cov", header)  # its capital starts no word
    # "ICUadmissions" has a word in capitals, where "USCases" has a capital that starts one.
    header = re.sub(r"[A-Z]{3,}(?=[a-z])", lambda run: run[0] + "\0" * (run[0].lower() in _lexicon()), header)
    spaced = re.sub(
        r"(?<=[a-zà-ÿ])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|(?<=\D)(?=\d)|(?<=\d)(?=\D)", "\0", header
    )
    words = list(re.finditer(r"(?:[^\W_]|[\u0300-\u036f])+", spaced))
    folded = [fold(word[0]) for word in words]
    tags: set[str] = set()
    diseases: list[str] = []
    unknown, known, rest, at = 0, 0, [], 0
    while at < len(words):
        size = next(
            (n for n in (3, 2) if at + n <= len(words) and " ".join(folded[at : at + n]) in _lexicon()), 1
        )
        found, leftover = _look_up(" ".join(folded[at : at + size]))
        diseases += [tag[1:] for tag in found if tag.startswith("=")]
        found = frozenset(tag for tag in found if not tag.startswith("="))
        tags |= found
        unknown += leftover
        known += bool(found - {"filler"})
        if leftover or not found <= _COUNT_WORDS:
            rest += words[at : at + size]
        at += size
    remainder = spaced[rest[0].start() : rest[-1].end()].replace("\0", "") if rest else ""
    return Meaning(frozenset(tags), unknown, known, remainder, min(diseases, default=""))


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
    return (glued, False) if glued is not None else (_hospital_stem(word), True)


def _hospital_stem(word: str) -> frozenset[str]:
    """ "newadmadult" is still admissions, though its end is unknown. A place may start like one word."""
    for cut in range(min(len(word), 40) - 1, 5, -1):
        stem = _unglue(word[:cut]) or frozenset()
        if stem & {"admitted", "hospitalised", "occupied", "icu"} and stem & _COUNT_WORDS:
            return stem
    return frozenset()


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
