"""The project tree: what each item is, its state, whether it is drawn, and a search."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from qdesk.gui.views.icons import icon
from qdesk.gui.views.text import tooltip
from qdesk.gui.views.theme import colour, current_theme

_ID, _TICK = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.CheckStateRole
_NAME, _STATE, _BOX = 0, 1, 2

Mark = tuple[str, str]
"""An icon's name, and the role of its colour."""


@dataclass(frozen=True)
class Row:
    id: str
    name: str
    parent_id: str | None
    heading: str
    """The group under which a row without a parent is listed."""
    mark: Mark
    is_shown: bool | None
    """None for what is never drawn over traces or a map."""
    state: Mark | None
    remark: str
    """The state in words."""
    is_stale: bool


class ProjectTree(QTreeWidget):
    chosen = Signal(str)
    renamed = Signal(str, str)
    ticked = Signal(str, bool)
    dropped = Signal(str, str)
    """The id of the dragged row, and that of its new parent, which is empty for none."""
    menu_asked = Signal(QPoint)

    def __init__(self) -> None:
        super().__init__()
        self.nodes: dict[str, QTreeWidgetItem] = {}
        self.home_at: Callable[[str, str], str | None] = lambda dragged_id, target_id: None
        """The parent that a drop on a row, or on "", gives the dragged row; None if it may not go there."""
        self._rows: Sequence[Row] = ()
        self._theme, self._sought = "", ""
        self._pressed: tuple[str, QPoint] | None = None
        self._is_dragging = False
        self._home_id: str | None = None
        self.setColumnCount(3)
        self.setHeaderHidden(True)
        self.header().setStretchLastSection(False)
        self.header().setMinimumSectionSize(18)
        self.header().setSectionResizeMode(_NAME, QHeaderView.ResizeMode.Stretch)
        self.header().resizeSection(_STATE, 20)
        self.header().resizeSection(_BOX, 20)
        self.setEditTriggers(QTreeWidget.EditTrigger.NoEditTriggers)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setIndentation(11)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(lambda at: self.menu_asked.emit(self.mapToGlobal(at)))
        self.currentItemChanged.connect(self._report_choice)
        self.itemChanged.connect(self._report_change)

    def show_rows(self, rows: Sequence[Row], selected_id: str | None) -> None:
        self.blockSignals(True)
        before, self._rows = self._rows, rows
        if _shape(rows) != _shape(before):
            self._build()
            before = ()
        unchanged = set(before) if self._theme == current_theme() else set()
        self._theme = current_theme()
        if changed := [row for row in rows if row not in unchanged]:
            for row in changed:
                self._label(row)
            self.search(self._sought)
        if selected_id in self.nodes and self.currentItem() is not self.nodes[selected_id]:
            self.setCurrentItem(self.nodes[selected_id])
        self.blockSignals(False)

    def forget_labels(self) -> None:
        """After typing in a row, which may have been refused."""
        self._rows = [dataclasses.replace(row, name="") for row in self._rows]

    def search(self, text: str) -> None:
        """Show only the rows whose names hold the text, and those above them."""

        def sift(node: QTreeWidgetItem) -> bool:
            below = [sift(node.child(index)) for index in range(node.childCount())]
            is_found = bool(node.data(_NAME, _ID)) and sought in node.text(_NAME).casefold()
            node.setHidden(not (is_found or any(below)))
            if sought and any(below):
                node.setExpanded(True)
            return not node.isHidden()

        self._sought, sought = text, text.strip().casefold()
        for heading in filter(None, map(self.topLevelItem, range(self.topLevelItemCount()))):
            sift(heading)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at = event.position().toPoint()
        node, is_left = self.itemAt(at), event.button() == Qt.MouseButton.LeftButton
        if node and is_left and self.columnAt(at.x()) == _BOX and node.data(_BOX, _TICK) is not None:
            # Ticking a box leaves the selection, and so the picture, as it is.
            self.ticked.emit(self._id_at(at), node.checkState(_BOX) != Qt.CheckState.Checked)
            return
        self._pressed = (self._id_at(at), at) if is_left and self._id_at(at) else None
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            return
        (dragged_id, start), at = self._pressed, event.position().toPoint()
        self._is_dragging |= (at - start).manhattanLength() >= QApplication.startDragDistance()
        if self._is_dragging:
            is_inside = self.viewport().rect().contains(at)
            self._home_id = self.home_at(dragged_id, self._id_at(at)) if is_inside else None
            may_drop = self._home_id is not None
            self.viewport().setCursor(
                Qt.CursorShape.DragMoveCursor if may_drop else Qt.CursorShape.ForbiddenCursor
            )
            bar = self.verticalScrollBar()
            bar.setValue(bar.value() + (at.y() > self.viewport().height() - 8) - (at.y() < 8))
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, home_id, was_dragging = self._pressed, self._home_id, self._is_dragging
        self._pressed, self._home_id, self._is_dragging = None, None, False
        self.viewport().unsetCursor()
        self.viewport().update()
        if pressed and not was_dragging:
            super().mouseReleaseEvent(event)
        elif pressed and home_id is not None:
            self.dropped.emit(pressed[0], home_id)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
        at = event.position().toPoint()
        if (node := self.itemAt(at)) and self._id_at(at) and self.columnAt(at.x()) == _NAME:
            self.editItem(node)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._home_id in self.nodes:
            with QPainter(self.viewport()) as painter:
                painter.setPen(colour("accent"))
                painter.setBrush(colour("accent", 0.15))
                painter.drawRect(self.visualItemRect(self.nodes[self._home_id]).adjusted(0, 0, -1, -1))

    def _id_at(self, at: QPoint) -> str:
        node = self.itemAt(at)
        return (node.data(_NAME, _ID) or "") if node else ""

    def _build(self) -> None:
        folded = {
            row_id for row_id, node in self.nodes.items() if node.childCount() and not node.isExpanded()
        }
        scrolled = self.verticalScrollBar().value()
        self.clear()
        self.nodes = {row.id: QTreeWidgetItem() for row in self._rows}
        headings: dict[str, QTreeWidgetItem] = {}
        for row in self._rows:
            node = self.nodes[row.id]
            node.setData(_NAME, _ID, row.id)
            node.setFlags(node.flags() | Qt.ItemFlag.ItemIsEditable)
            if row.parent_id in self.nodes:
                self.nodes[row.parent_id].addChild(node)
                continue
            if row.heading not in headings:
                headings[row.heading] = self._add_heading(row.heading)
            headings[row.heading].addChild(node)
        self.expandAll()
        for row_id in folded & self.nodes.keys():
            self.nodes[row_id].setExpanded(False)
        self.verticalScrollBar().setValue(scrolled)

    def _add_heading(self, text: str) -> QTreeWidgetItem:
        heading = QTreeWidgetItem(self, [text])
        heading.setFirstColumnSpanned(True)
        heading.setFlags(Qt.ItemFlag.ItemIsEnabled)
        font = self.font()
        font.setBold(True)
        heading.setFont(_NAME, font)
        return heading

    def _label(self, row: Row) -> None:
        node, font = self.nodes[row.id], self.font()
        font.setItalic(row.is_stale)
        node.setText(_NAME, row.name)
        node.setFont(_NAME, font)
        node.setIcon(_NAME, icon(*row.mark))
        node.setData(_NAME, Qt.ItemDataRole.ForegroundRole, colour("muted") if row.is_stale else None)
        tick = Qt.CheckState.Checked if row.is_shown else Qt.CheckState.Unchecked
        node.setData(_BOX, _TICK, None if row.is_shown is None else tick)
        node.setData(_STATE, Qt.ItemDataRole.DecorationRole, icon(*row.state) if row.state else None)
        node.setFirstColumnSpanned(row.is_shown is None and row.state is None)
        node.setToolTip(_BOX, "" if row.is_shown is None else "Draw it on the traces and the map.")
        for column in (_NAME, _STATE):
            node.setToolTip(column, tooltip(f"{row.name}\n{row.remark}".strip()))

    def _report_choice(self, node: QTreeWidgetItem | None) -> None:
        if node is not None and node.data(_NAME, _ID):
            self.chosen.emit(node.data(_NAME, _ID))

    def _report_change(self, node: QTreeWidgetItem, column: int) -> None:
        if column == _BOX:
            self.ticked.emit(node.data(_NAME, _ID), node.checkState(_BOX) == Qt.CheckState.Checked)
        else:
            self.renamed.emit(node.data(_NAME, _ID), node.text(_NAME))


class ProjectPanel(QWidget):
    def __init__(self, tree: ProjectTree) -> None:
        super().__init__()
        self.search = QLineEdit(placeholderText="Search")
        self.search.setToolTip("Show only the items with this in their names (Ctrl+F).")
        self.search.textChanged.connect(tree.search)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(2, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.search)
        layout.addWidget(tree, 1)


def _shape(rows: Sequence[Row]) -> list[tuple[str, str | None, str]]:
    return [(row.id, row.parent_id, row.heading) for row in rows]
