"""The progress of running jobs, and Cancel, for the status bar."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QToolButton, QWidget

from qdesk.gui.views.text import tooltip

_TEXT_PX = 380


@dataclass(frozen=True)
class JobState:
    key: str
    text: str
    fraction: float


class JobRow(QWidget):
    """Shows one job at a time; a button steps to the others."""

    cancelled = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._key = ""
        self._jobs: Sequence[JobState] = ()
        self._text, self._bar = QLabel(), QProgressBar()
        self.others, self.cancel = QToolButton(), QToolButton()
        self._text.setTextFormat(Qt.TextFormat.PlainText)
        self._bar.setFixedSize(90, self.fontMetrics().height())
        self.others.setAutoRaise(True)
        self.others.clicked.connect(self._show_next)
        self.cancel.setText("Cancel")
        self.cancel.setToolTip("Stop this job. The project stays as it was.")
        self.cancel.clicked.connect(lambda: self.cancelled.emit(self._key))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for part in (self.others, self._text, self._bar, self.cancel):
            layout.addWidget(part)

    def show_jobs(self, jobs: Sequence[JobState]) -> None:
        self._jobs = jobs
        self.setVisible(bool(jobs))
        if not jobs:
            return
        job = jobs[self._index()]
        self._key = job.key
        self._text.setText(self.fontMetrics().elidedText(job.text, Qt.TextElideMode.ElideMiddle, _TEXT_PX))
        self._bar.setRange(0, 100 if job.fraction > 0 else 0)
        self._bar.setValue(round(100 * job.fraction))
        self.others.setVisible(len(jobs) > 1)
        self.others.setText(f"{self._index() + 1} of {len(jobs)} ›")
        self.others.setToolTip(tooltip("\n".join(["Show the next job.", *(each.text for each in jobs)])))

    def _index(self) -> int:
        return next((index for index, job in enumerate(self._jobs) if job.key == self._key), 0)

    def _show_next(self) -> None:
        if self._jobs:
            self._key = self._jobs[(self._index() + 1) % len(self._jobs)].key
            self.show_jobs(self._jobs)
