"""The list of steps that leads through the Tomography workspace."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from qdesk.gui.views.text import tooltip
from qdesk.gui.views.theme import current_theme


@dataclass(frozen=True)
class Step:
    name: str
    text: str
    tip: str


class StepList(QWidget):
    chosen = Signal(str)

    def __init__(self, steps: Sequence[Step]) -> None:
        super().__init__()
        self._buttons = {step: QPushButton(self) for step in steps}
        self._theme = ""
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(1)
        layout.addWidget(QLabel("<b>Steps</b>"))
        for step, button in self._buttons.items():
            button.setObjectName(f"step {step.name}")
            button.setToolTip(tooltip(step.tip))
            button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            button.clicked.connect(lambda checked=False, name=step.name: self.chosen.emit(name))
            layout.addWidget(button)

    def show_state(self, done: set[str], possible: set[str]) -> None:
        """The first step still to do is in bold."""
        if self._theme != current_theme():  # A style sheet keeps the palette that it was set under.
            self._theme = current_theme()
            for button in self._buttons.values():
                button.setStyleSheet("")
                button.setStyleSheet("QPushButton { text-align: left; padding: 2px 6px }")
        next_step = next((step for step in self._buttons if step.name in possible - done), None)
        for number, (step, button) in enumerate(self._buttons.items(), 1):
            button.setText(f"{number}  {step.text}{'  ✓' if step.name in done else ''}")
            button.setEnabled(step.name in possible)
            font = button.font()
            font.setBold(step is next_step)
            button.setFont(font)
