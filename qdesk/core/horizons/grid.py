"""Which traces of a stack are neighbours."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Geometry, Layout
from qdesk.core.errors import InputError
from qdesk.core.messages import Override

MOST_CELLS_PER_TRACE = 50


@dataclass(frozen=True, eq=False)
class TraceGrid:
    """The traces of a cube as inlines × crosslines, or of a line as one row in file order."""

    trace: Ints
    """The trace in each cell, −1 where there is none."""
    row: Ints
    """The cell of each trace."""
    column: Ints

    @property
    def is_line(self) -> bool:
        return self.trace.shape[0] == 1

    def trace_at(self, row: Ints, column: Ints) -> Ints:
        """The traces in these cells, −1 for a cell that is empty or outside."""
        rows, columns = self.trace.shape
        inside = (row >= 0) & (row < rows) & (column >= 0) & (column < columns)
        return np.where(inside, self.trace[row % rows, column % columns], -1)

    def spread(self, values: Floats) -> Floats:
        """One value a trace, laid out on the grid, with NaN in empty cells."""
        return np.where(self.trace >= 0, values[self.trace], np.nan)


def trace_grid(geometry: Geometry) -> TraceGrid:
    traces = np.arange(len(geometry), dtype=np.int32)
    if geometry.layout is not Layout.CUBE or geometry.inline is None or geometry.crossline is None:
        return TraceGrid(traces[None, :], np.zeros_like(traces), traces)
    row, column = (
        np.searchsorted(np.unique(numbers), numbers).astype(np.int32)
        for numbers in (geometry.inline, geometry.crossline)
    )
    shape = int(row.max()) + 1, int(column.max()) + 1
    if shape[0] * shape[1] > MOST_CELLS_PER_TRACE * max(len(traces), 10_000):
        raise InputError(
            "The inline and crossline numbers do not form a grid. Name their header bytes with ",
            Override("--byte"),
            ".",
        )
    trace = np.full(shape, -1, dtype=np.int32)
    trace[row, column] = traces
    return TraceGrid(trace, row, column)


def require_stack(geometry: Geometry) -> None:
    if not geometry.layout.is_stack:
        held = "a VSP" if geometry.layout is Layout.VSP else "prestack gathers"
        raise InputError(f"This needs a stacked line or cube, and the file holds {held}.")
