"""The project as a PDF."""

import dataclasses

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressDialog

from qdesk.core.errors import Cancelled
from qdesk.core.progress import Progress
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.captions import title_of
from qdesk.gui.controllers.report.sections import report_of
from qdesk.gui.controllers.workbench import Workbench
from qdesk.gui.views.report.dialog import ReportDialog
from qdesk.gui.views.report.document import write_report
from qdesk.model.project_file import contents_of
from qdesk.model.report import VIEW, ReportSettings, chosen_items, key_item, printable, saved_settings


def install(bench: Workbench) -> None:
    bench.actions.add(
        Command(
            "report",
            "File",
            "Report…",
            "Write the findings, their evidence and their settings as a PDF.",
            lambda: _ask(bench),
            needs=lambda: "" if printable(bench.project) else "The project is empty.",
            rank=1,
        )
    )


def _ask(bench: Workbench) -> None:
    project, settings = bench.project, saved_settings(bench.project)
    ticked = chosen_items(project, settings.section)
    key = key_item(project, settings.section)
    usual_title = project.path.stem if project.path else title_of(project, key).partition(" · ")[0]
    dialog = ReportDialog(
        dataclasses.replace(settings, title=settings.title or usual_title),
        {item.id: title_of(project, item) for item in printable(project)},
        [item.id for item in ticked],
        key.id,
        bench.dialogs.files_to_open,
        bench.window,
    )
    dialog.accepted.connect(bench.guarded(lambda: _write(bench, dialog.settings, usual_title)))
    bench.dialogs.present(dialog)


def _write(bench: Workbench, settings: ReportSettings, usual_title: str) -> None:
    project = bench.project
    is_usual = {item.id for item in chosen_items(project, ())} == set(settings.section)
    # Left as offered, the sections go on to take in later results too.
    project.set_view(VIEW, dataclasses.replace(settings, section=()) if is_usual else settings)
    if not (path := bench.ask_for_output("Write report", settings.title or usual_title, [".pdf"])):
        return
    # Plots can be drawn on the GUI thread alone, so this is no job: a dialog keeps Cancel alive.
    dialog = QProgressDialog("Writing the report…", "Cancel", 0, 100, bench.window)
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    dialog.setMinimumDuration(0)
    progress = Progress(lambda fraction, step: dialog.setValue(int(99 * fraction)), dialog.wasCanceled)
    try:
        with Workbench.unseen(contents_of(project)) as copy:
            write_report(report_of(copy, settings, usual_title), path, progress)
        bench.exports.confirm(f"Wrote {path}")
    except Cancelled:
        bench.exports.confirm("The report was cancelled.")
    finally:
        dialog.close()
        dialog.deleteLater()
