"""Velocity analysis: how well each hyperbola fits a gather."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.data.seismic import SampleAxis
from qdesk.core.gathers.moveout import balance
from qdesk.core.progress import SILENT, Progress

_GATE_S = 0.03
_MOST_STRETCH = 1.6
_LEAST_FOLD = 4
_OVER_BACKGROUND = 5.0
_PICK_GAP_S = 0.15
_SNAP_S, _SNAP_SHARE = 0.04, 0.04


@dataclass(frozen=True, eq=False)
class Semblance:
    velocity_m_s: Floats
    time_s: Floats
    values: Floats
    """Velocities × times, from 0 to 1."""
    strength: Floats
    """Semblance times the envelope of the stack: it peaks on a reflection, where semblance is flat."""

    def snapped(self, time_s: float, velocity_m_s: float) -> tuple[float, float]:
        """The strongest point near a click."""
        near = np.outer(
            np.abs(self.velocity_m_s / velocity_m_s - 1) <= _SNAP_SHARE,
            np.abs(self.time_s - time_s) <= _SNAP_S,
        )
        if not (self.strength * near).any():
            return time_s, velocity_m_s
        return self._point(*np.unravel_index(np.argmax(self.strength * near), near.shape))

    def picks(self) -> list[tuple[float, float]]:
        """Clear maxima, strongest first, that leave believable interval velocities between them."""
        best, ridge = self.strength.argmax(axis=0), self.strength.max(axis=0)
        peak_semblance = self.values[best, np.arange(len(best))]
        peaks = scipy.signal.find_peaks(ridge)[0]
        inside = (best[peaks] > 0) & (best[peaks] < len(self.velocity_m_s) - 1)
        # A weak maximum counts only if it is sharp in velocity.
        least = np.clip(
            _OVER_BACKGROUND * np.median(self.values, axis=0), *np.multiply((0.15, 0.3), peak_semblance.max())
        )
        clear = peak_semblance[peaks] > np.maximum(least[peaks], _OVER_BACKGROUND * np.median(self.values))
        peaks = peaks[inside & clear & (ridge[peaks] > 0.1 * ridge.max())]
        chosen: list[tuple[float, float]] = []
        for sample in peaks[np.argsort(-ridge[peaks])]:
            point = self._point(best[sample], sample)
            if all(_compatible(*sorted([point, other])) for other in chosen):
                chosen.append(point)
        return sorted(chosen)

    def _point(self, trial: np.intp, sample: np.intp) -> tuple[float, float]:
        return float(self.time_s[sample]), float(self.velocity_m_s[trial])


def semblance(
    traces: Floats,
    axis: SampleAxis,
    offset_m: Floats,
    velocity_m_s: Floats,
    progress: Progress = SILENT,
) -> Semblance:
    """`Σ|Σa|² / Σ(N Σ|a|²)` of the analytic traces a along each hyperbola, over a short gate."""
    from qdesk.core.gathers.moveout_kernels import semblance_sums

    analytic = (scipy.signal.hilbert(balance(traces, axis), axis=1) * (traces != 0)).astype(np.complex64)
    time_s = axis.values()
    sums = np.zeros((2, len(velocity_m_s), axis.count))
    for trial, velocity in enumerate(velocity_m_s):
        progress.report(trial / len(velocity_m_s))
        moveouts = (offset_m / (velocity * axis.step)) ** 2
        stacked, power, fold = semblance_sums(analytic, axis.start / axis.step, moveouts, _MOST_STRETCH)
        # A few traces always agree, so they count as if there were more.
        sums[:, trial] = stacked, np.maximum(fold, max(len(traces) / 5, _LEAST_FOLD)) * power
    stacked, total = scipy.ndimage.uniform_filter1d(sums, max(round(_GATE_S / axis.step), 1) | 1, axis=2)
    values = np.clip(stacked / (total + 1e-3 * total.mean() + 1e-60), 0, 1)
    return Semblance(
        velocity_m_s, time_s, values.astype(np.float32), (values * np.sqrt(sums[0])).astype(np.float32)
    )


def _compatible(upper: tuple[float, float], lower: tuple[float, float]) -> bool:
    """Far enough apart, with a Dix velocity between them that is neither a multiple's nor absurd."""
    (upper_s, upper_m_s), (lower_s, lower_m_s) = upper, lower
    if lower_s - upper_s < _PICK_GAP_S:
        return False
    square_m2_s2 = (lower_m_s**2 * lower_s - upper_m_s**2 * upper_s) / (lower_s - upper_s)
    return (0.9 * upper_m_s) ** 2 < square_m2_s2 < (2.5 * upper_m_s) ** 2
