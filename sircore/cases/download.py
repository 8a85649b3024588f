"""Fetching the JHU archive, so that its folder is either whole or absent."""

import shutil
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from sircore.cases.jhu import FILES, POPULATION_FILE, load_archive
from sircore.notes import InputError

PUBLISHER = (
    "https://raw.githubusercontent.com/CSSEGISandData/COVID-19/"
    "4360e50239b4eb6b22f3a1759323748f36752177/csse_covid_19_data"
)
_MAX_FILE_BYTES = 64 * 2**20
_MAX_SECONDS_A_FILE = 600


def download_archive(
    source: str, folder: Path, progress: Callable[[float], None], timeout: float = 20
) -> None:
    """Fill `folder` from a base URL. `progress` gets the share done; `timeout` is for silence, in seconds."""
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        staging = Path(tempfile.mkdtemp(prefix=".download-", dir=folder.parent))
    except OSError:
        raise InputError("cache-not-writable") from None
    try:
        for index, name in enumerate(FILES):
            nested = source == PUBLISHER and name != POPULATION_FILE
            url = f"{source.rstrip('/')}/{'csse_covid_19_time_series/' * nested}{name}"
            _fetch(
                url, staging / name, lambda share, done=index: progress((done + share) / len(FILES)), timeout
            )
        load_archive(staging)  # an error page served with status 200 fails here
        staging.chmod(0o755)
        staging.rename(folder)
    except OSError:
        if not folder.is_dir():  # otherwise another process has just finished the same download
            raise InputError("cache-not-writable") from None
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _fetch(url: str, path: Path, progress: Callable[..., None], timeout: float) -> None:
    import requests  # slow to import, and needed once

    deadline = time.monotonic() + _MAX_SECONDS_A_FILE
    try:
        with requests.get(url, stream=True, timeout=timeout) as reply, path.open("wb") as file:
            if reply.status_code != 200:
                raise InputError("download-refused", file=path.name, status=str(reply.status_code))
            length = reply.headers.get("Content-Length", "")
            for chunk in reply.iter_content(2**16):
                file.write(chunk)
                if file.tell() > _MAX_FILE_BYTES or time.monotonic() > deadline:
                    raise InputError("download-broken", file=path.name)
                if length.isdigit():
                    progress(min(reply.raw.tell() / max(int(length), 1), 1))
    except requests.exceptions.ChunkedEncodingError:
        raise InputError("download-broken", file=path.name) from None
    except requests.RequestException:
        raise InputError("download-no-answer", file=path.name) from None
    progress(1)
