"""Makes horizons of named columns."""

import dataclasses
import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.horizon import Horizon
from qdesk.core.errors import InputError
from qdesk.core.messages import Message, Override, Weight
from qdesk.io.notes import Notes
from qdesk.io.overrides import ReadOverrides
from qdesk.io.parts import distinct_name, read_part
from qdesk.io.text.grid import Column, groups_of
from qdesk.io.text.naming import POSITIONS
from qdesk.io.text.numbers import without_nulls
from qdesk.io.text.quantities import standard_columns
from qdesk.io.units import find_unit, split_heading

_NULLS = (-1.0, 9999.0, 9999.99, 99999.0, 999999.0)
_SAYS_DEPTH = re.compile(
    r"unit in depth|\b(depth|z)[ _]units?\W{1,20}(m|ft|feet|met(er|re)s)\b"
    r"|domain\W{1,20}depth|\bdepth (surface|horizon|map|grid)\b",
    re.IGNORECASE,
)
_SAYS_TIME = re.compile(r"\b(time|twt|ms|msec|milliseconds)\b", re.IGNORECASE)


def read_horizon(
    columns: list[Column],
    places: dict[str, int],
    titles: Sequence[str],
    overrides: ReadOverrides,
    notes: Notes,
) -> Horizon:
    """A column of names, if it has one, divides the rows among several horizons."""
    text = " ".join(line[:300] for line in titles)
    heading = columns[places["time_ms"]].heading
    is_vague = heading.lower() in ("", "z") and not (overrides.time_unit or overrides.column)
    if is_vague and (found := _SAYS_DEPTH.search(text)) and not _SAYS_TIME.search(text):
        notes.warn(
            "time_unit",
            Message(
                f"The file speaks of depth (“{found[0]}”), but its values are read as times. Qdesk needs "
                "horizons in "
                "two-way time; if this one is, give ",
                Override("--time-unit"),
                ".",
                weight=Weight.SERIOUS,
            ),
        )
    wanted = {key: place for key, place in places.items() if key in (*POSITIONS, "time_ms", "confidence")}
    groups = groups_of(columns[places["name"]]) if "name" in places else {}
    # Names that never repeat are those of the points.
    if len(groups) < 2 or len(groups) == len(columns[0].values) > 3:
        return _of_rows(columns, wanted, slice(None), overrides, notes)
    readers = {name: partial(_of_rows, columns, wanted, rows, overrides) for name, rows in groups.items()}
    return read_part(readers, "horizons", "horizon", overrides, notes)


def time_columns(columns: list[Column], places: dict[str, int], is_sure: bool) -> list[int]:
    """The columns of a table that has one for each horizon, headed by its name; none if it is not such."""
    others = [
        n
        for n, column in enumerate(columns)
        if n not in places.values() and column.heading and not column.is_text
    ]
    timed = [n for n in others if find_unit(split_heading(columns[n].heading)[1], "time")]
    if set(places) - set(POSITIONS) or (not is_sure and not 1 < len(timed) == len(others)):
        return []
    return timed or others


def read_horizon_in_column(
    columns: list[Column], places: dict[str, int], timed: list[int], overrides: ReadOverrides, notes: Notes
) -> Horizon:
    notes.warn(
        "column",
        Message(
            "No column is headed as a time, so each of the others is read as a horizon's. If that is wrong, "
            "give ",
            Override("--column"),
            " time_ms=NUMBER.",
        ),
    )
    readers: dict[str, partial[Horizon]] = {}
    for place in timed:
        name = distinct_name(split_heading(columns[place].heading)[0], readers)
        readers[name] = partial(_of_rows, columns, places | {"time_ms": place}, slice(None), overrides)
    return read_part(readers, "horizons", "horizon", overrides, notes)


def _of_rows(
    columns: list[Column], places: dict[str, int], rows: Ints | slice, overrides: ReadOverrides, notes: Notes
) -> Horizon:
    own = [
        dataclasses.replace(columns[place], values=columns[place].values[rows], cells=())
        for place in places.values()
    ]
    at = {name: place for place, name in enumerate(places)}
    own[at["time_ms"]] = dataclasses.replace(
        own[at["time_ms"]], values=without_nulls(own[at["time_ms"]].values, _NULLS)[0]
    )
    return _horizon(standard_columns(own, at, overrides, notes), set(places), notes)


def _horizon(table: dict[str, Floats], names: set[str], notes: Notes) -> Horizon:
    keep = np.isfinite(table["time_ms"])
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
