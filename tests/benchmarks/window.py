"""Pan, zoom, a window drag with its Q, and start-up.

xvfb-run -s "-screen 0 1600x900x24" python -m tests.benchmarks.window
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from qdesk.io.segy import write_segy
from qdesk.model.display import Display
from tests.benchmarks.frames import frame_s, step_s, user_at_screen
from tests.benchmarks.measure import report
from tests.gui.user import LEFT, PLAIN
from tests.synthetic.stacks import as_stack, reflections, with_noise

TRACES = 2000
DISPLAYS = {
    "AGC and band-pass": Display(agc=True, band=(10, 60)),
    "wiggles": Display("variable area"),
    "wiggles over density": Display("wiggle over density"),
}
# Each program ends as soon as its window has been painted.
_UNTIL_PAINTED = """
import os
from PySide6.QtWidgets import QApplication
def stop(*unused):
    QApplication.processEvents()
    os._exit(0)
QApplication.exec = stop
"""
_BARE = _UNTIL_PAINTED + "import pyqtgraph as pg; app = pg.mkQApp(); plot = pg.plot([1, 2]); app.exec()"
_QDESK = (
    _UNTIL_PAINTED.replace("    QApplication.processEvents()\n", "")
    + "from qdesk.cli.main import main; main([])"
)


def write_line(path, count):
    random = np.random.default_rng(0)
    time_s = np.sort(random.uniform(0.1, 2.9, 300))
    trace = reflections(time_s, random.normal(size=300), time_s / 90, 0.002, 1500)
    write_segy(as_stack(with_noise(np.repeat(trace, count, axis=0), 0.01), 0.002), path)
    return path


def drag_s(user, start, button):
    viewport, (pixel,) = user.pixels("viewer", start)
    QTest.mouseMove(viewport, pixel)
    QTest.mousePress(viewport, button, PLAIN, pixel)
    seconds = step_s(
        lambda number: QTest.mouseMove(viewport, pixel + QPoint(10 + 3 * number, 2 * number % 30))
    )
    QTest.mouseRelease(viewport, button, PLAIN, pixel)
    user.bench.settle()
    return seconds


def gestures_s(user, path, count):
    user.dialogs.answers = ["Discard"]
    user.run("new")
    user.open(path)
    middle = (count / 2, 1500)
    user.wheel(middle, 1)
    times = {"Pan": drag_s(user, middle, Qt.MouseButton.MiddleButton)}
    viewport, (pixel,) = user.pixels("viewer", middle)
    times["Zoom"] = step_s(lambda number: user.turn_wheel(viewport, pixel, 1 if number % 8 < 4 else -1))
    for name, display in DISPLAYS.items():
        user.bench.viewer.change_display(**vars(display))
        times[f"Pan, {name}"] = drag_s(user, middle, Qt.MouseButton.MiddleButton)
    user.bench.viewer.change_display(**vars(Display()))
    user.run("whole-section")
    user.press("draw-windows")
    user.drag((0.2 * count, 400), (0.4 * count, 900))
    user.drag((0.2 * count, 1800), (0.4 * count, 2300))
    before = user.selected.value
    times["Window drag with its Q"] = drag_s(user, (0.27 * count, 2050), LEFT)
    assert user.selected.value.inv_q != before.inv_q
    return times


def start_up_s(program):
    started = time.perf_counter()
    subprocess.run([sys.executable, "-c", program], check=True)
    return time.perf_counter() - started


def main():
    frame = frame_s()
    report("A frame", 1000 * frame, "ms")
    user = user_at_screen()
    with tempfile.TemporaryDirectory() as folder:
        small, large = (
            gestures_s(user, write_line(Path(folder) / f"{count}.sgy", count), count)
            for count in (TRACES, 10 * TRACES)
        )
    for name, seconds in small.items():
        report(f"{name}, {TRACES:,} traces", seconds / frame, "frames", "2")
        report(f"{name}, ten times the traces", large[name] / seconds, "times as long", "1.3")
    bare, own = map(
        statistics.median, zip(*((start_up_s(_BARE), start_up_s(_QDESK)) for _ in range(7)), strict=True)
    )
    report("The window appears, against a bare pyqtgraph window", own / bare, "times", "2")


if __name__ == "__main__":
    main()
