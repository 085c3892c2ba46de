"""What an empty window offers."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from qdesk.gui.views.text import menu_text, tooltip
from qdesk.io.resources import RESOURCES

OPENS = "Open SEG-Y, SU, SEG-2, fibre files, LAS, DLIS, tables, horizons or a project."
_MOST_RECENT = 6
_DEMO = "Explore the demo"


def application_icon() -> QIcon:
    return QIcon(str(RESOURCES / "icons" / "qdesk.svg"))


class Welcome(QWidget):
    recent_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.open, self.demo = QPushButton("Open files…"), QPushButton(_DEMO)
        self.open.setToolTip(tooltip(OPENS))
        self.demo.setToolTip(tooltip("Generate a survey with known Q, with picks in place."))
        icon, buttons = QLabel(), QHBoxLayout()
        icon.setPixmap(application_icon().pixmap(88))
        buttons.addStretch(1)
        for button in (self.open, self.demo):
            button.setMinimumSize(170, 40)
            buttons.addWidget(button)
        buttons.addStretch(1)
        self._recent_title = QLabel("<b>Recent projects</b>")
        self._recent = [QPushButton() for _ in range(_MOST_RECENT)]
        self._paths: Sequence[Path] = ()
        layout = QVBoxLayout(self)
        layout.addStretch(2)
        title = QLabel("<h1>Qdesk</h1>")
        for part in (icon, title, QLabel("Estimate seismic attenuation, check it, and undo it.")):
            layout.addWidget(part, alignment=Qt.AlignmentFlag.AlignHCenter)
        layout.addSpacing(16)
        layout.addLayout(buttons)
        layout.addWidget(
            QLabel("or drop a VSP, a line, a cube or a well here"), alignment=Qt.AlignmentFlag.AlignHCenter
        )
        layout.addSpacing(16)
        layout.addWidget(self._recent_title, alignment=Qt.AlignmentFlag.AlignHCenter)
        for index, button in enumerate(self._recent):
            button.setFlat(True)
            button.clicked.connect(lambda _=False, index=index: self.recent_chosen.emit(self._paths[index]))
            layout.addWidget(button, alignment=Qt.AlignmentFlag.AlignHCenter)
        layout.addStretch(3)
        self.show_recent(())

    def show_waiting(self, waiting: bool) -> None:
        self.demo.setEnabled(not waiting)
        self.demo.setText("Preparing the demo…" if waiting else _DEMO)

    def show_recent(self, paths: Sequence[Path]) -> None:
        self._paths = paths
        self._recent_title.setVisible(bool(paths))
        for index, button in enumerate(self._recent):
            button.setVisible(index < len(paths))
            if index < len(paths):
                button.setText(menu_text(paths[index].name))
                button.setToolTip(tooltip(str(paths[index])))
