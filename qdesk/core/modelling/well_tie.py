"""The shift and stretch that lay a synthetic on a seismic trace, whatever the phase of its wavelet."""

import dataclasses
from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Complexes, Floats
from qdesk.core.errors import InputError
from qdesk.core.modelling.acoustic import FULL_PHYSICS, Physics, reflection_trace
from qdesk.core.modelling.layers import Layers
from qdesk.core.spectra.windows import cut_aligned, refined_maximum
from qdesk.core.wavelets import Wavelet, wavelet_from_spectrum

STRETCHES = np.arange(-0.03, 0.0801, 0.0025)
"""Seismic waves are slower than sonic ones by about `1.8 / Q`."""
WAVELET_S = 0.12
_BALANCE_S = 0.1


@dataclass(frozen=True)
class Tie:
    """An event at time t of the synthetic lies at `shift_s + (1 + stretch) t` on the seismic."""

    shift_s: float
    stretch: float
    correlation: float


@dataclass(frozen=True, eq=False)
class TiedWell:
    """An earth whose reflections fall on those of the traces at the well."""

    layers: Layers
    tie: Tie
    wavelet: Wavelet
    times_s: Floats

    def time_at(self, depth_m: Floats) -> Floats:
        return 2 * self.layers.time_s(depth_m) + self.tie.shift_s

    def depth_at(self, time_s: Floats) -> Floats:
        depth_m = np.r_[self.layers.top_m, 2 * self.layers.top_m[-1]]
        return np.interp(time_s, self.time_at(depth_m), depth_m)

    def trace(self, physics: Physics = FULL_PHYSICS) -> Floats:
        """The synthetic, on the axis of the seismic."""
        layers, wavelet = self.layers, self.wavelet
        count = int((2 * layers.time_s(layers.top_m[-1:])[0] + 0.5) / wavelet.dt_s)
        start = np.array([(self.times_s[0] - self.tie.shift_s) / wavelet.dt_s])
        return cut_aligned(reflection_trace(layers, wavelet, count, physics)[None], start, len(self.times_s))[
            0
        ]


def tie_well(
    layers: Layers,
    logged_m: Floats,
    traces: Floats,
    times_s: Floats,
    reach_s: float,
    known_shift_s: float = 0.0,
) -> TiedWell:
    """Ties the depths from `logged_m[0]` to `logged_m[1]` to the first trace. With no reach nothing moves."""
    dt_s, layers, axis_s = times_s[1] - times_s[0], layers.lossless(), times_s
    times_s = times_s - known_shift_s
    top_s, base_s = 2 * layers.time_s(logged_m)
    logged = (times_s >= top_s) & (times_s <= base_s)
    if logged.sum() * dt_s < 0.15 or not traces[:, logged].any():
        raise InputError(
            f"The logs cover {1e3 * top_s:.0f} to {1e3 * base_s:.0f} ms, and too little of that is "
            f"live on the seismic ({1e3 * times_s[0]:.0f} to {1e3 * times_s[-1]:.0f} ms). Give check shots."
        )
    wavelet = wavelet_from_spectrum(traces[:, logged], dt_s, WAVELET_S)
    synthetic = reflection_trace(layers, wavelet, int((1.1 * base_s + 0.3) / dt_s))
    tie = tie_synthetic(traces[0], times_s, synthetic, (top_s, base_s), reach_s)
    stretched = layers.vp_m_s / (1 + tie.stretch)
    return TiedWell(
        dataclasses.replace(layers, vp_m_s=stretched),
        dataclasses.replace(tie, shift_s=tie.shift_s + known_shift_s),
        wavelet,
        axis_s,
    )


def tie_synthetic(
    trace: Floats, times_s: Floats, synthetic: Floats, span_s: tuple[float, float], reach_s: float
) -> Tie:
    """The best tie of `span_s`, whose middle may move by `reach_s`. The synthetic starts at time zero."""
    dt_s = times_s[1] - times_s[0]
    own_s, middle_s = dt_s * np.arange(len(synthetic)), float(np.mean(span_s))
    inside = (own_s >= span_s[0]) & (own_s <= span_s[1])
    spline = scipy.interpolate.CubicSpline(own_s, _balanced(synthetic, dt_s) * inside, extrapolate=False)
    seismic = scipy.signal.hilbert(_balanced(trace, dt_s))
    best = Tie(0.0, 0.0, 0.0)
    for stretch in STRETCHES if reach_s else (0.0,):
        stretched = np.nan_to_num(spline(middle_s + (own_s - middle_s) / (1 + stretch)))
        lag_s = times_s[0] + dt_s * scipy.signal.correlation_lags(len(trace), len(stretched))
        energy = scipy.signal.correlate(seismic.real**2, (stretched != 0).astype(float))
        norm = np.sqrt(np.maximum(energy, 0.5 * energy.max()) * np.sum(stretched**2)) + 1e-30
        likeness = (
            np.abs(scipy.signal.correlate(seismic, stretched)) / norm * (np.abs(lag_s) <= reach_s + dt_s)
        )
        index, height = refined_maximum(likeness)
        if height > best.correlation:
            best = Tie(
                float(lag_s[0] + dt_s * index - stretch * middle_s) * bool(reach_s),
                float(stretch),
                float(height),
            )
    return best


def window_likeness(
    field: Complexes, synthetic: Complexes, frequency_hz: Floats, reach_s: float
) -> tuple[float, float]:
    """The best correlation of two windows' spectra within a lag of `reach_s`, and the field's lag there."""
    lag_s = np.linspace(-reach_s, reach_s, 41)
    correlation = np.abs(np.exp(2j * np.pi * lag_s[:, None] * frequency_hz) @ (field * synthetic.conj()))
    norm = np.linalg.norm(field) * np.linalg.norm(synthetic) + 1e-300
    return float(correlation.max() / norm), float(lag_s[correlation.argmax()])


def _balanced(trace: Floats, dt_s: float) -> Floats:
    power = scipy.ndimage.gaussian_filter1d(trace.astype(float) ** 2, _BALANCE_S / dt_s)
    return trace / np.sqrt(power + 1e-4 * power.max() + 1e-300)
