"""Commands as data: each is a menu entry that knows when it can run, and says what it needs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtGui import QAction, QKeySequence

from qdesk.gui.views.icons import COMMAND_ICONS, icon
from qdesk.gui.views.main_window import MainWindow
from qdesk.gui.views.text import menu_text, tooltip
from qdesk.gui.views.theme import current_theme
from qdesk.model.events import Event
from qdesk.model.items import Item


@dataclass(frozen=True)
class Command:
    id: str
    menu: str
    """One of the window's menus, or empty."""
    text: str
    tip: str
    run: Callable[[], object]
    key: str = ""
    needs: Callable[[], str] = lambda: ""
    """Why it cannot run now, as a sentence; empty if it can."""
    checked: Callable[[], bool] | None = None
    follows: Callable[[Item], bool] = lambda item: False
    """Whether the Settings dock offers it as a next step while this item is selected."""
    starts_group: bool = False
    in_tool_bar: bool = False
    rank: int = 0
    """Lower ranks come first, in menus and among the next steps."""


class Actions:
    def __init__(
        self, window: MainWindow, tell: Callable[[str], None], guarded: Callable[[Any], Callable[[], None]]
    ) -> None:
        self._window, self._tell, self._guarded = window, tell, guarded
        self.ran: Event[[str]] = Event()
        """The user has run the command with this id."""
        self._theme = ""
        self.commands: dict[str, Command] = {}
        self._actions: dict[str, QAction] = {}
        self._needs: dict[str, str] = {}

    def __getitem__(self, command_id: str) -> QAction:
        return self._actions[command_id]

    def add(self, command: Command) -> QAction:
        window = self._window
        action = self._actions[command.id] = QAction(menu_text(command.text), window)
        self.commands[command.id] = command
        action.setObjectName(command.id)
        action.setIconText(menu_text(command.text))
        action.setShortcut(QKeySequence(command.key))
        action.setCheckable(command.checked is not None)
        action.setIconVisibleInMenu(command.checked is None)
        action.triggered.connect(lambda: self.run(command.id))
        window.addAction(action)
        return action

    def put_in_order(self) -> None:
        """Fill the menus and the tool bar, once every command is known."""
        window = self._window
        for command in sorted(self.commands.values(), key=lambda each: each.rank):
            if command.menu:
                if command.starts_group:
                    window.menus[command.menu].addSeparator()
                window.menus[command.menu].addAction(self._actions[command.id])
            if command.in_tool_bar:
                window.tool_bar.insertAction(window.tool_bar_end, self._actions[command.id])

    def run(self, command_id: str) -> None:
        command = self.commands[command_id]
        # Asked anew, since a key can arrive between a change and the refresh that follows it.
        self._tell(need := command.needs())
        if not need:
            self._guarded(command.run)()
            self.ran.emit(command_id)

    def following(self, item: Item) -> list[QAction]:
        commands = sorted(self.commands.values(), key=lambda each: each.rank)
        return [self._actions[each.id] for each in commands if each.follows(item)]

    def refresh(self, with_icons: bool) -> None:
        if with_icons and self._theme != current_theme():
            self._theme = current_theme()
            for command_id in COMMAND_ICONS.keys() & self._actions.keys():
                self._actions[command_id].setIcon(icon(COMMAND_ICONS[command_id]))
        for command in self.commands.values():
            action, need = self._actions[command.id], command.needs()
            if self._needs.get(command.id) != need:
                self._needs[command.id] = need
                key = f" ({command.key})" if command.key else ""
                action.setEnabled(not need)
                action.setToolTip(tooltip(f"{command.tip}{key}\n{need}".strip()))
                action.setStatusTip(need or command.tip)
            if command.checked:
                action.setChecked(command.checked())
