"""Peak frequency against offset (Zhang and Ulrych): the line `fp = Pf − Gf Δt` of one reflection."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.gathers.event_spectra import EventSpectra
from qdesk.core.spectra.peaks import lobe_peak_hz


@dataclass(frozen=True)
class PeakLine:
    """One value an event. Standard errors are from the scatter, and NaN for under three points."""

    pf_hz: Floats
    gf_hz_s: Floats
    pf_error_hz: Floats
    gf_error_hz_s: Floats


def fit_peak_line(delay_s: Floats, peak_hz: Floats) -> PeakLine:
    """The line of least absolute deviations through each row of points, which are NaN where missing.

    It passes through two of the points, so all pairs are tried.
    """
    first, second = np.triu_indices(peak_hz.shape[-1], 1)
    known = np.isfinite(peak_hz)
    count = np.where(known.any(axis=-1), known.sum(axis=-1), np.nan)
    apart_s = delay_s[..., second] - delay_s[..., first]
    slopes = (peak_hz[..., first] - peak_hz[..., second]) / np.where(apart_s > 1e-5, apart_s, np.nan)
    starts = peak_hz[..., first] + slopes * delay_s[..., first]
    misses = np.abs(starts[..., None] - slopes[..., None] * delay_s[..., None, :] - peak_hz[..., None, :])
    misfits = np.where(np.isnan(slopes), np.inf, misses.sum(axis=-1, where=known[..., None, :]))
    best = misfits.argmin(axis=-1)[..., None]
    pf_hz, gf_hz_s, misfit_hz = np.take_along_axis(np.array([starts, slopes, misfits]), best[None], -1)[
        ..., 0
    ]
    mean_s, square_s2, mean_hz = (
        each.sum(axis=-1, where=known) / count for each in (delay_s, delay_s**2, peak_hz)
    )
    spread_s2 = np.where((count > 2) & np.isfinite(gf_hz_s), square_s2 - mean_s**2, np.nan)
    # √(π/2) turns a mean deviation into a standard one, and again allows for the L1 fit's lower efficiency.
    gf_error_hz_s = np.pi / 2 * misfit_hz / np.sqrt(count * spread_s2) / (count - 2)
    return PeakLine(
        np.where(np.isnan(pf_hz), mean_hz, pf_hz), gf_hz_s, gf_error_hz_s * np.sqrt(square_s2), gf_error_hz_s
    )


def effective_inv_q(pf_hz: Floats, gf_hz_s: Floats, time_s: Floats) -> Floats:
    """1/Q from the surface down to an event, from its line alone, for a Ricker source of any peak.

    `Gf = π fp² fm² / (2 Q (fp² + fm²))` and the peak-shift formula together eliminate fm:
    `1/Q = 4 Gf / (π Pf (Pf + Gf t0))`. A negative Gf is kept, to first order.
    """
    return 4 * gf_hz_s / (np.pi * pf_hz * (pf_hz + np.maximum(gf_hz_s, 0) * time_s))


def ricker_gradient_hz_s(peak_hz: Floats, source_hz: float, inv_q: Floats) -> Floats:
    """`Gf = π fp² fm² / (2 Q (fp² + fm²))`."""
    return np.pi / 2 * inv_q / (peak_hz**-2.0 + source_hz**-2.0)


def peak_frequencies_hz(events: EventSpectra, source_hz: float | None = None) -> Floats:
    """Events × groups of offsets, from the main lobe of the autocorrelation, with the noise taken out.

    An event's groups share one band, so that its edges add no trend with offset.
    """
    band = events.frequency_hz < events.highest_hz[:, None, None]
    amplitude = np.sqrt(np.maximum(events.amplitude**2 - events.noise**2, 0)) * band
    shape = amplitude / (amplitude.max(axis=2, keepdims=True) + 1e-300)
    return lobe_peak_hz(events.frequency_hz, shape.astype(np.float32), source_hz).astype(float)
