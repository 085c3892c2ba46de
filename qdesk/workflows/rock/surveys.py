"""Q tables of repeated surveys: joined into one, averaged, and matched to the base survey."""

from collections.abc import Sequence

import numpy as np

from qdesk.core.arrays import Floats, Ints, Texts
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag

Q_COLUMNS = ("inv_q", "inv_q_low", "inv_q_high")
INTRINSIC = "inv_q_intrinsic"
# The first of these that every row has says where a row is.
_PLACES = (("inline", "crossline"), ("cdp",), ("x_m", "y_m"))
_LEVELS = ("interval", "top_m", "depth_m")


def join_surveys(tables: Sequence[Table]) -> Table:
    """The columns that all the tables have, after a column `survey` that counts the tables from 1."""
    if len(tables) == 1:
        return tables[0]
    shared = [name for name in tables[0].columns if name != "survey" and all(t.has(name) for t in tables)]
    survey = np.repeat(np.arange(1, len(tables) + 1), [len(table) for table in tables])
    return Table({"survey": survey} | {n: np.concatenate([t.columns[n] for t in tables]) for n in shared})


def intrinsic_part(table: Table) -> Table:
    """The table with its intrinsic loss as inv_q, and the measured loss as inv_q_total."""
    if not table.has(INTRINSIC):
        raise InputError(
            "The intrinsic loss",
            Flag("--intrinsic"),
            f" needs the column {INTRINSIC} of `qdesk vsp-q --logs`.",
        )
    kept = {name: column for name, column in table.columns.items() if name not in ("q", *Q_COLUMNS)}
    parts = {name: kept.pop(own) for name in Q_COLUMNS if (own := name.replace("inv_q", INTRINSIC)) in kept}
    return Table(kept | {"inv_q_total": table.columns["inv_q"]} | parts)


def interval_numbers(table: Table) -> Floats:
    """Each row's interval. Named ones count in order of appearance; a plain table of depths has one a row."""
    if table.has("interval"):
        if table.columns["interval"].dtype.kind in "iuf":
            return table.numbers("interval")
        order = {name: place for place, name in enumerate(dict.fromkeys(table.columns["interval"]), 1)}
        return np.array([order[name] for name in table.columns["interval"]], dtype=float)
    numbers = np.ones(len(table))
    if _level_columns(table):
        survey = survey_numbers(table)
        rows = np.argsort(survey, kind="stable")
        numbers[rows] = np.arange(len(table)) - np.searchsorted(survey[rows], survey[rows]) + 1
    return numbers


def one_interval(table: Table, interval: int) -> Table:
    numbers = interval_numbers(table)
    if not (numbers == interval).any():
        raise InputError(
            f"There is no interval {interval}", Flag("--interval"), f"; the last is {np.nanmax(numbers):.0f}."
        )
    return table.take(np.flatnonzero(numbers == interval))


def q_bounds(table: Table) -> tuple[Floats, Floats, Floats]:
    """1/Q and the ends of its 95% interval, which are NaN where the table has none."""
    unknown = np.full(len(table), np.nan)
    inv_q, low, high = (table.numbers(name) if table.has(name) else unknown for name in Q_COLUMNS)
    return inv_q, np.minimum(low, high), np.maximum(low, high)


def survey_numbers(table: Table) -> Ints:
    """The survey of each row, counted from 0 in order of appearance."""
    return _groups(table, ["survey"] if table.has("survey") else [])


def base_rows(table: Table) -> Ints | None:
    """For each row, the row of the first survey at the same place and interval; −1 where there is none.

    None if the first survey's rows cannot be told apart.
    """
    place = _groups(table, [*_place_columns(table), *_level_columns(table)])
    base = np.flatnonzero(survey_numbers(table) == 0)
    if len(np.unique(place[base])) < len(base):
        return None
    row_at = np.full(place.max() + 1, -1)
    row_at[place[base]] = base
    return row_at[place]


def survey_means(table: Table) -> Table:
    """A row a survey and interval. Negative 1/Q counts too: dropping it would bias the mean.

    A table does not say how much error its positions share, so the bounds are averaged, as if they shared
    all of it.
    """
    keys = [*(["survey"] if table.has("survey") else []), *_level_columns(table)]
    group, values = _groups(table, keys), q_bounds(table)
    first = np.unique(group, return_index=True)[1]
    measured = np.isfinite(values[0])
    count = np.bincount(group, measured).astype(int)
    columns = {name: table.columns[name][first] for name in keys} | {"positions": count}
    for name, column in zip(Q_COLUMNS, values, strict=True):
        columns[name] = np.bincount(group, np.where(measured, column, 0)) / np.where(count, count, np.nan)
    doubtful = np.bincount(group, measured & (flag_texts(table) != ""))
    doubts = {
        "most positions have no 1/Q": count < np.bincount(group) / 2,
        "most positions are flagged": doubtful > count / 2,
    }
    columns["flag"] = np.select(list(doubts.values()), list(doubts), "")
    return Table(columns)


def flag_texts(table: Table, name: str = "flag") -> Texts:
    """The table's flags. A column with none in it is read from a file as missing numbers."""
    flags = table.columns.get(name, np.full(len(table), np.nan))
    if flags.dtype.kind in "iuf":
        return np.where(np.isnan(flags) | (flags == 0), "", "flagged in the input")
    return flags


def _place_columns(table: Table) -> tuple[str, ...]:
    return next((names for names in _PLACES if all(_is_full(table, name) for name in names)), ())


def _level_columns(table: Table) -> list[str]:
    return [name for name in _LEVELS if _is_full(table, name)][:1]


def _is_full(table: Table, name: str) -> bool:
    column = table.columns.get(name)
    return column is not None and (column.dtype.kind != "f" or bool(np.isfinite(column).all()))


def _groups(table: Table, names: Sequence[str]) -> Ints:
    """A number for each distinct combination of the columns, from 0 in order of appearance."""
    group = np.zeros(len(table), dtype=np.int64)
    for name in names:
        distinct, index = np.unique(table.columns[name], return_inverse=True)
        _, first, group = np.unique(group * len(distinct) + index, return_index=True, return_inverse=True)
        group = np.argsort(np.argsort(first))[group]
    return group
