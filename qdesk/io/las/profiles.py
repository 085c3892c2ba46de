"""Q against depth as logs, for programs that draw it beside a well's others."""

import dataclasses
import math
import re
from pathlib import Path

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.table import Table, with_q_bounds
from qdesk.core.data.well import Curve, Well
from qdesk.core.errors import InputError
from qdesk.io.las.writing import write_las

_LONGEST_STEP_M, _MOST_ROWS = 0.5, 200_000
_CURVES = {
    "q": ("Q", "", "Quality factor"),
    "q_low": ("Q_LOW", "", "Low end of the 95% interval of Q"),
    "q_high": ("Q_HIGH", "", "High end of the 95% interval of Q; null if unbounded"),
    "inv_q": ("INVQ", "", "1/Q"),
    "inv_q_low": ("INVQ_LOW", "", "Low end of the 95% interval of 1/Q"),
    "inv_q_high": ("INVQ_HIGH", "", "High end of the 95% interval of 1/Q"),
    "inv_q_stratigraphic": ("INVQ_STRAT", "", "1/Q from layering"),
    "inv_q_intrinsic": ("INVQ_INTR", "", "Intrinsic 1/Q"),
    "f_low_hz": ("F_LOW", "Hz", "Low end of the band"),
    "f_high_hz": ("F_HIGH", "Hz", "High end of the band"),
    "flag": ("FLAG", "", "1 where the value is doubtful; ~Other says why"),
}


def write_q_las(table: Table, path: Path, name: str = "", well: Well | None = None) -> None:
    """`table` has rows at `depth_m`, or from `top_m` to `base_m`. `well` gives its name, place and datum.

    Intervals become blocks at a regular step; where they overlap, a depth takes the one centred nearest.
    With several methods, each has its own curves.
    """
    table = with_q_bounds(table)
    is_blocky = table.has("top_m", "base_m")
    if len(table) == 0 or not (is_blocky or table.has("depth_m")):
        raise InputError("LAS needs rows of Q against depth. Write this result as CSV.")
    top_m, base_m = (table.numbers(each if is_blocky else "depth_m") for each in ("top_m", "base_m"))
    depth_m = _regular_m(top_m, base_m) if is_blocky else np.unique(top_m)
    flags = np.asarray(table.columns.get("flag", np.full(len(table), "")), str)
    methods = np.asarray(table.columns.get("method", np.full(len(table), "")), str)
    names = list(dict.fromkeys(methods.tolist()))
    curves = []
    for method in names:
        rows = _rows_at(depth_m, top_m, base_m, np.flatnonzero(methods == method))
        ending = "_" + re.sub(r"\W", "_", method).upper() if len(names) > 1 else ""
        for column, (mnemonic, unit, description) in _CURVES.items():
            if column in table.columns:
                values = np.append(flags != "" if column == "flag" else table.numbers(column), np.nan)
                curves.append(Curve(mnemonic + ending, values[rows], unit, description=description))
    remarks = [f"Method: {', '.join(names)}"] if any(names) else []
    remarks += [
        f"{top:g} to {base:g} m: {flag}" for top, base, flag in zip(top_m, base_m, flags, strict=True) if flag
    ]
    known = well or Well(path.stem, depth_m, ())
    write_las(
        dataclasses.replace(known, name=name or known.name, depth_m=depth_m, curves=tuple(curves)),
        path,
        remarks,
    )


def _regular_m(top_m: Floats, base_m: Floats) -> Floats:
    first_m, last_m = float(np.nanmin(top_m)), float(np.nanmax(base_m))
    step_m = min(_LONGEST_STEP_M, max(float(np.nanmin(base_m - top_m)) / 2, 0.01))
    step_m = max(step_m, (last_m - first_m) / _MOST_ROWS)
    return step_m * np.arange(math.ceil(first_m / step_m), math.floor(last_m / step_m) + 1)


def _rows_at(depth_m: Floats, top_m: Floats, base_m: Floats, rows: Ints) -> Ints:
    """The row that holds each depth, or −1. A shared boundary belongs to the interval below it."""
    found, nearest_m = np.full(len(depth_m), -1), np.full(len(depth_m), np.inf)
    for row in rows[np.argsort(top_m[rows], kind="stable")]:
        inside = slice(np.searchsorted(depth_m, top_m[row]), np.searchsorted(depth_m, base_m[row], "right"))
        away_m = np.abs(depth_m[inside] - (top_m[row] + base_m[row]) / 2)
        away_m[depth_m[inside] == base_m[row]] = np.finfo(float).max
        found[inside] = np.where(away_m < nearest_m[inside], row, found[inside])
        nearest_m[inside] = np.minimum(away_m, nearest_m[inside])
    return found
