"""The window with its project and controllers: all that a subject needs to add itself."""

import importlib
import pkgutil
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QEventLoop, Qt
from PySide6.QtWidgets import QApplication

from qdesk.gui.controllers.appearance import Appearance
from qdesk.gui.controllers.editing import Editing
from qdesk.gui.controllers.exports import Exports
from qdesk.gui.controllers.inspector import Inspector
from qdesk.gui.controllers.owners import Owners
from qdesk.gui.controllers.pages import Pages
from qdesk.gui.controllers.recipes import Recipes
from qdesk.gui.controllers.services import Services
from qdesk.gui.controllers.tool_bar import ToolBar
from qdesk.gui.controllers.viewer import Viewer
from qdesk.gui.controllers.workspaces import Workspaces
from qdesk.gui.views.main_window import MainWindow
from qdesk.model.events import Event
from qdesk.model.items import Item

if TYPE_CHECKING:
    from qdesk.model.project_file import Contents


class Workbench(Services):
    """Any change to the project leads to one `refreshing` event, in which every view catches up."""

    def __init__(self, window: MainWindow | None = None) -> None:
        super().__init__(window)
        self.open_requested: Event[[list[Path]]] = Event()
        self.opened: Event[[Item]] = Event()
        """A file has just become this item."""
        self.may_discard: Callable[[], bool] = lambda: True
        """Asks about unsaved work, before another project takes the place of this one."""
        self.recipes = Recipes(self)
        self.workspaces = Workspaces(self, self.recipes)
        self.appearance = Appearance(self)
        self.inspector = Inspector(self, self.workspaces, self.recipes)
        self.owners = Owners(self, self.inspector)
        self.editing = Editing(self, self.workspaces, self.recipes, self.owners)
        self.viewer = Viewer(self, self.workspaces)
        self.pages = Pages(self, self.workspaces, self.recipes)
        self.exports = Exports(self, self.inspector)
        self._tool_bar: ToolBar | None = None
        project = self.project
        for event in (project.items_changed, project.view_changed, project.cursor.changed):
            event.connect(lambda *unused: self.refresh_soon())
        project.selected_id.changed.connect(self.refresh_soon)
        self._timer.timeout.connect(self.refresh)

    @classmethod
    @contextmanager
    def unseen(cls, contents: "Contents") -> Iterator["Workbench"]:
        """A copy of a project in a hidden window, whose figures are to be printed as they stand."""
        bench = cls()
        bench.recipes.is_frozen = True
        bench.window.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        bench.window.resize(1600, 900)
        bench.window.show()
        bench.install_subjects(without=("files",))  # It must not autosave, lock or ask.
        bench.project.reset(contents.items, contents.views)
        bench.project.selected_id.set(contents.selected_id)
        try:
            bench.settle()
            yield bench
        finally:
            bench.window.close()
            bench.window.deleteLater()

    def destroy(self) -> None:
        """Free a closed window now. Left to Python's exit, its parts go in an order that can crash."""
        self.window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def install_subjects(self, without: Collection[str] = ()) -> None:
        """Call `install(bench)` of each subpackage of the controllers."""
        for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
            if module.ispkg and module.name not in without:
                importlib.import_module(f"{__package__}.{module.name}").install(self)
        self.actions.put_in_order()
        self._tool_bar = ToolBar(self, self.viewer)
        self.refresh()

    def take_in(self, opened: Sequence[Item]) -> None:
        """Give items that were opened together their owners, and tell the subjects of each."""
        self.owners.take_in(opened)
        for item in filter(None, (self.project.get(each.id) for each in opened)):
            self.project.selected_id.set(item.id)
            self.opened.emit(item)

    def refresh(self) -> None:
        self.appearance.refresh()
        self.recipes.run_live()
        self._timer.stop()
        self.window.show_welcome(len(self.project) == 0)
        self.refreshing.emit()
        self.workspaces.refresh()
        if self._tool_bar:
            self._tool_bar.refresh()
        self.actions.refresh(with_icons=len(self.project) > 0)

    def settle(self) -> None:
        """Return when no job runs and every view is up to date. For scripts, reports and tests."""
        while True:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
            if self._timer.isActive():
                self.refresh()
            elif not self.jobs.wait():
                return
