"""A ZMAP+ or Irap grid as a horizon."""

import re
from pathlib import Path

import numpy as np

from qdesk.core.data.horizon import Horizon
from qdesk.core.errors import InputError
from qdesk.core.maps.grids import Grid
from qdesk.io.grids.irap import BINARY_START, is_irap, read_irap, read_irap_binary
from qdesk.io.grids.zmap import is_zmap, read_zmap
from qdesk.io.notes import Notes
from qdesk.io.overrides import ReadOverrides
from qdesk.io.text.decoding import read_lines
from qdesk.io.text.grid import Column
from qdesk.io.text.quantities import standard_columns

_DEPTH = re.compile(r"depth|tvd", re.IGNORECASE)
_TIME = re.compile(r"twt|two.way|\bms\b|(?<!creation )time(?!\s*:)", re.IGNORECASE)


def is_grid(head: bytes) -> bool:
    """From the first bytes of a file."""
    lines = _first_lines(head)
    return head.startswith(BINARY_START) or any(map(is_irap, lines[:1])) or any(map(is_zmap, lines))


def read_grid_file(path: Path, head: bytes, overrides: ReadOverrides, notes: Notes) -> Horizon:
    if head.startswith(BINARY_START):
        grid, form = read_irap_binary(path.read_bytes()), "binary Irap"
    elif is_irap(_first_lines(head)[0]):
        grid, form = read_irap(read_lines(path, overrides.encoding, notes)), "Irap"
    else:
        grid, form = read_zmap(read_lines(path, overrides.encoding, notes)), "ZMAP+"
    columns, rows = grid.values.shape
    notes.guess(
        "", f"It is a grid in {form} format, of {columns:,} by {rows:,} nodes, read as two-way times."
    )
    words = " ".join([path.stem, *(line for line in _first_lines(head) if line.lstrip()[:1] in "!@")])
    if _DEPTH.search(words) and not _TIME.search(words):
        notes.warn(
            "",
            "Its name or header speaks of depth, but it is read as times. Export it in time.",
        )
    return _horizon(grid, overrides, notes)


def _first_lines(head: bytes) -> list[str]:
    text = head.decode("utf-16" if head[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    return [line for line in text.splitlines() if line.strip()]


def _horizon(grid: Grid, overrides: ReadOverrides, notes: Notes) -> Horizon:
    if not (np.isfinite([*grid.origin_m, *grid.step_m, grid.rotation_deg]).all() and all(grid.step_m)):
        raise InputError("The grid's header gives it no extent. Export it again.")
    if not (known := np.isfinite(grid.values)).any():
        raise InputError("Every node of the grid is empty, so there is no data to read.")
    columns = [Column("", each[known]) for each in (*grid.nodes(), grid.values)]
    table = standard_columns(columns, {"x_m": 0, "y_m": 1, "time_ms": 2}, overrides, notes)
    return Horizon(table["time_ms"] / 1000, x_m=table["x_m"], y_m=table["y_m"], warnings=notes.warnings)
