"""Writes tables as CSV."""

import io
import re
from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from qdesk.core.arrays import Floats, Texts
from qdesk.core.data.table import Table
from qdesk.io.atomic import replacing

_ROWS_A_BLOCK = 20_000
# A spreadsheet runs a cell that starts like this as a formula, unless an apostrophe comes first.
_FORMULA = re.compile(r"'*(\s*[=+\-@]|[\t\r])")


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
            _write_rows(part, stream, ",", headed=index == 0)


def table_text(table: Table) -> str:
    """The table as a spreadsheet takes it from the clipboard."""
    stream = io.StringIO()
    _write_rows(table, stream, "\t")
    return stream.getvalue()


def _write_rows(table: Table, stream: TextIO, separator: str, headed: bool = True) -> None:
    """Each block of rows is formatted in one operation, which is three times as quick as cell by cell."""
    # A row of one empty cell would be a blank line, which readers skip.
    empty = '""' if len(table.columns) == 1 else ""
    if headed:
        stream.write(separator.join(_quoted(name, separator) for name in table.columns) + "\n")
    for first in range(0, len(table), _ROWS_A_BLOCK):
        blocks = (np.asarray(column)[first : first + _ROWS_A_BLOCK] for column in table.columns.values())
        forms, columns = zip(*(_cells(block, separator, empty) for block in blocks), strict=True)
        cells = tuple(chain.from_iterable(zip(*columns, strict=True)))
        stream.write((separator.join(forms) + "\n") * len(columns[0]) % cells)


def _cells(column: Floats | Texts, separator: str, empty: str) -> tuple[str, list[Any]]:
    """A `%` format, and the values that it takes."""
    if column.dtype.kind in "biu":
        return "%d", column.tolist()
    if column.dtype.kind != "f":
        texts = column.tolist()
        spelt = {text: _quoted(str(text), separator) or empty for text in set(texts)}
        return "%s", [spelt[text] for text in texts]
    form, values = "%.7g" if column.dtype.itemsize < 8 else "%.12g", (column + 0).tolist()
    if not np.isnan(column).any():
        return form, values
    return "%s", [form % value if value == value else empty for value in values]


def _quoted(text: str, separator: str) -> str:
    cell = as_text_cell(text.replace("\r", " "))
    return (
        '"' + cell.replace('"', '""') + '"' if any(each in cell for each in (separator, '"', "\n")) else cell
    )
