"""The pyqtgraph items that draw layers of data."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPen, QTransform
from PySide6.QtWidgets import QGraphicsPathItem

from qdesk.core.arrays import Floats
from qdesk.gui.views.plots.figure import Band, Direction, Gesture, Image, Layer, Line, Points
from qdesk.gui.views.theme import colour, lookup_table

# Qt strokes wide or smoothed lines slowly, so long ones are drawn thin and plain.
_LONG_LINE = 1500
_FAR = 1e9
_dots_per_px = 1.0


@dataclass(frozen=True)
class Canvas:
    """What an item needs of its plot: its scales, and where gestures go."""

    report: Callable[[Gesture], None]
    log_x: bool = False
    log_y: bool = False

    def place(self, axis: Direction, values: ArrayLike) -> Floats:
        values = np.atleast_1d(np.asarray(values, dtype=float))
        return np.log10(np.where(values > 0, values, np.nan)) if self._is_log(axis) else values

    def value(self, axis: Direction, place: float) -> float:
        return float(10 ** min(place, 300) if self._is_log(axis) else place)

    def _is_log(self, axis: Direction) -> bool:
        return self.log_x if axis == "x" else self.log_y


def pen(role: str, width: float = 1.0, dashed: bool = False) -> QPen:
    stroke = QPen(
        colour(role), width * _dots_per_px, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    )
    stroke.setCosmetic(True)
    return stroke


@contextmanager
def pens_widened(dots_per_px: float) -> Iterator[None]:
    """Qt counts a pen's width in dots, so at a high resolution every line would be a hair."""
    global _dots_per_px
    _dots_per_px = dots_per_px
    try:
        yield
    finally:
        _dots_per_px = 1.0


class LineMark(pg.PlotCurveItem):
    def draw(self, layer: Line, canvas: Canvas) -> None:
        x, y = canvas.place("x", layer.x), canvas.place("y", layer.y)
        long = len(x) > _LONG_LINE
        stroke = pen(
            layer.colour, min(layer.width, 1) if len(x) > 4 * _LONG_LINE else layer.width, layer.dashed
        )
        # Qt draws a wide line several times faster in pieces.
        self.setSegmentedLineMode("off" if layer.dashed or stroke.widthF() <= 1 else "on")
        self.setData(x, y, pen=stroke, connect="finite", antialias=not long)


class PointsMark(pg.ScatterPlotItem):
    def mouseClickEvent(self, event: Any) -> None:
        """A click on a point is a click on the plot."""
        event.ignore()

    def draw(self, layer: Points, canvas: Canvas) -> None:
        x, y = canvas.place("x", layer.x), canvas.place("y", layer.y)
        shown = np.isfinite(x) & np.isfinite(y)

        def styled(make: Callable[[str], Any]) -> Any:
            if isinstance(layer.colour, str):
                return make(layer.colour)
            made = {role: make(role) for role in set(layer.colour)}
            return [made[role] for role, keep in zip(layer.colour, shown, strict=True) if keep]

        outline = styled(lambda role: pen(role, 1.3)) if layer.hollow else None
        fill = None if layer.hollow else styled(lambda role: pg.mkBrush(colour(role)))
        self.setData(x[shown], y[shown], pen=outline, brush=fill, size=layer.size, symbol=layer.symbol)


class BandMark(QGraphicsPathItem):
    def draw(self, layer: Band, canvas: Canvas) -> None:
        across: Direction = "y" if layer.along == "x" else "x"
        position, low, high = np.broadcast_arrays(
            canvas.place(layer.along, layer.position),
            np.clip(canvas.place(across, layer.low), -_FAR, _FAR),
            np.clip(canvas.place(across, layer.high), -_FAR, _FAR),
        )
        known = np.isfinite(position + low + high)
        path = QPainterPath()
        for start, end in np.flatnonzero(np.diff(np.r_[False, known, False])).reshape(-1, 2):
            outline = (
                np.r_[position[start:end], position[start:end][::-1]],
                np.r_[low[start:end], high[start:end][::-1]],
            )
            path.addPath(pg.arrayToQPath(*(outline if layer.along == "x" else outline[::-1])))
        self.setPen(QPen(Qt.PenStyle.NoPen))
        self.setBrush(colour(layer.colour, layer.opacity))
        self.setPath(path)


class ImageMark(pg.ImageItem):
    def draw(self, layer: Image, canvas: Canvas) -> None:
        values = np.asarray(layer.values, dtype=np.float32)
        self.setOpts(axisOrder="col-major", update=False)
        if values.ndim == 2 and layer.confidence is None:
            self.setImage(values, levels=image_levels(layer), lut=lookup_table(layer.colour_map))
        else:
            self.setLookupTable(None, update=False)
            self.setImage(_coloured(layer, values), levels=(0, 255))
        (left, right), (top, bottom) = _edges(layer.x), _edges(layer.y)
        self.setRect(QRectF(QPointF(left, top), QPointF(right, bottom)))
        if layer.placement is not None:
            self.setTransform(self.transform() * QTransform(*layer.placement.T.ravel()))
        self.setOpacity(layer.opacity)

    def paint(self, painter: QPainter, *rest: Any) -> None:
        if self.image is not None and self.image.size:
            super().paint(painter, *rest)


def _coloured(layer: Image, values: Floats) -> Floats:
    """Red, green, blue and opacity for each cell."""
    low, high = image_levels(layer)
    shades = np.clip(np.nan_to_num((values - low) * (255 / (high - low))), 0, 255).astype(np.uint8)
    cells = np.empty((*values.shape[:2], 4), np.uint8)
    cells[..., :3] = shades if values.ndim == 3 else lookup_table(layer.colour_map)[shades]
    confidence = 1.0 if layer.confidence is None else np.clip(np.nan_to_num(layer.confidence), 0, 1)
    cells[..., 3] = 255 * confidence * np.isfinite(np.atleast_3d(values)[..., 0])
    return cells


def readout_at(layers: Sequence[Layer], x: float, y: float) -> str:
    """What the topmost image with a readout says of the cell there."""
    for layer in reversed(layers):
        if isinstance(layer, Image) and layer.readout:
            cell, at = [], np.array([x, y])
            if layer.placement is not None:
                at = np.linalg.solve(layer.placement[:, :2], at - layer.placement[:, 2])
            for value, centres in zip(at, (layer.x, layer.y), strict=True):
                first, last = _edges(centres)
                cell.append(int(np.floor((value - first) / (last - first) * np.size(centres))))
            within = all(
                0 <= index < count for index, count in zip(cell, np.shape(layer.values), strict=False)
            )
            if within and np.isfinite(layer.values[*cell]).all():
                return layer.readout(*cell)
    return ""


def image_levels(layer: Image) -> tuple[float, float]:
    """The given levels, or ones that hold all but the extreme values."""
    if layer.levels is not None:
        low, high = layer.levels
    else:
        known = layer.values[np.isfinite(layer.values)]
        low, high = np.percentile(known, [1, 99]) if known.size else (0.0, 1.0)
    if not np.isfinite(low + high):
        return 0.0, 1.0
    return float(low), float(high if high > low else low + (abs(low) or 1.0))


def _edges(centres: ArrayLike) -> tuple[float, float]:
    values = np.atleast_1d(np.asarray(centres, dtype=float))
    if not len(values):
        return 0.0, 1.0
    half = (values[-1] - values[0]) / (len(values) - 1) / 2 if len(values) > 1 else 0.5
    return values[0] - half, values[-1] + half
