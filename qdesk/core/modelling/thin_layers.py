"""Shapiro's estimate of the loss by scattering in thin layers: `1/Q = S kh / (1 + k²h²)`.

S is the variance of the logarithm of impedance about its trend, and k the wavenumber. The formula is exact
for weak bedding whose autocorrelation is `exp(−2z/h)`, as that of alternating beds of mean thickness h is.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.modelling.preparation import LoggedEarth

FEWEST_SAMPLES = 16
WINDOW_M = 60.0


@dataclass(frozen=True)
class Bedding:
    """The statistics of one interval; NaN where it holds too few samples."""

    variance: float
    thickness_m: float
    velocity_m_s: float

    def inv_q(self, frequency_hz: Floats | float) -> Floats:
        kh = 2 * np.pi * np.asarray(frequency_hz) * self.thickness_m / self.velocity_m_s
        return self.variance * kh / (1 + kh**2)

    def apparent_inv_q(self, band_hz: tuple[float, float]) -> float:
        """What a spectral ratio over the band reads: the slope of `f / Q(f)`, as this Q is not constant."""
        frequency_hz = np.linspace(*band_hz, 33)
        centred_hz = frequency_hz - frequency_hz.mean()
        return float(centred_hz @ (frequency_hz * self.inv_q(frequency_hz)) / (centred_hz @ centred_hz))


def bedding_of(depth_m: Floats, vp_m_s: Floats, density_kg_m3: Floats) -> Bedding:
    """h is twice the area under the autocorrelation, up to its first zero. Nulls are left out."""
    usable = (vp_m_s > 0) & (density_kg_m3 > 0)
    if usable.sum() < FEWEST_SAMPLES:
        return Bedding(np.nan, np.nan, np.nan)
    depth_m, log_impedance = depth_m[usable], np.log(vp_m_s[usable] * density_kg_m3[usable])
    even_m, step_m = np.linspace(depth_m[0], depth_m[-1], len(depth_m), retstep=True)
    swing = np.interp(even_m, depth_m, log_impedance)
    swing -= np.polynomial.Polynomial.fit(even_m, swing, 1)(even_m)
    length = scipy.fft.next_fast_len(2 * len(swing), real=True)
    covariance = scipy.fft.irfft(np.abs(scipy.fft.rfft(swing, length)) ** 2, length) / len(swing)
    area = covariance[: np.argmax(covariance <= 0)].sum() - covariance[0] / 2
    thickness_m = 2 * step_m * area / covariance[0] if covariance[0] > 0 else 0.0
    return Bedding(float(covariance[0]), float(thickness_m), float(1 / np.mean(1 / vp_m_s[usable])))


def thin_layer_inv_q(earth: LoggedEarth, top_m: float, base_m: float, band_hz: tuple[float, float]) -> float:
    """The scattering 1/Q that a spectral ratio would read across the logged part of an interval.

    It is a mean over windows: in a long one, thick formations would hide the thin beds from the statistics.
    """
    layers = earth.layers
    inside = np.flatnonzero(earth.logged & (layers.top_m >= top_m) & (layers.top_m < base_m))
    count = np.clip(
        round(layers.thickness_m[inside].sum() / WINDOW_M), 1, max(len(inside) // FEWEST_SAMPLES, 1)
    )
    beddings = [
        bedding_of(layers.top_m[part], layers.vp_m_s[part], layers.density_kg_m3[part])
        for part in np.array_split(inside, count)
    ]
    inv_q, slowness = np.array([(each.apparent_inv_q(band_hz), 1 / each.velocity_m_s) for each in beddings]).T
    return float(inv_q @ slowness / slowness.sum())


def thin_layer_log(
    depth_m: Floats, vp_m_s: Floats, density_kg_m3: Floats, frequency_hz: float, window_m: float = WINDOW_M
) -> Floats:
    """Scattering 1/Q at each depth, from the bedding in a sliding window; NaN where a log is null."""
    centres_m = np.arange(depth_m[0], depth_m[-1] + window_m / 4, window_m / 4)
    first, last = np.searchsorted(depth_m, [centres_m - window_m / 2, centres_m + window_m / 2])
    windows = (slice(*ends) for ends in zip(first, last, strict=True))
    inv_q = np.array(
        [bedding_of(depth_m[w], vp_m_s[w], density_kg_m3[w]).inv_q(frequency_hz) for w in windows]
    )
    known = np.isfinite(inv_q)
    if not known.any():
        return np.full(len(depth_m), np.nan)
    smooth = np.interp(depth_m, centres_m[known], inv_q[known])
    return np.where((vp_m_s > 0) & (density_kg_m3 > 0), smooth, np.nan)
