"""How closely two maps go together, with an interval that allows for their smoothness.

Neighbouring traces are not independent, so two smooth maps correlate by chance far more than their number
of points suggests. The count of independent points is that of Clifford, Richardson and Hémon (1989): the
number of points over the sum, across lags, of the product of the maps' autocorrelations.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints
from qdesk.core.stored import stored

LEAST_INDEPENDENT = 5
_MOST_CELLS = 512


@stored("map-correlation")
@dataclass(frozen=True)
class Correlation:
    """Of ranks (Spearman), which a few wild values do not move. Low and high bound the 95% interval."""

    value: float
    low: float
    high: float
    independent: float


def rank_correlation(first: Floats, second: Floats, cells: Ints) -> Correlation:
    """`cells` gives each point's indices on a line or grid, as points × 1 or 2."""
    ranks = [_standard_ranks(each) for each in (first, second)]
    value = float(np.clip(np.mean(ranks[0] * ranks[1]), -1, 1))
    independent = _independent_points(ranks, cells - cells.min(axis=0))
    if independent < LEAST_INDEPENDENT:
        return Correlation(value, -1.0, 1.0, independent)
    # Fisher's transform, with the variance that Bonett and Wright (2000) give for ranks.
    reach = scipy.special.stdtrit(independent - 2, 0.975) * np.sqrt((1 + value**2 / 2) / (independent - 3))
    low, high = np.tanh(np.arctanh(np.clip(value, -1 + 1e-12, 1 - 1e-12)) + np.array([-reach, reach]))
    return Correlation(value, float(low), float(high), independent)


def _standard_ranks(values: Floats) -> Floats:
    """Equal values share their mean rank."""
    _, back, counts = np.unique(values, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(counts) - counts / 2)[back] - len(values) / 2
    return ranks / (ranks.std() or 1)


def _independent_points(ranks: list[Floats], cells: Ints) -> float:
    # A large grid is merged into wider cells. That can only lower the count, and so widen the interval.
    most = _MOST_CELLS ** (2 / cells.shape[1])
    cells = cells // (cells.max(axis=0) // most + 1).astype(int)
    shape = tuple(cells.max(axis=0) + 1)
    flat = np.ravel_multi_index(tuple(cells.T), shape)
    counts = np.bincount(flat, minlength=np.prod(shape))
    padded = [scipy.fft.next_fast_len(2 * each) for each in shape]

    def lag_sums(values: Floats) -> Floats:
        return scipy.fft.irfftn(np.abs(scipy.fft.rfftn(values.reshape(shape), padded)) ** 2, padded).ravel()

    pairs = np.rint(lag_sums(1.0 * (counts > 0)))
    one, other = (lag_sums(np.bincount(flat, each, len(counts)) / np.maximum(counts, 1)) for each in ranks)
    if not one[0] * other[0] > 0:
        return 0.0
    variance = np.sum((one * other)[pairs > 0] / pairs[pairs > 0]) / (one[0] * other[0])
    return float(1 + 1 / max(variance, 1 / pairs[0]) if pairs[0] > 2 else 0)
