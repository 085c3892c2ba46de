"""The quick, lean way through a large CSV file such as programs write: one heading, then only rows."""

import csv
import re
import sys
from pathlib import Path

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.io.limits import MOST_LINE_LETTERS, MOST_TEXT_BYTES, check_table_size
from qdesk.io.text.grid import Column
from qdesk.io.text.numbers import is_value

LEAST_BYTES = 1 << 18
_LETTERS_A_PART = 1 << 21
_HEADING = re.compile(r"[A-Za-z_]\w*(,[A-Za-z_]\w*)+\n", re.ASCII)
_EMPTY = "+nAn"
"""Fills empty cells on their way through NumPy. It reads as a number, and no program writes it."""


def read_plain_csv(path: Path) -> list[Column] | None:
    """None for a small file, and for any with something that the tolerant reader must judge."""
    if not LEAST_BYTES <= path.stat().st_size <= MOST_TEXT_BYTES:
        return None
    try:
        with path.open(encoding="utf-8-sig") as stream:
            if not _HEADING.fullmatch(heading := stream.readline(MOST_LINE_LETTERS)):
                return None
            names = heading.strip().split(",")
            columns, count = [_Parts() for _ in names], 0
            while text := stream.read(_LETTERS_A_PART) + stream.readline(MOST_LINE_LETTERS):
                count += _add_rows(text, columns)
                check_table_size(count, len(names))
    except (ValueError, csv.Error):
        return None
    if columns[0].cells is not None:  # Its last rows may be totals.
        return None
    return [each.column(name, count) for name, each in zip(names, columns, strict=True)]


class _Parts:
    """One column so far: numbers, or else cells that share their few distinct strings."""

    def __init__(self) -> None:
        self.numbers: list[Floats] = []
        self.cells: list[str] | None = None

    def become_text(self) -> None:
        if not all(np.isnan(part).all() for part in self.numbers):
            raise ValueError("numbers and text in one column")
        self.cells = [""] * sum(map(len, self.numbers))

    def add(self, part: Floats) -> None:
        if self.cells is None:
            self.numbers.append(part.copy())
            return
        cells = part.tolist()
        shared = {cell: "" if cell == _EMPTY else sys.intern(cell.strip()) for cell in set(cells)}
        if any(_EMPTY in cell or (cell and is_value(cell)) for cell in shared.values()):
            raise ValueError("numbers and text in one column")
        self.cells += map(shared.__getitem__, cells)

    def column(self, heading: str, count: int) -> Column:
        if self.cells is None:
            values, self.numbers = np.concatenate(self.numbers), []
            return Column(heading, values)
        row, cell = next((row, cell) for row, cell in enumerate(self.cells) if cell)
        return Column(heading, np.full(count, np.nan), self.cells, f"Line {row + 2} has “{cell[:40]}”", True)


def _add_rows(text: str, columns: list[_Parts]) -> int:
    try:
        rows = _parsed(text, columns)
    except ValueError:
        try:
            rows = _parsed(_with_empty_cells_filled(text), columns)
        except ValueError:
            for each, cells in zip(columns, zip(*csv.reader(text.splitlines()), strict=True), strict=True):
                if each.cells is None and not all(is_value(cell.strip()) for cell in set(cells)):
                    each.become_text()
            rows = _parsed(_with_empty_cells_filled(text), columns)
    for number, each in enumerate(columns):
        each.add(rows[f"f{number}"])
    return len(rows)


def _parsed(text: str, columns: list[_Parts]) -> Floats:
    if not (lines := text.strip("\n").split("\n"))[0]:
        raise ValueError("no rows")
    kinds = ",".join("f8" if each.cells is None else "O" for each in columns)
    return np.loadtxt(lines, kinds, delimiter=",", comments=None, quotechar='"', ndmin=1)


def _with_empty_cells_filled(text: str) -> str:
    text = f"\n{text}\n"
    for first, second in (",,", ",,", ",\n", "\n,"):
        text = text.replace(first + second, first + _EMPTY + second)
    return text
