"""How far a result can be trusted, and its warnings: a line each, which opens to its reason."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QPushButton, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from qdesk.core.messages import Message, Weight
from qdesk.gui.views.icons import icon
from qdesk.gui.views.messages import with_directions
from qdesk.gui.views.text import PlainLabel, menu_text, tooltip
from qdesk.gui.views.theme import colour

MARKS = {
    None: ("check-circle-outline", "good"),
    Weight.NOTE: ("information-outline", "muted"),
    Weight.CAUTION: ("alert-outline", "warn"),
    Weight.SERIOUS: ("alert-octagon", "bad"),
}
"""The icon and its colour for each weight."""

_FEW = 4
_INDENT_PX = 20
_END_OF_SENTENCE = re.compile(r"(?<=[.?!])\s+(?=[A-Z“\d])")


@dataclass(frozen=True)
class Finding:
    message: Message
    can_remedy: bool = False


class _Line(QAbstractButton):
    """An icon and one line of text, shortened to fit."""

    def __init__(self) -> None:
        super().__init__()
        self.weight, self.line = Weight.NOTE, ""
        self.setCheckable(True)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(100, max(self.fontMetrics().height() + 3, 18))

    def paintEvent(self, event: QPaintEvent) -> None:
        room = self.rect().adjusted(_INDENT_PX, 0, -10, 0)
        with QPainter(self) as painter:
            icon(*MARKS[self.weight]).paint(painter, QRect(0, 0, 16, self.height()))
            painter.setPen(colour("ink"))
            shown = self.fontMetrics().elidedText(self.line, Qt.TextElideMode.ElideRight, room.width())
            painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, shown)
            painter.setPen(colour("accent" if self.hasFocus() else "muted"))
            at_end = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight
            painter.drawText(self.rect(), at_end, "▾" if self.isChecked() else "▸")


class WarningRow(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.finding, self._text = Finding(Message("")), ""
        self.line, self.reason, self.remedy = _Line(), PlainLabel(role="muted"), QPushButton()
        self.remedy.setObjectName("remedy")
        self.remedy.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.line.toggled.connect(self._show_reason)
        layout, under = QVBoxLayout(self), QVBoxLayout()
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(1)
        under.setContentsMargins(_INDENT_PX, 0, 0, 0)
        layout.addWidget(self.line)
        layout.addLayout(under)
        under.addWidget(self.reason)
        under.addWidget(self.remedy)

    def show_finding(self, finding: Finding) -> None:
        self.finding, self._text = finding, with_directions(finding.message)
        self.line.weight, self.line.line = finding.message.weight, _END_OF_SENTENCE.split(self._text)[0]
        self.line.setToolTip(tooltip(self._text))
        self.line.setAccessibleName(self.line.line)
        self.line.update()
        self._show_reason()
        self.remedy.setVisible(finding.can_remedy)
        if remedy := finding.message.remedy:
            self.remedy.setText(menu_text(with_directions(remedy.label)))
            self.remedy.setToolTip(tooltip(f"{remedy.label}. This changes the settings, and can be undone."))

    def _show_reason(self) -> None:
        self.reason.say(self._text if self.line.isChecked() else "")


class Warnings(QWidget):
    remedy_asked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[WarningRow] = []
        self._findings: Sequence[Finding] = ()
        self._all = QToolButton()
        self._all.setCheckable(True)
        self._all.setAutoRaise(True)
        self._all.setToolTip("Show or hide the lesser warnings.")
        self._all.toggled.connect(lambda: self.show_findings(self._findings))
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(1)
        self._column.addWidget(self._all)

    def text(self) -> str:
        return "\n".join(with_directions(each.message) for each in self._findings)

    def fold(self) -> None:
        for button in (self._all, *(row.line for row in self.rows)):
            button.setChecked(False)

    def show_findings(self, findings: Sequence[Finding]) -> None:
        self._findings = findings
        has_many = len(findings) > _FEW + 1
        shown = findings[:_FEW] if has_many and not self._all.isChecked() else findings
        while len(self.rows) < len(shown):
            self._add_row()
        for index, row in enumerate(self.rows):
            row.setVisible(index < len(shown))
            if index < len(shown):
                row.show_finding(shown[index])
        self._all.setVisible(has_many)
        self._all.setText("Fewer" if self._all.isChecked() else f"{len(findings) - _FEW} more")
        self.setVisible(bool(findings))

    def _add_row(self) -> None:
        row = WarningRow()
        row.remedy.clicked.connect(lambda: self.remedy_asked.emit(row.finding.message.remedy))
        self._column.insertWidget(len(self.rows), row)
        self.rows.append(row)
