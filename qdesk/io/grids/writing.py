"""A writer of maps for each suffix. No file holds prose; those of points leave holes out."""

from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.errors import InputError
from qdesk.core.maps.grids import Grid, grid_of
from qdesk.core.maps.map import Map
from qdesk.io.atomic import replacing
from qdesk.io.grids.irap import write_irap, write_irap_binary
from qdesk.io.grids.zmap import write_zmap

_ROWS_AT_ONCE = 20_000


def write_xyz(values: Map, path: Path) -> None:
    _write_points(_points(values), "%.3f %.3f %.8g\n", path)


def write_charisma(values: Map, path: Path) -> None:
    points = _points(values)
    if values.inline is None or values.crossline is None:
        raise _lacks("inlines and crosslines, which Charisma needs")
    numbers = np.c_[values.inline, values.crossline][np.isfinite(values.values)]
    _write_points(np.c_[numbers, points], "INLINE : %7d XLINE : %7d %15.5f %15.5f %#15.8g\n", path)


def _as_grid(write: Callable[[Grid, Path], None], may_turn: bool) -> Callable[[Map, Path], None]:
    def writer(values: Map, path: Path) -> None:
        _points(values)
        grid = grid_of(values, may_turn)
        if np.isnan(grid.values).all():
            raise InputError(
                "Its points are too sparse to fill any node of a grid. Write it as .xyz or .csv."
            )
        write(grid, path)

    return writer


def _points(values: Map) -> Floats:
    if values.x_m is None or values.y_m is None or not (values.x_m.any() or values.y_m.any()):
        raise _lacks("X and Y")
    if not (known := np.isfinite(values.values)).any():
        raise InputError("The map has no values to write.")
    return np.c_[values.x_m, values.y_m, values.values][known]


def _lacks(what: str) -> InputError:
    return InputError(
        f"It has no {what}. Write it as .csv, or take them from its survey: with Export for mapping in the "
        "window, or `qdesk export` with its seismic."
    )


def _write_points(rows: Floats, form: str, path: Path) -> None:
    with replacing(path) as scratch, scratch.open("w", encoding="ascii", newline="\n") as stream:
        for first in range(0, len(rows), _ROWS_AT_ONCE):
            block = rows[first : first + _ROWS_AT_ONCE]
            stream.write(form * len(block) % tuple(block.ravel().tolist()))


MAP_WRITERS: Mapping[str, Callable[[Map, Path], None]] = {
    ".xyz": write_xyz,
    ".zmap": _as_grid(write_zmap, may_turn=False),
    ".irap": _as_grid(write_irap, may_turn=True),
    ".gri": _as_grid(write_irap_binary, may_turn=True),
    ".charisma": write_charisma,
}
