"""Time and memory of reading a file, each run in a fresh process, start-up included."""

import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

import numpy as np

_DAYS = 500
_SCRIPT = """import sys, sircore
sircore.read_cases(sys.argv[1], region="All regions")
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))"""


def write_regions(path: Path, regions: int) -> None:
    random, days = np.random.default_rng(1), [date(2020, 3, 1) + timedelta(day) for day in range(_DAYS)]
    with path.open("w") as file:
        file.write("date,region,new_cases,total_cases,total_deaths,rate\n")
        for region in range(regions):
            new = random.poisson(random.uniform(20, 4000), _DAYS)
            for day, cases, total in zip(days, new, new.cumsum(), strict=True):
                file.write(
                    f"{day:%d/%m/%Y},District {region},{cases},{total},{total // 70},{total / 977:.2f}\n"
                )


def measure(regions: int) -> tuple[float, float, float]:
    """The file's megabytes, the seconds taken, and the peak megabytes of memory."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "cases.csv"
        write_regions(path, regions)
        began = time.perf_counter()
        peak = subprocess.run([sys.executable, "-c", _SCRIPT, path], capture_output=True, check=True).stdout
        return path.stat().st_size / 1e6, time.perf_counter() - began, int(peak) / 1024
