"""What was measured on each level: attenuation, frequency and spectra."""

import numpy as np

from qdesk.core.vsp.measurement import Measurement
from qdesk.gui.views.plots.figure import (
    Axis,
    Band,
    Figure,
    Handle,
    Image,
    Layer,
    Line,
    Marker,
    Panel,
    Points,
)
from qdesk.gui.views.vsp import parts
from qdesk.workflows.vsp.result import VspProfile

REFERENCE = Handle("reference")
_FLOOR_DB = -45.0


def attenuation_figure(profile: VspProfile, reference_m: float) -> Figure:
    """Cumulative attenuation `π t*`, which is additive, so that a new reference is only a subtraction."""
    measurement, losses = profile.measurement, profile.measurement.methods[0]
    depth_m, known = measurement.depth_m, np.isfinite(losses.sd_s)
    level = int(np.argmin(np.where(known, np.abs(depth_m - reference_m), np.inf)))
    to_ms = np.where(known, 1000 * np.pi, np.nan)
    attenuation_ms, half_ms = to_ms * (losses.t_star_s - losses.t_star_s[level]), to_ms * 1.96 * losses.sd_s
    fitted_ms = 1000 * np.pi * (profile.fitted_t_star_s() - losses.t_star_s[level])
    layers: list[Layer] = [
        Marker(0, "x"),
        Band(depth_m, attenuation_ms - half_ms, attenuation_ms + half_ms, "y", parts.P_COLOUR),
        Points(attenuation_ms, depth_m, parts.P_COLOUR, "Levels", 4),
        Line(fitted_ms, depth_m, "c1", "Intervals", 2),
        Marker(depth_m[level], "y", "accent", "reference", REFERENCE),
    ]
    axis = Axis("Cumulative attenuation π t* (ms)", parts.spread_limits(attenuation_ms))
    return Figure(
        [Panel(layers, axis, parts.depth_axis(measurement))],
        headline=f"From the receiver at {depth_m[level]:.0f} m",
        note="Drag the reference receiver. The slope against travel time is π/Q.",
    )


def frequency_figure(profile: VspProfile) -> Figure:
    measurement, evidence = profile.measurement, profile.measurement.evidence
    layers = [
        Points(evidence.dominant_hz, measurement.depth_m, parts.P_COLOUR, "Dominant", 5),
        Points(evidence.instantaneous_hz, measurement.depth_m, "c2", "Instantaneous", 5, hollow=True),
    ]
    axis = Axis(
        "Dominant frequency (Hz)", parts.spread_limits(np.r_[evidence.dominant_hz, evidence.instantaneous_hz])
    )
    known_hz = evidence.dominant_hz[np.isfinite(evidence.dominant_hz)]
    return Figure(
        [Panel(layers, axis, parts.depth_axis(measurement))],
        headline=f"{np.median(known_hz[:3]):.1f} Hz at the top, "
        f"{np.median(known_hz[-3:]):.1f} Hz at the bottom",
        note="Dominant: the mean weighted by power in the band. Instantaneous: at the envelope's maximum.",
    )


def spectra_figure(profile: VspProfile) -> Figure:
    return Figure(
        [spectra_panel(profile.measurement, bar=True)],
        headline="Spectra of the downgoing arrivals",
        note="Each is scaled to its own peak. The lines bound each level's band; levels left out are blank.",
    )


def spectra_panel(measurement: Measurement, bar: bool) -> Panel:
    evidence, (even_m, level) = measurement.evidence, parts.even_levels(measurement.rays.depth_m)
    decibels = np.full((len(measurement.good), len(evidence.frequency_hz)), np.nan)
    decibels[measurement.good] = 20 * np.log10(
        evidence.amplitude / evidence.amplitude.max(axis=1, keepdims=True) + 1e-9
    )
    layers: list[Layer] = [
        Image(decibels[level].T, evidence.frequency_hz, even_m, "viridis", (_FLOOR_DB, 0), "dB" * bar),
        Line(measurement.low_hz, measurement.depth_m, "c1", "Band" * bar),
        Line(measurement.high_hz, measurement.depth_m, "c1"),
    ]
    return Panel(
        layers, Axis("Frequency (Hz)", (0, evidence.frequency_hz[-1])), parts.depth_axis(measurement)
    )
