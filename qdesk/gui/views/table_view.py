"""Shows a `Table` of any length."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QTableView

from qdesk.core.data.table import Table
from qdesk.gui.views.columns import Column, plain_columns
from qdesk.gui.views.shell import shell_of
from qdesk.gui.views.text import tooltip
from qdesk.gui.views.theme import colour
from qdesk.gui.views.units import in_user_units, uses_feet

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


class _Cells(QAbstractTableModel):
    edited = Signal(int, str, str)

    def __init__(self) -> None:
        super().__init__()
        self.table = Table({})
        self.columns: list[Column] = []
        self.editable: Collection[str] = ()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.table)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        return self.columns[section].heading if orientation == Qt.Orientation.Horizontal else section + 1

    def data(self, index: Index, role: int = 0) -> Any:
        column = self.columns[index.column()]
        if role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole):
            return column.text(index.row())
        if role == Qt.ItemDataRole.TextAlignmentRole and column.is_number:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        # The doubts themselves are in the last column, which may be out of sight.
        doubts = str(self.table.columns["flag"][index.row()]) if self.table.has("flag") else ""
        if role == Qt.ItemDataRole.ForegroundRole:
            return colour("warn") if doubts else None
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip(in_user_units(doubts) if column.is_number else column.text(index.row()))
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags, name = super().flags(index), self.columns[index.column()].names[0]
        return flags | Qt.ItemFlag.ItemIsEditable if name in self.editable else flags

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        column, text = self.columns[index.column()], str(value)
        if text != self.data(index):
            with suppress(ValueError):  # The page says what is wrong with the text.
                text = text if column.factor == 1 else str(float(text) / column.factor)
            self.edited.emit(index.row(), column.names[0], text)
        return True


class TableView(QTableView):
    row_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._cells, self._in_feet = _Cells(), False
        self.cell_edited = self._cells.edited
        """The row, the column's name, and the typed text."""
        self.setModel(self._cells)
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setResizeContentsPrecision(30)
        self.horizontalHeader().setMinimumSectionSize(36)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.clicked.connect(lambda index: self.row_chosen.emit(index.row()))

    @property
    def table(self) -> Table:
        return self._cells.table

    def show_table(self, table: Table, editable: Collection[str] = ()) -> None:
        cells = self._cells
        if table is cells.table and uses_feet() == self._in_feet:
            return
        self._in_feet = uses_feet()
        cells.beginResetModel()
        cells.table, cells.columns, cells.editable = table, plain_columns(table, editable), editable
        cells.endResetModel()
        self.resizeColumnsToContents()

    def selected_table(self) -> Table:
        """The selected block of cells, or the whole table if at most one is selected."""
        blocks = list(self.selectionModel().selection().toList())
        if sum(block.width() * block.height() for block in blocks) <= 1:
            return self.table
        rows = np.unique(np.concatenate([np.arange(block.top(), block.bottom() + 1) for block in blocks]))
        columns = sorted({column for block in blocks for column in range(block.left(), block.right() + 1)})
        names = (name for column in columns for name in self._cells.columns[column].names)
        return Table({name: self.table.columns[name][rows] for name in names})

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if shell := shell_of(self):
            shell.table_menu_asked.emit(self, event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy) and (shell := shell_of(self)):
            shell.table_copy_asked.emit(self)
        else:
            super().keyPressEvent(event)
