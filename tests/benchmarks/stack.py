"""Time and memory of `stack-q` with five horizons, on a cube of 100,000 traces, or 1,000,000 with --large."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import scipy

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Geometry, SampleAxis, Seismic
from qdesk.core.stack.rectangles import Rectangle, compare_rectangles
from qdesk.io.horizons import write_horizon
from qdesk.io.reading import read_file
from qdesk.io.segy import write_segy
from qdesk.workflows.engine.blocks import Execution
from qdesk.workflows.horizons.track import TrackSettings, track_horizon
from qdesk.workflows.stack.settings import StackQSettings
from qdesk.workflows.stack.stack_q import stack_q
from tests.benchmarks.measure import best_s, report
from tests.synthetic.stacks import reflections, with_noise

DT_S, SAMPLES, CROSSLINES = 0.002, 1500, 500
TIMES_S = np.array([0.5, 1.0, 1.5, 2.0, 2.5])
COMMAND = """
import sys, time
from qdesk.cli.main import main
from tests.benchmarks.measure import peak_memory_mb
assert main(sys.argv[1:]) == 0
print(peak_memory_mb(), time.process_time())
"""


class Cube(Seismic):
    """A thousand noisy copies of one trace, repeated."""

    def __init__(self, trace, count):
        row, column = np.divmod(np.arange(count, dtype=np.int32), CROSSLINES)
        self.geometry = Geometry("cube", 1 + np.arange(count), 1 + row, 1 + column, 25.0 * column, 25.0 * row)
        self.axis, self.warnings = SampleAxis(0.0, DT_S, SAMPLES), ()
        self.copies = with_noise(np.repeat(trace, 1009, axis=0), 0.005)

    def read(self, traces):
        return self.copies[self.geometry.cdp[traces] % len(self.copies)]


def traces_of_each_kind():
    many_s = np.arange(0.1, 2.9, 0.006)
    strength = np.random.default_rng(0).standard_normal(len(many_s))
    yield "isolated reflectors", reflections(TIMES_S, 1, TIMES_S / 150, DT_S, SAMPLES, peak_hz=35)
    yield "dense reflectors", reflections(many_s, strength, many_s / 150, DT_S, SAMPLES, peak_hz=35)


def measure(kind, cube, folder):
    count, at, clock = cube.trace_count, cube.geometry, time.process_time
    block = cube.read(slice(1000))
    trip_s = count / 1000 * best_s(lambda: scipy.fft.irfft(scipy.fft.rfft(block), SAMPLES), 20, clock)
    write_segy(cube, folder / "cube.sgy")
    horizons = [Horizon(np.full(count, each), None, at.inline, at.crossline) for each in TIMES_S]
    words = ["stack-q", folder / "cube.sgy", "-o", folder / "q.csv"]
    for index, horizon in enumerate(horizons):
        write_horizon(horizon, folder / f"{index}.csv")
        words += ["--horizon", folder / f"{index}.csv"]
    seismic, one_thread = read_file(folder / "cube.sgy"), StackQSettings(execution=Execution(jobs=1))
    what, unit = f"{count:,} traces, {kind}", "FFT round trips"
    report(
        f"`stack-q`, {what}: reading and measuring",
        best_s(lambda: stack_q(seismic, horizons, one_thread), 1, clock) / trip_s,
        unit,
        "≤ 5",
    )
    printed = subprocess.run([sys.executable, "-c", COMMAND, *words], capture_output=True, check=True).stdout
    memory_mb, cpu_s = map(float, printed.split()[-2:])
    report("… the whole command, with start-up and CSV in and out", cpu_s / trip_s, unit, "≤ 8")
    report("… its peak memory", memory_mb, "MB", "< 500")
    words = ["q-model", "--from", folder / "q.csv", "-o", folder / "model.csv"]
    printed = subprocess.run([sys.executable, "-c", COMMAND, *words], capture_output=True, check=True).stdout
    report(f"`q-model --from` its {4 * count:,} rows: peak memory", float(printed.split()[-2]), "MB", "≤ 200")
    if kind == "isolated reflectors":
        seed = TrackSettings((1, 1, 1e3 * TIMES_S[1]))
        report(f"`track`, {what}", best_s(lambda: track_horizon(seismic, seed), 1, clock) / trip_s, unit)
        windows = [Rectangle(np.arange(CROSSLINES), top_s, top_s + 0.3) for top_s in (0.35, 1.35)]
        report(
            "Q between two windows",
            1e3 * best_s(lambda: compare_rectangles(seismic, *windows), 10, clock),
            "ms",
        )


if __name__ == "__main__":
    for kind, trace in traces_of_each_kind():
        with tempfile.TemporaryDirectory() as folder:
            measure(kind, Cube(trace, 1_000_000 if "--large" in sys.argv else 100_000), Path(folder))
