"""Chooses what is laid over the traces of a change between surveys."""

from PySide6.QtWidgets import QWidget

from qdesk.gui.views.choice import Choice
from qdesk.gui.views.form import form_layout
from qdesk.gui.views.text import tooltip


class ColourPanel(QWidget):
    def __init__(self, choices: list[tuple[str, str]]) -> None:
        super().__init__()
        self.colour = Choice()
        self.colour.setObjectName("colour")
        self.colour.setToolTip(tooltip("What colours the traces, from a window that slides down them."))
        self.colour.offer(choices)
        form_layout(self).addRow("Colour by", self.colour)
