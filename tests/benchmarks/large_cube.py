"""Opens a cube in the window twice, and steps through its time slices: 0.5 GB, or with --large 5 GB.

xvfb-run -s "-screen 0 1600x900x24" python -m tests.benchmarks.large_cube
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.benchmarks.measure import peak_memory_mb, report
from tests.synthetic.segy_bytes import noise, segy_bytes

CROSSLINES, SAMPLES = 1000, 1001


def write_cube(path, size_bytes):
    crossline = np.arange(CROSSLINES)
    headers = {21: crossline + 1, 71: -10, 181: 5_000_000 + 125 * crossline, 193: crossline + 1}
    line = np.frombuffer(segy_bytes(noise(CROSSLINES, SAMPLES), headers), np.uint8)
    traces = line[3600:].reshape(CROSSLINES, -1).copy()
    with path.open("wb") as stream:
        stream.write(line[:3600])
        for inline in range(1, 2 + size_bytes // traces.nbytes):
            traces[:, 184:192].view(">i4")[:] = (60_000_000 + 250 * inline, inline)
            stream.write(traces)


def show_first_line(path):
    """Prints the seconds to the first picture, the passes over the headers, and the peak memory."""
    from qdesk.gui.controllers.workbench import Workbench
    from qdesk.gui.launch import application
    from qdesk.io.segy import index

    passes, scan = [], index._scan
    index._scan = lambda *arguments: passes.append(1) or scan(*arguments)

    application()
    bench = Workbench()
    bench.window.resize(1600, 900)
    bench.window.show()
    bench.install_subjects()
    started = time.perf_counter()
    bench.open_requested.emit([path])
    bench.settle()
    bench.window.grab()
    assert bench.viewer.view.plot.picture.image is not None
    print(time.perf_counter() - started, len(passes), peak_memory_mb())
    bench.project.reset()
    bench.window.close()
    bench.destroy()


def step_slices(path):
    from PySide6.QtCore import Qt

    from tests.benchmarks.frames import frame_s, step_s, user_at_screen
    from tests.benchmarks.window import drag_s

    frame, user = frame_s(), user_at_screen()
    user.open(path)
    viewer, started = user.bench.viewer, time.perf_counter()
    viewer.stepping.go_to("Time slice")
    user.bench.settle()
    report("The one pass for time slices", time.perf_counter() - started, "s")
    seconds = step_s(lambda number: viewer.stepping.step(7), clock=time.perf_counter)
    report("A step to another time slice, by the clock", seconds / frame, "frames", "5")
    report("The same in CPU time", step_s(lambda number: viewer.stepping.step(-7)) / frame, "frames", "5")
    middle = np.mean(viewer.view.plot.ranges, axis=1)
    report("Pan of a time slice", drag_s(user, middle, Qt.MouseButton.MiddleButton) / frame, "frames", "2")
    report("Peak memory with time slices", peak_memory_mb(), "MB")


def segyio_pass_s(path):
    import segyio

    started = time.perf_counter()
    with segyio.open(path, ignore_geometry=True) as cube:
        cube.attributes(189)[:]
    return time.perf_counter() - started


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", action="store_true")
    parser.add_argument("--show", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.show:
        show_first_line(arguments.show)
        return
    size_gb = 5 if arguments.large else 0.5
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "cube.sgy"
        write_cube(path, int(size_gb * 1e9))
        baseline_s = min(segyio_pass_s(path) for _ in range(2))
        for when, most_passes in (("opened", 1), ("reopened", 0)):
            words = [sys.executable, "-m", __spec__.name, "--show", path]
            out = subprocess.check_output(
                words, env=os.environ | {"QDESK_HOME": folder, "QT_QPA_PLATFORM": "offscreen"}
            )
            elapsed_s, passes, memory_mb = map(float, out.split())
            what = f"{size_gb:g} GB cube {when}"
            report(f"{what}: first line", elapsed_s / baseline_s, "× segyio's pass for one header field")
            report(f"{what}: passes over its headers", passes, "", f"at most {most_passes}")
            report(f"{what}: peak memory", memory_mb, "MB", "under 500 MB")
        step_slices(path)


if __name__ == "__main__":
    main()
