"""The inner loops of the fit of t*. A normal matrix is in the order: ripple, t*, G, S, ln A."""

import math

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.compiled import compiled, inner
from qdesk.core.gathers.elimination import eliminate, substitute, tridiagonalise


@compiled
def design_columns(
    frequency_hz: Floats,
    weight: Floats,
    level: Floats,
    stretch: Floats,
    drift: Floats,
    delay: Floats,
    lag_s: Floats,
    size: Floats,
) -> Floats:
    """Events × groups × frequencies × unknowns, each row times the root of its weight.

    The ripple is a thin bed's `ln f`, then echoes of `size` at odd multiples of half `lag_s`, then those
    times `drift`. Each group's weighted mean is taken out, which takes out its gain.
    """
    (events, groups, bins), echoes = weight.shape, size.shape[1]
    hidden = 2 * echoes + 1
    columns, mean = np.zeros((events, groups, bins, hidden + bins + 3)), np.zeros(hidden + bins + 3)
    for e in range(events):
        for g in range(groups):
            total = 0.0
            mean[:] = 0.0
            for b in range(bins):
                if weight[e, g, b] == 0:
                    continue
                row, squeezed_hz = columns[e, g, b], frequency_hz[b] / stretch[e, g]
                row[0] = math.log(squeezed_hz)
                earlier = now = math.cos(math.pi * squeezed_hz * lag_s[e])
                twice = 4 * now * now - 2
                for k in range(echoes):
                    row[1 + k], row[1 + echoes + k] = now * size[e, k], now * size[e, k] * drift[e, g]
                    earlier, now = now, twice * now - earlier
                row[hidden], row[hidden + 1] = (
                    -math.pi * frequency_hz[b],
                    -math.pi * frequency_hz[b] * delay[e, g],
                )
                row[hidden + 2 + b], row[-1] = 1.0, level[e, g, b]
                total += weight[e, g, b]
                for k in range(len(mean)):
                    mean[k] += weight[e, g, b] * row[k]
            for b in range(bins):
                if weight[e, g, b] > 0:
                    root = math.sqrt(weight[e, g, b])
                    for k in range(len(mean)):
                        columns[e, g, b, k] = root * (columns[e, g, b, k] - mean[k] / total)
    return columns


@inner
def _without_ripple(normal: Floats, hidden: int, tuning: float, left: Floats) -> None:
    for row in range(len(normal)):
        for column in range(len(normal)):
            left[row, column] = normal[row, column]
    for row in range(hidden):
        left[row, row] += tuning**-2
    eliminate(left, hidden)


@inner
def _about_source(left: Floats, hidden: int, vague_s: float, small: Floats, known: Floats) -> None:
    """What one event says of S, once its own t* and G are free."""
    for row in range(len(small)):
        for column in range(row, len(small)):
            small[row, column] = left[hidden + row, hidden + column]
    small[0, 0] += vague_s**-2
    small[1, 1] += vague_s**-2
    eliminate(small, 2)
    for row in range(len(known)):
        for column in range(row, len(known)):
            known[row, column] = small[2 + row, 2 + column]


@inner
def _likely_tuning(reduced: Floats, trials: Floats, deviance: Floats) -> float:
    """The RMS of the posterior over `trials`, from the tridiagonal normal matrix of the ripple and ln A."""
    hidden, least = len(reduced) - 1, np.inf
    for trial in range(len(trials)):
        precision, occam = trials[trial] ** -2, 1.0
        pivot = max(reduced[0, 0], 0.0) + precision
        for row in range(1, hidden + 1):
            occam *= pivot / precision
            pivot = max(reduced[row, row] + precision - reduced[row, row - 1] ** 2 / pivot, 1e-9 * precision)
        # The last pivot is the misfit that is left, and ln A has no prior.
        deviance[trial] = pivot - precision + math.log(occam)
        least = min(least, deviance[trial])
    moment = total = 0.0
    for trial in range(len(trials)):
        posterior = math.exp((least - deviance[trial]) / 2)
        moment, total = moment + posterior * trials[trial] ** 2, total + posterior
    return math.sqrt(moment / total)


@compiled
def fit_tunings(
    normal: Floats,
    hidden: int,
    tuning: Floats,
    trials: Floats,
    sweeps: int,
    vague_s: float,
    vague_nepers: float,
) -> Floats:
    """Update each event's `tuning` in turn, with the others held. Returns `normal` without the ripples."""
    events, size = normal.shape[:2]
    shown, shared = size - hidden - 2, size - hidden - 1
    left, known = np.zeros(normal.shape), np.zeros((events, shown, shown))
    small, turned = np.zeros((shown + 2, shown + 2)), np.zeros((size, size))
    reduced, work = np.zeros((hidden + 1, hidden + 1)), np.zeros(size)
    for e in range(events):
        _without_ripple(normal[e], hidden, tuning[e], left[e])
        _about_source(left[e], hidden, vague_s, small, known[e])
    for turn in range(sweeps * events):
        e = turn % events
        # Here the order is t*, G, S, ripple, ln A.
        for row in range(size):
            source = row + hidden if row < shared else row - shared if row < size - 1 else row
            for column in range(shared):
                turned[row, column] = normal[e, source, hidden + column]
            for column in range(hidden):
                turned[row, shared + column] = normal[e, source, column]
            turned[row, size - 1] = normal[e, source, size - 1]
        for other in range(events):
            for row in range(shown - 1 if other != e else 0):
                for column in range(row, shown - 1):
                    turned[2 + row, 2 + column] += known[other, row, column]
                turned[2 + row, size - 1] += known[other, row, shown - 1]
            if other != e:
                turned[size - 1, size - 1] += known[other, shown - 1, shown - 1]
        for row in range(shared):
            turned[row, row] += (vague_s if row < 2 else vague_nepers) ** -2
        eliminate(turned, shared)
        for row in range(hidden + 1):
            for column in range(row, hidden + 1):
                reduced[row, column] = reduced[column, row] = turned[shared + row, shared + column]
        tridiagonalise(reduced, work)
        likely = _likely_tuning(reduced, trials, work)
        if abs(likely / tuning[e] - 1) > 0.05:
            tuning[e] = likely
            _without_ripple(normal[e], hidden, likely, left[e])
            _about_source(left[e], hidden, vague_s, small, known[e])
    return left


@compiled
def fill_ripples(left: Floats, hidden: int, solution: Floats) -> None:
    """Each event's ripple, from its other unknowns."""
    for e in range(len(left)):
        substitute(left[e], hidden, solution[e])
