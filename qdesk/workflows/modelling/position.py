"""Where a well stands in a seismic survey."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.table import Table
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.settings import Applies, always, option

FARTHEST_WELL_M = 1000.0
_PLACE_NAMES = ("coordinates", "CDP", "inline and crossline")


def position_option(applies: Applies = always, section: str = "") -> Any:
    text = "The well's CDP, or its inline and crossline."
    return option((), "Well position", text, unset="the well's", applies=applies, section=section)


def distance_to_well(columns: Mapping[str, Any], well: Well, at: tuple[int, ...]) -> Floats:
    """For each row of `cdp, inline, crossline, x_m, y_m`: in metres, or in traces if `at` is given."""

    def known(*names: str) -> bool:
        return all(columns.get(name) is not None and np.isfinite(columns[name]).any() for name in names)

    if len(at) > 2:
        raise InputError("The well's position", Flag("--at"), " is a CDP, or an inline and a crossline.")
    names = (("x_m", "y_m"), ("cdp",), ("inline", "crossline"))[len(at)]
    point = at or (well.x_m, well.y_m)
    if not known(*names) or None in point:
        lacking = (
            f"The seismic has no {_PLACE_NAMES[len(at)]}"
            if None not in point
            else "The well has no coordinates"
        )
        raise InputError(
            f"{lacking}. Give the well's position", Flag("--at"), " as a CDP, or as inline,crossline."
        )
    squares = [(columns[name] - float(value or 0)) ** 2 for name, value in zip(names, point, strict=True)]
    distance = np.nan_to_num(np.sqrt(np.sum(squares, axis=0)), nan=np.inf)
    if at and distance.min() > 10:
        raise InputError(
            f"The seismic has nothing at {_PLACE_NAMES[len(at)]} {', '.join(map(str, at))}", Flag("--at"), "."
        )
    if distance.min() > FARTHEST_WELL_M:
        raise InputError(
            f"The well lies {distance.min():,.0f} m from the nearest trace. If their coordinate "
            "systems differ, give the well's position",
            Flag("--at"),
            ".",
        )
    return distance


def rows_at_well(table: Table, well: Well, at: tuple[int, ...]) -> Table:
    """The rows of the position nearest the well, of a result with a row a position and interval."""
    names = [name for name in ("cdp", "inline", "crossline", "x_m", "y_m") if table.has(name)]
    columns = {name: table.numbers(name) for name in names}
    if not any(
        np.ptp(values[np.isfinite(values)]) for values in columns.values() if np.isfinite(values).any()
    ):
        return table
    distance = distance_to_well(columns, well, at)
    same = np.ones(len(table), bool)
    for values in columns.values():
        same &= np.isnan(values) | (values == values[distance.argmin()])
    return table.take(same)
