"""The t* of every cell along the beds, with the weight that the scatter around it gives it."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.shadows.bins import Patch
from qdesk.core.shadows.meter import COHERENCE, DIMMING, SLOPE, Meter
from qdesk.core.shadows.structure import level_gaps, sample_levels, smooth_levels, times_matrix

REGIONAL_BINS = 41
LOCAL_BINS = 7
WEIGHT_BY_COHERENCE = (0.15, 0.5), (0.05, 1.0)
"""A cell that is mostly noise has the spectrum of the noise, and counts for little."""
NEAR_LEVELS = 2, 7
LEAST_SCATTER_HOPS = 0.002
"""No cell is trusted to better than this share of a hop, however alike synthetic traces may be."""


@dataclass(frozen=True, eq=False)
class Losses:
    t_star_s: Floats
    """SLOPE and DIMMING × rows × columns × levels, less any constant on a level; zero where unknown."""
    weight: Floats
    """The inverse of each one's variance, but for a common factor; zero where unknown."""
    coherence: Floats
    """Rows × columns × levels, as is the next."""
    time_s: Floats
    hop_s: float
    bin_traces: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.time_s.shape[0], self.time_s.shape[1]

    def within(self, patch: Patch) -> "Losses":
        """A view, so that changes to its t* reach the whole."""
        rows, columns = patch
        t_star_s, weight = self.t_star_s[:, rows, columns], self.weight[:, rows, columns]
        return replace(
            self, t_star_s=t_star_s, weight=weight, coherence=self.coherence[patch], time_s=self.time_s[patch]
        )

    def copy(self) -> "Losses":
        return replace(self, t_star_s=self.t_star_s.copy())


def along_levels(cells: Floats, levels: Floats, meter: Meter, bin_traces: int) -> Losses:
    """From the meter's cells, and the fractional window of each level."""
    hop_s, first_centre_s = meter.hop_s, float(meter.centres_s[0])
    values = sample_levels(cells[[SLOPE, DIMMING, COHERENCE]], levels)
    known = np.isfinite(values).all(axis=0) & (levels > -0.5) & (levels < cells.shape[-1] - 0.5)
    values[:, ~known] = 0
    t_star_s, live = values[:COHERENCE], known.astype(np.float32)
    t_star_s -= live * (t_star_s.sum(axis=(1, 2)) / np.maximum(live.sum(axis=(0, 1)), 1))[:, None, None]
    signal = np.interp(values[COHERENCE], *WEIGHT_BY_COHERENCE).astype(np.float32)
    weight = np.stack([live * signal / _variance(each, live, hop_s) for each in t_star_s])
    return Losses(t_star_s, weight, values[COHERENCE], first_centre_s + hop_s * levels, hop_s, bin_traces)


def sideways_mean(values: Floats, weight: Floats, bins: int) -> Floats:
    return _ratio(sideways_sum(values * weight, bins), sideways_sum(weight, bins))


def sideways_sum(values: Floats, bins: int) -> Floats:
    """Over a square of bins, divided by its area."""
    size = (bins if len(values) > 1 else 1, bins, 1)
    return scipy.ndimage.uniform_filter(values, size, mode="constant")


def _variance(t_star_s: Floats, live: Floats, hop_s: float) -> Floats:
    """From how far each cell is from those above it or below it, whichever is less: a step adds nothing."""
    local = t_star_s - sideways_mean(t_star_s, live, REGIONAL_BINS)
    gaps = level_gaps(live.shape[-1])
    squares = np.full(live.shape, np.inf, np.float32)
    for side in (gaps, -gaps):
        near = (side >= NEAR_LEVELS[0]) & (side <= NEAR_LEVELS[1])
        count = times_matrix(live, near)
        apart = local - _ratio(times_matrix(local * live, near), count)
        np.minimum(squares, np.where(count > 0, apart**2, np.inf), out=squares)
    counted = live * np.isfinite(squares)
    squares = smooth_levels(np.where(counted > 0, squares, 0), 1.5)
    counted = smooth_levels(counted, 1.5)
    variance = sum(
        _ratio(sideways_sum(squares, bins), sideways_sum(counted, bins))
        for bins in (LOCAL_BINS, REGIONAL_BINS)
    )
    return np.where(counted > 0.1, np.maximum(variance, (LEAST_SCATTER_HOPS * hop_s) ** 2), np.inf)


def _ratio(total: Floats, weight: Floats) -> Floats:
    return total / np.maximum(weight, 1e-6 * weight.max() + np.float32(1e-30))
