"""The server's callbacks, called as Dash's renderer calls them, and the JSON routes beside them."""

import json
import re

import pytest
import requests
from hypothesis import given
from hypothesis import strategies as st

from app.state import link
from app.state.page import PANELS, VIEWS
from tests.callbacks import Callbacks
from tests.test_page import COLOMBIA, act
from tests.test_safety import LINK, anything
from tests.test_uploads import BINARY, body, result_of

CHANNELS = (*VIEWS, "actions", "shell", "slide", "export", "fit-job", "track-job", "search-job")


@pytest.fixture(scope="module")
def callbacks(server):
    return Callbacks(server.url)


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("fragment", [COLOMBIA, LINK], ids=["no data", "everything"])
def test_every_view_fills_all_its_outputs(callbacks, view, fragment):
    opened = act(fragment, ("set", "open", ",".join(PANELS)), ("set", "track", "1"), ("set", "view", view))
    reply = callbacks.reply(view, opened["link"])
    assert {f"chart-{name}" for name, chart in reply["charts"].items() if chart["figure"]} == set(
        opened["figures"]
    )


def test_a_slider_gives_the_graphs_in_sight_their_figures(callbacks):
    sent = callbacks.body(
        "slide", COLOMBIA, actions=[{"do": "set", "key": "beta", "value": "0.3"}], inSight={"I": 6}
    )
    outputs = requests.post(callbacks.url, json=sent, timeout=60).json()["response"]
    expected = act(COLOMBIA, ("set", "beta", "0.3"))
    assert set(outputs) == {"state", '{"graph":"I"}', "reply-slide"}
    assert outputs["state"]["data"] == expected["link"]
    assert outputs['{"graph":"I"}']["figure"]["data"] == expected["figures"]["chart-I"]["data"]


@given(
    st.sampled_from(CHANNELS),
    st.sampled_from(
        ["link", "language", "actions", "refused", "regions", "inSight", "method", "carry", "format"]
    ),
    anything.filter(lambda value: "N" not in json.dumps(value) and "Infinity" not in json.dumps(value)),
)
def test_any_value_in_any_field_gets_a_reply_or_a_named_refusal(callbacks, channel, field, value):
    request = {"link": LINK, "method": "steps", "format": "csv"} | {field: value}
    assert "fault" not in callbacks.reply(channel, request.pop("link"), **request).get("refusal", "")


def test_the_routes_of_release_1_0_answer_with_the_same_fields(server):
    def post(route, **message):
        return requests.post(f"{server.url}api/{route}", json=message, timeout=60)

    page = post("update", link=LINK, actions=[{"do": "set", "key": "track", "value": "1"}]).json()
    assert set(page) == {"link", "page", "figures", "jobs", "undo", "title", "poll"}
    assert {job["kind"] for job in page["jobs"]} == {"search"}
    assert set(post("update", link="v=1&cut").json()) == {"link", "page", "figures", "jobs"}
    for job in (page["jobs"][0], {"kind": "fit", "method": "steps"}):
        assert set(post("work", link=page["link"], **job).json()) == {"slots", "layers"}
    assert post("export", link=LINK, format="csv").headers["Content-Type"].startswith("text/csv")
    read = result_of(requests.post(f"{server.url}api/read", body(), headers=BINARY, timeout=60))
    assert set(read) - {"answers", "chosen", "warns", "delivery", "collection"} == {
        "link",
        "region",
        "regions",
        "slots",
    }
    assert link.decode(read["link"]).place == "upload"
    scripts = re.search(r"scripts/\w+", requests.get(server.url, timeout=60).text)[0]
    for path in ("help/es", "template.csv", "healthz", f"{scripts}/main.mjs", f"{scripts}/plotly.min.js"):
        assert requests.get(server.url + path, timeout=60).ok
