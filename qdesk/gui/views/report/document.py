"""Lays a report out on A4 pages. All text is drawn as plain text."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

from PySide6.QtCore import QMarginsF, QRectF, Qt
from PySide6.QtGui import QFont, QPageLayout, QPageSize, QPainter, QPdfWriter

from qdesk.core.data.table import Table
from qdesk.gui.views.plots.area import PlotArea
from qdesk.gui.views.plots.printing import SCREEN_DPI, paint_plot
from qdesk.gui.views.table_view import cell_text
from qdesk.gui.views.theme import colour, on_paper
from qdesk.io.atomic import replacing
from qdesk.version import VERSION

_PLOT_HEIGHT_PX = 380
_FOOTER_PX = 22
_MOST_ROWS = 60
_WIDEST_COLUMN_PX = 260
_TWO_ROWS_PX = 36
_WRAP = Qt.TextFlag.TextWordWrap


@dataclass(frozen=True)
class Exhibit:
    title: str
    content: PlotArea | Table


@dataclass(frozen=True)
class ReportSection:
    title: str
    summary: str
    warnings: Sequence[str]
    facts: Sequence[tuple[str, str]]
    exhibits: Iterable[Exhibit]


def write_report(title: str, sections: Iterable[ReportSection], path: Path) -> None:
    with replacing(path) as scratch, on_paper():
        document = QPdfWriter(str(scratch))
        document.setTitle(title)
        document.setCreator(f"Qdesk {VERSION}")
        document.setResolution(SCREEN_DPI)
        document.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
        document.setPageMargins(QMarginsF(15, 15, 15, 10), QPageLayout.Unit.Millimeter)
        with QPainter(document) as painter:
            sheet = _Sheet(document, painter)
            sheet.text(title, 22, bold=True)
            sheet.text(f"Attenuation report · Qdesk {VERSION} · {dt.date.today()}", role="muted")
            sheet.text("inv_q is 1/Q; inv_q_low and inv_q_high bound its 95% interval.", role="muted")
            for section in sections:
                sheet.section(section)


def numbered_notes(flags: Sequence[str]) -> tuple[list[str], list[str]]:
    """Flags are long and repeat: the numbers that stand for them in each row, and the notes to go below."""
    numbers: dict[str, int] = {}
    cells = [
        ", ".join(str(numbers.setdefault(reason, len(numbers) + 1)) for reason in flag.split("; ") if reason)
        for flag in flags
    ]
    return cells, [f"Flag {number}: {reason}" for reason, number in numbers.items()]


class _Sheet:
    def __init__(self, document: QPdfWriter, painter: QPainter) -> None:
        self._document, self._painter = document, painter
        self._width_px, self._bottom_px = document.width(), document.height() - _FOOTER_PX
        self._y_px, self._page = 0.0, 1
        self._footer()

    def section(self, section: ReportSection) -> None:
        self._y_px += 16
        self._make_room(110)
        self.text(section.title, 16, bold=True)
        self.text(section.summary)
        for warning in section.warnings:
            self.text(warning, role="warn")
        self.text("  ·  ".join(f"{name}: {value}" for name, value in section.facts), 9, role="muted")
        for exhibit in section.exhibits:
            content = exhibit.content
            self._make_room(80 if isinstance(content, Table) else _PLOT_HEIGHT_PX + 70)
            self.text(exhibit.title, 12, bold=True)
            if isinstance(content, Table):
                self._table(content)
            else:
                self._plot(content)

    def text(self, text: str, size_px: int = 11, bold: bool = False, role: str = "ink") -> None:
        if text:
            self._row([text], [self._width_px], size_px, bold, role)
            self._y_px += 3

    def _plot(self, plot: PlotArea) -> None:
        self.text(plot.caption)
        plot.fit_for_print(self._width_px, _PLOT_HEIGHT_PX)
        paint_plot(plot, self._painter, 0, self._y_px)
        self._y_px += _PLOT_HEIGHT_PX + 8

    def _table(self, table: Table) -> None:
        step = -(-len(table) // _MOST_ROWS) or 1
        texts = {name: list(map(cell_text, values[::step])) for name, values in table.columns.items()}
        texts["flag"], notes = numbered_notes(texts.get("flag", []))
        columns = [[name, *cells] for name, cells in texts.items() if any(cells)]
        rows = ["row", *map(str, range(1, len(table) + 1, step))]
        if sum(self._widths_px(columns)) <= self._width_px:
            self._grid(columns)
        else:  # A wide table continues underneath, and row numbers tie its parts together.
            while columns:
                edges_px = accumulate(self._widths_px([rows, *columns]))
                count = max(sum(edge <= self._width_px for edge in edges_px) - 1, 1)
                self._grid([rows, *columns[:count]])
                columns = columns[count:]
        for note in notes:
            self.text(note, 8)
        if step > 1:
            self.text(
                f"One row in {step} of {len(table):,} is shown; export the table for all.", 9, role="muted"
            )

    def _widths_px(self, columns: Sequence[Sequence[str]]) -> list[int]:
        self._use_font(8, True, "ink")
        metrics = self._painter.fontMetrics()
        return [min(max(map(metrics.horizontalAdvance, cells)), _WIDEST_COLUMN_PX) + 8 for cells in columns]

    def _grid(self, columns: Sequence[Sequence[str]]) -> None:
        widths_px, headed_page = self._widths_px(columns), 0
        for cells in zip(*(column[1:] for column in columns), strict=True):
            self._make_room(_TWO_ROWS_PX)
            if self._page != headed_page:
                self._row([column[0] for column in columns], widths_px, 8, True, "ink")
                headed_page = self._page
            self._row(cells, widths_px, 8, False, "ink")
        self._y_px += 8

    def _row(
        self, cells: Sequence[str], widths_px: Sequence[int], size_px: int, bold: bool, role: str
    ) -> None:
        painter = self._painter
        self._use_font(size_px, bold, role)
        pairs = list(zip(cells, widths_px, strict=True))
        height_px = max(
            painter.boundingRect(QRectF(0, 0, width, 0), _WRAP, cell).height() for cell, width in pairs
        )
        self._make_room(height_px)
        left_px = 0
        for cell, width in pairs:
            painter.drawText(QRectF(left_px, self._y_px, width, height_px), _WRAP, cell)
            left_px += width
        self._y_px += height_px + 1

    def _make_room(self, height_px: float) -> None:
        if self._y_px and self._y_px + height_px > self._bottom_px:
            self._document.newPage()
            self._y_px, self._page = 0.0, self._page + 1
            self._footer()

    def _footer(self) -> None:
        self._painter.save()
        self._use_font(9, False, "muted")
        place = QRectF(0, self._bottom_px + 8, self._width_px, _FOOTER_PX - 8)
        self._painter.drawText(place, Qt.AlignmentFlag.AlignRight, f"Qdesk {VERSION} · page {self._page}")
        self._painter.restore()

    def _use_font(self, size_px: int, bold: bool, role: str) -> None:
        font = QFont()
        font.setPixelSize(size_px)
        font.setBold(bold)
        self._painter.setFont(font)
        self._painter.setPen(colour(role))
