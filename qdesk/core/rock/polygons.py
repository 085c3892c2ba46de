"""Polygons on a crossplot, which classify depths by fluid."""

import itertools
import re
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.rock.fluids import FLUID_NAMES

_CELLS = 128
_DOUBTFUL = 2
_POINTS_IN_CACHE = 1 << 15
# A smaller outline, relative to its coordinates, has cells that single precision cannot tell apart.
_FINEST_GRID = 1e-3


@dataclass(frozen=True)
class CurveAxis:
    """A curve on a linear or a logarithmic scale; a polygon's edges are straight on that scale."""

    mnemonic: str
    logarithmic: bool = False

    @classmethod
    def parse(cls, text: str) -> "CurveAxis":
        match = re.fullmatch(r"log\((.+)\)", text)
        return cls(match[1], True) if match else cls(text)

    def spell(self) -> str:
        return f"log({self.mnemonic})" if self.logarithmic else self.mnemonic

    def position(self, values: Floats) -> Floats:
        return np.log10(np.where(values > 0, values, np.nan)) if self.logarithmic else values

    def value(self, position: Floats) -> Floats:
        return 10.0**position if self.logarithmic else position


@dataclass(frozen=True)
class FluidPolygon:
    fluid: str
    x: CurveAxis
    y: CurveAxis
    corners: tuple[tuple[float, float], ...]
    """In the curves' own units."""

    @classmethod
    def parse(cls, text: str) -> "FluidPolygon":
        """Read FLUID:XCURVE:YCURVE:X1:Y1:X2:Y2:X3:Y3…"""
        try:
            fluid, x, y, *words = text.split(":")
            numbers = [float(word) for word in words]
            corners = tuple(zip(numbers[::2], numbers[1::2], strict=True))
            polygon = cls(fluid, CurveAxis.parse(x), CurveAxis.parse(y), corners)
            if fluid in FLUID_NAMES and len(corners) >= 3 and np.isfinite(polygon.positions()).all():
                return polygon
        except ValueError:
            pass
        raise InputError(
            f"The polygon “{text}”",
            Flag("--polygons"),
            " must be FLUID:XCURVE:YCURVE and then X:Y for each of at least three corners, with a "
            f"fluid of {', '.join(FLUID_NAMES)}.",
        )

    def spell(self) -> str:
        numbers = (f"{number:.5g}" for corner in self.corners for number in corner)
        return ":".join((self.fluid, self.x.spell(), self.y.spell(), *numbers))

    def positions(self) -> Floats:
        x, y = np.array(self.corners).T
        return np.c_[self.x.position(x), self.y.position(y)]

    def holds(self, x_values: Floats, y_values: Floats) -> Bools:
        return inside_polygon(self.x.position(x_values), self.y.position(y_values), self.positions())


def inside_polygon(x: Floats, y: Floats, corners: Floats) -> Bools:
    """Which points a closed outline of rows (x, y) holds, by the even-odd rule.

    Among many points, only those in a cell of a grid that the outline passes are tested one by one.
    """
    low, size = corners.min(axis=0), np.ptp(corners, axis=0)
    if len(x) < _CELLS**2 or not (size > _FINEST_GRID * np.abs(corners).max(axis=0)).all():
        return _crosses_oddly(x, y, corners)
    # Two cells of margin hold every point that is outside the outline's box, or NaN.
    cell = size / (_CELLS - 4)
    origin = low - 2 * cell
    centres = (np.indices((_CELLS, _CELLS)).reshape(2, -1).T + 0.5) * cell + origin
    state = _crosses_oddly(centres[:, 0], centres[:, 1], corners).astype(np.uint8).reshape(_CELLS, _CELLS)
    outline = (np.vstack([corners, corners[:1]]) - origin) / cell
    length = np.r_[0, np.cumsum(np.hypot(*np.diff(outline, axis=0).T))]
    column, row = (np.interp(np.arange(0, length[-1], 0.5), length, each).astype(int) for each in outline.T)
    for across, up in itertools.product((-1, 0, 1), repeat=2):
        state[(column + across).clip(0, _CELLS - 1), (row + up).clip(0, _CELLS - 1)] = _DOUBTFUL
    state[[0, -1]] = state[:, [0, -1]] = 0
    found = np.empty(len(x), np.uint8)
    for first in range(0, len(x), _POINTS_IN_CACHE):
        part = slice(first, first + _POINTS_IN_CACHE)
        column, row = (
            cell_numbers(values[part], start, step, 0, _CELLS - 1)
            for values, start, step in zip((x, y), origin, cell, strict=True)
        )
        found[part] = state.take(column * _CELLS + row)
    doubtful = np.flatnonzero(found == _DOUBTFUL)
    found[doubtful] = _crosses_oddly(x[doubtful], y[doubtful], corners)
    return found.view(bool)


def cell_numbers(values: Floats, start: float, step: float, least: int, most: int) -> Ints:
    """The cell of each value, held between `least` and `most`; NaN and infinity land on one of those."""
    with np.errstate(invalid="ignore", over="ignore"):
        cells = values - float(start)
        cells *= float(1 / step)
        numbers = cells.astype(np.int32)
    return np.clip(numbers, np.int32(least), np.int32(most), out=numbers)


def _crosses_oddly(x: Floats, y: Floats, corners: Floats) -> Bools:
    (left, bottom), (right, top) = corners.min(axis=0), corners.max(axis=0)
    near = np.flatnonzero((x >= left) & (x <= right) & (y >= bottom) & (y <= top))
    # Sorted by height, the points that an edge can cross are one slice, so many edges cost little more.
    near = near[np.argsort(y[near])]
    near_x, near_y = x[near], y[near].astype(float)
    odd = np.zeros(len(near), dtype=bool)
    for (x1, y1), (x2, y2) in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        if y1 != y2:
            span = slice(*np.searchsorted(near_y, sorted((y1, y2))))
            odd[span] ^= near_x[span] < x1 + (near_y[span] - y1) * (x2 - x1) / (y2 - y1)
    inside = np.zeros(len(x), dtype=bool)
    inside[near] = odd
    return inside


def simplified(path: Floats, tolerance: Floats, most: int = 16) -> Floats:
    """The few corners that follow a drawn outline to within `tolerance` in x and y (Douglas and Peucker)."""
    points, kept = path / tolerance, [0, len(path) - 1]
    while len(kept) < most:
        segment = np.clip(np.searchsorted(kept, np.arange(len(points)), "right") - 1, 0, len(kept) - 2)
        start, along = points[kept][segment], np.diff(points[kept], axis=0)[segment]
        share = np.sum((points - start) * along, axis=1) / np.maximum(np.sum(along**2, axis=1), 1e-12)
        distance = np.hypot(*(points - start - np.clip(share, 0, 1)[:, None] * along).T)
        if distance.max() < 1:
            break
        kept = sorted([*kept, int(distance.argmax())])
    closed = np.hypot(*(points[0] - points[-1])) < 3
    return path[kept[:-1] if closed else kept]
