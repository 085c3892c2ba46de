"""Reads LAS 1.2, 2.0 and 3.0: lasio splits the header lines, and the data are checked line by line."""

import dataclasses
import re
from typing import NamedTuple

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.table import Table
from qdesk.core.data.well import Curve, Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Message, Override
from qdesk.io.las.data import Line, read_values
from qdesk.io.limits import check_table_size
from qdesk.io.notes import Notes
from qdesk.io.overrides import ReadOverrides
from qdesk.io.text.numbers import to_numbers
from qdesk.io.units import find_unit
from qdesk.io.wells import make_well, metres_per_unit

_SECTION = re.compile(r"\s*~\s*([A-Za-z]\w*)")
_DEPTH_MNEMONICS = ("DEPT", "DEPTH", "MD")
_X_MNEMONICS = ("XCOORD", "X", "XWELL", "XLOC", "X_COORD", "EASTING", "EAST", "UTMX", "SURFX")
_Y_MNEMONICS = ("YCOORD", "Y", "YWELL", "YLOC", "Y_COORD", "NORTHING", "NORTH", "UTMY", "SURFY")
_DATUM_MNEMONICS = ("EREF", "EKB", "KB", "KBE", "RKB", "EDF", "DF", "DFE", "RTE", "ELZ")
_GROUND_MNEMONICS = ("EGL", "GL", "GLE")
_PLACEHOLDERS = ("", "WELL", "WELL NAME", "UNIQUE WELL ID", "API NUMBER")


class Item(NamedTuple):
    mnemonic: str = ""
    unit: str = ""
    value: str = ""
    description: str = ""


def is_las(lines: list[str]) -> bool:
    return (
        len({found[1][0].upper() for line in lines[:5000] if (found := _SECTION.match(line))} & set("VWCAL"))
        >= 2
    )


def read_las(lines: list[str], fallback_name: str, overrides: ReadOverrides, notes: Notes) -> Well | Table:
    """The logs; as a table if they run in time and not in depth."""
    sections = _sections(lines, notes)
    header = {item.mnemonic.upper(): item for key in "PWV" for item in _items(sections.get(key, []))}
    if not sections.get("A"):
        raise InputError("It is a LAS header with no log data: its ~A section is missing or empty.")
    check_table_size(1, len(sections.get("C", [])))
    curves = _items(sections.get("C", []))
    if not curves:
        raise InputError("It has no ~Curve section to name its logs. Export it again.")
    wrapped = header.get("WRAP", Item()).value.upper().startswith("Y")
    names = [curve.mnemonic for curve in curves]
    values = read_values(sections["A"], names, wrapped, header.get("DLM", Item()).value, notes)
    values[values == _number(header.get("NULL"))] = np.nan
    index = _index_of(curves)
    if find_unit(curves[index].unit, "time") and not overrides.depth_unit:
        notes.warn(
            "", f"Its rows run in time ({names[index]}), not in depth, so it is a table and not a well."
        )
        return Table(dict(zip(names, values.T.copy(), strict=True)), notes.warnings)
    _check_extent(values[:, index], header, notes)
    depth_m = values[:, index] * metres_per_unit(
        _depth_unit(curves[index], header, notes), "depths", overrides, notes
    )
    logs = [
        Curve(item.mnemonic, values[:, place], item.unit, description=item.description)
        for place, item in enumerate(curves)
        if place != index
    ]
    well = make_well(_text(header, "WELL") or fallback_name, depth_m, logs, overrides, notes)
    depth_unit = overrides.depth_unit or _depth_unit(curves[index], header, Notes())
    return dataclasses.replace(
        well,
        x_m=_length_m(header, _X_MNEMONICS, "m"),
        y_m=_length_m(header, _Y_MNEMONICS, "m"),
        uwi=_text(header, "UWI") or _text(header, "API"),
        kb_m=_length_m(header, _DATUM_MNEMONICS, depth_unit),
        ground_m=_length_m(header, _GROUND_MNEMONICS, depth_unit),
    )


def _sections(lines: list[str], notes: Notes) -> dict[str, list[Line]]:
    """The lines of the first section of each kind, by the letter that LAS 2.0 gives it."""
    sections: dict[str, list[Line]] = {}
    current: list[Line] = []
    for number, line in enumerate(lines, 1):
        text = line.strip()
        if text.startswith("~"):
            found = _SECTION.match(text)
            key = _section_key(found[1].upper()) if found else ""
            if key == "A" and key in sections:
                notes.warn("", f"A second section of log data, from line {number}, is left out.")
            current = [] if key in sections else sections.setdefault(key, [])
        elif text and not text.startswith("#"):
            current.append((number, line))
    return sections


def _section_key(title: str) -> str:
    if title.startswith("LOG_"):
        return {"DEF": "C", "DAT": "A", "PAR": "P"}.get(title[4:7], "")
    is_other_data = re.search("_(DEFINITION|DATA|PARAMETER)", title) and not title.startswith(
        ("ASCII", "CURVE")
    )
    return "" if is_other_data else title[0]


def _items(lines: list[Line]) -> list[Item]:
    from lasio.reader import read_header_line

    items = []
    for _, line in lines:
        text = line.strip()[:300].replace("\t", " ")
        try:
            parts = read_header_line(text if ":" in text else f"{text} :")
        except AttributeError:  # How lasio says that none of its patterns match.
            parts = {"name": text.split()[0], "unit": "", "value": "", "descr": ""}
        # lasio drops the point that starts the unit ".1IN", and takes a number after a bare dot for a unit.
        unit = ".1in" if re.search(r"\.\.1\s?in", text, re.IGNORECASE) else parts["unit"].strip("[]()")
        value = parts["value"]
        if not value and parts["name"].upper() in ("NULL", "WELL", "WRAP", "DLM", "VERS"):
            unit, value = "", parts["unit"]
        description = re.sub(r"\s*\{[^}]*\}.*", "", parts["descr"])
        items.append(Item(parts["name"] or "UNKNOWN", unit, value, " ".join(description.split())))
    return items


def _number(item: Item | None) -> float:
    return float(to_numbers([item.value], None)[0][0]) if item else np.nan


def _index_of(curves: list[Item]) -> int:
    """The first curve, as the standard has it, unless that is no length and a later one is the depth."""
    if curves[0].mnemonic.upper() in _DEPTH_MNEMONICS or find_unit(curves[0].unit, "length"):
        return 0
    return next((place for place, item in enumerate(curves) if item.mnemonic.upper() in _DEPTH_MNEMONICS), 0)


def _depth_unit(index: Item, header: dict[str, Item], notes: Notes) -> str:
    start = header.get("STRT", Item())
    own, other = find_unit(index.unit, "length"), find_unit(start.unit, "length")
    if own and other and own != other:
        notes.warn(
            "depth_unit",
            Message(
                f"{index.mnemonic} is in {own.name} but STRT is in {other.name}; {own.name} is used. If "
                "that is wrong, give ",
                Override("--depth-unit"),
                ".",
            ),
        )
    return index.unit if own else start.unit


def _check_extent(depths: Floats, header: dict[str, Item], notes: Notes) -> None:
    start, stop = _number(header.get("STRT")), _number(header.get("STOP"))
    if (
        len(depths) > 10
        and depths[0] == start
        and 0 < (depths[-1] - start) / ((stop - start) or np.nan) < 0.98
    ):
        notes.warn("", f"The data end at {depths[-1]:g}, before STOP at {stop:g}; the file may be cut short.")


def _text(header: dict[str, Item], mnemonic: str) -> str:
    item = header.get(mnemonic, Item())
    # LAS 1.2 puts the value after the colon.
    is_swapped = _number(header.get("VERS")) < 2 and item.value.upper() in _PLACEHOLDERS
    text = item.description if is_swapped else item.value
    return "" if mnemonic != "WELL" and text.upper() in _PLACEHOLDERS else text


def _length_m(header: dict[str, Item], mnemonics: tuple[str, ...], usual_unit: str) -> float | None:
    for item in filter(None, map(header.get, mnemonics)):
        unit = find_unit(item.unit or usual_unit or "m", "length")
        if unit and np.isfinite(value := _number(item)) and value != _number(header.get("NULL")):
            return value * unit.size
    return None
