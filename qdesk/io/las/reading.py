"""Reads LAS 1.2, 2.0 and 3.0: lasio splits the header lines, and the data are checked line by line."""

import dataclasses
import re
from functools import partial

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.table import Table
from qdesk.core.data.well import Curve, Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Message, Override
from qdesk.io.las.data import Line, read_cells, read_values
from qdesk.io.las.sections import Item, Section, definition_of, find_sections, items_of
from qdesk.io.limits import MOST_COLUMNS, MOST_PARTS, check_table_size
from qdesk.io.log_roles import likely_role
from qdesk.io.notes import Notes
from qdesk.io.overrides import ReadOverrides
from qdesk.io.parts import PartReader, distinct_name, read_part
from qdesk.io.text.grid import Column, columns_of, read_grid
from qdesk.io.text.headings import meanings
from qdesk.io.text.numbers import to_numbers
from qdesk.io.text.reading import data_of_columns
from qdesk.io.units import find_unit
from qdesk.io.wells import make_well, metres_per_unit, with_header

_DEPTH_MNEMONICS = ("DEPT", "DEPTH", "MD")
_PLACEHOLDERS = ("", "WELL", "WELL NAME", "UNIQUE WELL ID", "API NUMBER")
_NAME_OF_SUBJECT = {"logs": "Logs", "tops": "Tops", "deviation": "Deviation", "check_shots": "Check shots"}
# What a set of curves is, if it has no logs of rock but has one of these columns.
_TELLING_COLUMNS = {
    "check_shots": {"time_ms"},
    "first_breaks": {"first_break_ms"},
    "deviation": {"inclination_deg", "tvd_m"},
}
_TOP_AS_ITEM = re.compile(r"\s*(\S.*?)\s*\.([A-Za-z]*)\s+(-?[\d.]+)\s*(?::(.*))?")


@dataclasses.dataclass(frozen=True)
class _Las:
    header: dict[str, Item]
    name: str
    read_as: str | None
    overrides: ReadOverrides

    def said(self, mnemonic: str) -> str:
        item = self.header.get(mnemonic, Item())
        # LAS 1.2 puts the value after the colon.
        is_swapped = mnemonic in ("WELL", "UWI", "API") and self.number("VERS") < 2
        text = item.description if is_swapped and item.value.upper() in _PLACEHOLDERS else item.value
        return "" if mnemonic != "WELL" and text.upper() in _PLACEHOLDERS else text

    def number(self, mnemonic: str) -> float:
        return float(to_numbers([self.header.get(mnemonic, Item()).value], None)[0][0])


def read_las(
    lines: list[str], fallback_name: str, read_as: str | None, overrides: ReadOverrides, notes: Notes
) -> Well | Table:
    """Its logs, or the tops, survey or check shots that it holds beside them or in their place."""
    sections = find_sections(lines)
    firsts = [next((each.lines for each in sections if each.subject == key), []) for key in "PWV"]
    header = {item.mnemonic.upper(): item for lines in firsts for item in items_of(lines)}
    las = _Las(header, fallback_name, read_as, overrides)
    places = [
        n for n, each in enumerate(sections) if each.subject in _NAME_OF_SUBJECT and not each.is_definition
    ]
    if not places:
        raise InputError("It is a LAS header with no log data: its ~A section is missing or empty.")
    readers: dict[str, PartReader] = {}
    sets_of_logs, unit = [], header.get("STRT", Item()).unit
    for place in sorted(places[:MOST_PARTS], key=lambda place: _rank(place, sections)):
        subject, rows, definition = (
            sections[place].subject,
            sections[place].lines,
            definition_of(place, sections),
        )
        check_table_size(1, len(definition))
        curves = items_of(definition)
        if subject != "logs":
            readers[distinct_name(_NAME_OF_SUBJECT[subject], readers)] = partial(
                _side_table, las, subject, curves, rows, unit
            )
            continue
        unit = unit or (curves[0].unit if curves else "")
        subject = _subject_of(curves)
        name = distinct_name(_NAME_OF_SUBJECT.get(subject, "First breaks"), readers)
        readers[name] = partial(_log_set, las, curves, rows)
        sets_of_logs += [name] if subject == "logs" else []
    return read_part(readers, "sets of logs", read_as, overrides, notes, sets_of_logs)


def _rank(place: int, sections: list[Section]) -> int:
    """Logs of rock come first."""
    if sections[place].subject != "logs":
        return 2
    return int(_subject_of(items_of(definition_of(place, sections)[:MOST_COLUMNS])) != "logs")


def _subject_of(curves: list[Item]) -> str:
    """Either "logs" or a key of `_TELLING_COLUMNS`."""
    names = {each.name for item in curves[1:] for each in meanings(_heading(item))}
    roles = {role[0] for item in curves if (role := likely_role(item.mnemonic, item.unit, item.description))}
    # Check shots list velocities, and a drilling record has times and angles among much else.
    is_mixed = roles - ({"vp", "vs"} if "time_ms" in names else set())
    is_wide = sum(not meanings(_heading(item)) for item in curves) > len(curves) / 2
    if not curves or is_mixed or is_wide or not find_unit(curves[0].unit or "m", "length"):
        return "logs"
    if not any(find_unit(item.unit, "time") for item in curves):
        names -= {"time_ms", "first_break_ms"}
    return next((subject for subject, telling in _TELLING_COLUMNS.items() if names & telling), "logs")


def _heading(item: Item, usual_unit: str = "") -> str:
    name = item.description if not meanings(item.mnemonic) and meanings(item.description) else item.mnemonic
    # “TIME” says less than “One-way time”.
    name = item.description if item.mnemonic.upper() == "TIME" and meanings(item.description) else name
    return f"{name} ({item.unit or usual_unit})" if item.unit or usual_unit else name


def _log_set(las: _Las, curves: list[Item], rows: list[Line], notes: Notes) -> Well | Table | Horizon:
    if not curves:
        raise InputError("It has no ~Curve section to name its logs. Export it again.")
    names = [curve.mnemonic for curve in curves]
    values = read_values(rows, names, las.said("WRAP").upper().startswith("Y"), las.said("DLM"), notes)
    values[values == las.number("NULL")] = np.nan
    index, overrides = _index_of(curves), las.overrides
    is_dated = np.isnan(values[:, index]).all() and re.search(r"\d[:/-]\w", rows[-1][1])
    if is_dated or (
        find_unit(curves[index].unit, "time") and not overrides.depth_unit and las.read_as != "check_shots"
    ):
        notes.warn(
            "", f"Its rows run in time ({names[index]}), not in depth, so it is a table and not a well."
        )
        columns = dict(zip(names, values.T.copy(), strict=True))
        if is_dated and len(rows) == len(values):
            columns[names[index]] = np.array(
                [row[index][:40] for row in read_cells(rows, len(names), las.said("DLM"))]
            )
        return Table(columns, notes.warnings)
    _check_extent(values[:, index], las, notes)
    unit = _depth_unit(curves[index], las.header.get("STRT", Item()), notes)
    subject = (
        las.read_as
        if las.read_as in _TELLING_COLUMNS
        else _subject_of(curves)
        if las.read_as in (None, "table")
        else "logs"
    )
    if subject != "logs":
        headings = [_heading(item, unit if place == index else "") for place, item in enumerate(curves)]
        table = [Column(heading, column) for heading, column in zip(headings, values.T, strict=True)]
        return data_of_columns(table, las.name, subject, overrides, notes)
    logs = [
        Curve(item.mnemonic, values[:, place], item.unit, description=item.description)
        for place, item in enumerate(curves)
        if place != index
    ]
    depth_m = values[:, index] * metres_per_unit(unit, "depths", overrides, notes)
    well = make_well(las.said("WELL") or las.name, depth_m, logs, overrides, notes)
    lengths = {
        key: (las.number(key), item.unit)
        for key, item in las.header.items()
        if las.number(key) != las.number("NULL")
    }
    return with_header(well, las.said("UWI") or las.said("API"), lengths, overrides.depth_unit or unit)


def _side_table(
    las: _Las, subject: str, curves: list[Item], rows: list[Line], unit: str, notes: Notes
) -> Well | Table | Horizon:
    """Tops, a survey or check shots. Depths with no unit of their own have that of the logs."""
    titles = [f"# Depth unit: {length.name}"] if (length := find_unit(unit, "length")) else []
    tops = [_TOP_AS_ITEM.fullmatch(text[:300]) for _, text in rows]
    if curves:
        cells = zip(*read_cells(rows, len(curves), las.said("DLM")), strict=True)
        named = {
            _heading(item): ["" if cell == las.said("NULL") else cell for cell in each]
            for item, each in zip(curves, cells, strict=True)
        }
    elif subject == "tops" and all(tops):
        found = list(filter(None, tops))
        named = {
            "name": [each[1] for each in found],
            _heading(Item("depth", found[0][2])): [each[3] for each in found],
        }
    else:
        columns = read_grid([text for _, text in rows], las.overrides.decimal_mark, notes)
        return data_of_columns(columns, las.name, subject, las.overrides, notes, titles)
    return data_of_columns(columns_of(named), las.name, subject, las.overrides, notes, titles)


def _index_of(curves: list[Item]) -> int:
    """The first curve, as the standard has it, unless that is no length and a later one is the depth."""
    if curves[0].mnemonic.upper() in _DEPTH_MNEMONICS or find_unit(curves[0].unit, "length"):
        return 0
    return next((place for place, item in enumerate(curves) if item.mnemonic.upper() in _DEPTH_MNEMONICS), 0)


def _depth_unit(index: Item, start: Item, notes: Notes) -> str:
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


def _check_extent(depths: Floats, las: _Las, notes: Notes) -> None:
    start, stop = las.number("STRT"), las.number("STOP")
    if (
        len(depths) > 10
        and depths[0] == start
        and 0 < (depths[-1] - start) / ((stop - start) or np.nan) < 0.98
    ):
        notes.warn("", f"The data end at {depths[-1]:g}, before STOP at {stop:g}; the file may be cut short.")
