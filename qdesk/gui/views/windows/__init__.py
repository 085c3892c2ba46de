"""The figure of two spectra and their log ratio."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.estimators.comparison import Comparison
from qdesk.gui.views.plots.figure import Axis, Figure, Handle, Layer, Line, Panel, Span
from qdesk.workflows.windows.spectrum import Spectrum

UPPER_COLOUR, LOWER_COLOUR = "c2", "c6"
"""Neither is in the traces' red and blue."""
_FLOOR_DB = -60.0


def comparison_figure(found: Comparison, band_handle: Handle | None = None) -> Figure:
    """Limits are rounded, so that the axes hold still while a window is dragged."""
    frequency_hz, (low_hz, high_hz) = found.frequency_hz, found.band_hz
    peak = max(found.upper.max(), found.lower.max())
    band = Span(low_hz, high_hz, "x", "accent", band_handle)
    spectra: list[Layer] = [band]
    for name, colour, signal, noise in (
        ("Upper", UPPER_COLOUR, found.upper, found.upper_noise),
        ("Lower", LOWER_COLOUR, found.lower, found.lower_noise),
    ):
        spectra.append(Line(frequency_hz, _decibels(signal / peak), colour, name, 2))
        if noise is not None:
            spectra.append(Line(frequency_hz, _decibels(noise / peak), colour, f"{name} noise", 1, True))
    ratio: list[Layer] = [
        band,
        Line(frequency_hz, found.log_ratio, "ink", "Log ratio"),
        Line(frequency_hz, found.line, "c1", "Fit", 2.5),
    ]

    step_hz = 10 ** np.floor(np.log10(frequency_hz[-1])) / 4
    frequency = Axis("Frequency (Hz)", (0, min(np.ceil(1.3 * high_hz / step_hz) * step_hz, frequency_hz[-1])))
    fitted = np.r_[found.line, found.log_ratio[np.isfinite(found.line)]]
    fitted = fitted[np.isfinite(fitted)] if np.isfinite(fitted).any() else np.zeros(1)
    ratio_limits = (np.floor(fitted.min() - 0.3), np.ceil(fitted.max() + 0.3))
    band_words = f"{low_hz:.0f} to {high_hz:.0f} Hz"
    doubt = f"Doubtful: {found.flag}. " if found.flag else ""
    return Figure(
        [
            Panel(spectra, frequency, Axis("Amplitude (dB)", (_FLOOR_DB, 3))),
            Panel(ratio, frequency, Axis("ln (lower / upper)", ratio_limits)),
        ],
        headline=f"{found.summary}  ·  {band_words}{'  ·  doubtful' if found.flag else ''}",
        note=(doubt + found.advice).strip()
        or ("Drag the band's edges; Ctrl+click makes it automatic again." if band_handle else ""),
    )


def spectrum_figure(found: Spectrum) -> Figure:
    layers = [
        Line(found.frequency_hz, found.signal_db, UPPER_COLOUR, "Signal", 2),
        Line(found.frequency_hz, found.noise_db, UPPER_COLOUR, "Noise", 1, True),
    ]
    frequency = Axis("Frequency (Hz)", (0, float(found.frequency_hz[-1])))
    return Figure(
        [Panel(layers, frequency, Axis("Amplitude (dB)", (_FLOOR_DB, 3)))],
        headline=found.describe(),
        note="Draw a second window, above or below this one, for Q.",
    )


def _decibels(amplitude: Floats) -> Floats:
    return 20 * np.log10(np.maximum(amplitude, 1e-9))
