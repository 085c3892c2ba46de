"""Writes a well as LAS 2.0."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.io.atomic import replacing

NULL = -999.25
_ASCII_UNITS = str.maketrans({"µ": "u", "μ": "u", "²": "2", "³": "3", "°": "deg", "Ω": "ohm", "·": "."})


def write_las(well: Well, path: Path, remarks: Sequence[str] = ()) -> None:
    """Write each curve in its own unit, to ten digits, after `DEPT` in metres. `remarks` go in ~Other."""
    depth_m = well.depth_m
    if len(depth_m) == 0:
        raise InputError("The well has no depths to write.")
    elevations = _lengths(
        ("EKB", well.kb_m, "Elevation of depth zero"),
        ("EGL", well.ground_m, "Elevation of the ground"),
        ("SRD", well.reference_m, "Elevation of seismic time zero"),
    )
    lines = [
        "~Version",
        _item("VERS", "", "2.0", "CWLS log ASCII standard, version 2.0"),
        _item("WRAP", "", "NO", "One line a depth"),
        "~Well",
        _item("STRT", "m", f"{depth_m[0]:.10g}", "First depth"),
        _item("STOP", "m", f"{depth_m[-1]:.10g}", "Last depth"),
        _item("STEP", "m", f"{_step_m(depth_m):.10g}", "Depth step; 0 where it varies"),
        _item("NULL", "", str(NULL), "Missing value"),
        _item("WELL", "", well.name, "Well"),
        *(_item(name, "", "", "") for name in ("COMP", "FLD", "LOC", "CTRY", "SRVC", "DATE")),
        _item("UWI", "", well.uwi, "Unique well identifier"),
        *_lengths(("XCOORD", well.x_m, "Well head"), ("YCOORD", well.y_m, "Well head")),
        *(["~Parameter", *elevations] if elevations else []),
        "~Curve",
        _item("DEPT", "m", "", "Measured depth"),
        *(_item(curve.mnemonic, curve.unit, "", curve.description) for curve in well.curves),
        *(["~Other", *(_one_line(remark).lstrip("~#") for remark in remarks)] if remarks else []),
        "~ASCII",
    ]
    rows = np.column_stack([depth_m, *(curve.values for curve in well.curves)])
    head = "\n".join(lines) + "\n"
    # LAS is ASCII. Where a name is not, a byte-order mark tells other programs what it is.
    encoding = "ascii" if head.isascii() else "utf-8-sig"
    with replacing(path) as scratch, scratch.open("w", encoding=encoding, errors="replace") as stream:
        stream.write(head)
        np.savetxt(stream, np.where(np.isfinite(rows), rows, NULL), fmt="%14.10g")


def _lengths(*items: tuple[str, float | None, str]) -> list[str]:
    return [_item(name, "m", f"{value:.12g}", words) for name, value, words in items if value is not None]


def _step_m(depth_m: Floats) -> float:
    step_m = (depth_m[-1] - depth_m[0]) / max(len(depth_m) - 1, 1)
    regular_m = depth_m[0] + step_m * np.arange(len(depth_m))
    return step_m if np.abs(depth_m - regular_m).max() <= 1e-3 * abs(step_m) else 0.0


def _item(mnemonic: str, unit: str, value: str, description: str) -> str:
    """A header line. Dots, spaces and colons divide it, so the parts that they would end lose them."""
    mnemonic = re.sub(r"[\s.:]|^[~#]", "_", _one_line(mnemonic)) or "_"
    unit = re.sub(r"[\s:]", "", _one_line(unit).translate(_ASCII_UNITS))
    return (
        f" {mnemonic:8}.{unit:10} {_one_line(value):20} : {_one_line(description).replace(':', ';')}".rstrip()
    )


def _one_line(text: str) -> str:
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())
