"""Which Q makes a synthetic most like the trace.

The window is cut into overlapping pieces. Each has its own gain and phase, and all share one wavelet that is
fitted anew for each Q, so that only the change of the spectrum with time tells one Q from another. Noise is
unlike the synthetic, and so widens the interval without flattening the spectrum.
"""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from qdesk.core.arrays import Complexes, Floats
from qdesk.core.stored import stored

TRIAL_INV_Q = np.linspace(-0.03, 0.08, 45)
FEWEST_PIECES = 4
_PERIODS_A_PIECE = 7
_LEAST_SHARE_OF_POWER = 0.02


@stored("tie-q-scan")
@dataclass(frozen=True, eq=False)
class QScan:
    trial_inv_q: Floats
    correlation: Floats
    inv_q: float
    margin: float
    """Half the 95% interval; NaN if the best trial is the first or the last."""


def scan_q(trace: Floats, lossless: Floats, dt_s: float, dominant_hz: float) -> QScan | None:
    """None if the window is too short."""
    count = 2 * max(round(_PERIODS_A_PIECE / (2 * dominant_hz * dt_s)), 8)
    pieces = 2 * len(trace) // count - 1
    if pieces < FEWEST_PIECES:
        return None
    starts = np.linspace(0, len(trace) - count, pieces).astype(int)
    taper = np.sin(np.pi * (np.arange(count) + 0.5) / count)
    cut = [taper * sliding_window_view(each, count)[starts] for each in (trace, lossless)]
    time_s = dt_s * (starts + cut[1] ** 2 @ np.arange(count) / (np.sum(cut[1] ** 2, axis=1) + 1e-300))
    field, model = scipy.fft.rfft(cut)
    power = np.sum(np.abs(model) ** 2, axis=0)
    band = power > _LEAST_SHARE_OF_POWER * power.max()
    field, model, frequency_hz = field[:, band], model[:, band], scipy.fft.rfftfreq(count, dt_s)[band]
    cross = _without_drift(field * model.conj(), time_s - time_s.mean(), frequency_hz, dominant_hz)
    explained = _explained(cross, np.abs(model) ** 2, time_s - time_s.mean(), frequency_hz - dominant_hz)

    energy, total = np.sum(np.abs(field) ** 2), explained.sum(axis=1)
    best, step, correlation = int(total.argmax()), TRIAL_INV_Q[1] - TRIAL_INV_Q[0], np.sqrt(total / energy)
    if best in (0, len(total) - 1):
        return QScan(TRIAL_INV_Q, correlation, float(TRIAL_INV_Q[best]), np.nan)
    slopes = (explained[best + 1] - explained[best - 1]) / (2 * step)
    curvatures = (2 * explained[best] - explained[best + 1] - explained[best - 1]) / step**2
    curvature = curvatures.sum() + 1e-300
    moved = slopes.sum() / curvature
    # The larger of what the misfit's size implies, and of how far the pieces disagree.
    from_misfit = 2 * 2 * (energy - total[best]) / field.size / curvature
    from_pieces = np.sum((slopes - moved * curvatures) ** 2) / curvature**2 * pieces / (pieces - 2)
    margin = scipy.special.stdtrit(pieces - 1, 0.975) * np.sqrt(max(from_misfit, from_pieces))
    return QScan(TRIAL_INV_Q, correlation, float(TRIAL_INV_Q[best] + moved), float(margin))


def _without_drift(cross: Complexes, time_s: Floats, frequency_hz: Floats, dominant_hz: float) -> Complexes:
    """Less the lag that grows steadily with time, whether dispersion or an error of the tie makes it."""
    rates = np.linspace(-1, 1, 21) / (dominant_hz * np.ptp(time_s))
    turned = cross * np.exp(2j * np.pi * rates[:, None, None] * np.outer(time_s, frequency_hz))
    return turned[np.abs(turned.sum(axis=2)).sum(axis=1).argmax()]


def _explained(cross: Complexes, power: Floats, time_s: Floats, frequency_hz: Floats) -> Floats:
    """Trials × pieces: the trace's energy that the synthetic explains, by alternating least squares."""
    loss = np.exp(-np.pi * TRIAL_INV_Q[:, None, None] * np.outer(time_s, frequency_hz))
    cross, power = cross * loss, power * loss**2
    scaled_hz = frequency_hz / (np.abs(frequency_hz).max() + 1e-300)
    shapes = np.polynomial.legendre.legvander(scaled_hz, min(5, len(frequency_hz) // 3))
    wavelet = np.ones((len(TRIAL_INV_Q), len(frequency_hz)), complex)
    for _ in range(8):
        fit = np.einsum("qkf,qf->qk", cross, wavelet.conj())
        gain = fit / (np.einsum("qkf,qf->qk", power, np.abs(wavelet) ** 2) + 1e-300)
        weight = np.einsum("qkf,qk->qf", power, np.abs(gain) ** 2)
        normal = (shapes.T * weight[:, None]) @ shapes
        normal += 1e-9 * np.eye(shapes.shape[1]) * (normal[:, :1, :1] + 1e-200)
        wanted = np.einsum("qkf,qk->qf", cross, gain.conj()) @ shapes
        wavelet = np.linalg.solve(normal, wanted[..., None])[..., 0] @ shapes.T
    return (fit * gain.conj()).real
