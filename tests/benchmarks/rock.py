"""A dragged water line, a lasso and a pan on a million points, and the log chain against its samples.

xvfb-run -s "-screen 0 1600x900x24" python -m tests.benchmarks.rock
"""

import time
from functools import partial

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from qdesk.model.items import Item
from qdesk.workflows.rock.logs import compute_logs
from qdesk.workflows.rock.settings import LogsSettings, WaterSettings
from tests.benchmarks.frames import frame_s, step_s, user_at_screen
from tests.benchmarks.measure import best_s, report
from tests.gui.user import LEFT, PLAIN
from tests.synthetic.rock_wells import resistivity_well, true_logs, well_of

POINTS = 1_000_000
MIDDLE = Qt.MouseButton.MiddleButton


def drag_s(user, where, button, path_px):
    """The time of one move, with both docks redrawn. `path_px` gives each move's place from the middle."""
    viewport, (middle,) = user.pixels(
        where, user.window.docks[where].widget().plot.view_box.viewRect().center().toTuple()
    )
    QTest.mouseMove(viewport, middle + path_px(0))
    QTest.mousePress(viewport, button, PLAIN, middle + path_px(0))
    seconds = step_s(lambda number: QTest.mouseMove(viewport, middle + path_px(number + 1)))
    QTest.mouseRelease(viewport, button, PLAIN, middle + path_px(45))
    user.bench.settle()
    return seconds


def water_line_s(user):
    """The time of one move of the Pickett plot's line, with the logs, tracks and crossplot made anew."""
    user.add(Item("Resistivity", resistivity_well(30_000, noise=0.1)[0]))
    user.press("remedy")
    at = np.log10([user.selected.value.water_line.resistivity_ohm_m(0.25), 0.25])
    viewport, (node,) = user.pixels("results", at)
    seen = set()

    def move(number):
        QTest.mouseMove(viewport, node - QPoint(6 + number, 0))
        QApplication.processEvents()
        while user.project.is_stale(user.selected):
            time.sleep(0.001)
            QApplication.processEvents()
        seen.add(user.selected.value.water_line.rw_ohm_m)

    user.move(viewport, node)
    QTest.mousePress(viewport, LEFT, PLAIN, node)
    seconds = step_s(move)
    QTest.mouseRelease(viewport, LEFT, PLAIN, node)
    user.bench.settle()
    assert len(seen) > 30
    return seconds


def main():
    # First, since memory that a large well has left behind would favour the short one.
    chain = partial(compute_logs, settings=LogsSettings(fluid="gas", water=WaterSettings("archie")))
    short, long = (
        best_s(partial(chain, resistivity_well(count)[0]), 3, time.process_time)
        for count in (POINTS // 10, POINTS)
    )
    report(f"Log chain, {POINTS // 10:,} samples", 1000 * short, "ms")
    report("Log chain, ten times the samples", long / short, "times as long", "10")

    frame = frame_s()
    report("A frame", 1000 * frame, "ms")
    user = user_at_screen()
    report("Water line dragged, 30,000 samples", water_line_s(user) / frame, "frames", "3")
    user.add(Item("Well", well_of(true_logs(POINTS))))
    box = user.window.docks["crossplot"].widget().plot.view_box

    def loop(number):
        angle = 2 * np.pi * number / 46
        return QPoint(round(0.48 * box.width() * np.cos(angle)), round(0.48 * box.height() * np.sin(angle)))

    def sway(number):
        return QPoint(8 + number, 8 + number)

    for name, where, button, path in (
        ("Crossplot pan", "crossplot", MIDDLE, sway),
        ("Track pan", "logs", MIDDLE, sway),
        ("Lasso, with the tracks lit", "crossplot", LEFT, loop),
        ("Crossplot pan with a selection", "crossplot", MIDDLE, sway),
    ):
        report(f"{name}, {POINTS:,} points", drag_s(user, where, button, path) / frame, "frames", "3")
    assert int(user.window.docks["crossplot"].widget().note.text().split()[0].replace(",", "")) > POINTS / 10


if __name__ == "__main__":
    main()
