"""The questions that the window asks. Tests put an object with scripted answers in its place."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox, QWidget

from qdesk.workflows.saving import file_stem

_FILE_TYPES = {
    ".csv": "CSV table",
    ".sgy": "SEG-Y",
    ".las": "LAS well",
    ".qdesk": "Qdesk project",
    ".png": "PNG picture",
    ".svg": "SVG drawing",
    ".pdf": "PDF document",
}
_OTHER_SUFFIXES = (".segy", ".su", ".txt", ".dat")


class Dialogs:
    def __init__(self, parent: QWidget) -> None:
        self._parent = parent
        self._folder = Path.cwd()

    def files_to_open(self, title: str) -> list[Path]:
        names, _ = QFileDialog.getOpenFileNames(self._parent, title, str(self._folder))
        if names:
            self._folder = Path(names[0]).parent
        return [Path(name) for name in names]

    def folders_to_open(self, title: str) -> list[Path]:
        name = QFileDialog.getExistingDirectory(self._parent, title, str(self._folder))
        return [Path(name)] if name else []

    def file_to_write(self, title: str, stem: str, suffixes: Sequence[str]) -> Path | None:
        filters = [f"{_FILE_TYPES.get(suffix, 'File')} (*{suffix})" for suffix in suffixes]
        dialog = QFileDialog(self._parent, title, str(self._folder), ";;".join(filters))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.selectFile(file_stem(stem))
        # The dialog itself adds the suffix, so that it asks before the file is replaced.
        dialog.setDefaultSuffix(suffixes[0])
        dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes[filters.index(chosen)]))
        if not dialog.exec():
            return None
        named = Path(dialog.selectedFiles()[0])
        self._folder = named.parent
        if named.suffix.lower() in (*suffixes, *_OTHER_SUFFIXES, *_FILE_TYPES):
            return named
        # Qt takes the “.2” of “model_v1.2” for a suffix, and adds none.
        path = named.with_name(named.name + suffixes[filters.index(dialog.selectedNameFilter())])
        question = f"{path.name} already exists. Replace it?"
        return None if path.exists() and self.choose(question, ("Replace", "Cancel")) == "Cancel" else path

    def present(self, dialog: QDialog) -> None:
        """Show a dialog over the window, and return at once; its signals tell what the user did."""
        dialog.open()

    def choose(self, question: str, answers: Sequence[str]) -> str:
        """One of `answers`. The first is the default, and the last is what Esc means."""
        box = QMessageBox(QMessageBox.Icon.Question, "Qdesk", question, parent=self._parent)
        box.setTextFormat(Qt.TextFormat.PlainText)
        buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
        box.setDefaultButton(buttons[0])
        box.setEscapeButton(buttons[-1])
        box.exec()
        return next(
            (a for a, b in zip(answers, buttons, strict=True) if b is box.clickedButton()), answers[-1]
        )
