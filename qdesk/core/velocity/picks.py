"""A table of RMS velocities, read and changed one CMP at a time."""

from collections.abc import Sequence

import numpy as np

from qdesk.core.arrays import Bools
from qdesk.core.data.positions import POSITION_KEYS
from qdesk.core.data.seismic import Geometry, Layout
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError

Pick = tuple[float, float]
"""A time in seconds and an RMS velocity."""

_POSITION_NAMES = ("inline", "crossline", "cdp", "x_m", "y_m")


def no_picks(places: Geometry) -> Table:
    names = ("inline", "crossline") if places.layout is Layout.CUBE else ("cdp",)
    return Table({name: np.empty(0) for name in (*names, "time_ms", "vrms_m_s")})


def picks_at(table: Table, place: Geometry) -> list[Pick]:
    """Those of one CMP, in order of time. A table without positions has the same at every CMP."""
    rows = np.c_[table.numbers("time_ms") / 1e3, table.numbers("vrms_m_s")][_rows_at(table, place)]
    return sorted((time_s, velocity) for time_s, velocity in rows[np.isfinite(rows).all(axis=1)].tolist())


def with_picks(table: Table, place: Geometry, picks: Sequence[Pick]) -> Table:
    """The table with `picks` in place of those of one CMP. Of picks at one time, the last stays."""
    others = ~_rows_at(table, place)
    new = sorted({round(1e3 * time_s, 2): round(velocity, 1) for time_s, velocity in picks}.items())
    added = {name: np.full(len(new), value) for name, value in _position(table, place).items()}
    added["time_ms"], added["vrms_m_s"] = np.reshape(new, (-1, 2)).T
    columns = {}
    for name, values in table.columns.items():
        blank = np.full(len(new), "" if values.dtype.kind == "U" else np.nan)
        columns[name] = np.concatenate([values[others], added.get(name, blank)])
    return Table(columns)


def _position(table: Table, place: Geometry) -> dict[str, float]:
    """The CMP's value for each column that places the table's rows."""
    names = [name for name in _POSITION_NAMES if table.has(name)]
    names = [name for name in names if len(table) == 0 or np.isfinite(table.numbers(name)).any()]
    if lacking := [name for name in names if getattr(place, name) is None]:
        raise InputError(f"These velocities are placed by {lacking[0]}, which the gathers do not hold.")
    return {name: float(getattr(place, name)[0]) for name in names}


def _rows_at(table: Table, place: Geometry) -> Bools:
    position = _position(table, place)
    # Numbers first, since coordinates may have been rounded.
    keys = sorted(POSITION_KEYS, key=lambda names: "x_m" in names)
    names = next((names for names in keys if set(names) <= set(position)), ())
    rows = np.ones(len(table), bool)
    for name in names:
        rows &= np.abs(table.numbers(name) - position[name]) < 0.51
    return rows
