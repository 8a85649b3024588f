"""A few states of the built-in winter, as a file and as the page holds them."""

import gzip
import json
from datetime import date
from functools import cache

from app.actions.estimate import opened as opened_link
from app.locale import words_for
from app.state.collection import Collection, Delivery, Listing, with_diseases
from app.views.channels import to_json
from app.views.regions.job import regions_job, report_in
from app.views.screen import Screen
from sircore.cases.reading.breakdown import Breakdown
from sircore.cases.reading.options import ReadOptions
from sircore.cases.regions import Regions
from tests.support import ROOT
from tests.test_page import COUNTRIES, act

EXAMPLE = ROOT / "sircore" / "cases" / "data" / "us-three-viruses.csv.gz"
TODAY = date(2024, 12, 14)
STATES = ("Arizona", "Michigan", "Ohio", "Utah")


@cache
def table(states=STATES, last="2025", beds=None):
    header, *rows = gzip.decompress(EXAMPLE.read_bytes()).decode().splitlines()
    rows = [row for row in rows if row.split(",")[1] in states and row[: len(last)] <= last]
    if beds:
        header, rows = f"{header},capacity", [f"{row},{beds}" for row in rows]
    return "\n".join([header, *rows, ""])


@cache
def regions(content=None):
    return Regions.read(
        Breakdown([("winter.csv", (content or table()).encode())], ReadOptions()).every_disease()
    )


@cache
def collection(content=None):
    return Collection.of(regions(content))


def opened(name="Michigan", *actions, together=False, content=None):
    series = with_diseases(regions(content).series[name], "Influenza", together)
    upload = ("upload", "upload", str(Delivery(series, collection(content).id)))
    return act("", upload, ("as-of", "as_of", str(TODAY)), *actions)


def region(name, disease="", content=None):
    """The action that the browser sends for a click on it."""
    held = collection(content)
    return "region", "region", f"{held.last}:{','.join(dict(held.places)[name])}:{disease}"


def report_on_the_page(link, content=None):
    """The requests that the browser makes, until the server wants no more."""
    held = collection(content)
    listing = Listing([name for name, _ in held.places], held.diseases, held.totals, held.last)
    screen = Screen(opened_link(link, COUNTRIES), words_for("en"), COUNTRIES, listing=listing)
    request = {"rows": [], "earlier": [], "places": []}
    while True:
        reply = json.loads(to_json(regions_job(screen, request)))
        request = {key: request[key] + reply.get(key, []) for key in ("rows", "earlier")}
        request["places"] = [{"name": name, "series": dict(held.places)[name]} for name in reply["wanted"]]
        if not reply["carry"]:
            return report_in(screen, request)


def without(content, region, disease="", after=""):
    """The table less some of its rows. Without a `region`, those of every region."""
    header, *rows = content.splitlines()

    def is_dropped(day, name, _, own_disease, *__):
        return region in ("", name) and disease in ("", own_disease) and day > after

    return "\n".join([header, *(row for row in rows if not is_dropped(*row.split(",")))])
