"""Starts the window."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from qdesk.gui.system import check_qt

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

    from qdesk.gui.controllers.workbench import Workbench
    from qdesk.model.project_file import Contents


def open_window(files: Sequence[Path], command: str = "") -> None:
    """Show the window until it is closed; `command` is the id of one to run first."""
    check_qt(on_screen=True)
    from pyqtgraph.util.garbage_collector import GarbageCollector
    from PySide6.QtCore import QTimer

    from qdesk.gui.preferences import window_as_it_was

    app = application()
    # Qt objects must be freed on the GUI thread, so the collector may not run in a job.
    collector = GarbageCollector(interval=1.0)
    window = window_as_it_was()
    window.show()
    # All the rest loads behind a window that is already up.
    app.processEvents()
    from qdesk.gui.controllers.workbench import Workbench

    bench = Workbench(window)
    bench.appearance.restore()

    def finish() -> None:
        from qdesk.gui.controllers.files.errors import UnexpectedErrors

        UnexpectedErrors(bench).install()
        bench.install_subjects()
        bench.open_requested.emit(list(files))
        if command:
            bench.actions.run(command)

    QTimer.singleShot(0, finish)
    app.exec()
    collector.timer.stop()
    bench.destroy()


@contextmanager
def unseen_window(contents: "Contents") -> Iterator["Workbench"]:
    """A project in a window that nobody sees, to draw its figures. Nothing in it is recomputed."""
    check_qt(on_screen=False)
    from qdesk.gui.controllers.workbench import Workbench

    application("offscreen")
    with Workbench.unseen(contents) as bench:
        yield bench


def application(platform: str = "") -> "QApplication":
    from PySide6.QtCore import qInstallMessageHandler
    from PySide6.QtWidgets import QApplication
    from threadpoolctl import threadpool_limits

    from qdesk.gui.views.theme import THEMES, apply_theme

    # Jobs bring their own threads; those of BLAS would only spin between frames. SciPy's BLAS loads later.
    threadpool_limits(1, "blas")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    app = QApplication.instance() or QApplication(["qdesk", *(["-platform", platform] if platform else [])])
    assert isinstance(app, QApplication)
    app.setApplicationName("Qdesk")
    app.setDesktopFileName("qdesk")
    app.setStyle("Fusion")
    apply_theme(THEMES[0])
    qInstallMessageHandler(_report_qt_message)
    return app


def _report_qt_message(kind: object, context: object, message: str) -> None:
    # Off screen, Qt says this whenever a window's smallest size changes.
    if not message.startswith("This plugin does not support"):
        print(message, file=sys.stderr)
