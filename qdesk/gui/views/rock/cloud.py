"""A crossplot's points, drawn as one image so that a million cost little more than a thousand."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.rock.polygons import cell_numbers
from qdesk.gui.views.theme import colour, lookup_table

COLOUR_MAP = "viridis"
# A pixel holds 0 where empty, 1 for a point outside the selection, 2 for one with no colour, then shades.
UNSELECTED, NO_VALUE, FIRST_SHADE = 1, 2, 3
SHADES = 256 - FIRST_SHADE
COUNT_LIMIT = 1000
_RIM_PX = 3
_RADII_PX = ((3000, 2.3), (30_000, 1.5), (100_000, 1.0), (np.inf, 0.0))


@dataclass(frozen=True, eq=False)
class Cloud:
    x: Floats
    """Positions on the axes; NaN is not drawn."""
    y: Floats
    shades: Ints | None
    """From `NO_VALUE` up. None colours each pixel by how many points it holds."""
    roles: tuple[str, ...] = ()
    """The colour of each shade; if empty, shades run through the colour map."""

    @cached_property
    def count(self) -> int:
        return int(np.count_nonzero(np.isfinite(self.x) & np.isfinite(self.y)))

    @property
    def radius_px(self) -> float:
        """The fewer the points, the larger each."""
        return next(radius for most, radius in _RADII_PX if self.count < most)

    def palette(self) -> Ints:
        table = np.zeros((256, 4), np.uint8)
        table[FIRST_SHADE:, :3] = lookup_table(COLOUR_MAP)[np.linspace(0, 255, SHADES).astype(int)]
        table[FIRST_SHADE:, 3] = 255
        for index, role in enumerate(("faint", "muted", *self.roles[:SHADES]), UNSELECTED):
            shade = colour(role)
            table[index] = shade.red(), shade.green(), shade.blue(), 255
        return table


class Raster:
    """The pixel of each point in one view. A selection is then drawn without placing them again."""

    def __init__(self, cloud: Cloud, view: list[list[float]], size_px: tuple[int, int]) -> None:
        self._cloud = cloud
        self._shape = (size_px[1] + 4 * _RIM_PX, size_px[0] + 4 * _RIM_PX)
        column, row = (
            _pixels(values, ends[0], ends[1], count)
            for values, ends, count in zip((cloud.x, cloud.y), view, size_px, strict=True)
        )
        row *= self._shape[1]
        self._cells = (row + column).astype(np.intp)
        self._all = self._paint(slice(None))

    def picture(self, selected: Bools | None) -> Ints:
        """Rows from the bottom × columns of palette indices."""
        canvas = self._all
        if selected is not None:
            canvas = np.maximum(np.minimum(canvas, UNSELECTED), self._paint(np.flatnonzero(selected)))
        return canvas.reshape(self._shape)[2 * _RIM_PX : -2 * _RIM_PX, 2 * _RIM_PX : -2 * _RIM_PX]

    def _paint(self, points: Ints | slice) -> Ints:
        cells, shades = self._cells[points], self._cloud.shades
        size = self._shape[0] * self._shape[1]
        spots = cells[:, None] + self._spot() if len(self._spot()) > 1 else cells[:, None]
        if shades is None:
            counts = np.minimum(np.bincount(spots.ravel(), minlength=size), COUNT_LIMIT)
            ramp = np.log(np.arange(1, COUNT_LIMIT + 1)) / np.log(COUNT_LIMIT) * (SHADES - 1) + FIRST_SHADE
            return np.r_[0, ramp].astype(np.uint8)[counts]
        canvas = np.zeros(size, np.uint8)
        canvas[spots.ravel()] = (
            np.repeat(shades[points], spots.shape[1]) if spots.shape[1] > 1 else shades[points]
        )
        return canvas

    def _spot(self) -> Ints:
        """The pixels of one point, relative to its centre."""
        rows, columns = np.mgrid[-2:3, -2:3]
        return (rows * self._shape[1] + columns)[np.hypot(rows, columns) <= self._cloud.radius_px]


def _pixels(values: Floats, low: float, high: float, count: int) -> Ints:
    """Whole pixel numbers. What is out of view or NaN goes to the rim, which is cut off."""
    step = (high - low) / count
    return cell_numbers(values, low - 2 * _RIM_PX * step, step, _RIM_PX, count + 3 * _RIM_PX - 1)
