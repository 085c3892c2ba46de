"""The figures of a well tie."""

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.ties.synthetic import level_of
from qdesk.gui.views.modelling.parts import DEPTH, TIME, stairs
from qdesk.gui.views.plots.figure import (
    Axis,
    Band,
    Figure,
    Handle,
    Layer,
    Line,
    Marker,
    Nodes,
    Panel,
    Points,
    Span,
    Text,
)
from qdesk.workflows.ties.result import Match, WellTie

SHIFT, ANCHOR, PHASE = Handle("tie shift"), Handle("tie anchor"), Handle("tie phase")
SYNTHETIC = "c3"
TRACES_PANEL = 2
_SYNTHETIC_AT = (-5.5, -4.5, -3.5)
_TRACES_AT = (-2, -1, 0, 1, 2)
_SMOOTHED_OVER_S = 0.02


def anchor_depths_m(tie: WellTie) -> Floats:
    """Those of the stretch; without one, the ends of the window, which hold still until dragged."""
    assert tie.match is not None
    if len(tie.stretch) > 2:
        return np.array(tie.stretch[::2])
    return np.unique(np.interp(tie.match.window_s, tie.time_s, tie.depth_m).round(1))


def shift_depth_m(tie: WellTie) -> float:
    """Where the dot that shifts the synthetic is: midway between the two anchors that are farthest apart."""
    depth_m = anchor_depths_m(tie)
    widest = int(np.diff(depth_m, append=depth_m[-1]).argmax())
    return float(depth_m[widest : widest + 2].mean())


def balanced(match: Match, trace: Floats) -> Floats:
    """With an RMS of about 1 at all times."""
    return trace / level_of(match.seismic, slice(0, match.axis.count), match.axis.step)


def tie_figure(tie: WellTie) -> Figure:
    """Anchor k has the handle `ANCHOR.at(k)`."""
    match, logs, time_ms = tie.match, tie.logs, 1e3 * tie.time_s
    assert match is not None and logs is not None
    top_ms, base_ms = 1e3 * np.array(match.window_s)
    margin_ms = 60 + 0.03 * (base_ms - top_ms)
    time = Axis(
        TIME.label, (50 * ((top_ms - margin_ms) // 50), 50 * ((base_ms + margin_ms) // 50 + 1)), down=True
    )

    log: list[Layer] = [Line(tie.values, time_ms, "c2", width=1)]
    log += [Marker(1e3 * at_s, "y") for at_s in tie.top_time_s]
    sonic = logs.numbers("sonic_m_s")
    count = max(round(_SMOOTHED_OVER_S / (tie.time_s[1] - tie.time_s[0])), 1)
    tied = scipy.ndimage.uniform_filter1d(logs.numbers("velocity_m_s"), count) + 0 * sonic
    velocities = [
        Line(sonic / 1e3, time_ms, "muted", "Sonic", 1),
        Line(tied / 1e3, time_ms, SYNTHETIC, "Tied"),
    ]

    anchor_ms = np.interp(anchor_depths_m(tie), tie.depth_m, time_ms)
    traces = _wiggles(match, tie)
    traces += [
        Marker(at, "y", "accent", handle=ANCHOR.at(k), highlight=True) for k, at in enumerate(anchor_ms)
    ]
    traces += [
        Text(_SYNTHETIC_AT[0] - 1, at_ms, f"{change:+z.1%}", "accent", (0, 0))
        for at_ms, change in zip(anchor_ms, tie.velocity_changes(), strict=False)
    ]
    traces.append(Nodes([_SYNTHETIC_AT[1]], [np.interp(shift_depth_m(tie), tie.depth_m, time_ms)], SHIFT))
    names = ((_SYNTHETIC_AT[1], "Well"), (0.0, "Seismic"))
    return Figure(
        [
            Panel(log, Axis(tie.mnemonic), time, weight=1.0),
            Panel(velocities, Axis("Vp (km/s)"), time, weight=0.9),
            Panel(
                traces,
                Axis("Traces", (_SYNTHETIC_AT[0] - 1.2, _TRACES_AT[-1] + 1.2), ticks=names),
                time,
                weight=1.8,
            ),
        ],
        headline=_correlation(match),
        note="Drag the dot to shift, a line to stretch. Click adds a line; Ctrl+click removes it.",
    )


def _correlation(match: Match) -> str:
    """Short, since a headline that wrapped during a drag would move the plot."""
    return f"Correlation {match.correlation:z.2f}; by chance {match.chance_level:.2f}"


def _wiggles(match: Match, tie: WellTie) -> list[Layer]:
    time_ms, middle = 1e3 * match.axis.values(), len(match.traces) // 2
    logged = np.isfinite(np.interp(time_ms / 1e3, tie.time_s, tie.synthetic_and_seismic()[0], np.nan, np.nan))
    synthetic = 0.35 * balanced(match, match.synthetic) * logged
    drawn = [(at, synthetic, SYNTHETIC) for at in _SYNTHETIC_AT]
    drawn += [(at, 0.35 * balanced(match, match.traces[middle + at]), "ink") for at in _TRACES_AT]
    layers: list[Layer] = []
    for at, swing, colour in drawn:
        layers.append(Band(time_ms, at + 0 * swing, at + np.maximum(swing, 0), "y", colour, opacity=0.6))
        layers.append(Line(at + swing, time_ms, colour, width=1))
    return layers


def wavelet_figure(match: Match, phase_is_set: bool) -> Figure:
    wavelet = match.wavelet
    size = 8 * len(wavelet.samples)
    fine = wavelet.resampled(wavelet.dt_s / 4)
    amplitude = np.abs(wavelet.spectrum(size))
    shape: list[Layer] = [Marker(0.0), Line(1e3 * fine.times_s, fine.samples, SYNTHETIC)]
    spectrum = Line(scipy.fft.rfftfreq(size, wavelet.dt_s), amplitude / amplitude.max(), SYNTHETIC)
    panels = [
        Panel(shape, Axis("Lag (ms)"), Axis("Amplitude")),
        Panel([spectrum], Axis("Frequency (Hz)"), Axis("Spectrum")),
    ]
    if phase_is_set:
        phase = Marker((match.phase_deg + 180) % 360 - 180, "x", "accent", handle=PHASE)
        curve = Line(*match.correlation_by_phase(), "c0")
        panels.append(Panel([curve, phase], Axis("Phase (°)", (-180, 180)), Axis("Correlation", (-1, 1))))
    return Figure(
        panels,
        columns=1,
        headline=f"Phase {match.phase_deg:+z.0f}°; correlation {match.correlation:z.2f}",
        note="Drag the line to rotate the phase." * phase_is_set,
    )


def chance_figure(match: Match) -> Figure:
    counts, edges = np.histogram(match.by_chance, 50, (0, 1))
    at, counts = np.repeat(edges, 2)[1:-1], np.repeat(counts, 2)
    layers: list[Layer] = [
        Band(at, 0 * counts, counts, colour="muted", label="Wrong logs", opacity=0.6),
        Marker(match.correlation, colour=SYNTHETIC, text="This tie"),
    ]
    return Figure(
        [Panel(layers, Axis("Correlation", (min(match.correlation - 0.05, 0), 1)), Axis("Trials"))],
        headline=match.verdict(),
        note="Random logs with this well's spectrum, each tied with the same freedom.",
    )


def scan_figure(tie: WellTie) -> Figure:
    if tie.match is None or (scan := tie.match.scan) is None:
        return Figure(note="Q is scanned once the tie is good, and its window holds twenty periods or so.")
    layers: list[Layer] = [Marker(0.0), Line(scan.trial_inv_q, scan.correlation, "c0", width=2)]
    if np.isfinite(scan.margin):
        layers += [
            Span(scan.inv_q - scan.margin, scan.inv_q + scan.margin),
            Marker(scan.inv_q, colour="accent"),
        ]
    return Figure(
        [Panel(layers, Axis("1/Q"), Axis("Correlation, refitted"))],
        headline=tie.describe_scan(),
        note="The band is the 95% interval. Click a value to put it into the synthetic.",
    )


def drift_figure(tie: WellTie) -> Figure:
    drift, rows = tie.drift, tie.drift_q()
    assert drift is not None
    lags: list[Layer] = [
        Marker(0.0),
        Line(1e3 * drift.lag_s, drift.depth_m, "c0", "Drift"),
        Points(1e3 * drift.lag_s, drift.depth_m, "c0", size=4),
        Line(1e3 * drift.layering_s, drift.depth_m, "c1", "By layering", dashed=True),
    ]
    top, base, inv_q, low, high = (
        rows.numbers(name)[: max(len(rows) - 1, 1)]
        for name in ("top_m", "base_m", "inv_q", "inv_q_low", "inv_q_high")
    )
    return Figure(
        [
            Panel(lags, Axis("Drift (ms)"), DEPTH),
            Panel([Marker(0.0), *stairs(top, base, inv_q, "c0", "", (low, high))], Axis("1/Q"), DEPTH),
        ],
        headline=tie.describe_drift(),
        note="Check shots less sonic, two-way. What layering leaves of its slope is taken for dispersion.",
    )
