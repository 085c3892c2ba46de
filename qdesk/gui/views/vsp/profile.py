"""Interval Q against depth: alone, beside the logs, by band and window, and with Qs."""

import numpy as np

from qdesk.core.data.table import Table
from qdesk.core.data.well import Well
from qdesk.core.vsp.losses import METHOD_LABELS
from qdesk.gui.views.plots.figure import (
    Axis,
    Figure,
    Layer,
    Line,
    Marker,
    Panel,
    Text,
    series_colour,
    steps,
)
from qdesk.gui.views.vsp import parts
from qdesk.workflows.vsp.result import VspProfile

_ZERO = Marker(0, "x")
_MOST_LOG_POINTS = 600


def profile_figure(profile: VspProfile, row: int) -> Figure:
    rows, depth = profile.rows, parts.depth_axis(profile.measurement)
    marks = parts.interval_marks(profile, row)
    q_axis = parts.q_axis(rows)
    unresolved = [
        Text(0.85 * q_axis.limits[1], (top_m + base_m) / 2, "not resolved", "muted", (1, 0.5))
        for top_m, base_m in zip(
            rows.top_m[~(rows.inv_q_low > 0)], rows.base_m[~(rows.inv_q_low > 0)], strict=True
        )
        if profile.boundary_m is not None and q_axis.limits
    ]
    return Figure(
        [
            Panel(
                [*marks, *parts.q_layers(rows, label=METHOD_LABELS[rows.method]), *unresolved], q_axis, depth
            ),
            Panel([*marks, _ZERO, *parts.inv_q_layers(rows)], parts.inv_q_axis(rows), depth),
        ],
        headline=rows.describe(row),
        note=_note(profile, row),
    )


def logs_figure(profile: VspProfile, row: int, well: Well | None, tops: Table | None) -> Figure:
    rows, rays, depth = profile.rows, profile.measurement.rays, parts.depth_axis(profile.measurement)
    marks = parts.interval_marks(profile, row)
    layer_m, velocity_m_s = steps(rays.layer_depth_m[:-1], rays.layer_depth_m[1:], rays.velocity_m_s[1:])
    velocity: list[Layer] = [
        *_log(well, "vp", depth, 1e-3, "Sonic"),
        Line(velocity_m_s / 1000, layer_m, "c2", "VSP"),
    ]
    named = [] if tops is None else zip(tops.columns["name"], tops.numbers("depth_m"), strict=True)
    names: list[Layer] = [
        Marker(depth_m, "y", "muted", str(name)) for name, depth_m in named if np.isfinite(depth_m)
    ]
    panels = [
        Panel([*marks, _ZERO, *parts.inv_q_layers(rows)], parts.inv_q_axis(rows), depth, weight=1.5),
        Panel([*velocity, *names], Axis("Vp (km/s)"), depth),
    ]
    if gamma := _log(well, "gamma", depth, 1, ""):
        panels.append(Panel(gamma, Axis("Gamma (gAPI)"), depth))
    lacking = "" if well else "Drag this VSP onto its well to see the logs here. "
    return Figure(panels, headline=rows.describe(row), note=lacking + _note(profile, row))


def sensitivity_figure(profile: VspProfile, row: int) -> Figure:
    rows, measurement = profile.rows, profile.measurement
    groups: dict[str, list[Layer]] = {"Band": [], "Window": []}
    for column, variant in enumerate(measurement.variants):
        group = groups["Band" if variant.name.endswith("Hz") else "Window"]
        label = variant.name.removesuffix(" window")
        group.append(parts.line(rows, rows.varied_inv_q[:, column], series_colour(2 + column), label, 1.5))
    depth, axis = parts.depth_axis(measurement), parts.inv_q_axis(rows)
    varied = np.r_[rows.varied_inv_q[row], rows.inv_q[row]]
    moves = (
        f"Q moves between {1 / varied.max():.0f} and {1 / varied.min():.0f}"
        if varied.min() > 0
        else "1/Q reaches zero"
    )
    return Figure(
        [
            Panel([_ZERO, *parts.inv_q_layers(rows), *lines], axis, depth, name)
            for name, lines in groups.items()
        ],
        headline=f"{rows.top_m[row]:.0f}–{rows.base_m[row]:.0f} m: {moves}",
        note="What noise cannot explain of these changes has been added to the 95% interval.",
    )


def shear_figure(profile: VspProfile, row: int, convention: str) -> Figure:
    """`convention` is the crossplot's: "qs/qp" or "qp/qs"."""
    rows, shear, depth = profile.rows, profile.shear, parts.depth_axis(profile.measurement)
    assert shear is not None
    ratio, low, high = (profile.table().numbers(name) for name in ("qp_qs", "qp_qs_low", "qp_qs_high"))
    name = "Qp/Qs" if convention == "qp/qs" else "Qs/Qp"
    if name == "Qs/Qp":
        ratio, low, high = 1 / ratio, 1 / high, 1 / low
    losses = [*parts.inv_q_layers(rows, label="P"), *parts.inv_q_layers(shear, parts.S_COLOUR, "S")]
    ratios: list[Layer] = [Marker(1, "x"), parts.band(rows, low, high, "c2"), parts.line(rows, ratio, "c2")]
    most = np.ceil(1.3 * ratio[np.isfinite(ratio)].max(initial=1.5))
    measured = f"  ·  {name} {ratio[row]:.2f}" if np.isfinite(ratio[row]) else ""
    return Figure(
        [
            Panel(
                [*parts.interval_marks(profile, row), _ZERO, *losses],
                parts.inv_q_axis(rows, shear),
                depth,
                weight=1.4,
            ),
            Panel(ratios, Axis(name, (0, most)), depth),
        ],
        headline=shear.describe(row, "Qs") + measured,
        note=f"Doubtful: {shear.flag[row]}."
        if shear.flag[row]
        else f"{name} is shown where both are resolved. Ctrl+click inverts it, here and in the crossplot.",
    )


def _note(profile: VspProfile, row: int) -> str:
    if flag := profile.rows.flag[row]:
        return f"Doubtful: {flag}."
    if profile.boundary_m is None:
        return "Click a depth to see its fit."
    return "Click an interval to see its fit. Drag a boundary; Ctrl+click adds or removes one."


def _log(well: Well | None, role: str, depth: Axis, scale: float, label: str) -> list[Layer]:
    values = well.log(role) if well else None
    if well is None or values is None or depth.limits is None:
        return []
    shown = np.flatnonzero((well.depth_m >= depth.limits[0]) & (well.depth_m <= depth.limits[1]))
    if not np.isfinite(values[shown]).any():
        return []
    size = 1 + len(shown) // _MOST_LOG_POINTS
    blocks = shown[: len(shown) // size * size].reshape(-1, size)
    return [Line(scale * values[blocks].mean(axis=1), well.depth_m[blocks].mean(axis=1), "muted", label, 1)]
