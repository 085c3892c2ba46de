"""ZMAP+ grids. Each column runs from north to south, and the columns from west to east; they cannot turn."""

import re
from pathlib import Path

import numpy as np

from qdesk.core.errors import InputError
from qdesk.core.maps.grids import Grid
from qdesk.io.atomic import replacing
from qdesk.io.grids.numbers import checked_shape, numbers_in, write_lines

NULL = -99999.0
"""Exact in single precision, in which some readers compare it."""
LARGE_NULL = 1e30
_START = re.compile(r"\s*@.*,\s*GRID\s*,", re.IGNORECASE)
_WIDTH, _PER_LINE = 16, 5
_LEAST_FIELDS = 11


def is_zmap(line: str) -> bool:
    return bool(_START.match(line[:500]))


def read_zmap(lines: list[str]) -> Grid:
    lines = [line for line in lines if line.strip() and not line.lstrip().startswith("!")]
    start = next((n for n, line in enumerate(lines) if is_zmap(line)), len(lines))
    end = next((n for n in range(start + 1, len(lines)) if lines[n].lstrip().startswith("@")), start)
    fields = [
        each.strip() for line in lines[start + 1 : end] for each in line.strip().removesuffix(",").split(",")
    ]
    if len(fields) < _LEAST_FIELDS:
        raise InputError("The ZMAP+ grid's header is cut short. Export it again.")
    null_texts = [each.upper().replace("D", "E") for each in fields[1:3] if each]
    width, decimals, rows, columns, west, east, south, north = numbers_in(
        [fields[0], fields[3] or "0", *fields[5:11]], "The ZMAP+ header"
    )
    body = [
        line
        for line in lines[end + 1 :]
        if not line.startswith(("+ ", "@")) or line[2:].lstrip()[:1].isdigit()
    ]
    words = " ".join(body).split()
    if (
        len(words) < rows * columns and 1 <= width <= 100
    ):  # Numbers that fill their fields have no space between.
        words = [
            line[at : at + int(width)] for line in body for at in range(0, len(line.rstrip()), int(width))
        ]
    shape = checked_shape(columns, rows, len(words))
    values = numbers_in(
        [("nan" if word.strip().upper() in null_texts else word) for word in words], "The ZMAP+ grid"
    )
    for null in (
        numbers_in([each], "The ZMAP+ header")[0] for each in null_texts if re.match(r"[-+.\d]", each)
    ):
        values[np.abs(values - null) <= 1e-6 * abs(null)] = np.nan
    if not any("." in word or "E" in word.upper() for word in words) and 0 < decimals < 20:
        values /= 10**decimals  # The format lets a file leave its decimal points out.
    values[np.abs(values) >= 0.99 * LARGE_NULL] = np.nan
    steps = ((east - west) / max(columns - 1, 1), (north - south) / max(rows - 1, 1))
    return Grid(values.reshape(shape)[:, ::-1], (west, south), steps)


def write_zmap(grid: Grid, path: Path) -> None:
    (columns, rows), (west, south), (x_step, y_step) = grid.values.shape, grid.origin_m, grid.step_m
    limits = (west, west + (columns - 1) * x_step, south, south + (rows - 1) * y_step)
    null = NULL if np.nanmin(grid.values) > NULL + 1 else LARGE_NULL
    with replacing(path) as scratch, scratch.open("w", encoding="ascii", newline="\n") as stream:
        stream.write(f"@GRID, GRID, {_PER_LINE}\n{_WIDTH}, {null:.7E}, , 7, 1\n")
        stream.write(f"{rows}, {columns}, {', '.join(f'{each:.4f}' for each in limits)}\n0.0, 0.0, 0.0\n@\n")
        for column in np.where(np.isfinite(grid.values), grid.values, null):
            write_lines(stream, column[::-1], f"%{_WIDTH}.7E", _PER_LINE)
