"""Reflectors from the sparse reflectivity of a supergather's stack."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Complexes, Floats, Ints
from qdesk.core.data.seismic import SampleAxis
from qdesk.core.spectra.windows import refined_maximum

_LEAST_OVER_NOISE = 5.0
_LEAST_OF_NEIGHBOUR = 0.12
_LEAST_OF_STRONGEST = 1e-3
_LEAST_OF_LATER = 0.04
# In dominant periods, at the supergather's edge.
_TRIAL_DIPS = np.array([0, -0.35, 0.35, -0.7, 0.7])


@dataclass(frozen=True, eq=False)
class Interfaces:
    """Reflections at one position, in order of time."""

    time_s: Floats
    """The envelope's peak at zero offset."""
    period_s: Floats
    dip_s: Floats
    """Events × 2: the delay at the supergather's edge, along each of its directions."""

    def __len__(self) -> int:
        return len(self.time_s)

    def take(self, which: Ints) -> "Interfaces":
        return Interfaces(self.time_s[which], self.period_s[which], self.dip_s[which])


@dataclass(frozen=True, eq=False)
class Stack:
    """The analytic zero-offset trace of a supergather, and what is known about it at each sample."""

    axis: SampleAxis
    analytic: Complexes
    noise: Floats
    period_s: Floats
    dip_s: Floats

    def interfaces_at(self, times_s: Floats) -> Interfaces:
        samples = np.clip(np.rint((times_s - self.axis.start) / self.axis.step), 0, self.axis.count - 1)
        return Interfaces(times_s, self.period_s[samples.astype(int)], self.dip_s[samples.astype(int)])


def stack_supergather(sums: Floats, places: Floats, axis: SampleAxis) -> Stack:
    """Stack the `sums_after_nmo` of gathers at `places` (−1 to 1, gathers × 2) along the local dip."""
    size = scipy.fft.next_fast_len(axis.count + 64)
    frequency_hz = scipy.fft.rfftfreq(size, axis.step)
    spectra = scipy.fft.rfft(sums[:, :3] / np.maximum(sums[:, 3].sum(axis=0), 1), size)
    # Neighbouring gathers' unpaired traces then cancel each other's signal too.
    spectra[1::2, 1:] *= -1
    power = scipy.ndimage.uniform_filter1d((np.abs(spectra) ** 2).sum(axis=0), 1 + size // 40, axis=1)
    excess = np.maximum(power[0] - power[1:].mean(axis=0), 0) * (frequency_hz > 0)
    spectra *= 2 * excess / np.maximum(power[0], 1e-30)
    period_s = excess.sum() / (excess @ frequency_hz) if excess.any() else 8 * axis.step

    trials = [_TRIAL_DIPS * period_s if np.ptp(along) > 0 else np.zeros(1) for along in places.T]
    dips_s = np.stack(np.meshgrid(*trials), axis=-1).reshape(-1, 2)
    angle = (2 * np.pi * (dips_s @ places.T)).astype(np.float32)[..., None] * frequency_hz.astype(np.float32)
    advanced = np.cos(angle) * spectra[:, 0] + np.sin(angle) * (1j * spectra[:, 0])
    stacks = scipy.fft.ifft(advanced.sum(axis=1), size)[:, : axis.count]
    width = period_s / axis.step
    best = _smoothed(np.abs(stacks) ** 2, width).argmax(axis=0)
    analytic = stacks[best, np.arange(axis.count)]
    noise_power = (np.abs(scipy.fft.ifft(spectra[:, 1:].sum(axis=0), size)[:, : axis.count]) ** 2).mean(
        axis=0
    )
    fold = np.maximum(sums[:, 3].sum(axis=0), 1)
    noise = np.sqrt(np.maximum(_smoothed(noise_power * fold, 8 * width), 0) / fold / 2)
    return Stack(axis, analytic, noise, _local_period_s(analytic, width, axis.step), dips_s[best])


def _smoothed(values: Floats, deviation: float) -> Floats:
    """Under nearly a Gaussian of this deviation in samples, at a cost that is the same for any."""
    for _ in range(3):
        values = scipy.ndimage.uniform_filter1d(values, round(2 * deviation) | 1, output=float)
    return values


def sparse_reflectivity(stack: Stack) -> Floats:
    """Signed spikes, by matching pursuit with Morlet wavelets of the local period and any phase."""
    from qdesk.core.gathers.pursuit_kernel import pursue

    left = stack.analytic.astype(complex)
    size = np.abs(left)
    floor = np.maximum(_LEAST_OVER_NOISE * stack.noise, _LEAST_OF_STRONGEST * size.max(), dtype=float)
    return pursue(left, size, floor, stack.period_s.astype(float) / stack.axis.step, _LEAST_OF_NEIGHBOUR)


def find_interfaces(stack: Stack, separation_s: float | None) -> Interfaces:
    """The strongest spikes at peaks of the envelope, `separation_s` apart, or else three periods."""
    envelope, step_s = np.abs(stack.analytic), stack.axis.step
    reach = int(np.median(stack.period_s) / step_s / 4)
    spikes = scipy.ndimage.maximum_filter1d(np.abs(sparse_reflectivity(stack)), 2 * reach + 1)
    spikes = np.minimum(spikes, envelope)
    later = np.maximum.accumulate(envelope[::-1])[::-1]
    is_peak = np.r_[False, (envelope[1:-1] >= envelope[:-2]) & (envelope[1:-1] > envelope[2:]), False]
    candidates = np.flatnonzero(is_peak & (spikes > 0.5 * envelope) & (spikes > _LEAST_OF_LATER * later))
    candidates = candidates[np.argsort(-spikes[candidates])]
    apart_s, period_s = np.abs(candidates - candidates[:, None]) * step_s, stack.period_s[candidates]
    too_close = apart_s < (
        3 * np.minimum(period_s, period_s[:, None]) if separation_s is None else separation_s
    )
    overshadows = (apart_s < 6 * period_s[:, None]) & (
        spikes[candidates] < _LEAST_OF_NEIGHBOUR * spikes[candidates, None]
    )
    kept = np.ones(len(candidates), bool)
    for rank, rivals in enumerate(too_close | overshadows):
        if kept[rank]:
            kept[rank + 1 :] &= ~rivals[rank + 1 :]
    around = np.sort(candidates[kept])[:, None] + np.arange(-1, 2)
    return stack.interfaces_at(
        stack.axis.start + step_s * (around[:, 0] + refined_maximum(envelope[around])[0])
    )


def snap_interfaces(stack: Stack, times_s: Floats) -> Interfaces:
    """The reflections that horizons mark: a wavelet's energy often lags the pick. NaN off the record."""
    axis_s = stack.axis.values()
    lag = (axis_s - times_s[:, None]) / stack.interfaces_at(np.nan_to_num(times_s)).period_s[:, None]
    nearby = np.where(np.abs(lag - 0.25) < 1, np.abs(stack.analytic) * np.exp(-((lag / 1.5) ** 2)), 0)
    snapped = stack.interfaces_at(axis_s[0] + stack.axis.step * refined_maximum(nearby)[0])
    on_record = (times_s >= axis_s[0]) & (times_s <= axis_s[-1])
    snapped.time_s[:] = np.where(on_record, np.where(nearby.any(axis=1), snapped.time_s, times_s), np.nan)
    return snapped


def _local_period_s(analytic: Complexes, width: float, step_s: float) -> Floats:
    """From the energy-weighted turn of phase between samples."""
    turn = scipy.ndimage.gaussian_filter1d(np.append(analytic[1:] * analytic[:-1].conj(), 0), 0.75 * width)
    return step_s * np.clip(2 * np.pi / np.maximum(np.angle(turn), 1e-6), 0.5 * width, 4 * width)
