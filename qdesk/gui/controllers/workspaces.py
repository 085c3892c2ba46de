"""Arranges the docks for each kind of work. A dock with nothing to show takes no room."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.data.well import Well
from qdesk.gui.controllers.actions import Command
from qdesk.gui.views.arrangement import DOCK_TITLES, WORKSPACES, arrange
from qdesk.gui.views.theme import THEMES, apply_theme, current_theme
from qdesk.model.items import Item

if TYPE_CHECKING:
    from qdesk.gui.controllers.workbench import Workbench

_NAMES = list(WORKSPACES)


@dataclass(frozen=True)
class _Dock:
    draw: Callable[[], None]
    has_content: Callable[[], bool]


class Workspaces:
    def __init__(self, bench: "Workbench") -> None:
        self._bench, self._project, self._window = bench, bench.project, bench.window
        self._docks: dict[str, _Dock] = {}
        self._asked_for: dict[tuple[str, str], bool] = {}
        self._arranged: tuple[str, ...] = ()
        self._followed_id: str | None = None
        self._retry = QTimer(self._window, singleShot=True, interval=100)
        self._retry.timeout.connect(bench.refresh_soon)
        for name in _NAMES:
            self._window.workspace_tabs.addTab(name)
        self._window.workspace_tabs.tabBarClicked.connect(lambda index: self.switch(_NAMES[index]))
        self._window.dock_closed.connect(self._toggle)
        self._window.closed.connect(self._remember)
        self._add_commands()
        self.add_dock("jobs", bench.jobs.view, lambda: None, lambda: bench.jobs.view.count > 1)
        bench.jobs.view.count_changed.connect(bench.refresh_soon)

    @property
    def current(self) -> str:
        name = self._project.view("workspace")
        return name if name in WORKSPACES else _NAMES[0]

    def switch(self, name: str) -> None:
        self._followed_id = self._project.selected_id.value
        self._project.set_view("workspace", name)

    def add_dock(
        self,
        name: str,
        widget: QWidget,
        draw: Callable[[], None],
        has_content: Callable[[], bool] = lambda: True,
    ) -> None:
        """`name` is a key of `DOCK_TITLES`. `draw` is called at each refresh while the dock is shown."""
        self._docks[name] = _Dock(draw, has_content)
        self._window.add_dock(name, DOCK_TITLES[name], widget)

    def refresh(self) -> None:
        self._follow_selection()
        self._window.workspace_tabs.setCurrentIndex(_NAMES.index(self.current))
        wanted = (self.current, *filter(self._is_wanted, sorted(self._docks)))
        if wanted != self._arranged and len(self._project):
            if QApplication.mouseButtons() == Qt.MouseButton.NoButton:
                self._arrange(wanted)
            else:  # Nothing may move under a drag.
                self._retry.start()
        for name in self._arranged[1:]:
            self._docks[name].draw()

    def _is_wanted(self, name: str) -> bool:
        belongs = any(name in column for column in WORKSPACES[self.current])
        return self._asked_for.get((self.current, name), belongs) and self._docks[name].has_content()

    def _follow_selection(self) -> None:
        if self._project.selected_id.value == self._followed_id:
            return
        self._followed_id = self._project.selected_id.value
        homes = filter(None, map(self._home_of, self._project.lineage(self._project.selected)))
        self._project.views["workspace"] = next(homes, self.current)

    def _home_of(self, item: Item) -> str:
        if (offer := self._bench.recipes.offer_of(item)) and offer.workspace:
            return offer.workspace
        if isinstance(item.value, Seismic):
            if item.value.geometry.layout is Layout.VSP:
                return "VSP"
            prestack = item.value.geometry.layout is Layout.GATHERS
            return "Tomography" if prestack and self.current == "Tomography" else "Seismic"
        return "Rock physics" if isinstance(item.value, Well) else ""

    def _arrange(self, wanted: tuple[str, ...]) -> None:
        self._remember()
        self._arranged = wanted
        arrange(self._window, wanted[0], wanted[1:])
        state = self._bench.preferences.value(self._preference)
        if isinstance(state, QByteArray):
            # Restoring can resize the window, which must not size docks that are half in place.
            self._window.was_rearranged = True
            self._window.was_rearranged = self._window.desk.restoreState(state)

    @property
    def _preference(self) -> str:
        return "layouts/" + "-".join(self._arranged)

    def _remember(self) -> None:
        if self._arranged and self._window.was_rearranged:
            self._bench.preferences.setValue(self._preference, self._window.desk.saveState())
        self._window.was_rearranged = False

    def _reset(self) -> None:
        self._bench.preferences.remove("layouts")
        self._asked_for, self._arranged = {}, ()

    def _toggle(self, name: str) -> None:
        self._asked_for[self.current, name] = name not in self._arranged
        self._bench.refresh_soon()

    def _need_content(self, name: str) -> str:
        return (
            "" if name in self._docks and self._docks[name].has_content() else "It has nothing to show yet."
        )

    def _choose_theme(self, theme: str) -> None:
        self._bench.preferences.setValue("theme", theme)
        apply_theme(theme)

    def _add_commands(self) -> None:
        add = self._bench.actions.add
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
        for number, theme in enumerate(THEMES):
            add(
                Command(
                    f"theme {theme}",
                    "View",
                    f"{theme.title()} theme",
                    "Change the window's colours.",
                    partial(self._choose_theme, theme),
                    checked=partial(lambda t: current_theme() == t, theme),
                    starts_group=number == 0,
                )
            )
