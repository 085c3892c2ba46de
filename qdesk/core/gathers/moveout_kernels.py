"""Sums along hyperbolas, for stacks and for semblance."""

import math

import numpy as np

from qdesk.core.arrays import Complexes, Floats
from qdesk.core.compiled import compiled
from qdesk.core.gathers.moveout import SINC_STEPS

real, index = np.float32, np.uint64


@compiled
def sum_after_nmo(
    traces: Floats, first: float, moveout: Floats, offset_m: Floats, least_slope: float, sinc: Floats
) -> Floats:
    """The sum, two sums of alternating sign, and the fold.

    Times are in samples: `first` is that of the first, and `moveout` is `1 / (v dt)²` at each. `sinc` holds
    eight taps for each fraction of a sample.
    """
    count = traces.shape[1]
    sums, padded = np.zeros((4, count), real), np.zeros(count + 9, real)
    place, flat = np.zeros(count + 1, real), np.zeros(count, real)
    for number in range(len(traces)):
        for at in range(count):
            padded[at + 3] = traces[number, at]
        square = real(offset_m[number] ** 2)
        for at in range(count):
            time = real(first) + real(np.int32(at))
            place[at] = math.sqrt(time * time + square * moveout[at]) - real(first)
        place[count] = 2 * place[count - 1] - place[count - 2]
        for at in range(count):
            total = real(0)
            if place[at + 1] - place[at] >= least_slope and 0 <= place[at] < count - 1:
                fine = index(place[at] * real(SINC_STEPS) + real(0.5))
                whole, fraction = fine // index(SINC_STEPS), fine % index(SINC_STEPS)
                for tap in range(8):
                    total += padded[whole + index(tap)] * sinc[fraction, tap]
            flat[at] = total
        second, third = real(1 - 2 * (number % 2)), real(1 - 2 * ((number + 1) // 2 % 2))
        for at in range(count):
            sums[0, at] += flat[at]
            sums[1, at] += second * flat[at]
            sums[2, at] += third * flat[at]
            sums[3, at] += real(flat[at] != 0)
    return sums


@compiled
def semblance_sums(analytic: Complexes, first: float, moveouts: Floats, most_stretch: float) -> Floats:
    """For one velocity: the power of the stack, the sum of the powers, and the fold.

    Times are in samples: `first` is that of the first, and `moveouts` is `(x / (v dt))²` for each trace.
    """
    count = analytic.shape[1]
    stack, sums = np.zeros(count, np.complex64), np.zeros((3, count), real)
    sample = np.zeros(count, np.int32)
    for number in range(len(analytic)):
        moveout = real(moveouts[number])
        for at in range(count):
            time = real(first) + real(np.int32(at))
            sample[at] = np.int32(min(math.sqrt(time * time + moveout) - real(first - 0.5), real(count)))
        for at in range(max(int(math.sqrt(moveout / (most_stretch**2 - 1)) - first), 0), count):
            if sample[at] == count:
                break
            value = analytic[number, index(sample[at])]
            power = value.real * value.real + value.imag * value.imag
            stack[index(at)] += value
            sums[1, index(at)] += power
            sums[2, index(at)] += real(power > 0)
    for at in range(count):
        sums[0, at] = stack[at].real ** 2 + stack[at].imag ** 2
    return sums
