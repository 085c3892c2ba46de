"""Groups of neighbouring traces, and the tiles in which they are read."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.core.horizons.grid import TraceGrid
from qdesk.core.shadows.meter import Meter, read_cells

MOST_CELLS = 1_000_000
"""Bins widen to keep within this, so that memory does not grow with the survey."""
BIN_TRACES = 4
BINS_WANTED = 30
LEAST_BINS_ACROSS = 12
SAMPLES_PER_TILE = 2**18

Patch = tuple[slice, slice]
"""Rows and columns of bins."""


@dataclass(frozen=True, eq=False)
class Bins:
    grid: TraceGrid
    size: tuple[int, int]
    """Rows and columns of traces in each."""

    @property
    def shape(self) -> tuple[int, int]:
        rows, columns = self.grid.trace.shape
        return -(-rows // self.size[0]), -(-(columns - 1) // self.size[1])

    @property
    def row_step(self) -> int:
        """A cube's bins hold so many traces that every second row tells as much as all."""
        return 2 if self.size[0] >= BIN_TRACES and self.size[0] % 2 == 0 else 1

    @property
    def size_read(self) -> tuple[int, int]:
        return self.size[0] // self.row_step, self.size[1]

    def traces_of(self, patch: Patch, row_step: int = 1) -> Ints:
        """The traces that `Meter.cells` needs for these bins; −1 where there is none."""
        rows, columns = (
            np.arange(part.start * size, part.stop * size + 1)
            for part, size in zip(patch, self.size, strict=True)
        )
        return self.grid.trace_at(rows[: 1 if self.grid.is_line else None : row_step, None], columns)

    def means(self, values: Floats) -> Floats:
        """Of one value a trace, in each bin; NaN where it has none."""
        known = np.isfinite(values)
        row, column = self.grid.row[known] // self.size[0], self.grid.column[known] // self.size[1]
        index = row * self.shape[1] + np.minimum(column, self.shape[1] - 1)
        total, count = (np.bincount(index, each, np.prod(self.shape)) for each in (values[known], None))
        return (total / np.where(count > 0, count, np.nan)).reshape(self.shape)

    def place_of(self, traces: Ints | slice) -> tuple[Floats, Floats]:
        """The fractional row and column of bins at which traces lie."""
        rows, columns = self.size
        return (self.grid.row[traces] - (rows - 1) / 2) / rows, self.grid.column[traces] / columns - 0.5

    def patches(self, samples: int) -> list[Patch]:
        """All the bins, in pieces that stay in the processor's cache."""
        count = max(SAMPLES_PER_TILE // (samples * int(np.prod(self.size_read))), 1)
        tall = min(max(int(np.sqrt(count)), 1), self.shape[0])
        wide = max(count // tall, 1)
        return [
            (slice(row, min(row + tall, self.shape[0])), slice(column, min(column + wide, self.shape[1])))
            for row in range(0, self.shape[0], tall)
            for column in range(0, self.shape[1], wide)
        ]


def make_bins(grid: TraceGrid, windows: int) -> Bins:
    rows, columns = grid.trace.shape
    if max(rows, columns - 1) < LEAST_BINS_ACROSS or columns < 2:
        raise InputError(
            f"A shadow is measured against its flanks, which takes more than {LEAST_BINS_ACROSS} traces side "
            f"by side. This survey has {columns}."
        )
    side = int(np.clip(max(rows, columns) // BINS_WANTED, 1, BIN_TRACES))
    if not grid.is_line:
        side = max(side, min(2, max(rows, columns) // LEAST_BINS_ACROSS))
    while True:
        bins = Bins(grid, (min(side, rows), min(side, columns - 1)))
        if np.prod(bins.shape) * windows <= MOST_CELLS:
            return bins
        side += 1 if grid.is_line else 2


@dataclass(frozen=True, eq=False)
class TileMeter:
    """The block function: from the traces of some tiles to their cells."""

    seismic: Seismic
    meter: Meter
    size: tuple[int, int]

    def __call__(self, tiles: Sequence[Ints]) -> list[Floats]:
        return [self.meter.cells(read_cells(self.seismic, traces), self.size) for traces in tiles]


def at_places(values: Floats, row: Floats, column: Floats) -> Floats:
    """Bilinear between bins, which are the first two axes, and constant beyond them."""
    corners = []
    for place, count in zip((row, column), values.shape, strict=False):
        within = np.clip(place, 0, count - 1)
        before = np.minimum(within.astype(int), max(count - 2, 0))
        share = (within - before).astype(np.float32).reshape(-1, *[1] * (values.ndim - 2))
        corners.append([(before, 1 - share), (before + 1, share)][: min(count, 2)])
    return reduce(
        np.add, (values[i, j] * (down * across) for i, down in corners[0] for j, across in corners[1])
    )
