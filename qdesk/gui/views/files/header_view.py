"""Trace header values plotted by byte, and the choice of what a byte holds."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSpinBox, QVBoxLayout, QWidget

from qdesk.core.data.table import Table
from qdesk.gui.views.choice import Choice
from qdesk.gui.views.files.figures import header_figure
from qdesk.gui.views.plots.figure_view import FigureView
from qdesk.gui.views.table_view import TableView
from qdesk.io.segy.fields import NAMED_FIELDS, TRACE_HEADER_BYTES, Field, field_at, standard_fields
from qdesk.model.imports import FirstTraces

_USUAL_NAME = {field.byte: name for name, field in NAMED_FIELDS.items()}


class HeaderView(QWidget):
    assigned = Signal(str, str)
    """A name that `--byte` knows, and its BYTE:WIDTH."""

    def __init__(self) -> None:
        super().__init__()
        self._traces: FirstTraces | None = None
        self.listing, self.figure = TableView(), FigureView()
        self.listing.setFixedWidth(300)
        self.listing.verticalHeader().hide()
        self.listing.setSelectionBehavior(TableView.SelectionBehavior.SelectRows)
        self.listing.setToolTip("The header fields that are not all zero. Click one to plot it.")
        self.byte = QSpinBox(minimum=1, maximum=TRACE_HEADER_BYTES - 1)
        self.byte.setToolTip("Where the value starts, counting from 1.")
        self.size_choice = Choice([("4 bytes", 4), ("2 bytes", 2)])
        self.size_choice.setToolTip("How wide the value is.")
        self.use = Choice([("Use it as…", ""), *((name, name) for name in NAMED_FIELDS)])
        self.use.setToolTip("Read this value from the plotted byte.")
        self.listing.row_chosen.connect(
            lambda row: self.byte.setValue(int(self.listing.table.columns["byte"][row]))
        )
        self.byte.valueChanged.connect(self._choose_byte)
        self.size_choice.chosen.connect(self._plot)
        self.use.chosen.connect(self._assign)
        controls, right, layout = QHBoxLayout(), QVBoxLayout(), QHBoxLayout(self)
        for widget in (QLabel("Byte"), self.byte, self.size_choice):
            controls.addWidget(widget)
        controls.addWidget(self.use, 1)
        right.addLayout(controls)
        right.addWidget(self.figure, 1)
        layout.addWidget(self.listing)
        layout.addLayout(right, 1)

    def show_traces(self, traces: FirstTraces) -> None:
        if traces.headers is None:
            return
        is_first, self._traces = self._traces is None, traces
        columns = {field.byte: field.view(traces.headers, traces.order) for field in standard_fields()}
        filled = {byte: values for byte, values in columns.items() if values.any()}
        listing = {
            "byte": np.array(list(filled), int),
            "usually": np.array([_USUAL_NAME.get(byte, "") for byte in filled], str),
            "least": np.array([values.min() for values in filled.values()], int),
            "most": np.array([values.max() for values in filled.values()], int),
        }
        self.listing.show_table(Table(listing))
        varying = [
            byte for byte, values in filled.items() if byte in _USUAL_NAME and values.min() < values.max()
        ]
        if is_first and varying:
            self.byte.setValue(varying[0])
        self._plot()

    def _field(self) -> Field:
        byte = self.byte.value()
        return Field(byte, 2 if self.size_choice.currentIndex() or byte > TRACE_HEADER_BYTES - 3 else 4)

    def _choose_byte(self, byte: int) -> None:
        self.size_choice.choose(field_at(byte).width)
        self._plot()

    def _plot(self) -> None:
        if self._traces is not None and self._traces.headers is not None:
            values = self._field().view(self._traces.headers, self._traces.order).astype(np.int64)
            self.figure.draw(header_figure(values, self.byte.value()))

    def _assign(self, name: str) -> None:
        self.use.choose("")
        field = self._field()
        if name:
            self.assigned.emit(
                name, str(field.byte) + ("" if field == field_at(field.byte) else f":{field.width}")
            )
