"""The split of reflection data, and the comparison of sources."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.table import Table
from qdesk.gui.views.modelling.parts import DEPTH, TIME, describe_intrinsic, split_panel, stairs, thinned
from qdesk.gui.views.plots.figure import Axis, Figure, Handle, Layer, Line, Marker, Panel, Span
from qdesk.workflows.modelling.comparison import SOURCE_NAMES, WHOLE, QComparison
from qdesk.workflows.modelling.reflection_split import ReflectionSplit

BOUNDARY = Handle("boundary")
_SOURCE_COLOURS = {"logs": "c3", "vsp": "c0", "seismic": "c1", "drift": "c2"}


def reflection_figure(split: ReflectionSplit) -> Figure:
    """Boundary k has the handle `BOUNDARY.at(k)`."""
    edges_ms, half_ms = boundaries_ms(split), 500 * split.window_s
    shown = np.abs(1e3 * split.times_s - edges_ms[[0, -1]].mean()) <= np.ptp(edges_ms) / 2 + 2 * half_ms
    time_ms = 1e3 * split.times_s[shown]
    layers: list[Layer] = [Span(at - half_ms, at + half_ms, "y", "muted") for at in edges_ms]
    layers += [
        Line(_balanced(split.traces[0, shown]), time_ms, "ink", "Seismic", 1),
        Line(1 + _balanced(split.synthetic[shown]), time_ms, "c3", "Synthetic", 1),
        *(Marker(at, "y", "accent", handle=BOUNDARY.at(index)) for index, at in enumerate(edges_ms)),
    ]
    traces = Panel(layers, Axis("Traces", (-0.7, 1.7), ticks=((0.5, " "),)), TIME, weight=0.9)
    return Figure(
        [traces, split_panel(split.rows, ("top_ms", "base_ms"), TIME)],
        headline=_first_intrinsic(split.rows),
        note=f"{split.tie} Drag a boundary to move it.",
    )


def boundaries_ms(split: ReflectionSplit) -> Floats:
    return np.r_[split.rows.numbers("top_ms"), split.rows.numbers("base_ms")[-1]]


def _first_intrinsic(rows: Table) -> str:
    """Of the interval that is best known."""
    low, high = rows.numbers("inv_q_intrinsic_low"), rows.numbers("inv_q_intrinsic_high")
    best = int(np.nan_to_num(high - low, nan=np.inf).argmin())
    span = f"{rows.numbers('top_ms')[best]:.0f}–{rows.numbers('base_ms')[best]:.0f} ms"
    return f"{span}: {describe_intrinsic(rows, best)}"


def _balanced(trace: Floats) -> Floats:
    reach = min(151, len(trace))
    power = np.convolve(trace.astype(float) ** 2, np.hanning(reach) / reach, "same")
    return 0.12 * trace / np.sqrt(power + 1e-3 * power.max() + 1e-300)


def comparison_figure(comparison: QComparison) -> Figure:
    columns = comparison.rows.columns
    losses: list[Layer] = [Line(*thinned(comparison.log_depth_m, comparison.log_inv_q), "faint", width=1)]
    ratios: list[Layer] = [Marker(1.0)]
    for source in dict.fromkeys(columns["source"]):
        own = {
            name: v[(columns["source"] == source) & (columns["interval"] != WHOLE)]
            for name, v in columns.items()
        }
        colour, label = _SOURCE_COLOURS[source], SOURCE_NAMES[source]
        label = label + own["method"][0].removeprefix(source).replace(" ", ", ")
        ends = own["top_m"], own["base_m"]
        losses += stairs(*ends, own["inv_q"], colour, label, (own["inv_q_low"], own["inv_q_high"]))
        if source != comparison.reference:
            ratios += stairs(*ends, own["ratio"], colour, "", (own["ratio_low"], own["ratio_high"]))
    values = np.r_[0.001, columns["inv_q"], columns["inv_q_low"], columns["inv_q_high"], 0]
    limits = 1.05 * float(np.nanmin(values)), 1.15 * float(np.nanmax(values))
    return Figure(
        [
            Panel(losses, Axis("1/Q", limits), DEPTH, weight=1.7),
            Panel(ratios, Axis(f"Ratio to {SOURCE_NAMES[comparison.reference]}"), DEPTH),
        ],
        headline="; ".join(comparison.describe()),
        note="Means weighted by time, with 95% bands. The grey curve is the log of 1/Q, which is modelled.",
    )
