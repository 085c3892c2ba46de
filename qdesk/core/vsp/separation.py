"""The upgoing field, found so that it can be subtracted.

Keeping a filter's downgoing output would mix the wavelets of neighbouring levels, which blurs Q and hides
its scatter. Subtracting the upgoing field leaves each level its own wavelet.
"""

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints

MOST_NEIGHBOURS = 11


def automatic_span(position: Floats, period: float) -> int:
    """Enough levels for a reflection to move three periods against the direct wave, and at least nine."""
    step = np.ptp(position) / max(len(position) - 1, 1)
    return int(np.clip(1.5 * period / max(step, 1e-3), 9, max(9, len(position) // 3)))


def upgoing_field(flat: Floats, position: Floats, method: str, span: int) -> Floats:
    """Of traces that are flattened on their first breaks `position` and scaled to equal arrivals."""
    if method == "none" or len(flat) < 5:
        return np.zeros_like(flat)
    if method == "fk":
        return _by_wavenumber(flat, position)
    rest = flat - running_median(flat, span)
    # Shifts wrap around, so the padding need only hold the moveout between neighbours.
    moveout = 2 * np.ptp(position[_neighbours(len(flat), span)], axis=1).max()
    size = scipy.fft.next_fast_len(flat.shape[1] + min(int(moveout), 4 * flat.shape[1]), real=True)
    aligned = running_median(shifted(rest, 2 * position, size), span)
    return shifted(aligned, -2 * position, size)[:, : flat.shape[1]]


def shifted(traces: Floats, delay: Floats, size: int) -> Floats:
    """Each trace, padded to `size` samples and delayed by its own fractional number of them, circularly."""
    ramp = np.empty((len(delay), size // 2 + 1), complex)
    ramp[:, 0], ramp[:, 1:] = 1, np.exp(-2j * np.pi * delay / size)[:, None]
    spectrum = scipy.fft.rfft(traces, size)
    spectrum *= np.cumprod(ramp, axis=1, out=ramp)
    return scipy.fft.irfft(spectrum, size, overwrite_x=True)


def running_median(traces: Floats, span: int) -> Floats:
    """Across levels. At the two ends the span slides inwards."""
    near = _neighbours(len(traces), span)
    rows = [traces[column] for column in near.T]
    # Odd-even transposition: whole-array minima and maxima beat a sort of each sample's few values.
    for sweep in range(len(rows)):
        for at in range(sweep % 2, len(rows) - 1, 2):
            rows[at], rows[at + 1] = np.minimum(rows[at], rows[at + 1]), np.maximum(rows[at], rows[at + 1])
    return rows[len(rows) // 2]


def _neighbours(count: int, span: int) -> Ints:
    """Levels × an odd number of levels that cover the span."""
    half = (min(span | 1, count) - 1) // 2
    steps = np.linspace(-half, half, min(2 * half + 1, MOST_NEIGHBOURS)).round().astype(int)
    return np.clip(np.arange(count), half, count - 1 - half)[:, None] + steps


def _by_wavenumber(flat: Floats, position: Floats) -> Floats:
    """An f-k fan. Flattened, downgoing waves lie at k = 0 and upgoing ones at 2 f Δt cycles a level."""
    count, size = len(flat), scipy.fft.next_fast_len(2 * flat.shape[1], real=True)
    # A trend with depth, which is the attenuation itself, would leak into every wavenumber.
    trend = scipy.signal.savgol_filter(flat, min(count, max(15, count // 4)), 2, axis=0)
    spectrum = scipy.fft.fft(scipy.fft.rfft(flat - trend, size), 2 * count, axis=0)
    wavenumber = scipy.fft.fftfreq(2 * count)[:, None]
    upgoing = 2 * scipy.fft.rfftfreq(size) * np.median(np.diff(position))
    distance = np.abs((wavenumber - upgoing + 0.5) % 1 - 0.5)
    inside = np.clip(2 - distance / (0.25 * upgoing + 1 / count), 0, 1)
    fan = inside * np.clip(np.abs(wavenumber) / 0.03 - 0.5, 0, 1)
    kept = scipy.fft.ifft(spectrum * fan, axis=0)[:count]
    return scipy.fft.irfft(kept, size)[:, : flat.shape[1]].astype(flat.dtype)
