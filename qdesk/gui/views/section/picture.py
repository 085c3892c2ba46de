"""The image of the traces, and of a second version beside or in place of them."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Seismic
from qdesk.gui.views.section import raster
from qdesk.gui.views.section.raster import TraceCache, Viewport
from qdesk.gui.views.theme import colour, lookup_table
from qdesk.model.display import Display
from qdesk.model.section import Section


class TracePicture(pg.ImageItem):
    def __init__(self) -> None:
        super().__init__(axisOrder="row-major")
        self.section: Section | None = None
        self.display = Display()
        self.level = 1.0
        """The amplitude of the strongest colour."""
        self.split = np.inf
        """From this column on, the other version is shown."""
        self.difference = False
        self._own: TraceCache | None = None
        self._other: TraceCache | None = None
        self._columns = np.empty(0, dtype=int)

    def show_section(self, section: Section | None, other: Seismic | None) -> None:
        if section is not self.section:
            self._own = TraceCache(section.seismic, section.traces) if section else None
        if section is not self.section or other is not (self._other and self._other.seismic):
            self._other = TraceCache(other, section.traces) if section and other else None
        self.section = section

    def refresh(
        self, x_range: tuple[float, float], y_range: tuple[float, float], size_px: tuple[int, int]
    ) -> None:
        section, style = self.section, self.display.style
        if section is None or min(size_px) < 2:
            self.clear()
            return
        axis = section.seismic.axis
        top, bottom = ((y / section.y_per_unit - axis.start) / axis.step for y in y_range)
        view = Viewport(x_range, (top, bottom), *size_px)
        self._columns, stride = raster.visible_columns(view, len(section.traces), style)
        if not len(self._columns) or bottom <= -0.5 or top >= axis.count - 0.5:
            self.clear()
            return
        rows, edges = raster.visible_rows(view, axis.count)
        pixels, (left, right) = raster.rasterise(self._amplitudes(rows), self._columns, stride, view, style)
        self.setImage(np.ascontiguousarray(pixels), autoLevels=False, levels=None, lut=self._colours())
        upper, lower = ((axis.start + edge * axis.step) * section.y_per_unit for edge in edges)
        self.setRect(QRectF(QPointF(left, upper), QPointF(right, lower)))

    def amplitude_at(self, column: int, sample: int) -> float:
        """The stored amplitude, or that of the other version where it is on show."""
        assert self.section is not None
        cache = self._other if self._other and column >= self.split and not self.difference else self._own
        assert cache is not None
        return cache.sample(column, sample)

    def _amplitudes(self, rows: Floats) -> Floats:
        assert self._own is not None
        block, factors = self._own.read(self._columns, self.display.normalise)
        amplitudes = raster.resample(block, rows, axis=1)
        first = 0 if self.difference else int(np.searchsorted(self._columns, self.split))
        if self._other is not None and first < len(self._columns):
            other, own_factors = self._other.read(self._columns[first:], self.display.normalise)
            changed = raster.resample(other, rows, axis=1)
            if self.difference:
                amplitudes = changed - amplitudes
            else:
                amplitudes[first:], factors = changed, np.r_[factors[:first], own_factors]
        amplitudes *= (factors / self.level).astype(np.float32)[:, None]
        return amplitudes

    def _colours(self) -> Ints:
        if self.display.style == "density":
            return lookup_table(self.display.colour_map)
        paper, ink = (np.array(colour(role).getRgb())[:3] for role in ("paper", "ink"))
        return np.linspace(paper, ink, 256).astype(np.uint8)
