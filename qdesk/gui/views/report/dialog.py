"""Asks what a report is to hold."""

from collections.abc import Callable, Collection, Mapping
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QWidget,
)

from qdesk.model.report import ReportSettings

_LOG_SCALES = (200, 500, 1000, 2000, 5000, 10_000)
_ID = Qt.ItemDataRole.UserRole


class ReportDialog(QDialog):
    def __init__(
        self,
        settings: ReportSettings,
        titles: Mapping[str, str],
        ticked: Collection[str],
        key_id: str,
        choose_files: Callable[[str], list[Path]],
        parent: QWidget,
    ) -> None:
        """`titles` and `ticked` go by the items' ids."""
        super().__init__(parent)
        self.setWindowTitle("Report")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._choose_files = choose_files
        self.title, self.client, self.logo = (
            QLineEdit(each or "") for each in (settings.title, settings.client, settings.logo)
        )
        self.logo.setPlaceholderText("None")
        self.log_scale, self.key, self.sections = QComboBox(), QComboBox(), QListWidget()
        for scale in sorted({*_LOG_SCALES, settings.log_scale}):
            self.log_scale.addItem(f"1:{scale:,}", scale)
        self.log_scale.setCurrentIndex(self.log_scale.findData(settings.log_scale))
        for item_id, title in titles.items():
            row = QListWidgetItem(title, self.sections)
            row.setData(_ID, item_id)
            row.setCheckState(Qt.CheckState.Checked if item_id in ticked else Qt.CheckState.Unchecked)
        browse, every, none = (QPushButton(text, autoDefault=False) for text in ("Choose…", "All", "None"))
        browse.clicked.connect(self._choose_logo)
        every.clicked.connect(lambda: self._tick_all(Qt.CheckState.Checked))
        none.clicked.connect(lambda: self._tick_all(Qt.CheckState.Unchecked))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.write = buttons.addButton("Write PDF…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow("Title", self.title)
        form.addRow("Client", self.client)
        form.addRow("Logo", _row(self.logo, browse))
        form.addRow("Sections", self.sections)
        form.addRow("", _row(every, none, QWidget()))
        form.addRow("On page one", self.key)
        form.addRow("Log scale", self.log_scale)
        form.addRow(buttons)
        self.resize(560, 500)
        self._list_keys(key_id)
        self.sections.itemChanged.connect(lambda: self._list_keys(self.key.currentData()))

    @property
    def settings(self) -> ReportSettings:
        title, client, logo = (each.text().strip() or None for each in (self.title, self.client, self.logo))
        ids = dict.fromkeys([self.key.currentData(), *(row.data(_ID) for row in self._ticked())])
        return ReportSettings(title, client, logo, self.log_scale.currentData(), tuple(ids))

    def _rows(self) -> list[QListWidgetItem]:
        return [self.sections.item(index) for index in range(self.sections.count())]

    def _ticked(self) -> list[QListWidgetItem]:
        return [row for row in self._rows() if row.checkState() == Qt.CheckState.Checked]

    def _tick_all(self, state: Qt.CheckState) -> None:
        for row in self._rows():
            row.setCheckState(state)

    def _list_keys(self, key_id: str) -> None:
        self.key.clear()
        for row in self._ticked():
            self.key.addItem(row.text(), row.data(_ID))
        self.key.setCurrentIndex(max(self.key.findData(key_id), 0))
        self.write.setEnabled(self.key.count() > 0)

    def _choose_logo(self) -> None:
        for path in self._choose_files("Choose a logo")[:1]:
            self.logo.setText(str(path))


def _row(*widgets: QWidget) -> QHBoxLayout:
    row = QHBoxLayout()
    for widget in widgets:
        row.addWidget(widget, not isinstance(widget, QPushButton))
    return row
