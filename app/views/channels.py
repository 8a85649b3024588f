"""How the browser starts a server callback, and hears that it has ended.

Left to itself, Dash sends a request for every move of a slider and gives up on one that fails. So the
controls feed a queue in the browser, which writes one request at a time into a channel's Store. The
callback takes that as its Input, and writes its reply into the channel's other Store.
"""

from typing import Any

import orjson
from dash import ClientsideFunction, Input, Output, State, clientside_callback, ctx, dcc, set_props
from flask import current_app

from app.actions.estimate import opened
from app.results.countries import Countries
from app.state.collection import Listing
from app.state.untrusted import address_of, mapping_of, text_of, words_of
from app.views.screen import Refused, Screen
from app.views.widgets.blocks import notices
from app.views.widgets.charts import card_contents

# The page's whole state, as its link.
STATE = State("state", "data")
_IN_THE_TOP_BAR = ("place", "disease", "preset", "as_of")


class Channel:
    def __init__(self, name: str) -> None:
        self.request, self.reply = Input(f"request-{name}", "data"), Output(f"reply-{name}", "data")
        # Dash holds this back until the server's callback has ended, whether or not it succeeded.
        clientside_callback(
            ClientsideFunction("sirdash", "requestEnded"),
            self.request,
            Input(f"reply-{name}", "data"),
            STATE,
            prevent_initial_call=True,
        )


def channel_stores(*names: str) -> list[dcc.Store]:
    return [dcc.Store(f"{end}-{name}") for name in names for end in ("request", "reply")]


def reply_to(request: Any, **content: Any) -> dict[str, Any]:
    return {"serial": text_of(request, "serial"), **content}


def refuse(message: str) -> None:
    """Answer the running callback's request with an error, in place of its outputs."""
    if str(ctx.triggered_id).startswith("request-"):
        reply = reply_to(ctx.triggered[0]["value"], refusal=message)
        set_props(ctx.triggered_id.replace("request-", "reply-"), {"data": reply})


def outputs(*parts: str) -> dict[str, Output]:
    """An Output for each key of a view's `Parts`."""
    return {part: Output(*target_of(part)) for part in parts}


def target_of(part: str) -> tuple[str, str]:
    element, _, name = part.partition(".")
    return element, name or "children"


def served_countries() -> Countries:
    return current_app.config["COUNTRIES"]


def screen_of(request: Any, fragment: Any) -> Screen:
    errors = mapping_of(request, "refused")
    refused = {key: Refused(text_of(each, "message"), text_of(each, "typed")) for key, each in errors.items()}
    state = opened(text_of({"link": fragment}, "link"), served_countries())
    return Screen(
        state,
        words_of(request),
        served_countries(),
        address_of(request),
        refused,
        request.get("daily") is True,
        current_app.config["SOURCES"],
        Listing.sent_in(request) if state.regions else None,
    )


def drawing_reply(request: Any, screen: Screen, **more: Any) -> dict[str, Any]:
    """What the browser draws by itself: charts as they come into sight, and slots as their jobs end."""
    unclaimed = [each.message for key, each in screen.refused.items() if key not in _IN_THE_TOP_BAR]
    news = (
        [screen.words("link.estimated-again")]
        if screen.state.estimated_again and screen.state.estimate
        else []
    )
    screen.add_to_slot("page-notices", "", notices("page", unclaimed, news) if unclaimed or news else None)
    reply = reply_to(request, charts=screen.charts, slots=screen.slots, jobs=screen.jobs, **more)
    # Once Dash's encoder meets a component, it walks the whole reply in Python, figures and all.
    return orjson.loads(to_json(reply))


def view_reply(request: Any, screen: Screen) -> dict[str, Any]:
    return drawing_reply(request, screen, cards=card_contents(screen))


def to_json(reply: Any) -> bytes:
    return orjson.dumps(reply, lambda component: component.to_plotly_json(), orjson.OPT_SERIALIZE_NUMPY)
