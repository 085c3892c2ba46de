"""Reads a table of text as the horizon, well or table that its columns make it."""

import dataclasses
import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.table import Table
from qdesk.core.data.well import Curve, Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Message, Override
from qdesk.io.log_roles import likely_role
from qdesk.io.notes import NeedsOverride, Notes
from qdesk.io.overrides import ReadOverrides
from qdesk.io.parts import read_part
from qdesk.io.text.deviation import complete_deviation
from qdesk.io.text.grid import Column, groups_of, read_grid
from qdesk.io.text.horizons import read_horizon, read_horizon_in_column, time_columns
from qdesk.io.text.naming import POSITIONS, name_columns
from qdesk.io.text.numbers import without_nulls
from qdesk.io.text.quantities import make_one_way, make_two_way, standard_columns
from qdesk.io.units import split_heading
from qdesk.io.wells import make_well, metres_per_unit, with_header

_NOT_OF_HORIZONS = {"depth_m", "vrms_m_s", "velocity_m_s", "q", "inv_q", "top_ms"}
_UNIT_IN_TITLE = re.compile(
    r"(?:\bdepths?\b[^:=]*?\bin|depth units?\s*[:=]|unit in depth\s*:)\s*(m|ft|feet|met(?:er|re)s)\b",
    re.IGNORECASE,
)
_OF_ONE_WELL = {"name", "time_ms", "first_break_ms", "tvd_m", "inclination_deg"}
_WELL_HEADING = re.compile(r"well([ _]?(name|id))?|uwi", re.IGNORECASE)
_NOT_OF_WELLS = {"thickness_m", "velocity_m_s", "vrms_m_s", "inv_q", "top_m"}


def read_text_table(
    lines: list[str], name: str, read_as: str | None, overrides: ReadOverrides, notes: Notes
) -> Horizon | Well | Table:
    columns = read_grid(lines, overrides.decimal_mark, notes)
    return data_of_columns(columns, name, read_as, overrides, notes, lines[:60])


def data_of_columns(
    columns: list[Column],
    name: str,
    read_as: str | None,
    overrides: ReadOverrides,
    notes: Notes,
    titles: Sequence[str] = (),
) -> Horizon | Well | Table:
    """`titles` are the first lines of the file, which may state a unit."""
    if not columns:
        raise InputError("It holds no rows of numbers, so there is no data to read.")
    places = name_columns(columns, read_as, overrides, notes)
    name_at = {place: name for name, place in places.items()}
    notes.columns = [(column.heading, name_at.get(place, "")) for place, column in enumerate(columns)]
    columns = _with_unit_of_titles(columns, places, titles)
    is_placed = "cdp" in places or {"inline", "crossline"} <= set(places) or {"x_m", "y_m"} <= set(places)
    is_horizon = is_placed and "time_ms" in places
    if is_horizon and (read_as == "horizon" or (read_as is None and not _NOT_OF_HORIZONS & set(places))):
        return read_horizon(columns, places, titles, overrides, notes)
    roles = {
        role[0]
        for each in columns
        if not each.is_text and (role := likely_role(*split_heading(each.heading), ""))
    }
    # A survey's VS is its vertical section.
    has_logs = bool(roles - ({"vs"} if "inclination_deg" in places else set()))
    if is_placed and read_as in (None, "horizon") and (timed := time_columns(columns, places, bool(read_as))):
        return read_horizon_in_column(columns, places, timed, overrides, notes)
    if read_as == "horizon":
        in_depth = "It is a surface in depth. " if is_placed and "depth_m" in places else ""
        raise NeedsOverride(
            Message(
                f"{in_depth}A horizon needs two-way times, and CDPs, inlines and crosslines, or X and Y; "
                "this has "
                f"{', '.join(places) or 'none of them'}. Name its columns with ",
                Override("--column"),
                ", such as ",
                Override("--column"),
                " cdp=1 ",
                Override("--column"),
                " time_ms=2.",
            ),
            "column",
        )
    could_be_well = "depth_m" in places and "thickness_m" not in places
    is_well = could_be_well and (
        read_as == "well" or (read_as in (None, "layers") and has_logs and not _NOT_OF_WELLS & set(places))
    )
    read = partial(_well, name) if is_well else partial(_table, read_as)
    wells = next((column for column in columns if _WELL_HEADING.fullmatch(column.heading)), None)
    is_of_a_well = is_well or (could_be_well and bool(_OF_ONE_WELL & set(places)))
    groups = groups_of(wells) if wells and is_of_a_well else {}
    if not groups:
        return read(columns, places, overrides, notes)

    def of_well(well: str, own: Notes) -> Well | Table:
        data = read([column.take(groups[well]) for column in columns], places, overrides, own)
        return dataclasses.replace(data, name=well) if isinstance(data, Well) else data

    return read_part({well: partial(of_well, well) for well in groups}, "wells", read_as, overrides, notes)


def _table(
    read_as: str | None, columns: list[Column], places: dict[str, int], overrides: ReadOverrides, notes: Notes
) -> Table:
    table, names = standard_columns(columns, places, overrides, notes), set(places)
    if not places:
        notes.warn(
            "column",
            Message(
                "No column is recognised. Name them with ",
                Override("--column"),
                ", such as ",
                Override("--column"),
                " depth_m=1.",
            ),
        )
    if read_as == "deviation" and "depth_m" in names:
        # A log of angles has gaps where other logs go on.
        given = [table[each] for each in ("inclination_deg", "tvd_m") if each in names]
        known = np.isfinite(given).any(axis=0) if given else np.ones(len(table["depth_m"]), bool)
        table = {each: values[known] for each, values in table.items()} if known.any() else table
    if {"depth_m", "time_ms"} <= names and not {"inv_q", "q", "vrms_m_s"} & names:
        make_two_way(table, columns[places["time_ms"]].heading, overrides, notes)
    if {"depth_m", "first_break_ms"} <= names:
        make_one_way(table, columns[places["first_break_ms"]].heading, overrides, notes)
    has_depths = {"depth_m", "tvdss_m"} <= names and read_as == "deviation"
    has_path = bool({"x_m", "east_m"} & names and {"tvd_m", "tvdss_m"} & names)
    is_survey = has_depths or has_path or ("depth_m" in names and {"tvd_m", "inclination_deg"} & names)
    if is_survey and (read_as == "deviation" or not {"name", "inv_q", "time_ms", "first_break_ms"} & names):
        complete_deviation(table, notes)
    elif read_as is None and "depth_m" in names and names - {"depth_m"} and names <= {"depth_m", *POSITIONS}:
        notes.warn(
            "", "It is a surface in depth, and opens as a table. Qdesk needs horizons in two-way time."
        )
    return Table(table, notes.warnings)


def _with_unit_of_titles(
    columns: list[Column], places: dict[str, int], titles: Sequence[str]
) -> list[Column]:
    """Petrel and people give the unit of depths in a line above the table."""
    units = {found[1].lower() for line in titles if (found := _UNIT_IN_TITLE.search(line[:300]))}
    depths = [places[name] for name in ("depth_m", "tvd_m") if name in places]
    if len(units) != 1 or any(split_heading(columns[place].heading)[1] for place in depths):
        return columns
    return [
        dataclasses.replace(column, heading=f"{column.heading or 'depth'} ({min(units)})")
        if place in depths
        else column
        for place, column in enumerate(columns)
    ]


def _well(
    name: str, columns: list[Column], places: dict[str, int], overrides: ReadOverrides, notes: Notes
) -> Well:
    depth = columns[depth_place := places["depth_m"]]
    if depth.fault:
        raise InputError(
            f"{depth.fault} where a depth is needed. Mend it, or give ",
            Override("--column"),
            " depth_m=NUMBER.",
        )
    curves = []
    for place, column in enumerate(columns):
        if place != depth_place and not column.is_text:
            mnemonic, unit = split_heading(column.heading)
            curves.append(Curve(mnemonic or f"column_{place + 1}", column.values, unit))
            if column.fault:
                notes.warn("", f"{column.fault} in {mnemonic}; what is not a number is read as missing.")
    size_m = metres_per_unit(split_heading(depth.heading)[1], "depths", overrides, notes)
    well = make_well(name, depth.values * size_m, curves, overrides, notes)
    top = np.argmin(np.nan_to_num(np.abs(depth.values), nan=np.inf))
    head = {
        axis.upper(): (float(without_nulls(column.values)[0][top]), split_heading(column.heading)[1])
        for axis in "xy"
        if f"{axis}_m" in places and (column := columns[places[f"{axis}_m"]])
    }
    return with_header(well, "", head, "m")
