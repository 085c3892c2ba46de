"""A gain limit set by the local signal-to-noise ratio.

Signal is what neighbouring traces share. In each window, their coherence `S / (S + N)` falls through one
half at some frequency `f_n`. Wiener's filter for that noise is the stabilised gain with `σ = exp(−π f_n t*)`,
so the gain stops growing where the signal sinks under the noise.
"""

import dataclasses
from typing import Any

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints, is_live
from qdesk.core.compensation.filtering import apply_q_filter
from qdesk.core.compensation.response import QFilter
from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError

TRACES_PER_PATCH = 32
FEWEST_TRACES = 8
WINDOW_S = 0.4
SMOOTHING_HZ = 8.0
LADDER_DB = 6.0
# Just under the limit of σ = 1, which is that of data with no signal.
LEAST_LIMIT_DB = 1.6


class NoiseFloor:
    """The frequency at which signal sinks under noise, measured on fixed patches of traces as needed."""

    def __init__(self, seismic: Seismic) -> None:
        if seismic.trace_count < FEWEST_TRACES:
            raise InputError(
                f"Noise is told from signal by comparing neighbours, which takes {FEWEST_TRACES} traces "
                "or more. Use a fixed gain limit."
            )
        self.seismic = seismic
        patches = max(seismic.trace_count // TRACES_PER_PATCH, 1)
        self._edges = np.linspace(0, seismic.trace_count, patches + 1).astype(int)
        self._patches: dict[int, Floats] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return NoiseFloor, (self.seismic,)

    def frequency_hz(self, traces: Ints) -> Floats:
        """Traces × samples, interpolated between the centres of patches and of windows."""
        centres = (self._edges[1:] + self._edges[:-1] - 1) / 2
        place = np.interp(traces, centres, np.arange(len(centres)))
        left, share = place.astype(int), (place % 1).astype(np.float32)[:, None]
        needed, rows = np.unique([left, np.ceil(place).astype(int)], return_inverse=True)
        count, rows = self.seismic.axis.count, rows.reshape(2, -1)
        measured = [self._patch(int(number)) for number in needed]
        at = np.linspace(0, len(measured[0]) - 1, count)
        dense = np.array([np.interp(at, np.arange(len(row)), row) for row in measured], dtype=np.float32)
        return (1 - share) * dense[rows[0]] + share * dense[rows[1]]

    def _patch(self, number: int) -> Floats:
        if number not in self._patches:
            traces = slice(self._edges[number], self._edges[number + 1])
            samples, component = self.seismic.read(traces), self.seismic.geometry.component
            if component is not None:
                samples = samples[np.argsort(component[traces], kind="stable")]
            self._patches[number] = noise_floor_hz(samples[is_live(samples)], self.seismic.dt_s)
        return self._patches[number]


def noise_floor_hz(samples: Floats, dt_s: float) -> Floats:
    """One frequency a window; their centres run evenly from the first sample to the last."""
    count = samples.shape[1]
    length = max(min(round(WINDOW_S / dt_s), count), 2)
    centres = np.linspace(0, count - 1, 2 * count // length + 1).astype(int)
    if len(samples) < 2 or count < length:
        return np.zeros(len(centres))
    starts = np.clip(centres - length // 2, 0, count - length)
    windows = samples[:, starts[:, None] + np.arange(length)] * np.hanning(length)
    spectra = scipy.fft.rfft(windows)
    frequency_hz = np.fft.rfftfreq(length, dt_s)
    width = 2 * round(SMOOTHING_HZ / frequency_hz[1] / 2) + 1

    def smooth(values: Floats) -> Floats:
        # Unlike a running sum, this keeps weak frequencies exact beside strong ones.
        return scipy.ndimage.convolve1d(values, np.ones(width), axis=-1)

    power = np.abs(spectra) ** 2
    # A dip turns the cross-spectrum, and leaves its size.
    shared = smooth(np.abs((spectra[1:] * spectra[:-1].conj()).sum(axis=0)))
    total = smooth(np.sqrt(power[1:].sum(axis=0) * power[:-1].sum(axis=0)))
    clear = shared > 0.5 * total
    strongest = np.argmax(shared * clear, axis=1)
    sunk = ~clear & (np.arange(len(frequency_hz)) >= strongest[:, None])
    floor_hz = np.where(sunk.any(axis=1), frequency_hz[np.argmax(sunk, axis=1)], frequency_hz[-1])
    return scipy.ndimage.convolve1d(floor_hz, [0.25, 0.5, 0.25], mode="nearest")


def local_limit_db(floor_hz: Floats, t_star_s: Floats, max_gain_db: float) -> Floats:
    """The peak `(1 + √(1 + 1/σ²)) / 2` of the gain whose σ is the loss at the noise floor."""
    per_sigma = np.exp(np.minimum(np.float32(np.pi) * floor_hz * t_star_s, 20))
    return np.minimum(20 * np.log10((1 + np.sqrt(1 + per_sigma**2)) / 2), np.float32(max_gain_db))


def apply_with_local_limit(samples: Floats, t_star_s: Floats, q_filter: QFilter, limit_db: Floats) -> Floats:
    """Blend filters whose limits step by 6 dB, so that each sample's gain peaks at its own limit or below."""
    rungs_db = np.arange(0, q_filter.max_gain_db + LADDER_DB, LADDER_DB)
    rungs_db = np.unique(np.clip(rungs_db, LEAST_LIMIT_DB, q_filter.max_gain_db))
    place = np.interp(10 ** (limit_db / 20), 10 ** (rungs_db / 20), np.arange(len(rungs_db))).astype(
        np.float32
    )
    out = np.zeros(samples.shape, dtype=np.float32)
    for rung in range(int(place.min()), int(np.ceil(place.max())) + 1):
        limited = dataclasses.replace(q_filter, max_gain_db=float(rungs_db[rung]))
        out += np.maximum(1 - np.abs(place - rung), 0) * apply_q_filter(samples, t_star_s, limited)
    return out
