"""Where to divide a well: as finely as the data can resolve, and where Q is seen to change."""

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.vsp.intervals import fit_intervals, weak_levels
from qdesk.core.vsp.measurement import Measurement
from qdesk.core.vsp.slopes import Bins, weighted_slopes

MOST_INTERVALS = 12
LEAST_STEPS = 5
"""Level spacings in an interval."""
MOST_HALF_WIDTH = 0.5
"""As a share of the interval's 1/Q."""
LEAST_INV_Q = 0.002
SIGNIFICANT_GAIN = 10.0
"""The fall in χ² for which a boundary leaves its place in the even division."""
_MOST_CANDIDATES = 120


def automatic_boundaries_m(measurement: Measurement) -> Floats:
    """The most intervals that are all resolved. Levels that sink into the noise get one of their own."""
    depth_m = measurement.depth_m[np.isfinite(measurement.joint.sd_s)]
    clear_to_m = _clear_to_m(measurement, depth_m)
    used = np.isfinite(measurement.joint.sd_s) & (measurement.depth_m <= clear_to_m)
    best_m, failures = np.array([depth_m[0], clear_to_m]), 0
    mean_inv_q = fit_intervals(measurement, measurement.joint, best_m).inv_q[0]
    span_s = np.ptp(measurement.rays.vertical_time_s(best_m))
    most = min(MOST_INTERVALS, (used.sum() - 1) // LEAST_STEPS, int(span_s / measurement.period_s))
    for count in range(2, most + 1):
        trial_m = _divide(measurement, np.flatnonzero(used), count)
        rows = fit_intervals(measurement, measurement.joint, trial_m)
        aim = np.maximum(rows.inv_q, max(0.7 * mean_inv_q, LEAST_INV_Q))
        if np.all(rows.half_width <= MOST_HALF_WIDTH * aim):
            best_m, failures = trial_m, 0
        elif (failures := failures + 1) == 3:
            break
    return best_m if clear_to_m == depth_m[-1] else np.r_[best_m, measurement.rays.depth_m[-1]]


def _clear_to_m(measurement: Measurement, depth_m: Floats) -> float:
    """The last level above the longest tail of which a third or more is weak."""
    weak = weak_levels(measurement)[::-1]
    count = np.cumsum(weak)
    starts = np.flatnonzero(weak & (count >= 3) & (3 * count >= np.arange(1, len(weak) + 1)))
    clear_m = depth_m[depth_m < measurement.rays.depth_m[::-1][starts[-1]]] if len(starts) else depth_m
    return float(clear_m[-1] if len(clear_m) > 2 * LEAST_STEPS else depth_m[-1])


def _divide(measurement: Measurement, levels: Ints, count: int) -> Floats:
    """Intervals of equal precision, whose boundaries then move to any clear change of slope."""
    losses, depth_m = measurement.joint, measurement.depth_m[levels]
    bins = Bins.of(losses.sd_s[levels], _MOST_CANDIDATES)
    time_s, t_star_s = (
        bins.mean(measurement.rays.vertical_time_s(depth_m)),
        bins.mean(losses.t_star_s[levels]),
    )
    # A slope's variance falls with the cube of its span. Shared errors keep clear levels from counting fully.
    worth = (bins.sd_s**2 + np.median(bins.sd_s) ** 2) ** (-1 / 3) * np.gradient(time_s) ** (2 / 3)
    reached = np.cumsum(worth) - worth / 2
    even = np.interp(np.linspace(reached[0], reached[-1], count + 1), reached, np.arange(len(time_s)))
    knots = even.round().astype(int)

    def misfit(at: Ints) -> float:
        times_s = np.clip(time_s[:, None], time_s[at[:-1]], time_s[at[1:]])
        return float(np.sum(weighted_slopes(times_s, t_star_s, bins.sd_s)[2] ** 2))

    least = max(
        1, int(0.55 * np.diff(knots).min()), int(np.ceil(LEAST_STEPS * len(time_s) / len(levels))) - 1
    )
    for inner in 2 * list(range(1, count)):
        places = np.arange(knots[inner - 1] + least, knots[inner + 1] - least + 1)
        misfits = [misfit(np.r_[knots[:inner], place, knots[inner + 1 :]]) for place in places]
        if misfits and misfit(knots) - min(misfits) > SIGNIFICANT_GAIN * max(1, min(misfits) / len(time_s)):
            knots[inner] = places[np.argmin(misfits)]
    inner_levels = np.searchsorted(depth_m, bins.mean(depth_m)[knots[1:-1]] - 1e-6)
    return np.unique(depth_m[np.r_[0, inner_levels, -1]])
