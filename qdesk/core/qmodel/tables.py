"""Q models from tables: typed layers, the intervals of any Q result, or the cells of a tomography."""

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.positions import NAMES, Positions, group_by_position
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.messages import Message, Weight
from qdesk.core.modelling.layers import Layers
from qdesk.core.qmodel.model import QModel
from qdesk.core.qmodel.shrinking import shrink_to_trend
from qdesk.core.qmodel.smoothing import fill_sideways

# Column stems, and what takes each domain to SI.
_TO_SI = {"ms": 1e-3, "m": 1.0}
_CENTRE = {"ms": "time_ms", "m": "depth_m"}


def holds_q_model(table: Table) -> bool:
    if table.has("inv_q_change") or table.has("source", "ratio"):  # These compare several models.
        return False
    if table.has("excess_tstar_ms") or table.has("inv_q_before"):  # These are only part of the loss.
        return False
    if table.has("inv_q"):
        return len(table) == 1 or any(table.has(name) for name in ("top_ms", "top_m", "time_ms", "depth_m"))
    return table.has("q") and (table.has("top_ms") or table.has("top_m"))


def model_of_table(table: Table) -> QModel:
    if len(table) == 0:
        raise InputError("The Q table has no rows. Give at least one layer: top_ms, q.")
    table, warnings = _one_method(table)
    units = [
        unit for unit in _TO_SI if _has_numbers(table, f"top_{unit}") or _has_numbers(table, _CENTRE[unit])
    ]
    if not units and len(table) == 1:  # One measurement, wherever it was made, holds everywhere.
        table, units = Table(table.columns | {"top_ms": np.zeros(1)}), ["ms"]
    if not units:
        raise InputError("The Q table has no times or depths. Give each layer its top_ms.")
    rows = _Rows(table, units[-1])
    bounds = {unit: rows.boundaries(unit) * _TO_SI[unit] for unit in units}
    if table.has("inv_q"):
        inv_q, tops, notes = _measured_layers(rows, bounds)
    else:
        inv_q, tops, notes = _typed_layers(rows), {unit: b[:, :-1] for unit, b in bounds.items()}, ()
    tops = {unit: top[:1] if (top == top[0]).all() else top for unit, top in tops.items()}
    return QModel(inv_q, tops.get("ms"), tops.get("m"), rows.positions, warnings + notes)


def model_of_layers(layers: Layers, inv_q: Floats) -> QModel:
    return QModel(inv_q[None], 2 * layers.time_s(layers.top_m)[None], layers.top_m[None])


class _Rows:
    """A table's rows arranged as profiles × layers."""

    def __init__(self, table: Table, unit: str) -> None:
        self.table = table
        self.positions, self.profile = _profiles(table)
        self.lattice = self.positions.lattice() if self.positions else None
        self.layer = self._layers(unit)
        self.shape = (self.profile.max() + 1, self.layer.max() + 1)

    def _layers(self, unit: str) -> Ints:
        table = self.table
        for name in ("interval", "depth_m"):
            if table.has(name) and np.isfinite(table.numbers(name)).all():
                return np.unique(table.numbers(name), return_inverse=True)[1]
        top = table.numbers(f"top_{unit}" if table.has(f"top_{unit}") else _CENTRE[unit])
        order = np.lexsort((top, self.profile))
        layer = np.empty(len(top), dtype=int)
        layer[order] = np.arange(len(top)) - np.searchsorted(self.profile[order], self.profile[order])
        return layer

    def grid(self, name: str) -> Floats:
        values = np.full(self.shape, np.nan)
        if self.table.has(name):
            values[self.profile, self.layer] = self.table.numbers(name)
        return values

    def boundaries(self, unit: str) -> Floats:
        """The top of each layer and the base of the last, with the holes closed."""
        if _has_numbers(self.table, f"top_{unit}"):
            top, base = self.grid(f"top_{unit}"), self.grid(f"base_{unit}")
            below, above = np.c_[top, base[:, -1]], np.c_[top[:, 0], base]
            # Intervals that overlap or leave a gap meet half way.
            edges = (np.fmin(below, above) + np.fmax(below, above)) / 2
        else:
            edges = cell_edges(self.grid(_CENTRE[unit]))
        if self.lattice is not None:
            edges = np.column_stack([fill_sideways(self.lattice, edge) for edge in edges.T])
        return np.nan_to_num(np.fmax.accumulate(edges, axis=1))


def cell_edges(centres: Floats) -> Floats:
    """Boundaries half way between the centres of each row; the first is never above zero time or depth."""
    if centres.shape[1] == 1:
        return np.c_[np.zeros(len(centres)), 2 * centres]
    inner = (centres[:, 1:] + centres[:, :-1]) / 2
    first = np.maximum(2 * centres[:, 0] - inner[:, 0], np.minimum(centres[:, 0], 0))
    return np.c_[first, inner, 2 * centres[:, -1] - inner[:, -1]]


def _measured_layers(
    rows: _Rows, bounds: dict[str, Floats]
) -> tuple[Floats, dict[str, Floats], tuple[str, ...]]:
    """The shrunk intervals, between an overburden and a basement that take the mean."""
    inv_q = rows.grid("inv_q")
    inv_q[np.isinf(inv_q)] = np.nan
    margin = np.nan_to_num(np.abs(rows.grid("inv_q_high") - rows.grid("inv_q_low")) / 2, posinf=1.0)
    edges = next(iter(bounds.values()))
    shrunk = shrink_to_trend(inv_q, margin, np.diff(edges), rows.lattice)
    mean, notes = np.full((len(inv_q), 1), shrunk.mean_inv_q), shrunk.warnings
    if (edges[:, 0] <= 0).all():
        return np.hstack([shrunk.inv_q, mean]), bounds, notes
    outside = f"Above and below the measured intervals the Q model takes their mean, 1/Q = {mean[0, 0]:.4f}."
    notes += (Message(outside, weight=Weight.NOTE),)
    tops = {unit: np.c_[np.minimum(edge[:, 0], 0), edge] for unit, edge in bounds.items()}
    return np.hstack([mean, shrunk.inv_q, mean]), tops, notes


def _typed_layers(rows: _Rows) -> Floats:
    q = rows.table.numbers("q")
    tops = rows.table.numbers("top_ms" if _has_numbers(rows.table, "top_ms") else "top_m")
    if (bad := np.flatnonzero(~(q > 0) | ~np.isfinite(tops))).size:
        raise InputError(
            f"Row {bad[0] + 1} of the Q model needs a top and a Q above zero; it has {tops[bad[0]]:g} and "
            f"{q[bad[0]]:g}. Use inf for a layer with no loss."
        )
    if rows.positions is None and len(np.unique(tops)) < len(tops):
        raise InputError("Two layers of the Q model have the same top. Give each its own.")
    inv_q = 1 / rows.grid("q")
    for layer in range(1, inv_q.shape[1]):  # A profile with fewer layers carries its last one down.
        inv_q[:, layer] = np.where(np.isnan(inv_q[:, layer]), inv_q[:, layer - 1], inv_q[:, layer])
    return np.nan_to_num(inv_q)


def _profiles(table: Table) -> tuple[Positions | None, Ints]:
    known = {name: table.numbers(name) for name in NAMES if table.has(name)}
    known = {name: values for name, values in known.items() if np.isfinite(values).all()}
    if not ("cdp" in known or "x_m" in known or {"inline", "crossline"} <= known.keys()):
        return None, np.zeros(len(table), dtype=int)
    places = Positions(**known)
    first, profile = group_by_position(places)
    return (places.take(first) if len(first) > 1 else None), profile


def _one_method(table: Table) -> tuple[Table, tuple[str, ...]]:
    methods = table.columns.get("method")
    if methods is None or methods.dtype.kind == "f" or (keep := methods == methods[0]).all():
        return table, ()
    note = f"The table holds several methods; the Q model uses the first, {methods[0]}."
    return table.take(keep), (note,)


def _has_numbers(table: Table, name: str) -> bool:
    return table.has(name) and bool(np.isfinite(table.numbers(name)).any())
