"""A figure as a picture for a paper or a slide: drawn anew on white, as PNG, SVG or PDF."""

import dataclasses
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QEvent, QIODevice, QMarginsF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from qdesk.core.errors import InputError
from qdesk.gui.views.plots.figure import Box, Figure, Image, Layer, Marker, Nodes, Points, Span, Text
from qdesk.gui.views.plots.figure_view import FigurePlot
from qdesk.gui.views.plots.marks import pen, pens_widened
from qdesk.gui.views.theme import colour, on_paper
from qdesk.gui.views.units import in_user_units
from qdesk.io.atomic import replacing

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
SCREEN_DPI = 96
_MOST_DOTS = 60_000_000
_MARGIN_PX = 10

Drawing: TypeAlias = Callable[[int, int], Figure]
"""Gives a figure whose images suit this width and height, in dots."""


@dataclass(frozen=True)
class Printout:
    """Its size is in pixels of 1/96 inch, so text keeps its size on paper at any resolution."""

    drawing: Drawing
    title: str = ""
    subtitle: str = ""
    size_px: tuple[int, int] = (900, 560)
    dpi: int = 300

    def image(self) -> QImage:
        size = QSize(*self.size_px) * (self.dpi / SCREEN_DPI)
        if size.width() * size.height() > _MOST_DOTS:
            raise InputError("That picture has over 60 million dots. Lower its size or its resolution.")
        image = QImage(size, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(self.dpi / SCREEN_DPI)
        self._paint(image)
        image.setDevicePixelRatio(1)
        image.setDotsPerMeterX(round(self.dpi / 0.0254))
        image.setDotsPerMeterY(round(self.dpi / 0.0254))
        return image

    def content(self, suffix: str) -> bytes:
        buffer = writable_buffer()
        if suffix == ".svg":
            drawing = QSvgGenerator()
            drawing.setOutputDevice(buffer)
            drawing.setResolution(SCREEN_DPI)
            drawing.setSize(QSize(*self.size_px))
            drawing.setViewBox(QRectF(0, 0, *self.size_px))
            drawing.setTitle(self.title)
            drawing.setDescription("")
            self._paint(drawing)
        elif suffix == ".pdf":
            document = QPdfWriter(buffer)
            document.setResolution(SCREEN_DPI)
            document.setTitle(self.title)
            inches = QSizeF(*self.size_px) * (1 / SCREEN_DPI)
            document.setPageSize(
                QPageSize(inches, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch)
            )
            document.setPageMargins(QMarginsF())
            self._paint(document)
        else:
            self.image().save(buffer, "PNG")  # type: ignore[call-overload]
        return bytes(buffer.data().data())

    def write(self, path: Path) -> None:
        if path.suffix.lower() not in PICTURE_SUFFIXES:
            raise InputError(f"{path} must end in {' or '.join(PICTURE_SUFFIXES)}.")
        write_bytes(self.content(path.suffix.lower()), path)

    def _paint(self, device: QPaintDevice) -> None:
        (width_px, height_px), top_px = self.size_px, _MARGIN_PX / 2
        with on_paper(), pens_widened(max(device.devicePixelRatioF(), 1)), QPainter(device) as painter:
            painter.fillRect(0, 0, width_px + 1, height_px + 1, colour("paper"))
            for text, size_px, role in ((self.title, 16, "ink"), (self.subtitle, 12, "muted")):
                if text := in_user_units(text):
                    painter.setFont(font := print_font(size_px, bold=role == "ink"))
                    painter.setPen(colour(role))
                    room = QRectF(_MARGIN_PX, top_px, width_px - 2 * _MARGIN_PX, height_px / 4)
                    used = QFontMetricsF(font).boundingRect(room, Qt.TextFlag.TextWordWrap, text)
                    painter.drawText(room, Qt.TextFlag.TextWordWrap, text)
                    top_px += min(used.height(), room.height()) + 2
            plot_px = width_px, int(height_px - top_px - 4)
            figure = self.drawing(*(round(each * self.dpi / SCREEN_DPI) for each in plot_px))
            with laid_out(figure, *plot_px) as plot:
                paint_plot(plot, painter, top_px)


def print_font(size_px: int, bold: bool = False) -> QFont:
    font = QFont()
    font.setPixelSize(size_px)
    font.setBold(bold)
    return font


def writable_buffer() -> QBuffer:
    """Qt's writers do not report a full disk, so they write to memory and `write_bytes` does the rest."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer


def write_bytes(content: bytes, path: Path) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def for_print(figure: Figure) -> Figure:
    """Without the cursor, the selection and the grips of handles."""
    panels = [
        dataclasses.replace(
            panel, layers=[still for each in panel.layers if (still := _still(each))], lasso=False
        )
        for panel in figure.panels
    ]
    return dataclasses.replace(figure, panels=panels)


@contextmanager
def laid_out(figure: Figure, width_px: int, height_px: int) -> Iterator[FigurePlot]:
    plot = FigurePlot()
    try:
        plot.draw(for_print(figure))
        for panel in plot.panels:
            for side in ("left", "bottom"):
                panel.getAxis(side).setPen(pen("muted"))
                panel.getAxis(side).setTextPen(colour("ink"))
        plot.fit_for_print(width_px, height_px)
        yield plot
    finally:
        plot.deleteLater()
        QApplication.sendPostedEvents(plot, QEvent.Type.DeferredDelete)


def paint_plot(plot: FigurePlot, painter: QPainter, top_px: float) -> None:
    """Paint it at its own size. Symbols are drawn as shapes, and not from the screen's cache."""
    items: list[Any] = plot.scene().items()
    for item in items:
        if isinstance(item, pg.GraphicsItem):
            item.setExportMode(True, {"antialias": True, "resolutionScale": 1})
    painter.save()
    painter.setFont(plot.font())  # Labels were measured in this font, whatever the page last used.
    plot.render(painter, QRectF(0, top_px, plot.width(), plot.height()), plot.rect())
    painter.restore()


def _still(layer: Layer) -> Layer | None:
    if isinstance(layer, Nodes):
        return Points(layer.x, layer.y, layer.colour, size=5)
    if isinstance(layer, Image | Text):
        return layer
    if layer.highlight:
        return None
    return dataclasses.replace(layer, handle=None) if isinstance(layer, Marker | Span | Box) else layer
