"""A4 pages that text, tables and plots flow down. All text is drawn as plain text."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QImage, QPainter, QPdfWriter

from qdesk.gui.views.plots.figure_view import FigurePlot
from qdesk.gui.views.plots.printing import paint_plot, print_font
from qdesk.gui.views.theme import colour
from qdesk.gui.views.units import in_user_units

_FOOTER_PX = 26
_CELL_PAD_PX = (5, 2)
_WRAP = Qt.TextFlag.TextWordWrap


class Sheet:
    def __init__(self, document: QPdfWriter, painter: QPainter, footer: str) -> None:
        self._document, self._painter, self._footer_text = document, painter, footer
        self.width_px, self.height_px = document.width(), document.height() - _FOOTER_PX
        self._y_px, self.page = 0.0, 1
        self._footer()

    @property
    def room_px(self) -> float:
        return self.height_px - self._y_px

    def make_room(self, height_px: float) -> None:
        if height_px > self.room_px:
            self.new_page()

    def new_page(self) -> None:
        if self._y_px:
            self._document.newPage()
            self._y_px, self.page = 0.0, self.page + 1
            self._footer()

    def skip(self, height_px: float) -> None:
        self._y_px += height_px if self._y_px else 0

    def heading(self, text: str, followed_by_px: float = 80) -> None:
        self.skip(14)
        self.make_room(30 + followed_by_px)
        self.text(text, 16, bold=True)
        self._painter.fillRect(QRectF(0, self._y_px - 2, self.width_px, 1), colour("accent"))
        self.skip(5)

    def text(
        self, text: str, size_px: int = 11, bold: bool = False, role: str = "ink", width_px: float = 0
    ) -> None:
        if text := in_user_units(text):
            width_px = width_px or self.width_px
            self.make_room(height_px := self._height_px(text, width_px, size_px, bold))
            self._draw(QRectF(0, self._y_px, width_px, height_px), text, size_px, bold, role)
            self._y_px += height_px + 3

    def logo(self, image: QImage, most_px: tuple[int, int]) -> None:
        """In the top right corner."""
        size = image.size().scaled(*most_px, Qt.AspectRatioMode.KeepAspectRatio)
        self._painter.drawImage(QRectF(self.width_px - size.width(), 0, size.width(), size.height()), image)

    def plot(self, plot: FigurePlot) -> None:
        self.make_room(plot.height())
        paint_plot(plot, self._painter, self._y_px)
        self._y_px += plot.height() + 4

    def widths_px(self, columns: Sequence[Sequence[str]], size_px: int) -> list[float]:
        """What each column needs if only its heading, which is its first cell, wraps."""
        bold, plain = (QFontMetricsF(print_font(size_px, each), self._document) for each in (True, False))
        return [
            max([*map(bold.horizontalAdvance, heading.split()), *map(plain.horizontalAdvance, cells), 10])
            + 2 * _CELL_PAD_PX[0]
            + 2
            for heading, *cells in columns
        ]

    def grid(self, columns: Sequence[Sequence[str]], widths_px: Sequence[float], size_px: int) -> None:
        """The first cell of each column is its heading, which is repeated on each page."""
        headings, *rows = zip(*(map(in_user_units, column) for column in columns), strict=True)
        headed_page = 0
        for number, cells in enumerate(rows):
            heading_px = self._row_px(headings, widths_px, size_px, True) if any(headings) else 0
            self.make_room(self._row_px(cells, widths_px, size_px, False) + heading_px * (number == 0))
            if heading_px and self.page != headed_page:
                self._row(headings, widths_px, size_px, True, "faint")
                headed_page = self.page
            self._row(cells, widths_px, size_px, False, "window" if number % 2 else "paper")
        self.skip(8)

    def _row_px(self, cells: Sequence[str], widths_px: Sequence[float], size_px: int, bold: bool) -> float:
        pairs = zip(cells, widths_px, strict=True)
        across, down = _CELL_PAD_PX
        return (
            max(self._height_px(cell, width - 2 * across, size_px, bold) for cell, width in pairs) + 2 * down
        )

    def _row(
        self, cells: Sequence[str], widths_px: Sequence[float], size_px: int, bold: bool, ground: str
    ) -> None:
        height_px, left_px, (across, down) = self._row_px(cells, widths_px, size_px, bold), 0.0, _CELL_PAD_PX
        self._painter.fillRect(QRectF(0, self._y_px, sum(widths_px), height_px), colour(ground))
        for cell, width in zip(cells, widths_px, strict=True):
            self._draw(
                QRectF(left_px + across, self._y_px + down, width - 2 * across, height_px),
                cell,
                size_px,
                bold,
            )
            left_px += width
        self._y_px += height_px

    def _draw(
        self, place: QRectF, text: str, size_px: int, bold: bool, role: str = "ink", flags: int = _WRAP
    ) -> None:
        self._painter.setFont(print_font(size_px, bold))
        self._painter.setPen(colour(role))
        self._painter.drawText(place, flags | Qt.TextFlag.TextDontClip, text)

    def _height_px(self, text: str, width_px: float, size_px: int, bold: bool) -> float:
        self._painter.setFont(print_font(size_px, bold))
        return self._painter.boundingRect(QRectF(0, 0, width_px, 0), _WRAP, text).height()

    def _footer(self) -> None:
        place = QRectF(0, self.height_px + 12, self.width_px, _FOOTER_PX - 12)
        text = QFontMetricsF(print_font(9)).elidedText(
            self._footer_text, Qt.TextElideMode.ElideRight, self.width_px - 80
        )
        self._draw(place, text, 9, False, "muted", Qt.AlignmentFlag.AlignLeft)
        self._draw(place, f"Page {self.page}", 9, False, "muted", Qt.AlignmentFlag.AlignRight)
