"""Drawing the Regions view, and working through its rows."""

from typing import Any

from dash import callback

from app.views.channels import STATE, Channel, outputs, reply_to, screen_of, view_reply
from app.views.regions.job import regions_job
from app.views.regions.layout import PARTS, parts
from app.views.screen import Parts

_VIEW, _JOB = Channel("regions"), Channel("regions-job")


@callback([outputs(*PARTS), _VIEW.reply], _VIEW.request, STATE, prevent_initial_call=True)
def show_regions(request: Any, link: Any) -> list[Parts]:
    screen = screen_of(request, link)
    return [parts(screen), view_reply(request, screen)]


@callback(_JOB.reply, _JOB.request, prevent_initial_call=True)
def continue_rows(request: Any) -> dict[str, Any]:
    return reply_to(request, **regions_job(screen_of(request, request.get("link")), request))
