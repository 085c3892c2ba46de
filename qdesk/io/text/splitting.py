"""Finds what separates the cells of a table, and splits its lines."""

import csv
import re
from collections import Counter
from collections.abc import Sequence

from qdesk.io.text.numbers import is_number, is_value

SPACES = " "
WIDE_GAPS = "  "
SEPARATOR_WORDS = {
    "\t": "tabs",
    ";": "semicolons",
    "|": "bars",
    ",": "commas",
    SPACES: "spaces",
    WIDE_GAPS: "runs of spaces",
}
_WORD = re.compile(r'"([^"]*)"|([^ \t]+)')
_WIDE_GAP = re.compile(r"[ \t]{2,}|\t")


def split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return [(quoted or word).strip() for quoted, word in _WORD.findall(line)]
    if separator == WIDE_GAPS:
        return [cell.strip('"') for cell in _WIDE_GAP.split(line.strip())]
    cells = line.split(separator)
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            cells = line.replace('"', "").split(separator)
    return [cell.strip() for cell in cells]


def find_separator(lines: Sequence[str], heading: str) -> str:
    """The separator of these lines of data. `heading` is the line that seems to name the columns, if any."""
    for separator in ("\t", ";", "|", ","):
        rows = [split(line, separator) for line in lines]
        with_numbers = [row for row in rows if len(row) > 1 and any(map(is_number, row))]
        if separator in heading and {len(row) for row in rows} == {len(split(heading, separator))}:
            if separator != "\t":
                return separator
        elif len(with_numbers) < 0.5 * len(rows) and not (with_numbers and separator in heading):
            continue
        if separator == "\t" and _tabs_only_align(with_numbers, heading):
            break
        if separator != "," or not _commas_mark_decimals(lines, heading):
            return separator
    by_words, by_gaps = ([split(line, each) for line in lines] for each in (SPACES, WIDE_GAPS))
    width, count = Counter(map(len, by_gaps)).most_common(1)[0]
    if width > 1 and count >= 0.8 * len(lines) and by_words != by_gaps and not _joins_numbers(by_gaps):
        return WIDE_GAPS
    return SPACES


def join_names(rows: list[list[str]], width: int) -> list[list[str]]:
    """Rows that were split at spaces, with the words of each name joined again.

    `width` is the number of headings, or zero. The name lies between the numbers that start every row and
    those that end it; a word that starts every row, such as the well's name, is a column of its own.
    """
    worded = [row for row in rows if not all(map(is_value, row))]
    if len(worded) < 0.5 * len(rows) or {len(row) for row in rows} == {width}:
        return rows
    before, after = (min(_leading_values(row[::step]) for row in worded) for step in (1, -1))
    if len({row[before] for row in worded}) == 1 and width in (0, before + after + 2):
        before += all(len(row) > before + after + 1 for row in worded)
    if width:
        after = min(after, width - before - 1)
    if after < 0 or (width and before + after + 1 != width):
        return rows
    return [
        [*row[:before], " ".join(row[before : len(row) - after]), *row[len(row) - after :]]
        if len(row) > before + after
        else row
        for row in rows
    ]


def _leading_values(row: list[str]) -> int:
    return next(place for place, cell in enumerate(row) if not is_value(cell))


def _joins_numbers(rows: list[list[str]]) -> bool:
    return any(" " in cell and all(map(is_number, cell.split())) for row in rows for cell in row)


def _tabs_only_align(rows: list[list[str]], heading: str) -> bool:
    widths = {len(row) for row in rows}
    if widths == {heading.count("\t") + 1}:
        return False
    filled = {sum(map(bool, row)) for row in rows}
    return _joins_numbers(rows) or (len(filled) == 1 and any("" in row[:-1] for row in rows))


def _commas_mark_decimals(lines: Sequence[str], heading: str) -> bool:
    rows = [split(line, SPACES) for line in lines if "," in line]
    fitting = [
        row
        for row in rows
        if len(row) > 1 and all(is_number(word) and word[-1] != "," for word in row if "," in word)
    ]
    return len(fitting) >= 0.8 * len(rows) and "," not in heading
