"""`make bench`: each figure beside its baseline from the same run. Name parts to run only those."""

import os
import sys

import app  # noqa: F401  (sets the BLAS threads, before NumPy loads)

os.environ.setdefault("SIRDASH_DATA", "../shared/data/jhu")  # never the download

from benchmarks import browser, library, model, planning, regions, server

PARTS = {
    "library": library.main,
    "model": model.main,
    "planning": planning.main,
    "regions": regions.main,
    "server": server.main,
    "place": server.main_place,
    "browser": browser.main,
    "memory": server.main_memory,
}

print("| Work | Measured | Baseline | Target | Holds |\n|---|---|---|---|---|")
for part in sys.argv[1:] or PARTS:
    PARTS[part]()
