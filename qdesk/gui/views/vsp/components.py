"""Three components: side by side, as particle motion, and the angles by which they were turned."""

import numpy as np

from qdesk.core.errors import InputError
from qdesk.core.vsp.measurement import Measurement
from qdesk.core.vsp.prepared import PreparedVsp
from qdesk.gui.views.plots.figure import Axis, Figure, Image, Layer, Line, Marker, Panel, Points
from qdesk.gui.views.vsp import parts

_CLIP = 0.3
"""Of the direct wave's peak, so that the weaker waves show."""
_SAMPLES_A_PERIOD = 8


def traces_figure(prepared: PreparedVsp) -> Figure:
    axis, depth_m = prepared.levels.axis, prepared.depth_m
    even_m, level = parts.even_levels(depth_m)
    kept = slice(None, None, max(1, int(prepared.period_s / axis.step / _SAMPLES_A_PERIOD)))
    time_ms, traces = 1000 * axis.values()[kept], prepared.components[:, level, kept]
    traces = traces / (np.abs(traces).max(axis=(0, 2), keepdims=True) + 1e-30)
    time, depth = (
        Axis("Time (ms)", (time_ms[0], time_ms[-1])),
        Axis("Depth (m)", (depth_m[0], depth_m[-1]), down=True),
    )
    return Figure(
        [
            Panel([Image(each.T, time_ms, even_m, "grey", (-_CLIP, _CLIP))], time, depth, title)
            for each, title in zip(traces, ("Direct", "Radial", "Transverse"), strict=True)
        ],
        headline="The three components, turned towards the direct wave",
        note="All three of a level have one scale. Click a level to see its particle motion.",
    )


def angles_figure(measurement: Measurement, level: int) -> Figure:
    rotation, depth_m, depth = measurement.rotation, measurement.rays.depth_m, parts.depth_axis(measurement)
    assert rotation is not None
    rays, chosen = measurement.rays, Marker(depth_m[level], "y", "accent", highlight=True)
    ray_deg = np.degrees(np.arcsin(np.minimum(rays.parameter_s_m * rays.local_velocity_m_s, 1)))
    incidence: list[Layer] = [
        Points(rotation.incidence_deg, depth_m, parts.P_COLOUR, "Measured", 5),
        Line(ray_deg, depth_m, "c2", "Rays"),
    ]
    return Figure(
        [
            Panel([chosen, *incidence], Axis("Incidence (°)", (0, 90)), depth),
            Panel(
                [chosen, Points(rotation.azimuth_deg, depth_m, parts.P_COLOUR, "", 5)],
                Axis("Azimuth (°)", (0, 360)),
                depth,
            ),
            Panel(
                [chosen, Points(rotation.linearity, depth_m, parts.P_COLOUR, "", 5)],
                Axis("Linearity", (0, 1.05)),
                depth,
            ),
        ],
        headline=_angles(measurement, level),
        note="The tool may turn as it moves. Click a level to see its particle motion.",
    )


def hodogram_figure(measurement: Measurement, level: int) -> Figure:
    rotation = measurement.rotation
    assert rotation is not None
    if np.isnan(rotation.azimuth_deg[level]):
        raise InputError("This level has no direct wave. Choose another depth.")
    vertical, first, second = (
        rotation.motion[:, level] / np.linalg.norm(rotation.motion[:, level], axis=0).max()
    )
    azimuth, incidence = np.radians([rotation.azimuth_deg[level], rotation.incidence_deg[level]])
    radial, both = first * np.cos(azimuth) + second * np.sin(azimuth), np.array([-1.0, 1.0])
    reach = 1.1 * float(np.hypot(first, second).max()) + 1e-6

    def panel(layers: list[Layer], across: str, along: str, size: float, down: bool) -> Panel:
        return Panel(
            layers, Axis(across, (-size, size)), Axis(along, (-size, size), down=down), equal_scales=True
        )

    plan = [
        Line(reach * both * np.cos(azimuth), reach * both * np.sin(azimuth), "muted", dashed=True),
        Line(first, second, parts.P_COLOUR),
    ]
    side = [
        Line(both * np.sin(incidence), both * np.cos(incidence), "muted", dashed=True),
        Line(radial, vertical, parts.P_COLOUR),
    ]
    return Figure(
        [
            panel([*plan], "First horizontal", "Second horizontal", reach, False),
            panel([*side], "Radial", "Vertical", 1.1, True),
        ],
        headline=_angles(measurement, level),
        note="Two periods of the direct wave. Dashed: the direction that it was turned to.",
    )


def _angles(measurement: Measurement, level: int) -> str:
    rotation, where = measurement.rotation, f"{measurement.rays.depth_m[level]:.0f} m"
    assert rotation is not None
    if np.isnan(rotation.azimuth_deg[level]):
        return f"{where}: no direct wave"
    return (
        f"{where}: incidence {rotation.incidence_deg[level]:.0f}°, azimuth {rotation.azimuth_deg[level]:.0f}°"
    )
