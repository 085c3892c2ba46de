"""Shows an unexpected error, with details to copy and a way to save."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QHBoxLayout,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from qdesk.gui.views.text import PlainLabel


class ErrorDialog(QDialog):
    save_asked = Signal()

    def __init__(self, parent: QWidget, details: str, log_path: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle("Unexpected error")
        self.resize(720, 420)
        self.details = QPlainTextEdit()
        self.details.setReadOnly(True)
        self.details.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.add_details(details)
        buttons = QHBoxLayout()
        buttons.addStretch()
        for name, text, tip, act in (
            ("copy-details", "Copy details", "Put the text above on the clipboard.", self._copy),
            ("save-project", "Save project as…", "Save your work now.", self.save_asked.emit),
            ("continue", "Continue", "Go back to the window.", self.accept),
        ):
            button = QPushButton(text)
            button.setObjectName(name)
            button.setToolTip(tip)
            button.setDefault(name == "continue")
            button.clicked.connect(lambda checked=False, act=act: act())
            buttons.addWidget(button)
        layout = QVBoxLayout(self)
        layout.addWidget(PlainLabel("Qdesk met an error that it did not expect.", bold=True))
        layout.addWidget(
            PlainLabel("The last action may not have finished. Your work is still here, and can be saved.")
        )
        layout.addWidget(self.details, 1)
        layout.addWidget(PlainLabel(f"These details are also in {log_path}", role="muted"))
        layout.addLayout(buttons)

    def add_details(self, details: str) -> None:
        self.details.appendPlainText(details)

    def _copy(self) -> None:
        QApplication.clipboard().setText(self.details.toPlainText())
