"""Numbers as people and programs write them, and the values that stand for a missing one."""

import re
from collections.abc import Sequence
from itertools import chain

import numpy as np

from qdesk.core.arrays import Bools, Floats
from qdesk.core.messages import Message, Override
from qdesk.io.notes import NeedsOverride, Notes

_MISSING = re.compile(
    r"|[-–—*?.]+|[-+]?nan|n/?a|n\.a\.|null|none|nil|undef(ined)?|missing|no ?data|\(null\)|-?1\.#\w+"
    r"|#(n/a|na|nv|div/0!|value!|num!|ref!)",
    re.IGNORECASE,
)
_NUMBER = re.compile(
    r"[-+−–]?(?:(?:\d{1,3}(?:[,.'’ \u00a0\u202f]\d{3})+|\d+)(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][-+−]?\d+)?"
    r"|[-+]?(?i:inf|infinity)",
    re.ASCII,
)
_PLAIN = str.maketrans("−–dD", "--ee", "'’ \u00a0\u202f")
_GROUPED = {mark: re.compile(rf"[-+−]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ",."}
_USUAL_NULLS = (-999.25, -999.0, -999.99, -999.9, -9999.0, -9999.25, -9999.99, -99999.0, -999999.0, 9999900.0)
POSITIVE_NULLS = (999.25, 9999.0, 9999.25, 99999.0)


def is_number(cell: str) -> bool:
    return len(cell) < 400 and _NUMBER.fullmatch(cell) is not None


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    return is_number(cell) or is_missing(cell)


def find_decimal_mark(
    columns: Sequence[Sequence[str]], separator: str, chosen: str | None, notes: Notes
) -> str:
    """“.” or “,”. A mark before three digits may group thousands, so the other numbers must decide."""
    if chosen:
        return "," if chosen == "comma" else "."
    doubtful, has_points = "", False
    for cell in chain.from_iterable(columns):
        if "," in cell and is_number(cell):
            if cell.rfind(".") > cell.rfind(",") or cell.count(",") > 1:
                return "."
            if separator == ";" or not _GROUPED[","].fullmatch(cell):
                notes.guess("decimal_mark", "Numbers have decimal commas.")
                return ","
            doubtful = cell
        elif not has_points and "." in cell:
            has_points = is_number(cell)
    if has_points:
        doubtful = _doubtful_point(columns) if separator != "," else ""
    if doubtful:
        raise NeedsOverride(
            Message(
                f"In “{doubtful}” the mark may come before decimals or between thousands. Say what comes "
                "before decimals, with ",
                Override("--decimal-mark"),
                " point or ",
                Override("--decimal-mark"),
                " comma.",
            ),
            "decimal_mark",
        )
    return "."


def _doubtful_point(columns: Sequence[Sequence[str]]) -> str:
    """A number such as 1.200 in a column with 950, where no other number shows what points are for."""
    for cell in filter(is_number, chain.from_iterable(columns)):
        if not (_GROUPED["."].fullmatch(cell) or (len(cell) <= 3 and "." not in cell)):
            return ""
    mixed = [cells for cells in columns if any(map(str.isdecimal, cells))]
    return next((cell for cell in chain.from_iterable(mixed) if _GROUPED["."].fullmatch(cell)), "")


def to_numbers(cells: Sequence[str], decimal_mark: str | None) -> tuple[Floats, Bools]:
    """The values, NaN where there is none, and which cells hold other text.

    With no decimal mark, a point and a comma are both taken as one.
    """
    joined = "".join(cells)
    if "_" not in joined and not (decimal_mark == "," and "." in joined):
        try:
            return np.array(cells, dtype=float), np.zeros(len(cells), bool)
        except ValueError:
            pass
    known = {cell: _to_number(cell, decimal_mark) for cell in set(cells)}
    values = np.array([known[cell] for cell in cells], dtype=float)
    return values, np.array([known[cell] is None for cell in cells], dtype=bool)


def _to_number(cell: str, decimal_mark: str | None) -> float | None:
    if not is_number(cell):
        return np.nan if is_missing(cell) else None
    if "," in cell and "." in cell:
        cell = cell.replace("," if cell.rfind(".") > cell.rfind(",") else ".", "")
    elif decimal_mark and _GROUPED[grouping := ",."[decimal_mark == ","]].fullmatch(cell):
        cell = cell.replace(grouping, "")
    try:
        return float(cell.translate(_PLAIN).replace(",", "."))
    except ValueError:
        return None


def without_nulls(values: Floats, also: Sequence[float] = ()) -> tuple[Floats, list[float]]:
    """The values with NaN for the usual nulls, and the nulls that were met.

    A value such as −999 is kept where others lie close to it, as among Petrel's negative times.
    """
    huge = np.isfinite(values) & (np.abs(values) >= 1e29)
    met = np.unique(values[huge])[:3].tolist()
    suspects = np.isin(values, (*_USUAL_NULLS, *also))
    others = values[~suspects & ~huge]
    for null in np.unique(values[suspects]).tolist():
        if not (np.abs(others - null) < 0.02 * abs(null)).any() and not (null > 0 and (others > null).any()):
            met.append(null)
    return np.where(huge | np.isin(values, met), np.nan, values), met
