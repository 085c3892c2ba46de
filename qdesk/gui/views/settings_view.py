"""The Settings dock: what the selected item is, how it is made, and what can follow."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from qdesk.core.messages import joined
from qdesk.gui.views.form import SettingsForm, form_layout
from qdesk.gui.views.messages import with_directions
from qdesk.gui.views.text import PlainLabel


class ActionButton(QPushButton):
    """A button that does what a menu entry does, and is enabled when that is."""

    def __init__(self, action: QAction) -> None:
        super().__init__()
        self._action = action
        self.setObjectName(action.objectName())
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.clicked.connect(action.trigger)
        action.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        self.setText(self._action.iconText())
        self.setToolTip(self._action.toolTip())
        self.setEnabled(self._action.isEnabled())


class SettingsView(QScrollArea):
    def __init__(self) -> None:
        super().__init__()
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        self.setMinimumWidth(200)
        self.name = PlainLabel(bold=True)
        self.summary = PlainLabel(role="muted")
        self.form = SettingsForm()
        self.status = PlainLabel(role="warn")
        self.warnings = PlainLabel(role="warn")
        self.result_buttons = QWidget()
        self._button_row = QHBoxLayout(self.result_buttons)
        self._button_row.setContentsMargins(0, 0, 0, 0)
        self._next_title = QLabel("<b>Next</b>")
        self._next_buttons: dict[QAction, ActionButton] = {}
        self._offered: Sequence[QAction] | None = None
        self._panels, self._next = QVBoxLayout(), QVBoxLayout()
        self._next.setSpacing(2)
        inputs, body = QWidget(), QWidget()
        self.input_rows = form_layout(inputs)
        layout = QVBoxLayout(body)
        layout.setContentsMargins(6, 4, 6, 4)
        layout.setSpacing(4)
        for part in (self.name, self.summary, inputs, self.form, self.result_buttons, self.status):
            layout.addWidget(part)
        layout.addLayout(self._panels)
        layout.addWidget(self._next_title)
        layout.addLayout(self._next)
        layout.addWidget(self.warnings)
        layout.addStretch(1)
        self.setWidget(body)

    def show_texts(self, name: str, summary: str, failure: str, status: str, warnings: Sequence[str]) -> None:
        """A failure takes the summary's place, where it is seen however long the form."""
        self.name.say(name)
        # Text that wraps anew would move a slider away from under the mouse.
        self.summary.hold_height(self.form.is_sliding)
        self.summary.say(with_directions(failure) or summary, "warn" if failure else "muted")
        self.status.say("" if failure else status)
        self.warnings.say(with_directions(joined("\n\n", warnings)))

    def add_result_button(self, action: QAction) -> None:
        self._button_row.addWidget(ActionButton(action))

    def add_panel(self, panel: QWidget) -> None:
        self._panels.addWidget(panel)
        panel.hide()

    def offer_next(self, actions: Sequence[QAction]) -> None:
        if actions == self._offered:
            return
        self._offered = actions
        for place, action in enumerate(actions):
            if action not in self._next_buttons:
                self._next_buttons[action] = ActionButton(action)
            self._next.insertWidget(place, self._next_buttons[action])
        for action, button in self._next_buttons.items():
            button.setVisible(action in actions)
        self._next_title.setVisible(bool(actions))
