"""The import preview: the data as read, the headers, and every guess beside the setting that changes it."""

import dataclasses

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFontDatabase, QKeyEvent
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QPlainTextEdit,
    QPushButton,
    QScrollArea,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.table import Table
from qdesk.core.data.well import ROLE_UNITS, Well
from qdesk.gui.views.choice import Choice
from qdesk.gui.views.files.figures import horizon_figure, traces_figure, well_figure
from qdesk.gui.views.files.header_view import HeaderView
from qdesk.gui.views.files.meanings_view import MeaningsView
from qdesk.gui.views.form import SettingsForm, form_layout
from qdesk.gui.views.messages import without_flags
from qdesk.gui.views.plots.figure import Figure
from qdesk.gui.views.plots.figure_view import FigureView
from qdesk.gui.views.table_view import TableView
from qdesk.gui.views.text import PlainLabel
from qdesk.io.formats import Format
from qdesk.io.limits import MOST_PARTS
from qdesk.io.overrides import ReadOverrides, with_assignments
from qdesk.io.reading import READ_AS
from qdesk.io.text.headings import standard_names
from qdesk.model.imports import Attempt
from qdesk.model.summaries import summary_of

_OF_WELLS = ("depth_unit", "curve", "curve_unit")
_OF_TABLES = ("depth_unit", "column", "time_unit", "check_shot_time", "decimal_mark")
_OF_TRACES = ("layout", "channels", "sample_interval", "spikes")
_FIELDS = {
    Format.SEGY: (*_OF_TRACES, "byte", "sample_format", "domain", "depth_unit"),
    Format.SEG2: (*_OF_TRACES, "depth_unit"),
    Format.FIBRE: _OF_TRACES,
    Format.LAS: (*_OF_WELLS, "encoding"),
    Format.DLIS: _OF_WELLS,
    Format.GRID: ("depth_unit", "time_unit"),
    Format.WORKBOOK: _OF_TABLES,
    Format.TABLE: (*_OF_TABLES, "encoding"),
}
_OF_COLUMNS = (Format.LAS, Format.WORKBOOK, Format.TABLE)


class PreviewDialog(QDialog):
    changed = Signal(object, object)
    """The overrides, and what a table is to be read as."""

    def __init__(self, parent: QWidget, name: str, verb: str, waiting: int) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"How {name} is read".replace("[*]", "[*][*]"))
        self.resize(min(1120, parent.width() - 40), min(660, parent.height() - 40))
        self.with_the_rest = False
        self._attempt: Attempt | None = None
        self.part, self._part_row = Choice(), QWidget()
        self.summary, self.problem = PlainLabel(bold=True), PlainLabel(role="bad")
        self.warnings, self.guesses = PlainLabel(role="warn"), PlainLabel(role="muted")
        columns, layout = QHBoxLayout(), QVBoxLayout(self)
        columns.addWidget(self._build_tabs(), 1)
        columns.addWidget(self._build_side())
        layout.addWidget(self.summary)
        layout.addLayout(columns, 1)
        layout.addLayout(self._build_buttons(verb, waiting))

    def show_attempt(self, attempt: Attempt) -> None:
        is_first, self._attempt = self._attempt is None, attempt
        reading, data = attempt.reading, attempt.reading.data if attempt.reading else None
        guesses = attempt.guesses
        kind = attempt.summary["kind"] if attempt.summary else ""
        self.summary.say(
            ("" if kind == "seismic" else f"{(reading and reading.part) or kind.capitalize()}: ")
            + summary_of(data)
            if kind
            else "It cannot be read this way."
        )
        self.problem.say(without_flags(attempt.problem.removeprefix(f"{attempt.source.path}: ")))
        self.warnings.say("\n\n".join(without_flags(each.sentence) for each in guesses if each.doubtful))
        self.guesses.say(
            "\n".join(f"• {without_flags(each.sentence)}" for each in guesses if not each.doubtful)
        )
        overrides = attempt.source.overrides
        fields = set(_FIELDS[attempt.format]) if attempt.format else set()
        if kind == "well":
            fields = fields - {"time_unit", "check_shot_time"} | set(_OF_WELLS)
        elif reading and reading.columns:
            fields = fields - set(_OF_WELLS) | set(_OF_TABLES)
        # What has been set stays in sight, whatever the file has become.
        self.form.only = {
            *fields,
            *(name for name, value in vars(overrides).items() if value and name != "part"),
        }
        self._show_parts(attempt)
        self.form.show_settings(overrides)
        self.read_as.choose(attempt.source.read_as)
        self._read_as_row.setVisible(attempt.format in _OF_COLUMNS)
        self.text.setPlainText("\n".join(line[:400] for line in attempt.text))
        self._show_data(attempt, data)
        self._show_meanings(attempt, data)
        if is_first and reading is None and attempt.traces is None:
            self.tabs.setCurrentWidget(self.text)
        for button in self._accepting:
            button.setEnabled(reading is not None)

    def show_busy(self) -> None:
        self.summary.say("Reading…")
        for button in self._accepting:
            button.setEnabled(False)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter in a field ends the typing; it must not open the file before the result has been seen.
        is_typing = self.form.isAncestorOf(self.focusWidget()) or self.headers.isAncestorOf(
            self.focusWidget()
        )
        if not (is_typing and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)):
            super().keyPressEvent(event)

    def _show_data(self, attempt: Attempt, data: object) -> None:
        self._data.setCurrentWidget(self.table if isinstance(data, Table) else self.figure)
        if attempt.traces is not None:
            self.figure.draw(traces_figure(attempt.traces, attempt.reading.data if attempt.reading else None))
            self.headers.show_traces(attempt.traces)
        elif isinstance(data, Table):
            self.table.show_table(data)
        else:
            self.figure.draw(
                well_figure(data)
                if isinstance(data, Well)
                else horizon_figure(data)
                if isinstance(data, Horizon)
                else Figure()
            )
        self.tabs.setTabVisible(self.tabs.indexOf(self.headers), attempt.format is Format.SEGY)
        self.tabs.setTabVisible(self.tabs.indexOf(self.text), bool(attempt.text))
        is_header = attempt.format in (Format.SEGY, Format.SEG2)
        self.tabs.setTabText(self.tabs.indexOf(self.text), "Text header" if is_header else "Text")

    def _show_parts(self, attempt: Attempt) -> None:
        """The first attempt that reads tells the parts, and whether the user may take them all."""
        if attempt.reading and not self.part.count():
            everything = [(f"All {len(attempt.parts)}, an item each", ())] if attempt.parts else []
            names = list(attempt.reading.parts)[:MOST_PARTS]
            self.part.offer([*everything, *((name[:60], (name,)) for name in names)])
            self.part.choose(() if attempt.parts else (attempt.reading.part,))
        self._part_row.setVisible(self.part.count() > 0)

    def _show_meanings(self, attempt: Attempt, data: object) -> None:
        index = self.tabs.indexOf(self.meanings)
        if isinstance(data, Well):
            rows = [(f"{curve.mnemonic} ({curve.unit or 'no unit'})", curve.role) for curve in data.curves]
            self.meanings.show_rows(rows, list(ROLE_UNITS))
            self.tabs.setTabText(index, "Curves")
        elif attempt.reading:
            rows = [(f"{n}  {heading}", name) for n, (heading, name) in enumerate(attempt.reading.columns, 1)]
            self.meanings.show_rows(rows, standard_names())
            self.tabs.setTabText(index, "Columns")
        self.tabs.setTabVisible(index, attempt.reading is not None and bool(self.meanings.choices))

    def _give_meaning(self, row: int, meaning: str) -> None:
        assert self._attempt is not None and self._attempt.reading is not None
        reading = self._attempt.reading
        if isinstance(reading.data, Well):
            curve = reading.data.curves[row]
            self._assign("curve", {curve.role: "none", meaning: curve.mnemonic})
        else:
            # Naming one column ends the guessing, so the others are named too.
            named = {name: str(n) for n, (_, name) in enumerate(reading.columns, 1)}
            self._assign("column", named | {reading.columns[row][1]: "none", meaning: str(row + 1)})

    def _assign(self, field: str, values: dict[str, str]) -> None:
        texts = with_assignments(getattr(self.form.settings, field), values)
        self._change(dataclasses.replace(self.form.settings, **{field: texts}))

    def _change(self, overrides: ReadOverrides) -> None:
        self.changed.emit(overrides, [None, *READ_AS][self.read_as.currentIndex()])

    def _build_tabs(self) -> QTabWidget:
        self.figure, self.table, self._data = FigureView(), TableView(), QStackedWidget()
        self._data.addWidget(self.figure)
        self._data.addWidget(self.table)
        self.text, self.headers, self.meanings = QPlainTextEdit(), HeaderView(), MeaningsView()
        self.text.setReadOnly(True)
        self.text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.headers.assigned.connect(lambda name, where: self._assign("byte", {name: where}))
        self.meanings.chosen.connect(self._give_meaning)
        self.tabs = QTabWidget()
        for page, title in (
            (self._data, "Data"),
            (self.text, "Text"),
            (self.headers, "Trace headers"),
            (self.meanings, "Columns"),
        ):
            self.tabs.addTab(page, title)
        return self.tabs

    def _build_side(self) -> QScrollArea:
        self.form, self._read_as_row = SettingsForm(), QWidget()
        self.form.changed.connect(lambda overrides, ongoing: self._change(overrides))
        self.read_as = Choice([("automatic", None), *((label, key) for key, label in READ_AS.items())])
        self.read_as.setToolTip("What the table holds. That settles what vague or missing headings mean.")
        self.read_as.chosen.connect(lambda unused: self._change(self.form.settings))
        form_layout(self._read_as_row).addRow("Read as", self.read_as)
        self.part.setToolTip("The file holds several things. Choose one to see it, or to open it alone.")
        self.part.chosen.connect(
            lambda part: self._change(dataclasses.replace(self.form.settings, part=tuple(part)))
        )
        form_layout(self._part_row).addRow("Part", self.part)
        side, body = QScrollArea(), QWidget()
        layout = QVBoxLayout(body)
        for part in (self._part_row, self._read_as_row, self.form, self.problem, self.warnings, self.guesses):
            layout.addWidget(part)
        layout.addStretch()
        side.setWidget(body)
        side.setWidgetResizable(True)
        side.setFrameShape(QScrollArea.Shape.NoFrame)
        side.setFixedWidth(340)
        return side

    def _build_buttons(self, verb: str, waiting: int) -> QHBoxLayout:
        self.take, self.take_all = QPushButton(verb), QPushButton(f"{verb} this and {waiting} more")
        self.leave = QPushButton("Skip" if waiting else "Cancel")
        self._accepting = (self.take, self.take_all)
        self.take.setToolTip("Use the file as it is shown here.")
        self.take_all.setToolTip(
            "Also open the waiting files without a preview. Their warnings stay with them."
        )
        self.leave.setToolTip("Leave the project as it is.")
        self.take.clicked.connect(self.accept)
        self.take_all.clicked.connect(self._accept_all)
        self.leave.clicked.connect(self.reject)
        buttons = QHBoxLayout()
        buttons.addStretch()
        for button in (self.take, *([self.take_all] if waiting else []), self.leave):
            buttons.addWidget(button)
        self.take.setDefault(True)
        return buttons

    def _accept_all(self) -> None:
        self.with_the_rest = True
        self.accept()
