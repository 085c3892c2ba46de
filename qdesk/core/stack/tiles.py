"""Cuts a survey into tiles that can be measured apart."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.horizons.grid import TraceGrid

TILE_TRACES = 4096


@dataclass(frozen=True, eq=False)
class Tile:
    """A rectangle of the grid, with a rim of neighbours around the traces that it answers for."""

    traces: Ints
    """Rows × columns, −1 where there is no trace."""
    own: Bools
    """For each cell, row by row: whether it holds a trace that this tile answers for."""
    time_s: Floats
    """Horizons × cells."""

    def sum_around(self, values: Floats, width: int) -> Floats:
        """For cells × anything, the sum over `width` cells along a line, or that many squared in a cube."""
        spread = values.reshape(*self.traces.shape, -1)
        for axis in (0, 1):
            if spread.shape[axis] > 1:
                spread = width * scipy.ndimage.uniform_filter1d(spread, width, axis, mode="constant")
        return spread.reshape(values.shape)

    def count_around(self, present: Bools, width: int) -> Floats:
        return np.maximum(np.rint(self.sum_around(present.astype(np.float32), width)), 1)

    def mean_around(self, values: Floats, present: Bools, width: int) -> Floats:
        """For cells × values, the mean over the neighbours that are present."""
        total = self.sum_around(values * present[:, None], width)
        return total / self.count_around(present, width)[:, None]


class Tiles(Sequence[Tile]):
    """The tiles that hold traces, each made when it is asked for."""

    def __init__(self, grid: TraceGrid, time_s: Floats, rim: int) -> None:
        rows, columns = grid.trace.shape
        height = min(rows, max(int(TILE_TRACES**0.5), 4 * rim))
        width = max(TILE_TRACES // height, 4 * rim)
        self.grid, self.time_s, self.size, self.rim = grid, time_s, (height, width), rim
        self.corners = [
            (row, column)
            for row in range(0, rows, height)
            for column in range(0, columns, width)
            if grid.trace[row : row + height, column : column + width].max() >= 0
        ]

    def __len__(self) -> int:
        return len(self.corners)

    def __getitem__(self, index: Any) -> Any:
        return tile_at(self.grid, self.time_s, self.corners[index], self.size, self.rim)


def tile_at(
    grid: TraceGrid, time_s: Floats, corner: tuple[int, int], size: tuple[int, int], rim: int
) -> Tile:
    (row, column), (height, width) = corner, size
    top, left = max(row - rim, 0), max(column - rim, 0)
    traces = grid.trace[top : row + height + rim, left : column + width + rim]
    own = np.zeros(traces.shape, dtype=bool)
    own[row - top : row - top + height, column - left : column - left + width] = True
    present = traces.ravel() >= 0
    return Tile(traces, own.ravel() & present, np.where(present, time_s[:, traces.ravel()], np.nan))
