"""Cross-equalisation: one filter that makes the monitor look like the base where nothing has changed."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Complexes, Floats, Ints, evenly_spread, is_live
from qdesk.core.data.positions import Positions
from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.spectra.windows import cut, cut_tapered, refined_maximum, taper

TRACES_SAMPLED = 400
HALF_FILTER_S = 0.1
DAMPING = 1e-4
"""Of the peak power. Frequencies weaker than this in either survey are not lifted."""


@dataclass(eq=False)
class Equalised(Seismic):
    """The monitor on the base's traces and samples, with the base's wavelet, gain and datum."""

    base: Seismic
    monitor: Seismic
    partner: Ints
    """The monitor's trace at each of the base's, or −1."""
    lag: int
    """The monitor's sample that lies at the base's first."""
    wavelet: Floats
    """The filter, with time zero in its middle."""
    delay_s: float = 0.0
    """How much later the monitor was, at the peak of the envelope."""
    phase_deg: float = 0.0

    def __post_init__(self) -> None:
        self.axis, self.geometry, self.warnings = self.base.axis, self.base.geometry, ()

    def read(self, traces: Ints | slice) -> Floats:
        partner, count, half = self.partner[traces], self.axis.count, len(self.wavelet) // 2
        samples = self.monitor.read(np.maximum(partner, 0))
        samples[partner < 0] = 0
        samples = cut(samples, np.full(len(samples), self.lag), count)
        size, peak = scipy.fft.next_fast_len(count + 2 * half, real=True), np.abs(samples).max(initial=0) or 1
        response = scipy.fft.rfft(self.wavelet * float(peak), size).astype(np.complex64)
        filtered = scipy.fft.irfft(scipy.fft.rfft(samples / peak, size) * response, size)
        # Mutes stay mutes, so that no window is measured on the filter's tail.
        live = samples != 0
        inside = np.maximum.accumulate(live, axis=1) & np.maximum.accumulate(live[:, ::-1], axis=1)[:, ::-1]
        return np.where(inside, filtered[:, half : half + count], np.float32(0))


def equalise(base: Seismic, monitor: Seismic, top_s: Floats, length_s: float, reach_s: float) -> Equalised:
    """From a window that starts at `top_s` on each trace. The monitor may be early or late by `reach_s`."""
    if not np.isclose(monitor.dt_s, dt_s := base.dt_s):
        raise InputError(
            f"The surveys' samples are {1e3 * dt_s:g} and {1e3 * monitor.dt_s:g} ms apart. Resample one."
        )
    partner = Positions.of(monitor.geometry).match(base.geometry, "monitor")
    if all(np.array_equal(*(getattr(each.geometry, n) for each in (base, monitor))) for n in _NUMBERS):
        partner = np.arange(base.trace_count)  # Numbers that repeat along a line still pair in order.
    if (partner < 0).all():
        raise InputError("The two surveys have no trace in common. Give them the same CDPs or bins.")
    plain = Equalised(base, monitor, partner, round((base.start_s - monitor.start_s) / dt_s), np.ones(1))
    shared = np.flatnonzero((partner >= 0) & np.isfinite(top_s))
    some = shared[evenly_spread(len(shared), TRACES_SAMPLED)]
    first, count = (top_s[some] - base.start_s) / dt_s, length_s / dt_s
    before, after = base.read(some).astype(float), plain.read(some).astype(float)
    reach = int(min(reach_s / dt_s, count / 2))
    lag = _bulk_lag(_cross_spectra(before, after, first, 0, count)[2], reach)
    own, other, cross = _cross_spectra(before, after, first, lag, count)

    half, size = round(min(HALF_FILTER_S / dt_s, count / 2)), 2 * (len(own) - 1)
    # Smoothing keeps the beds' notches, and the noise in them, out of the filter.
    own, other, cross = (
        scipy.ndimage.gaussian_filter1d(each, 0.1 * size / half, mode="mirror")
        for each in (own, other, cross)
    )
    gain = np.sqrt((own + DAMPING * own.max()) / (other + DAMPING * other.max()))
    response = scipy.fft.irfft(gain * np.exp(-1j * np.angle(cross)), size)
    wavelet = np.roll(response, half)[: 2 * half + 1] * taper(np.linspace(0, 1, 2 * half + 1), 0.25, 0.25)
    analytic = np.roll(scipy.fft.ifft(cross, size), half)[: 2 * half + 1]
    at = float(refined_maximum(np.abs(analytic))[0])
    phase = np.angle(np.interp(at, np.arange(len(analytic)), analytic), deg=True)
    delay_s = (plain.lag + lag + at - half) * dt_s + monitor.start_s - base.start_s
    return Equalised(base, monitor, partner, plain.lag + lag, wavelet, float(delay_s), float(phase))


_NUMBERS = ("cdp", "inline", "crossline")


def _cross_spectra(
    before: Floats, after: Floats, first: Floats, lag: int, count: float
) -> tuple[Floats, Floats, Complexes]:
    """The mean power of each and their cross spectrum. A loud trace counts no more than a quiet one."""
    before, after = (cut_tapered(x, first + n, count, 0.25, 0.25) for x, n in ((before, 0), (after, lag)))
    if not (live := is_live(before) & is_live(after)).any():
        raise InputError(
            "The window above", Flag("--above"), " holds no live trace of both surveys. Move it onto data."
        )
    before, after = before[live], after[live]
    norms = np.linalg.norm(before, axis=1), np.linalg.norm(after, axis=1)
    gain, size = np.median(norms[1] / norms[0]), 2 * scipy.fft.next_fast_len(before.shape[1], real=True)
    one = scipy.fft.rfft(before / norms[0][:, None], size)
    other = scipy.fft.rfft(after * (gain / norms[1])[:, None], size)
    return np.mean(np.abs(one) ** 2, 0), np.mean(np.abs(other) ** 2, 0), np.mean(other * one.conj(), 0)


def _bulk_lag(cross: Complexes, reach: int) -> int:
    """At the peak of the correlation's envelope, which no rotation of phase can move."""
    envelope = np.abs(scipy.fft.ifft(cross, 2 * (len(cross) - 1)))
    return int(np.argmax(np.roll(envelope, reach)[: 2 * reach + 1])) - reach
