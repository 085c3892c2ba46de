"""A dragged boundary on 300 levels, the whole of `vsp-q` on 300 and 3,000, and a fibre of 5,000 channels.

xvfb-run -s "-screen 0 1600x900x24" python -m tests.benchmarks.vsp
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from PySide6.QtTest import QTest

from qdesk.io.segy import write_segy
from qdesk.model.items import Item
from qdesk.workflows.vsp.profile import measure_vsp_q
from tests.benchmarks.frames import frame_s, step_s, user_at_screen
from tests.benchmarks.measure import best_s, report
from tests.gui.user import LEFT, PLAIN
from tests.synthetic.vsp import Survey

_MEASURED = """
import sys, time
from qdesk.cli.main import main
from tests.benchmarks.measure import peak_memory_mb
assert not main(sys.argv[1:])
print(time.process_time(), peak_memory_mb())
"""


def survey_of(levels):
    return Survey(depth_m=np.linspace(200, 1400, levels), upgoing=True, noise=0.05, coupling=0.2).seismic()


def drag_s(user):
    viewport, (first, last) = user.pixels("results", (1.8, 800), (1.8, 1000))
    QTest.mouseMove(viewport, first)
    QTest.mousePress(viewport, LEFT, PLAIN, first)
    seconds = step_s(lambda number: QTest.mouseMove(viewport, first + (last - first) * ((number + 5) / 50)))
    assert user.selected.value.rows.base_m[1] > 950, "the refit did not keep up with the mouse"
    QTest.mouseRelease(viewport, LEFT, PLAIN, last)
    return seconds


def fibre(folder):
    """Each command runs in a process of its own, so that its memory is its own."""
    survey = Survey(depth_m=np.linspace(200, 1400, 5000), length_s=1.6, noise=0.5)
    write_segy(survey.seismic(), folder / "fibre.sgy")
    for name, output in (("vsp-q", "q.csv"), ("vsp-step", "down.sgy")):
        words = (name, folder / "fibre.sgy", "--gauge-length", "10", "-o", folder / output)
        done = subprocess.run(
            [sys.executable, "-c", _MEASURED, *words], capture_output=True, text=True, check=True
        )
        seconds, megabytes = map(float, done.stdout.split()[-2:])
        report(f"`{name}` on 5,000 channels (16 MB)", seconds, "s of processor time", "10")
        report("… its memory", megabytes, "MB", "500")


def main():
    with tempfile.TemporaryDirectory() as folder:
        fibre(Path(folder))
    frame = frame_s()
    report("A frame", 1000 * frame, "ms")
    few, many = survey_of(300), survey_of(3000)
    user = user_at_screen()
    user.add(Item("VSP", few))
    user.press("vsp-q")
    user.fill("intervals", "200,500,800,1100,1400")
    report(
        "A boundary dragged on 300 levels, with the refit and every view", drag_s(user) / frame, "frames", "3"
    )
    few_s, many_s = (best_s(lambda each=each: measure_vsp_q(each), 3) for each in (few, many))
    report("`vsp-q` from raw traces, 300 levels", few_s, "s")
    report("… 3,000 levels", many_s / few_s, "times as long", "12")


if __name__ == "__main__":
    main()
