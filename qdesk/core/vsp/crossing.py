"""The analytic-signal method as Haase & Stewart draw it: lines that cross at the right Q.

For two levels, `ln(G2/G1) = ln(a2/a1) + Δt (ω1 + ω2) / 4Q` is a curve against Q. The curves of pairs about
one depth meet where a straight line through `ln(a2/a1)` against `Δt (ω1 + ω2) / 4` says they do.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.spectra.lines import fit_line
from qdesk.core.vsp.measurement import Measurement

PAIRS = 8
LEAST_PAIRS = 3
MOST_DEPTHS = 200


@dataclass(frozen=True, eq=False)
class Crossing:
    """Pairs of levels about one depth; each array has one value a pair."""

    depth_m: float
    delta_t_s: Floats
    log_ratio: Floats
    """`ln(a2/a1)` of the smoothed envelope maxima."""
    lever: Floats
    """`Δt (ω1 + ω2) / 4`."""
    inv_q: float
    """NaN if the depth is too near an end of the well."""
    log_spreading_ratio: float

    def curves(self, q: Floats) -> Floats:
        """`ln(G2/G1)` for pairs × Q."""
        return self.log_ratio[:, None] + self.lever[:, None] / q


def crossing_at(measurement: Measurement, depth_m: float, reach_m: float) -> Crossing:
    """From pairs that reach up to `reach_m` above and below the nearest level."""
    evidence, time_s = measurement.evidence, measurement.first_break_s[measurement.good]
    level = int(np.argmin(np.abs(measurement.depth_m - depth_m)))
    most = min(max(round(reach_m / measurement.spacing_m), LEAST_PAIRS), level, len(time_s) - 1 - level)
    steps = np.unique(np.linspace(most / PAIRS, most, PAIRS).round().astype(int).clip(min(most, 1)))
    upper, lower = level - steps, level + steps
    span = max(3, most // PAIRS | 1)
    log_envelope, frequency_hz = (
        _smoothed(each, span) for each in (evidence.log_envelope, evidence.instantaneous_hz)
    )
    delta_t_s, log_ratio = time_s[lower] - time_s[upper], log_envelope[lower] - log_envelope[upper]
    lever = np.pi / 2 * delta_t_s * (frequency_hz[upper] + frequency_hz[lower])
    line = fit_line(lever, log_ratio, np.full(len(steps), float(len(steps) >= LEAST_PAIRS)))
    return Crossing(
        float(measurement.depth_m[level]),
        delta_t_s,
        log_ratio,
        lever,
        -float(line.slope),
        float(line.intercept),
    )


def crossings_with_depth(measurement: Measurement, reach_m: float) -> tuple[Floats, Floats, Floats, Floats]:
    """Depths, the 1/Q of the crossing at each, and its mean and standard deviation within `reach_m`."""
    depth_m = measurement.depth_m[:: 1 + len(measurement.depth_m) // MOST_DEPTHS]
    inv_q = np.array([crossing_at(measurement, each, reach_m).inv_q for each in depth_m])
    depth_m, inv_q = depth_m[np.isfinite(inv_q)], inv_q[np.isfinite(inv_q)]
    near = np.abs(depth_m[:, None] - depth_m) <= reach_m / 2
    share = near / near.sum(axis=1, keepdims=True)
    mean = share @ inv_q
    return depth_m, inv_q, mean, np.sqrt(np.maximum(share @ inv_q**2 - mean**2, 0))


def _smoothed(values: Floats, span: int) -> Floats:
    """A running mean that keeps the trend at both ends."""
    half = min(span // 2, len(values) - 1)
    padded = np.pad(values, half, mode="reflect", reflect_type="odd")
    return scipy.ndimage.uniform_filter1d(padded, 2 * half + 1)[half : half + len(values)]
