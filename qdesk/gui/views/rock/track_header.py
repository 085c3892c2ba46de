"""The header over the tracks: each curve's name, where it came from, and its scale."""

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

from qdesk.core.rock.fluids import FLUID_NAMES
from qdesk.gui.views.plots.marks import pen
from qdesk.gui.views.rock.strips import ROCK, SHARE_COLOURS, Strip, extents
from qdesk.gui.views.text import tooltip
from qdesk.gui.views.theme import colour
from qdesk.model.rock.well_logs import AS_IN_FILE, COLUMN_LABELS

_LINES_A_CURVE = 3
_Align = Qt.AlignmentFlag


class TrackHeader(pg.GraphicsWidget):
    clicked = Signal(int, object)
    """The number of a track, and the place on screen."""

    def __init__(self) -> None:
        super().__init__()
        self._strips: Sequence[Strip] = ()
        self._text: list[object] = []
        self._font = QFont()
        self._font.setPixelSize(10)
        self._small_font = QFont()
        self._small_font.setPixelSize(8)
        self._metrics = QFontMetricsF(self._font)
        self._line_px = self._metrics.height()
        self.setToolTip(tooltip("Click a header to change its curves, scales and fill."))
        self.setCacheMode(self.CacheMode.DeviceCoordinateCache)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def describe(self, strips: Sequence[Strip]) -> None:
        self._strips, text = strips, [_wording(strip) for strip in strips]
        # New values under the same headings need no repainting.
        if text == self._text:
            return
        self._text = text
        curves = max((len(strip.curves) for strip in strips), default=0)
        height = self._line_px * (max(curves, 2) * _LINES_A_CURVE + self._names_wells) + 2
        self.setMinimumHeight(height)
        self.setMaximumHeight(height)
        self.update()

    def mouseClickEvent(self, event: Any) -> None:
        for strip in self._strips if event.button() == Qt.MouseButton.LeftButton else ():
            if strip.track is not None and self._box(strip.left, strip.right).contains(event.pos()):
                event.accept()
                self.clicked.emit(strip.track, event.screenPos().toPoint())

    def paint(self, painter: QPainter, *unused: Any) -> None:
        painter.setFont(self._font)
        for well, edges in extents(self._strips).items() if self._names_wells else ():
            self._write(painter, self._box(*edges), 0, well.name, "ink")
        for strip in self._strips:
            box = self._box(strip.left, strip.right).adjusted(0, self._names_wells * self._line_px, 0, 0)
            painter.setPen(pen("muted"))
            painter.drawRect(box.adjusted(0, 0, 0, -1))
            box.adjust(2, 0, -2, 0)
            for index, curve in enumerate(strip.curves):
                line, log = index * _LINES_A_CURVE, curve.log
                fits = self._metrics.horizontalAdvance(log.title) <= box.width()
                self._write(painter, box, line, log.title if fits else log.label, curve.colour)
                self._write(painter, box, line + 1, log.origin, "muted")
                for end, side in zip(curve.ends, (_Align.AlignLeft, _Align.AlignRight), strict=True):
                    self._write(
                        painter,
                        box,
                        line + 2,
                        f"{end:.4g}" if abs(end) < 1e3 else f"{end:g}",
                        curve.colour,
                        side,
                    )
                y = round(box.top() + (line + 3) * self._line_px)
                painter.setPen(pen(curve.colour, dashed=log.origin not in ("measured", AS_IN_FILE)))
                painter.drawLine(round(box.left()), y, round(box.right()), y)
            if strip.column == ROCK:
                for line, name in enumerate(strip.well.rock_shares):
                    self._write(painter, box.adjusted(-2, 0, 2, 0), line, name, SHARE_COLOURS[name])
            if strip.column in COLUMN_LABELS:
                self._write(painter, box.adjusted(-2, 0, 2, 0), 0, COLUMN_LABELS[strip.column], "ink")
                self._write(painter, box.adjusted(-3, 0, 3, 0), 1, _origin(strip), "muted")
                for line, name in enumerate(FLUID_NAMES, 2):
                    self._write(painter, box, line, name, name)

    @property
    def _names_wells(self) -> bool:
        return len(extents(self._strips)) > 1

    def _box(self, left: float, right: float) -> QRectF:
        scale = (self.size().width() - 1) / self._strips[-1].right
        return QRectF(left * scale, 0, (right - left) * scale, self.size().height())

    def _write(
        self,
        painter: QPainter,
        box: QRectF,
        line: int,
        text: str,
        role: str,
        side: _Align = _Align.AlignHCenter,
    ) -> None:
        width_px = box.width() if side == _Align.AlignHCenter else box.width() * 0.55
        is_tight = self._metrics.horizontalAdvance(text) > width_px
        painter.setFont(self._small_font if is_tight else self._font)
        metrics = QFontMetricsF(painter.font())
        painter.setPen(colour(role))
        row = QRectF(box.left(), box.top() + line * self._line_px, box.width(), self._line_px)
        painter.drawText(row, side, metrics.elidedText(text, Qt.TextElideMode.ElideRight, width_px))


def _wording(strip: Strip) -> object:
    well, curves = strip.well, [(c.log.title, c.log.origin, c.ends, c.colour) for c in strip.curves]
    column = well.rock_shares if strip.column == ROCK else strip.column in COLUMN_LABELS and _origin(strip)
    return well.name, strip.left, strip.width, curves, strip.column, column


def _origin(strip: Strip) -> str:
    return strip.well.logs["SW" if strip.column == "FLUID" else strip.column].origin
