"""The report on the built-in winter and on 3,000 regions; and the page on those, with a slider beside it."""

import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from benchmarks.report import report
from benchmarks.server import User
from tests.browser.page import Page
from tests.callbacks import Callbacks
from tests.support import ROOT, Server, wait_for
from tests.winter import EXAMPLE, TODAY

_REGIONS = 3000


def counties() -> pd.DataFrame:
    """Each is a random share of one state's influenza admissions, with all its years."""
    states = (
        pd.read_csv(EXAMPLE)
        .query(f"disease == 'Influenza' and date <= '{TODAY}'")
        .dropna(subset="new_admissions")
    )
    tables, random = [table for _, table in states.groupby("region")], np.random.default_rng(0)

    def county(number: int) -> pd.DataFrame:
        state, share = tables[number % len(tables)], random.uniform(0.02, 0.5)
        admissions = random.binomial(state.new_admissions.astype(int), share)
        people = (share * state.population).round()
        return state[["date", "disease"]].assign(
            region=f"County {number}", population=people, new_admissions=admissions
        )

    return pd.concat(map(county, range(_REGIONS)))


def run_report(*arguments: object) -> tuple[float, float, int]:
    """Seconds, the most memory of all its processes together, and the lines of progress."""
    command = [sys.executable, "-m", "app", "report", *map(str, arguments), "--as-of", str(TODAY)]
    began, most = time.perf_counter(), 0
    process = psutil.Popen(command, cwd=ROOT, stderr=subprocess.PIPE, text=True)
    while process.poll() is None:
        with suppress(psutil.NoSuchProcess):
            most = max(most, sum(each.memory_full_info().pss for each in [process, *process.children(True)]))
        time.sleep(0.2)
    told = process.communicate()[1]
    if process.returncode:
        raise RuntimeError(told)
    return time.perf_counter() - began, most, told.count("Forecasting the regions")


def on_the_page(path: Path) -> None:
    with Server() as server, ThreadPoolExecutor(1) as pool:
        page, user = Page(path.parent), User(server, Callbacks(server.url))
        try:
            page.open(server.url)
            page.upload(path)
            began = time.perf_counter()
            page.find("#tab-regions").click()
            page.find("#regions-progress")
            done = pool.submit(wait_for, lambda: page.all("#regions-headline"), 600, "the table")
            times = []
            while not done.done():
                times.append(user.move_slider()[0])
                time.sleep(0.5)
            done.result()
            took, slow = time.perf_counter() - began, 1e3 * np.quantile(times, 0.95)
        finally:
            page.driver.quit()
    report(
        f"The Regions view on {_REGIONS:,} regions", f"{took:.0f} s, with progress", "", "90 s", took <= 90
    )
    report("A slider's request meanwhile", f"95% within {slow:.0f} ms", "", "300 ms", slow <= 300)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path, out = Path(folder) / "counties.csv", Path(folder) / "report.html"
        run_report(EXAMPLE, "--disease", "rsv", "--out", out)  # compiles
        took = run_report(EXAMPLE, "--diseases", "all", "--out", out)[0]
        report("`report` on 52 regions and three viruses", f"{took:.1f} s", "", "15 s", took <= 15)
        counties().to_csv(path, index=False)
        took, memory, lines = run_report(path, "--out", out)
        figure = f"{took:.0f} s, {memory / 1e6:.0f} MB, {lines} lines of progress"
        report(f"`report` on {_REGIONS:,} regions", figure, "", "90 s, 1 GB", took <= 90 and memory <= 1e9)
        on_the_page(path)
