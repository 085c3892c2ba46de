"""A figure with a cloud of points under it, and marks over it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from qdesk.core.arrays import Bools, Floats
from qdesk.gui.views.plots.figure import Figure, Layer
from qdesk.gui.views.plots.figure_view import FigurePlot
from qdesk.gui.views.plots.layers import LayerSet
from qdesk.gui.views.plots.marks import Canvas
from qdesk.gui.views.plots.pointer import Pointer
from qdesk.gui.views.rock.cloud import UNSELECTED, Cloud, Raster

_MOST_PRINTED_AS_DOTS = 30_000


class _CloudImage(pg.ImageItem):
    """In an exported picture, each point is a round dot rather than the screen's pixels."""

    points: tuple[Cloud, Bools | None]

    def paint(self, painter: QPainter, *rest: Any) -> None:
        cloud, selected = self.points
        if self._exportOpts is False or cloud.shades is None or cloud.count > _MOST_PRINTED_AS_DOTS:
            super().paint(painter, *rest)
            return
        shades = cloud.shades if selected is None else np.where(selected, cloud.shades, UNSELECTED)
        known = np.flatnonzero(np.isfinite(cloud.x + cloud.y))
        to_pixels, palette = self.transform().inverted()[0], cloud.palette()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for point in known[np.argsort(shades[known] != UNSELECTED, kind="stable")]:
            painter.setBrush(QColor(*palette[shades[point]].tolist()))
            centre = to_pixels.map(QPointF(float(cloud.x[point]), float(cloud.y[point])))
            painter.drawEllipse(centre, cloud.radius_px, cloud.radius_px)


class CrossplotPlot(FigurePlot):
    def __init__(self) -> None:
        super().__init__()
        self.view_box: pg.ViewBox | None = None
        self.takes_drags = True
        self._cloud: Cloud | None = None
        self._selected: Bools | None = None
        self._marks: Sequence[Layer] = ()
        self._raster: tuple[object, Raster] | None = None

    def show_cloud(
        self, figure: Figure, cloud: Cloud, selected: Bools | None, marks: Sequence[Layer], hold_axes: bool
    ) -> None:
        """`marks` change with every move of the mouse, and the rest seldom."""
        is_new = cloud is not self._cloud or selected is not self._selected
        self._cloud, self._selected, self._marks = cloud, selected, marks
        if figure is not self.figure or (self.is_dragging and not hold_axes):
            self.is_dragging = hold_axes
            self.draw(figure)
        elif is_new:
            self._draw_cloud()
        self._pointer.takes_drags = self.takes_drags
        self._mark_layers.draw(marks)

    def draw(self, figure: Figure) -> None:
        super().draw(figure)
        for plot, panel in zip(self.panels, figure.panels, strict=True):
            if plot.vb is not self.view_box:
                self._attach(plot.vb, Canvas(self._reporter(0), panel.x.log, panel.y.log))
            self._draw_cloud()

    def pixel_size(self) -> Floats:
        """The width and height of a pixel, as positions on the axes."""
        assert self.view_box is not None
        return np.abs(self.view_box.viewPixelSize())

    def _attach(self, view_box: pg.ViewBox, canvas: Canvas) -> None:
        self.view_box = view_box
        self._image = _CloudImage(axisOrder="row-major")
        self._image.setZValue(-2)
        view_box.addItem(self._image, ignoreBounds=True)
        self._pointer = Pointer(view_box, canvas)
        self._mark_layers = LayerSet(view_box, canvas, base_z=1)
        self._mark_layers.draw(self._marks)
        view_box.sigRangeChanged.connect(self._draw_cloud)
        view_box.sigResized.connect(self._draw_cloud)

    def _draw_cloud(self) -> None:
        if self._cloud is None or self.view_box is None:
            return
        (left, right), (bottom, top) = view = self.view_box.viewRange()
        size_px = max(round(self.view_box.width()), 1), max(round(self.view_box.height()), 1)
        state = (self._cloud, view, size_px)
        if self._raster is None or self._raster[0] != state:
            self._raster = state, Raster(self._cloud, view, size_px)
        self._image.setImage(
            self._raster[1].picture(self._selected), levels=None, autoLevels=False, lut=self._cloud.palette()
        )
        self._image.points = self._cloud, self._selected
        self._image.setRect(QRectF(left, bottom, right - left, top - bottom))
