"""Tables in Excel workbooks, through openpyxl. Each sheet is a part, and is read as its CSV file would be."""

import csv
import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from qdesk.core.errors import InputError
from qdesk.io import limits
from qdesk.io.foreign import refusing_damage
from qdesk.io.notes import Notes
from qdesk.io.overrides import ReadOverrides
from qdesk.io.parts import PartReader, distinct_name, read_part
from qdesk.io.text.numbers import is_number
from qdesk.io.text.reading import read_text_table

_MOST_ROWS = 1 << 20


def read_workbook(path: Path, read_as: str | None, overrides: ReadOverrides, notes: Notes) -> Any:
    readers: dict[str, PartReader] = {}
    with _opened(path) as book:
        for title in _shown_sheets(book):
            readers[distinct_name(title, readers)] = partial(_read_sheet, path, title, read_as, overrides)
    if not readers:
        raise InputError("It is a workbook with no sheet that holds anything.")
    return read_part(readers, "sheets", read_as, overrides, notes)


def first_lines(path: Path, count: int) -> list[str]:
    """Of each sheet, to show."""
    lines: list[str] = []
    with _opened(path) as book:
        for title in _shown_sheets(book):
            rows = islice(_rows(book[title]), count)
            lines += [f"[{title}]", *("\t".join(map(_text, row)) for row in rows), ""]
    return lines


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    with refusing_damage("a zip archive"), zipfile.ZipFile(path) as archive:
        names, size = archive.namelist(), sum(each.file_size for each in archive.infolist())
    if "xl/workbook.xml" not in names:
        raise InputError(
            "It is a zip archive or a project, and no .xlsx workbook. Unpack it, or save it as .xlsx."
        )
    if size > limits.MOST_WORKBOOK_BYTES:
        raise InputError(
            f"It unpacks to {size:,} bytes, and the limit is {limits.MOST_WORKBOOK_BYTES:,}. Save the sheet "
            "as CSV."
        )
    import openpyxl

    # Given a stream, openpyxl does not mind the file's name.
    with refusing_damage("an Excel workbook"), path.open("rb") as stream:
        yield openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)


def _shown_sheets(book: Any) -> list[str]:
    sheets = (each for each in book.worksheets[: limits.MOST_PARTS] if each.sheet_state == "visible")
    return [each.title for each in sheets if any(_rows(each))]


def _rows(sheet: Any) -> Iterator[list[Any]]:
    """Each without the empty cells at its end."""
    sheet.reset_dimensions()  # Writers claim wrong ones, which would cut the table short.
    for count, cells in enumerate(sheet.iter_rows(values_only=True)):
        row = list(cells)
        limits.check_table_size(count, len(row))
        if count > _MOST_ROWS:
            raise InputError(f"It claims more than the {_MOST_ROWS:,} rows that a sheet can have.")
        while row and row[-1] is None:
            row.pop()
        yield row


def _read_sheet(path: Path, title: str, read_as: str | None, overrides: ReadOverrides, notes: Notes) -> Any:
    with _opened(path) as book:
        rows = list(_rows(book[title]))
    # A table seldom starts in the first column.
    margin = min(next(n for n, cell in enumerate(row) if cell is not None) for row in rows if row)
    width = max(map(len, rows))
    limits.check_table_size(len(rows), width)
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(
        [*map(_text, row), *[""] * (width - len(row))][margin:] for row in rows
    )
    if not (
        overrides.decimal_mark
        or any(isinstance(cell, str) and is_number(cell.strip()) for row in rows for cell in row)
    ):
        overrides = replace(overrides, decimal_mark="point")
    data = read_text_table(stream.getvalue().split("\n"), path.stem, read_as, overrides, notes)
    notes.guesses = [
        each for each in notes.guesses if each.override or each.doubtful or "separated" not in each.sentence
    ]
    return data


def _text(cell: Any) -> str:
    return "" if cell is None else " ".join(str(cell).split())[: limits.MOST_NAME_LETTERS]
