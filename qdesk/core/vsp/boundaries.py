"""Where to divide a well: where Q is seen to change, and then as finely as keeps each Q precise."""

import numpy as np

from qdesk.core.arrays import Bools, Floats
from qdesk.core.vsp.intervals import fit_intervals, weak_levels
from qdesk.core.vsp.measurement import Measurement
from qdesk.core.vsp.slopes import Bins, interference_covariance

MOST_INTERVALS = 12
LEAST_STEPS = 5
"""Level spacings in an interval."""
LEAST_PERIODS, LEAST_PERIODS_UNCHANGED = 1.5, 2.5
"""The travel time across an interval; and across one that no change of Q sets apart."""
LEAST_CONTRAST = 3.0
"""Between the 1/Q on the two sides of a boundary, in standard deviations."""
MOST_HALF_WIDTH = 0.3
"""As a share of 1/Q, for a division where Q does not change."""
BLUR_PERIODS = 0.12
"""Even without noise, a wave cannot place a change more finely."""
_MOST_CANDIDATES = 120


def automatic_boundaries(measurement: Measurement) -> tuple[Floats, Floats]:
    """Their depths, and the standard deviation of the time of each that the data placed.

    Levels that sink into the noise get an interval of their own.
    """
    depth_m = measurement.depth_m[np.isfinite(measurement.joint.sd_s)]
    clear_to_m = _clear_to_m(measurement, depth_m)
    kinks = _Kinks(measurement, np.isfinite(measurement.joint.sd_s) & (measurement.depth_m <= clear_to_m))
    knots: list[int] = []
    while len(knots) + 2 < MOST_INTERVALS:
        # A bed of high loss needs its top and its base at once.
        trials = (kinks.significant(kinks.settled([*knots, *more])) for more in kinks.best_to_add(knots))
        if (better := next((each for each in trials if len(each) > len(knots)), None)) is None:
            break
        knots = better
    every = kinks.halved(knots)
    boundary_m = kinks.depths_m(every)
    if clear_to_m < depth_m[-1]:
        boundary_m = np.r_[boundary_m, measurement.rays.depth_m[-1]]
    sd_s = np.zeros(len(boundary_m))
    sd_s[1 : len(every) + 1] = [kinks.time_sd_s(knots, each) if each in knots else 0 for each in every]
    return boundary_m, sd_s


def _clear_to_m(measurement: Measurement, depth_m: Floats) -> float:
    """The last level above the longest tail of which a third or more is weak."""
    weak = weak_levels(measurement)[::-1]
    count = np.cumsum(weak)
    starts = np.flatnonzero(weak & (count >= 3) & (3 * count >= np.arange(1, len(weak) + 1)))
    clear_m = depth_m[depth_m < measurement.rays.depth_m[::-1][starts[-1]]] if len(starts) else depth_m
    return float(clear_m[-1] if len(clear_m) > 2 * LEAST_STEPS else depth_m[-1])


class _Kinks:
    """t* against time as a broken line. A knot is the bin of levels at which it bends."""

    def __init__(self, measurement: Measurement, used: Bools) -> None:
        self._measurement, self._depth_m, sd_s = (
            measurement,
            measurement.depth_m[used],
            measurement.joint.sd_s[used],
        )
        bins = Bins.of(sd_s, _MOST_CANDIDATES)
        self._time_s = time_s = bins.mean(measurement.rays.vertical_time_s(self._depth_m))
        self._level = np.searchsorted(self._depth_m, bins.mean(self._depth_m) - 1e-6)
        covariance = (
            np.diag(bins.sd_s**2) + interference_covariance(time_s, sd_s, bins, measurement.period_s) / 4
        )
        hinges = np.maximum(time_s[:, None] - time_s, 0)
        columns = np.c_[hinges, np.ones(len(time_s)), bins.mean(measurement.joint.t_star_s[used])]
        self._whitened = np.linalg.solve(np.linalg.cholesky(covariance), columns)
        self._apart = self._far_enough(LEAST_PERIODS)

    def depths_m(self, knots: list[int]) -> Floats:
        return self._depth_m[[0, *np.sort(self._level[knots]), -1]]

    def best_to_add(self, knots: list[int]) -> list[list[int]]:
        """The one knot, and the pair, that improve the fit most."""
        gram, projection, free = self._left_by(knots)
        own = np.diag(gram)
        pairs = (
            np.outer(projection**2, own)
            + np.outer(own, projection**2)
            - 2 * gram * np.outer(projection, projection)
        )
        allowed = np.outer(free, free) & self._apart
        pairs = np.where(allowed, pairs / np.maximum(np.outer(own, own) - gram**2, 1e-30), -1)
        found = [
            [int(np.argmax(np.where(free, projection**2 / own, -1)))],
            list(map(int, np.unravel_index(np.argmax(pairs), pairs.shape))),
        ]
        return found[: int(free.any()) + int(allowed.any())]

    def settled(self, knots: list[int]) -> list[int]:
        """Each moved in turn to its best place."""
        knots = list(knots)
        for at in 2 * list(range(len(knots))):
            gram, projection, free = self._left_by(knots[:at] + knots[at + 1 :])
            knots[at] = int(np.argmax(np.where(free, projection**2 / np.diag(gram), -1)))
        return sorted(knots)

    def time_sd_s(self, knots: list[int], knot: int) -> float:
        """How far from this knot the change may really lie."""
        gram, projection, free = self._left_by([each for each in knots if each != knot])
        fit = np.where(free, projection**2 / np.diag(gram) / 2, -np.inf)
        variance = np.average((self._time_s - self._time_s[knot]) ** 2, weights=np.exp(fit - fit.max()))
        return float(np.hypot(np.sqrt(variance), BLUR_PERIODS * self._measurement.period_s))

    def significant(self, knots: list[int]) -> list[int]:
        """Without those at which Q does not differ by its full error bars."""
        while knots:
            placed_sd_s = np.r_[0, [self.time_sd_s(knots, each) for each in knots], 0]
            rows = fit_intervals(
                self._measurement, self._measurement.joint, self.depths_m(knots), placed_sd_s
            )
            sd = np.hypot(rows.half_width[1:], rows.half_width[:-1]) / 1.96
            # What lies below zero is error, and no contrast of the rock.
            contrast = np.nan_to_num(np.abs(np.diff(np.maximum(rows.inv_q, 0))) / sd)
            if contrast.min() >= LEAST_CONTRAST:
                break
            knots = self.settled([each for at, each in enumerate(knots) if at != np.argmin(contrast)])
        return knots

    def halved(self, knots: list[int]) -> list[int]:
        """With long intervals cut in two, for as long as both halves stay precise."""
        apart, last = self._far_enough(LEAST_PERIODS_UNCHANGED), len(self._time_s) - 1
        waiting = list(zip([0, *knots], [*knots, last], strict=True))
        while waiting and len(knots) + 2 < MOST_INTERVALS:
            top, base = waiting.pop(0)
            middle = int(np.argmin(np.abs(self._time_s - self._time_s[[top, base]].mean())))
            if apart[top, middle] and apart[middle, base]:
                trial = sorted([*knots, middle])
                rows = fit_intervals(self._measurement, self._measurement.joint, self.depths_m(trial))
                halves = slice(trial.index(middle), trial.index(middle) + 2)
                if np.all(rows.half_width[halves] <= MOST_HALF_WIDTH * rows.inv_q[halves]):
                    knots, waiting = trial, [*waiting, (top, middle), (middle, base)]
        return knots

    def _far_enough(self, periods: float) -> Bools:
        """For each two bins."""
        in_time = np.abs(self._time_s[:, None] - self._time_s) >= periods * self._measurement.period_s
        return in_time & (np.abs(self._level[:, None] - self._level) >= LEAST_STEPS)

    def _left_by(self, knots: list[int]) -> tuple[Floats, Floats, Bools]:
        """The hinges' products with each other and with t*, less what these explain; and which are free."""
        basis = np.linalg.qr(self._whitened[:, [0, *knots, -2]])[0]
        rest = self._whitened - basis @ (basis.T @ self._whitened)
        gram = rest[:, :-2].T @ rest[:, :-2] + 1e-12 * np.eye(len(rest))
        return gram, rest[:, :-2].T @ rest[:, -1], np.logical_and.reduce(self._apart[[0, *knots, -1]])
