"""Layers and panels that several figures of modelling share."""

from collections.abc import Sequence

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.table import Table, describe_q
from qdesk.gui.views.plots.figure import Axis, Band, Layer, Line, Marker, Panel, steps

DEPTH = Axis("Depth (m)", down=True)
TIME = Axis("Time (ms)", down=True)
TOTAL, STRATIGRAPHIC, INTRINSIC = "c0", "c1", "c2"


def stairs(
    top: Floats, base: Floats, value: Floats, colour: str, label: str, bounds: Sequence[Floats] = ()
) -> list[Layer]:
    """One value for each interval, with its 95% band. Intervals that overlap are drawn at their middles."""
    sliding = bool((top[1:] < base[:-1] - 1e-6).any())

    def drawn(values: Floats) -> tuple[Floats, Floats]:
        return ((top + base) / 2, values) if sliding else steps(top, base, values)

    position, values = drawn(value)
    bands = (
        [Band(position, drawn(bounds[0])[1], drawn(bounds[1])[1], "y", colour, opacity=0.18)]
        if bounds
        else []
    )
    return [*bands, Line(values, position, colour, label, 2)]


def split_panel(rows: Table, ends: tuple[str, str], axis: Axis) -> Panel:
    """Total, stratigraphic and intrinsic 1/Q of a result that has been split."""
    top, base = (rows.numbers(end) for end in ends)

    def series(name: str, colour: str, label: str) -> list[Layer]:
        bounds = [rows.numbers(f"{name}_{end}") for end in ("low", "high") if rows.has(f"{name}_{end}")]
        return stairs(top, base, rows.numbers(name), colour, label, bounds)

    position, thin_layers = steps(top, base, rows.numbers("inv_q_thin_layer"))
    layers = [
        Marker(0.0),
        *series("inv_q", TOTAL, "Total"),
        *series("inv_q_stratigraphic", STRATIGRAPHIC, "Stratigraphic"),
        *series("inv_q_intrinsic", INTRINSIC, "Intrinsic"),
        Line(thin_layers, position, STRATIGRAPHIC, "Thin-layer formula", 1, dashed=True),
    ]
    return Panel(layers, Axis("1/Q"), axis)


def describe_intrinsic(rows: Table, row: int) -> str:
    value, low, high = (rows.numbers(f"inv_q_intrinsic{end}")[row] for end in ("", "_low", "_high"))
    total = rows.numbers("inv_q")[row]
    share = f"; layering makes {1 - value / total:.0%} of the loss" if 0 < low < value < total else ""
    return f"intrinsic {describe_q(value, low, high)}{share}"


def thinned(depth_m: Floats, values: Floats, most: int = 1500) -> tuple[Floats, Floats]:
    """Values and depths that draw a long log quickly, and keep its extremes."""
    run = len(values) // most
    if run < 2:
        return values, depth_m
    count = len(values) // run * run
    runs = values[:count].reshape(-1, run)
    extremes = np.column_stack([np.fmin.reduce(runs, axis=1), np.fmax.reduce(runs, axis=1)])
    return extremes.ravel(), np.repeat(depth_m[:count:run], 2)
