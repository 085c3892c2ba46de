"""The earth behind a synthetic, and a gather's amplitudes against offset."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.table import Table
from qdesk.gui.views.modelling.parts import DEPTH, TIME, thinned
from qdesk.gui.views.plots.figure import (
    Axis,
    Figure,
    Handle,
    Image,
    Layer,
    Line,
    Marker,
    Panel,
    series_colour,
    steps,
)
from qdesk.workflows.modelling.gather_model import ModelledGather

MOST_HANDLES = 15


def _blocky(top_m: Floats, values: Floats, colour: str, label: str = "", width: float = 1.0) -> Line:
    depth_m, values = steps(top_m, np.r_[top_m[1:], 1.1 * top_m[-1] if label else top_m[-1]], values)
    return Line(*thinned(depth_m, values), colour, label, width)


def earth_figure(earth: Table) -> Figure:
    top_m = earth.numbers("depth_m")
    tracks = (("vp_m_s", "Vp (km/s)", 1e-3), ("density_kg_m3", "ρ (g/cm³)", 1e-3), ("inv_qp", "1/Q", 1))
    panels = [
        Panel([_blocky(top_m, scale * earth.numbers(name), series_colour(index))], Axis(label), DEPTH)
        for index, (name, label, scale) in enumerate(tracks)
    ]
    return Figure(
        panels, headline=f"{len(earth):,} layers", note="The logs as modelled, beneath their overburden."
    )


def layers_figure(layers: Table, reflector_m: float) -> Figure:
    """Interface k has a handle of index k."""
    top_m = np.r_[0, np.cumsum(layers.numbers("thickness_m")[:-1])]
    movable = len(layers) <= MOST_HANDLES
    marks = [
        Marker(
            depth_m,
            "y",
            "accent" if np.isclose(depth_m, reflector_m) else "muted",
            handle=Handle("base", row),
        )
        for row, depth_m in enumerate(top_m[1:] if movable else ())
    ] or [Marker(reflector_m, "y", "accent")]

    def pair(p_values: Floats, s_values: Floats) -> list[Layer]:
        return [_blocky(top_m, p_values, "c0", "P", 2), _blocky(top_m, s_values, "c1", "S", 2)]

    vp, vs, qp, qs = (layers.numbers(name) for name in ("vp_m_s", "vs_m_s", "qp", "qs"))
    return Figure(
        [
            Panel([*pair(vp / 1e3, vs / 1e3), *marks], Axis("Velocity (km/s)"), DEPTH),
            Panel(pair(1 / qp, 1 / qs), Axis("1/Q"), DEPTH),
        ],
        note="Drag an interface to move it. " * movable + "Click near one for its amplitudes against offset.",
    )


def components_figure(gather: ModelledGather) -> Figure:
    assert gather.geometry.offset_m is not None
    offset_m, time_ms = gather.geometry.offset_m[: len(gather.vertical)], 1e3 * gather.times_s
    level = float(np.quantile(np.abs([gather.vertical, gather.radial]), 0.995)) or 1.0
    return Figure(
        [
            Panel(
                [Image(samples, offset_m, time_ms, "seismic", (-level, level))],
                Axis("Offset (m)"),
                TIME,
                title,
            )
            for title, samples in (("Vertical", gather.vertical), ("Radial", gather.radial))
        ]
    )


def amplitude_figure(rows: Table) -> Figure:
    amplitudes: list[Layer] = []
    coefficients: list[Layer] = []
    for index, wave in enumerate(dict.fromkeys(rows.columns["wave"])):
        own = {name: values[rows.columns["wave"] == wave] for name, values in rows.columns.items()}
        colour = series_colour(index)
        amplitudes += [
            Line(own["offset_m"], own["amplitude"], colour, str(wave), 2),
            Line(own["offset_m"], own["amplitude_lossless"], colour, f"{wave} without loss", 1, dashed=True),
        ]
        coefficients.append(
            Line(own["offset_m"], own["coefficient"] * np.cos(np.radians(own["phase_deg"])), colour)
        )
    offset = Axis("Offset (m)")
    return Figure(
        [
            Panel(amplitudes, offset, Axis("Amplitude")),
            Panel([Marker(0.0, "y"), *coefficients], offset, Axis("Zoeppritz coefficient")),
        ],
        columns=1,
        headline=f"The reflection from {rows.numbers('depth_m')[0]:.0f} m",
        note="The primary's envelope along its ray, with its spreading. Choose it on the Earth page.",
    )
