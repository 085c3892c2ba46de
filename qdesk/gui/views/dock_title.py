"""A dock's title bar. It also holds the panel's few controls, to leave the height to the plot."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QDockWidget, QHBoxLayout, QToolButton, QWidget

from qdesk.gui.views.text import tooltip
from qdesk.gui.views.theme import colour


class _Name(QWidget):
    """Plain text, shortened to fit."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text
        self.setMinimumWidth(50)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(colour("muted"))
            shown = self.fontMetrics().elidedText(self.text, Qt.TextElideMode.ElideRight, self.width())
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, shown)


class DockTitle(QWidget):
    """A panel offers controls through its attribute `title_controls`."""

    def __init__(self, dock: QDockWidget) -> None:
        super().__init__()
        self._name, close = _Name(dock.windowTitle()), QToolButton()
        close.setText("×")
        close.setAutoRaise(True)
        close.setToolTip(tooltip("Close this panel. The View menu brings it back."))
        close.clicked.connect(dock.close)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(6, 2, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self._name, 1)
        if controls := getattr(dock.widget(), "title_controls", None):
            layout.addWidget(controls)
        layout.addWidget(close)

    def rename(self, text: str) -> None:
        if text != self._name.text:
            self._name.text = text
            self._name.setToolTip(tooltip(text))
            self._name.update()
