"""The project tree, and the edits that apply to any item."""

import dataclasses
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.well import Well
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.owners import Owners
from qdesk.gui.controllers.recipes import Recipes
from qdesk.gui.controllers.services import Services
from qdesk.gui.controllers.tree_rows import row_of
from qdesk.gui.controllers.workspaces import Workspaces
from qdesk.gui.views.icons import icon
from qdesk.gui.views.project_tree import ProjectPanel, ProjectTree
from qdesk.gui.views.text import menu_text
from qdesk.model.items import Item, is_result_of, new_id
from qdesk.model.moving import can_move, home_at, homes_for
from qdesk.model.ownership import Sort, sort_of
from qdesk.workflows.workflow import Workflow

_COLOURS = {
    "Blue": "c0",
    "Orange": "c1",
    "Green": "c2",
    "Pink": "c3",
    "Yellow": "c4",
    "Light blue": "c5",
    "Violet": "c6",
    "Brown": "c7",
    "Olive": "c8",
}


class Editing:
    def __init__(self, services: Services, workspaces: Workspaces, recipes: Recipes, owners: Owners) -> None:
        self._services, self._project = services, services.project
        self._recipes, self._owners = recipes, owners
        self._hidden: tuple[type | Workflow, ...] = (Horizon, Well)
        self._coloured: tuple[type | Workflow, ...] = (Horizon, Well)
        self.tree = ProjectTree()
        self.panel = ProjectPanel(self.tree)
        self.tree.home_at = self._home_at
        self.tree.chosen.connect(self._project.selected_id.set)
        self.tree.itemClicked.connect(lambda *unused: workspaces.release())
        self.tree.renamed.connect(self._rename)
        self.tree.ticked.connect(lambda item_id, on: self._project.set_view(f"hidden {item_id}", not on))
        self.tree.dropped.connect(services.guarded(self._move))
        self.tree.menu_asked.connect(self._show_menu, Qt.ConnectionType.QueuedConnection)
        workspaces.add_dock("project", self.panel, self._draw)
        services.refreshing.connect(self._name_history)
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
            Command("search", "Edit", "Find an item", "Search the project by name.", self._search, "Ctrl+F"),
        ):
            services.actions.add(command)

    def give_box(self, kind: type | Workflow, with_colour: bool = False) -> None:
        """Values of a type, or results of a workflow, get a box in the tree, and perhaps a colour."""
        self._hidden += (kind,)
        self._coloured += (kind,) * with_colour

    def need_selection(self) -> str:
        return "" if self._project.selected else "Select an item in the project first."

    def _draw(self) -> None:
        project = self._project
        rows = [row_of(project, self._recipes, item, self._is_drawn(item, self._hidden)) for item in project]
        self.tree.show_rows(rows, self._project.selected_id.value)

    def _is_drawn(self, item: Item, kinds: tuple[type | Workflow, ...]) -> bool:
        """A survey is drawn on the maps of others."""
        return (item.parent is None and sort_of(item) is Sort.SURVEY) or any(
            is_result_of(item, kind) if isinstance(kind, Workflow) else isinstance(item.value, kind)
            for kind in kinds
        )

    def _search(self) -> None:
        self.panel.search.setFocus()
        self.panel.search.selectAll()

    def _home_at(self, item_id: str, target_id: str) -> str | None:
        item, target = self._project.get(item_id), self._project.get(target_id)
        if item is None or not can_move(item):
            return None
        if target is None:
            return "" if item.parent else None
        home = home_at(self._project, item, target)
        return home.id if home and home.id != item.parent else None

    def _move(self, item_id: str, home_id: str) -> None:
        if item := self._project.get(item_id):
            self._owners.move(item, self._project.get(home_id))

    def _name_history(self) -> None:
        for verb, label in (("Undo", self._project.undo_label), ("Redo", self._project.redo_label)):
            self._services.actions[verb.lower()].setText(menu_text(f"{verb} {label or ''}".strip()))

    def _start_renaming(self) -> None:
        if node := self.tree.nodes.get(self._project.selected_id.value or ""):
            self.tree.editItem(node)

    def _rename(self, item_id: str, name: str) -> None:
        if (item := self._project.get(item_id)) and name.strip() not in ("", item.name):
            self._project.edit("Rename", [dataclasses.replace(item, name=name.strip())])
        self.tree.forget_labels()
        self._services.refresh_soon()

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
            actions, menu = self._services.actions, QMenu(self.tree)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.setToolTipsVisible(True)
            menu.addActions(actions.following(item))
            menu.addSeparator()
            self._add_choices(menu, item)
            menu.addActions(
                [actions[name] for name in ("export", "copy-command", "rename", "duplicate", "delete")]
            )
            menu.popup(at)

    def _add_choices(self, menu: QMenu, item: Item) -> None:
        def add(to: QMenu, text: str, act: Callable[[], object]) -> QAction:
            action = to.addAction(menu_text(text))
            action.triggered.connect(lambda checked=False: self._services.guarded(act)())
            return action

        if homes := [each for each in homes_for(self._project, item) if each.id != item.parent]:
            moves = menu.addMenu("Move to")
            for home in homes:
                add(moves, home.name, partial(self._move, item.id, home.id))
        if self._is_drawn(item, self._coloured):
            colours = menu.addMenu("Colour")
            for name, role in {"Automatic": "", **_COLOURS}.items():
                action = add(colours, name, partial(self._project.set_view, f"colour {item.id}", role))
                action.setIcon(icon("circle", role) if role else icon("circle-outline"))
