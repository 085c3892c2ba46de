"""Brings named columns to the units in their standard names."""

import numpy as np

from qdesk.core.arrays import Floats, Texts
from qdesk.core.errors import InputError
from qdesk.core.messages import Message, Override
from qdesk.io.limits import MOST_NAME_LETTERS
from qdesk.io.notes import Notes
from qdesk.io.overrides import METRES_PER_FOOT, ReadOverrides
from qdesk.io.sense import check_columns, check_travel_times
from qdesk.io.text.grid import Column
from qdesk.io.text.headings import dimension_of, meanings
from qdesk.io.text.numbers import without_nulls
from qdesk.io.units import find_unit, split_heading
from qdesk.io.wells import metres_per_unit

_TEXT_NAMES = ("name", "method", "flag")
_DOWNWARD_NAMES = ("time_ms", "top_ms", "base_ms", "depth_m", "top_m", "base_m", "tvd_m")
_LONGEST_RECORD_S = 20


def standard_columns(
    columns: list[Column], places: dict[str, int], overrides: ReadOverrides, notes: Notes
) -> dict[str, Floats | Texts]:
    """Every column, in the file's order: the named ones converted, and the others under their headings."""
    numbers = {
        name: _numbers(columns[place], name, notes)
        for name, place in places.items()
        if name not in _TEXT_NAMES
    }
    units = {name: split_heading(columns[places[name]].heading)[1] for name in numbers}
    lengths = [name for name in numbers if dimension_of(name) == "length"]
    times = [name for name in numbers if dimension_of(name) == "time"]
    length_unit = next(
        (units[name] for name in lengths if name not in ("x_m", "y_m") and find_unit(units[name], "length")),
        "",
    )
    longest = max((_largest(numbers[name]) for name in times), default=0.0)
    for name, values in numbers.items():
        if name in times:
            size = _milliseconds_per_unit(units[name], longest, overrides, notes)
        elif name in ("x_m", "y_m"):
            stated = find_unit(units[name], "length")
            size = stated.size if stated else overrides.metres_per_unit or 1.0
        elif name in lengths:
            size = metres_per_unit(units[name] or length_unit, "depths", overrides, notes)
        else:
            size = _other_size(name, units[name], length_unit, _largest(values), overrides, notes)
        if name in _DOWNWARD_NAMES and (values < 0).sum() > (values > 0).sum():
            notes.guess("", f"The values of {name} are negative downwards, and their sign is changed.")
            size = -size
        numbers[name] = values * size + 0.0
    check_columns(numbers, notes)
    name_at = {place: name for name, place in places.items()}
    table: dict[str, Floats | Texts] = {}
    for place, column in enumerate(columns):
        name = name_at.get(place) or column.heading or f"column_{place + 1}"
        if place not in name_at and (name in table or name in places):
            name = f"{name}_{place + 1}"
        if place in name_at and name in numbers:
            table[name] = numbers[name]
        else:
            is_text = column.cells or name in _TEXT_NAMES
            table[name] = _texts(column) if is_text else without_nulls(column.values)[0]
    # One column may have been given two names.
    return table | numbers


def make_two_way(table: dict[str, Floats], heading: str, overrides: ReadOverrides, notes: Notes) -> None:
    """Double the times of check shots if they are one-way."""
    word = next(("one" if each.name == "first_break_ms" else each.word for each in meanings(heading)), "")
    deepest = np.argmax(np.nan_to_num(table["depth_m"]) * (table["time_ms"] > 0))
    speed_m_s = 2000 * table["depth_m"][deepest] / (table["time_ms"][deepest] or np.nan)
    if overrides.check_shot_time:
        is_one_way = overrides.check_shot_time == "one-way"
    elif word.startswith(("ow", "one", "tw")) or (heading == "time_ms" and not speed_m_s > 4000):
        is_one_way = word.startswith("o")
    else:
        # `time_ms` is our own name for two-way times, so it takes more to overrule it.
        is_one_way = speed_m_s > (6500 if heading == "time_ms" else 4000)
        notes.warn(
            "check_shot_time",
            Message(
                f"The times are read as {'one' if is_one_way else 'two'}-way, which makes the average "
                f"velocity {speed_m_s / (1 + is_one_way):,.0f} m/s. If that is wrong, give ",
                Override("--check-shot-time"),
                ".",
            ),
        )
    if is_one_way:
        notes.guess("check_shot_time", "The one-way times are doubled.")
        table["time_ms"] = 2 * table["time_ms"]
    check_travel_times(table["depth_m"], table["time_ms"] / 2, "--check-shot-time", notes)


def make_one_way(table: dict[str, Floats], heading: str, overrides: ReadOverrides, notes: Notes) -> None:
    """Halve first breaks that are given as two-way times."""
    is_two_way = any(each.word.startswith("tw") for each in meanings(heading))
    if is_two_way and overrides.check_shot_time != "one-way":
        notes.warn("check_shot_time", "The times are two-way, and are halved to give first breaks.")
        table["first_break_ms"] = table["first_break_ms"] / 2


def _texts(column: Column) -> Texts:
    texts = column.texts()
    # Every cell of an array of text takes the room of the longest.
    room = min(MOST_NAME_LETTERS, max(100, 100_000_000 // len(texts)))
    return np.array([text[:room] for text in texts], dtype=str if len(texts) < 50_000 else object)


def _numbers(column: Column, name: str, notes: Notes) -> Floats:
    if column.fault:
        raise InputError(
            f"{column.fault} where {name} needs a number. Mend it, or give ",
            Override("--column"),
            f" {name}=NUMBER.",
        )
    if name in ("cdp", "inline", "crossline"):
        return np.where(np.abs(column.values) < 2**31, without_nulls(column.values)[0], np.nan)
    values, met = without_nulls(column.values)
    if met:
        notes.guess("", f"Values of {met[0]:g} in {name} are read as missing.")
    return values if name.startswith("q") else np.where(np.isinf(values), np.nan, values)


def _largest(values: Floats) -> float:
    return float(np.abs(values[np.isfinite(values)]).max(initial=0))


def _milliseconds_per_unit(spelling: str, longest: float, overrides: ReadOverrides, notes: Notes) -> float:
    stated = find_unit(spelling, "time")
    if chosen := find_unit(overrides.time_unit or "", "time"):
        if stated and stated != chosen:
            notes.warn(
                "time_unit",
                Message(
                    f"The file gives times in {stated.name}, but ", Override("--time-unit"), " is followed."
                ),
            )
        return chosen.size
    by_size = "s" if 0 < longest < _LONGEST_RECORD_S else "ms"
    if not stated:
        notes.guess("time_unit", f"Times reach {longest:g}, so they are read in {by_size}.")
        return 1000.0 if by_size == "s" else 1.0
    if stated.name not in (by_size, "us") and longest:
        notes.warn(
            "time_unit",
            Message(
                f"Times are labelled {stated.name} and read so, but they reach {longest:g}. If they are "
                f"in {by_size}, give ",
                Override("--time-unit"),
                f" {by_size}.",
            ),
        )
    return stated.size


def _other_size(
    name: str, spelling: str, length_unit: str, largest: float, overrides: ReadOverrides, notes: Notes
) -> float:
    dimension = dimension_of(name)
    if not dimension:
        return 1.0
    stated = find_unit(spelling, dimension)
    if dimension == "angle":
        return stated.size if stated else 1.0
    thousands = "km/s" if dimension == "velocity" else "g/cm3"
    if 0 < largest < 15 and not (stated and stated.size == 1000):
        note = notes.warn if stated else notes.guess
        note("", f"The values of {name} reach only {largest:g}, so they are read in {thousands}.")
        return 1000.0
    if stated or dimension == "density":
        return stated.size if stated else 1.0
    length = find_unit(overrides.depth_unit or length_unit, "length")
    if (length and length.name == "ft") or (not length and largest > (7000 if name == "vrms_m_s" else 9000)):
        notes.warn(
            "depth_unit",
            Message(
                f"The values of {name} have no unit, and are read in ft/s. For m/s, give ",
                Override("--depth-unit"),
                " m.",
            ),
        )
        return METRES_PER_FOOT
    notes.guess("depth_unit", f"The values of {name} are read in m/s.")
    return 1.0
