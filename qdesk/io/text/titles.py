"""What lies above a table's rows: titles, comments, headings and a row of units."""

import re
from collections import Counter
from dataclasses import dataclass

from qdesk.core.errors import InputError
from qdesk.io.tables import from_text_cell
from qdesk.io.text.headings import is_comment, is_known, known_count, split_headings, uncommented
from qdesk.io.text.numbers import is_missing, is_number, is_value
from qdesk.io.text.splitting import SPACES, join_names, split
from qdesk.io.units import is_unit, split_heading

MOST_TITLE_LINES = 300
NO_ROWS = "It holds no rows of numbers, so there is no data to read."


@dataclass(frozen=True)
class Shape:
    """What most rows look like."""

    separator: str
    width: int
    number_count: int
    has_names: bool

    @staticmethod
    def of(rows: list[list[str]], separator: str) -> "Shape":
        # Titles come first, so where there is a tie the later rows decide.
        rows = [row for row in reversed(rows) if any(map(is_number, row))]
        if not rows:
            raise InputError(NO_ROWS)
        has_names = sum(not all(map(is_value, row)) for row in rows) > len(rows) / 2
        widths = Counter(map(len, join_names(rows, 0) if separator == SPACES and has_names else rows))
        counts = Counter(sum(map(is_number, row)) for row in rows)
        return Shape(separator, widths.most_common(1)[0][0], counts.most_common(1)[0][0], has_names)

    def is_like(self, cells: list[str]) -> bool:
        """Whether a line is surely a row, and no title with a number in it."""
        values, numbers = sum(map(is_value, cells)), sum(map(is_number, cells))
        if self.has_names:
            is_full = len(cells) >= self.width and values >= self.number_count
            return is_full and numbers > 0 and not cells[0].endswith(":")
        return len(cells) == self.width and values > len(cells) / 2 and numbers >= min(2, self.width)

    def could_be(self, cells: list[str]) -> bool:
        """Whether a line among the rows is one, though perhaps a faulty one."""
        if len(cells) == self.width > 1 and self.separator != SPACES:
            return any(re.search(r"\d", cell) or is_missing(cell) for cell in cells if cell) or (
                self.has_names and sum(map(is_missing, cells)) >= self.number_count
            )
        if self.has_names:
            return len(cells) > 1 and any(map(is_number, cells))
        return bool(cells) and (is_number(cells[0]) or sum(map(is_number, cells)) > len(cells) / 2)


def likely_heading_line(lines: list[str], numbers: list[int]) -> int | None:
    """The line near the top with the most known headings, if it is no comment and rows follow it."""
    best, most, rows_after = None, 1, 0
    for number in numbers[:MOST_TITLE_LINES]:
        line = lines[number]
        if any(map(is_number, re.split(r'[\s,;|"]+', uncommented(line)[:2000]))):
            rows_after += not is_comment(line)
        elif (count := known_count(line)) > most or (count == most > 1 and not rows_after):
            best, most, rows_after = number, count, 0
        if best is not None and rows_after > 2:
            break
    return best if best is not None and rows_after and not is_comment(lines[best]) else None


def find_headings(titles: list[str], shape: Shape) -> tuple[list[str], int]:
    """The best headings in the lines above the first sure row, and how many of the lines they end."""
    best, best_place, best_score = [], -1, (False, 0)
    is_units = [_is_row_of_units(title, shape) for title in titles]
    for place, title in reversed(list(enumerate(titles))):
        cells = split_headings(title, shape.separator, shape.width)
        score = (len(cells) == shape.width, sum(map(is_known, cells)))
        is_last = all(is_units[place + 1 :])
        if not is_units[place] and score > best_score and _are_headings(cells, title, is_last, shape):
            best, best_place, best_score = [from_text_cell(cell) for cell in cells], place, score
    if best and is_units[best_place + 1 : best_place + 2] == [True]:
        return _with_units(best, split(uncommented(titles[best_place + 1]), shape.separator)), best_place + 2
    return best, best_place + 1


def _are_headings(cells: list[str], line: str, is_last: bool, shape: Shape) -> bool:
    named = [cell for cell in cells if cell]
    known, fits = sum(map(is_known, named)), len(cells) == shape.width
    if known < 2 and any(map(is_number, named)):
        return False
    if (fits and known) or (known == len(named) >= 2 and shape.has_names):
        return True
    if is_comment(line):
        return False
    # Headings that do not fit are kept so that the misfit is reported, and strange ones so that they show.
    return known >= max(2, len(named) / 2) or (
        fits and is_last and len(named) >= max(2, shape.width - 1) and shape.separator != SPACES
    )


def _is_row_of_units(line: str, shape: Shape) -> bool:
    marks = [cell for cell in split(uncommented(line), shape.separator) if not is_missing(cell)]
    has_others = any(is_known(mark) or is_number(mark) for mark in marks)
    return bool(marks) and sum(map(is_unit, marks)) >= len(marks) / 2 and not has_others


def _with_units(headings: list[str], units: list[str]) -> list[str]:
    # Spaces cannot show which column has no unit, but names have none.
    names = [n for n, heading in enumerate(headings) if heading.lower() in ("name", "formation", "marker")]
    if len(names) == len(headings) - len(units) == 1:
        units = [*units[: names[0]], "", *units[names[0] :]]
    if len(units) != len(headings):
        raise InputError(
            f"It has {len(headings)} headings but {len(units)} units under them. "
            "Put each unit in its heading, as in Depth(ft)."
        )
    return [
        heading if is_missing(unit) or split_heading(heading)[1] else f"{heading} ({unit.strip('()[]')})"
        for heading, unit in zip(headings, units, strict=True)
    ]
