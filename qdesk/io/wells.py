"""Makes a well of the columns of a LAS file or a table."""

import dataclasses
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.well import Curve, Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Message, Override
from qdesk.io.log_roles import with_roles
from qdesk.io.notes import Notes
from qdesk.io.overrides import ReadOverrides
from qdesk.io.sense import check_well
from qdesk.io.text.numbers import POSITIVE_NULLS, without_nulls
from qdesk.io.units import find_unit

_HEADER_MNEMONICS = {
    "x_m": "XCOORD X XWELL XLOC X_COORD EASTING EAST UTMX SURFX",
    "y_m": "YCOORD Y YWELL YLOC Y_COORD NORTHING NORTH UTMY SURFY",
    "kb_m": "EREF EKB KB KBE RKB EDF DF DFE RTE ELZ",
    "ground_m": "EGL GL GLE",
    "reference_m": "SRD ESRD",
}


def metres_per_unit(spelling: str, what: str, overrides: ReadOverrides, notes: Notes) -> float:
    """The size of the unit of some lengths: the user's, or else the file's, or else a metre."""
    stated = find_unit(spelling, "length")
    if chosen := overrides.metres_per_unit:
        if stated and stated.size != chosen:
            notes.has_other_unit = True
            notes.warn(
                "depth_unit",
                Message(
                    f"The file gives {what} in {stated.name}, but ", Override("--depth-unit"), " is followed."
                ),
            )
        return chosen
    if stated:
        notes.guess("depth_unit", f"The file gives {what} in {stated.name}.")
        return stated.size
    notes.warn(
        "depth_unit",
        Message(
            f"No known unit is given for {what}, so metres are assumed. For feet, give ",
            Override("--depth-unit"),
            " ft.",
        ),
    )
    return 1.0


def make_well(
    name: str, depth_m: Floats, curves: list[Curve], overrides: ReadOverrides, notes: Notes
) -> Well:
    """Rows by increasing depth, with NaN for nulls, distinct mnemonics, and roles."""
    rows = _rows_by_depth(depth_m := _downwards(depth_m, notes), notes)
    totals, seen = Counter(curve.mnemonic for curve in curves), Counter[str]()
    cleaned, nulls, holders = [], set(), []
    for curve in curves:
        values, met = without_nulls(
            np.where(np.isinf(curve.values), np.nan, curve.values)[rows], POSITIVE_NULLS
        )
        seen[curve.mnemonic] += 1
        mnemonic = curve.mnemonic + (f":{seen[curve.mnemonic]}" if totals[curve.mnemonic] > 1 else "")
        cleaned.append(dataclasses.replace(curve, mnemonic=mnemonic, values=values))
        nulls |= set(met)
        holders += [mnemonic] if met else []
    if nulls:
        listing = ", ".join(f"{null:g}" for null in sorted(nulls)[:5])
        notes.warn(
            "",
            f"Values of {listing} in {', '.join(holders[:8])} are not a declared null, but are read as "
            "missing.",
        )
    with_role = with_roles(cleaned, overrides, notes)
    well = Well(name, depth_m[rows], with_role)
    check_well(well, notes)
    return dataclasses.replace(well, warnings=notes.warnings)


def with_header(well: Well, uwi: str, lengths: Mapping[str, tuple[float, str]], depth_unit: str) -> Well:
    """`lengths` has a value and its unit for each mnemonic. An elevation with no unit has `depth_unit`."""
    found: dict[str, Any] = {}
    for name, mnemonics in _HEADER_MNEMONICS.items():
        usual = "m" if name in ("x_m", "y_m") else depth_unit if find_unit(depth_unit, "length") else "m"
        for value, spelling in (lengths[each] for each in mnemonics.split() if each in lengths):
            if np.isfinite(value) and (unit := find_unit(spelling or usual, "length")):
                found.setdefault(name, value * unit.size)
    return dataclasses.replace(well, uwi=uwi, **found)


def _downwards(depth_m: Floats, notes: Notes) -> Floats:
    depth_m, _ = without_nulls(depth_m)
    if (depth_m < 0).any() and not (depth_m > 0).any():
        notes.warn("", "The depths are negative, and are read as distances below the datum.")
        return 0.0 - depth_m
    return depth_m


def _rows_by_depth(depth_m: Floats, notes: Notes) -> Floats:
    placed = np.flatnonzero(np.isfinite(depth_m))
    if len(placed) == 0:
        raise InputError("None of its rows has a depth, so there is no data to read.")
    rows = placed[np.unique(depth_m[placed], return_index=True)[1]]
    if len(rows) < len(depth_m):
        notes.warn(
            "", f"{len(depth_m) - len(rows):,} rows have no depth or repeat an earlier one, and are left out."
        )
    if (np.diff(rows) < 0).any():
        notes.guess("", "The rows are put in order of increasing depth.")
    return rows
