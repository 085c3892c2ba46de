"""Works the window as a user does: with real mouse and key events, and scripted answers to its dialogs."""

from pathlib import Path

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLineEdit, QWidget
from shiboken6 import isValid

from qdesk.gui.views.entries import ListEntry

LEFT, NO_BUTTON = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton
PLAIN, CTRL = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ControlModifier


class ScriptedDialogs:
    """Put paths in `files` and answers in `answers`; with none left, a dialog is cancelled."""

    def __init__(self):
        self.files, self.answers, self.questions = [], [], []
        self.presented, self.keep_open = [], False

    def files_to_open(self, title):
        chosen, self.files = self.files, []
        return chosen

    folders_to_open = files_to_open

    def file_to_write(self, title, stem, suffixes):
        return self.files.pop(0) if self.files else None

    def present(self, dialog):
        """A preview is accepted as it stands, unless the test sets `keep_open` to work it."""
        self.presented.append(dialog)
        dialog.open()
        if not self.keep_open:
            QTest.keyClick(dialog, Qt.Key.Key_Return)
            if isValid(dialog) and dialog.isVisible():
                dialog.reject()

    def choose(self, question, answers):
        self.questions.append(question)
        answer = self.answers.pop(0) if self.answers else answers[-1]
        assert answer in answers
        return answer


class User:
    """Each act waits until the window has settled. Points are in a plot's own coordinates.

    `where` is "viewer", the name of a paged dock, or a (dock, panel number) pair.
    """

    def __init__(self, bench):
        self.bench, self.project, self.window = bench, bench.project, bench.window
        self.dialogs = bench.dialogs = ScriptedDialogs()

    @property
    def selected(self):
        return self.project.selected

    @property
    def notice(self):
        return self.window.notice.message.text()

    @property
    def question(self):
        bar = self.window.question
        return bar.message.text() if bar.isVisible() else ""

    def open(self, *paths):
        self.dialogs.files = [Path(path) for path in paths]
        self.run("open")
        return self.selected

    def add(self, item, *together):
        """Skips the file, where reading is not what is tested."""
        self.bench.take_in([self.project.add(each) for each in (item, *together)])
        self.bench.settle()
        return item

    def run(self, command_id, file=None):
        """Choose a menu entry; `file` answers its save dialog."""
        action = self.bench.actions[command_id]
        assert action.isEnabled(), self.bench.actions.commands[command_id].needs()
        self.dialogs.files += [Path(file)] if file else []
        action.trigger()
        self.bench.settle()

    def press(self, name):
        """Click the visible button with this object name: a tool, a next step, a check box."""
        self._unfold_to(name)
        button = self._visible(QAbstractButton, name)
        QTest.mouseClick(button, LEFT, pos=QPointF(8, button.height() / 2).toPoint())
        self.bench.settle()

    def select(self, item):
        tree = self.bench.editing.tree
        QTest.mouseClick(tree.viewport(), LEFT, pos=self._row(item))
        self.bench.settle()

    def drag_item(self, item, onto):
        """In the tree; onto None is onto the room under its rows."""
        viewport = self.bench.editing.tree.viewport()
        start, end = self._row(item), self._row(onto) if onto else viewport.rect().center()
        end = end if onto else QPointF(end.x(), viewport.height() - 12).toPoint()
        QTest.mousePress(viewport, LEFT, PLAIN, start)
        self.move(viewport, end)
        QTest.mouseRelease(viewport, LEFT, PLAIN, end)
        self.bench.settle()

    def double_click(self, widget):
        QTest.mouseDClick(widget, LEFT)
        QTest.mouseRelease(widget, LEFT)
        self.bench.settle()

    def answer(self, text):
        """Press a button of the question at the foot of the window."""
        QTest.mouseClick(self.window.question.answers[text], LEFT)
        self.bench.settle()

    def fill(self, name, text):
        """Type or choose a value in Settings or the tool bar, by the name of its field or input."""
        editors = self.bench.inspector.view.findChildren(QWidget, name)
        editors += self.window.tool_bar.findChildren(QWidget, name)
        editor = next((each for each in editors if each.isVisible()), editors[0])
        if isinstance(editor, QComboBox):
            self._pick(editor, text)
        elif isinstance(editor, ListEntry):  # The text takes the place of the whole list.
            for chip in [each for each in editor.chips if each.text()][:0:-1]:
                self._type(chip, "")
            self._type(editor.chips[0] if editor.chips and editor.chips[0].text() else editor.adding, text)
        else:
            self._type(editor.findChild(QLineEdit) or editor, text)
        self.bench.settle()

    @staticmethod
    def _type(line, text):
        line.selectAll()
        QTest.keyClick(line, Qt.Key.Key_Backspace)
        QTest.keyClicks(line, str(text))
        QTest.keyClick(line, Qt.Key.Key_Return)

    def turn_to(self, title, dock="results"):
        self._pick(self.bench.pages.docks[dock].view.pages, title)
        self.bench.settle()

    def figure(self, dock="results"):
        return self.bench.pages.docks[dock].view.figure.plot.figure

    def headline(self, dock="results"):
        return self.bench.pages.docks[dock].view.figure.headline.text()

    def key(self, key, modifier=PLAIN):
        self.window.activateWindow()
        QApplication.processEvents()
        QTest.keyClick(self.window, key, modifier)
        self.bench.settle()

    def click(self, at, where="viewer", ctrl=False):
        viewport, (pixel,) = self.pixels(where, at)
        self.move(viewport, pixel)
        QTest.mouseClick(viewport, LEFT, CTRL if ctrl else PLAIN, pixel)
        self.bench.settle()

    def drag(self, start, end, where="viewer", button=LEFT, ctrl=False, midway=lambda: None):
        """`midway` is called with the button still down, just before the end."""
        viewport, (first, last) = self.pixels(where, start, end)
        self.move(viewport, first)
        QTest.mousePress(viewport, button, CTRL if ctrl else PLAIN, first)
        for share in (0.4, 0.8, 1.0):
            self.move(viewport, first + (last - first) * share)
            self.bench.settle()
        midway()
        QTest.mouseRelease(viewport, button, CTRL if ctrl else PLAIN, last)
        self.bench.settle()

    def trace(self, points, where="viewer"):
        """Drag through each point in turn, as a lasso does."""
        viewport, (first, *rest) = self.pixels(where, *points)
        self.move(viewport, first)
        QTest.mousePress(viewport, LEFT, PLAIN, first)
        for pixel in rest:
            self.move(viewport, pixel)
            self.bench.settle()
        QTest.mouseRelease(viewport, LEFT, PLAIN, rest[-1])
        self.bench.settle()

    def hover(self, at, where="viewer"):
        viewport, (pixel,) = self.pixels(where, at)
        self.move(viewport, pixel)
        self.bench.settle()

    def wheel(self, at, notches, where="viewer"):
        viewport, (pixel,) = self.pixels(where, at)
        self.turn_wheel(viewport, pixel, notches)
        self.bench.settle()

    @staticmethod
    def turn_wheel(viewport, pixel, notches):
        turn = QPointF(0, 120 * notches).toPoint()
        event = QWheelEvent(
            pixel,
            viewport.mapToGlobal(pixel),
            turn * 0,
            turn,
            NO_BUTTON,
            PLAIN,
            Qt.ScrollPhase.NoScrollPhase,
            False,
        )
        QApplication.sendEvent(viewport, event)

    def screenshot(self, path):
        for _ in range(3):
            self.bench.settle()
            picture = self.window.grab()
        picture.save(str(path))

    @staticmethod
    def move(viewport, pixel):
        QTest.qWait(12)  # pyqtgraph drops moves that come sooner.
        if QApplication.mouseButtons() != NO_BUTTON:
            QTest.mouseMove(viewport, pixel)
            return
        # With no button down, QTest only moves the pointer, which may lie beyond an off-screen display.
        place = viewport.mapToGlobal(pixel)
        event = QMouseEvent(QEvent.Type.MouseMove, pixel, place, NO_BUTTON, NO_BUTTON, PLAIN)
        QApplication.sendEvent(viewport, event)

    def pixels(self, where, *points):
        self.window.grab()  # Axes take their final size when painted.
        self.bench.settle()
        if where == "viewer":
            view = self.bench.viewer.view.plot
            box = view.view_box
        elif where in ("logs", "crossplot"):
            view = self.window.docks[where].widget().plot
            box = view.view_box
        else:
            dock, panel = (where, 0) if isinstance(where, str) else where
            view = self.bench.pages.docks[dock].view.figure.plot
            box = view.panels[panel].vb
        assert view.isVisible()
        return view.viewport(), [view.mapFromScene(box.mapViewToScene(QPointF(*point))) for point in points]

    def _row(self, item):
        tree = self.bench.editing.tree
        tree.scrollToItem(tree.nodes[item.id])
        row = tree.visualItemRect(tree.nodes[item.id])
        return QPointF(tree.columnWidth(0) - 12, row.center().y()).toPoint()

    def _unfold_to(self, name):
        """Open the group of settings that has this one folded away."""
        for widget in self.bench.inspector.view.form.findChildren(QWidget, name):
            if widget.isHidden() and not widget.parent().more.isChecked():
                widget.parent().more.click()

    def _visible(self, kind, name):
        return next(each for each in self.window.findChildren(kind, name) if each.isVisible())

    @staticmethod
    def _pick(choice, text):
        """By its words, or by the code name behind them."""
        index = choice.findText(text, Qt.MatchFlag.MatchFixedString)
        index = choice.index_of(text) if index < 0 else index
        assert index >= 0, [choice.itemText(each) for each in range(choice.count())]
        choice.setCurrentIndex(index)
        choice.activated.emit(index)
