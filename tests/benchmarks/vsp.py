"""A dragged boundary on 300 levels, and the whole of `vsp-q` on 300 and 3,000.

xvfb-run -s "-screen 0 1600x900x24" python -m tests.benchmarks.vsp
"""

import numpy as np
from PySide6.QtTest import QTest

from qdesk.model.items import Item
from qdesk.workflows.vsp.profile import measure_vsp_q
from tests.benchmarks.frames import frame_s, step_s, user_at_screen
from tests.benchmarks.measure import best_s, report
from tests.gui.user import LEFT, PLAIN
from tests.synthetic.vsp import Survey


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


def main():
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
