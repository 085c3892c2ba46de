"""In Settings: the well or survey that an item belongs to, and why."""

from PySide6.QtWidgets import QWidget

from qdesk.gui.views.choice import Choice
from qdesk.gui.views.form import form_label, form_layout
from qdesk.gui.views.text import PlainLabel, tooltip


class OwnerPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.home, self.reason = Choice(), PlainLabel(role="muted")
        self.home.setObjectName("belongs-to")
        self.home.setToolTip(
            tooltip("Only its own well or survey uses it. Dragging it in the tree moves it too.")
        )
        rows = form_layout(self)
        rows.addRow(form_label("Belongs to"), self.home)
        rows.addRow(self.reason)
