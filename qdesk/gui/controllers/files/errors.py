"""What happens to an error that nothing expected: it is logged and shown, and the window goes on."""

import faulthandler
import logging
import logging.handlers
import platform
import sys
import threading
import traceback
from contextlib import suppress
from pathlib import Path
from types import TracebackType

from PySide6 import __version__ as pyside_version
from PySide6.QtCore import QObject, Qt, Signal

from qdesk.core.errors import InputError
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.files.error_dialog import ErrorDialog
from qdesk.io.folders import user_folder
from qdesk.version import VERSION

_LOG_BYTES = 1 << 20


class UnexpectedErrors(QObject):
    _met = Signal(object)

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench.window)
        self._bench = bench
        self._seen: set[tuple[tuple[str, int | None], ...]] = set()
        self._dialog: ErrorDialog | None = None
        self.log_path = user_folder("log") / "qdesk.log"
        # Queued, since an error may come from another thread, or from the midst of painting.
        self._met.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        """Take over the process's uncaught exceptions, and note where a hard crash happens."""
        sys.excepthook = self.report
        threading.excepthook = lambda met: self.report(met.exc_type, met.exc_value, met.exc_traceback)
        with suppress(OSError):
            self.log_path.parent.mkdir(parents=True, exist_ok=True)
            faulthandler.enable(self.log_path.with_name("crash.log").open("a"))

    def report(
        self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if isinstance(error, InputError | KeyboardInterrupt):
            self._met.emit(error)
            return
        # An error in drawing comes again with every frame, and is worth telling once.
        where = tuple((frame.filename, frame.lineno) for frame in traceback.extract_tb(trace))
        if where not in self._seen:
            self._seen.add(where)
            versions = f"Qdesk {VERSION}, Python {platform.python_version()}, PySide {pyside_version}"
            lines = traceback.format_exception(kind, error, trace)
            details = "".join([f"{versions}, {platform.platform()}\n", *lines])
            _log(self.log_path, details)
            self._met.emit(details)

    def _show(self, met: str | BaseException) -> None:
        if isinstance(met, KeyboardInterrupt):
            self._bench.window.close()
        elif not isinstance(met, str):
            self._bench.tell(str(met))
        elif self._dialog is not None:
            self._dialog.add_details(met)
        else:
            self._dialog = dialog = ErrorDialog(self._bench.window, met, self.log_path)
            dialog.save_asked.connect(lambda: self._bench.actions.run("save-as"))
            dialog.finished.connect(self._forget)
            self._bench.dialogs.present(dialog)

    def _forget(self) -> None:
        if self._dialog is not None:
            self._dialog.deleteLater()
        self._dialog = None


def _log(path: Path, details: str) -> None:
    if sys.stderr:
        print(details, file=sys.stderr)
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        handler = logging.handlers.RotatingFileHandler(
            path, maxBytes=_LOG_BYTES, backupCount=1, encoding="utf-8"
        )
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        handler.emit(logging.makeLogRecord({"msg": details}))
        handler.close()
