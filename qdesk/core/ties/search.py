"""The shift, phase and stretch that lay a synthetic on a trace, and what the same freedom gives by chance."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from qdesk.core.arrays import Complexes, Floats
from qdesk.core.ties.synthetic import convolved, correlation_of, least_squares_wavelet
from qdesk.core.wavelets import Wavelet

STRETCH_RANGE = (-0.03, 0.08)
"""Seismic waves are slower than sonic ones by about `1.9 / Q`."""
WRONG_LOGS = 199
WORTH_A_STRETCH = 12.0
"""The gain in twice the log-likelihood that a stretch must bring."""
_OVERSAMPLING = 8
_MOST_STRETCHES = 80


@dataclass(frozen=True)
class Alignment:
    """An event at time t of the synthetic lies at `t + shift_s + stretch · (t − middle)` on the trace."""

    shift_s: float
    stretch: float
    phase_deg: float
    correlation: float
    margin_s: float
    """Half the 95% interval of the shift, from the misfit alone."""
    rival_s: float | None
    """Another shift, more than a period away, that fits nearly as well."""


class Search:
    """Tries a synthetic that lies in `window` against a balanced trace, at lags of up to `reach_s`."""

    def __init__(self, trace: Floats, window: slice, wavelet: Wavelet, reach_s: float) -> None:
        self._wavelet, self._dt_s, self._count = wavelet, wavelet.dt_s, window.stop - window.start
        self._middle = (window.start + window.stop - 1) / 2
        self._period = 1 / (wavelet.dominant_hz * wavelet.dt_s)
        self._reach = min(int(reach_s / wavelet.dt_s), len(trace))
        self._stride = max(int(self._period / 8), 1)
        self._lags = np.arange(-self._reach, self._reach + 1, self._stride)
        size = scipy.fft.next_fast_len(len(trace) + 64)
        fine = scipy.fft.ifft(2 * _OVERSAMPLING * scipy.fft.rfft(trace, size), size * _OVERSAMPLING)
        self._analytic = fine[: len(trace) * _OVERSAMPLING]
        self._energy = float(np.sum(trace[window] ** 2))

    def best(self, synthetic: Floats, may_stretch: bool, phase_deg: float | None = None) -> Alignment:
        """The synthetic has zero phase; it is turned by `phase_deg`, or else by the best angle."""
        plain = self._searched(synthetic, np.zeros(1), phase_deg)
        if not may_stretch:
            return plain
        stretched = self._searched(synthetic, self._stretches(), phase_deg)
        power = np.abs(scipy.fft.rfft(synthetic)) ** 2
        independent = 4 * power.sum() ** 2 / np.sum(power**2)
        gain = np.log((1.001 - plain.correlation**2) / (1.001 - stretched.correlation**2))
        return stretched if independent * gain > WORTH_A_STRETCH else plain

    def by_chance(self, reflections: Floats, may_stretch: bool, least_squares: bool) -> Floats:
        """The best correlation of each of many wrong logs, which have the reflections' spectrum."""
        spectrum = scipy.fft.rfft(reflections)
        turns = np.exp(2j * np.pi * np.random.default_rng(0).random((WRONG_LOGS, len(spectrum))))
        wrong = scipy.fft.irfft(spectrum * turns * self._wavelet.spectrum(self._count), self._count)
        stretches = self._stretches() if may_stretch else np.zeros(1)
        likeness = np.abs(self._likeness(wrong, stretches)).reshape(WRONG_LOGS, -1)
        if not least_squares:
            return likeness.max(axis=1)
        found = []
        for logs, place in zip(
            scipy.fft.irfft(spectrum * turns, self._count), likeness.argmax(axis=1), strict=True
        ):
            row, column = divmod(place, len(self._lags))
            trace = self._warped(self._lags[column], stretches[row]).real
            fitted = least_squares_wavelet(trace, logs, self._dt_s, self._wavelet.zero)
            found.append(correlation_of(trace, convolved(logs, fitted)))
        return np.array(found)

    def _stretches(self) -> Floats:
        """A step moves the window's ends by a quarter of a period."""
        step = max(0.5 * self._period / self._count, np.ptp(STRETCH_RANGE) / _MOST_STRETCHES)
        return step * np.arange(round(STRETCH_RANGE[0] / step), round(STRETCH_RANGE[1] / step) + 1)

    def _warped(self, lag: float, stretch: float, beyond: int = 0) -> Complexes:
        """The analytic trace under each sample of the synthetic, and under so many more at each end."""
        offset = np.arange(-beyond, self._count + beyond) - (self._count - 1) / 2
        place = _OVERSAMPLING * (self._middle + (1 + stretch) * (offset + lag))
        return np.interp(place, np.arange(len(self._analytic)), self._analytic, left=0, right=0)

    def _likeness(self, synthetics: Floats, stretches: Floats) -> Complexes:
        """Synthetics × stretches × lags: the correlation at the best phase, and as its angle that phase."""
        unit = (synthetics / (np.linalg.norm(synthetics, axis=1, keepdims=True) + 1e-300)).astype(np.float32)
        found = np.empty((len(unit), len(stretches), len(self._lags)), np.complex64)
        for row, stretch in enumerate(stretches):
            warped = self._warped(0, stretch, self._reach)
            real, imaginary = (
                sliding_window_view(part.astype(np.float32), self._count)[:: self._stride].copy()
                for part in (warped.real, warped.imag)
            )
            norm = np.sqrt(np.maximum(np.einsum("ij,ij->i", real, real), 0.5 * self._energy))
            found[:, row] = (unit @ real.T + 1j * (unit @ imaginary.T)) / norm
        return found

    def _searched(self, synthetic: Floats, stretches: Floats, phase_deg: float | None) -> Alignment:
        heights = _height(self._likeness(synthetic[None], stretches)[0], phase_deg)
        row, column = np.unravel_index(heights.argmax(), heights.shape)
        step = float(np.ptp(stretches[:2]))
        lag, stretch, best = self._refined(synthetic, self._lags[column], stretches[row], step, phase_deg)
        unturned = (self._warped(lag, stretch) * np.exp(-1j * _angle(best, phase_deg))).real
        return Alignment(
            lag * (1 + stretch) * self._dt_s,
            stretch,
            float(np.degrees(_angle(best, phase_deg))),
            float(_height(best, phase_deg)),
            _shift_margin_s(unturned, synthetic, self._dt_s, phase_deg is None),
            self._rival_s(heights.max(axis=0), lag),
        )

    def _refined(
        self, synthetic: Floats, lag: float, stretch: float, stretch_step: float, phase_deg: float | None
    ) -> tuple[float, float, Complexes]:
        """The nearest summit's lag, stretch and likeness, by ever smaller steps."""

        def likeness_at(lag: float, stretch: float) -> Complexes:
            warped = self._warped(lag, stretch)
            energy = max(np.sum(np.abs(warped) ** 2) / 2, 0.5 * self._energy)
            return warped @ synthetic / np.sqrt(energy * (synthetic @ synthetic))

        for scale in 0.55 ** np.arange(9):
            trials = [
                (
                    float(np.clip(lag + scale * self._stride * along, -self._reach, self._reach)),
                    float(stretch + scale * stretch_step * across),
                )
                for along in (0, -1, 1)
                for across in ((0, -0.5, 0.5) if stretch_step else (0,))
            ]
            lag, stretch = max(trials, key=lambda trial: float(_height(likeness_at(*trial), phase_deg)))
        return lag, stretch, likeness_at(lag, stretch)

    def _rival_s(self, heights: Floats, lag: float) -> float | None:
        is_peak = heights == scipy.ndimage.maximum_filter1d(heights, 3)
        rivals = is_peak & (np.abs(self._lags - lag) > 0.8 * self._period) & (heights > 0.9 * heights.max())
        return float(self._lags[rivals][heights[rivals].argmax()] * self._dt_s) if rivals.any() else None


def _angle(likeness: Complexes, phase_deg: float | None) -> Floats:
    return np.angle(likeness) if phase_deg is None else np.radians(phase_deg)


def _height(likeness: Complexes, phase_deg: float | None) -> Floats:
    """The correlation at this phase, or at the best."""
    return (likeness * np.exp(-1j * _angle(likeness, phase_deg))).real


def _shift_margin_s(trace: Floats, synthetic: Floats, dt_s: float, phase_is_free: bool) -> float:
    """From the spectrum of the misfit. A free phase leaves only the width of the band to fix the time."""
    fitted = synthetic * (trace @ synthetic) / (synthetic @ synthetic)
    taper = scipy.signal.windows.tukey(len(trace), 0.1)
    signal, misfit = np.abs(scipy.fft.rfft(taper * [fitted, trace - fitted])) ** 2 + 1e-300
    omega = 2 * np.pi * scipy.fft.rfftfreq(len(trace), dt_s)
    lever = (omega - phase_is_free * np.average(omega, weights=signal)) ** 2 * signal
    return float(2 * np.sqrt(lever @ scipy.ndimage.uniform_filter1d(misfit, 5) / 2) / lever.sum())
