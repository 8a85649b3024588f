"""The Dash application and its routes."""

import hashlib
import json
from importlib import metadata
from importlib.resources import files
from pathlib import Path
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Dash, Input, html
from flask import Flask, Response, request, send_from_directory, stream_with_context

from app import exchange
from app.countries import Countries
from app.figures.locale import plotly_locale
from app.help import render_help
from app.locale import LANGUAGES, Words, words_for
from app.uploads.exchange import receive
from sircore.notes import InputError

_HERE = Path(__file__).parent
# A wheel has the assets inside the package; a checkout has them beside it.
ASSETS = _HERE / "assets" if (_HERE / "assets").is_dir() else _HERE.parent / "assets"
_TEMPLATE = """date,cases,deaths,recovered
2024-03-01,12,0,0
2024-03-02,15,0,1
2024-03-03,21,0,2
2024-03-04,27,1,3
2024-03-05,36,1,5
2024-03-06,45,1,8
2024-03-07,59,2,11
2024-03-08,74,2,15
2024-03-09,96,3,21
2024-03-10,121,4,28
"""
_YEAR = 365 * 86_400
_THEME = {
    "fontFamily": "inherit",
    "primaryColor": "navy",
    "colors": {"navy": ["#e8f0f8", "#cfdff0", "#a3c1e0", "#74a1d0", "#4c86c2", "#2a6db0", *["#14508c"] * 4]},
    "defaultRadius": "sm",
    "respectReducedMotion": True,
}


def create_app(countries: Countries) -> Dash:
    version = _scripts_version()
    app = Dash(
        __name__,
        title="sirdash",
        update_title="",
        assets_folder=str(ASSETS),
        assets_path_ignore=["scripts"],
        compress=True,
        health_endpoint="healthz",
        suppress_callback_exceptions=True,
        external_scripts=[
            {"src": f"scripts/{version}/plotly.min.js"},
            {"src": f"scripts/{version}/main.mjs", "type": "module"},
        ],
    )
    app.layout = _layout()
    app.clientside_callback(
        ClientsideFunction("sirdash", "controlChanged"),
        Input({"slider": ALL, "log": ALL}, "value"),
        Input({"do": ALL, "choice": ALL}, "value"),
        Input({"do": ALL, "tick": ALL}, "checked"),
        prevent_initial_call=True,
    )
    _add_routes(app.server, countries)
    return app


def _scripts_version() -> str:
    """Part of each script's path, so that browsers can keep them for good. Relative imports inherit it."""
    sources = b"".join(path.read_bytes() for path in sorted((ASSETS / "scripts").iterdir()))
    return hashlib.sha256(sources + metadata.version("plotly").encode()).hexdigest()[:12]


def _layout() -> dmc.MantineProvider:
    """An empty page. It carries the texts that the browser needs when the server cannot be asked."""
    languages = {
        language: {
            "texts": words_for(language).section("browser"),
            "plotly": plotly_locale(words_for(language)),
        }
        for language in LANGUAGES
    }
    page = html.Div(id="page", **{"data-languages": json.dumps(languages)})
    return dmc.MantineProvider(page, theme=_THEME, forceColorScheme="light")


def _reader_words() -> Words:
    """For errors, where the body that names the language may be what is wrong."""
    language = request.args.get("language", "")
    return words_for(language if language in LANGUAGES else "en")


def _json(reply: Any, status: int = 200) -> Response:
    return Response(exchange.to_json(reply), status, mimetype="application/json")


def _add_routes(server: Flask, countries: Countries) -> None:
    @server.post("/api/update")
    def update() -> Response:
        return _json(exchange.update(request.get_json(silent=True), countries))

    @server.post("/api/work")
    def work() -> Response:
        return _json(exchange.work(request.get_json(silent=True), countries))

    @server.get(f"/help/<any({','.join(LANGUAGES)}):language>")
    def help_page(language: str) -> str:
        return render_help(words_for(language))

    @server.post("/api/export")
    def export() -> Response:
        content, media_type = exchange.export(request.get_json(silent=True), countries)
        return Response(content, mimetype=media_type, headers={"Content-Disposition": "attachment"})

    @server.post("/api/read")
    def read() -> Response:
        lines = receive(request.stream, countries)
        # The header keeps nginx from holding the progress back.
        return Response(
            stream_with_context(lines), mimetype="application/x-ndjson", headers={"X-Accel-Buffering": "no"}
        )

    @server.get("/template.csv")
    def template() -> Response:
        return Response(_TEMPLATE, mimetype="text/csv")

    @server.get("/scripts/<version>/<name>")
    def script(version: str, name: str) -> Response:
        folder = str(files("plotly") / "package_data") if name == "plotly.min.js" else ASSETS / "scripts"
        return send_from_directory(folder, name, mimetype="text/javascript", max_age=_YEAR)

    @server.errorhandler(InputError)
    def refuse(error: InputError) -> Response:
        return _json({"refusal": _reader_words().error(error)}, 400)
