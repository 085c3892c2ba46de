"""The controls of a map, and the choice of two maps for a crossplot."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QWidget

from qdesk.gui.views.choice import Choice
from qdesk.gui.views.form import form_label, form_layout
from qdesk.gui.views.text import tooltip


class MapBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.which, self.contours = Choice(), QCheckBox("Contours")
        self.which.setToolTip(tooltip("Which of this item's maps is shown."))
        self.contours.setToolTip(tooltip("On a rough map, the contours are those of a smoothed copy."))
        self.contours.setObjectName("contours")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(4, 0, 4, 0)
        layout.addWidget(self.which, 1)
        layout.addWidget(self.contours)

    def show_state(self, entries: Sequence[tuple[str, str]], chosen: str, contours: bool | None) -> None:
        """`contours` is None where there can be none."""
        self.which.offer(entries)
        self.which.choose(chosen)
        self.which.setEnabled(len(entries) > 1)
        self.contours.setEnabled(contours is not None)
        self.contours.setChecked(bool(contours))


class CrossplotPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.rows = form_layout(self)
        self.choices = {"x_map": Choice(), "y_map": Choice()}
        for (name, choice), label in zip(self.choices.items(), ("Map across", "Map up"), strict=True):
            choice.setObjectName(name)
            self.rows.addRow(form_label(label), choice)
