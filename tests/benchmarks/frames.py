"""The frame, the unit of every benchmark of the window: one pan of a bare pyqtgraph image of screen size.

Run those benchmarks under `xvfb-run -s "-screen 0 1600x900x24"`.
"""

import gc
import os
import statistics
import tempfile
import time

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QApplication

from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.launch import application
from qdesk.gui.views.theme import lookup_table
from tests.gui.user import User

SCREEN_PX = (1600, 900)


def step_s(step, count=40, clock=time.process_time):
    """The median time of `step(number)` with all the drawing that it causes; by default, CPU time."""
    times = []
    for number in range(count + 5):
        started = clock()
        step(number)
        for _ in range(3):  # The refresh, the scene's update, and the painting each take a turn.
            QApplication.processEvents()
        times.append(clock() - started)
        time.sleep(0.012)  # pyqtgraph drops mouse moves that come sooner.
    return statistics.median(times[5:])


def frame_s():
    application()
    plot = pg.PlotWidget()
    samples = np.random.default_rng(0).normal(size=SCREEN_PX[::-1]).astype(np.float32)
    plot.addItem(pg.ImageItem(samples, axisOrder="row-major", levels=(-2, 2), lut=lookup_table("seismic")))
    plot.setRange(xRange=(0, SCREEN_PX[0]), yRange=(0, SCREEN_PX[1]), padding=0)
    plot.resize(*SCREEN_PX)
    plot.show()
    frame = step_s(lambda number: plot.getViewBox().translateBy(x=3 if number % 2 else -3))
    plot.close()
    return frame


def user_at_screen():
    os.environ["QDESK_HOME"] = tempfile.mkdtemp(prefix="qdesk-benchmark-")
    application()
    gc.disable()
    bench = Workbench()
    user = User(bench)
    bench.window.resize(*SCREEN_PX)
    bench.window.show()
    bench.install_subjects()
    return user
