"""The Log tracks and Crossplot docks: a plot, with its controls above it."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QLabel,
    QMenu,
    QPushButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from qdesk.gui.views.choice import Choice
from qdesk.gui.views.rock.crossplot_plot import CrossplotPlot
from qdesk.gui.views.rock.tracks_plot import TracksPlot
from qdesk.gui.views.text import PlainLabel, tooltip


class ToolRow(QWidget):
    """Buttons of which one is down: what the mouse does."""

    chosen = Signal(str)

    def __init__(self, prefix: str, hints: dict[str, str]) -> None:
        super().__init__()
        self.buttons: dict[str, QToolButton] = {}
        self.row = row = _row()
        self.setLayout(row)
        for name, hint in hints.items():
            button = self.buttons[name] = _button(name, hint)
            button.setObjectName(f"{prefix} {name}")
            button.setCheckable(True)
            button.setAutoExclusive(True)
            button.clicked.connect(lambda checked=False, name=name: self.chosen.emit(name))
            row.addWidget(button)
        self.put_down()

    @property
    def current(self) -> str:
        return next(name for name, button in self.buttons.items() if button.isChecked())

    def put_down(self) -> None:
        next(iter(self.buttons.values())).setChecked(True)


class _PlotDock(QWidget):
    def __init__(self, name: str, hints: dict[str, str]) -> None:
        super().__init__()
        self.tools = ToolRow(name, hints)
        self.note = PlainLabel(role="muted")
        self._rows = QVBoxLayout(self)
        self._rows.setContentsMargins(2, 2, 2, 2)
        self._rows.setSpacing(2)


class TracksDock(_PlotDock):
    def __init__(self, hints: dict[str, str]) -> None:
        super().__init__("tracks", hints)
        self.notice = PlainLabel(role="warn")
        self.plot = TracksPlot()
        self.tracks_menu, self.compare_menu = QMenu(self), QMenu(self)
        self.remedy = QPushButton()
        self.remedy.setObjectName("remedy")
        tracks = _button("Tracks", "Add a track for any curve, or restore the usual ones.", self.tracks_menu)
        self.compare = _button("Compare", "Show other wells and measured Q.", self.compare_menu)
        self._rows.addLayout(_row(self.tools, None, tracks, self.compare))
        for part in (self.notice, self.remedy, self.plot, self.note):
            self._rows.addWidget(part, part is self.plot)


class CrossplotDock(_PlotDock):
    def __init__(self, hints: dict[str, str]) -> None:
        super().__init__("crossplot", hints)
        self.plot = CrossplotPlot()
        self.presets = QMenu(self)
        self.x_curve, self.y_curve, self.colour = Choice(), Choice(), Choice()
        self.x_log, self.y_log = QCheckBox("log"), QCheckBox("log")
        self.inverse = QCheckBox("Qp/Qs")
        self.inverse.setObjectName("inverse ratio")
        tips = {
            self.inverse: "Show Qp/Qs in place of Qs/Qp, here and in the VSP's profile.",
            self.x_curve: "The curve along the bottom.",
            self.y_curve: "The curve up the side.",
            self.colour: "What the colour of a point shows.",
            self.x_log: "A logarithmic scale along the bottom.",
            self.y_log: "A logarithmic scale up the side.",
        }
        for control, tip in tips.items():
            control.setToolTip(tooltip(tip))
        for choice in (self.x_curve, self.y_curve, self.colour):
            choice.setMinimumContentsLength(3)
            choice.view().setMinimumWidth(230)
        presets = _button("Presets", "The usual crossplots.", self.presets)
        self._rows.addLayout(
            _row(QLabel("X"), self.x_curve, self.x_log, QLabel("Y"), self.y_curve, self.y_log)
        )
        self._rows.addLayout(_row(presets, QLabel("Colour"), self.colour, self.inverse))
        self.tools.row.insertWidget(2, QLabel("  Polygon:"))
        self._rows.addLayout(_row(self.tools, None))
        for part in (self.plot, self.note):
            self._rows.addWidget(part, part is self.plot)


def _button(text: str, tip: str, menu: QMenu | None = None) -> QToolButton:
    button = QToolButton()
    button.setText(text)
    button.setToolTip(tooltip(tip))
    button.setAutoRaise(menu is None)
    if menu is not None:
        button.setMenu(menu)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return button


def _row(*parts: QWidget | None) -> QHBoxLayout:
    """None is stretch."""
    row = QHBoxLayout()
    row.setContentsMargins(0, 0, 0, 0)
    row.setSpacing(3)
    for part in parts:
        if part is None:
            row.addStretch(1)
        else:
            row.addWidget(part, isinstance(part, Choice) and None not in parts)
    return row
