"""Reads many damaged files, and reports any traceback, the slowest read and the most memory."""

import argparse
import tempfile
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path

from tests.benchmarks.measure import peak_memory_mb, report
from tests.io.damage import OTHERS, try_damaged


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=20_000)
    parser.add_argument("--first-seed", type=int, default=1000)
    parser.add_argument("--format", choices=OTHERS, help="Default: SEG-Y, SU, LAS and tables.")
    arguments = parser.parse_args()
    warnings.simplefilter("error")
    failures, read, slowest_s = Counter(), 0, 0.0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(arguments.first_seed, arguments.first_seed + arguments.count):
            started = time.process_time()
            try:
                read += try_damaged(seed, Path(folder) / "file", arguments.format)
            except Exception as error:
                frame = [
                    each for each in traceback.extract_tb(error.__traceback__) if "qdesk" in each.filename
                ][-1]
                where = f"{frame.filename}:{frame.lineno}"
                if not failures[where]:
                    print(f"seed {seed}: {where}: {error!r}")
                failures[where] += 1
            slowest_s = max(slowest_s, time.process_time() - started)
    print(f"{arguments.count:,} damaged files, of which {read:,} could still be read")
    report("Tracebacks", failures.total(), "", "0")
    report("Slowest read", slowest_s, "s")
    report("Peak memory", peak_memory_mb(), "MB")


if __name__ == "__main__":
    main()
