"""Applying the user's actions, drawing what surrounds the view, and exports."""

from typing import Any

from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, dcc, no_update

from app.actions.dispatch import actions_of, apply
from app.actions.start import opening_state
from app.exports.formats import export_file
from app.exports.report import FORMATS, report_file
from app.state.link import encode
from app.state.untrusted import text_of, words_of
from app.views.channels import STATE, Channel, outputs, reply_to, screen_of, served_countries
from app.views.regions.job import report_in
from app.views.screen import Parts
from app.views.shell.layout import PARTS, broken_link, broken_link_parts, parts, title, view_layout
from app.views.shell.top_bar import countries_message
from sircore.notes import InputError

_ACTIONS, _SHELL, _EXPORT = Channel("actions"), Channel("shell"), Channel("export")

clientside_callback(
    ClientsideFunction("sirdash", "start"), Output("started", "data"), Input("languages", "data")
)
clientside_callback(
    ClientsideFunction("sirdash", "countriesArrived"),
    Input("countries-timer", "disabled"),
    prevent_initial_call=True,
)


@callback(
    Output("state", "data"),
    Output("view", "children"),
    _ACTIONS.reply,
    _ACTIONS.request,
    STATE,
    prevent_initial_call=True,
)
def apply_actions(request: Any, link: Any) -> tuple[Any, Any, dict[str, Any]]:
    """The next state. Where it needs another layout than the one on the page, that one too."""
    words, actions = words_of(request), actions_of(request)
    try:
        state = opening_state(text_of({"link": link}, "link"), served_countries())
    except InputError as error:
        return no_update, broken_link(error, words), reply_to(request, view=None, layout=None, refused={})
    outcome = apply(state, actions, served_countries(), words)
    view = outcome.state.view
    layout = f"{view}, {words.language}"
    return (
        encode(outcome.state),
        no_update if layout == request.get("layout") else view_layout(view, words),
        reply_to(
            request,
            view=view,
            layout=layout,
            refused=outcome.refusals(words),
            undo=outcome.undo,
            remark=outcome.remark(words),
        ),
    )


@callback([outputs(*PARTS), _SHELL.reply], _SHELL.request, STATE, prevent_initial_call=True)
def show_shell(request: Any, link: Any) -> list[Parts]:
    try:
        screen = screen_of(request, link)
    except InputError:
        return [broken_link_parts(), reply_to(request, title="sirdash", jobs=[])]
    return [parts(screen), reply_to(request, title=title(screen), jobs=screen.jobs)]


@callback(
    Output("countries-status", "children"),
    Output("countries-timer", "interval"),
    Output("countries-timer", "disabled"),
    Input("countries-timer", "n_intervals"),
    State({"do": "language", "choice": "language"}, "value"),
    prevent_initial_call=True,
)
def follow_download(_: Any, language: Any) -> tuple[str, int, Any]:
    countries = served_countries()
    pause = 5000 if countries.status().failure else 1000
    message = countries_message(countries, words_of({"language": language}))
    return message, pause, no_update if countries.needs_download else True


@callback(Output("download", "data"), _EXPORT.reply, _EXPORT.request, STATE, prevent_initial_call=True)
def export(request: Any, link: Any) -> tuple[Any, dict[str, Any]]:
    screen, kind = screen_of(request, link), text_of(request, "format")
    is_of_regions = screen.state.view == "regions" and kind in FORMATS
    file = report_file(report_in(screen, request), kind) if is_of_regions else export_file(screen, kind)
    return dcc.send_bytes(file.content, file.name, file.media_type), reply_to(request)
