"""Lays a report out: the findings, then the evidence, then what reproduces it."""

import datetime as dt
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QMarginsF
from PySide6.QtGui import QImage, QPageLayout, QPageSize, QPainter, QPdfWriter

from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag, Weight, worst_first
from qdesk.core.progress import SILENT, Progress
from qdesk.gui.views.messages import without_flags
from qdesk.gui.views.plots.figure import Figure
from qdesk.gui.views.plots.printing import SCREEN_DPI, laid_out, writable_buffer, write_bytes
from qdesk.gui.views.report.contents import Chapter, Report
from qdesk.gui.views.report.sheet import Sheet
from qdesk.gui.views.report.tables import print_table
from qdesk.gui.views.theme import on_paper
from qdesk.version import VERSION

_PLOT_PX, _LEAST_PLOT_PX, _KEY_PLOT_PX = 390, 290, 420
_LOGO_PX = (170, 64)
_METRES_PER_PX = 0.0254 / SCREEN_DPI
_MOST_KEY_ROWS = 14
_MOST_FINDINGS = 4
_WEIGHT_WORDS = {Weight.SERIOUS: "Serious", Weight.CAUTION: "Caution", Weight.NOTE: "Note"}


def write_report(report: Report, path: Path, progress: Progress = SILENT) -> None:
    logo = QImage(report.logo) if report.logo else None
    if logo is not None and logo.isNull():
        raise InputError("The logo", Flag("--logo"), f" {report.logo} is not a PNG, JPEG or SVG picture.")
    document = QPdfWriter(buffer := writable_buffer())
    document.setTitle(report.title)
    document.setCreator(f"Qdesk {VERSION}")
    document.setResolution(SCREEN_DPI)
    document.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    document.setPageMargins(QMarginsF(15, 15, 15, 10), QPageLayout.Unit.Millimeter)
    with on_paper(), QPainter(document) as painter:
        sheet = Sheet(document, painter, " · ".join(filter(None, (report.title, report.client))))
        printed = _findings(sheet, report, logo)
        sheet.new_page()
        for number, chapter in enumerate(report.chapters, 1):
            progress.report(number / (len(report.chapters) + 1))
            _evidence(sheet, report, number, chapter, printed if chapter is report.key else ())
        _reproduction(sheet, report)
    write_bytes(bytes(buffer.data().data()), path)


def _findings(sheet: Sheet, report: Report, logo: QImage | None) -> list[str]:
    """Returns the titles of the key chapter's exhibits that it has printed."""
    beside_px = sheet.width_px - (_LOGO_PX[0] + 12 if logo else 0)
    if logo:
        sheet.logo(logo, _LOGO_PX)
    sheet.text(report.title, 24, bold=True, width_px=beside_px)
    sheet.text(report.client and f"For {report.client}", 13, width_px=beside_px)
    sheet.text(f"Seismic attenuation · {dt.date.today():%d %B %Y} · Qdesk {VERSION}", role="muted")
    sheet.heading("Findings")
    exhibits = list(report.key.exhibits())
    figures = [each for each in exhibits if isinstance(each.content, Figure) and not each.content.log_part]
    tables = [
        each
        for each in exhibits
        if isinstance(each.content, Table) and 0 < len(each.content) <= _MOST_KEY_ROWS
    ]
    shown = [*figures[:1], *tables[: len(report.chapters) <= _MOST_FINDINGS]]
    sheet.text(report.key.title, 12, bold=True)
    sheet.text(report.key.method, 10, role="muted")
    for exhibit in shown:
        if isinstance(exhibit.content, Figure):
            _plot(sheet, exhibit.content, _KEY_PLOT_PX)
        else:
            print_table(sheet, exhibit.content, brief=True)
    rows = [
        (f"{number}  {each.title}", _answer(each), _trust(each))
        for number, each in enumerate(report.chapters, 1)
    ]
    columns = list(zip(("Section", "Finding", "How far to trust it"), *rows, strict=True))
    sheet.grid(columns, [share * sheet.width_px for share in (0.22, 0.46, 0.32)], 10)
    sheet.text(
        "Every interval is a 95% interval. Q is “not resolved” where that of 1/Q holds zero.", 9, role="muted"
    )
    return [each.title for each in figures[:1]]


def _answer(chapter: Chapter) -> str:
    lines = [without_flags(line) for line in chapter.findings]
    more = len(lines) - _MOST_FINDINGS
    return "\n".join(
        lines if more <= 1 else [*lines[:_MOST_FINDINGS], f"{more} more lines are in the section."]
    )


def _trust(chapter: Chapter) -> str:
    weighty = [each for each in worst_first(chapter.warnings) if each.weight > Weight.NOTE]
    if not weighty:
        return "No warnings."
    first = without_flags(weighty[0]).partition(". ")[0].rstrip(".")
    return f"{first}." + (f" The section has {len(weighty) - 1} more." if len(weighty) > 1 else "")


def _evidence(sheet: Sheet, report: Report, number: int, chapter: Chapter, printed: Sequence[str]) -> None:
    sheet.heading(f"{number}  {chapter.title}", followed_by_px=160)
    sheet.text(chapter.method, 10, role="muted")
    for line in chapter.findings:
        sheet.text(without_flags(line))
    if rows := [(_WEIGHT_WORDS[each.weight], without_flags(each)) for each in worst_first(chapter.warnings)]:
        sheet.grid(list(zip(("", ""), *rows, strict=True)), [62, sheet.width_px - 62], 10)
    for exhibit in chapter.exhibits():
        if exhibit.title in printed:
            continue
        if isinstance(exhibit.content, Table):
            sheet.make_room(90)
            sheet.text(exhibit.title, 12, bold=True)
            print_table(sheet, exhibit.content)
        elif exhibit.content.log_part:
            _log_pages(sheet, exhibit.title, exhibit.content, report.log_scale)
        else:
            sheet.make_room(_LEAST_PLOT_PX + 60)
            sheet.text(exhibit.title, 12, bold=True)
            _plot(sheet, exhibit.content, _PLOT_PX)


def _plot(sheet: Sheet, figure: Figure, height_px: int) -> None:
    sheet.text(without_flags(figure.headline), 10)
    with laid_out(figure, sheet.width_px, int(max(min(height_px, sheet.room_px), _LEAST_PLOT_PX))) as plot:
        sheet.plot(plot)


def _log_pages(sheet: Sheet, title: str, whole: Figure, scale: int) -> None:
    """A metre of the well takes the same length of paper on every page."""
    assert whole.log_part and whole.panels[0].y.limits
    top_m, base_m = whole.panels[0].y.limits
    while top_m < base_m:
        sheet.new_page()
        sheet.text(f"{title}, 1:{scale:,}", 12, bold=True)
        size_px = sheet.width_px, int(sheet.room_px) - 1
        with laid_out(whole, *size_px) as plot:
            reach_m = plot.panels[0].vb.height() * _METRES_PER_PX * scale
        with laid_out(whole.log_part(top_m, top_m + reach_m), *size_px) as plot:
            sheet.plot(plot)
        top_m += reach_m


def _reproduction(sheet: Sheet, report: Report) -> None:
    sheet.heading("Settings and commands")
    for number, chapter in enumerate(report.chapters, 1):
        if chapter.command:
            sheet.make_room(90)
            sheet.text(f"{number}  {chapter.title}", 12, bold=True)
            facts = [*chapter.facts, ("", "")][: -(-len(chapter.facts) // 2) * 2]
            half = len(facts) // 2
            rows = [(*left, *right) for left, right in zip(facts[:half], facts[half:], strict=True)]
            if rows:
                sheet.grid(list(zip(("",) * 4, *rows, strict=True)), [sheet.width_px / 4] * 4, 9)
            sheet.text(chapter.command, 9)
            sheet.skip(6)
    if report.files:
        sheet.make_room(70)
        sheet.text("Files", 12, bold=True)
        columns = list(zip(("File", "Size in bytes, and digest"), *report.files, strict=True))
        sheet.grid(columns, [0.58 * sheet.width_px, 0.42 * sheet.width_px], 9)
