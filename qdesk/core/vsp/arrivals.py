"""The windowed arrival and the noise at each level, and a reference wavelet that can be attenuated."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from qdesk.core.arrays import Complexes, Floats, Ints
from qdesk.core.attenuation import constant_q_response
from qdesk.core.estimators.estimator import MOST_NEPERS
from qdesk.core.spectra.wavelets import Wavelets, padded_size, smooth_amplitude, wavelets_of
from qdesk.core.spectra.windows import cut, refined_maximum, taper
from qdesk.core.vsp.picking import analytic_traces
from qdesk.core.vsp.separation import running_median

PERIODS_IN_WINDOW = 4.0
SHARE_BEFORE = 0.38
FLANK = 0.2
MARGIN = 1.0
"""Flattened traces reach this many windows either side of the pick's own window."""
MOST_NOISE_WINDOWS = 4
ONSET_SHARE = 0.05
FOOT_SHARES, CAUSAL_FOOT = (0.03, 0.2), 0.118
"""A causal wavelet climbs between these shares of its peak within so many periods; a Ricker takes 0.17."""
CAUSAL_RISE = 0.5
"""Where noise hides that foot, it is judged by the periods from its onset to the envelope's peak."""


@dataclass(frozen=True)
class ArrivalWindow:
    """A flat-topped window about the pick, which lies at sample `centre` of flattened traces."""

    length_s: float
    dt_s: float
    centre: int
    highest_hz: float

    @property
    def before(self) -> int:
        return round(SHARE_BEFORE * self.count)

    @property
    def count(self) -> int:
        return max(8, round(self.length_s / self.dt_s))

    @property
    def span(self) -> slice:
        return slice(self.centre - self.before, self.centre - self.before + self.count)

    @cached_property
    def shape(self) -> Floats:
        return taper((np.arange(self.count) + 0.5) / self.count, FLANK, FLANK)

    @property
    def resolution_hz(self) -> float:
        """The distance between frequencies whose noise is independent."""
        return 1 / (self.dt_s * float(np.sum(self.shape**2)))

    def cut(self, flat: Floats) -> Floats:
        return flat[..., self.span] * self.shape

    def wavelets(self, flat: Floats) -> Wavelets:
        return wavelets_of(self.cut(flat), self.dt_s, highest_hz=self.highest_hz)


@dataclass(frozen=True, eq=False)
class Reference:
    """A long wavelet which, attenuated and then windowed, shows what the window does to a known t*."""

    trace: Floats
    window: ArrivalWindow
    period_s: float

    def attenuated(self, t_star_s: Floats) -> Wavelets:
        """Beyond a little, a negative t* is applied after the window, lest it ring."""
        grid_s, drift_s = self._drift_s
        advance = np.exp(2j * np.pi * np.interp(t_star_s, grid_s, drift_s)[..., None] * self._frequency_hz)
        wavelets = self.window.wavelets(scipy.fft.irfft(self._filtered(t_star_s) * advance, self._size))
        beyond_s = np.minimum(t_star_s - grid_s[0], 0)[..., None]
        return wavelets.filtered(np.exp(-np.pi * beyond_s * wavelets.frequency_hz))

    @property
    def lobe_delay_s(self) -> float:
        """How long before the pick the wavelet starts."""
        return max(self.window.dt_s * (self.window.before - self._onset), 0.0)

    def is_causal(self, noise: float) -> bool:
        """Whether it starts more abruptly than one of zero phase can. `noise` is a share of its peak."""
        samples, period = self.trace[self.window.span], self.period_s / self.window.dt_s
        if noise > FOOT_SHARES[0] / 3:
            return bool(np.argmax(np.abs(analytic_traces(samples))) - self._onset < CAUSAL_RISE * period)
        size = np.abs(scipy.signal.resample(samples * self.window.shape, 8 * len(samples)))
        first, last = (np.argmax(size > share * size.max()) for share in FOOT_SHARES)
        # A sweep's side lobes can start as abruptly, but long before its peak.
        return bool(last - first < 8 * CAUSAL_FOOT * period and np.argmax(size) - first < 8 * period)

    @cached_property
    def _onset(self) -> float:
        """In samples of the window."""
        return onset_of(self.trace[self.window.span])

    @cached_property
    def grid_s(self) -> Floats:
        """The range of t* that can be measured against this wavelet, finest near zero."""
        most_s = min(2.5 * self.period_s, 2 * MOST_NEPERS / (np.pi * self.window.highest_hz))
        return most_s * np.r_[-(np.linspace(0.2, 0, 5)[:-1] ** 2), np.linspace(0, 1, 36) ** 2]

    @cached_property
    def _size(self) -> int:
        return scipy.fft.next_fast_len(len(self.trace) + self.window.count, real=True)

    @cached_property
    def _frequency_hz(self) -> Floats:
        frequency_hz = scipy.fft.rfftfreq(self._size, self.window.dt_s)
        return frequency_hz[frequency_hz <= 1.3 * self.window.highest_hz]

    def _filtered(self, t_star_s: Floats) -> Complexes:
        faded = self.trace * taper(np.linspace(0, 1, len(self.trace)), 0.15, 0.15)
        spectrum = scipy.fft.rfft(faded, self._size)[: len(self._frequency_hz)]
        t_star_s = np.maximum(t_star_s, self.grid_s[0])
        return spectrum * constant_q_response(self._frequency_hz, t_star_s, 1 / self.period_s)

    @cached_property
    def _drift_s(self) -> tuple[Floats, Floats]:
        """How far the picked lobe moves with t*; the window of a real arrival moves with it."""
        centre, dt_s = self.window.centre, self.window.dt_s
        traces = scipy.fft.irfft(self._filtered(self.grid_s), self._size) * np.sign(self.trace[centre])
        reach, lobe = max(2, round(0.2 * self.period_s / dt_s)), [float(centre)]
        for trace in traces:
            first = int(np.clip(round(lobe[-1]) - reach, 0, self._size - 2 * reach - 1))
            lobe.append(first + float(refined_maximum(trace[first : first + 2 * reach + 1])[0]))
        drift_s = dt_s * np.array(lobe[1:])
        return self.grid_s, drift_s - np.interp(0, self.grid_s, drift_s)


def onset_of(samples: Floats) -> float:
    """Where a wavelet first rises above a share of its peak, and above what the first samples hold."""
    size = np.abs(samples)
    least = max(ONSET_SHARE * size.max(), 2 * size[: max(1, len(size) // 10)].max())
    if least >= size.max():
        return 0.0
    first = int(np.argmax(size > least))
    return first - float((size[first] - least) / (size[first] - size[first - 1]))


def noise_amplitude(
    traces: Floats, position: Floats, quiet_from: Ints, flat: Floats, window: ArrivalWindow
) -> Floats:
    """The RMS spectrum that the noise before each pick would have in `window`.

    A level with too little record before its pick borrows from the nearest one that has enough. Where
    most have too little, as after a mute, the noise is what neighbouring arrivals in `flat` do not share.
    """
    size, quiet_end = padded_size(window.count), np.floor(position).astype(int) - window.before
    kept = len(window.wavelets(np.zeros(window.span.stop)).frequency_hz)
    power, measured = np.zeros((len(traces), kept)), np.zeros(len(traces), bool)
    for count in (window.count, window.count // 2, window.count // 4):
        rows = np.flatnonzero(~measured & (quiet_end - quiet_from >= count))
        shape, segments = taper((np.arange(count) + 0.5) / count, 0.35, 0.35), np.zeros(len(rows))
        for earlier in range(MOST_NOISE_WINDOWS if len(rows) else 0):
            first = quiet_end[rows] - count - earlier * (2 * count // 3)
            spectrum = scipy.fft.rfft(cut(traces[rows], first, count) * shape, size)[:, :kept]
            power[rows] += (first >= quiet_from[rows])[:, None] * np.abs(spectrum) ** 2
            segments += first >= quiet_from[rows]
        power[rows] *= np.sum(window.shape**2) / np.sum(shape**2) / np.maximum(segments, 1)[:, None]
        measured[rows] = True
    if measured.mean() < 0.3 and len(flat) >= 5:
        power, measured = _unshared_power(window.wavelets(flat)), np.ones(len(flat), bool)
    if not measured.any():
        return power
    rows = np.flatnonzero(measured)
    own = smooth_amplitude(np.sqrt(power[rows]), 1.5)
    level = np.sqrt(np.mean(own**2, axis=1, keepdims=True)) + 1e-30
    # The neighbours steady the spectrum's shape; a level keeps any noise that is clearly its own.
    shared = 1.05 * running_median(own / level, 7) * level
    steady = np.where(own > 2 * shared, own, shared)
    return steady[np.clip(np.searchsorted(rows, np.arange(len(traces))), 0, len(rows) - 1)]


def _unshared_power(wavelets: Wavelets) -> Floats:
    """Of each wavelet less the best multiple of its two neighbours' mean, which holds half as much noise."""
    assert wavelets.spectrum is not None
    unit = wavelets.spectrum / (np.linalg.norm(wavelets.amplitude, axis=1, keepdims=True) + 1e-30)
    padded = np.pad(unit, ((1, 1), (0, 0)), mode="reflect")
    beside = padded[:-2] + padded[2:]
    share = np.sum(np.real(wavelets.spectrum * beside.conj()), axis=1) / (
        np.sum(np.abs(beside) ** 2, axis=1) + 1e-30
    )
    return np.abs(wavelets.spectrum - share[:, None] * beside) ** 2 / 1.5
