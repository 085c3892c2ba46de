"""A legend that flows in rows above a plot, where it hides no data."""

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

from qdesk.gui.views.plots.figure import Band, Layer, Line, Points
from qdesk.gui.views.plots.marks import pen
from qdesk.gui.views.theme import colour
from qdesk.gui.views.units import in_user_units

_SAMPLE_PX = 18
_GAP_PX = 10


class Legend(pg.GraphicsWidget):
    def __init__(self) -> None:
        super().__init__()
        self._entries: list[Line | Points | Band] = []
        self._look: list[Any] = []
        self._metrics = QFontMetricsF(QFont())

    def describe(self, layers: Sequence[Layer]) -> None:
        labelled = {
            each.label: each for each in layers if isinstance(each, Line | Points | Band) and each.label
        }
        look = [
            (label, type(layer), str(layer.colour), isinstance(layer, Line) and layer.dashed)
            for label, layer in labelled.items()
        ]
        if look != self._look:
            self._entries, self._look = list(labelled.values()), look
            self._fit_height()
            self.update()

    def resizeEvent(self, event: Any) -> None:
        self._fit_height()

    def paint(self, painter: QPainter, *unused: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        height = self._metrics.height()
        for layer, corner in zip(self._entries, self._corners(), strict=True):
            self._paint_sample(painter, layer, corner + QPointF(0, height / 2))
            painter.setPen(colour("ink"))
            painter.drawText(
                corner + QPointF(_SAMPLE_PX + 4, self._metrics.ascent()), in_user_units(layer.label)
            )

    def _corners(self) -> list[QPointF]:
        corners, x, y = [], 0.0, 0.0
        for layer in self._entries:
            width = _SAMPLE_PX + 4 + self._metrics.horizontalAdvance(in_user_units(layer.label))
            if x and x + width > self.size().width():
                x, y = 0.0, y + self._metrics.height()
            corners.append(QPointF(x, y))
            x += width + _GAP_PX
        return corners

    def _fit_height(self) -> None:
        corners = self._corners()
        height = corners[-1].y() + self._metrics.height() if corners else 0
        self.setMinimumHeight(height)
        self.setMaximumHeight(height)

    @staticmethod
    def _paint_sample(painter: QPainter, layer: Line | Points | Band, left: QPointF) -> None:
        if isinstance(layer, Line):
            painter.setPen(pen(layer.colour, max(layer.width, 1.5), layer.dashed))
            painter.drawLine(left, left + QPointF(_SAMPLE_PX, 0))
        elif isinstance(layer, Band):
            painter.fillRect(
                QRectF(left.x(), left.y() - 5, _SAMPLE_PX, 10), colour(layer.colour, layer.opacity)
            )
        else:
            role = layer.colour if isinstance(layer.colour, str) else "ink"
            painter.save()
            painter.translate(left + QPointF(_SAMPLE_PX / 2, 0))
            fill = pg.mkBrush(None if layer.hollow else colour(role))
            drawSymbol(painter, layer.symbol, 8, pen(role), fill)
            painter.restore()
