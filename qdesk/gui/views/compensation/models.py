"""A Q model as a profile, and on the traces."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.qmodel.editing import tops_of
from qdesk.core.qmodel.model import QModel
from qdesk.gui.views.plots.figure import Axis, Figure, Handle, Image, Layer, Line, Marker, Nodes, Panel, steps

LAYER_Q = Handle("q")
MOST_EDITABLE_LAYERS = 40
LEAST_Q, LOSSLESS_Q = 5.0, 2000.0
"""The ends of the Q axis. A layer at the upper end has no loss."""
_OVERLAY_CELLS = 300
_Q_TICKS = [(q, f"{q:g}") for q in (5, 10, 20, 50, 100, 200, 500)] + [(LOSSLESS_Q, "∞")]


def y_per_unit(model: QModel) -> float:
    return 1.0 if model.top_s is None else 1e3


def profile_figure(model: QModel, profile: int, end: float, with_tops: bool) -> Figure:
    """One profile down to `end` (s or m); `with_tops` lets its boundaries be edited too."""
    tops = y_per_unit(model) * _row(tops_of(model), profile)
    bottom = y_per_unit(model) * end
    bases = np.append(tops[1:], max(bottom, tops[-1]))
    q = _drawn_q(_row(model.inv_q, profile))
    positions, values = steps(tops, bases, q)
    layers: list[Layer] = [Line(values, positions, "c0", width=2)]
    note = "It has too many layers to edit by hand."
    if len(q) <= MOST_EDITABLE_LAYERS:
        layers.append(Nodes(q, (tops + np.minimum(bases, np.maximum(bottom, tops))) / 2, LAYER_Q))
        note = "Drag a dot to change a layer's Q."
        if with_tops:
            layers[:0] = [
                Marker(top, "y", handle=Handle("top", n)) for n, top in enumerate(tops) if n or top > 0
            ]
            note = "Drag a dot or a boundary. Click adds a boundary, Ctrl+click removes one."
    if model.positions is not None:
        note = f"At {model.positions.describe(profile)}; other positions follow in step. {note}"
    y = Axis(
        "Depth (m)" if model.top_s is None else "Two-way time (ms)", (min(tops[0], 0), bottom), down=True
    )
    x = Axis("Interval Q", (LEAST_Q, 1.25 * LOSSLESS_Q), log=True, ticks=_Q_TICKS)
    return Figure([Panel(layers, x, y)], note=note)


def model_layers(model: QModel, columns: Floats, times_s: Floats) -> list[Layer]:
    """1/Q as colour, and the boundaries, for a model with one profile at each of these even columns."""
    times_s = np.linspace(times_s[0], times_s[-1], _OVERLAY_CELLS)
    inv_q = np.broadcast_to(model.inv_q_at_times(times_s), (len(columns), len(times_s)))
    highest = float(np.percentile(inv_q, 99.5)) or 0.01

    def readout(i: int, j: int) -> str:
        return f"Q = {1 / inv_q[i, j]:.0f}" if inv_q[i, j] > 0 else "No loss"

    layers: list[Layer] = [
        Image(inv_q, columns, 1e3 * times_s, "loss", (0, highest), "1/Q", 0.55, readout=readout)
    ]
    if model.times_s.shape[1] <= MOST_EDITABLE_LAYERS:
        tops_ms = np.broadcast_to(1e3 * model.times_s, (len(columns), model.times_s.shape[1]))
        layers += [Line(columns, top_ms, "ink", width=1) for top_ms in tops_ms.T if top_ms.any()]
    return layers


def _row(values: Floats, profile: int) -> Floats:
    return values[profile % len(values)]


def _drawn_q(inv_q: Floats) -> Floats:
    return 1 / np.maximum(inv_q, 1 / LOSSLESS_Q)
