"""A user who does anything at all, in a seeded order, and seldom waits for a job to end."""

import gc
import random
import time

from pyqtgraph import InfiniteLine
from PySide6.QtCore import QEvent, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QGraphicsView,
    QLineEdit,
    QSlider,
    QTableView,
)

from qdesk.gui.views.form import SettingsForm
from tests.gui.user import CTRL, LEFT, PLAIN

# These end the project, and with it the history that is to be undone.
_ENDING = {"quit", "new", "demo", "recover"}
_TYPED = (
    "",
    "0",
    "1",
    "-5",
    "3",
    "20",
    "80",
    "0.5",
    "500",
    "10,60",
    "60,10",
    "300,600,900",
    "100:900:100",
    "inf",
    "<b>é",
)
_KEYS = (Qt.Key.Key_Escape, Qt.Key.Key_X, Qt.Key.Key_Z, Qt.Key.Key_PageUp, Qt.Key.Key_Home)


class RandomUser:
    def __init__(self, user, seed, folder, files):
        self.user, self.bench, self.project = user, user.bench, user.project
        self.rng, self.folder, self.files, self.history = random.Random(seed), folder, files, []
        user.dialogs.file_to_write = self._file_to_write
        user.dialogs.files_to_open = lambda title: self.rng.sample(self.files, 1)

    def act(self):
        weights = {
            self._command: 5, self._next_step: 3, self._select: 3, self._click: 4, self._drag: 4,
            self._type: 3, self._choose: 3, self._slide: 1, self._press: 2, self._row: 1, self._key: 1,
            self._undo: 3, self._delete: 0.5, self._try_to_close: 0.5,
        }  # fmt: skip
        act = self.rng.choices(list(weights), list(weights.values()))[0]
        self.history.append(act.__name__)
        act()
        self._wait(self.rng.choice([0, 0, 0.05, 1.0]))
        self.user.window.grab()

    def undo_everything(self):
        while self.project.undo_label:
            self.project.undo()
        self.bench.settle()

    def _wait(self, patience_s):
        """A job that outlasts a long wait is cancelled."""
        deadline = time.monotonic() + patience_s
        QTest.qWait(1)
        while self.bench.jobs.count and time.monotonic() < deadline:
            time.sleep(0.01)
            QApplication.processEvents()
        if patience_s >= 1:
            for key in list(self.bench.jobs._jobs):
                self.bench.window.job_row.cancelled.emit(key)
        QApplication.processEvents()

    def _file_to_write(self, title, stem, suffixes):
        return self.folder / f"output{self.rng.randrange(3)}{self.rng.choice(list(suffixes))}"

    def _one(self, choices):
        chosen = self.rng.choice(choices) if choices else None
        name = chosen.objectName() or type(chosen).__name__ if hasattr(chosen, "objectName") else chosen
        self.history[-1] += f" {name}"
        return chosen

    def _widget(self, kind, fits=lambda widget: True):
        found = self.user.window.findChildren(kind)
        return self._one([each for each in found if each.isVisible() and each.isEnabled() and fits(each)])

    def _command(self):
        actions = self.bench.actions
        if action := self._one(
            [actions[name] for name in actions.commands if name not in _ENDING and actions[name].isEnabled()]
        ):
            action.trigger()

    def _next_step(self):
        if self.project.selected and (
            action := self._one(self.bench.actions.following(self.project.selected))
        ):
            action.trigger()

    def _select(self):
        if len(self.project):
            item = self.rng.choice(list(self.project))
            self.history[-1] += f" {item.name}"
            self.project.selected_id.set(item.id)

    def _point(self, widget):
        return QPoint(self.rng.randrange(max(widget.width(), 1)), self.rng.randrange(max(widget.height(), 1)))

    def _click(self):
        if view := self._widget(QGraphicsView):
            at = self._point(view.viewport())
            QTest.mouseMove(view.viewport(), at)
            before = self._panels()
            QTest.mouseClick(view.viewport(), LEFT, self.rng.choice([PLAIN, PLAIN, CTRL]), at)
            self._check_still(before)

    def _drag(self):
        if view := self._widget(QGraphicsView):
            port = view.viewport()
            start, end = self._handle_or_point(view), self._point(port)
            self.user.move(port, start)
            before = self._panels()
            QTest.mousePress(port, LEFT, PLAIN, start)
            for share in (0.5, 1.0):
                self._interrupt()
                self.user.move(port, start + (end - start) * share)
            self._interrupt()
            QTest.mouseRelease(port, LEFT, PLAIN, end)
            if ", then" not in self.history[-1]:
                self._check_still(before)

    def _panels(self):
        self.bench.refresh()
        for _ in range(3):
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        return {name: dock.geometry() for name, dock in self.user.window.docks.items() if dock.isVisible()}

    def _check_still(self, before):
        self._wait(0.05)
        assert self._panels() == before, "A gesture on a plot moved a panel."

    def _handle_or_point(self, view):
        """A point at random would seldom lie on a line that can be dragged."""
        lines = [each for each in view.scene().items() if isinstance(each, InfiniteLine) and each.movable]
        if not lines or self.rng.random() < 0.4:
            return self._point(view.viewport())
        line = self.rng.choice(lines)
        return view.mapFromScene(line.mapToScene(line.boundingRect().center()))

    def _interrupt(self):
        """Keys still work while the button is down, and what they remove may be freed at once."""
        if self.rng.random() < 0.15:
            self.history[-1] += ", then"
            self.rng.choice([self._undo, self._undo, self._delete, self._key, self._select])()
            self.bench.refresh()
            gc.collect()

    def _type(self):
        # A scheduler's address would send the run to the network.
        line = self._widget(
            QLineEdit, lambda each: each.parent().objectName() != "scheduler" and _is_in_form(each)
        )
        if line:
            line.setText(self._one(_TYPED))
            self.history[-1] += f" in {line.parent().objectName()}"
            QTest.keyClick(line, Qt.Key.Key_Return)

    def _choose(self):
        if (choice := self._widget(QComboBox)) and choice.count():
            choice.setCurrentIndex(self.rng.randrange(choice.count()))
            self.history[-1] += f" {choice.currentText()}"
            choice.activated.emit(choice.currentIndex())

    def _slide(self):
        if slider := self._widget(QSlider):
            ends = sorted(self.rng.randint(int(slider.minimum()), int(slider.maximum())) for _ in range(2))
            slider.setValue(tuple(ends) if isinstance(slider.value(), tuple) else self.rng.choice(ends))

    def _press(self):
        def is_safe(button):
            action = button.defaultAction() if hasattr(button, "defaultAction") else None
            return not (
                action and action.objectName() in _ENDING
            ) and not self.user.window.welcome.isAncestorOf(button)

        if button := self._widget(QAbstractButton, is_safe):
            QTimer.singleShot(0, self._answer_menu)
            button.click()

    def _answer_menu(self):
        """A button's menu blocks its click until it is closed."""
        if menu := QApplication.activePopupWidget():
            menu.close()
            if action := self._one(menu.actions()):
                action.trigger()

    def _row(self):
        if table := self._widget(QTableView):
            QTest.mouseClick(table.viewport(), LEFT, PLAIN, self._point(table.viewport()))

    def _key(self):
        self.user.window.activateWindow()
        QTest.keyClick(self.user.window, self._one(_KEYS))

    def _undo(self):
        self.bench.actions.run(self._one(["undo", "undo", "redo"]))

    def _delete(self):
        self.bench.actions.run("delete")
        if self.rng.random() < 0.7:
            self._wait(0)
            self.bench.actions.run("undo")

    def _try_to_close(self):
        """With unsaved work, the question is answered with Cancel."""
        self.bench.may_discard()


def _is_in_form(widget):
    while widget is not None and not isinstance(widget, SettingsForm):
        widget = widget.parent()
    return widget is not None


def state_of(project):
    return [(item.id, item.name, item.parent, item.recipe, item.source, id(item.value)) for item in project]
