"""Follows inputs that move or change."""

from PySide6.QtCore import QEvent, QObject

from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.workbench import Workbench
from qdesk.model.items import Item
from qdesk.model.sources import relinked, reloaded


class Links(QObject):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench.window)
        self._bench, self._project = bench, bench.project
        self._told: set[str] = set()
        self._was_left = False
        bench.window.installEventFilter(self)
        relink = Command(
            "relink",
            "File",
            "Relink…",
            "Show where the selected item's file is now. Files that moved with it are found too.",
            self._relink,
            needs=lambda: need_file(self._project.selected),
            follows=lambda item: item.source is not None and item.value is None,
            rank=-7,
        )
        bench.actions.add(relink)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # Files change while the user is in another program.
        if event.type() == QEvent.Type.WindowDeactivate:
            self._was_left = True
        elif event.type() == QEvent.Type.WindowActivate and self._was_left:
            self._was_left = False
            self._check()
        return False

    def _check(self) -> None:
        items = [item for item in self._project if item.source and not self._bench.recipes.is_running(item)]

        def done(outcome: tuple[list[Item], list[str]]) -> None:
            self._put("Read changed files", items, outcome[0])
            if news := [warning for warning in outcome[1] if outcome[0] or warning not in self._told]:
                self._told.update(news)
                self._bench.tell("\n".join(news))

        if items and self._bench.jobs.running_s("check files") is None:
            self._bench.jobs.start(
                "check files", "Checking files", lambda progress: reloaded(items, progress), done
            )

    def _relink(self) -> None:
        item, items = self._project.selected, list(self._project)
        assert item is not None

        def done(outcome: tuple[list[Item], list[str]]) -> None:
            self._put("Relink", items, outcome[0])
            self._bench.tell("\n".join(outcome[1]))

        if paths := self._bench.dialogs.files_to_open(f"Find the file of {item.name}"):
            self._bench.jobs.start(
                f"relink {item.id}",
                f"Opening {paths[0].name}",
                lambda progress: relinked(item, paths[0], items, progress),
                done,
            )

    def _put(self, label: str, before: list[Item], fresh: list[Item]) -> None:
        """Items that were edited while their files were being read keep the edit."""
        if kept := [item for item in fresh if self._project.get(item.id) in before]:
            self._project.edit(label, kept)


def need_file(item: Item | None) -> str:
    return "" if item and item.source else "Select an item that was read from a file."
