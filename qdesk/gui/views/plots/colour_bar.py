"""A colour bar beside a plot."""

import html
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QLinearGradient, QPainter

from qdesk.gui.views.plots.axes import LinearAxis
from qdesk.gui.views.theme import colour, colour_map

_BAR_PX = 10
_INSET_PX = 4


class ColourBar(LinearAxis):
    """Takes the place of a plot's right axis."""

    def __init__(self, plot: pg.PlotItem) -> None:
        super().__init__("right", maxTickLength=0)
        self._shown: tuple[Any, ...] = ()
        self._map = "viridis"
        self.setStyle(tickTextOffset=_INSET_PX + _BAR_PX + 3, maxTickLevel=1, maxTextLevel=1)
        self.enableAutoSIPrefix(False)
        plot.layout.addItem(self, 2, 3)
        self.hide()

    def describe(self, name: str, levels: tuple[float, float], label: str) -> None:
        shown = (name, levels, label, colour("ink").name())
        if shown != self._shown:
            self._shown, self._map = shown, name
            self.setPen(None)
            self.setTextPen(colour("ink"))
            self.setLabel(html.escape(label))
            self.setRange(*levels)
        self.show()

    def boundingRect(self) -> QRectF:
        """With the bar, or a move of it would leave its picture behind."""
        return super().boundingRect().united(QRectF(0, 0, _INSET_PX + _BAR_PX, self.size().height()))

    def paint(self, painter: QPainter, *rest: Any) -> None:
        bar = QRectF(_INSET_PX, 0, _BAR_PX, self.size().height())
        gradient = QLinearGradient(bar.bottomLeft(), bar.topLeft())
        gradient.setStops(colour_map(self._map).getGradient().stops())
        painter.fillRect(bar, gradient)
        super().paint(painter, *rest)
