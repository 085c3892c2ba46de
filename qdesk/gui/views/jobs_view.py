"""Running jobs, each with its progress and Cancel."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QProgressBar, QToolButton, QVBoxLayout, QWidget

from qdesk.gui.views.text import PlainLabel


@dataclass(frozen=True)
class JobState:
    key: str
    text: str
    fraction: float


class JobRow(QWidget):
    cancelled = Signal(str)

    def __init__(self, stacked: bool = False) -> None:
        super().__init__()
        self._key = ""
        self._text, self._bar, self.cancel = QLabel(), QProgressBar(), QToolButton()
        self._text.setTextFormat(Qt.TextFormat.PlainText)
        self._bar.setFixedSize(90, self.fontMetrics().height())
        self.cancel.setText("Cancel")
        self.cancel.setToolTip("Stop this job. The project stays as it was.")
        self.cancel.clicked.connect(lambda: self.cancelled.emit(self._key))
        self._text.setWordWrap(stacked)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._text, 0, 0, 1, 3 if stacked else 1)
        layout.addWidget(self._bar, int(stacked), 1)
        layout.addWidget(self.cancel, int(stacked), 2)

    def show_job(self, job: JobState | None) -> None:
        self.setVisible(job is not None)
        if job is not None:
            self._key = job.key
            self._text.setText(self.fontMetrics().elidedText(job.text, Qt.TextElideMode.ElideMiddle, 380))
            self._bar.setRange(0, 100 if job.fraction > 0 else 0)
            self._bar.setValue(round(100 * job.fraction))


class JobsView(QWidget):
    cancelled = Signal(str)
    count_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.count = 0
        self._rows: list[JobRow] = []
        self._idle = PlainLabel("No job is running.", "muted")
        self._layout = QVBoxLayout(self)
        self._layout.addWidget(self._idle)
        self._layout.addStretch(1)

    def show_jobs(self, jobs: Sequence[JobState]) -> None:
        while len(self._rows) < len(jobs):
            self._rows.append(JobRow(stacked=True))
            self._rows[-1].cancelled.connect(self.cancelled)
            self._layout.insertWidget(len(self._rows), self._rows[-1])
        for index, row in enumerate(self._rows):
            row.show_job(jobs[index] if index < len(jobs) else None)
        self._idle.setVisible(not jobs)
        if len(jobs) != self.count:
            self.count = len(jobs)
            self.count_changed.emit()
