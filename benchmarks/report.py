"""Timing, and printing a figure beside its baseline and its target."""

import statistics
import time
from collections.abc import Callable


def seconds(work: Callable[[], object], repeats: int = 15) -> float:
    """The median, after one run to warm up."""
    work()
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def report(work: str, figure: str, baseline: str, target: str, holds: bool) -> None:
    print(f"| {work} | {figure} | {baseline} | {target} | {'yes' if holds else 'NO'} |", flush=True)
