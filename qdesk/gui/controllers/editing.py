"""The project tree, and the edits that apply to any item."""

import dataclasses
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu

from qdesk.gui.controllers.actions import Command
from qdesk.gui.views.project_tree import ProjectTree, Row
from qdesk.gui.views.text import menu_text
from qdesk.model.items import new_id
from qdesk.model.summaries import heading_of

if TYPE_CHECKING:
    from qdesk.gui.controllers.workbench import Workbench


class Editing:
    def __init__(self, bench: "Workbench") -> None:
        self._bench, self._project = bench, bench.project
        self.tree = ProjectTree()
        self.tree.chosen.connect(self._project.selected_id.set)
        self.tree.renamed.connect(self._rename)
        self.tree.menu_asked.connect(self._show_menu, Qt.ConnectionType.QueuedConnection)
        bench.workspaces.add_dock("project", self.tree, self._draw)
        bench.refreshing.connect(self._name_history)
        project = self._project
        for command in (
            Command(
                "undo",
                "Edit",
                "Undo",
                "Take back the last edit.",
                project.undo,
                "Ctrl+Z",
                lambda: "" if project.undo_label else "Nothing has been edited.",
                starts_group=True,
                in_tool_bar=True,
            ),
            Command(
                "redo",
                "Edit",
                "Redo",
                "Make the undone edit again.",
                project.redo,
                "Ctrl+Shift+Z",
                lambda: "" if project.redo_label else "Nothing has been undone.",
                in_tool_bar=True,
            ),
            Command(
                "rename",
                "Edit",
                "Rename",
                "Rename the selected item.",
                self._start_renaming,
                "F2",
                self.need_selection,
                starts_group=True,
            ),
            Command(
                "duplicate",
                "Edit",
                "Duplicate",
                "Copy the selected item, to try other settings.",
                self._duplicate,
                "Ctrl+D",
                self.need_selection,
            ),
            Command(
                "delete",
                "Edit",
                "Delete",
                "Remove the selected item and what is under it. Files stay.",
                self._delete,
                "Del",
                self.need_selection,
            ),
        ):
            bench.actions.add(command)

    def need_selection(self) -> str:
        return "" if self._project.selected else "Select an item in the project first."

    def _draw(self) -> None:
        problem = self._bench.recipes.problem
        rows = [
            Row(item.id, item.name, item.parent, heading_of(item), problem(item)) for item in self._project
        ]
        self.tree.show_rows(rows, self._project.selected_id.value)

    def _name_history(self) -> None:
        for verb, label in (("Undo", self._project.undo_label), ("Redo", self._project.redo_label)):
            self._bench.actions[verb.lower()].setText(menu_text(f"{verb} {label or ''}".strip()))

    def _start_renaming(self) -> None:
        if node := self.tree.nodes.get(self._project.selected_id.value or ""):
            self.tree.editItem(node)

    def _rename(self, item_id: str, name: str) -> None:
        if (item := self._project.get(item_id)) and name.strip() not in ("", item.name):
            self._project.edit("Rename", [dataclasses.replace(item, name=name.strip())])
        self.tree.forget_labels()
        self._bench.refresh_soon()

    def _duplicate(self) -> None:
        if item := self._project.selected:
            self._project.add(
                dataclasses.replace(item, id=new_id(), name=self._project.unused_name(item.name))
            )

    def _delete(self) -> None:
        if item := self._project.selected:
            self._project.edit(f"Delete {item.name}", remove=[item.id])

    def _show_menu(self, at: QPoint) -> None:
        if item := self._project.selected:
            actions, menu = self._bench.actions, QMenu(self.tree)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.setToolTipsVisible(True)
            menu.addActions(actions.following(item))
            menu.addSeparator()
            menu.addActions(
                [actions[name] for name in ("export", "copy-command", "rename", "duplicate", "delete")]
            )
            menu.popup(at)
