"""The link: `v=3&key=value&…&check=CRC`, in a URL's fragment. docs/links.md describes the format."""

import json
import re
import zlib
from urllib.parse import parse_qsl, urlencode

from app.state.fields import Settings
from app.state.kept import shorten_kept, spell_out_kept
from app.state.page import PageState, from_settings, to_settings
from app.state.upgrades import UPGRADES
from sircore.notes import InputError

VERSION = 3
MAX_LENGTH = 1_000_000
DEFAULT_ADDRESS = "http://127.0.0.1:8050/"
_MAX_SETTINGS = 600


def encode(state: PageState) -> str:
    return seal({"v": str(VERSION)} | shorten_kept(to_settings(state)))


def seal(settings: Settings) -> str:
    fragment = urlencode(settings | {"check": _checksum(settings)}, safe=":,")
    if len(fragment) > MAX_LENGTH:
        raise InputError("link-too-long", limit=MAX_LENGTH)
    return fragment


def decode(link: str) -> PageState:
    """Read a whole URL or its fragment. Anything short of the state that was sent is an error."""
    if len(link) > MAX_LENGTH:
        raise InputError("link-too-long", limit=MAX_LENGTH)
    try:
        pairs = parse_qsl(
            link.strip().split("#", 1)[-1], keep_blank_values=True, max_num_fields=_MAX_SETTINGS
        )
    except ValueError:
        raise InputError("link-damaged") from None
    settings = dict(pairs)
    if not re.fullmatch(r"[1-9][0-9]{0,5}", settings.get("v", "")) or len(settings) < len(pairs):
        raise InputError("link-damaged")
    if int(settings["v"]) > VERSION:
        raise InputError("link-newer")
    check = settings.pop("check", "")
    if check != _checksum(settings):
        raise InputError("link-cut-off" if len(check) < 8 else "link-damaged")
    written_in = int(settings.pop("v"))
    if written_in >= 3:  # before any upgrade, which may change the keys that it counts
        settings = spell_out_kept(settings)
    for version in range(written_in, VERSION):
        settings = UPGRADES[version](settings)
    try:
        return from_settings(settings)
    except InputError as error:
        # The link is whole, so a setting that we do not know comes from a later release.
        if error.code in ("unknown-setting", "unknown-choice"):
            raise InputError("link-newer") from error
        raise


def _checksum(settings: Settings) -> str:
    # Over the decoded values: mail programs and browsers change percent-escapes freely.
    return f"{zlib.crc32(json.dumps(sorted(settings.items())).encode()):08x}"
