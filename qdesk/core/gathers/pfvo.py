"""Peak frequency against offset (Zhang and Ulrych): the line `fp = Pf − Gf Δt` of one reflection."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.gathers.event_spectra import EventSpectra
from qdesk.core.spectra.peaks import lobe_peak_hz


@dataclass(frozen=True)
class PeakLine:
    """With standard errors from the scatter about the line, which are NaN for fewer than three points."""

    pf_hz: float
    gf_hz_s: float
    pf_error_hz: float
    gf_error_hz_s: float


def fit_peak_line(delay_s: Floats, peak_hz: Floats) -> PeakLine:
    """The line of least absolute deviations. It passes through two of the points, so all pairs are tried."""
    delay_s, peak_hz = delay_s[np.isfinite(peak_hz)], peak_hz[np.isfinite(peak_hz)]
    first, second = np.nonzero(delay_s[:, None] + 1e-5 < delay_s)
    if len(first) == 0:
        return PeakLine(float(np.median(peak_hz)) if len(peak_hz) else np.nan, np.nan, np.nan, np.nan)
    gf_hz_s = (peak_hz[first] - peak_hz[second]) / (delay_s[second] - delay_s[first])
    pf_hz = peak_hz[first] + gf_hz_s * delay_s[first]
    misfit_hz = np.abs(pf_hz[:, None] - gf_hz_s[:, None] * delay_s - peak_hz).sum(axis=1)
    best, count = int(misfit_hz.argmin()), len(delay_s)
    # √(π/2) turns a mean deviation into a standard one, and again allows for the L1 fit's lower efficiency.
    scatter_hz = np.pi / 2 * misfit_hz[best] / (count - 2) if count > 2 else np.nan
    gf_error_hz_s = scatter_hz / np.sqrt(count * delay_s.var())
    pf_error_hz = gf_error_hz_s * np.sqrt(np.mean(delay_s**2))
    return PeakLine(float(pf_hz[best]), float(gf_hz_s[best]), float(pf_error_hz), float(gf_error_hz_s))


def effective_inv_q(pf_hz: Floats, gf_hz_s: Floats, time_s: Floats) -> Floats:
    """1/Q from the surface down to an event, from its line alone, for a Ricker source of any peak.

    `Gf = π fp² fm² / (2 Q (fp² + fm²))` and the peak-shift formula together eliminate fm:
    `1/Q = 4 Gf / (π Pf (Pf + Gf t0))`. A negative Gf is kept, to first order.
    """
    return 4 * gf_hz_s / (np.pi * pf_hz * (pf_hz + np.maximum(gf_hz_s, 0) * time_s))


def ricker_gradient_hz_s(peak_hz: Floats, source_hz: float, inv_q: Floats) -> Floats:
    """`Gf = π fp² fm² / (2 Q (fp² + fm²))`."""
    return np.pi / 2 * inv_q / (peak_hz**-2.0 + source_hz**-2.0)


def peak_frequencies_hz(event: EventSpectra, source_hz: float | None = None) -> Floats:
    """For each group of offsets, from the main lobe of the autocorrelation, with the noise taken out.

    All groups share one band, so that its edges add no trend with offset.
    """
    power = event.amplitude**2 - event.noise**2
    band = event.frequency_hz < event.highest_hz
    return lobe_peak_hz(event.frequency_hz[band], np.sqrt(np.maximum(power[:, band], 0)), source_hz)
