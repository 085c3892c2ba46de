"""The semblance panel, beside the gather as its velocities flatten it."""

from collections.abc import Sequence

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.gathers.moveout import apply_nmo, balance
from qdesk.core.velocity.picks import Pick
from qdesk.gui.views.gathers.parts import time_axis
from qdesk.gui.views.plots.figure import Axis, Figure, Handle, Image, Layer, Line, Nodes, Panel
from qdesk.workflows.gathers.pick_velocity import VelocityScan

PICK = Handle("pick")
_MOST_STRETCH = 1.6
_MOST_SHOWN = 120
_FLAT = "these gathers are flat already; give the velocities that their NMO used"


def semblance_figure(scan: VelocityScan, place: str, picks: Sequence[Pick], rms_m_s: Floats | None) -> Figure:
    """`rms_m_s` is the velocity that holds at this CMP, from its own picks or its neighbours'."""
    panel, times_ms = scan.semblance, 1e3 * scan.axis.values()
    layers: list[Layer] = [
        Image(
            panel.values, panel.velocity_m_s, times_ms, "viridis", (0, max(float(panel.values.max()), 0.05))
        )
    ]
    offset_m = np.linspace(
        scan.offset_m[0], max(scan.offset_m[-1], scan.offset_m[0] + 1), min(len(scan.traces), _MOST_SHOWN)
    )
    nearest = np.abs(scan.offset_m - offset_m[:, None]).argmin(axis=1)
    traces = balance(scan.traces[nearest], scan.axis)
    if rms_m_s is not None:
        layers.append(Line(rms_m_s, times_ms, "c1", width=2, dashed=not picks))
        traces = apply_nmo(traces, scan.axis, scan.offset_m[nearest], rms_m_s, _MOST_STRETCH)
    time_s, velocity_m_s = np.reshape(picks, (-1, 2)).T
    layers.append(Nodes(velocity_m_s, 1e3 * time_s, PICK, "c1"))
    gather = Image(traces, offset_m, times_ms, "grey", (-3, 3))
    down, limits = time_axis(scan.axis), (float(panel.velocity_m_s[0]), float(panel.velocity_m_s[-1]))
    state = f"{len(picks)} picked" if picks or rms_m_s is None else "interpolated from other CMPs"
    return Figure(
        [
            Panel(layers, Axis("RMS velocity (m/s)", limits), down, weight=1.7),
            Panel([gather], Axis("Offset (m)"), down),
        ],
        headline=f"{place}: {_FLAT if scan.is_flat else state}",
        note="Click to pick, drag to move, Ctrl+click to remove. X and Z step to other CMPs.",
    )
