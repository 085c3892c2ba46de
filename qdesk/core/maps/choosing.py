"""The maps that a horizon, a result or a table holds, by the names that commands use."""

from collections import Counter
from typing import Any

import numpy as np

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.positions import BINS, CDP, MAP
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.maps.map import PLACES, Map, Mappable, time_map
from qdesk.core.messages import Flag

# Of a table with several columns of values, the first of these that it has comes first.
_ANSWERS = ("inv_q", "excess_tstar_ms", "tstar_change_ms")


def has_maps(value: Any) -> bool:
    if isinstance(value, Table):
        return bool(_places(value) and _value_columns(value))
    return isinstance(value, Mappable) or (isinstance(value, Horizon) and len(value.time_s) > 0)


def maps_of(value: Horizon | Mappable | Table) -> dict[str, Map]:
    """Each is named by its column. Where there is one for each interval, `inv_q:2` is the second."""
    if isinstance(value, Horizon):
        maps = [time_map(value)]
        if value.confidence is not None:
            maps.append(Map.on(value, value.confidence, "Confidence", "confidence", levels=(0, 1)))
    else:
        maps = _table_maps(value) if isinstance(value, Table) else list(value.maps())
    totals, seen, named = Counter(each.column for each in maps), Counter[str](), {}
    for each in maps:
        seen[each.column] += 1
        named[f"{each.column}:{seen[each.column]}" if totals[each.column] > 1 else each.column] = each
    return named


def map_named(value: Horizon | Mappable | Table, name: str | None, flag: str) -> Map:
    """Without a name, the first."""
    maps = maps_of(value)
    if not maps:
        raise InputError("It holds no values to map.")
    for key in (name, f"{name}:1") if name else maps:
        if key in maps:
            return maps[key]
    raise InputError(f"There is no map “{name}”", Flag(flag), f". Choose one of {', '.join(maps)}.")


def _places(table: Table) -> list[str]:
    def is_known(name: str) -> bool:
        column = table.columns[name]
        return column.dtype.kind in "fiu" and bool(np.isfinite(column).all())

    keys = (key for key in (BINS, CDP, MAP) if table.has(*key) and all(map(is_known, key)))
    return [name for key in keys for name in key]


def _value_columns(table: Table) -> list[str]:
    numeric = [name for name, column in table.columns.items() if column.dtype.kind in "fiu"]
    names = [name for name in numeric if name not in (*PLACES, "interval")]
    return sorted(names, key=lambda name: name not in _ANSWERS)


def _table_maps(table: Table) -> list[Map]:
    parts, place_names = [table], _places(table)
    if table.has("interval"):
        interval = table.columns["interval"]
        parts = [table.take(interval == each) for each in np.unique(interval)]
    maps = []
    for name in _value_columns(table):
        for number, part in enumerate(parts, 1):
            places: dict[str, Any] = {
                each: part.numbers(each).astype(float if each in MAP else int) for each in place_names
            }
            label = f"{name}, interval {number}" if len(parts) > 1 else name
            maps.append(Map(part.numbers(name), label, name, **places))
    return maps
