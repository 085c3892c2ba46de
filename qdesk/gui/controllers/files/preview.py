"""The import preview: each override reads the file anew."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QDialog

from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.files.preview import PreviewDialog
from qdesk.io.overrides import ReadOverrides
from qdesk.model.imports import Attempt, attempt_import


class Preview:
    """`finish` gets the last attempt, whether the user accepted it, and whether the waiting files too."""

    def __init__(
        self,
        bench: Workbench,
        attempt: Attempt,
        verb: str,
        waiting: int,
        finish: Callable[[Attempt, bool, bool], None],
    ) -> None:
        self._bench, self._attempt, self._finish = bench, attempt, finish
        self._key = f"preview {id(self)}"
        self._dialog = PreviewDialog(bench.window, Path(attempt.source.path).name, verb, waiting)
        # The lambdas keep this object for as long as its dialog lives.
        self._dialog.changed.connect(lambda overrides, read_as: self._read(overrides, read_as))
        self._dialog.finished.connect(lambda code: bench.guarded(self._close)(code))
        self._dialog.show_attempt(attempt)

    def present(self) -> None:
        self._bench.dialogs.present(self._dialog)

    def _read(self, overrides: ReadOverrides, read_as: str | None) -> None:
        path = Path(self._attempt.source.path)
        self._dialog.show_busy()
        self._bench.jobs.start(
            self._key,
            f"Reading {path.name}",
            partial(attempt_import, path, overrides, read_as),
            self._show,
            stopped=lambda: self._show(self._attempt),
        )

    def _show(self, attempt: Attempt) -> None:
        self._attempt = attempt
        self._dialog.show_attempt(attempt)

    def _close(self, code: int) -> None:
        self._bench.jobs.cancel(self._key)
        self._dialog.deleteLater()
        self._finish(self._attempt, code == QDialog.DialogCode.Accepted, self._dialog.with_the_rest)
