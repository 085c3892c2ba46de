"""The windows of one reflection: cut, aligned and stacked.

Spectra are arrays of (real, imaginary) × frequencies × traces, so that loops over traces vectorise.
"""

import math

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.compiled import compiled, inner
from qdesk.core.gathers.elimination import eliminate, substitute

real, index = np.float32, np.uint64
ZERO, HALF, ONE = real(0), real(0.5), real(1)
# One over the share of a window that each of its tapered ends takes.
_PER_FLANK = real(4)
# A half cosine from 0 to 1, as an odd polynomial about its middle.
_LINEAR, _CUBIC, _QUINTIC = real(1.5703), real(-2.5685), real(1.1492)
_TERMS = 5
_DAMPING = (1e-6, 0.01, 0.02, 0.01, 0.01)


@inner
def cut_windows(
    traces: Floats, rows: Ints, centre: Floats, length: Floats, windows: Floats, lead: Floats
) -> None:
    """Tapered windows about `centre`, in samples. `lead` gets the time from each one's start to that."""
    for number in range(len(rows)):
        start = centre[number] - length[number] / 2
        first = math.ceil(start)
        lead[number] = centre[number] - first
        late, per_length = real(first - start), real(1 / length[number])
        windows[number] = ZERO
        low, high = max(-first, 0), min(windows.shape[1], traces.shape[1] - first)
        for at in range(low, high):
            position = (late + real(np.int32(at))) * per_length
            flank = min(max(min(position, ONE - position) * _PER_FLANK, ZERO), ONE) - HALF
            square = flank * flank
            taper = HALF + flank * (_LINEAR + square * (_CUBIC + square * _QUINTIC))
            windows[number, index(at)] = taper * traces[rows[number], index(first + at)]


@inner
def advance(spectra: Floats, angle: Floats, count: int, turns: Floats) -> None:
    """Turn the first `count` traces by `angle` times the number of the frequency. `turns` has four rows."""
    for n in range(count):
        turns[0, n], turns[1, n] = math.cos(real(angle[n])), math.sin(real(angle[n]))
        turns[2, n], turns[3, n] = ONE, ZERO
    for f in range(spectra.shape[1]):
        for n in range(count):
            x, y = spectra[0, f, n], spectra[1, f, n]
            spectra[0, f, n], spectra[1, f, n] = (
                x * turns[2, n] - y * turns[3, n],
                x * turns[3, n] + y * turns[2, n],
            )
        for n in range(count):
            x, y = turns[2, n], turns[3, n]
            turns[2, n], turns[3, n] = x * turns[0, n] - y * turns[1, n], x * turns[1, n] + y * turns[0, n]


@inner
def _match_pilot(spectra: Floats, count: int, match: Floats) -> float:
    """Each trace's product with the mean of all, and the number of the frequency that dominates it."""
    match[:] = ZERO
    moment = total = 0.0
    for f in range(1, spectra.shape[1]):
        x = y = ZERO
        for n in range(count):
            x += spectra[0, f, n]
            y += spectra[1, f, n]
        x, y = x / real(count), y / real(count)
        size = real(math.sqrt(x * x + y * y))
        moment, total = moment + float(size) ** 3 * f, total + float(size) ** 3
        x, y = x * size, y * size
        for n in range(count):
            match[0, n] += spectra[0, f, n] * x + spectra[1, f, n] * y
        for n in range(count):
            match[1, n] += spectra[1, f, n] * x - spectra[0, f, n] * y
    return moment / total if total > 0 else 0.0


@compiled
def residual_angles(spectra: Floats, lead: Floats, design: Floats, counts: Ints) -> Floats:
    """A delay of each trace that is smooth in the rows of `design`, as an angle for each step in frequency.

    `lead` is the angle that centres each window. The fit takes in more traces at each of `counts`, from the
    near offsets outwards, so that it follows a delay of several periods.
    """
    size = len(lead)
    angle, pending, solution = np.zeros(size), lead.copy(), np.zeros(_TERMS + 1)
    turns, match, normal = (
        np.zeros((4, size), real),
        np.zeros((2, size), real),
        np.zeros((_TERMS + 1, _TERMS + 1)),
    )
    trust = np.zeros(size)
    for count in counts:
        advance(spectra, pending, count, turns)
        pending[:count] = 0.0
        dominant = _match_pilot(spectra, count, match)
        usual = 0.0
        for n in range(count):
            design[_TERMS, n] = turn = math.atan2(match[1, n], match[0, n])
            strength = math.sqrt(float(match[0, n]) ** 2 + float(match[1, n]) ** 2)
            trust[n], usual = strength / (1 + turn**4), usual + strength / count
        if dominant == 0 or usual == 0:
            break
        for row in range(_TERMS):
            for column in range(row, _TERMS + 1):
                total = 0.0
                for n in range(count):
                    total += design[row, n] * design[column, n] * trust[n]
                normal[row, column] = total / usual
            normal[row, row] += _DAMPING[row]
        eliminate(normal, _TERMS)
        solution[_TERMS] = -1
        substitute(normal, _TERMS, solution)
        for row in range(_TERMS):
            for n in range(size):
                change = solution[row] * design[row, n] / dominant
                angle[n] -= change
                pending[n] -= change
    return angle


@inner
def stack_groups(spectra: Floats, bounds: Ints, amplitude: Floats, noise_power: Floats) -> None:
    """For the traces between each two `bounds`: the amplitude of their mean, and the power of its noise.

    Noise is the scatter between neighbouring traces: half the group's own, and half that of all.
    """
    count, groups = spectra.shape[2], len(bounds) - 1
    for f in range(spectra.shape[1]):
        scatter = 0.0
        for group in range(groups):
            first, last = bounds[group], bounds[group + 1]
            x = y = own = ZERO
            for n in range(index(first), index(last)):
                x += spectra[0, f, n]
                y += spectra[1, f, n]
            for n in range(index(first), index(min(last, count - 1))):
                later = n + index(1)
                own += (spectra[0, f, later] - spectra[0, f, n]) ** 2 + (
                    spectra[1, f, later] - spectra[1, f, n]
                ) ** 2
            amplitude[group, f] = math.sqrt(x * x + y * y) / (last - first)
            noise_power[group, f] = own / 2 / (min(last, count - 1) - first)
            scatter += own / 2 / (count - 1)
        for group in range(groups):
            noise_power[group, f] = (
                (noise_power[group, f] + scatter) / 2 / (bounds[group + 1] - bounds[group])
            )
