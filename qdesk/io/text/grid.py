"""The one tolerant table reader: finds the headings and the rows among titles, comments and footers."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from unicodedata import normalize

import numpy as np
from numpy.typing import ArrayLike

from qdesk.core.arrays import Floats, Ints
from qdesk.core.errors import InputError
from qdesk.io.limits import check_table_size
from qdesk.io.notes import Notes
from qdesk.io.tables import from_text_cell
from qdesk.io.text.cell_units import with_units_of_cells, without_units
from qdesk.io.text.dialects import as_plain_lines
from qdesk.io.text.headings import is_comment, is_known
from qdesk.io.text.numbers import find_decimal_mark, is_number, to_numbers
from qdesk.io.text.splitting import SEPARATOR_WORDS, SPACES, WIDE_GAPS, find_separator, join_names, split
from qdesk.io.text.titles import MOST_TITLE_LINES, NO_ROWS, Shape, find_headings, likely_heading_line

_BLANK = re.compile(r"[\s,;|\"=_+*-]*")
_END_MARK = re.compile(r"\s*(EOD|EOF|END)\s*", re.IGNORECASE)
_TOTAL = re.compile(
    r"\W*((grand )?totals?|sum|mean|average|count|min|max):?\"?\s*([,;|\t]|[-\d]|$)", re.IGNORECASE
)
_SMALL_TABLE_ROWS = 2000


@dataclass(frozen=True)
class Column:
    heading: str
    values: Floats
    """NaN where the cell is empty or holds text."""
    cells: Sequence[str] = ()
    """Kept if any cell holds text."""
    fault: str = ""
    """Which line holds the first cell that is not a number, if any does."""
    is_text: bool = False

    def take(self, rows: Ints) -> "Column":
        return replace(
            self, values=self.values[rows], cells=[self.cells[row] for row in rows] if self.cells else ()
        )

    def texts(self) -> list[str]:
        if self.cells:
            return [from_text_cell(cell if cell.isascii() else normalize("NFC", cell)) for cell in self.cells]
        return [f"{value:.12g}" if value == value else "" for value in self.values.tolist()]


def read_grid(lines: list[str], decimal_mark: str | None, notes: Notes) -> list[Column]:
    """The columns of the table in these lines. Their headings are empty if it has none."""
    headings, lines = as_plain_lines(lines, notes)
    lines, units = without_units(lines)
    used = [n for n, line in enumerate(lines) if line[-1:].isdigit() or not _BLANK.fullmatch(line)]
    likely = None if headings else likely_heading_line(lines, used)
    body = [n for n in used if not is_comment(lines[n]) and (likely is None or n > likely)]
    shape = _shape(lines, body, "" if likely is None else lines[likely])
    notes.guess("", f"Columns are separated by {SEPARATOR_WORDS[shape.separator]}.")
    start = next((n for n in body if shape.is_like(split(lines[n], shape.separator))), body[0])
    titles = [n for n in used if n < start][-MOST_TITLE_LINES:]
    if headings:
        start = 0
    else:
        headings, count = find_headings([lines[n] for n in titles], shape)
        start = titles[count - 1] + 1 if headings else start
    if doubtful := [
        n for n in body if n < start and not headings and shape.could_be(split(lines[n], shape.separator))
    ]:
        notes.warn("", f"Line {doubtful[-1] + 1} is unlike the rows after it, and is taken for a title.")
    numbers = [n for n in body if n >= start]
    headings = with_units_of_cells(headings, units)
    check_table_size(len(numbers), max(shape.width, len(headings)))
    is_large = len(numbers) > _SMALL_TABLE_ROWS and decimal_mark != "comma"
    if is_large and (plain := _plain_numbers([lines[n] for n in numbers], shape.separator, headings)):
        return plain
    rows = _rows(lines, numbers, shape, headings, notes)
    cells = list(zip(*_of_one_width(rows, shape, headings), strict=True))
    mark = find_decimal_mark(cells, shape.separator, decimal_mark, notes)
    columns = [
        _column(heading, each, list(rows), mark)
        for heading, each in zip(headings or [""] * len(cells), cells, strict=True)
    ]
    return [each for each in columns if each.heading or each.cells or np.isfinite(each.values).any()]


def columns_of(arrays: Mapping[str, ArrayLike], decimal_mark: str | None = None) -> list[Column]:
    """Columns that come from no text. Those that hold text are read as a file's cells would be."""
    columns = []
    for heading, given in arrays.items():
        try:
            values = np.ma.filled(given, np.nan) if np.ma.is_masked(given) else np.asarray(given)
        except (TypeError, ValueError):
            values = np.empty(())
        if values.ndim != 1 or values.dtype.kind == "c":
            raise InputError(f"The column “{heading}” must be a list of real numbers or of text.")
        check_table_size(len(values), len(arrays))
        if values.dtype.kind in "biuf":
            columns.append(Column(str(heading), values.astype(float)))
        else:
            cells = ["" if cell is None else str(cell).strip() for cell in values.tolist()]
            mark = "," if decimal_mark == "comma" else "."
            columns.append(_column(str(heading), cells, range(len(cells)), mark, "Row"))
    if len(lengths := {len(column.values) for column in columns}) > 1:
        raise InputError(f"Its columns differ in length, from {min(lengths)} to {max(lengths)} rows.")
    return columns if any(lengths) else []


def groups_of(names: Column) -> dict[str, Ints]:
    """The rows of each name, in file order. An empty cell, as under a merged one, repeats the last."""
    rows: dict[str, list[int]] = {}
    name = "unnamed"
    for row, cell in enumerate(names.texts()):
        rows.setdefault(name := " ".join(cell.replace(",", " ").split()) or name, []).append(row)
    return {name: np.array(each) for name, each in rows.items()}


def _shape(lines: list[str], body: list[int], heading: str) -> Shape:
    sample = [lines[n] for n in body[:: max(1, len(body) // 100)] if re.search(r"\d", lines[n])]
    if not sample:
        raise InputError(NO_ROWS)
    separator = find_separator(sample, heading)
    return Shape.of([split(line, separator) for line in sample], separator)


def _plain_numbers(lines: list[str], separator: str, headings: list[str]) -> list[Column] | None:
    """The quick way, for the large files that hold nothing but numbers."""
    try:
        delimiter = None if separator in (SPACES, WIDE_GAPS) else separator
        values = np.loadtxt(lines, delimiter=delimiter, comments=None, ndmin=2)
    except ValueError:
        return None
    if headings and len(headings) != values.shape[1]:
        return None
    return [Column(headings[n] if headings else "", values[:, n].copy()) for n in range(values.shape[1])]


def _rows(
    lines: list[str], numbers: list[int], shape: Shape, headings: list[str], notes: Notes
) -> dict[int, list[str]]:
    """The cells of each line that is a row, by its place in the file."""
    rows, others = {}, []
    for number in numbers:
        line = lines[number]
        cells = split(line if shape.has_names else line.partition(" #")[0], shape.separator)
        repeats_headings = cells[:1] == headings[:1] and not any(map(is_number, cells))
        is_total = number >= numbers[-1] - 3 and _TOTAL.match(line)
        if not is_total and not repeats_headings and shape.could_be(cells):
            rows[number] = cells
        elif not repeats_headings and not _END_MARK.fullmatch(line):
            others.append(number)
    if not rows:
        raise InputError(NO_ROWS)
    if others:
        more = f", with {len(others) - 1} more" if len(others) > 1 else ""
        text = lines[others[0]].strip()[:40]
        notes.warn("", f"Line {others[0] + 1}, “{text}”, is not a row of the table, and is left out{more}.")
    return rows


def _of_one_width(rows: dict[int, list[str]], shape: Shape, headings: list[str]) -> list[list[str]]:
    """Empty cells at the end of a row may be extra, and remarks there may be missing; nothing else may."""
    cells = list(rows.values())
    if shape.separator == SPACES and shape.has_names:
        cells = join_names(cells, len(headings))
    width = len(headings) or Counter(map(len, cells)).most_common(1)[0][0]
    fewest = width
    if headings and shape.separator not in (SPACES, WIDE_GAPS):
        needed = [n for n, heading in enumerate(headings) if is_known(heading) and heading.lower() != "flag"]
        fewest = max(needed, default=width - 1) + 1
    for number, row in zip(rows, cells, strict=True):
        if len(row) < fewest or any(row[width:]):
            raise InputError(
                f"Line {number + 1} has {len(row)} values, but the table has {width} columns. Mend that "
                "line; a name or number with the separator in it needs quotation marks."
            )
    return [row if len(row) == width else (row + [""] * width)[:width] for row in cells]


def _column(
    heading: str, cells: Sequence[str], numbers: Sequence[int], decimal_mark: str, noun: str = "Line"
) -> Column:
    values, is_text = to_numbers(cells, decimal_mark)
    if not is_text.any():
        return Column(heading, values)
    first = int(is_text.argmax())
    fault = f"{noun} {numbers[first] + 1} has “{cells[first][:40]}”"
    return Column(heading, values, cells, fault, is_text.sum() >= np.isfinite(values).sum())
