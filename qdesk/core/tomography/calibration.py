"""From the main lobe of each autocorrelation to t*, by way of a reference spectrum taken from the data."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.attenuation import constant_q_response
from qdesk.core.spectra.windows import refined_maximum
from qdesk.core.tomography.measuring import EventWindow

LAGS_PERIODS = np.linspace(0, 1, 81)
LOSSES_PERIODS = np.linspace(0, 3, 121)
REFERENCE_SHARE = 0.15
"""The earliest picks make the reference: they have lost the least."""


def lobe_frequency_hz(power: Floats, window: EventWindow) -> Floats:
    """`1 / 4τ`, where τ is the first zero of the autocorrelation; NaN where there is none.

    The power may be negative at some frequencies, as that of a noisy cross-spectrum is.
    """
    lags_s = LAGS_PERIODS * window.band.period_s
    correlation = power @ np.cos(2 * np.pi * np.outer(window.frequency_hz, lags_s)).astype(power.dtype)
    after = np.argmax(correlation <= 0, axis=1)
    above, below = (correlation[np.arange(len(power)), at] for at in (after - 1, after))
    fall = np.where(after > 0, above - below, np.nan)
    return 0.25 / (lags_s[after - 1] + lags_s[1] * above / fall)


@dataclass(frozen=True, eq=False)
class Calibration:
    """The lobe frequency of the reference wavelet under growing loss, seen through the picks' window."""

    window: EventWindow
    reference: Floats
    """Amplitude at the window's frequencies."""
    loss_s: Floats
    lobe_hz: Floats

    @classmethod
    def from_picks(cls, power: Floats, time_s: Floats, weight: Floats, window: EventWindow) -> "Calibration":
        early = time_s <= np.quantile(time_s, REFERENCE_SHARE)
        shape = (weight[early] / power[early].sum(axis=1)) @ power[early]
        reference = np.sqrt(np.maximum(shape / shape.max(), 0))
        loss_s = LOSSES_PERIODS * window.band.period_s
        lobe_hz = lobe_frequency_hz(np.abs(_attenuated(reference, loss_s, window)) ** 2, window)
        falling = np.logical_and.accumulate(np.r_[True, np.diff(lobe_hz) < 0])
        # Picks a little above the reference continue the curve's first slope.
        gain_s = window.band.period_s / 2
        highest_hz = lobe_hz[0] + gain_s * (lobe_hz[0] - lobe_hz[1]) / loss_s[1]
        return cls(window, reference, np.r_[-gain_s, loss_s[falling]], np.r_[highest_hz, lobe_hz[falling]])

    def t_star_s(self, lobe_hz: Floats) -> Floats:
        """The loss beyond the reference's own; NaN off the curve."""
        return np.interp(-lobe_hz, -self.lobe_hz, self.loss_s, left=np.nan, right=np.nan)

    def fall_hz_s(self, t_star_s: Floats) -> Floats:
        """How fast the lobe frequency falls with t*: about 2π times the variance of the power spectrum."""
        return np.interp(t_star_s, self.loss_s, -np.gradient(self.lobe_hz, self.loss_s))

    def spectra(self, t_star_s: Floats) -> Floats:
        """The reference's amplitude after each further loss, with a peak of one."""
        amplitude = self.reference * np.exp(-np.pi * np.outer(t_star_s, self.window.frequency_hz))
        return amplitude / amplitude.max(axis=1, keepdims=True)

    def peak_hz(self, t_star_s: Floats) -> Floats:
        """The peak frequency of the reference after each further loss."""
        peaks_hz = refined_maximum(self.spectra(self.loss_s))[0] * self.window.frequency_hz[1]
        return np.interp(t_star_s, self.loss_s, peaks_hz)


def _attenuated(reference: Floats, loss_s: Floats, window: EventWindow) -> Floats:
    """Spectra of the attenuated reference, each windowed about its envelope's peak as the picks are."""
    size, count = 4 * window.size, len(window.lags_s)
    frequency_hz = scipy.fft.rfftfreq(size, window.dt_s)
    amplitude = np.maximum(scipy.interpolate.CubicSpline(window.frequency_hz, reference)(frequency_hz), 0)
    spectra = amplitude * constant_q_response(frequency_hz, loss_s, window.band.dominant_hz)
    centre = np.abs(scipy.fft.ifft(spectra, size)).argmax(axis=1)
    around = (centre[:, None] + np.arange(count) - count // 2) % size
    return window.spectra(np.take_along_axis(scipy.fft.irfft(spectra, size), around, axis=1))
