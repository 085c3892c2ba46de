"""The project as a PDF."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressDialog

from qdesk.core.errors import Cancelled
from qdesk.core.progress import Progress
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.report.sections import report_sections
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.report.document import write_report
from qdesk.model.project_file import contents_of


def install(bench: Workbench) -> None:
    tip = "Write the project's figures, tables, inputs and settings as a PDF."
    bench.actions.add(
        Command(
            "report",
            "File",
            "Report…",
            tip,
            lambda: _write(bench),
            needs=lambda: "" if len(bench.project) else "The project is empty.",
            rank=1,
        )
    )


def _write(bench: Workbench) -> None:
    title = bench.project.path.stem if bench.project.path else "Untitled"
    if not (path := bench.exports.ask_for_output("Write report", title, [".pdf"])):
        return
    # Plots can be drawn on the GUI thread alone, so this is no job: a dialog keeps Cancel alive.
    dialog = QProgressDialog("Writing the report…", "Cancel", 0, 100, bench.window)
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    dialog.setMinimumDuration(0)
    progress = Progress(lambda fraction, step: dialog.setValue(int(99 * fraction)), dialog.wasCanceled)
    try:
        with Workbench.unseen(contents_of(bench.project)) as copy:
            write_report(title, report_sections(copy, progress), path)
        bench.exports.confirm(f"Wrote {path}")
    except Cancelled:
        bench.exports.confirm("The report was cancelled.")
    finally:
        dialog.close()
        dialog.deleteLater()
