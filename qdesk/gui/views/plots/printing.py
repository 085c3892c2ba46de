"""A plot as a picture for a paper: on white, as PNG, SVG or PDF."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QMarginsF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from qdesk.core.errors import InputError
from qdesk.gui.views.plots.area import PlotArea
from qdesk.gui.views.theme import colour, current_theme, on_paper
from qdesk.io.atomic import replacing

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
SCREEN_DPI = 96
_PRINT_SCALE = 3


def plot_image(plot: PlotArea, scale: int = _PRINT_SCALE) -> QImage:
    """By default at about 300 dots an inch."""
    image = QImage(_page_size(plot) * scale, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(scale)
    _print(plot, image)
    return image


def write_plot(plot: PlotArea, path: Path, scale: int = _PRINT_SCALE) -> None:
    size, suffix = _page_size(plot), path.suffix.lower()
    with replacing(path) as scratch:
        if suffix == ".svg":
            drawing = QSvgGenerator()
            drawing.setFileName(str(scratch))
            drawing.setResolution(SCREEN_DPI)
            drawing.setSize(size)
            drawing.setViewBox(QRectF(0, 0, size.width(), size.height()))
            drawing.setTitle(plot.caption)
            drawing.setDescription("")
            _print(plot, drawing)
        elif suffix == ".pdf":
            document = QPdfWriter(str(scratch))
            document.setResolution(SCREEN_DPI)
            document.setPageSize(
                QPageSize(
                    QSizeF(size.width() / SCREEN_DPI, size.height() / SCREEN_DPI),
                    QPageSize.Unit.Inch,
                    "",
                    QPageSize.SizeMatchPolicy.ExactMatch,
                )
            )
            document.setPageMargins(QMarginsF())
            _print(plot, document)
        elif not plot_image(plot, scale).save(str(scratch), "PNG"):  # type: ignore[call-overload]
            raise InputError(f"{path} could not be written. Choose another folder or make room.")


def paint_plot(plot: PlotArea, painter: QPainter, left_px: float, top_px: float) -> None:
    """Paint it at its own size. Symbols are drawn as shapes, and not from the screen's cache."""
    items = [item for item in plot.scene().items() if hasattr(item, "setExportMode")]
    for item in items:
        item.setExportMode(True, {"antialias": True, "resolutionScale": 1})
    painter.save()
    painter.setFont(plot.font())  # Labels were measured in this font, whatever the page last used.
    try:
        plot.render(painter, QRectF(left_px, top_px, plot.width(), plot.height()), plot.rect())
    finally:
        painter.restore()
        for item in items:
            item.setExportMode(False)


def _print(plot: PlotArea, device: QPaintDevice) -> None:
    size = _page_size(plot)
    caption = QRectF(8, 0, size.width() - 16, size.height() - plot.height())
    with _in_light_theme(plot), QPainter(device) as painter:
        painter.fillRect(0, 0, size.width(), size.height(), colour("paper"))
        painter.setPen(colour("ink"))
        painter.setFont(plot.font())
        painter.drawText(caption, Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignVCenter, plot.caption)
        paint_plot(plot, painter, 0, caption.height())


def _page_size(plot: PlotArea) -> QSize:
    caption = plot.fontMetrics().boundingRect(
        0, 0, plot.width() - 16, 0, Qt.TextFlag.TextWordWrap, plot.caption
    )
    return QSize(plot.width(), plot.height() + (caption.height() + 8 if plot.caption else 0))


@contextmanager
def _in_light_theme(plot: PlotArea) -> Iterator[None]:
    if current_theme() == "light":
        yield
        return
    try:
        with on_paper():
            plot.restyle()
            plot.lay_out_now()
            yield
    finally:
        plot.restyle()
