"""Shows a `Table` of any length."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QTableView

from qdesk.core.data.table import Table
from qdesk.gui.views.shell import shell_of
from qdesk.gui.views.text import tooltip

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


def cell_text(value: Any) -> str:
    if not isinstance(value, float | np.floating):
        return str(value)
    if math.isnan(value):
        return ""
    return f"{value:.1f}".removesuffix(".0") if abs(float(value)) >= 100 else f"{value:.4g}"


class _Cells(QAbstractTableModel):
    edited = Signal(int, str, str)

    def __init__(self) -> None:
        super().__init__()
        self.table = Table({})
        self.names: list[str] = []
        self.editable: Collection[str] = ()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.table)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.names)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        return self.names[section] if orientation == Qt.Orientation.Horizontal else section + 1

    def data(self, index: Index, role: int = 0) -> Any:
        value = self.table.columns[self.names[index.column()]][index.row()]
        if role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole):
            return cell_text(value)
        return tooltip(value) if role == Qt.ItemDataRole.ToolTipRole and isinstance(value, str) else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if self.names[index.column()] in self.editable else flags

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        if value != self.data(index):
            self.edited.emit(index.row(), self.names[index.column()], str(value))
        return True


class TableView(QTableView):
    row_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._cells = _Cells()
        self.cell_edited = self._cells.edited
        """The row, the column's name, and the typed text."""
        self.setModel(self._cells)
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setResizeContentsPrecision(30)
        self.horizontalHeader().setStretchLastSection(True)
        self.clicked.connect(lambda index: self.row_chosen.emit(index.row()))

    @property
    def table(self) -> Table:
        return self._cells.table

    def show_table(self, table: Table, editable: Collection[str] = ()) -> None:
        cells = self._cells
        cells.beginResetModel()
        cells.table, cells.names, cells.editable = table, list(table.columns), editable
        cells.endResetModel()
        self.resizeColumnsToContents()

    def selected_table(self) -> Table:
        """The selected block of cells, or the whole table if at most one is selected."""
        blocks = list(self.selectionModel().selection().toList())
        if sum(block.width() * block.height() for block in blocks) <= 1:
            return self.table
        rows = np.unique(np.concatenate([np.arange(block.top(), block.bottom() + 1) for block in blocks]))
        columns = sorted({column for block in blocks for column in range(block.left(), block.right() + 1)})
        return Table(
            {name: self.table.columns[name][rows] for name in (self._cells.names[c] for c in columns)}
        )

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if shell := shell_of(self):
            shell.table_menu_asked.emit(self, event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy) and (shell := shell_of(self)):
            shell.table_copy_asked.emit(self)
        else:
            super().keyPressEvent(event)
