"""What was measured on each level: attenuation, frequency, spectra, and whether it was used."""

import numpy as np

from qdesk.core.vsp.levels import nearest_level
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
    series_colour,
)
from qdesk.gui.views.vsp import parts
from qdesk.workflows.vsp.result import VspProfile

REFERENCE = Handle("reference")
_FLOOR_DB = -45.0
_MOST_ROWS = 400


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
    measurement, evidence = profile.measurement, profile.measurement.evidence
    every_m = measurement.rays.depth_m
    count = int(np.clip(round(np.ptp(every_m) / measurement.spacing_m) + 1, 2, _MOST_ROWS))
    even_m = np.linspace(every_m[0], every_m[-1], count)
    level = nearest_level(every_m, even_m)
    decibels = np.full((len(every_m), len(evidence.frequency_hz)), np.nan)
    decibels[measurement.good] = 20 * np.log10(
        evidence.amplitude / evidence.amplitude.max(axis=1, keepdims=True) + 1e-9
    )
    layers: list[Layer] = [
        Image(decibels[level].T, evidence.frequency_hz, even_m, "viridis", (_FLOOR_DB, 0), "dB"),
        Line(measurement.low_hz, measurement.depth_m, "c1", "Band"),
        Line(measurement.high_hz, measurement.depth_m, "c1"),
    ]
    return Figure(
        [
            Panel(
                layers, Axis("Frequency (Hz)", (0, evidence.frequency_hz[-1])), parts.depth_axis(measurement)
            )
        ],
        headline="Spectra of the downgoing arrivals",
        note="Each is scaled to its own peak. Levels that were left out are blank.",
    )


def quality_figure(profile: VspProfile) -> Figure:
    measurement = profile.measurement
    depth_m, depth = measurement.rays.depth_m, parts.depth_axis(measurement)
    snr_db = 20 * np.log10(np.maximum(measurement.snr, 1))
    layers: list[Layer] = [Points(snr_db[measurement.good], measurement.depth_m, parts.P_COLOUR, "", 5)]
    for number, fault in enumerate(np.unique(measurement.fault[~measurement.good])):
        at = measurement.fault == fault
        layers.append(Points(snr_db[at], depth_m[at], series_colour(1 + number), str(fault), 9, "x"))
    misfit_ms = 1000 * (measurement.first_break_s - measurement.rays.time_s)[measurement.good]
    return Figure(
        [
            Panel(layers, Axis("Signal to noise (dB)"), depth, weight=1.8),
            Panel(
                [Marker(0, "x"), Points(misfit_ms, measurement.depth_m, "c2", "", 4)],
                Axis("Pick misfit (ms)"),
                depth,
            ),
        ],
        headline=f"{measurement.good.sum()} of {len(depth_m)} levels used, "
        f"in a {1000 * measurement.window_s:.0f} ms window",
        note="Click a level to leave it out, or to keep it.",
    )
