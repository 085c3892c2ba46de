"""Speed and memory of `shadows` and `attribute`: python -m tests.benchmarks.shadows_speed"""

import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import scipy

from qdesk.core.attributes.frequency import ATTRIBUTES, Analysis
from qdesk.core.attributes.volume import AttributeVolume
from qdesk.io.reading import read_file
from qdesk.io.segy import write_segy
from qdesk.workflows.engine.blocks import Execution
from qdesk.workflows.shadows.shadows import ShadowSettings, find_shadows
from tests.benchmarks.measure import best_s, report
from tests.synthetic.shadow_lines import as_line, cube_of, layered_line, with_body

SETTINGS = ShadowSettings(execution=Execution(jobs=1))


def surveys():
    """Each has one body of 7 ms."""
    line = layered_line(1, traces=500, record_s=4.0)
    for traces in (20_000, 60_000):
        long = as_line(np.pad(line.samples, ((0, traces - 500), (0, 0)), "symmetric"))
        long.samples[...] += (
            0.1
            * line.samples[:, -100:].std()
            * np.random.default_rng(0).standard_normal(long.samples.shape, np.float32)
        )
        yield (
            f"line of {traces:,} traces",
            with_body(long, np.abs(np.arange(traces) - 900), 1.2, 55, 0.12, 0.007),
        )
    cube = cube_of(line, 250)
    distance = np.hypot(cube.geometry.inline - 200, cube.geometry.crossline / 2 - 270)
    yield "cube of 62,500 traces", with_body(cube, distance, 1.2, 55, 0.12, 0.007)


def round_trip_s(survey):
    block = survey.read(slice(2000))
    return (
        best_s(lambda: scipy.fft.irfft(scipy.fft.rfft(block)), clock=time.process_time)
        * survey.trace_count
        / 2000
    )


def main():
    with tempfile.TemporaryDirectory() as folder:
        for name, survey in surveys():
            write_segy(survey, Path(folder) / "stack.sgy")
            stack = read_file(Path(folder) / "stack.sgy")
            taken_s = best_s(lambda stack=stack: find_shadows(stack, SETTINGS), 2, time.process_time)
            report(f"shadows, {name}", taken_s / round_trip_s(survey), "round trips", "at most 10")
            tracemalloc.start()
            found = find_shadows(stack, SETTINGS)
            report(
                f"… memory, with {len(found.bodies)} listed", tracemalloc.get_traced_memory()[1] / 1e6, "MB"
            )
            tracemalloc.stop()
    for name in ATTRIBUTES:
        volume = AttributeVolume(survey, name, Analysis(survey.dt_s))
        taken_s = best_s(lambda volume=volume: volume.read(slice(2000)), 3, time.process_time)
        report(f"attribute {name}", taken_s * survey.trace_count / 2000 / round_trip_s(survey), "round trips")


if __name__ == "__main__":
    main()
