"""No gesture on a plot may open, close, move or resize a panel."""

import threading

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from qdesk.model.items import Item
from tests.gui.surveys import write_line, write_vsp
from tests.gui.user import LEFT, PLAIN
from tests.synthetic.rock_wells import true_logs, write_well_las


def places(user):
    """Of the window, each panel and the traces themselves."""
    user.bench.settle()
    docks = [dock for dock in user.window.docks.values() if dock.isVisible()]
    plot = user.bench.viewer.view.plot
    widgets = {dock.objectName(): dock for dock in docks} | ({"traces": plot} if plot.isVisible() else {})
    found = {name: (each.mapTo(user.window, QPoint()), each.size()) for name, each in widgets.items()}
    return found | {"window": user.window.size()}


def test_drawing_windows_and_picking_horizons_move_no_panel(user, tmp_path):
    line = user.open(write_line(tmp_path / "line.sgy"))
    user.press("draw-windows")
    before = places(user)
    user.drag((20, 190), (60, 410))
    user.drag((20, 1180), (60, 1420))
    assert user.selected.value is not None and "spectrum" in before and places(user) == before
    user.key(Qt.Key.Key_Escape)
    user.select(line)
    user.key(Qt.Key.Key_H)
    before = places(user)
    user.click((30, 300))
    user.key(Qt.Key.Key_PageUp)
    user.bench.tell("A fault. " * 40)
    assert user.selected.name == "Horizon 1" and "spectrum" not in before and places(user) == before
    QTest.mouseClick(user.window.waiting_panels, LEFT)
    assert "spectrum" in places(user)


def test_dragging_on_a_vsp_while_jobs_run_moves_no_panel(user, tmp_path, qtbot):
    user.open(write_vsp(tmp_path / "vsp.sgy"))
    user.press("vsp-q")
    user.fill("intervals", "200,800,1400")
    user.press("pick-first-breaks")
    before = places(user)
    user.drag((1.8, 800), (1.8, 1000), "results")
    user.drag((20, 260), (24, 300))
    user.click((30, 330), ctrl=True)
    assert user.project.undo_label != "Change settings" and places(user) == before
    ended, row = threading.Event(), user.window.job_row
    for name in "AB":
        user.bench.jobs.start(name, f"Job {name}", lambda progress: ended.wait(30))
    qtbot.waitUntil(row.others.isVisible)
    shown = {name for name, dock in user.window.docks.items() if dock.isVisible()}
    QTest.mouseClick(row.others, LEFT)
    QTest.mouseClick(row.cancel, LEFT)
    running = [name for name in "AB" if user.bench.jobs.running_s(name) is not None]
    ended.set()
    assert running == ["A"] and shown < set(before) and places(user) == before


def test_a_remembered_layout_brings_back_no_other_panel_and_a_title_maximises(user, tmp_path):
    user.open(write_well_las(tmp_path / "well.las", true_logs()))
    line = user.open(write_line(tmp_path / "line.sgy"))
    user.add(Item("A name much too long for any panel " * 8, line.value))
    user.run("workspace Rock physics")
    user.run("workspace Seismic")
    desk, viewer = user.window.desk, user.window.docks["viewer"]
    handle = viewer.geometry().topRight() + QPoint(3, 200)
    QTest.mousePress(desk, LEFT, PLAIN, handle)
    user.move(desk, handle - QPoint(60, 0))
    user.bench.settle()
    QTest.mouseRelease(desk, LEFT, PLAIN, handle - QPoint(60, 0))
    before = places(user)
    assert user.window.was_rearranged
    user.run("workspace VSP")
    user.run("workspace Seismic")
    assert places(user) == before and set(before) == {"project", "viewer", "settings", "traces", "window"}
    user.double_click(viewer.titleBarWidget())
    assert set(places(user)) == {"viewer", "traces", "window"} and viewer.width() == user.window.width()
    user.double_click(viewer.titleBarWidget())
    assert places(user) == before
