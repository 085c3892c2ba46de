"""What every controller may use: the project, the window, commands, jobs and ways to speak to the user."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer

from qdesk.core.errors import InputError
from qdesk.gui.controllers.actions import Actions
from qdesk.gui.controllers.jobs import Jobs
from qdesk.gui.controllers.memo import Memo
from qdesk.gui.preferences import open_preferences
from qdesk.gui.views.dialogs import Dialogs
from qdesk.gui.views.main_window import MainWindow
from qdesk.io.atomic import check_output
from qdesk.model.events import Event
from qdesk.model.project import Project


class Services:
    def __init__(self, window: MainWindow | None = None) -> None:
        self.project = Project()
        self.window = window or MainWindow()
        self.dialogs = Dialogs(self.window)
        self.preferences = open_preferences()
        self.refreshing: Event[[]] = Event()
        self._timer = QTimer(self.window, singleShot=True, interval=0)
        self.jobs = Jobs(self.window, self.tell, self.refresh_soon)
        self.memo = Memo(self.jobs)
        self.actions = Actions(self.window, self.tell, self.guarded)
        self.window.closed.connect(self._timer.stop)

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

    def ask_for_output(
        self, title: str, stem: str, suffixes: Sequence[str], rewriting: str = ""
    ) -> Path | None:
        """A file to write, which is not the file of any item but the one with the id `rewriting`."""
        path = self.dialogs.file_to_write(title, stem, suffixes)
        if path:
            kept = (item.source for item in self.project if item.id != rewriting)
            check_output(path, (Path(source.path) for source in kept if source))
        return path
