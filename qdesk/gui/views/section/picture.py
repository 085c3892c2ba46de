"""The image of the traces, and of a second version beside or in place of them."""

from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.gui.views.plots.figure import Image
from qdesk.gui.views.section import raster
from qdesk.gui.views.section.raster import INK_SHADES, TraceCache, Viewport
from qdesk.gui.views.theme import colour, lookup_table
from qdesk.model.display import Display, Filtered
from qdesk.model.section import Section

Range = tuple[float, float]
Ranges = tuple[Range, Range]


@dataclass(frozen=True)
class _Drawing:
    """Rows × columns, in the viewer's coordinates."""

    view: Viewport
    y_edges: Range
    amplitudes: Floats | None
    """For the colours, with the clip at ±1."""
    x_edges: Range
    ink: Ints | None
    """Of the wiggles, over the whole width of the view."""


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
        self._other: Seismic | None = None
        self._caches: dict[tuple[object, ...], TraceCache] = {}

    @property
    def label(self) -> str:
        """The caption of its colour bar, which names whatever makes it differ from the file."""
        display, band = self.display, self.display.band
        in_time = self.section is not None and self.section.seismic.axis.domain == "time"
        changes = (
            display.reverse_polarity and "reversed",
            "AGC" if display.agc else display.normalise and "normalised",
            band and in_time and f"{band[0]:g}–{band[1]:g} Hz",
        )
        return ", ".join(["Amplitude", *(str(each) for each in changes if each)])

    def show_section(self, section: Section | None, other: Seismic | None, display: Display) -> None:
        if section is not self.section or display.filters != self.display.filters:
            self._caches = {}
        elif other is not self._other:
            self._caches = {key: cache for key, cache in self._caches.items() if key[0] is None}
        self.section, self._other, self.display = section, other, display

    def refresh(self, ranges: Ranges, size_px: tuple[int, int], pen_px: float) -> None:
        if (drawing := self._draw(ranges, size_px, pen_px)) is None:
            self.clear()
            return
        pixels, (left, right) = drawing.ink, drawing.view.columns
        if drawing.amplitudes is not None:
            colours = raster.to_bytes(drawing.amplitudes)
            if pixels is None:
                pixels, (left, right) = colours, drawing.x_edges
            else:
                pixels = raster.under_ink(colours, drawing.x_edges, pixels, drawing.view)
        self.setImage(np.ascontiguousarray(pixels), autoLevels=False, levels=None, lut=self._colours())
        self.setRect(QRectF(QPointF(left, drawing.y_edges[0]), QPointF(right, drawing.y_edges[1])))

    def images(self, ranges: Ranges, size_px: tuple[int, int], pen_px: float) -> list[Image]:
        """The picture as layers of a figure."""
        drawing, display, images = self._draw(ranges, size_px, pen_px), self.display, []
        if drawing and drawing.amplitudes is not None:
            values = drawing.amplitudes.T * self.level
            x, y = _centres(drawing.x_edges, len(values)), _centres(drawing.y_edges, values.shape[1])
            images.append(
                Image(
                    values, x, y, display.colour_map, (-self.level, self.level), self.label, display.opacity
                )
            )
        if drawing and drawing.ink is not None:
            cover = drawing.ink.T / np.float32(255)
            x, y = _centres(drawing.view.columns, len(cover)), _centres(drawing.y_edges, cover.shape[1])
            images.append(Image(np.ones_like(cover), x, y, "grey", (0, 1), confidence=cover))
        return images

    def amplitude_at(self, trace: int, column: float, sample: int) -> float:
        """The stored amplitude, or that of the other version where it is on show."""
        assert self.section is not None
        shows_other = self._other is not None and column >= self.split and not self.difference
        seismic = self._other if self._other and shows_other else self.section.seismic
        try:
            return float(seismic.read(np.array([trace]))[0, sample])
        except InputError:  # The file has gone, which the picture reports.
            return np.nan

    def _draw(self, ranges: Ranges, size_px: tuple[int, int], pen_px: float) -> _Drawing | None:
        section, display = self.section, self.display
        if section is None or not len(section.traces) or min(size_px) < 2:
            return None
        axis, count = section.seismic.axis, len(section.traces)
        top, bottom = ((y / section.y_per_unit - axis.start) / axis.step for y in ranges[1])
        view = Viewport(ranges[0], (top, bottom), *size_px, pen_px)
        columns = raster.visible_columns(view, count, as_wiggles=False)
        if not columns or bottom <= -0.5 or top >= axis.count - 0.5:
            return None
        rows, edges = raster.visible_rows(view, axis.count)
        amplitudes, x_edges, ink = None, view.columns, None
        if display.has_colours:
            # Another version may be computed as it is read, and both must be drawn alike.
            averaged = 1 if self._other else raster.traces_averaged(columns)
            block = self._amplitudes(rows, columns, averaged, "colours")
            amplitudes, x_edges = raster.density(block, columns, averaged, view)
        if display.style != "density":
            columns = raster.visible_columns(view, count, as_wiggles=True)
            block = self._amplitudes(rows, columns, 1, "wiggles")
            ink = raster.wiggles(block, columns, view, display.style == "variable area")
        upper, lower = ((axis.start + edge * axis.step) * section.y_per_unit for edge in edges)
        return _Drawing(view, (upper, lower), amplitudes, x_edges, ink)

    def _amplitudes(self, rows: Floats, columns: range, averaged: int, use: str) -> Floats:
        def of(version: str | None, some: range) -> Floats:
            gain = (-1 if self.display.reverse_polarity else 1) / self.level
            return raster.averaged_rows(self._cache(version, use).read(some, averaged), rows, gain)

        if self._other is not None and self.difference:
            return of("difference", columns)
        amplitudes = of(None, columns)
        first = int(np.searchsorted(columns, self.split)) if self._other is not None else len(columns)
        if first < len(columns):
            amplitudes[:, first:] = of("other", columns[first:])
        return amplitudes

    def _cache(self, version: str | None, use: str) -> TraceCache:
        if (version, use) not in self._caches:
            assert self.section is not None
            source = self._other if self._other and version == "other" else self.section.seismic
            shown = Filtered(source, self.display.filters, self._other if version == "difference" else None)
            self._caches[version, use] = TraceCache(shown, self.section.traces)
        return self._caches[version, use]

    def _colours(self) -> Ints:
        display = self.display
        if not display.has_colours:
            return np.linspace(rgb_of("paper"), rgb_of("ink"), 256).astype(np.uint8)
        colours = faded_colours(display.colour_map, display.opacity)
        if display.style != "density":
            shades = np.linspace(colours[INK_SHADES // 2 :: INK_SHADES], rgb_of("on_traces"), INK_SHADES)
            colours = shades.reshape(-1, 3)
        return colours.astype(np.uint8)


def rgb_of(role: str) -> Floats:
    found = colour(role)
    return np.array([found.red(), found.green(), found.blue()], float)


def faded_colours(colour_map: str, opacity: float) -> Floats:
    """Mixed with the paper's colour, which paints quicker than a translucent image."""
    return rgb_of("paper") + opacity * (lookup_table(colour_map) - rgb_of("paper"))


def _centres(edges: Range, count: int) -> Floats:
    return edges[0] + (np.arange(count) + 0.5) * (edges[1] - edges[0]) / count
