"""A colour bar beside a plot, whose range and opacity can be dragged."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QLinearGradient, QPainter, QPainterPath

from qdesk.gui.views.plots.axes import LinearAxis
from qdesk.gui.views.plots.figure import Image, Layer
from qdesk.gui.views.plots.marks import image_levels, pen
from qdesk.gui.views.text import tooltip
from qdesk.gui.views.theme import colour, colour_map
from qdesk.gui.views.units import uses_feet

_BAR_PX = 11
_INSET_PX = 9
_KNOB_PX = 8
_WIDTH_PX = 76
# A drag over the bar's whole height changes the range by e to this power.
_SWEEP = 3.0
_PLAIN_SIZES = (0.005, 10_000)
_HINT = (
    "Drag either half of the bar to move that end of the range. Drag the small triangle for the opacity. "
    "Double-click to reset both."
)


class ColourScale(NamedTuple):
    low: float
    high: float
    opacity: float


def rescaled(layers: Sequence[Layer], scales: Mapping[str, Sequence[float] | None]) -> list[Layer]:
    """The layers, with the scale that the user has dragged for each image's label."""
    return [
        dataclasses.replace(layer, levels=(scale[0], scale[1]), opacity=scale[2])
        if isinstance(layer, Image) and (scale := scales.get(layer.label))
        else layer
        for layer in layers
    ]


class ColourBar(LinearAxis):
    """Takes the place of a plot's right axis. Its width is fixed, so that no new range moves the plot."""

    adjusted = Signal(str, object)
    """The label, and its new `ColourScale`; None to reset it."""

    def __init__(self, plot: pg.PlotItem, keeps_room: bool = False) -> None:
        """With `keeps_room`, it is as wide when it has nothing to show."""
        super().__init__("right", maxTickLength=0)
        self._keeps_room = keeps_room
        self._shown: tuple[Any, ...] = ()
        self._map, self._label = "viridis", ""
        self._scale = self._grabbed = ColourScale(0, 1, 1)
        self.setStyle(tickTextOffset=_INSET_PX + _BAR_PX + 3, maxTickLevel=1, maxTextLevel=1)
        self.enableAutoSIPrefix(False)
        self.setWidth(_WIDTH_PX)
        self.setToolTip(tooltip(_HINT))
        self.setCursor(Qt.CursorShape.SizeVerCursor)
        plot.layout.addItem(self, 2, 3)
        self.clear()

    def follow(self, layers: Sequence[Layer]) -> bool:
        """Describe the topmost image that has a label, and say whether there was one."""
        image = next((each for each in reversed(layers) if isinstance(each, Image) and each.label), None)
        if image:
            self.describe(image.colour_map, image_levels(image), image.label, image.opacity)
        return image is not None

    def describe(self, name: str, levels: tuple[float, float], label: str, opacity: float = 1.0) -> None:
        shown = (name, levels, label, opacity, colour("ink").name(), uses_feet())
        if shown != self._shown:
            self._shown, self._map, self._label = shown, name, label
            self._scale = ColourScale(*levels, opacity)
            size = max(map(abs, levels))
            is_plain = not 0 < size < math.inf or _PLAIN_SIZES[0] <= size < _PLAIN_SIZES[1]
            decade = 1.0 if is_plain else 10.0 ** math.floor(math.log10(size))
            self.setPen(None)
            self.setTextPen(colour("ink"))
            self.name(label if is_plain else f"{label} (×{decade:g})")
            self.setRange(levels[0] / decade, levels[1] / decade)
            self.update()
        self.setOpacity(1)
        if not self.isVisible():
            self.show()

    def clear(self) -> None:
        self._shown = ()
        if self._keeps_room:
            self.setOpacity(0)
        elif self.isVisible():
            self.hide()

    def boundingRect(self) -> QRectF:
        """With the bar, or a move of it would leave its picture behind."""
        return super().boundingRect().united(QRectF(0, 0, _INSET_PX + _BAR_PX, self.size().height()))

    def shape(self) -> QPainterPath:
        path = QPainterPath()
        path.addRect(self.rect())
        return path

    def paint(self, painter: QPainter, *rest: Any) -> None:
        bar = QRectF(_INSET_PX, 0, _BAR_PX, self.size().height())
        gradient = QLinearGradient(bar.bottomLeft(), bar.topLeft())
        gradient.setStops(colour_map(self._map).getGradient().stops())
        painter.fillRect(bar, gradient)
        if self.getViewWidget().underMouse():  # Never on paper.
            tip = QPointF(_INSET_PX, self._knob_px(self._scale.opacity))
            painter.setPen(pen("ink"))
            painter.setBrush(colour("paper"))
            painter.drawPolygon(
                [tip, *(tip + QPointF(1 - _KNOB_PX, side * _KNOB_PX / 2) for side in (-1, 1))]
            )
        super().paint(painter, *rest)

    def mouseClickEvent(self, event: Any) -> None:
        if event.double() and self._shown:
            event.accept()
            self.adjusted.emit(self._label, None)

    def mouseDragEvent(self, event: Any) -> None:
        if event.button() != Qt.MouseButton.LeftButton or not self._shown:
            return
        event.accept()
        if event.isStart():
            self._grabbed = self._scale
        start, height_px = event.buttonDownPos(), self.size().height()
        rise = min(max((start.y() - event.pos().y()) / height_px, -2), 2)
        low, high, opacity = self._grabbed
        if start.x() < _INSET_PX + 2 and abs(start.y() - self._knob_px(opacity)) <= _KNOB_PX:
            scale = ColourScale(low, high, round(min(max(opacity + rise, 0.05), 1), 2))
        else:
            scale = ColourScale(*_stretched(low, high, start.y() < height_px / 2, rise), opacity)
        self.adjusted.emit(self._label, scale)

    def _knob_px(self, opacity: float) -> float:
        return _KNOB_PX / 2 + (1 - opacity) * (self.size().height() - _KNOB_PX)


def _stretched(low: float, high: float, upper: bool, rise: float) -> tuple[float, float]:
    """The numbers of the grabbed half follow the mouse. A range that is symmetric about zero stays so."""
    span = (high - low) * math.exp(_SWEEP * (-rise if upper else rise))
    if low == -high:
        return -span / 2, span / 2
    return (low, low + span) if upper else (high - span, high)
