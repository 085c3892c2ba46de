"""Takes things out of the window: items as files, tables, and command lines."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QMenu

from qdesk.core.messages import joined
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.inspector import Inspector
from qdesk.gui.controllers.services import Services
from qdesk.gui.views.plots.area import PlotArea
from qdesk.gui.views.plots.figure import Figure
from qdesk.gui.views.table_view import TableView
from qdesk.io.folders import user_folder
from qdesk.io.tables import table_text, write_table
from qdesk.model.command_line import as_typed, command_words
from qdesk.model.recipes import writers_of
from qdesk.workflows.saving import writer_for

_CONFIRMATION_MS = 5000


class Exports:
    def __init__(self, services: Services, inspector: Inspector) -> None:
        self._services, self._project = services, services.project
        self._ask_for_output = services.ask_for_output
        self.figures: dict[PlotArea, Callable[[], Figure]] = {}
        """What is exported in the place of each plot that draws more than a figure."""
        services.window.table_menu_asked.connect(self._table_menu)
        services.window.table_copy_asked.connect(self.copy_table)
        export = Command(
            "export",
            "File",
            "Export…",
            "Write the selected item to a file.",
            self._export_item,
            "Ctrl+E",
            self._need_to_export,
        )
        copy = Command(
            "copy-command",
            "Edit",
            "Copy as command",
            "Copy the command line that repeats the selected result.",
            self._copy_command,
            needs=self._need_to_copy,
            rank=2,
        )
        inspector.view.add_result_button(services.actions.add(export))
        services.actions.add(copy)

    def confirm(self, text: str) -> None:
        self._services.window.statusBar().showMessage(text, _CONFIRMATION_MS)

    def copy_table(self, view: TableView) -> None:
        QApplication.clipboard().setText(table_text(view.selected_table()))
        self.confirm("The table is on the clipboard.")

    def export_table(self, view: TableView) -> None:
        if path := self._ask_for_output("Export table", self._stem(), [".csv"]):
            write_table(view.table, path)
            self.confirm(f"Wrote {path}")

    def _stem(self) -> str:
        return self._project.selected.name if self._project.selected else ""

    def _need_to_export(self) -> str:
        item = self._project.selected
        if item is None or not writers_of(item):
            return "Select an item that holds data first."
        return "It is out of date. Compute it first." if self._project.is_stale(item) else ""

    def _export_item(self) -> None:
        item = self._project.selected
        assert item is not None
        writers = writers_of(item)
        if path := self._ask_for_output(f"Export {item.name}", item.name, list(writers)):
            write = writer_for(writers, path)
            self._services.jobs.start(
                f"export {path}",
                f"Writing {path.name}",
                lambda progress: write(item.value, path),
                partial(self._report_export, path),
            )

    def _report_export(self, path: Path, warnings: Sequence[str] | None) -> None:
        self.confirm(f"Wrote {path}")
        if warnings:
            self._services.tell(f"{path.name} was written. " + joined("\n", warnings))

    def _need_to_copy(self) -> str:
        item = self._project.selected
        return "" if item and item.recipe else "Select a result first."

    def _copy_command(self) -> None:
        assert self._project.selected is not None
        words = command_words(self._project, self._project.selected, user_folder("state") / "command-inputs")
        QApplication.clipboard().setText(as_typed(words))
        self.confirm(f"Copied: {as_typed(words)}")

    def _table_menu(self, view: TableView, at: QPoint) -> None:
        self.pop_up(
            at, {"Copy": lambda: self.copy_table(view), "Export table…": lambda: self.export_table(view)}
        )

    def pop_up(self, at: QPoint, entries: Mapping[str, Callable[[], None]]) -> None:
        menu = QMenu(self._services.window)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for text, run in entries.items():
            menu.addAction(text).triggered.connect(
                lambda checked=False, run=run: self._services.guarded(run)()
            )
        menu.popup(at)
