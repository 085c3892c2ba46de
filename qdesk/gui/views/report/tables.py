"""Prints a table whole, or says that it does not."""

from collections.abc import Sequence
from itertools import accumulate

from qdesk.core.data.table import Table
from qdesk.gui.views.columns import plain_columns
from qdesk.gui.views.report.sheet import Sheet

_MOST_ROWS = 150
_SIZE_PX = 9
_WIDEST_COLUMN_PX = 260


def print_table(sheet: Sheet, table: Table, brief: bool = False) -> None:
    """`brief` leaves out the columns that do not fit across the page."""
    if len(table) > _MOST_ROWS:
        sheet.text(
            f"This table has {len(table):,} rows, and is not printed. Its command writes it as CSV.", 10
        )
        return
    if not len(table):
        sheet.text("It has no rows.", 10)
        return
    columns, notes = _columns(table)
    numbers = ["Row", *map(str, range(1, len(table) + 1))]
    is_split = sum(_widths_px(sheet, columns)) > sheet.width_px and not brief
    while columns:  # A wide table continues underneath, and row numbers tie its parts together.
        part = [numbers, *columns] if is_split else columns
        count = max(sum(edge <= sheet.width_px for edge in accumulate(_widths_px(sheet, part))), 1 + is_split)
        sheet.grid(part[:count], _widths_px(sheet, part[:count]), _SIZE_PX)
        columns = [] if brief else part[count:]
    for note in notes:
        sheet.text(note, _SIZE_PX)


def lettered_notes(flags: Sequence[str]) -> tuple[list[str], list[str]]:
    """Flags are long and repeat: the marks that stand for them in each row, and the notes to go below."""
    marks: dict[str, str] = {}

    def mark(reason: str) -> str:
        return marks.setdefault(
            reason, "abcdefghijklmnopqrstuvwxyz"[len(marks) % 26] * (1 + len(marks) // 26)
        )

    cells = [", ".join(mark(reason) for reason in flag.split("; ") if reason) for flag in flags]
    return cells, [f"{letter}: {reason}" for reason, letter in marks.items()]


def _columns(table: Table) -> tuple[list[list[str]], list[str]]:
    """Each with its heading first, and the notes that its doubts stand for."""
    shown, rows = plain_columns(table), range(len(table))
    doubts = [each for each in shown if each.names[0].endswith("flag")]
    marks, notes = lettered_notes([each.text(row) for each in doubts for row in rows])
    columns = [[each.heading, *map(each.text, rows)] for each in shown if each not in doubts]
    # Doubts stand right after the first interval, where a table that is cut to fit still has them.
    after = next(
        (place + 1 for place, each in enumerate(shown) if each.heading == "95% interval"), len(columns)
    )
    columns[after:after] = [
        [each.heading, *marks[n * len(rows) :][: len(rows)]] for n, each in enumerate(doubts)
    ]
    return columns, notes


def _widths_px(sheet: Sheet, columns: Sequence[Sequence[str]]) -> list[float]:
    return [min(width, _WIDEST_COLUMN_PX) for width in sheet.widths_px(columns, _SIZE_PX)]
