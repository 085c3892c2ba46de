"""The data section of a LAS file. A value never moves to another curve's column unnoticed."""

import re
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.errors import InputError
from qdesk.io.limits import check_table_size
from qdesk.io.notes import Notes
from qdesk.io.text.numbers import is_number, to_numbers
from qdesk.io.text.splitting import SPACES, join_names, split

Line: TypeAlias = tuple[int, str]
"""A line's number, from 1, and its text."""

_STAMP = re.compile(r"(\b\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4}) {1,3}(?=\d{1,2}:\d\d)")


def read_values(
    lines: list[Line], mnemonics: list[str], wrapped: bool, delimiter: str, notes: Notes
) -> Floats:
    """Depths × curves, with NaN for whatever is not a number."""
    count = len(mnemonics)
    if len(lines) > 1 and lines[0][1].upper().split()[:1] == [mnemonics[0].upper()]:
        lines = lines[1:]
    lines = _with_stamps_joined(lines, count)
    separator = _separator([text for _, text in lines[:50]], count, wrapped, delimiter.upper())
    try:
        texts = [text for _, text in lines]
        values = np.loadtxt(
            texts, delimiter=None if separator == SPACES else separator, comments=None, ndmin=2
        )
        if values.shape[1] == count:
            return _without_words(values, mnemonics, np.asarray(np.isnan(values).any(axis=0)), notes)
    except ValueError:
        pass
    rows = [split(text, separator) for _, text in lines]
    if wrapped or (count > 2 and len(rows) > 2 and len(rows[0]) == 1 and count not in map(len, rows[:20])):
        rows = _unwrapped(lines, rows, count, notes)
    else:
        rows = _checked(lines, rows, count, separator, notes)
    check_table_size(len(rows), count)
    columns = list(zip(*rows, strict=True))
    values = np.column_stack([to_numbers(cells, None)[0] for cells in columns])
    has_words = [
        any(cells[row] for row in np.flatnonzero(np.isnan(values[:, n]))) for n, cells in enumerate(columns)
    ]
    return _without_words(values, mnemonics, np.array(has_words), notes)


def read_cells(lines: list[Line], count: int, delimiter: str) -> list[list[str]]:
    """Rows of `count` cells of text, a line each."""
    lines = _with_stamps_joined(lines, count)
    texts = [text for _, text in lines]
    check_table_size(len(lines), count)
    declared = {"COMMA": ",", "TAB": "\t"}.get(delimiter.upper())
    separator = declared if declared and declared in texts[0] else _separator(texts[:50], count, False, "")
    rows = [split(text, separator) for text in texts]
    rows = (
        join_names(rows, count) if separator == SPACES else [row + [""] * (count - len(row)) for row in rows]
    )
    return _checked(lines, rows, count, separator, Notes())


def _with_stamps_joined(lines: list[Line], count: int) -> list[Line]:
    """A date and a time of day are one curve's value, unless ~Curve has a place for each."""
    if not _STAMP.search(lines[0][1][:2000]) or len(lines[0][1].split()) == count:
        return lines
    return [(number, _STAMP.sub(r"\1T", text)) for number, text in lines]


def _without_words(values: Floats, mnemonics: list[str], has_words: Floats, notes: Notes) -> Floats:
    if has_words.any():
        listing = ", ".join(np.array(mnemonics)[has_words][:8])
        notes.warn(
            "", f"Entries in {listing} that are not numbers, such as NaN or ****, are read as missing."
        )
    return values


def _separator(texts: list[str], count: int, wrapped: bool, declared: str) -> str:
    """The declared delimiter is often wrong, so the one that gives each curve a value comes first."""
    options = [each for each in (";", "\t", ",") if any(each in text for text in texts)]
    for separator in (*options, SPACES):
        rows = [split(text, separator) for text in texts]
        fitting = [row for row in rows if len(row) in (count, count + (not row[-1])) and is_number(row[0])]
        if len(fitting) > len(rows) / 2 and (
            separator != "," or declared == "COMMA" or not _has_gaps(fitting)
        ):
            return separator
    is_comma = "," in options and (
        declared == "COMMA" or not (wrapped or _has_gaps([split(t, ",") for t in texts]))
    )
    return ";" if ";" in options else "," if is_comma else SPACES


def _has_gaps(rows: list[list[str]]) -> bool:
    return any(re.search(r"\d\s+-?\d", cell) for row in rows for cell in row)


def _checked(
    lines: list[Line], rows: list[list[str]], count: int, separator: str, notes: Notes
) -> list[list[str]]:
    whole = next((text for (_, text), row in zip(lines, rows, strict=True) if len(row) == count), "")
    edges = [0, *(word.end() for word in re.finditer(r"\S+", whole))]
    for place, ((number, text), row) in enumerate(zip(lines, rows, strict=True)):
        if len(row) >= count and not any(row[count:]):
            rows[place] = row[:count]
        elif separator == SPACES and len(row) < count and (parted := _parted(text, edges, count)):
            rows[place] = parted
        elif place == len(rows) - 1 and place and len(row) < count:
            notes.warn(
                "", f"The last line, {number}, has only {len(row)} of {count} values, and is left out."
            )
            return rows[:-1]
        else:
            raise InputError(
                f"Line {number} has {len(row)} values, but ~Curve names {count} curves. "
                "Mend that line or the list of curves."
            )
    return rows


def _parted(text: str, edges: list[int], count: int) -> list[str] | None:
    """Values that have run together: parted at minus signs, or where a whole line's columns end."""
    cells = re.sub(r"(?<=\d)-(?=[\d.])", " -", text).split()
    if len(cells) == count:
        return cells
    cells = [text[begin:end].strip() for begin, end in pairwise(edges)]
    is_aligned = len(text.rstrip()) == edges[-1] and all(text[end - 1] != " " for end in edges[1:])
    fits = is_aligned and len(cells) == count and all(is_number(cell) or set(cell) == {"*"} for cell in cells)
    return cells if fits and not any(" " in cell for cell in cells) else None


def _unwrapped(lines: list[Line], rows: list[list[str]], count: int, notes: Notes) -> list[list[str]]:
    """Each depth's values must end with a line, and start as the first depth's do."""
    records: list[list[str]] = [[]]
    starts_alone, start = len(rows[0]) == 1, lines[0][0]
    for (number, text), row in zip(lines, rows, strict=True):
        row = row[:-1] if not row[-1] else row
        if not all(map(is_number, row)):
            row = [part for cell in row for part in re.split(r"(?<=\d)(?=-[\d.])", cell)]
        if len(records[-1]) + len(row) > count or (not records[-1] and starts_alone and len(row) > 1):
            raise InputError(
                f"The wrapped values from line {start} to line {number}, “{text.strip()[:30]}”, do not match "
                f"the {count} curves that ~Curve names. Mend those lines or the list of curves."
            )
        start = start if records[-1] else number
        records[-1] += row
        if len(records[-1]) == count:
            records.append([])
    if len(records) == 1:
        raise InputError(f"From line {start} it has fewer values than the {count} curves that ~Curve names.")
    if records[-1]:
        notes.warn("", f"The last depth, from line {start}, has too few values, and is left out.")
    steps = np.sign(np.diff(to_numbers([record[0] for record in records[:-1]], None)[0]))
    if min((steps > 0).sum(), (steps < 0).sum()) > 0.05 * len(steps) + 1:
        raise InputError(
            "Its wrapped depths go up and down, so values are missing or extra. Export it unwrapped."
        )
    return records[:-1]
