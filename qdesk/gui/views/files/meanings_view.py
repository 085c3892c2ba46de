"""A row for each curve or column, with a choice of what it holds."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLabel, QScrollArea, QWidget

from qdesk.gui.views.choice import Choice
from qdesk.gui.views.form import clear_form, form_layout

_MOST_ROWS = 300


class MeaningsView(QScrollArea):
    chosen = Signal(int, str)
    """The row, and its new meaning; empty for none."""

    def __init__(self) -> None:
        super().__init__()
        self.choices: list[Choice] = []
        body = QWidget()
        self._rows = form_layout(body)
        self._rows.setContentsMargins(10, 10, 10, 10)
        self.setWidget(body)
        self.setWidgetResizable(True)

    def show_rows(self, rows: Sequence[tuple[str, str]], meanings: Sequence[str]) -> None:
        clear_form(self._rows)
        self.choices = []
        for number, (text, meaning) in enumerate(rows[:_MOST_ROWS]):
            label, choice = (
                QLabel(text[:70]),
                Choice([("not used", ""), *((name, name) for name in meanings)]),
            )
            label.setTextFormat(Qt.TextFormat.PlainText)
            choice.setToolTip("What this holds.")
            choice.setMaximumWidth(220)
            choice.choose(meaning)
            choice.chosen.connect(lambda name, number=number: self.chosen.emit(number, name))
            self._rows.addRow(label, choice)
            self.choices.append(choice)
