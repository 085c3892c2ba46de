"""Drop-down choices."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QListWidget,
    QListWidgetItem,
    QSizePolicy,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
)

Entries = Sequence[tuple[str, Any]]


class Choice(QComboBox):
    """One of several values. It signals the user's choices alone."""

    chosen = Signal(object)

    def __init__(self, entries: Entries = ()) -> None:
        super().__init__()
        self._entries: list[tuple[str, Any]] = []
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setMaxVisibleItems(24)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.activated.connect(lambda index: self.chosen.emit(self._entries[index][1]))
        self.offer(entries)

    def offer(self, entries: Entries) -> None:
        if list(entries) != self._entries:
            self._entries = list(entries)
            self.clear()
            self.addItems([text for text, _ in entries])
            # The list may be wider than its box, so that long names can be read.
            self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 24, 520))

    def choose(self, value: Any) -> None:
        self.setCurrentIndex(self.index_of(value))

    def index_of(self, value: Any) -> int:
        return next((index for index, (_, each) in enumerate(self._entries) if each == value), -1)

    def paintEvent(self, event: QPaintEvent) -> None:
        """As Qt paints it, but a name that is too long ends in dots and not in half a letter."""
        option, painter = QStyleOptionComboBox(), QStylePainter(self)
        self.initStyleOption(option)
        room = self.style().subControlRect(
            QStyle.ComplexControl.CC_ComboBox, option, QStyle.SubControl.SC_ComboBoxEditField, self
        )
        option.currentText = self.fontMetrics().elidedText(
            self.currentText(), Qt.TextElideMode.ElideRight, room.width() - 2
        )
        painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option)
        painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)

    def wheelEvent(self, event: QWheelEvent) -> None:
        # Scrolling a form must not change what passes under the mouse.
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class Ticks(QListWidget):
    """Any number of several values."""

    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._entries: list[tuple[str, Any]] = []
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setMinimumWidth(110)
        self.setUniformItemSizes(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemChanged.connect(self._report)

    def offer(self, entries: Entries) -> None:
        if list(entries) != self._entries or not entries:
            self._entries = list(entries)
            self.clear()
            for text, _ in entries:
                row = QListWidgetItem(text)
                row.setCheckState(Qt.CheckState.Unchecked)
                self.addItem(row)
            self.setFixedHeight(min(max(len(entries), 1), 6) * max(self.sizeHintForRow(0), 16) + 6)

    def choose(self, values: Sequence[Any]) -> None:
        self.blockSignals(True)
        for index, (_, value) in enumerate(self._entries):
            self.item(index).setCheckState(
                Qt.CheckState.Checked if value in values else Qt.CheckState.Unchecked
            )
        self.blockSignals(False)

    def _report(self) -> None:
        ticked = [self.item(index).checkState() == Qt.CheckState.Checked for index in range(self.count())]
        self.chosen.emit(tuple(value for (_, value), on in zip(self._entries, ticked, strict=True) if on))
