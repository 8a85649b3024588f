"""Fetching one file over HTTP, with a limit on its size and time, and a named cause for any failure."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from sircore.notes import InputError

if TYPE_CHECKING:
    import requests

SILENCE_SECONDS = 20.0
MAX_BYTES = 64 * 2**20
_MAX_SECONDS = 600
_PASSING_STATUSES = (429, 500, 502, 503, 504)


def is_address(location: str) -> bool:
    return location.lower().startswith(("http://", "https://"))


def fetch(
    url: str,
    path: Path,
    progress: Callable[[float], None],
    silence: float = SILENCE_SECONDS,
    seconds: float = _MAX_SECONDS,
) -> None:
    """`progress` gets the share done. A failure to write the file is left as the OSError that it is."""
    import requests  # slow to import, and seldom needed

    deadline = time.monotonic() + seconds
    with _session() as session, _request(session, url, path.name, silence) as reply, path.open("wb") as file:
        length = reply.headers.get("Content-Length", "")
        try:
            for chunk in reply.iter_content(2**16):
                file.write(chunk)
                if file.tell() > MAX_BYTES:
                    raise InputError("download-too-large", file=path.name, limit=MAX_BYTES // 2**20)
                if time.monotonic() > deadline:
                    raise InputError("download-broken", file=path.name)
                if length.isdigit():
                    progress(min(reply.raw.tell() / max(int(length), 1), 1))
        except requests.RequestException:
            raise InputError("download-broken", file=path.name) from None
    progress(1)


def _session() -> "requests.Session":
    import requests
    from urllib3 import Retry

    retry = Retry(
        total=2,
        read=False,
        other=0,
        status_forcelist=_PASSING_STATUSES,
        backoff_factor=0.5,
        raise_on_status=False,
        respect_retry_after_header=False,
    )
    session = requests.Session()
    for scheme in ("http://", "https://"):
        session.mount(scheme, requests.adapters.HTTPAdapter(max_retries=retry))
    return session


def _request(session: "requests.Session", url: str, name: str, silence: float) -> "requests.Response":
    from requests import exceptions

    try:
        reply = session.get(url, stream=True, timeout=silence)
    except exceptions.SSLError:
        raise InputError("download-certificate", file=name) from None
    except exceptions.ProxyError:
        raise InputError("download-proxy", file=name) from None
    except (exceptions.InvalidURL, exceptions.TooManyRedirects):
        raise InputError("download-address", file=name) from None
    except exceptions.RequestException:
        raise InputError("download-no-answer", file=name) from None
    except OSError:  # the plain kind is how requests says that it cannot open the trusted certificates
        raise InputError("download-no-certificates", file=name) from None
    if reply.status_code != 200:
        reply.close()
        raise InputError("download-refused", file=name, status=str(reply.status_code))
    return reply
