"""The north arrow, the scale bar and the Y axis of a map in metres."""

import math
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

from qdesk.gui.views.plots.axes import LinearAxis, round_steps
from qdesk.gui.views.plots.marks import pen
from qdesk.gui.views.theme import colour

_OVER_THE_LAYERS = 900
_MARGIN_PX = 6
_ARROW_PX = 20
_LEAST_BAR_SHARE = 0.12


class Compass(pg.GraphicsObject):
    """It lays itself out as it is painted, so it is right at any zoom. North is that of the grid."""

    def __init__(self, view_box: pg.ViewBox) -> None:
        super().__init__()
        self._view_box = view_box
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self.setZValue(_OVER_THE_LAYERS)
        self.setParentItem(view_box)
        view_box.sigResized.connect(self.prepareGeometryChange)

    def boundingRect(self) -> QRectF:
        return self._view_box.rect()

    def scale_bar(self) -> tuple[float, str]:
        """Its length in pixels, and its label."""
        width_m = self._view_box.viewRect().width()
        length_m = round_steps(_LEAST_BAR_SHARE * width_m)[0]
        label = f"{length_m / 1000:g} km" if length_m >= 1000 else f"{length_m:g} m"
        return self.boundingRect().width() * length_m / width_m, label

    def paint(self, painter: QPainter, *unused: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(QFont())
        metrics, frame = QFontMetricsF(QFont()), self.boundingRect()
        line_px, (length_px, label) = metrics.height(), self.scale_bar()
        centred = Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextDontClip
        north = QRectF(frame.right() - _MARGIN_PX - 14, _MARGIN_PX, 14, line_px + _ARROW_PX)
        width_px = max(length_px, metrics.horizontalAdvance(label))
        bar = QRectF(_MARGIN_PX, frame.bottom() - _MARGIN_PX - line_px - 4, width_px, line_px + 4)
        painter.setPen(pen("ink"))
        painter.setBrush(colour("ink"))
        for place, text in ((north, "N"), (bar, label)):
            painter.fillRect(place.adjusted(-2, -1, 2, 2), colour("paper", 0.8))
            painter.drawText(place, centred, text)
        painter.fillRect(QRectF(bar.left(), bar.bottom() - 3, length_px, 3), colour("ink"))
        tip = QPointF(north.center().x(), north.top() + line_px)
        corners = ((0, 0), (5, _ARROW_PX), (0, 0.7 * _ARROW_PX), (-5, _ARROW_PX))
        painter.drawPolygon([tip + QPointF(*corner) for corner in corners])


class NorthingAxis(LinearAxis):
    """Its labels of seven digits stand on end, as on a printed map, to leave the width to the map."""

    def __init__(self, orientation: str = "left") -> None:
        super().__init__(orientation)
        self._metrics = QFontMetricsF(QFont())
        self.setStyle(showValues=False)
        self.setWidth(2 * self._metrics.height() + 12)

    def tickSpacing(self, one_end: float, other_end: float, size_px: float) -> list[tuple[float, float]]:
        if not (spacings := super().tickSpacing(one_end, other_end, size_px)):
            return []
        span, label_px = abs(other_end - one_end), self._metrics.horizontalAdvance(f"{other_end:.0f}") + 8
        roomy = round_steps(max(span * label_px / size_px, spacings[0][0]))[0]
        return [(min(roomy, max(each for each in round_steps(span / 30) if each <= span / 3)), 0)]

    def drawPicture(self, painter: QPainter, *specs: Any) -> None:
        super().drawPicture(painter, *specs)
        (low, high), size, line_px = self.range, self.size(), self._metrics.height()
        self.shown_labels, reached_px = [], -math.inf
        painter.rotate(-90)
        for step, values in self.tickValues(low, high, size.height())[:1]:
            self._shrink_labels(
                size.height() * step / (high - low) / (self._metrics.horizontalAdvance(f"{high:.0f}") + 8)
            )
            painter.setFont(font := self.style["tickFont"] or QFont())
            for value, text in zip(values, self.tickStrings(values, 1, step), strict=True):
                width_px = QFontMetricsF(font).horizontalAdvance(text)
                start_px = size.height() * (value - low) / (high - low) - width_px / 2
                start_px = min(max(start_px, -8), size.height() - width_px + 8)
                if start_px >= reached_px + 3:
                    place = QRectF(start_px - size.height(), size.width() - line_px - 5, width_px, line_px)
                    painter.drawText(place, Qt.TextFlag.TextDontClip, text)
                    self.shown_labels.append(text)
                    reached_px = start_px + width_px
