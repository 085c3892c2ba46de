"""The window with its project and controllers: all that a subject needs to add itself."""

import importlib
import pkgutil
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QByteArray, QEvent, QEventLoop, QSettings, Qt, QTimer
from PySide6.QtWidgets import QApplication

from qdesk.core.errors import InputError
from qdesk.gui.controllers.actions import Actions
from qdesk.gui.controllers.editing import Editing
from qdesk.gui.controllers.exports import Exports
from qdesk.gui.controllers.inspector import Inspector
from qdesk.gui.controllers.jobs import Jobs
from qdesk.gui.controllers.memo import Memo
from qdesk.gui.controllers.pages import Pages
from qdesk.gui.controllers.recipes import Recipes
from qdesk.gui.controllers.viewer import Viewer
from qdesk.gui.controllers.workspaces import Workspaces
from qdesk.gui.views.dialogs import Dialogs
from qdesk.gui.views.main_window import MainWindow
from qdesk.gui.views.theme import apply_theme
from qdesk.io.folders import user_folder
from qdesk.model.events import Event
from qdesk.model.items import Item
from qdesk.model.joining import join
from qdesk.model.project import Project

if TYPE_CHECKING:
    from qdesk.model.project_file import Contents


class Workbench:
    """Any change to the project leads to one `refreshing` event, in which every view catches up."""

    def __init__(self) -> None:
        self.project = Project()
        self.window = MainWindow()
        self.dialogs = Dialogs(self.window)
        self.preferences = QSettings(str(user_folder("config") / "qdesk.ini"), QSettings.Format.IniFormat)
        self.refreshing: Event[[]] = Event()
        self.open_requested: Event[[list[Path]]] = Event()
        self.opened: Event[[Item]] = Event()
        """A file has just become this item."""
        self.may_discard: Callable[[], bool] = lambda: True
        """Asks about unsaved work, before another project takes the place of this one."""
        self._timer = QTimer(self.window, singleShot=True, interval=0)
        self._timer.timeout.connect(self.refresh)
        self.jobs = Jobs(self.window, self.tell, self.refresh_soon)
        self.memo = Memo(self.jobs)
        self.actions = Actions(self)
        self.workspaces = Workspaces(self)
        self.recipes = Recipes(self)
        self.inspector = Inspector(self)
        self.editing = Editing(self)
        self.viewer = Viewer(self)
        self.pages = Pages(self)
        self.exports = Exports(self)
        project = self.project
        for event in (project.items_changed, project.view_changed, project.cursor.changed):
            event.connect(lambda *unused: self.refresh_soon())
        project.selected_id.changed.connect(self.refresh_soon)
        self.window.closed.connect(self._timer.stop)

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
        self.refresh()

    def restore_appearance(self) -> None:
        """Take the theme and the window's place from the last run, and keep them for the next."""
        apply_theme(str(self.preferences.value("theme", "")))
        geometry = self.preferences.value("geometry")
        if not (isinstance(geometry, QByteArray) and self.window.restoreGeometry(geometry)):
            self.window.setGeometry(self.window.screen().availableGeometry())
            self.window.setWindowState(Qt.WindowState.WindowMaximized)
        self.window.closed.connect(lambda: self.preferences.setValue("geometry", self.window.saveGeometry()))

    def take_in(self, opened: Sequence[Item]) -> None:
        """Give items that were opened together their owners, and tell the subjects of each."""
        join(self.project, opened)
        for item in filter(None, (self.project.get(each.id) for each in opened)):
            self.project.selected_id.set(item.id)
            self.opened.emit(item)

    def tell(self, message: str) -> None:
        """Say what went wrong, in a bar that does not stop the work."""
        self.window.notice.say(message)

    def guarded(self, function: Callable[..., Any]) -> Callable[..., None]:
        """`function` as a slot: an `InputError` from it is told to the user."""

        def slot(*arguments: Any) -> None:
            try:
                function(*arguments)
            except InputError as error:
                self.tell(error.message)
            self.refresh_soon()

        return slot

    def refresh_soon(self) -> None:
        if not self.jobs.is_shut_down:
            self._timer.start()

    def refresh(self) -> None:
        self.recipes.run_live()
        self._timer.stop()
        self.window.show_welcome(len(self.project) == 0)
        self.refreshing.emit()
        self.workspaces.refresh()
        self.actions.refresh()

    def settle(self) -> None:
        """Return when no job runs and every view is up to date. For scripts, reports and tests."""
        while True:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
            if self._timer.isActive():
                self.refresh()
            elif not self.jobs.wait():
                return
