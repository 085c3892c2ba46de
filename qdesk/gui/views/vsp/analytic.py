"""The analytic-signal method's own figures."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.errors import InputError
from qdesk.core.vsp.crossing import Crossing
from qdesk.core.vsp.measurement import Measurement
from qdesk.core.vsp.picking import analytic_traces, instantaneous_hz
from qdesk.gui.views.plots.figure import (
    Axis,
    Band,
    Figure,
    Handle,
    Layer,
    Line,
    Marker,
    Panel,
    Points,
    series_colour,
)
from qdesk.gui.views.vsp import parts

CENTRE, REACH = Handle("centre"), Handle("reach")
_Q = np.geomspace(5, 500, 60)
_Q_AXIS = Axis("Q", (_Q[0], _Q[-1]), log=True)


def depth_figure(
    measurement: Measurement,
    found: tuple[Floats, ...],
    centre_m: float,
    reach_m: float,
    picked: dict[float, float],
) -> Figure:
    """`found` is from `crossings_with_depth`; `picked` has the Q that was clicked at some depths."""
    (depth_m, inv_q, mean, scatter), law = found, measurement.evidence.amplitude_law
    marks: list[Layer] = [Marker(centre_m, "y", "accent", handle=CENTRE)]
    marks += [Marker(centre_m + side * reach_m, "y", "muted", handle=REACH.at(side)) for side in (-1, 1)]
    picked_m, picked_q = np.array(list(picked)), np.array(list(picked.values()))
    losses: list[Layer] = [
        Marker(0, "x"),
        Band(depth_m, mean - scatter, mean + scatter, "y", parts.P_COLOUR),
        Points(inv_q, depth_m, parts.P_COLOUR, "", 4),
        Line(mean, depth_m, parts.P_COLOUR, "", 2),
        Points(1 / picked_q, picked_m, "c1", "", 10, "d"),
    ]
    low, high = (1 / np.maximum(each, 1e-4) for each in (mean + scatter, mean - scatter))
    qualities: list[Layer] = [
        Band(depth_m, low, high, "y", parts.P_COLOUR),
        Points(1 / np.where(inv_q > 0, inv_q, np.nan), depth_m, parts.P_COLOUR, "", 4),
        Line(1 / np.where(mean > 0, mean, np.nan), depth_m, parts.P_COLOUR, "", 2),
        Points(picked_q, picked_m, "c1", "Picked" if picked else "", 10, "d"),
    ]
    depth = parts.depth_axis(measurement)
    return Figure(
        [
            Panel([*qualities, *marks], _Q_AXIS, depth),
            Panel([*losses, *marks], Axis("1/Q", parts.spread_limits(np.r_[inv_q, 0])), depth),
        ],
        headline=f"Crossings from pairs up to {2 * reach_m:.0f} m apart",
        note="The band is their scatter, not a 95% interval. Click a depth to see its crossing; "
        f"drag the outer lines to change the reach. Undone: {law}.",
    )


def crossing_figure(crossing: Crossing, picked_q: float | None) -> Figure:
    if np.isnan(crossing.inv_q):
        raise InputError("A crossing needs three levels above and three below. Choose another depth.")
    curves, level = crossing.curves(_Q), crossing.log_spreading_ratio
    lines: list[Layer] = [Line(_Q, curve, series_colour(at), "", 1) for at, curve in enumerate(curves)]
    found = f"Q = {1 / crossing.inv_q:.0f}" if crossing.inv_q > 0 else "no positive Q"
    if crossing.inv_q > 0:
        lines.append(Points([1 / crossing.inv_q], [level], "ink", "", 11, hollow=True))
    if picked_q:
        lines.append(Marker(picked_q, "x", "c1", f"{picked_q:.0f}"))
    reach = 1.5 * np.abs(crossing.log_ratio - level).max() + 0.01
    delta_t_ms = 1000 * crossing.delta_t_s
    decay: list[Layer] = [
        Line(np.r_[0, delta_t_ms], level - crossing.inv_q * np.r_[0, crossing.lever], "muted"),
        Points(delta_t_ms, crossing.log_ratio, [series_colour(at) for at in range(len(curves))]),
    ]
    return Figure(
        [
            Panel(lines, _Q_AXIS, Axis("ln (G₂/G₁)", (level - reach, level + reach)), weight=1.3),
            Panel(decay, Axis("Δt (ms)"), Axis("ln (a₂/a₁)")),
        ],
        headline=f"{crossing.depth_m:.0f} m: the curves cross at {found}"
        + (f"; picked {picked_q:.0f}" if picked_q else ""),
        note="One curve for each Δt. Click where they cross to pick Q; Ctrl+click removes the pick.",
    )


def envelope_figure(measurement: Measurement, depth_m: float) -> Figure:
    evidence, level = measurement.evidence, int(np.argmin(np.abs(measurement.depth_m - depth_m)))
    wavelet = evidence.wavelets[level] / np.abs(evidence.wavelets[level]).max()
    signal = analytic_traces(wavelet)
    time = evidence.times_ms
    axis, peak = Axis("From pick (ms)", (time[0], time[-1])), Marker(time[np.argmax(np.abs(signal))], "x")
    frequency_hz = instantaneous_hz(signal, evidence.dt_s)
    return Figure(
        [
            Panel(
                [
                    peak,
                    Line(time, wavelet, "muted"),
                    Line(time, np.abs(signal), parts.P_COLOUR, "Envelope", 2),
                ],
                axis,
                Axis("Amplitude"),
            ),
            Panel(
                [peak, Line(time, frequency_hz, "c2", "", 2)],
                axis,
                Axis("Instantaneous (Hz)", (0, 2.5 / measurement.period_s)),
            ),
        ],
        headline=f"{measurement.depth_m[level]:.0f} m: "
        f"{evidence.instantaneous_hz[level]:.1f} Hz at the envelope's maximum",
    )
