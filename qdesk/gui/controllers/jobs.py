"""Work off the GUI thread, with progress and Cancel."""

import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from qdesk.core.errors import Cancelled, InputError
from qdesk.core.progress import Progress, time_left
from qdesk.gui.views.jobs_view import JobState
from qdesk.gui.views.main_window import MainWindow

_THREADS = 6
_BLINK_S = 0.3


@dataclass(eq=False)
class _Job:
    title: str
    done: Callable[[Any], object]
    failed: Callable[[str], object]
    stopped: Callable[[], object]
    future: Future[Any] = field(default_factory=Future)
    started: float = field(default_factory=time.monotonic)
    fraction: float = 0.0
    step: str = ""
    cancelled: bool = False

    def note(self, fraction: float, step: str) -> None:
        self.fraction, self.step = max(fraction, self.fraction), step


class Jobs(QObject):
    _finished = Signal()

    def __init__(self, window: MainWindow, tell: Callable[[str], None], changed: Callable[[], None]) -> None:
        super().__init__(window)
        self.is_shut_down = False
        self.is_delivering = False
        self._window, self._tell, self._changed = window, tell, changed
        self._jobs: dict[str, _Job] = {}
        self._pool = ThreadPoolExecutor(_THREADS, "job")
        self._ticker = QTimer(self, interval=200)
        self._ticker.timeout.connect(self._show)
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        window.job_row.cancelled.connect(self._stop)
        window.closed.connect(self._shut_down)

    def start(
        self,
        key: str,
        title: str,
        work: Callable[[Progress], Any],
        done: Callable[[Any], object] = lambda result: None,
        failed: Callable[[str], object] | None = None,
        stopped: Callable[[], object] = lambda: None,
    ) -> None:
        """Run `work` on another thread, in place of any job with this key. It must not touch the project.

        On the GUI thread, `done` then gets its result, `failed` the message of its `InputError` (by
        default the user is told), or `stopped` is called if the user pressed Cancel.
        """
        if self.is_shut_down:
            return
        self.cancel(key)
        job = self._jobs[key] = _Job(title, done, failed or self._tell, stopped)
        job.future = self._pool.submit(work, Progress(job.note, lambda: job.cancelled))
        job.future.add_done_callback(lambda future: self._finished.emit())
        self._ticker.start()

    def cancel(self, key: str) -> None:
        if job := self._jobs.pop(key, None):
            job.cancelled = True
            job.future.cancel()

    def running_s(self, key: str) -> float | None:
        """For how long the job with this key has run; None if there is none."""
        return time.monotonic() - self._jobs[key].started if key in self._jobs else None

    @property
    def count(self) -> int:
        return len(self._jobs)

    def wait(self) -> bool:
        """Block until one job has ended and been delivered; False if none was running."""
        if not self._jobs:
            return False
        wait([job.future for job in self._jobs.values()], return_when=FIRST_COMPLETED)
        self._deliver()
        return True

    def _stop(self, key: str) -> None:
        if job := self._jobs.get(key):
            self.cancel(key)
            job.stopped()
            self._show()
            self._changed()

    def _deliver(self) -> None:
        while key := next((key for key, job in self._jobs.items() if job.future.done()), None):
            job = self._jobs.pop(key)
            self._show()
            self._changed()
            self.is_delivering = True
            try:
                job.done(job.future.result())
            except InputError as error:
                job.failed(error.message)
            except MemoryError:
                job.failed(f"{job.title} needs more memory than this computer has free.")
            except Cancelled:
                job.stopped()
            except Exception as error:
                job.failed(f"{job.title} met an unexpected error: {error}")
                self._finished.emit()
                raise
            finally:
                self.is_delivering = False

    def _show(self) -> None:
        states = []
        for key, job in self._jobs.items():
            if (elapsed_s := time.monotonic() - job.started) > _BLINK_S:
                parts = (job.title, job.step, time_left(job.fraction, elapsed_s))
                states.append(JobState(key, " · ".join(filter(None, parts)), job.fraction))
        self._window.job_row.show_jobs(states)
        if not self._jobs:
            self._ticker.stop()

    def _shut_down(self) -> None:
        self.is_shut_down = True
        for key in list(self._jobs):
            self.cancel(key)
        self._window.hide()
        self._pool.shutdown(cancel_futures=True)
