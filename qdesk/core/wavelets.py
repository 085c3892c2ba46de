"""Source wavelets: by formula, or taken from traces."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Complexes, Floats, is_live
from qdesk.core.attenuation import constant_q_response
from qdesk.core.errors import InputError
from qdesk.core.stored import stored

LONGEST_WAVELET_S = 2.0


@stored("wavelet")
@dataclass(frozen=True, eq=False)
class Wavelet:
    """Samples around time zero, which is the centre of a zero-phase wavelet and the onset of a causal one."""

    samples: Floats
    dt_s: float
    zero: int = 0
    """The index of the sample at time zero."""

    @property
    def times_s(self) -> Floats:
        return (np.arange(len(self.samples)) - self.zero) * self.dt_s

    def spectrum(self, fft_length: int, damping_per_s: float = 0.0) -> Complexes:
        """The transform of `w(t) exp(−damping · t)` at `rfftfreq(fft_length, dt_s)`, phased to time zero."""
        places = (np.arange(len(self.samples)) - self.zero) % fft_length
        damped = self.samples * np.exp(-damping_per_s * self.times_s)
        return scipy.fft.rfft(np.bincount(places, damped, fft_length))

    def resampled(self, dt_s: float) -> "Wavelet":
        """The same wavelet, less what the new interval cannot hold."""
        first, last = np.floor(self.times_s[0] / dt_s), np.ceil(self.times_s[-1] / dt_s)
        lag_s = dt_s * np.arange(first, last + 1)[:, None] - self.times_s
        coarser_s = max(dt_s, self.dt_s)
        return Wavelet(np.sinc(lag_s / coarser_s) @ self.samples * self.dt_s / coarser_s, dt_s, int(-first))

    def before_loss(self, t_star_s: float, largest_gain: float = 10.0) -> "Wavelet":
        """The wavelet that absorption would turn into this one, as far as the gain allows; its peak is 1."""
        count, size = len(self.samples), 8 * len(self.samples)
        loss = constant_q_response(scipy.fft.rfftfreq(size, self.dt_s), t_star_s, self.dominant_hz)
        gain = np.exp(-1j * np.angle(loss)) / np.hypot(np.abs(loss), 1 / largest_gain)
        samples = np.roll(scipy.fft.irfft(self.spectrum(size) * gain, size), self.zero)[:count]
        samples *= _edge_taper(count, min(self.zero // 3, count // 10), count // 10)
        return Wavelet(samples / np.abs(samples).max(), self.dt_s, self.zero)

    @property
    def dominant_hz(self) -> float:
        """The centroid of the power spectrum."""
        length = 8 * len(self.samples)
        power = np.abs(self.spectrum(length)) ** 2
        return float(np.average(scipy.fft.rfftfreq(length, self.dt_s), weights=power))


def ricker(peak_hz: float, dt_s: float) -> Wavelet:
    """`(1 − 2a) exp(−a)` with `a = (π f t)²`: zero phase, with a peak of 1."""
    _check_sampling(peak_hz, 2 * peak_hz, dt_s)
    half = int(np.ceil(1.6 / (peak_hz * dt_s)))
    a = (np.pi * peak_hz * dt_s * np.arange(-half, half + 1)) ** 2
    return Wavelet((1 - 2 * a) * np.exp(-a), dt_s, half)


def ormsby(corners_hz: tuple[float, float, float, float], dt_s: float) -> Wavelet:
    """The zero-phase wavelet whose amplitude spectrum is a trapezium with these corners, with a peak of 1."""
    f1, f2, f3, f4 = corners_hz
    if not 0 <= f1 < f2 <= f3 < f4:
        raise InputError("An Ormsby wavelet needs four rising corner frequencies, such as 5,10,60,80.")
    _check_sampling(f4, f4, dt_s)
    half = int(np.ceil(min(2 / min(f2 - f1, f4 - f3), LONGEST_WAVELET_S / 2) / dt_s))
    times_s = dt_s * np.arange(-half, half + 1)

    def low_pass(full_hz: float, none_hz: float) -> Floats:
        total_hz = full_hz + none_hz
        return total_hz * np.sinc(total_hz * times_s) * np.sinc((none_hz - full_hz) * times_s)

    samples = (low_pass(f3, f4) - low_pass(f1, f2)) * _edge_taper(len(times_s), half // 2, half // 2)
    return Wavelet(samples / samples[half], dt_s, half)


def minimum_phase(peak_hz: float, dt_s: float) -> Wavelet:
    """A causal pulse like that of a buried charge, whose largest sample has size 1.

    Its Laplace transform is `s² / (s + a)⁶` with `a = 2π √2 f`, which puts the spectrum's peak at f.
    """
    _check_sampling(peak_hz, 2.5 * peak_hz, dt_s)
    rate_per_s = 2 * np.pi * np.sqrt(2) * peak_hz
    at = np.arange(0, 34, rate_per_s * dt_s)
    samples = at**3 * (20 - 10 * at + at**2) * np.exp(-at)
    return Wavelet(samples / np.abs(samples).max(), dt_s)


def wavelet_from_arrivals(
    traces: Floats, picks_s: Floats, dt_s: float, before_s: float = 0.04, after_s: float = 0.12
) -> Wavelet:
    """The median of direct arrivals, aligned on their picks (times from the first sample) and balanced.

    It keeps their phase; time zero is the pick.
    """
    usable = np.isfinite(picks_s) & is_live(traces)
    lead, count = round(before_s / dt_s), round((before_s + after_s) / dt_s) + 1
    length = scipy.fft.next_fast_len(traces.shape[1] + 2 * count, real=True)
    advance = np.exp(2j * np.pi * np.outer(picks_s[usable] - lead * dt_s, scipy.fft.rfftfreq(length, dt_s)))
    aligned = scipy.fft.irfft(scipy.fft.rfft(traces[usable], length) * advance, length)[:, :count]
    aligned = aligned[is_live(aligned)]
    if not len(aligned):
        raise InputError("No live trace has a first break, so no wavelet can be taken from the data.")
    samples = np.median(aligned / np.linalg.norm(aligned, axis=1, keepdims=True), axis=0)
    samples *= _edge_taper(count, lead // 3, count // 4)
    return Wavelet(samples / np.abs(samples).max(), dt_s, lead)


def wavelet_from_spectrum(traces: Floats, dt_s: float, length_s: float = 0.2) -> Wavelet:
    """The zero-phase wavelet with the traces' mean amplitude spectrum, which assumes white reflectivity."""
    if not traces.any():
        raise InputError("The traces are all zero, so no wavelet can be taken from them.")
    half, count = max(round(length_s / 2 / dt_s), 2), traces.shape[1]
    length = scipy.fft.next_fast_len(2 * (count + half), real=True)
    tapered = traces * _edge_taper(count, count // 10, count // 10)
    amplitude = np.sqrt(np.mean(np.abs(scipy.fft.rfft(tapered, length)) ** 2, axis=0))
    samples = np.roll(scipy.fft.irfft(amplitude, length), half)[: 2 * half + 1] * np.hanning(2 * half + 1)
    return Wavelet(samples / samples[half], dt_s, half)


def _edge_taper(count: int, rise: int, fall: int) -> Floats:
    taper = np.ones(count)
    taper[:rise] = np.hanning(2 * rise + 1)[:rise]
    taper[count - fall :] = np.hanning(2 * fall + 1)[fall + 1 :]
    return taper


def _check_sampling(frequency_hz: float, highest_hz: float, dt_s: float) -> None:
    if frequency_hz < 1:
        raise InputError(f"A wavelet needs a frequency of at least 1 Hz, not {frequency_hz:g} Hz.")
    if highest_hz > 0.5 / dt_s:
        raise InputError(
            f"A wavelet of {frequency_hz:g} Hz is aliased at {dt_s * 1e3:g} ms. "
            f"Lower its frequency, or sample at {500 / highest_hz:.2g} ms or finer."
        )
