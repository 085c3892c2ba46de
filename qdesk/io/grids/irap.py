"""Irap classic grids (RMS, Petrel), as text or binary. X runs fastest, from the origin; the grid may turn."""

import struct
from pathlib import Path

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.errors import InputError
from qdesk.core.maps.grids import Grid
from qdesk.io.atomic import replacing
from qdesk.io.grids.numbers import checked_shape, numbers_in, write_lines

NULL = 9999900.0
BINARY_NULL = 1e30
_MARK = -996
BINARY_START = struct.pack(">2i", 32, _MARK)
_HEADER_WORDS = 19
# Three Fortran records, each between two counts of its bytes.
_BINARY_HEADER = struct.Struct(">3i6f3i3f2i7ii")
_VALUES_AT_ONCE = 60_000


def is_irap(first_line: str) -> bool:
    words = first_line.split()
    return len(words) >= 4 and words[0] == str(_MARK)


def read_irap(lines: list[str]) -> Grid:
    numbers = numbers_in(" ".join(lines).split(), "The Irap grid")
    if len(numbers) < _HEADER_WORDS:
        raise InputError("The Irap grid's header is cut short. Export it again.")
    _, rows, x_step, y_step, x_first, _, y_first, _, columns, rotation, x_pivot, y_pivot = numbers[:12]
    values = _nodes(numbers[_HEADER_WORDS:], columns, rows, NULL)
    return _turned(values, (x_first, y_first), (x_step, y_step), rotation, (x_pivot, y_pivot))


def read_irap_binary(content: bytes) -> Grid:
    if len(content) < _BINARY_HEADER.size:
        raise InputError("The Irap grid's header is cut short. Export it again.")
    _, _, rows, x_first, _, y_first, _, x_step, y_step, _, _, columns, rotation, *pivot = (
        _BINARY_HEADER.unpack_from(content)[:15]
    )
    records, at = [np.empty(0)], _BINARY_HEADER.size
    while (
        at + 4 <= len(content)
        and 0 < (size := struct.unpack_from(">i", content, at)[0]) <= len(content) - at - 4
    ):
        records.append(np.frombuffer(content, ">f4", size // 4, at + 4))
        at += size + 8
    values = _nodes(np.concatenate(records), columns, rows, 0.99 * BINARY_NULL)
    return _turned(values, (x_first, y_first), (x_step, y_step), rotation, (pivot[0], pivot[1]))


def write_irap(grid: Grid, path: Path) -> None:
    (columns, rows), (x, y), (x_step, y_step) = grid.values.shape, grid.origin_m, grid.step_m
    values = grid.values.T.ravel()
    if np.nanmax(values) >= NULL:
        raise InputError(
            f"Irap text takes values from {NULL:.0f} up for holes. Write this map as .gri or .zmap."
        )
    values = np.where(np.isfinite(values), values, NULL)
    with replacing(path) as scratch, scratch.open("w", encoding="ascii", newline="\n") as stream:
        stream.write(f"{_MARK} {rows} {x_step:.9f} {y_step:.9f}\n")
        stream.write(f"{x:.4f} {x + (columns - 1) * x_step:.4f} {y:.4f} {y + (rows - 1) * y_step:.4f}\n")
        stream.write(f"{columns} {grid.rotation_deg % 360:.8f} {x:.4f} {y:.4f}\n0 0 0 0 0 0 0\n")
        for first in range(0, len(values), _VALUES_AT_ONCE):
            write_lines(stream, values[first : first + _VALUES_AT_ONCE], " %#.8g", 6)


def write_irap_binary(grid: Grid, path: Path) -> None:
    (columns, rows), (x, y), (x_step, y_step) = grid.values.shape, grid.origin_m, grid.step_m
    limits = (x, x + (columns - 1) * x_step, y, y + (rows - 1) * y_step)
    first = (32, _MARK, rows, *limits, x_step, y_step, 32)
    header = _BINARY_HEADER.pack(*first, 16, columns, grid.rotation_deg % 360, x, y, 16, 28, *[0] * 7, 28)
    records = np.full((rows, columns + 2), 4 * columns, ">i4")
    records[:, 1:-1].view(">f4")[:] = np.where(np.isfinite(grid.values), grid.values, BINARY_NULL).T
    with replacing(path) as scratch:
        scratch.write_bytes(header + records.tobytes())


def _nodes(values: Floats, columns: float, rows: float, null: float) -> Floats:
    return np.where(values < null, values, np.nan).reshape(
        checked_shape(columns, rows, len(values)), order="F"
    )


def _turned(
    values: Floats,
    first: tuple[float, float],
    steps: tuple[float, float],
    rotation: float,
    pivot: tuple[float, float],
) -> Grid:
    """The header gives the first node as it lay before the grid was turned about the pivot."""
    origin = complex(*pivot) + (complex(*first) - complex(*pivot)) * np.exp(1j * np.radians(rotation))
    return Grid(values, (origin.real, origin.imag), steps, rotation)
