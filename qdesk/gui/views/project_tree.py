"""The project tree."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from qdesk.gui.views.text import tooltip
from qdesk.gui.views.theme import colour

_ID = Qt.ItemDataRole.UserRole


@dataclass(frozen=True)
class Row:
    id: str
    name: str
    parent_id: str | None
    heading: str
    """The group under which a row without a parent is listed."""
    problem: str


class ProjectTree(QTreeWidget):
    chosen = Signal(str)
    renamed = Signal(str, str)
    menu_asked = Signal(QPoint)

    def __init__(self) -> None:
        super().__init__()
        self._rows: Sequence[Row] = ()
        self.nodes: dict[str, QTreeWidgetItem] = {}
        self.setHeaderHidden(True)
        self.setIndentation(12)
        self.setRootIsDecorated(False)
        self.setMinimumWidth(120)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(lambda at: self.menu_asked.emit(self.mapToGlobal(at)))
        self.currentItemChanged.connect(self._report_choice)
        self.itemChanged.connect(lambda node: self.renamed.emit(node.data(0, _ID), node.text(0)))

    def show_rows(self, rows: Sequence[Row], selected_id: str | None) -> None:
        self.blockSignals(True)
        if _shape(rows) != _shape(self._rows):
            self._build(rows)
        elif rows != self._rows:
            self._label(rows)
        self._rows = rows
        if selected_id in self.nodes and self.currentItem() is not self.nodes[selected_id]:
            self.setCurrentItem(self.nodes[selected_id])
        self.blockSignals(False)

    def forget_labels(self) -> None:
        """After typing in a row, which may have been refused."""
        self._rows = [dataclasses.replace(row, name="") for row in self._rows]

    def _build(self, rows: Sequence[Row]) -> None:
        self.clear()
        self.nodes = {row.id: QTreeWidgetItem() for row in rows}
        headings: dict[str, QTreeWidgetItem] = {}
        for row in rows:
            node = self.nodes[row.id]
            node.setData(0, _ID, row.id)
            node.setFlags(node.flags() | Qt.ItemFlag.ItemIsEditable)
            if row.parent_id in self.nodes:
                self.nodes[row.parent_id].addChild(node)
                continue
            if row.heading not in headings:
                headings[row.heading] = self._add_heading(row.heading)
            headings[row.heading].addChild(node)
        self._label(rows)
        self.expandAll()

    def _add_heading(self, text: str) -> QTreeWidgetItem:
        heading = QTreeWidgetItem(self, [text])
        heading.setFlags(Qt.ItemFlag.ItemIsEnabled)
        font = self.font()
        font.setBold(True)
        heading.setFont(0, font)
        return heading

    def _label(self, rows: Sequence[Row]) -> None:
        for row in rows:
            node, font = self.nodes[row.id], self.font()
            font.setItalic(bool(row.problem))
            node.setText(0, row.name)
            node.setFont(0, font)
            node.setData(0, Qt.ItemDataRole.ForegroundRole, colour("warn") if row.problem else None)
            node.setToolTip(0, tooltip(f"{row.name}\n{row.problem}".strip()))

    def _report_choice(self, node: QTreeWidgetItem | None) -> None:
        if node is not None and node.data(0, _ID):
            self.chosen.emit(node.data(0, _ID))


def _shape(rows: Sequence[Row]) -> list[tuple[str, str | None, str]]:
    return [(row.id, row.parent_id, row.heading) for row in rows]
