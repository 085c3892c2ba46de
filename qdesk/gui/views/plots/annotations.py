"""Drawn over a plot, in pixels: labels that keep clear of each other, and arrows on cut error bars."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPolygonF

from qdesk.core.arrays import Floats
from qdesk.gui.views.plots.figure import Band, Box, Direction, Layer, Line, Marker, Text
from qdesk.gui.views.plots.marks import Canvas
from qdesk.gui.views.theme import colour
from qdesk.gui.views.units import in_user_units

_OVER_ALL_LAYERS = 1000
_PAD_PX = 2
_ARROW_PX = 7
_MOST_STROKES = 300
# In widths and in lines. A label moves sideways first, then away from what it stands on.
_MOVES = ((0, 0), (0.25, 0), (-0.25, 0), (0, 1), (0, -1), (0, 2), (0, -2), (0, 3), (0, -3))


@dataclass(frozen=True)
class Label:
    text: str
    colour: str
    place: QRectF


@dataclass(frozen=True)
class Arrow:
    tip: QPointF
    heading: QPointF
    colour: str


class Annotations(pg.GraphicsObject):
    """It lays itself out as it is painted, so it is right at any zoom and on any page."""

    def __init__(self, view_box: pg.ViewBox, canvas: Canvas) -> None:
        super().__init__()
        self._view_box, self._canvas = view_box, canvas
        self._captioned: list[Text | Marker | Box] = []
        self._bars: list[tuple[Direction, Floats, Floats, Floats, str]] = []
        self._metrics = QFontMetricsF(QFont())
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self.setZValue(_OVER_ALL_LAYERS)
        self.setParentItem(view_box)
        view_box.sigResized.connect(self.prepareGeometryChange)

    def describe(self, layers: Sequence[Layer], with_arrows: bool) -> None:
        captioned = [each for each in layers if isinstance(each, Text | Marker | Box) and each.text]
        self._bars = [bars for layer in layers for bars in self._error_bars(layer)] if with_arrows else []
        if captioned != self._captioned or self._bars:
            self._captioned = captioned
            self.update()

    def boundingRect(self) -> QRectF:
        return self._view_box.rect()

    def paint(self, painter: QPainter, *unused: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for arrow in self.arrows():
            back, side = arrow.tip - arrow.heading * _ARROW_PX, arrow.heading.transposed() * 0.6 * _ARROW_PX
            painter.setBrush(colour(arrow.colour))
            painter.drawPolygon(QPolygonF([arrow.tip, back + side, back - side]))
        painter.setFont(QFont())
        for label in self.labels():
            painter.fillRect(label.place, colour("paper", 0.92))
            painter.setPen(colour(label.colour))
            painter.drawText(label.place.adjusted(_PAD_PX, 0, 0, 0), Qt.TextFlag.TextDontClip, label.text)

    def labels(self) -> list[Label]:
        """Each moves by at most three lines to find room. One that finds none waits for a closer zoom."""
        whole = self.boundingRect()
        placed: list[Label] = []
        for layer in sorted(self._captioned, key=lambda each: not (isinstance(each, Text) and each.pinned)):
            point, anchor = self._attachment(layer)
            if not whole.adjusted(-1, -1, 1, 1).contains(point):
                continue
            size = self._metrics.size(0, text := in_user_units(layer.text))
            width, height = size.width() + 2 * _PAD_PX, size.height()
            left = max(min(point.x() - anchor[0] * width, whole.width() - width), 0)
            top = max(min(point.y() - anchor[1] * height, whole.height() - height), 0)
            line_px = (height + 0.5) * (-1 if anchor[1] > 0.5 else 1)
            for across, down in _MOVES:
                place = QRectF(left + across * width, top + down * line_px, width, height)
                fits = across == down == 0 or whole.contains(place)
                if fits and not any(place.intersects(other.place) for other in placed):
                    placed.append(Label(text, layer.colour, place))
                    break
        return placed

    def arrows(self) -> list[Arrow]:
        ranges = dict(zip("xy", self._view_box.viewRange(), strict=True))
        found: list[Arrow] = []
        for (along, at, low, high, role), end in product(self._bars, (0, 1)):
            edge, (first, last) = ranges[along][end], ranges["y" if along == "x" else "x"]
            slack = 1e-3 * (ranges[along][1] - ranges[along][0])
            cut = (high > edge + slack) & (low < edge) if end else (low < edge - slack) & (high > edge)
            for position in at[cut & (at >= first) & (at <= last)]:
                tip, inside = (
                    self._pixel(along, value, position) for value in (edge, ranges[along][1 - end])
                )
                if not found or (tip - found[-1].tip).manhattanLength() > 3 * _ARROW_PX:
                    found.append(
                        Arrow(tip, (tip - inside) * (1 / max((tip - inside).manhattanLength(), 1)), role)
                    )
        return found

    def _pixel(self, along: Direction, value: float, across: float) -> QPointF:
        return self._view_box.mapFromView(QPointF(value, across) if along == "x" else QPointF(across, value))

    def _attachment(self, layer: Text | Marker | Box) -> tuple[QPointF, tuple[float, float]]:
        """The pixel that the label belongs to, and the point of the label that lies there."""
        place, whole = self._canvas.place, self.boundingRect()
        if isinstance(layer, Text):
            if layer.pinned:
                return QPointF(layer.x, layer.y), layer.anchor
            return self._pixel("x", place("x", layer.x)[0], place("y", layer.y)[0]), layer.anchor
        if isinstance(layer, Box):
            corners = self._pixel("x", layer.left, layer.top), self._pixel("x", layer.right, layer.bottom)
            seen = QRectF(*corners).normalized().intersected(whole)
            return QPointF(-9, -9) if seen.isEmpty() else seen.topLeft(), (0, 1)
        point = self._pixel(layer.axis, place(layer.axis, layer.position)[0], 0)
        if layer.axis == "y":
            return QPointF(_PAD_PX, point.y() - 1), (0, 1)
        hangs = self._view_box.yInverted()
        return QPointF(point.x() + _PAD_PX, 0 if hangs else whole.height()), (0, 0 if hangs else 1)

    def _error_bars(self, layer: Layer) -> Iterator[tuple[Direction, Floats, Floats, Floats, str]]:
        """A band's steps, and a line's separate level or upright strokes: direction, place, and ends."""
        place = self._canvas.place
        if isinstance(layer, Band):
            across: Direction = "y" if layer.along == "x" else "x"
            at, low, high = np.broadcast_arrays(
                place(layer.along, layer.position), place(across, layer.low), place(across, layer.high)
            )
            level = (low[1:] == low[:-1]) & (high[1:] == high[:-1])
            if 0 < level.sum() <= _MOST_STROKES:
                yield across, ((at[1:] + at[:-1]) / 2)[level], low[1:][level], high[1:][level], layer.colour
        elif isinstance(layer, Line) and np.size(layer.x) % 3 == 0 and np.size(layer.x) <= 3 * _MOST_STROKES:
            x, y = place("x", layer.x).reshape(-1, 3), place("y", layer.y).reshape(-1, 3)
            if np.isnan(x[:, 2]).all():
                for along, ends, at in (("x", x, y), ("y", y, x)):
                    straight = at[:, 0] == at[:, 1]
                    low, high = np.sort(ends[straight, :2], axis=1).T
                    yield "x" if along == "x" else "y", at[straight, 0], low, high, layer.colour
