"""The server under its real command, on loopback: one request, twenty users, memory and start-up."""

import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import requests

from app.actions.edit import edit
from app.actions.start import worked_example
from app.state import link
from benchmarks.report import report
from sircore.forecasting.backtest import FORECASTERS
from tests.support import Server

# The opening example, over a year and with deaths, so that all six charts and their bands are there.
STATE = edit(
    worked_example(), {"days": "365", "death_fraction": "0.1", "lockdown": "42:150", "gamma_error": "10"}
)
LINK = link.encode(STATE)
TRACK_LINK = link.encode(edit(STATE, {"place": "outbreak:mers-saudi-arabia-2014", "from": "", "to": ""}))
_USERS, _LOAD_SECONDS, _REQUESTS = 20, 30, 10_000


def move_slider(session: requests.Session, url: str) -> tuple[float, int]:
    """Seconds and bytes on the wire. Each value is new, so that no cache answers."""
    action = {"do": "set", "key": "beta", "value": str(random.uniform(0.2, 0.3))}
    began = time.perf_counter()
    reply = session.post(
        f"{url}api/update", json={"link": LINK, "actions": [action]}, timeout=30, stream=True
    )
    size = len(reply.raw.read())
    reply.raise_for_status()
    return time.perf_counter() - began, size


def one_user(url: str) -> None:
    with requests.Session() as session:
        times, sizes = np.array([move_slider(session, url) for _ in range(300)]).T
    median = np.median(times) * 1e3
    report(
        "A slider's request, bands included",
        f"median {median:.1f} ms, {sizes.max() / 1e3:.0f} kB",
        "",
        "25 ms, 60 kB",
        median <= 25 and sizes.max() <= 60e3,
    )


def twenty_users(url: str) -> None:
    end, errors = time.monotonic() + _LOAD_SECONDS, []

    def user(_: int) -> list[float]:
        times, due = [], time.monotonic() + random.random()
        with requests.Session() as session:
            while due < end:
                time.sleep(max(due - time.monotonic(), 0))
                try:
                    times.append(move_slider(session, url)[0])
                except requests.RequestException as error:
                    errors.append(error)
                due += 1
        return times

    def track_records() -> None:
        with requests.Session() as session:
            job: dict[str, object] = {"link": TRACK_LINK, "kind": "track"}
            for method in FORECASTERS * 100:
                while time.monotonic() < end:
                    reply = session.post(f"{url}api/work", json=job | {"method": method}, timeout=30)
                    errors.extend([reply] * (not reply.ok))
                    job["carry"] = reply.json().get("carry")
                    if not job["carry"]:
                        break

    tracker = threading.Thread(target=track_records)
    tracker.start()
    with ThreadPoolExecutor(_USERS) as pool:
        times = np.concatenate(list(pool.map(user, range(_USERS))))
    tracker.join()
    slow = np.quantile(times, 0.95) * 1e3
    figure = f"95% of {len(times)} within {slow:.0f} ms, {len(errors)} errors"
    report("20 users and a track record", figure, "", "300 ms, no errors", slow <= 300 and not errors)


def memory(server: Server) -> None:
    (worker,) = psutil.Process(server.process.pid).children()
    most = 0
    with requests.Session() as session:
        for _ in range(_REQUESTS):
            move_slider(session, server.url)
            most = max(most, worker.memory_info().rss)
    report(
        f"One worker over {_REQUESTS:,} requests", f"{most / 1e6:.0f} MB at most", "", "400 MB", most < 400e6
    )


def main() -> None:
    with Server():
        pass  # the first run may compile
    began = time.perf_counter()
    with Server() as server, requests.Session() as session:
        session.get(server.url, timeout=30).raise_for_status()
        move_slider(session, server.url)
        start = time.perf_counter() - began
        report("Start to a served page", f"{start:.1f} s", "", "5 s", start <= 5)
        one_user(server.url)
        twenty_users(server.url)


def main_memory() -> None:
    with Server("--workers", 1) as server:
        memory(server)
