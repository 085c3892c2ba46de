"""Reports what the mouse does over a plot's background."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt

from qdesk.gui.views.plots.figure import Gesture, Mouse
from qdesk.gui.views.plots.marks import Canvas


class Pointer(pg.GraphicsObject):
    """Reports a hover and a double click with a point, and a drag with all its points so far.

    Points are positions, so logarithms on a logarithmic axis. A drag with Shift is left to pan.
    """

    def __init__(self, view_box: pg.ViewBox, canvas: Canvas) -> None:
        super().__init__()
        self.takes_drags = True
        self._view_box, self._report = view_box, canvas.report
        self._path: list[tuple[float, float]] = []
        self.setFlag(self.GraphicsItemFlag.ItemHasNoContents)
        # Drags go to the highest item that takes them: this must lie over the view, and under handles.
        self.setZValue(1e-4)
        view_box.addItem(self, ignoreBounds=True)

    def boundingRect(self) -> QRectF:
        return self._view_box.viewRect()

    def viewTransformChanged(self) -> None:
        self.prepareGeometryChange()

    def paint(self, *unused: Any) -> None:
        pass

    def hoverEvent(self, event: Any) -> None:
        if not event.isExit() and event.buttons() == Qt.MouseButton.NoButton:
            self._report(Gesture(Mouse.HOVER, event.pos().toTuple()))

    def mouseClickEvent(self, event: Any) -> None:
        if event.double() and event.button() == Qt.MouseButton.LeftButton:
            event.accept()
            self._report(Gesture(Mouse.DOUBLE_CLICK, event.pos().toTuple()))

    def mouseDragEvent(self, event: Any) -> None:
        if event.isStart():
            pans = event.modifiers() & Qt.KeyboardModifier.ShiftModifier or not self.takes_drags
            if pans or event.button() != Qt.MouseButton.LeftButton:
                return
            self._path = [event.buttonDownPos().toTuple()]
        event.accept()
        self._path.append(event.pos().toTuple())
        self._report(Gesture(Mouse.DRAG, tuple(self._path), ongoing=not event.isFinish()))
