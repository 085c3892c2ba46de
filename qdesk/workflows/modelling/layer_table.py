"""The table of layers that a P-SV model is made from."""

import numpy as np

from qdesk.core.arrays import Bools, Floats
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.modelling.layers import Layers
from qdesk.workflows.modelling.logs import LEAST_Q

ROCK_COLUMNS = ("thickness_m", "vp_m_s", "vs_m_s", "density_kg_m3")
LAYER_COLUMNS = (*ROCK_COLUMNS, "qp", "qs")
NEW_LAYER_M = 100.0


def starter_table() -> Table:
    """A gas sand in shale, to edit."""
    rows = [
        (500, 2000, 800, 2050, 80, 50),
        (400, 2500, 1150, 2250, 100, 70),
        (120, 2250, 1400, 2050, 25, 60),
        (300, 2800, 1400, 2330, 110, 80),
        (np.nan, 3500, 1900, 2480, 150, 110),
    ]
    return Table(dict(zip(LAYER_COLUMNS, np.array(rows, float).T, strict=True)))


def table_of_layers(layers: Layers) -> Table:
    assert layers.vs_m_s is not None and layers.inv_qs is not None
    with np.errstate(divide="ignore"):
        q = 1 / layers.inv_qp, 1 / layers.inv_qs
    columns = np.r_[layers.thickness_m[:-1], np.nan], layers.vp_m_s, layers.vs_m_s, layers.density_kg_m3, *q
    return Table(dict(zip(LAYER_COLUMNS, columns, strict=True)))


def holds_layers(value: object) -> bool:
    return isinstance(value, Table) and value.has(*ROCK_COLUMNS)


def with_cell(table: Table, row: int, column: str, text: str) -> Table:
    """An empty cell is a missing value."""
    try:
        number = float(text.strip().replace(",", ".") or "nan")
    except ValueError:
        raise InputError(f"{column} needs a number, not “{text}”.") from None
    values = table.numbers(column).copy()
    values[row] = number
    return Table(table.columns | {column: values})


def with_layer_halved(table: Table, row: int) -> Table:
    """Two layers in the place of one, which leaves the earth as it was."""
    rows = np.insert(np.arange(len(table)), row, row)
    thickness_m = table.numbers("thickness_m")[rows]
    if row == len(table) - 1:
        thickness_m[row] = NEW_LAYER_M
    else:
        thickness_m[row : row + 2] /= 2
    return Table(table.take(rows).columns | {"thickness_m": thickness_m})


def without_layer(table: Table, row: int) -> Table:
    if len(table) <= 2:
        raise InputError("A gather needs at least two layers.")
    return Table({name: np.delete(values, row) for name, values in table.columns.items()})


def with_base_at(table: Table, row: int, depth_m: float) -> Table:
    """Moves one interface, to a whole metre between its neighbours."""
    base_m = np.r_[0, np.cumsum(table.numbers("thickness_m")[:-1]), np.inf]
    if base_m[row + 2] - base_m[row] > 2:
        base_m[row + 1] = np.clip(round(depth_m), base_m[row] + 1, base_m[row + 2] - 1)
    return Table(table.columns | {"thickness_m": np.r_[np.diff(base_m[:-1]), np.nan]})


def layers_of_table(table: Table, reference_hz: float) -> Layers:
    """The last row is a half-space, whatever its thickness. An empty Q means no loss; Vs 0 is a fluid."""
    thickness_m, vp, vs, density = (table.numbers(name) for name in ROCK_COLUMNS)
    if len(table) < 2:
        raise InputError(
            "A gather needs at least two layers: the last row is the half-space beneath the others."
        )
    _require(np.isfinite(thickness_m[:-1]) & (thickness_m[:-1] > 0), "thickness_m must be above zero")
    _require((vp >= 100) & (vp <= 15_000), "vp_m_s must be from 100 to 15,000 m/s")
    _require((vs == 0) | (vs >= 10), "vs_m_s must be at least 10 m/s, or 0 for a fluid")
    _require(vs < vp * np.sqrt(0.75), "vs_m_s must be under 0.87 of vp_m_s, or the bulk modulus is negative")
    _require((density >= 100) & (density <= 25_000), "density_kg_m3 must be in kg/m³, such as 2300")
    inv_qp, inv_qs = _inv_q(table, "qp", vp > 0), _inv_q(table, "qs", vs > 0)
    return Layers(np.r_[0, np.cumsum(thickness_m[:-1])], vp, density, inv_qp, vs, inv_qs, reference_hz)


def _inv_q(table: Table, name: str, needed: Bools) -> Floats:
    q = table.numbers(name) if table.has(name) else np.full(len(table), np.nan)
    q = np.where(np.isnan(q) | ~needed, np.inf, q)
    _require(q >= LEAST_Q, f"{name} must be at least {LEAST_Q:g}, or empty for no loss")
    return 1 / q


def _require(holds: Bools, rule: str) -> None:
    if not holds.all():
        raise InputError(f"Layer {np.argmin(holds) + 1}: {rule}.")
