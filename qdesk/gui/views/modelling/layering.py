"""A VSP's loss split into its intrinsic and stratigraphic parts."""

import dataclasses

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.vsp.levels import nearest_level
from qdesk.gui.views.modelling.parts import (
    DEPTH,
    INTRINSIC,
    STRATIGRAPHIC,
    TIME,
    TOTAL,
    describe_intrinsic,
    split_panel,
)
from qdesk.gui.views.plots.figure import Axis, Band, Figure, Image, Layer, Line, Panel, Span
from qdesk.workflows.vsp.result import VspProfile

_MOST_COLUMNS = 1000


def layering_figure(profile: VspProfile, row: int | None) -> Figure:
    """The headline is of the chosen row, or else of the one in which layering takes most."""
    rows = profile.table()
    if row is None or row >= len(rows):
        row = int(np.nan_to_num(rows.numbers("inv_q_stratigraphic"), nan=-np.inf).argmax())
    top_m, base_m = profile.rows.top_m[row], profile.rows.base_m[row]
    intervals = split_panel(rows, ("top_m", "base_m"), DEPTH)
    chosen = Span(top_m, base_m, "y", "faint", highlight=True)
    return Figure(
        [
            Panel([chosen, *_cumulative(profile)], Axis("CA (ms)"), DEPTH),
            Panel([chosen, *intervals.layers], intervals.x, DEPTH),
        ],
        headline=f"{top_m:.0f}–{base_m:.0f} m: {describe_intrinsic(rows, row)}",
        note=f"{rows.columns['flag'][row].capitalize()}. " * bool(rows.columns["flag"][row])
        + "Cumulative attenuation (π t*) and interval 1/Q, with 95% bands. Click an interval to read it.",
    )


def _cumulative(profile: VspProfile) -> list[Layer]:
    """From the first level that the logs reach."""
    layering, measurement = profile.layering, profile.measurement
    assert layering is not None
    losses, depth_m = measurement.methods[0], measurement.depth_m
    heard = np.where(np.isfinite(losses.sd_s), 0, np.nan)
    intrinsic, stratigraphic = layering.intrinsic_t_star_s, layering.stratigraphic_t_star_s + heard
    first = int(np.isfinite(stratigraphic).argmax())
    intrinsic, stratigraphic = intrinsic - intrinsic[first], stratigraphic - stratigraphic[first]
    total = losses.t_star_s + heard
    total = total - np.nanmedian(total - intrinsic - stratigraphic)

    # Each interval adds its own error over the time that the wave spends in it.
    time_s, rows = measurement.rays.vertical_time_s, profile.rows
    spent_s = np.clip(time_s(depth_m)[:, None], time_s(rows.top_m), time_s(rows.base_m)) - time_s(rows.top_m)
    margin_s = np.linalg.norm(spent_s * np.nan_to_num(layering.high - layering.low) / 2, axis=1)

    def in_ms(t_star_s: Floats) -> Floats:
        return 1e3 * np.pi * t_star_s

    scatter_s = 1.96 * np.minimum(losses.sd_s, np.nanmax(np.abs(total)))
    layers: list[Layer] = [
        Band(depth_m, in_ms(total - scatter_s), in_ms(total + scatter_s), "y", TOTAL, opacity=0.18)
    ]
    if profile.boundary_m is not None:
        layers.append(
            Band(
                depth_m,
                in_ms(intrinsic - margin_s),
                in_ms(intrinsic + margin_s),
                "y",
                INTRINSIC,
                opacity=0.18,
            )
        )
    curves = ((total, TOTAL, 1), (stratigraphic, STRATIGRAPHIC, 1), (intrinsic, INTRINSIC, 2))
    return [*layers, *(Line(in_ms(values), depth_m, colour, width=width) for values, colour, width in curves)]


def side_by_side_figure(profile: VspProfile) -> Figure:
    layering, measurement = profile.layering, profile.measurement
    assert layering is not None
    depth_m = measurement.depth_m
    count = int(np.clip(round(np.ptp(depth_m) / measurement.spacing_m) + 1, 2, _MOST_COLUMNS))
    even_m, step_m = np.linspace(depth_m[0], depth_m[-1], count, retstep=True)
    level = nearest_level(depth_m, even_m)
    missing = np.abs(depth_m[level] - even_m) > max(0.75 * step_m, 0.75 * measurement.spacing_m)
    time_ms = 1e3 * layering.axis.values()
    depth_axis = Axis("Receiver depth (m)", (depth_m[0], depth_m[-1]))
    time_axis = dataclasses.replace(TIME, limits=(time_ms[0], time_ms[-1]))

    def panel(traces: Floats, title: str, weight: float) -> Panel:
        picture = Image(
            np.where(missing[:, None], np.nan, traces[level]), even_m, time_ms, "seismic", (-0.25, 0.25)
        )
        return Panel([picture], depth_axis, time_axis, title, weight=weight)

    return Figure([panel(layering.field, "Field", 1.2), panel(layering.synthetic, "Synthetic", 1.0)])
