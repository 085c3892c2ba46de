"""Timing and reporting that every benchmark shares."""

import time
from pathlib import Path


def best_s(work, repeats=5, clock=time.perf_counter):
    """The shortest of several runs, after one that warms caches and compiles."""
    work()
    times = []
    for _ in range(repeats):
        started = clock()
        work()
        times.append(clock() - started)
    return min(times)


def peak_memory_mb():
    """The most memory that this process has held (Linux)."""
    line = next(line for line in Path("/proc/self/status").read_text().splitlines() if "VmHWM" in line)
    return int(line.split()[1]) / 1024


def report(what, figure, unit, target=""):
    """Print one row of the manual's speed table."""
    print(f"| {what} | {figure:.3g} {unit} | {target} |", flush=True)
