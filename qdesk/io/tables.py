"""Writes tables as CSV."""

import io
import re
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import TextIO

import numpy as np

from qdesk.core.arrays import Floats, Ints, Texts
from qdesk.core.data.table import Table, with_q_bounds
from qdesk.io.atomic import replacing
from qdesk.io.digits import joined_rows, number_pieces, text_piece

_ROWS_A_BLOCK = 8192
# A spreadsheet runs a cell that starts like this as a formula, unless an apostrophe comes first.
_FORMULA = re.compile(r"'*(\s*[=+\-@]|[\t\r])")
_BLANK_LINE = re.compile(r'("[^"]*")|^\n', re.MULTILINE)


def as_text_cell(text: str) -> str:
    """`text` in the form that a spreadsheet shows, and does not run."""
    return f"'{text}" if _FORMULA.match(text) else text


def from_text_cell(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def write_table(table: Table, path: Path) -> None:
    """UTF-8 CSV with one header row, and an empty cell for a missing value."""
    write_table_parts([table], path)


def write_table_parts(parts: Iterable[Table], path: Path) -> None:
    """`write_table` for rows too many to hold at once. All parts have the same columns."""
    with (
        replacing(path) as scratch,
        scratch.open("w", encoding="utf-8", errors="replace", newline="") as stream,
    ):
        for index, part in enumerate(parts):
            _write_rows(with_q_bounds(part), stream, ",", headed=index == 0)


def table_text(table: Table) -> str:
    """The table as a spreadsheet takes it from the clipboard."""
    stream = io.StringIO()
    _write_rows(table, stream, "\t")
    return stream.getvalue()


def _write_rows(table: Table, stream: TextIO, separator: str, headed: bool = True) -> None:
    if headed:
        stream.write(separator.join(_quoted(name, separator) for name in table.columns) + "\n")
    for first in range(0, len(table), _ROWS_A_BLOCK):
        blocks = (np.asarray(column)[first : first + _ROWS_A_BLOCK] for column in table.columns.values())
        lines = joined_rows([_pieces(block, separator) for block in blocks], separator)
        # A row of one empty cell would be a blank line, which readers skip.
        stream.write(
            _BLANK_LINE.sub(lambda found: found[1] or '""\n', lines) if len(table.columns) == 1 else lines
        )


def _pieces(column: Floats | Texts, separator: str) -> list[Ints]:
    if column.dtype.kind == "f":
        return number_pieces(column, 7 if column.dtype.itemsize < 8 else 12)
    if column.dtype.kind in "biu" and np.abs(column, dtype=float).max() < 1e11:
        return number_pieces(column.astype(float), 12)
    if column.dtype.kind in "iu":
        return [text_piece(column.tolist())]
    return [text_piece(column.tolist(), partial(_quoted, separator=separator))]


def _quoted(text: str, separator: str) -> str:
    cell = as_text_cell(text.replace("\r", " "))
    return (
        '"' + cell.replace('"', '""') + '"' if any(each in cell for each in (separator, '"', "\n")) else cell
    )
