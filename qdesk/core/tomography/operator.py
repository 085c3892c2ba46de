"""The tomography's operator, `t* = ∫ dt / Q`, and its adjoint."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.rays.grid import Grid


@dataclass(frozen=True, eq=False)
class RayTimes:
    """The time that each ray spends in each cell, as sparse blocks of rays that threads can share."""

    cells: Grid
    blocks: Sequence[Any]
    each: Callable[..., Iterator[Any]] = map
    """`map`, or that of a pool of threads."""

    def forward(self, by_cell: Floats | Bools) -> Floats:
        """Each ray's integral over time of a grid: its t* for 1/Q, or its time inside a mask."""
        # A wider type than the blocks' would make SciPy copy them.
        flat = by_cell.ravel().astype(np.float32)
        return np.concatenate(list(self.each(lambda block: block @ flat, self.blocks)), dtype=float)

    def adjoint(self, by_ray: Floats) -> Floats:
        spread = self.each(
            lambda block, part: part @ block, self.blocks, self._split(by_ray.astype(np.float32))
        )
        return sum(spread, np.zeros(self.cells.size)).reshape(self.cells.shape)

    def take(self, rays: Bools) -> "RayTimes":
        blocks = [block[part] for block, part in zip(self.blocks, self._split(rays), strict=True)]
        return RayTimes(self.cells, blocks, self.each)

    def within(self, columns: slice) -> "RayTimes":
        """Only the times in these columns along x, which is quicker for a small body."""
        first, last = self.cells.size // self.cells.shape[0] * np.array([columns.start, columns.stop])
        part = scipy.sparse.vstack([block[:, first:last] for block in self.blocks], format="csr")
        return RayTimes(self.cells.columns(columns), [part])

    def _split(self, by_ray: Floats | Bools) -> list[Floats]:
        return np.split(by_ray, np.cumsum([block.shape[0] for block in self.blocks])[:-1])

    def coverage(self) -> Ints:
        """How many rays cross each cell."""
        counts = (np.bincount(block.indices, minlength=self.cells.size) for block in self.blocks)
        return sum(counts, np.zeros(self.cells.size, int)).reshape(self.cells.shape)
