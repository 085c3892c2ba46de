"""A panel of the window. What it holds never decides its size."""

from PySide6.QtCore import QEvent, QObject, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QDockWidget, QHBoxLayout, QLabel, QLayout, QToolButton, QWidget

from qdesk.gui.views.icons import icon
from qdesk.gui.views.text import tooltip
from qdesk.gui.views.theme import colour

_LEAST_PX = QSize(140, 80)


class _Name(QWidget):
    """Plain text, shortened to fit."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text
        self.setMinimumWidth(24)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(colour("muted"))
            shown = self.fontMetrics().elidedText(self.text, Qt.TextElideMode.ElideRight, self.width())
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, shown)


class _Title(QWidget):
    """It also holds the panel's few controls, to leave the height to the plot."""

    double_clicked = Signal()

    def __init__(self, text: str, controls: QWidget | None) -> None:
        super().__init__()
        self.name, self.maximise, self.shut = _Name(text), QToolButton(), QToolButton()
        self.maximise.setToolTip(
            tooltip("Give this panel the whole window, or go back. So does a double click on its title.")
        )
        self.shut.setToolTip(tooltip("Close this panel. The View menu brings it back."))
        layout = QHBoxLayout(self)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        layout.setContentsMargins(6, 1, 0, 0)
        layout.setSpacing(1)
        layout.addWidget(self.name, 1)
        if controls:
            layout.addWidget(controls)
        for button in (self.maximise, self.shut):
            button.setAutoRaise(True)
            button.setFixedSize(20, 20)
            layout.addWidget(button)

    def sizeHint(self) -> QSize:
        return QSize(_LEAST_PX.width(), self.fontMetrics().height() + 12)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.double_clicked.emit()


class Dock(QDockWidget):
    """A panel offers controls for its title bar through its attribute `title_controls`."""

    maximise_asked = Signal()
    closing = Signal()

    def __init__(self, name: str, title: str, panel: QWidget, desk: QWidget) -> None:
        super().__init__(title, desk)
        self.setObjectName(name)
        panel.setMinimumSize(_LEAST_PX)
        self.setWidget(panel)
        self._title = _Title(title, getattr(panel, "title_controls", None))
        self._title.shut.clicked.connect(self.close)
        self._title.maximise.clicked.connect(self.maximise_asked)
        self._title.double_clicked.connect(self.maximise_asked)
        self.setTitleBarWidget(self._title)
        self._cover = QLabel("Nothing to show for this item.", panel, alignment=Qt.AlignmentFlag.AlignCenter)
        self._cover.setAutoFillBackground(True)
        self._cover.setWordWrap(True)
        self._cover.hide()
        panel.installEventFilter(self)
        self.hide()

    def rename(self, text: str) -> None:
        name = self._title.name
        if text != name.text:
            name.text = text
            name.setToolTip(tooltip(text))
            name.update()

    def show_icons(self, is_maximised: bool) -> None:
        self._title.maximise.setIcon(icon("arrow-collapse" if is_maximised else "arrow-expand", "muted"))
        self._title.shut.setIcon(icon("close", "muted"))

    def cover(self, text: str) -> None:
        """Hide what it last showed behind this text; "" uncovers it."""
        self._cover.setText(text)
        self._cover.setVisible(bool(text))
        if text:
            self._cover.raise_()
            self.rename(self.windowTitle())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and isinstance(watched, QWidget):
            self._cover.resize(watched.size())
        return False

    def closeEvent(self, event: QEvent) -> None:
        self.closing.emit()
