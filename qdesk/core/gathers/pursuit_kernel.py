"""Matching pursuit on one analytic trace."""

import cmath
import math

import numpy as np

from qdesk.core.arrays import Complexes, Floats
from qdesk.core.compiled import compiled

_MOST_SPIKES = 200


@compiled
def pursue(left: Complexes, size: Floats, floor: Floats, period: Floats, least_share: float) -> Floats:
    """Take Morlet wavelets of `period` samples out of `left`, whose envelope is `size`, down to `floor`.

    Beside each, the floor rises to `least_share` of it. The first three arrays are used up.
    """
    spikes = np.zeros(len(left))
    for _ in range(_MOST_SPIKES):
        at, height = -1, 0.0
        for sample in range(len(size)):
            if size[sample] > height and size[sample] > floor[sample]:
                at, height = sample, size[sample]
        if at < 0:
            break
        peak, reach = left[at], int(2 * period[at])
        spikes[at] += math.copysign(height, peak.real)
        for near in range(max(at - reach, 0), min(at + reach + 1, len(left))):
            cycles = (near - at) / period[at]
            rest = left[near] - peak * cmath.rect(math.exp(-((cycles / 0.62) ** 2)), 2 * math.pi * cycles)
            # Where the wavelet is shorter than the Morlet, subtracting would make up a reflection.
            size[near] = min(size[near], abs(rest))
            left[near] = rest * size[near] / max(abs(rest), 1e-60)
            floor[near] = max(floor[near], least_share * height)
    return spikes
