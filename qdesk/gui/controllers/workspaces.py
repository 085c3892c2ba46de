"""Arranges the docks for each kind of work, and holds them still while the mouse works in a plot."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.data.well import Well
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.recipes import Recipes
from qdesk.gui.controllers.services import Services
from qdesk.gui.views.arrangement import DOCK_TITLES, WORKSPACES, arrange, restore_layout, saved_layout
from qdesk.gui.views.theme import current_theme
from qdesk.model.items import Item

_NAMES = list(WORKSPACES)
_EMPTY, _WAITING = "Nothing to show for this item.", "What you draw on the traces is measured here."


@dataclass(frozen=True)
class _Dock:
    draw: Callable[[], None]
    has_content: Callable[[], bool]


class Workspaces:
    """A dock with nothing to show takes no room.

    Once a plot has been pressed, no dock opens or closes until the user asks for something else: another
    item, a tool, a workspace or a panel.
    """

    def __init__(self, services: Services, recipes: Recipes) -> None:
        self._services, self._recipes = services, recipes
        self._project, self._window = services.project, services.window
        self._docks: dict[str, _Dock] = {}
        self._asked_for: dict[tuple[str, str], bool] = {}
        self._tool_docks: dict[str, str] = {"draw-windows": "spectrum"}
        self._arranged: tuple[str, ...] = ()
        self._maximised, self._is_held, self._theme = "", False, ""
        self._followed_id: str | None = None
        self._retry = QTimer(self._window, singleShot=True, interval=100)
        self._retry.timeout.connect(services.refresh_soon)
        for name in _NAMES:
            self._window.workspace_tabs.addTab(name)
        self._window.workspace_tabs.tabBarClicked.connect(lambda index: self.switch(_NAMES[index]))
        self._window.plot_pressed.connect(self._hold)
        self._window.waiting_panels.clicked.connect(self.release)
        self._window.closed.connect(self._remember)
        self._project.selected_id.changed.connect(self._note_selection)
        services.actions.ran.connect(self._note_command)
        self._add_commands()

    @property
    def current(self) -> str:
        name = self._project.view("workspace")
        return name if name in WORKSPACES else _NAMES[0]

    def switch(self, name: str) -> None:
        self._followed_id, self._maximised = self._project.selected_id.value, ""
        self._project.set_view("workspace", name)
        self.release()

    def add_dock(
        self,
        name: str,
        widget: QWidget,
        draw: Callable[[], None],
        has_content: Callable[[], bool] = lambda: True,
    ) -> None:
        """`name` is a key of `DOCK_TITLES`. `draw` is called at each refresh while the dock has content."""
        self._docks[name] = _Dock(draw, has_content)
        dock = self._window.add_dock(name, DOCK_TITLES[name], widget)
        dock.closing.connect(partial(self._toggle, name))
        dock.maximise_asked.connect(partial(self._maximise, name))

    def open_with(self, tool_id: str, dock: str) -> None:
        """The dock opens as the tool is taken, so that what the tool makes has its place already."""
        self._tool_docks[tool_id] = dock

    def release(self) -> None:
        """The user has asked for something, so the docks may change."""
        self._is_held = False
        self._services.refresh_soon()

    def refresh(self) -> None:
        self._follow_selection()
        self._window.workspace_tabs.setCurrentIndex(_NAMES.index(self.current))
        filled = {name for name, dock in self._docks.items() if dock.has_content()}
        ready = {dock for tool_id, dock in self._tool_docks.items() if self._is_in_hand(tool_id)}
        if self._maximised not in filled and not self._is_held:
            self._maximised = ""
        names = [self._maximised] if self._maximised else sorted(filter(self._is_allowed, filled | ready))
        wanted = (self.current, *names)
        if not len(self._project):
            self._is_held = False
            return
        if wanted != self._arranged and not (self._is_held and self._arranged):
            if QApplication.mouseButtons() == Qt.MouseButton.NoButton:
                self._arrange(wanted)
            else:  # Nothing may move under a drag.
                self._retry.start()
        waiting = [DOCK_TITLES[name] for name in names if self._is_held and name not in self._arranged]
        self._window.offer_panels(waiting)
        if self._theme != current_theme():
            self._show_icons()
        for name in self._arranged[1:]:
            self._window.docks[name].cover("" if name in filled else _WAITING if name in ready else _EMPTY)
            if name in filled:
                self._docks[name].draw()

    def _is_in_hand(self, tool_id: str) -> bool:
        command = self._services.actions.commands.get(tool_id)
        return bool(command and command.checked and command.checked())

    def _is_allowed(self, name: str) -> bool:
        belongs = any(name in column for column in WORKSPACES[self.current])
        return name in self._docks and self._asked_for.get((self.current, name), belongs)

    def _hold(self) -> None:
        self._is_held = True

    def _note_selection(self) -> None:
        """A gesture may select what it makes, at once or when its job ends."""
        is_unasked = self._window.is_plot_pressed or self._services.jobs.is_delivering
        if self._project.selected is None or not is_unasked:
            self._is_held = False

    def _note_command(self, command_id: str) -> None:
        makes_result = command_id in self._recipes.offers or command_id == "compute"
        if makes_result or (command_id in self._tool_docks and self._is_in_hand(command_id)):
            self.release()

    def _follow_selection(self) -> None:
        if self._is_held or self._project.selected_id.value == self._followed_id:
            return
        self._followed_id = self._project.selected_id.value
        self._window.read_out.clear()
        homes = filter(None, map(self._home_of, self._project.lineage(self._project.selected)))
        self._project.views["workspace"] = next(homes, self.current)

    def _home_of(self, item: Item) -> str:
        if (offer := self._recipes.offer_of(item)) and offer.workspace:
            return offer.workspace
        if isinstance(item.value, Seismic):
            if item.value.geometry.layout is Layout.VSP:
                return "VSP"
            prestack = item.value.geometry.layout is Layout.GATHERS
            return "Tomography" if prestack and self.current == "Tomography" else "Seismic"
        return "Rock physics" if isinstance(item.value, Well) else ""

    def _arrange(self, wanted: tuple[str, ...]) -> None:
        self._remember()
        if wanted[:1] != self._arranged[:1]:
            self._window.read_out.clear()
        self._arranged = wanted
        self._show_icons()
        arrange(self._window, wanted[0], wanted[1:])
        restore_layout(self._window, wanted[1:], self._services.preferences.value(self._preference))

    def _show_icons(self) -> None:
        self._theme = current_theme()
        for name in self._arranged[1:]:
            self._window.docks[name].show_icons(name == self._maximised)

    @property
    def _preference(self) -> str:
        return "layouts/" + "-".join(self._arranged)

    def _remember(self) -> None:
        if self._arranged and self._window.was_rearranged:
            self._services.preferences.setValue(
                self._preference, saved_layout(self._window, self._arranged[1:])
            )
        self._window.was_rearranged = False

    def _reset(self) -> None:
        self._services.preferences.remove("layouts")
        self._asked_for, self._arranged, self._maximised = {}, (), ""
        self.release()

    def _toggle(self, name: str) -> None:
        if name != self._maximised:
            self._asked_for[self.current, name] = name not in self._arranged
        self._maximised = ""
        self.release()

    def _maximise(self, name: str) -> None:
        self._maximised = "" if self._maximised else name
        self.release()

    def _need_content(self, name: str) -> str:
        has_content = name in self._arranged or (name in self._docks and self._docks[name].has_content())
        return "" if has_content else "It has nothing to show yet."

    def _add_commands(self) -> None:
        add = self._services.actions.add
        for number, name in enumerate(_NAMES, 1):
            add(
                Command(
                    f"workspace {name}",
                    "View",
                    f"{name} workspace",
                    "Arrange the panels for this work.",
                    partial(self.switch, name),
                    f"Ctrl+{number}",
                    checked=partial(lambda n: self.current == n, name),
                )
            )
        for number, (name, title) in enumerate(DOCK_TITLES.items()):
            add(
                Command(
                    f"dock {name}",
                    "View",
                    title,
                    "Show or hide this panel.",
                    partial(self._toggle, name),
                    needs=partial(self._need_content, name),
                    checked=partial(lambda n: n in self._arranged, name),
                    starts_group=number == 0,
                )
            )
        add(
            Command(
                "reset-layout", "View", "Reset layouts", "Put every panel back in its place.", self._reset
            )
        )
