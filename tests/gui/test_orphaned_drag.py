import gc

import pytest
from PySide6.QtTest import QTest
from shiboken6 import isValid

from tests.gui.surveys import write_vsp
from tests.gui.user import LEFT, PLAIN


@pytest.mark.filterwarnings("error:Error sending")
def test_a_plot_may_be_laid_out_anew_under_a_drag(user, tmp_path):
    user.open(write_vsp(tmp_path / "vsp.sgy"))
    user.press("vsp-q")
    user.fill("intervals", "200,800,1400")
    plot = user.bench.pages.docks["results"].view.figure.plot

    def lay_out_anew():
        plot.redraw()
        gc.collect()

    user.drag((1.8, 400), (1.8, 600), "results", midway=lay_out_anew)
    user.drag((1.8, 800), (1.8, 1000), "results")
    assert user.selected.value.rows.base_m[0] == pytest.approx(1000, abs=20)


@pytest.mark.filterwarnings("error:Error sending")
@pytest.mark.parametrize(("command", "moves"), [("delete", True), ("undo", False)])
def test_a_line_may_go_between_the_press_and_the_first_move(user, tmp_path, command, moves):
    user.open(write_vsp(tmp_path / "vsp.sgy"))
    user.press("vsp-q")
    user.fill("intervals", "200,800,1400")
    viewport, (start, end) = user.pixels("results", (1.8, 800), (1.8, 1000))
    user.hover((1.8, 800), "results")
    QTest.mousePress(viewport, LEFT, PLAIN, start)
    (pressed,) = viewport.parent().scene().lastHoverEvent.dragItems().values()
    user.run(command)
    viewport.parent().redraw()
    gc.collect()
    assert not isValid(pressed) or pressed not in viewport.parent().scene().items()
    left = list(user.project)
    if moves:
        user.move(viewport, end)
    QTest.mouseRelease(viewport, LEFT, PLAIN, end if moves else start)
    user.bench.settle()
    assert list(user.project) == left
