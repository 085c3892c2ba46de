import errno
import os
import shutil

import numpy as np
import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import Qt as GuiQt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QLabel, QLineEdit, QPushButton, QWidget

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.well import Well
from qdesk.gui.controllers.files.autosave import INTERVAL_MS, Autosave
from qdesk.gui.controllers.files.errors import UnexpectedErrors
from qdesk.gui.controllers.files.locks import ProjectLock
from qdesk.model.items import Item
from qdesk.model.project_file import read_project
from qdesk.model.recovery import Recovery
from tests.gui.user import LEFT
from tests.synthetic.segy_bytes import DEPTHS_M, noise, segy_bytes, vsp_samples


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


def picks(name="Top"):
    return Item(name, Horizon(np.array([0.05, 0.06]), cdp=np.array([1, 2])))


def preview(user, *paths, command="open"):
    user.dialogs.keep_open, user.dialogs.files = True, list(paths)
    user.run(command)
    return user.dialogs.presented[-1]


def choose(user, choice, text):
    choice.setCurrentText(text)
    choice.activated.emit(choice.currentIndex())
    user.bench.settle()


def click(user, button):
    QTest.mouseClick(button, LEFT)
    user.bench.settle()


def test_a_clean_file_opens_without_a_question_and_a_hopeless_one_is_told(user, write):
    user.open(write("line.sgy", segy_bytes(noise(5))), write("empty.las", ""))
    assert ([item.name for item in user.project], user.dialogs.presented) == (["line"], [])
    assert "empty.las: It is empty" in user.notice


def test_an_interval_in_doubt_is_asked_for_and_saved_with_the_project(user, write, tmp_path):
    dialog = preview(user, write("line.sgy", segy_bytes(noise(5), {117: 4000})))
    assert "“Sample interval”" in dialog.problem.text()
    assert dialog.text.toPlainText().startswith("C 1 A TEST")
    assert not dialog.take.isEnabled()
    line = dialog.form.findChild(QWidget, "sample_interval").findChild(QLineEdit)
    line.setFocus()
    QTest.keyClicks(line, "4\r")
    user.bench.settle()
    assert len(user.project) == 0
    click(user, dialog.take)
    user.run("save", tmp_path / "p.qdesk")
    assert read_project(tmp_path / "p.qdesk")[0].items[0].value.dt_s == 0.004


def test_a_plotted_byte_becomes_the_depth_and_undo_takes_it_back(user, write):
    user.open(write("vsp.sgy", segy_bytes(vsp_samples(), {233: DEPTHS_M})))
    dialog = preview(user, command="read-again")
    dialog.headers.byte.setValue(233)
    np.testing.assert_array_equal(dialog.headers.figure.plot.figure.panels[0].layers[0].y, DEPTHS_M)
    choose(user, dialog.headers.use, "depth")
    assert dialog.summary.text().startswith("VSP")
    click(user, dialog.take)
    assert (user.selected.value.geometry.layout, user.selected.source.overrides.byte) == (
        "vsp",
        ("depth=233",),
    )
    user.run("undo")
    assert user.selected.value.geometry.layout == "line"


def test_curves_and_columns_are_chosen_from_lists(user, write):
    logs = write("logs.csv", "depth,GR,XX\n1,50,60\n2,51,61\n")
    dialog = preview(user, logs, write("top.txt", "300 100 500.5\n301 100 501.5\n"))
    choose(user, dialog.meanings.choices[1], "gamma")
    click(user, dialog.take)
    assert user.project.holding(Well)[0].value.log("gamma").tolist() == [60, 61]
    dialog = user.dialogs.presented[-1]
    choose(user, dialog.meanings.choices[0], "crossline")
    choose(user, dialog.meanings.choices[1], "inline")
    choose(user, dialog.form.findChild(QComboBox, "time_unit"), "ms")
    click(user, dialog.take)
    assert user.selected.value.crossline.tolist() == [300, 301]


def test_several_doubtful_files_are_skipped_or_opened_together(user, write):
    click(user, preview(user, *(write(f"{name}.txt", "1 500\n2 501\n") for name in "abcd")).leave)
    click(user, user.dialogs.presented[-1].take_all)
    assert ([item.name for item in user.project], len(user.dialogs.presented)) == (["b", "c", "d"], 2)


def test_unsaved_work_is_asked_about_before_it_is_closed(user, tmp_path):
    user.add(picks())
    assert not user.window.close()
    user.dialogs.answers = ["Save"]
    assert not user.window.close()
    user.dialogs.answers, user.dialogs.files = ["Save"], [tmp_path / "p.qdesk"]
    assert user.window.close()
    assert [item.name for item in read_project(tmp_path / "p.qdesk")[0].items] == ["Top"]
    assert [path.name for path in tmp_path.iterdir()] == ["p.qdesk"]


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS])
def test_a_failed_save_says_why_and_keeps_the_old_file_and_the_work(user, tmp_path, monkeypatch, code):
    def fail(descriptor):
        raise OSError(code, os.strerror(code))

    user.add(picks())
    user.run("save", tmp_path / "p.qdesk")
    user.add(picks("Base"))
    monkeypatch.setattr(os, "fsync", fail)
    user.run("save")
    assert os.strerror(code) in user.notice
    user.dialogs.answers = ["Save"]
    assert not user.window.close()
    assert len(read_project(tmp_path / "p.qdesk")[0].items) == 1
    assert not list(tmp_path.glob("*.partial"))


def autosaved(user, qtbot):
    user.window.findChild(Autosave).timer.timeout.emit()
    qtbot.waitUntil(lambda: bool(Recovery.all()))
    return Recovery.all()[0]


def test_work_is_recovered_after_a_crash(user, qtbot, write, tmp_path):
    user.open(write("line.sgy", segy_bytes(noise(5))))
    user.run("save", tmp_path / "p.qdesk")
    user.add(picks())
    copy = autosaved(user, qtbot)
    user.run("recover")
    assert "no unsaved work" in user.notice
    # What a crash leaves is the copy, with nobody holding its lock.
    for suffix in (".origin", ".qdesk"):
        shutil.copy(copy.path.with_suffix(suffix), copy.path.with_name(f"crashed{suffix}"))
    user.dialogs.answers = ["Discard"]
    user.run("new")
    qtbot.waitUntil(lambda: not copy.path.exists())
    user.dialogs.answers = ["Recover"]
    user.bench.open_requested.emit([])
    user.bench.settle()
    assert [(item.name, item.value is None) for item in user.project] == [("line", False), ("Top", False)]
    assert (user.project.path, user.project.is_modified) == (tmp_path / "p.qdesk", True)
    user.run("save")
    qtbot.waitUntil(lambda: not Recovery.all())
    assert INTERVAL_MS <= 30_000


def test_a_project_that_another_window_has_open_or_has_saved(user, tmp_path):
    path, other_window = tmp_path / "p.qdesk", ProjectLock()
    user.add(picks())
    user.run("save", path)
    assert other_window.is_held_elsewhere(path)
    user.run("new")
    other_window.hold(path)
    user.open(path)
    assert ("another window" in user.dialogs.questions[-1], len(user.project)) == (True, 0)
    user.dialogs.answers = ["Open anyway"]
    user.open(path)
    os.utime(path, (1, 1))
    user.add(picks("Base"))
    user.run("save")
    assert ("Something else has saved" in user.dialogs.questions[-1], path.stat().st_mtime) == (True, 1)


def test_a_moved_input_is_relinked_and_a_changed_one_is_read_again(user, write, tmp_path):
    user.open(write("data/line.sgy", segy_bytes(noise(5))))
    user.run("save", tmp_path / "p.qdesk")
    user.run("new")
    (tmp_path / "data").rename(tmp_path / "moved")
    user.open(tmp_path / "p.qdesk")
    assert "line.sgy is missing" in user.notice
    user.run("relink", tmp_path / "moved/line.sgy")
    user.window.grab()
    assert (user.selected.value.trace_count, user.notice) == (5, "")
    QApplication.sendEvent(user.window, QEvent(QEvent.Type.WindowDeactivate))
    write("moved/line.sgy", segy_bytes(noise(7)))
    QApplication.sendEvent(user.window, QEvent(QEvent.Type.WindowActivate))
    user.bench.settle()
    assert (user.selected.value.trace_count, "has changed" in user.notice) == (7, True)


def test_an_unexpected_error_is_logged_and_shown_once_and_the_user_can_save(user, tmp_path):
    user.add(picks())
    errors, user.dialogs.keep_open = UnexpectedErrors(user.bench), True
    with pytest.raises(KeyError) as met:
        {}.pop("<b>the " + "cause")
    for _ in range(2):
        errors.report(met.type, met.value, met.tb)
        user.bench.settle()
    (dialog,) = user.dialogs.presented
    click(user, dialog.findChild(QPushButton, "copy-details"))
    assert (
        QApplication.clipboard().text().count("<b>the cause")
        == errors.log_path.read_text().count("KeyError:")
        == 1
    )
    user.dialogs.files = [tmp_path / "p.qdesk"]
    click(user, dialog.findChild(QPushButton, "save-project"))
    assert len(read_project(tmp_path / "p.qdesk")[0].items) == 1


def test_names_stay_text_in_every_label(user, write):
    name = "<b>A&B"
    dialog = preview(user, write("logs.csv", f"depth,GR,{name}\n1,50,60\n2,51,61\n"))
    labels = [(label.text(), label.textFormat()) for label in dialog.findChildren(QLabel)]
    click(user, dialog.take)
    user.open(write("line.sgy", segy_bytes(noise(5))))
    user.add(picks(name))
    labels += [(label.text(), label.textFormat()) for label in user.window.findChildren(QLabel)]
    showing = [(text, form) for text, form in labels if name in text]
    assert len(showing) >= 2
    assert all(form == Qt.TextFormat.PlainText or not GuiQt.mightBeRichText(text) for text, form in showing)
