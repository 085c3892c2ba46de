"""A table as people read it: headings in words, Q with its bounds, and no more digits than mean something."""

import math
import re
import tomllib
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np

from qdesk.core.data.table import Table
from qdesk.gui.views.units import in_user_units, shown_label
from qdesk.io.resources import RESOURCES

_INVERSE_Q = re.compile(r"inv_(q[ps]?(?:_intrinsic|_measured|_trend)?)")
_Q = re.compile(r"q[ps]?(?:_intrinsic|_measured|_trend)?")
_CODE_NAMES = ("method",)


@dataclass(frozen=True)
class Column:
    heading: str
    names: tuple[str, ...]
    """The columns of the table that it shows."""
    text: Callable[[int], str]
    """Of the cell in a row."""
    is_number: bool = True
    factor: float = 1.0
    """Takes the table's value to the one shown."""


def plain_columns(table: Table, editable: Collection[str] = ()) -> list[Column]:
    """Bounds share one column beside their value. Empty columns are left out, and doubts come last."""
    columns, used = [], set[str]()
    for name, values in table.columns.items():
        if name in used or (name not in editable and _is_empty(values) and not _inverse_of(table, name)):
            continue
        inverse = name if _INVERSE_Q.fullmatch(name) else _inverse_of(table, name)
        if inverse and _bounds(table, inverse) and name not in editable:
            found = _q_columns(table, inverse)
        elif _is_bound(table, name):
            continue
        else:
            found = [_column(table, name), *_interval_columns(table, name)]
        columns += found
        used.update(name for column in found for name in column.names)
    return sorted(columns, key=lambda column: (column.names[0].endswith("flag"), column.names[0] == "method"))


def heading(name: str) -> str:
    """A column's name in words, with its unit: `inv_q_low` is “1/Q low”, `top_m` is “Top (m)”."""
    return _heading(name)[0]


def choice_label(name: str) -> str:
    """A method's or a choice's code name in words."""
    if name in _words()["choices"] or not re.fullmatch(r"[a-z]+(?:[-_ ][a-z]+)*", name):
        return _words()["choices"].get(name, name)
    return re.sub("[-_]", " ", name).capitalize()


def cell_text(value: Any) -> str:
    if not isinstance(value, float | np.floating):
        return in_user_units(str(value))
    if math.isnan(value):
        return ""
    return f"{value:.1f}".removesuffix(".0") if abs(float(value)) >= 10 else f"{value:.3g}"


def q_text(q: float) -> str:
    return "" if math.isnan(q) else f"{q:.0f}" if q >= 9.95 else f"{q:.2g}"


@cache
def _words() -> dict[str, dict[str, str]]:
    return tomllib.loads((RESOURCES / "tables" / "words.toml").read_text(encoding="utf-8"))


def _split(name: str) -> tuple[str, str]:
    """The name without its unit, and the unit's ending."""
    ending = next((f"_{each}" for each in _words()["units"] if name.endswith(f"_{each}")), "")
    return name.removesuffix(ending), ending


def _heading(name: str) -> tuple[str, float]:
    if name != name.lower():  # A curve's mnemonic, or the user's own heading.
        return _words()["columns"].get(name, name.removeprefix("log_")), 1.0
    (stem, ending), words = _split(name), _words()["words"]
    known = "(?<![^_])(" + "|".join(sorted(words, key=len, reverse=True)) + ")(?![^_])"
    text = _words()["columns"].get(stem) or re.sub(known, lambda word: words[word[0]], stem).replace("_", " ")
    text = text if text.startswith("t*") else text[:1].upper() + text[1:]
    return shown_label(f"{text} ({_words()['units'][ending[1:]]})") if ending else (text, 1.0)


def _is_number(values: np.ndarray) -> bool:
    return values.dtype.kind in "fiu"


def _is_empty(values: np.ndarray) -> bool:
    if values.dtype.kind == "f":
        return len(values) > 0 and math.isnan(values[0]) and bool(np.isnan(values).all())
    return len(values) > 0 and not _is_number(values) and bool((values == "").all())


def _inverse_of(table: Table, name: str) -> str:
    return f"inv_{name}" if _Q.fullmatch(name) and _bounds(table, f"inv_{name}") else ""


def _bounds(table: Table, name: str) -> tuple[str, ...]:
    stem, ending = _split(name)
    names = (f"{stem}_low{ending}", f"{stem}_high{ending}")
    has_all = table.has(name, *names) and all(_is_number(table.columns[each]) for each in (name, *names))
    return names if has_all else ()


def _is_bound(table: Table, name: str) -> bool:
    return any(name in _bounds(table, each) for each in table.columns)


def _column(table: Table, name: str) -> Column:
    values, (title, factor) = table.columns[name], _heading(name)

    def text(row: int) -> str:
        if name in _CODE_NAMES:
            return choice_label(str(values[row]))
        if values.dtype.kind != "f":
            return cell_text(values[row])
        if name.startswith("inv_q") and 0.001 <= abs(values[row]) < 0.1:
            return f"{values[row]:.4f}"
        return q_text(values[row]) if _Q.fullmatch(name) else cell_text(values[row] * factor)

    return Column(title, (name,), text, _is_number(values), factor)


def _interval_columns(table: Table, name: str) -> list[Column]:
    names, factor = _bounds(table, name), _heading(name)[1]
    if not names or _is_empty(table.columns[names[0]]):
        return []

    def text(row: int) -> str:
        low, high = (cell_text(float(table.columns[each][row]) * factor) for each in names)
        return f"{low} to {high}" if low and high else ""

    return [Column("95% interval", names, text)]


def _q_columns(table: Table, inverse: str) -> list[Column]:
    """Q, its interval, and 1/Q, which is the one to read where Q is not resolved."""
    name, bounds = inverse.removeprefix("inv_"), _bounds(table, inverse)
    inv_q, low, high = map(table.numbers, (inverse, *bounds))
    if _is_empty(inv_q):
        return []
    shown = tuple(filter(table.has, (name,))) or (inverse,)

    def q(row: int) -> str:
        if inv_q[row] <= 0 or low[row] <= 0:
            return "–"
        return q_text(1 / inv_q[row])

    columns = [Column(heading(name), shown, q)]
    if not _is_empty(low):
        columns.append(Column("95% interval", (*_bounds(table, name), *bounds), partial(_q_range, low, high)))
    return [*columns, _column(table, inverse)]


def _q_range(inv_q_low: np.ndarray, inv_q_high: np.ndarray, row: int) -> str:
    low, high = float(inv_q_low[row]), float(inv_q_high[row])
    if math.isnan(low) or math.isnan(high):
        return ""
    if high <= 0:
        return "negative"
    if math.isinf(high):
        return "not resolved"
    return f"{q_text(1 / high)} to {q_text(1 / low)}" if low > 0 else f"above {q_text(1 / high)}"
