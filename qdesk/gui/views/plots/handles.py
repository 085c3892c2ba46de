"""The pyqtgraph items that draw layers which the mouse can drag."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from qdesk.gui.views.plots.figure import Box, Gesture, Handle, Marker, Nodes, Span
from qdesk.gui.views.plots.marks import Canvas, pen
from qdesk.gui.views.theme import colour

_RESIZE_CURSOR = {"x": Qt.CursorShape.SizeHorCursor, "y": Qt.CursorShape.SizeVerCursor}


def _report(canvas: Canvas, handle: Handle | None, value: Any, ongoing: bool) -> None:
    if handle:
        canvas.report(Gesture(handle, value, ongoing))


class MarkerHandle(pg.InfiniteLine):
    def __init__(self, layer: Marker) -> None:
        super().__init__(angle=90 if layer.axis == "x" else 0, movable=bool(layer.handle))
        if layer.handle:
            self.setCursor(_RESIZE_CURSOR[layer.axis])
        self.sigDragged.connect(lambda: self._report(ongoing=True))
        self.sigPositionChangeFinished.connect(lambda: self._report(ongoing=False))

    def draw(self, layer: Marker, canvas: Canvas) -> None:
        self._layer, self._canvas = layer, canvas
        self.setPen(pen(layer.colour, 2 if layer.handle else 1, dashed=not layer.handle))
        self.setHoverPen(pen(layer.colour, 4))
        place = canvas.place(layer.axis, layer.position)[0]
        self.setVisible(bool(np.isfinite(place)))
        if not self.moving and np.isfinite(place):
            self.setValue(place)

    def _report(self, ongoing: bool) -> None:
        value = self._canvas.value(self._layer.axis, self.value())
        _report(self._canvas, self._layer.handle, value, ongoing)


class SpanHandle(pg.LinearRegionItem):
    def __init__(self, layer: Span) -> None:
        orientation = "vertical" if layer.axis == "x" else "horizontal"
        super().__init__(orientation=orientation, movable=bool(layer.handle))
        self._drawing = False
        for edge in self.lines if layer.handle else ():
            edge.setCursor(_RESIZE_CURSOR[layer.axis])
        self.sigRegionChanged.connect(lambda: self._report(ongoing=True))
        self.sigRegionChangeFinished.connect(lambda: self._report(ongoing=False))

    def draw(self, layer: Span, canvas: Canvas) -> None:
        self._layer, self._canvas = layer, canvas
        self.setBrush(colour(layer.colour, 0.10))
        self.setHoverBrush(colour(layer.colour, 0.16))
        for edge in self.lines:
            edge.setPen(pen(layer.colour, 1) if layer.handle else None)
            edge.setHoverPen(pen(layer.colour, 4))
        ends = canvas.place(layer.axis, [layer.low, layer.high])
        self.setVisible(bool(np.isfinite(ends).all()))
        if np.isfinite(ends).all() and not (self.moving or any(edge.moving for edge in self.lines)):
            self._drawing = True
            self.setRegion(ends)
            self._drawing = False

    def _report(self, ongoing: bool) -> None:
        if not self._drawing:
            ends = tuple(self._canvas.value(self._layer.axis, end) for end in self.getRegion())
            _report(self._canvas, self._layer.handle, ends, ongoing)


class BoxHandle(pg.ROI):
    def __init__(self, layer: Box) -> None:
        super().__init__((0, 0), movable=bool(layer.handle), rotatable=False)
        self._dragging = False
        self._look: tuple[Any, ...] = ()
        self.handleSize = 5
        if layer.handle:
            self.setCursor(Qt.CursorShape.SizeAllCursor)
            for x, y in ((0, 0), (1, 0), (0, 1), (1, 1), (0.5, 0), (0.5, 1)):
                self.addScaleHandle((x, y), (1 - x, 1 - y))
        self.sigRegionChangeStarted.connect(self._start)
        self.sigRegionChanged.connect(lambda: self._report(ongoing=True))
        self.sigRegionChangeFinished.connect(lambda: self._report(ongoing=False))

    def draw(self, layer: Box, canvas: Canvas) -> None:
        self._layer, self._canvas = layer, canvas
        if (look := (colour(layer.colour),)) != self._look:
            self._look = look
            self._style(layer)
        corner, size = (layer.left, layer.top), (layer.right - layer.left, layer.bottom - layer.top)
        if not self._dragging and (corner, size) != (tuple(self.pos()), tuple(self.size())):
            self.setPos(corner, update=False)
            self.setSize(size)

    def _style(self, layer: Box) -> None:
        self.hoverPen = pen(layer.colour, 4)
        self.setPen(pen(layer.colour, 2))
        for grip in self.getHandles():
            grip.pen = grip.currentPen = pen(layer.colour, 2)
            grip.hoverPen = pen("ink", 3)

    def _start(self) -> None:
        self._dragging = True

    def _report(self, ongoing: bool) -> None:
        if self._dragging:
            self._dragging = ongoing
            (left, top), (width, height) = self.pos(), self.size()
            _report(self._canvas, self._layer.handle, (left, top, left + width, top + height), ongoing)


class NodesHandle(pg.ScatterPlotItem):
    def __init__(self, layer: Nodes) -> None:
        super().__init__(size=11)
        self._dragged: int | None = None

    def draw(self, layer: Nodes, canvas: Canvas) -> None:
        self._layer, self._canvas = layer, canvas
        x, y = canvas.place("x", layer.x), canvas.place("y", layer.y)
        self.setData(x, y, pen=pen("paper"), brush=colour(layer.colour))

    def mouseClickEvent(self, event: Any) -> None:
        event.ignore()

    def mouseDragEvent(self, event: Any) -> None:
        if event.isStart():
            under: Any = (
                self.pointsAt(event.buttonDownPos()) if event.button() == Qt.MouseButton.LeftButton else ()
            )
            self._dragged = int(under[0].index()) if len(under) else None
        if self._dragged is None:
            event.ignore()
            return
        event.accept()
        x, y = self._canvas.value("x", event.pos().x()), self._canvas.value("y", event.pos().y())
        _report(self._canvas, self._layer.handle, (self._dragged, x, y), not event.isFinish())
