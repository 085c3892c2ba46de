"""The full wavefield of a point source over fine, absorbing layers. It shares no code with the product.

Plane waves cross the layers with all their multiples, and are summed over horizontal wavenumber
(Sommerfeld's integral). The sum runs along a line at 45° in the complex plane, where its terms fade like a
Gaussian in place of oscillating, so two dozen are enough. That needs an offset well below the depth.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

LAYER_M = 2.5
DT_S, COUNT = 0.002, 768
FREQUENCY_HZ = np.fft.rfftfreq(COUNT, DT_S)
HIGHEST_HZ = 200.0
REFERENCE_HZ = 50.0
"""The frequency at which the velocities hold."""
_WAVENUMBERS = 24


@dataclass(frozen=True, eq=False)
class FineEarth:
    """Layers of `LAYER_M` from the surface, where the source is. The first and last go on for ever."""

    vp_m_s: np.ndarray
    density: np.ndarray
    q: np.ndarray
    offset_m: float = 50.0
    shallowest_m: float = 200.0
    """Of the receivers."""

    @classmethod
    def random(cls, seed, q=(40, 80, 30, 60), boundary_m=(300, 600, 900, 1200, 1500), roughness=0.05):
        """Beds of every thickness above about 15 m, on a compaction trend."""
        rng = np.random.default_rng([seed, 14])
        depth_m = np.arange(0, boundary_m[-1] + 150, LAYER_M)
        beds = scipy.signal.lfilter([1], [1, -np.exp(-LAYER_M / 60)], rng.normal(size=len(depth_m)))
        beds = scipy.ndimage.gaussian_filter1d(beds, 6 / LAYER_M)
        trend_m_s = rng.uniform(1750, 2100) + rng.uniform(0.6, 1.1) * depth_m
        return cls.from_log(trend_m_s * np.exp(roughness * beds / beds.std()), q, boundary_m)

    @classmethod
    def from_log(cls, vp_m_s, q, boundary_m):
        """With Gardner's density. The first and last Q also hold beyond their boundaries."""
        interval = np.searchsorted(boundary_m[1:-1], LAYER_M * (np.arange(len(vp_m_s)) + 0.5))
        return cls(vp_m_s, 310 * vp_m_s**0.25, np.array(q, float)[interval])

    def time_s(self, depth_m):
        """Vertical, one way."""
        return self._integral(1 / self.vp_m_s, depth_m)

    def inv_q(self, top_m, base_m):
        """The mean 1/Q of a depth range, weighted by time."""
        top_s, base_s = (self._integral(1 / self.vp_m_s / self.q, each) for each in (top_m, base_m))
        return (base_s - top_s) / (self.time_s(base_m) - self.time_s(top_m))

    def velocity(self, depth_m):
        """The spectra of vertical particle velocity for an impulse, at multiples of `LAYER_M`."""
        return self._velocity[np.rint(np.asarray(depth_m) / LAYER_M).astype(int)]

    def _integral(self, values, depth_m):
        return np.interp(depth_m, LAYER_M * np.arange(len(values) + 1), LAYER_M * np.r_[0, values.cumsum()])

    @cached_property
    def _velocity(self):
        spectra = np.zeros((len(self.q), len(FREQUENCY_HZ)), complex)
        heard = np.flatnonzero((FREQUENCY_HZ > 0) & (FREQUENCY_HZ <= HIGHEST_HZ))
        for some in np.array_split(heard, 4):
            spectra[:, some] = self._summed(FREQUENCY_HZ[some, None])
        return spectra * np.clip((HIGHEST_HZ - FREQUENCY_HZ) / 40, 0, 1) ** 2

    def _summed(self, frequency_hz):
        omega, (nodes, weights) = 2 * np.pi * frequency_hz, np.polynomial.legendre.leggauss(_WAVENUMBERS)
        width = np.sqrt(2 * omega / (self.shallowest_m * self.vp_m_s[0]))
        reach = (3.5 * width + 12 / self.shallowest_m) * np.exp(0.25j * np.pi)
        across = reach * (nodes + 1) / 2
        # Kjartansson's law.
        gamma = np.arctan(1 / self.q)[:, None, None] / np.pi
        slowness = (frequency_hz / REFERENCE_HZ) ** -gamma * (1 - 1j * np.tan(np.pi * gamma / 2))
        squared = (omega * slowness / self.vp_m_s[:, None, None]).astype(np.complex64) ** 2
        down = np.sqrt(squared - (across**2).astype(np.complex64))
        admittance = down / self.density[:, None, None].astype(np.float32)
        delay = np.exp(np.complex64(-1j * LAYER_M) * down)

        # Upgoing over downgoing pressure at the top of each layer, and the downgoing wave's step to the next.
        ratio, step = np.zeros_like(down), np.ones_like(down)
        for layer in range(len(down) - 2, -1, -1):
            above, below = admittance[layer], admittance[layer + 1]
            reflection = (above - below) / (above + below)
            passed = delay[layer] / (1 + reflection * ratio[layer + 1])
            ratio[layer] = (reflection + ratio[layer + 1]) * passed * delay[layer]
            step[layer + 1] = (1 + reflection) * passed
        terms = across / (1j * down[0]) * scipy.special.jv(0, across * self.offset_m) * reach * weights / 2
        return np.einsum("lfk,fk->lf", np.cumprod(step, axis=0) * admittance * (1 - ratio), terms / omega)
