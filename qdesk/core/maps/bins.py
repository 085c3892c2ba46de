"""A cube's bins: a regular grid of crosslines and inlines, and where it lies on the ground."""

from functools import cached_property
from typing import Any

import numpy as np

from qdesk.core.arrays import Floats, Ints, evenly_spread
from qdesk.core.horizons.grid import MOST_CELLS_PER_TRACE

_FITTED_POINTS = 997
_IDENTITY = np.eye(2, 3)


def has_bins(placed: Any) -> bool:
    """Whether its points lie on several inlines and several crosslines, and are not just a crooked line."""
    if placed.inline is None or placed.crossline is None or len(placed.inline) < 4:
        return False
    counts = [np.ptp(numbers) // _spacing(numbers) + 1 for numbers in (placed.inline, placed.crossline)]
    return bool(min(counts) > 1 and len(placed.inline) > min(1.5 * max(counts), counts[0] * counts[1] / 2))


class BinGrid:
    """For traces or points with inlines and crosslines. Arrays on it are crosslines × inlines."""

    def __init__(self, placed: Any) -> None:
        self._placed = placed
        numbers = [np.asarray(each, np.int64) for each in (placed.crossline, placed.inline)]
        steps = [_spacing(each) for each in numbers]
        # Stray numbers must not claim all memory, so a grid that is nearly empty gets wider cells.
        most = MOST_CELLS_PER_TRACE * max(len(numbers[0]), 10_000)
        while (
            np.prod(counts := [np.ptp(n) / step + 1 for n, step in zip(numbers, steps, strict=True)]) > most
        ):
            steps[int(np.argmax(counts))] *= 2
        self.column, self.row = ((n - n.min()) // step for n, step in zip(numbers, steps, strict=True))
        self.crosslines = numbers[0].min() + steps[0] * np.arange(self.column.max() + 1)
        self.inlines = numbers[1].min() + steps[1] * np.arange(self.row.max() + 1)
        self.steps = np.array(steps)
        self.point = np.full((len(self.crosslines), len(self.inlines)), -1, np.int32, order="F")
        """The trace or point in each cell, −1 where there is none."""
        self.point[self.column, self.row] = np.arange(len(self.row))

    @cached_property
    def placement(self) -> Floats | None:
        """The matrix that takes (crossline, inline, 1) to X and Y; None unless the coordinates fit one."""
        placed = self._placed
        if placed.x_m is None or placed.y_m is None:
            return None
        some = evenly_spread(len(self.row), _FITTED_POINTS)
        some = some[(placed.x_m[some] != 0) | (placed.y_m[some] != 0)]  # Padding traces often have none.
        if len(some) < 3:
            return None
        numbers, ground = (
            np.c_[placed.crossline[some], placed.inline[some]],
            np.c_[placed.x_m[some], placed.y_m[some]],
        )
        centre, middle = numbers.mean(axis=0), ground.mean(axis=0)
        if not np.isfinite(middle).all():
            return None
        fit = np.linalg.lstsq(numbers - centre, ground - middle)[0].T
        longest_m, shortest_m = np.linalg.svd(fit * self.steps)[1]
        misfit_m = np.median(np.hypot(*((numbers - centre) @ fit.T - ground + middle).T))
        fits = shortest_m > 0.01 * longest_m and misfit_m < longest_m
        return np.c_[fit, middle - fit @ centre] if fits else None

    @property
    def bin_m(self) -> Floats:
        """From one crossline to the next, and from one inline to the next."""
        assert self.placement is not None
        return np.hypot(*self.placement[:, :2]) * self.steps

    def to_map(self, crossline: Any, inline: Any) -> tuple[Floats, Floats]:
        """X and Y or, where there is no placement, the numbers themselves."""
        return _moved(_IDENTITY if self.placement is None else self.placement, crossline, inline)

    def from_map(self, x: Any, y: Any) -> tuple[Floats, Floats]:
        matrix = _IDENTITY if self.placement is None else self.placement
        return _moved(np.linalg.inv(np.vstack([matrix, [0, 0, 1]]))[:2], x, y)

    def cell_of(self, crossline: Any, inline: Any) -> tuple[Floats, Floats]:
        """Fractional indices, which may lie outside the grid."""
        return (crossline - self.crosslines[0]) / self.steps[0], (inline - self.inlines[0]) / self.steps[1]

    def numbers_at(self, column: Any, row: Any) -> tuple[Floats, Floats]:
        """The crossline and inline at fractional indices."""
        return self.crosslines[0] + column * self.steps[0], self.inlines[0] + row * self.steps[1]

    def point_at(self, crossline: Any, inline: Any) -> Ints:
        """The trace or point in the nearest cell, −1 in a hole or outside."""
        column, row = (np.rint(each).astype(int) for each in self.cell_of(crossline, inline))
        columns, rows = self.point.shape
        inside = (column >= 0) & (column < columns) & (row >= 0) & (row < rows)
        return np.where(inside, self.point[column % columns, row % rows], -1)

    def gridded(self, values: Floats) -> Floats:
        """One value a point, laid out on the grid, with NaN in holes."""
        return np.append(values, np.float32(np.nan))[self.point.T].T  # Files run along inlines.

    def extent(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The ranges on the map that hold every cell."""
        crosslines, inlines = (
            numbers[[0, -1]] + np.array([-0.5, 0.5]) * step
            for numbers, step in zip((self.crosslines, self.inlines), self.steps, strict=True)
        )
        x, y = self.to_map(*np.meshgrid(crosslines, inlines))
        return (float(x.min()), float(x.max())), (float(y.min()), float(y.max()))


def _spacing(numbers: Ints) -> int:
    return max(int(np.gcd.reduce(np.diff(numbers.astype(np.int64)), initial=0)), 1)


def _moved(matrix: Floats, x: Any, y: Any) -> tuple[Floats, Floats]:
    x, y = np.asarray(x, float), np.asarray(y, float)
    return matrix[0, 0] * x + matrix[0, 1] * y + matrix[0, 2], matrix[1, 0] * x + matrix[1, 1] * y + matrix[
        1, 2
    ]
