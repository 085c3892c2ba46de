"""A pop-up that edits one track."""

import math

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QWidget,
)

from qdesk.core.settings import spell
from qdesk.gui.views.choice import Choice, Entries
from qdesk.gui.views.text import PlainLabel, tooltip
from qdesk.model.rock.layout import FILLS, MOST_OVERLAID, CurveScale, Track


class TrackEditor(QFrame):
    curve_chosen = Signal(int, object)
    """A row, and a curve's key or None."""
    scale_typed = Signal(int, object)
    fill_chosen = Signal(object)
    moved = Signal(int)
    removed = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self._track = Track(())
        self._problem = PlainLabel(role="bad")
        self._grid = grid = QGridLayout(self)
        for column, heading in enumerate(("Curve", "Left", "Right")):
            grid.addWidget(QLabel(heading), 0, column)
        self.rows = [self._add_row(row) for row in range(MOST_OVERLAID)]
        self.fill = Choice([(f"Fill: {name}", name) for name in FILLS])
        self.fill.setToolTip(tooltip("Shade from the first curve to an edge, or where it passes the second."))
        self.fill.chosen.connect(self.fill_chosen)
        buttons = QHBoxLayout()
        buttons.addWidget(self.fill, 1)
        acts = {
            "Move left": lambda: self.moved.emit(-1),
            "Move right": lambda: self.moved.emit(1),
            "Remove": lambda: self.removed.emit(),
        }
        for text, act in acts.items():
            button = QPushButton(text)
            button.clicked.connect(act)
            buttons.addWidget(button)
        grid.addLayout(buttons, MOST_OVERLAID + 1, 0, 1, 4)
        grid.addWidget(self._problem, MOST_OVERLAID + 2, 0, 1, 4)

    def show_track(self, track: Track, curves: Entries) -> None:
        self._track = track
        self._problem.say("")
        self.fill.choose(track.fill)
        for index, (choice, left, right, log) in enumerate(self.rows):
            scale = track.curves[index] if index < len(track.curves) else None
            choice.offer([("none", None), *curves])
            choice.choose(scale.key if scale else None)
            left.setText(spell(scale.left if scale else None))
            right.setText(spell(scale.right if scale else None))
            log.setChecked(bool(scale and scale.log))
            for control in (left, right, log):
                control.setEnabled(scale is not None)

    def _add_row(self, row: int) -> tuple[Choice, QLineEdit, QLineEdit, QCheckBox]:
        choice, left, right, log = Choice(), QLineEdit(), QLineEdit(), QCheckBox("log")
        choice.setMinimumContentsLength(18)
        choice.setToolTip(tooltip("A curve to draw in this track."))
        choice.chosen.connect(lambda key: self.curve_chosen.emit(row, key))
        for end in (left, right):
            end.setPlaceholderText("automatic")
            end.setToolTip(tooltip("The curve's value at this edge of the track."))
            end.setMaximumWidth(84)
            end.editingFinished.connect(lambda: self._read_scale(row))
        log.setToolTip(tooltip("A logarithmic scale."))
        log.clicked.connect(lambda: self._read_scale(row, switched=True))
        for column, control in enumerate((choice, left, right, log)):
            self._grid.addWidget(control, row + 1, column)
        return choice, left, right, log

    def _read_scale(self, row: int, switched: bool = False) -> None:
        if row >= len(self._track.curves):
            return
        _, *lines, log = self.rows[row]
        try:
            ends = [float(line.text()) if line.text().strip() else None for line in lines]
        except ValueError:
            ends = [math.nan] * 2
        if switched and log.isChecked():
            ends = [end if end and end > 0 else None for end in ends]
        least = 0 if log.isChecked() else -math.inf
        if all(end is None or least < end < math.inf for end in ends):
            self.scale_typed.emit(
                row, CurveScale(self._track.curves[row].key, ends[0], ends[1], log.isChecked())
            )
        else:
            self._problem.say("The ends of a scale must be numbers, and above zero if it is logarithmic.")
