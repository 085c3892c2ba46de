"""Moves the units that people type after each number, as in “500 m”, up into the headings."""

import re

from qdesk.core.errors import InputError
from qdesk.io.text.headings import is_comment
from qdesk.io.text.numbers import is_number
from qdesk.io.text.splitting import split
from qdesk.io.units import find_unit, split_heading

_DIMENSIONS = ("length", "time", "velocity", "angle", "density")
_NUMBER_AND_UNIT = re.compile(r"([-+−]?[\d.,]{1,30}) ?([A-Za-z°][\w/³]{0,7}|°)")
_MOST_LINES = 100_000


def without_units(lines: list[str]) -> tuple[list[str], dict[int, str]]:
    """The lines with bare numbers, and the unit of each column in which most numbers had one."""
    start = [line for line in lines[:100] if re.search(r"\d", line) and not is_comment(line)]
    separator = next((each for each in "\t;|," if sum(each in line for line in start) > len(start) / 2), "")
    if not separator or len(lines) > _MOST_LINES:
        return lines, {}
    rows = [split(line, separator) for line in start]
    units = {}
    for place in sorted({n for row in rows for n, cell in enumerate(row) if _parted(cell)}):
        found = [parted[1] for row in rows if place < len(row) and (parted := _parted(row[place]))]
        if len(found) > len(rows) / 2:
            units[place] = found[0]
    if not units:
        return lines, {}
    return [_bare(line, number, separator, units) for number, line in enumerate(lines, 1)], units


def with_units_of_cells(headings: list[str], units: dict[int, str]) -> list[str]:
    if units and max(units) >= len(headings):
        raise InputError("Its numbers have units after them, but it has no headings. Add a line of headings.")
    for place, unit in units.items():
        name, stated = split_heading(headings[place])
        if stated and _size(stated) != _size(unit):
            raise InputError(f"The column “{headings[place]}” holds values in {unit}. Mend one or the other.")
        headings = [*headings[:place], f"{name} ({unit})", *headings[place + 1 :]]
    return headings


def _bare(line: str, number: int, separator: str, units: dict[int, str]) -> str:
    cells = split(line, separator)
    found = {place: parted for place in units if place < len(cells) and (parted := _parted(cells[place]))}
    for place, (value, unit) in found.items():
        if _size(unit) != _size(units[place]):
            raise InputError(
                f"Line {number} has “{cells[place]}” among values in {units[place]}. Use one unit."
            )
        cells[place] = value
    quoted = ('"' + cell.replace('"', '""') + '"' if separator in cell else cell for cell in cells)
    return separator.join(quoted) if found else line


def _parted(cell: str) -> tuple[str, str] | None:
    found = _NUMBER_AND_UNIT.fullmatch(cell)
    # Names such as 3F and 2S are no quantities.
    is_quantity = found and is_number(found[1]) and _size(found[2]) and found[2] not in ("F", "S", "f")
    return (found[1], found[2]) if found and is_quantity else None


def _size(spelling: str) -> tuple[str, float] | None:
    return next((unit for each in _DIMENSIONS if (unit := find_unit(spelling, each))), None)
