"""What a packed series says of its file's other regions."""

from dataclasses import astuple
from typing import Any

import numpy as np

from sircore.arrays import Array
from sircore.cases.peers import Peers, Ranking, Standing
from sircore.cases.series import MAX_COUNT, MAX_SPAN, CaseSeries
from sircore.days import WEEK
from sircore.model.scenario import check_name

_MOST_RANKED, _WEEKS_RANKED = 40, 8  # in the table of regions that a link of version 2 carries
_PEERS_KEPT = 225  # weeks: the four years that the outlook looks back on


def write_regions(series: CaseSeries) -> tuple[dict[str, Any], list[Array]]:
    """The head's entries, and the peers' growth in hundredths and whole weights, as they are kept."""
    head: dict[str, Any] = {"ranking": astuple(series.ranking)} if series.ranking else {}
    if not (peers := series.peers):
        return head, []
    lists = [each[-_PEERS_KEPT:].round() for each in (100 * peers.growth, peers.weight)]
    return head | {"peers": {"last": peers.last, "weeks": len(lists[0])}}, lists


def lengths_of_lists(head: dict[str, Any]) -> list[int]:
    if "peers" not in head:
        return []
    weeks = head["peers"]["weeks"]
    _require(type(weeks) is int and 0 < weeks <= MAX_SPAN)
    return [weeks, weeks]


def read_regions(head: dict[str, Any], lists: list[Array]) -> dict[str, Any]:
    """Raises ValueError, TypeError or KeyError for anything that `write_regions` could not have written."""
    regions: dict[str, Any] = {"ranking": _ranking(head["ranking"])} if "ranking" in head else {}
    if "peers" in head:
        written = head["peers"]  # version 2 had the lists here
        regions["peers"] = _peers(written["last"], lists or [written["growth"], written["weight"]])
    return regions


def _peers(last: Any, lists: list[Array]) -> Peers:
    growth, weight = np.array(lists, float)
    _require(growth.ndim == 1 and len(growth) > 0 and type(last) is int and abs(last) < 1e7)
    _require((np.abs(growth) < 3000).all() and (weight >= 0).all() and weight.max() < 1e6)
    return Peers(last, growth / 100, weight)


def _ranking(written: list[Any]) -> Ranking:
    count, day, total, rows = written
    _require(count in ("confirmed", "admissions") and type(day) is type(total) is int)
    _require(abs(day) < 3e6 and 0 < len(rows) <= min(_MOST_RANKED, total) and total < 1e7)
    return Ranking(count, day, total, tuple(_standing(*row) for row in rows))


def _standing(
    name: str, population: Any, growth: Any, error: Any, weeks: list[int], behind: int = 0
) -> Standing:
    _require(type(name) is str and (population is None or 2 <= population <= MAX_COUNT))
    check_name(name)
    _require((growth is None and error is None) or (abs(growth) < 50 and 0 <= error < 50))
    _require(
        len(weeks) == _WEEKS_RANKED
        and all(type(each) is int and 0 <= each <= 2 * MAX_COUNT for each in weeks)
    )
    _require(type(behind) is int and 0 <= behind <= _WEEKS_RANKED * WEEK)
    return Standing(name, population, growth, error, tuple(weeks), behind)


def _require(condition: Any) -> None:
    if not condition:
        raise ValueError("bad regions")
