"""Whole columns as text, many times as quickly as cell by cell.

A column comes back as pieces of rows × bytes, to be laid side by side. Zero bytes are padding.
"""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints

_GROUP = 10_000
_DECIMALS = 16
_POWERS = 10 ** np.arange(_DECIMALS + 1, dtype=np.int64)


def number_pieces(values: Floats, digits: int) -> list[Ints]:
    """As `%g` with so many significant digits, at most 12, writes them. NaN is left empty."""
    size = np.abs(values, dtype=float)
    plain = (size == 0) | ((size >= 1e-4) & (size < 10**digits - 1))
    size[~plain] = 0
    whole, fraction = size.astype(np.int64), np.zeros(len(size), np.int64)
    if (whole != size).any():
        decimals = digits - 1 - np.floor(np.log10(np.where(size > 0, size, 1))).astype(int)
        whole, fraction = np.divmod(np.rint(size * _POWERS[decimals]).astype(np.int64), _POWERS[decimals])
        fraction *= _POWERS[_DECIMALS - decimals]
    pieces = [_mark("-", plain & (values < 0)), *_whole_pieces(whole), _mark("0", plain & (whole == 0))]
    pieces += [_mark(".", fraction > 0), *_fraction_pieces(fraction)]
    if len(others := np.flatnonzero(~plain & ~np.isnan(values))):
        spelt = np.zeros(len(values), "S20")
        spelt[others] = [f"{value:.{digits}g}" for value in values[others].tolist()]
        pieces.append(_as_bytes(spelt))
    return pieces


def text_piece(cells: Sequence[object], spell: Callable[[str], str] = str) -> Ints:
    """Each distinct cell is spelt once."""
    codes = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
    spelt = np.array([spell(str(cell)).encode("utf-8", "replace") for cell in codes], dtype="S")
    return _as_bytes(spelt)[np.fromiter(map(codes.__getitem__, cells), np.intp, len(cells))]


def joined_rows(columns: Sequence[Sequence[Ints]], separator: str) -> str:
    """The lines of a table, from the pieces of each column."""
    every = np.ones(len(columns[0][0]), bool)
    pieces = [piece for column in columns for piece in (*column, _mark(separator, every))]
    return np.hstack([*pieces[:-1], _mark("\n", every)]).tobytes().translate(None, b"\0").decode()


def _whole_pieces(whole: Ints) -> list[Ints]:
    pieces = []
    while whole.any():
        higher = whole // _GROUP
        pieces.append(_as_bytes(_groups(str.lstrip)[whole - _GROUP * (higher - (higher == 0))]))
        whole = higher
    return pieces[::-1]


def _fraction_pieces(fraction: Ints) -> list[Ints]:
    pieces, unit = [], 10**_DECIMALS
    while fraction.any():
        group = fraction // (unit := unit // _GROUP)
        fraction = fraction - unit * group
        pieces.append(_as_bytes(_groups(str.rstrip)[group + _GROUP * (fraction == 0)]))
    return pieces


@cache
def _groups(strip: Callable[[str, str], str]) -> Ints:
    """Every group of four digits in full, and then without its outer zeros."""
    full = [f"{number:04}" for number in range(_GROUP)]
    return np.array([*full, *(strip(each, "0") for each in full)], dtype="S4").view(np.uint32)


def _mark(letter: str, where: Bools) -> Ints:
    return (where * np.uint8(ord(letter)))[:, None]


def _as_bytes(cells: Ints) -> Ints:
    return cells.view(np.uint8).reshape(len(cells), cells.itemsize)
