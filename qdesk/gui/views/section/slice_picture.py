"""The image of a time slice, turned to lie as on the map."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QTransform

from qdesk.core.arrays import Floats, Ints
from qdesk.core.maps.bins import BinGrid
from qdesk.gui.views.plots.figure import Image
from qdesk.gui.views.section.picture import faded_colours, rgb_of
from qdesk.gui.views.theme import current_theme

_HOLE = 0


class SlicePicture(pg.ImageItem):
    """Quicker than a figure's image, and averaged where several bins fall on one pixel."""

    def __init__(self) -> None:
        super().__init__(axisOrder="row-major")
        self.layer: Image | None = None
        """With crosslines as x, and inlines as y."""
        self._drawn: tuple[Any, ...] = (None,)

    def refresh(self, bins: BinGrid | None, pixel: tuple[float, float]) -> None:
        """`pixel` is the size of one on the map."""
        if (layer := self.layer) is None or bins is None:
            self._drawn = (None,)
            self.clear()
            return
        sizes = bins.steps if bins.placement is None else bins.bin_m
        merged = np.clip(np.rint(np.divide(pixel, sizes)), 1, layer.values.shape).astype(int)
        look = (layer.values, tuple(merged), layer.colour_map, layer.levels, layer.opacity, current_theme())
        if look[0] is self._drawn[0] and look[1:] == self._drawn[1:]:
            return
        self._drawn = look
        assert layer.levels is not None
        pixels = _to_bytes(_block_means(layer.values.T, merged[::-1]), layer.levels[1])
        colours = faded_colours(layer.colour_map, layer.opacity).astype(np.uint8)
        colours[_HOLE] = rgb_of("paper")
        self.setImage(pixels, autoLevels=False, levels=None, lut=colours)
        corner = np.array([bins.crosslines[0], bins.inlines[0]]) - bins.steps / 2
        x, y = bins.to_map(*(corner + np.array([[0, 0], [1, 0], [0, 1]]) * merged * bins.steps).T)
        self.setTransform(QTransform(x[1] - x[0], y[1] - y[0], x[2] - x[0], y[2] - y[0], x[0], y[0]))


def _block_means(values: Floats, sizes: Ints) -> Floats:
    """A block with a hole in it is a hole. The last one of each row and column may be short."""
    for axis, size in enumerate(sizes):
        if size > 1:
            rows = np.moveaxis(values, axis, 0)
            sums, counts = rows[::size].copy(order="K"), np.ones((len(rows[::size]), 1), np.float32)
            for first in range(1, size):
                sums[: len(rows[first::size])] += rows[first::size]
                counts[: len(rows[first::size])] += 1
            values = np.moveaxis(np.divide(sums, counts, out=sums), 0, axis)
    return values


def _to_bytes(values: Floats, level: float) -> Ints:
    shades = values * np.float32(127.5 / level)
    shades += 128
    np.clip(shades, _HOLE + 1, 255, out=shades)
    return np.fmax(shades, _HOLE, out=shades).astype(np.uint8, order="C")
