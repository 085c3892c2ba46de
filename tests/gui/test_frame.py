import re
import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLineEdit

from qdesk.gui.controllers.help import page_in_use
from qdesk.gui.views.manual import ManualWindow
from qdesk.io.resources import MANUAL
from tests.gui.surveys import draw_two_windows, write_line, write_vsp


def shown_docks(user):
    return {name for name, dock in user.window.docks.items() if dock.isVisible()}


def test_every_command_has_a_tip_and_says_what_it_needs(user):
    for name, command in user.bench.actions.commands.items():
        action = user.bench.actions[name]
        assert command.tip.endswith("."), name
        assert action.isEnabled() or command.needs().endswith("."), name
    keys = [each.key for each in user.bench.actions.commands.values() if each.key]
    assert len(keys) == len(set(keys))


def test_every_offered_workflow_has_a_command_and_a_page(user, qdesk):
    for name, offer in user.bench.recipes.offers.items():
        assert qdesk(name, "--help")[1].startswith(f"usage: qdesk {name}")
        assert (MANUAL / offer.page).is_file(), name


def test_docks_and_the_workspace_follow_the_selection(user, tmp_path):
    assert user.window.welcome.isVisible()
    user.open(write_line(tmp_path / "line.sgy"))
    assert "spectrum" not in shown_docks(user)
    windows = draw_two_windows(user)
    assert {"project", "viewer", "spectrum", "settings"} <= shown_docks(user)
    user.open(write_vsp(tmp_path / "vsp.sgy"))
    assert user.bench.workspaces.current == "VSP"
    user.select(windows)
    assert user.bench.workspaces.current == "Seismic"
    user.window.docks["spectrum"].close()
    user.select(windows)
    assert "spectrum" not in shown_docks(user)
    user.run("reset-layout")
    assert "spectrum" in shown_docks(user)
    assert user.window.size().toTuple() == (1366, 768)
    for control in user.window.desk.findChildren(QComboBox) + user.window.desk.findChildren(QAbstractButton):
        assert control.toolTip() or not control.isVisible() or control.inherits("QTableCornerButton")


def test_a_users_layout_is_not_sized_while_it_is_restored(user, tmp_path, monkeypatch):
    user.open(write_line(tmp_path / "line.sgy"))
    window, desk = user.window, user.window.desk
    desk.resizeDocks([window.docks["project"]], [333], Qt.Orientation.Horizontal)
    user.bench.settle()
    window.was_rearranged, width_px = True, window.docks["project"].width()
    user.run("workspace VSP")
    restore, sizings = desk.restoreState, []

    def restore_with_a_resize(state):
        window.size_docks = lambda: sizings.append(desk.size())
        QApplication.sendEvent(desk, QResizeEvent(desk.size(), desk.size()))
        sizings.append("restored")
        return restore(state)

    monkeypatch.setattr(desk, "restoreState", restore_with_a_resize)
    user.run("workspace Seismic")
    assert (sizings, window.docks["project"].width()) == (["restored"], width_px)


def test_a_bad_value_is_explained_and_changes_nothing(user, tmp_path):
    user.open(write_line(tmp_path / "line.sgy"))
    before = draw_two_windows(user)
    user.fill("band", "ten")
    assert user.selected is before
    labels = user.bench.inspector.view.form.findChildren(type(user.window.notice.message))
    assert any("needs 2 numbers" in label.text() for label in labels)


def test_rename_delete_and_undo(user, tmp_path):
    line = user.open(write_line(tmp_path / "line.sgy"))
    draw_two_windows(user)
    user.select(line)
    user.run("rename")
    editor = user.bench.editing.tree.findChild(QLineEdit)
    QTest.keyClicks(editor, "<b>North</b> & co")
    QTest.keyClick(editor, Qt.Key.Key_Return)
    user.bench.settle()
    assert user.bench.inspector.view.name.text() == "<b>North</b> & co"
    user.run("delete")
    assert user.window.welcome.isVisible()
    user.run("undo")
    assert [item.name for item in user.project] == ["<b>North</b> & co", "Two windows"]


def test_cancel_stops_a_job_and_drops_its_result(user, qtbot):
    ended, results = threading.Event(), []

    def work(progress):
        try:
            while not ended.wait(0.01):
                progress.report(0.5, "halfway")
        finally:
            ended.set()

    user.bench.jobs.start("slow", "A slow job", work, results.append)
    qtbot.waitUntil(user.window.job_row.isVisible)
    QTest.mouseClick(user.window.job_row.cancel, Qt.MouseButton.LeftButton)
    assert ended.wait(30)
    user.bench.settle()
    assert results == []
    assert not user.window.job_row.isVisible()


def test_a_table_is_copied_with_all_its_columns_and_digits(user, tmp_path):
    user.open(write_line(tmp_path / "line.sgy"))
    found = draw_two_windows(user).value
    view = user.bench.pages.docks["spectrum"].view
    user.turn_to("Table", "spectrum")
    QTest.keyClick(view.table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    names, cells = (line.split("\t") for line in QApplication.clipboard().text().splitlines())
    assert float(cells[names.index("inv_q")]) == pytest.approx(found.inv_q)


def test_an_export_never_replaces_an_input(user, tmp_path):
    path = write_line(tmp_path / "line.sgy")
    before = path.read_bytes()
    user.open(path)
    user.run("export", path)
    assert "is an input" in user.notice
    assert path.read_bytes() == before


def test_f1_opens_the_page_for_the_work_in_hand(user, tmp_path):
    assert page_in_use(user.bench) == "tutorial.md"
    user.open(write_line(tmp_path / "line.sgy"))
    draw_two_windows(user)
    user.bench.inspector.view.setFocus()
    user.key(Qt.Key.Key_F1)
    manual = user.window.findChild(ManualWindow)
    assert manual.isVisible()
    assert manual.page.toPlainText().startswith("Two windows")


def test_the_manual_links_to_pages_and_pictures_that_exist():
    pages = [*MANUAL.glob("*.md"), MANUAL.parent / "README.md"]
    links = {
        (page, link)
        for page in pages
        for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8"))
    }
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []
    listed = {link for page, link in links if page.name == "index.md"}
    assert listed == {page.name for page in MANUAL.glob("*.md")} - {"index.md"}
