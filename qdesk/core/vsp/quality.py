"""Which levels cannot be trusted, and why."""

import numpy as np

from qdesk.core.arrays import Bools, Floats, Texts
from qdesk.core.spectra.wavelets import Wavelets, smooth_amplitude
from qdesk.core.spectra.windows import cut
from qdesk.core.vsp.arrivals import ArrivalWindow
from qdesk.core.vsp.separation import running_median

DEAD = "dead"
NO_PICK = "no first break"
LEFT_OUT = "left out by hand"
CLIPPED = "clipped"
CUT_SHORT = "cut by the end of the record"
NOISY = "lost in noise"
UNLIKE = "unlike its neighbours"
CASING = "ringing casing"
TUBE_WAVE = "hidden by a tube wave"
LOOSE = "resonating geophone"
NOTCHED = "too slow for the gauge length"

LEAST_SNR = 2.0
MOST_UNEXPLAINED = 0.2
"""The share of an arrival's energy that neither its neighbours nor its noise need account for."""


def snr(wavelets: Wavelets, noise: Floats) -> Floats:
    """Each arrival's RMS over its noise's, across the frequencies at which nearby arrivals are strong."""
    power = wavelets.amplitude**2
    shape = running_median(power / (power.sum(axis=1, keepdims=True) + 1e-60), 9)
    weight = np.minimum(smooth_amplitude(shape, 1) / (0.3 * shape.max(axis=1, keepdims=True) + 1e-60), 1)
    signal = (weight * power).sum(axis=1)
    return np.sqrt(signal / ((weight * noise**2).sum(axis=1) + 1e-6 * signal + 1e-60))


def find_faults(
    raw: Floats, position: Floats, arrivals: Floats, level_snr: Floats, window: ArrivalWindow
) -> Texts:
    """The fault of each level, or an empty text. `arrivals` are flattened, band-limited and windowed."""
    return np.select(
        [
            _is_clipped(cut(raw, np.rint(position).astype(int) - window.before, window.count)),
            _is_cut_short(raw, position, window),
            level_snr < LEAST_SNR,
            _is_unlike(arrivals, level_snr),
        ],
        [CLIPPED, CUT_SHORT, NOISY, UNLIKE],
        "",
    )


def _is_clipped(windows: Floats) -> Bools:
    """A flat extreme that the trace leaves abruptly; coarse integers round a smooth peak flat too."""
    size = np.abs(windows)
    top = size.max(axis=1, keepdims=True)
    flat = (size[:, 1:] >= top * (1 - 1e-6)) & (size[:, :-1] >= top * (1 - 1e-6))
    at_top = size >= top * (1 - 1e-6)
    leaving = (np.abs(np.diff(size, axis=1)) * (at_top[:, 1:] ^ at_top[:, :-1])).max(axis=1)
    return flat.any(axis=1) & (at_top.sum(axis=1) >= 3) & (leaving > 0.01 * top[:, 0])


def _is_cut_short(raw: Floats, position: Floats, window: ArrivalWindow) -> Bools:
    starts_loud = np.abs(raw[:, :2]).max(axis=1) > 0.02 * np.abs(raw).max(axis=1)
    early = starts_loud & (position < 0.8 * window.before)
    return early | (position + 0.6 * (window.count - window.before) > raw.shape[1])


def _is_unlike(arrivals: Floats, level_snr: Floats) -> Bools:
    if len(arrivals) < 7:
        return np.zeros(len(arrivals), bool)
    unit = arrivals / (np.linalg.norm(arrivals, axis=1, keepdims=True) + 1e-30)
    usual = running_median(unit, 5)
    likeness = np.maximum(np.sum(unit * usual, axis=1), 0) / (np.linalg.norm(usual, axis=1) + 1e-30)
    unexplained = 1 - likeness**2 - 2 / np.maximum(level_snr, 1) ** 2
    return unexplained > np.clip(8 * np.median(unexplained), MOST_UNEXPLAINED, 0.5)
