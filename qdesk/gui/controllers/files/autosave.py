"""Keeps a copy of unsaved work, and offers it back after a crash."""

import time
from concurrent.futures import Future, ThreadPoolExecutor

from PySide6.QtCore import QLockFile, QObject, Qt, QTimer, Signal

from qdesk.core.errors import InputError
from qdesk.gui.controllers.actions import Command
from qdesk.gui.controllers.files.locks import lock_at
from qdesk.gui.controllers.workbench import Workbench
from qdesk.model.items import Item
from qdesk.model.project_file import Contents, contents_of, read_project, restore
from qdesk.model.recovery import Recovery

INTERVAL_MS = 15_000


class Autosave(QObject):
    """A copy is locked while its window lives, so one that can be locked is a crash's."""

    _written = Signal(object)

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench.window)
        self._bench, self._project = bench, bench.project
        self._recovery: Recovery | None = None
        self._lock: QLockFile | None = None
        self._copied: tuple[Item, ...] = ()
        self._has_offered = self._has_failed = False
        # A thread of its own: long jobs cannot hold a copy up, and a removal always follows the writing.
        self._writer = ThreadPoolExecutor(1, "autosave")
        self._writing: Future[None] | None = None
        self._written.connect(self._check_written, Qt.ConnectionType.QueuedConnection)
        self.timer = QTimer(self, interval=INTERVAL_MS)
        self.timer.timeout.connect(self.save_copy)
        self.timer.start()
        bench.refreshing.connect(self._drop_if_saved)
        bench.window.closed.connect(self._close)
        bench.open_requested.connect(bench.guarded(self._offer_at_start))
        tip = "Open work that was not saved when Qdesk last stopped."
        bench.actions.add(Command("recover", "File", "Recover unsaved work…", tip, self._ask, rank=-5))

    def save_copy(self) -> None:
        contents = contents_of(self._project)
        is_busy = self._writing is not None and not self._writing.done()
        if is_busy or not self._project.is_modified or not contents.items or contents.items == self._copied:
            return
        try:
            recovery = self._recovery or self._start_copy()
        except InputError as error:
            self._report(error)
            return
        self._copied = contents.items
        self._writing = self._writer.submit(recovery.write, contents, self._project.path)
        self._writing.add_done_callback(self._written.emit)

    def _start_copy(self) -> Recovery:
        recovery = Recovery.new()
        recovery.prepare()
        self._recovery, self._lock = recovery, lock_at(recovery.lock_path)
        self._lock.tryLock(0)
        return recovery

    def _check_written(self, writing: Future[None]) -> None:
        try:
            writing.result()
            self._has_failed = False
        except InputError as error:
            self._copied = ()
            self._report(error)

    def _report(self, error: InputError) -> None:
        if not self._has_failed:
            self._bench.tell(f"Autosave is not working, so save often. {error}")
        self._has_failed = True

    def _drop_if_saved(self) -> None:
        if not (self._project.is_modified and len(self._project)):
            self._drop()

    def _drop(self) -> None:
        if self._recovery and self._lock:
            self._writer.submit(_remove, self._recovery, self._lock)
        self._recovery, self._lock, self._copied = None, None, ()

    def _close(self) -> None:
        self.timer.stop()
        self._drop()
        self._writer.shutdown()

    def _offer_at_start(self, files: list) -> None:
        if not self._has_offered:
            self._has_offered = True
            self._offer()

    def _ask(self) -> None:
        if not self._offer():
            self._bench.tell("There is no unsaved work to recover.")

    def _offer(self) -> bool:
        """Ask about each copy that no window holds; False if there is none."""
        found = False
        for recovery in Recovery.all():
            lock = lock_at(recovery.lock_path)
            if not lock.tryLock(0):
                continue
            found, origin = True, recovery.origin
            when = time.strftime("%H:%M on %d %B %Y", time.localtime(recovery.saved_at))
            answer = self._bench.dialogs.choose(
                f"Qdesk stopped with unsaved work on {origin.name if origin else 'an untitled project'}. "
                f"Recover it as it was at {when}?",
                ("Recover", "Discard", "Not now"),
            )
            if answer == "Discard":
                _remove(recovery, lock)
                continue
            lock.unlock()
            if answer == "Recover" and self._bench.may_discard():
                self._recover(recovery)
            break
        return found

    def _recover(self, recovery: Recovery) -> None:
        def show(outcome: tuple[Contents, list[str]]) -> None:
            if tuple(self._project) != before and not self._bench.may_discard():
                return
            self._drop()
            restore(self._project, outcome[0], None)
            self._project.mark_saved(recovery.origin, ())
            # The copy stays, as this window's own, until the work is saved or discarded.
            self._recovery, self._lock = recovery, lock_at(recovery.lock_path)
            self._lock.tryLock(0)
            self._bench.tell("\n".join(outcome[1]))

        before = tuple(self._project)
        self._bench.jobs.start(
            "open project", "Recovering", lambda progress: read_project(recovery.path, progress), show
        )


def _remove(recovery: Recovery, lock: QLockFile) -> None:
    recovery.remove()
    lock.unlock()
