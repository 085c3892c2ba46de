"""The survey itself: where source and receivers lay, and how well each recorded."""

import numpy as np

from qdesk.core.arrays import evenly_spread
from qdesk.core.vsp.measurement import Measurement
from qdesk.gui.views.plots.figure import Axis, Figure, Layer, Line, Marker, Panel, Points, Text, series_colour
from qdesk.gui.views.vsp import levels, parts
from qdesk.workflows.vsp.result import VspProfile

_RAYS = 7


def quality_figure(profile: VspProfile) -> Figure:
    measurement, coupling = profile.measurement, profile.measurement.evidence.log_coupling
    depth_m, depth = measurement.rays.depth_m, parts.depth_axis(measurement)
    snr_db = 20 * np.log10(np.maximum(measurement.snr, 1))
    noise: list[Layer] = [Points(snr_db[measurement.good], measurement.depth_m, parts.P_COLOUR, "", 4)]
    faults = np.unique(measurement.fault[~measurement.good])
    for number, fault in enumerate(faults):
        at = measurement.fault == fault
        noise.append(
            Points(snr_db[at], depth_m[at], series_colour(1 + number), str(fault).capitalize(), 8, "x")
        )
    panels = [_source_panel(profile), Panel(noise, Axis("Signal to noise (dB)"), depth)]
    if coupling is not None:
        gain_db = 20 / np.log(10) * coupling
        reach_db = max(1.2 * float(np.quantile(np.abs(gain_db), 0.97)), 3)
        gains: list[Layer] = [Marker(0, "x"), Points(gain_db, measurement.depth_m, parts.P_COLOUR, "", 4)]
        panels.insert(1, Panel(gains, Axis("Coupling (dB)", (-reach_db, reach_db)), depth))
    return Figure(
        [*panels, levels.spectra_panel(measurement, bar=False)],
        columns=2,
        headline=f"{measurement.good.sum()} of {len(depth_m)} levels used; {_source_words(measurement)}",
        note="Click a level to leave it out, or to keep it.",
    )


def _source_panel(profile: VspProfile) -> Panel:
    """The monitors' frequency; without them, the t* that the intervals leave unexplained, shot by shot."""
    measurement, depth = profile.measurement, parts.depth_axis(profile.measurement)
    shots, losses = measurement.shots, measurement.methods[0]
    if shots is not None and shots.is_monitored:
        middle_hz = float(np.nanmedian(shots.source_hz))
        reach_hz = max(1.3 * np.nanmax(np.abs(shots.source_hz - middle_hz)), 0.05 * middle_hz)
        axis = Axis("Source (Hz)", (middle_hz - reach_hz, middle_hz + reach_hz))
        return Panel([Points(shots.source_hz, measurement.rays.depth_m, "c2", "", 4)], axis, depth)
    rest_s = losses.t_star_s - profile.fitted_t_star_s()
    rest_s = np.where(np.isfinite(losses.sd_s), rest_s, np.nan)
    if measurement.troubles is not None:
        rest_s = rest_s + measurement.troubles.offset_s
    odd = np.zeros(len(rest_s), int) if shots is None else shots.first[measurement.good] % 2
    points = Points(1000 * rest_s, measurement.depth_m, [("c2", "c4")[each] for each in odd], "", 4)
    return Panel(
        [Marker(0, "x"), points], Axis("Source t* (ms)", parts.spread_limits(np.r_[1000 * rest_s, 0])), depth
    )


def _source_words(measurement: Measurement) -> str:
    shots, troubles = measurement.shots, measurement.troubles
    if troubles is not None and troubles.between_shots:
        return "the source changes between shots"
    if shots is not None and shots.is_monitored:
        return f"the source varies by {np.nanstd(shots.source_hz) / np.nanmean(shots.source_hz):.1%}"
    return "one shot" if shots is not None and shots.is_single else "no source monitors"


def geometry_figure(measurement: Measurement) -> Figure:
    rays, good = measurement.rays, measurement.good
    paths = [rays.path_m(level) for level in np.flatnonzero(good)[evenly_spread(good.sum(), _RAYS)]]
    offset_m = rays.offset_m if measurement.offset_m is None else measurement.offset_m
    below_m = rays.below_source_m
    reach_m = max(offset_m.max(), 0.15 * below_m.max())
    sketch: list[Layer] = [
        Marker(0, "y"),
        Line(np.r_[offset_m[0], offset_m], np.r_[0, below_m], "ink", "Well", 1),
        *(Line(*path, "c2", "Rays" * (at == 0), 1) for at, path in enumerate(paths)),
        Points(offset_m[good], below_m[good], parts.P_COLOUR, "Levels", 5, "t"),
        Points(offset_m[~good], below_m[~good], parts.DOUBT_COLOUR, "Left out" * (not good.all()), 8, "x"),
        Points([0], [0], "c3", "", 14, "d"),
        Text(-0.05 * reach_m, 0, "Source", anchor=(1, 1)),
    ]
    below = Axis("Below the source (m)", (-0.08 * below_m.max(), 1.04 * below_m.max()), down=True)
    misfit_ms = 1000 * (measurement.first_break_s - measurement.delay_s - rays.time_s)[good]
    most_ms = max(1.2 * np.abs(misfit_ms).max(), 1)
    angle_deg = np.degrees(np.arcsin(np.minimum(rays.parameter_s_m * rays.local_velocity_m_s, 1)))[good]
    return Figure(
        [
            Panel(sketch, Axis("From the source (m)", (-0.5 * reach_m, 1.9 * reach_m)), below, weight=2),
            Panel(
                [Marker(0, "x"), Points(misfit_ms, below_m[good], "c2", "", 4)],
                Axis("Pick − ray (ms)", (-most_ms, most_ms)),
                below,
            ),
        ],
        headline=f"The source lies {offset_m[0]:.0f} m from the top level",
        note=f"The rays arrive {angle_deg.min():.0f}° to {angle_deg.max():.0f}° from the vertical.",
    )
