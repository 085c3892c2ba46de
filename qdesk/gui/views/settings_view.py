"""The Settings dock: the selected item's answer and warnings, how it is made, and what can follow."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from qdesk.gui.views.findings import MARKS, Finding, Warnings
from qdesk.gui.views.form import Heading, SettingsForm, form_layout
from qdesk.gui.views.messages import with_directions
from qdesk.gui.views.text import PlainLabel
from qdesk.gui.views.units import in_user_units
from qdesk.model.trust import Trust

_MOST_LINES = 6
_UNLIMITED_PX = 16_777_215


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
        self.name, self.summary, self.trust = PlainLabel(bold=True), PlainLabel(), PlainLabel(bold=True)
        self.status, self.warnings = PlainLabel(role="warn"), Warnings()
        self.form = SettingsForm()
        self._findings = QWidget()
        findings = QVBoxLayout(self._findings)
        findings.setContentsMargins(0, 0, 0, 4)
        findings.setSpacing(3)
        for finding in (self.name, self.summary, self.status, self.trust, self.warnings):
            findings.addWidget(finding)
        findings.addStretch(1)
        self.result_buttons = QWidget()
        self._button_row = QHBoxLayout(self.result_buttons)
        self._button_row.setContentsMargins(0, 0, 0, 0)
        self._next_title = Heading("Next")
        self._next_buttons: dict[QAction, ActionButton] = {}
        self._offered: Sequence[QAction] | None = None
        self._panels, self._next = QVBoxLayout(), QVBoxLayout()
        self._next.setSpacing(2)
        inputs, body = QWidget(), QWidget()
        self.input_rows = form_layout(inputs)
        layout = QVBoxLayout(body)
        layout.setContentsMargins(6, 4, 6, 4)
        layout.setSpacing(4)
        for part in (self._findings, self.result_buttons, inputs, self.form):
            layout.addWidget(part)
        layout.addSpacing(6)
        layout.addLayout(self._panels)
        layout.addWidget(self._next_title)
        layout.addLayout(self._next)
        layout.addStretch(1)
        self.setWidget(body)

    def show_answer(self, name: str, summary: str, failure: str = "", status: str = "") -> None:
        """A failure takes the summary's place."""
        # Text that wraps anew would move a slider away from under the mouse.
        is_held = self.form.is_sliding
        self._findings.setMinimumHeight(self._findings.height() if is_held else 0)
        self._findings.setMaximumHeight(self._findings.height() if is_held else _UNLIMITED_PX)
        lines = in_user_units(summary).split("\n")
        if len(lines) > _MOST_LINES:
            lines[_MOST_LINES - 1 :] = [f"and {len(lines) - _MOST_LINES + 1} more, in Results"]
        self.name.say(name)
        self.summary.say(with_directions(failure) or "\n".join(lines), "warn" if failure else "ink")
        self.status.say("" if failure else status)

    def show_trust(self, trust: Trust | None, findings: Sequence[Finding]) -> None:
        self.trust.say(trust.text if trust else "", MARKS[trust.weight][1] if trust else None)
        self.warnings.show_findings(findings)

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
