"""One step of the Q and gain sliders, with the traces and the spectra redrawn.

xvfb-run -s "-screen 0 1600x900x24" python -m tests.benchmarks.compensation_sliders
"""

import tempfile
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QSlider, QWidget

from qdesk.core.compensation import operators
from qdesk.core.data.horizon import Horizon
from qdesk.model.items import Item
from tests.benchmarks.frames import frame_s, step_s, user_at_screen
from tests.benchmarks.measure import report
from tests.benchmarks.window import TRACES, write_line


def forget_filters():
    for kept in (operators._table, operators._group):
        kept.cache_clear()


def slide_s(user, name):
    """Every step is a value that the slider has not had before, so no filter is ready for it."""
    slider = user.bench.inspector.view.findChild(QWidget, name).findChild(QSlider)
    start = slider.value()
    forget_filters()
    slider.setSliderDown(True)
    seconds = step_s(lambda number: slider.setValue(start + 22 - number))
    slider.setValue(start)
    slider.setSliderDown(False)
    user.bench.settle()
    return seconds


def main():
    frame = frame_s()
    report("A frame", 1000 * frame, "ms")
    user = user_at_screen()
    with tempfile.TemporaryDirectory() as folder:
        line = user.open(write_line(Path(folder) / "line.sgy", TRACES))
        seabed = Horizon(np.linspace(0.1, 0.5, TRACES), cdp=line.value.geometry.cdp)
        horizon = user.add(Item("Seabed", seabed, line.id))
        user.run("compensate")
        for case, ids in (("one Q", ()), ("a t* for each trace", (horizon.id,))):
            user.bench.recipes.set_input(user.selected, "horizon", ids)
            user.bench.settle()
            for label, name in (("Q", "q"), ("gain", "max_gain")):
                frames = slide_s(user, name) / frame
                report(f"A step of the {label} slider, {TRACES:,} traces, {case}", frames, "frames", "3")


if __name__ == "__main__":
    main()
