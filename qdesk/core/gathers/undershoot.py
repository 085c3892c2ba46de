"""What flat layers leave out: beside and under a narrow absorber, each offset meets a different loss."""

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.gathers.reflections import Reflections

_LEVELS = 80
# Where the two legs cross the layers above a reflector, as shares of the farthest offset.
_REACHES = (0.08, 0.16, 0.24, 0.32)
# Noise alone gives the departure 1.5 times the variance of one t*; only what is well above that counts.
_NOISE_VARIANCES = 3.0


def sideways_change_s(events: Reflections, points_m: Floats) -> Floats:
    """For each event, by how much the t* that its rays meet above it departs from that under the midpoint.

    It is the RMS of `(t*(x − d) + t*(x + d)) / 2 − t*(x)` over the reach d of the offsets, at the level
    above the event where that is largest. `points_m` are the positions' local x and y.
    """
    change_s = np.zeros(events.time_s.shape, np.float32)
    position, event = np.nonzero(np.isfinite(events.t_star_s))
    if len(position) == 0:
        return change_s
    levels_s = np.linspace(0, np.nanmax(events.time_s), _LEVELS)
    loss_s, error_s = _on_levels(events, levels_s)
    tree, directions = scipy.spatial.KDTree(points_m), np.eye(2)[np.ptp(points_m, axis=0) > 0]
    squares_s2 = np.zeros((len(position), _LEVELS))
    for shift in (reach * direction for reach in _REACHES for direction in directions):
        shift_m = events.farthest_m[position, event, None] * shift
        left, right = (tree.query(points_m[position] + sign * shift_m)[1] for sign in (-1, 1))
        departure_s = (loss_s[left] + loss_s[right]) / 2 - loss_s[position]
        noise_s2 = (error_s[left] ** 2 + error_s[right] ** 2 + 4 * error_s[position] ** 2) / 6
        squares_s2 += np.nan_to_num(departure_s**2 - _NOISE_VARIANCES * noise_s2)
    squares_s2 *= levels_s <= events.time_s[position, event, None] + levels_s[1]
    change_s[position, event] = np.sqrt(
        squares_s2.max(axis=1, initial=0) / len(_REACHES) / max(len(directions), 1)
    )
    return change_s


def _on_levels(events: Reflections, levels_s: Floats) -> tuple[Floats, Floats]:
    """t* and its error at each position and level; NaN outside the position's events."""
    loss_s, error_s = np.full((2, len(events.time_s), len(levels_s)), np.nan)
    first_s, rates = np.zeros(len(loss_s)), []
    for position, (time_s, t_star_s) in enumerate(zip(events.time_s, events.t_star_s, strict=True)):
        good = np.flatnonzero(np.isfinite(t_star_s))
        good = good[np.argsort(time_s[good])]
        if len(good) > 1 and (span_s := np.ptp(time_s[good])) > 0:
            own = (t_star_s - t_star_s[good[0]], events.difference_error_s[position, good[0]])
            loss_s[position], error_s[position] = (
                np.interp(levels_s, time_s[good], each[good], np.nan, np.nan) for each in own
            )
            first_s[position] = time_s[good[0]]
            rates.append(own[0][good[-1]] / span_s)
    # Only differences of t* are well known, so the usual rate stands for the loss above the first event.
    return loss_s + np.median(rates or [0]) * first_s[:, None], error_s
