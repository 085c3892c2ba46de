"""Reads a table of text as the horizon, well or table that its columns make it."""

import dataclasses
import re
from collections.abc import Sequence

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.table import Table
from qdesk.core.data.well import Curve, Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Message, Override
from qdesk.io.log_roles import role_of
from qdesk.io.notes import NeedsOverride, Notes
from qdesk.io.overrides import ReadOverrides
from qdesk.io.text.grid import Column, read_grid
from qdesk.io.text.naming import POSITIONS, name_columns
from qdesk.io.text.numbers import without_nulls
from qdesk.io.text.quantities import complete_deviation, make_two_way, standard_columns
from qdesk.io.units import split_heading
from qdesk.io.wells import make_well, metres_per_unit

_NOT_OF_HORIZONS = {"depth_m", "vrms_m_s", "velocity_m_s", "q", "inv_q", "top_ms"}
_UNIT_IN_TITLE = re.compile(
    r"(?:\bdepths?\b[^:=]*?\bin|depth units?\s*[:=]|unit in depth\s*:)\s*(m|ft|feet|met(?:er|re)s)\b",
    re.IGNORECASE,
)
_HORIZON_NULLS = (-1.0, 9999.0, 9999.99, 99999.0, 999999.0)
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
    if any(_WELL_HEADING.fullmatch(column.heading) and len(set(column.texts())) > 1 for column in columns):
        notes.warn("", "It holds several wells, whose rows are all read as one. Give each well its own file.")
    has_logs = any(role_of(split_heading(column.heading)[0]) for column in columns if not column.is_text)
    could_be_well = "depth_m" in places and "thickness_m" not in places
    if could_be_well and (
        read_as == "well" or (read_as in (None, "layers") and has_logs and not _NOT_OF_WELLS & set(places))
    ):
        return _well(name, columns, places["depth_m"], overrides, notes)
    is_placed = "cdp" in places or {"inline", "crossline"} <= set(places) or {"x_m", "y_m"} <= set(places)
    is_horizon = is_placed and "time_ms" in places
    if read_as == "horizon" and not is_horizon:
        raise NeedsOverride(
            Message(
                "A horizon needs two-way times, and CDPs, inlines and crosslines, or X and Y; this has "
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
    if read_as == "horizon" or (read_as is None and is_horizon and not _NOT_OF_HORIZONS & set(places)):
        times = columns[places["time_ms"]]
        columns[places["time_ms"]] = dataclasses.replace(
            times, values=without_nulls(times.values, _HORIZON_NULLS)[0]
        )
        wanted = {
            key: place
            for key, place in places.items()
            if key in (*POSITIONS, "time_ms", "confidence", "name")
        }
        return _horizon(standard_columns(columns, wanted, overrides, notes), set(wanted), notes)
    table = standard_columns(columns, places, overrides, notes)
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
    if {"depth_m", "time_ms"} <= set(places) and not {"inv_q", "q", "vrms_m_s"} & set(places):
        make_two_way(table, columns[places["time_ms"]].heading, overrides, notes)
    if (
        "depth_m" in places
        and {"tvd_m", "inclination_deg"} & set(places)
        and not {"name", "inv_q", "time_ms"} & set(places)
    ):
        complete_deviation(table, notes)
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


def _well(name: str, columns: list[Column], depth_place: int, overrides: ReadOverrides, notes: Notes) -> Well:
    depth = columns[depth_place]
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
    return make_well(name, depth.values * size_m, curves, overrides, notes)


def _horizon(table: dict[str, Floats], names: set[str], notes: Notes) -> Horizon:
    keep = np.isfinite(table["time_ms"])
    if "name" in names and len(set(table["name"].tolist())) > 1:
        notes.warn(
            "",
            f"It holds several horizons, and only “{table['name'][0]}” is read. Export each to its own file.",
        )
        keep &= table["name"] == table["name"][0]
    groups = [group for group in (("inline", "crossline"), ("cdp",), ("x_m", "y_m")) if names >= set(group)]
    placed = {group: keep & np.isfinite(sum(table[name] for name in group)) for group in groups}
    keep = max(placed.values(), key=np.count_nonzero)
    if not keep.any():
        raise InputError("None of its rows has both a position and a time, so there is no data to read.")
    if not keep.all():
        notes.guess("", f"{np.count_nonzero(~keep):,} rows with no time or no position are left out.")
    positions = {name: table[name][keep] for group in groups if placed[group][keep].all() for name in group}
    for name in {"inline", "crossline", "cdp"} & set(positions):
        whole = np.round(positions[name])
        if np.abs(whole - positions[name]).max() > 0.01:
            notes.warn("column", f"The values of {name} are not whole numbers, and are rounded.")
        positions[name] = whole.astype(np.int64)
    _check_one_time_a_place(list(positions.values()), table["time_ms"][keep], notes)
    confidence = table["confidence"][keep] if "confidence" in names else None
    return Horizon(table["time_ms"][keep] / 1000, **positions, confidence=confidence, warnings=notes.warnings)


def _check_one_time_a_place(positions: list[Floats], time_ms: Floats, notes: Notes) -> None:
    order = np.lexsort(positions)
    same_place = np.all([np.diff(values[order]) == 0 for values in positions], axis=0)
    if count := np.count_nonzero(same_place & (np.abs(np.diff(time_ms[order])) > 0.5)):
        notes.warn(
            "column", f"{count:,} points give another time for an earlier point's place; the first is used."
        )
