"""Steps in t* that no rock can make: a source that changes between shots, and zones of loose geophones.

Absorption makes t* a continuous curve against time. The levels of one shot share that shot's error, so a
changing source adds a staircase; a resonance shifts a run of levels. Each such pattern is weighed against
the smooth curve alone, and kept only where the data ask for it, so that a sound survey pays nothing.
"""

import dataclasses
from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.vsp.shots import Shots
from qdesk.core.vsp.slopes import Bins, interference_covariance, layering_covariance, typical_inv_q

LEAST_LEVELS, MOST_BINS, MOST_PATTERNS = 12, 160, 6
# Sizes of t*, in periods of the arrival.
SHOT_SCATTER = (0.003, 0.008, 0.02, 0.05)
SHOT_WALK = (0.003, 0.01)
DRIFT, STEP = 0.1, 0.05
LEAST_STEP = 0.02
"""Away from a change of shot. Thin beds make smaller ones."""
LONE_SDS, SIDE_LEVELS, SHORT_ZONE = 5.0, 4, 12
LOWEST_Q = 5.0
"""A rise of t* that is steeper than this Q would make is not absorption."""
# What each kind of pattern must add to the log of the evidence.
SCATTER_COST, DRIFT_COST, SHOT_STEP_COST, STEP_COST, ZONE_COST = 5.0, 1.0, 8.0, 12.0, 12.0
_LAYERING, _INTERFERENCE = np.array([0.2, 0.6, 1.5]), np.array([0, 0.5, 1.5, 4])
_SCALE_FREEDOM = 6


@dataclass(frozen=True, eq=False)
class Ties:
    """Levels that two shots recorded, and by how much t* is greater in the later one."""

    level: Ints
    difference_s: Floats
    sd_s: Floats


@dataclass(frozen=True, eq=False)
class Offsets:
    """The patterns that were found. The levels are the first axis."""

    loose: Bools
    patterns: Floats
    """Levels × patterns, each at its expected size."""
    gain: Floats
    """Patterns × levels: their sizes are `gain @ t* + tied`."""
    tied: Floats
    spread_s: Floats
    """Levels × patterns: times its transpose, it is the covariance of what remains after the correction."""
    between_shots: bool = False
    step_levels: tuple[int, ...] = ()
    """The level below each step that is not at a change of shot."""

    @classmethod
    def none(cls, count: int) -> "Offsets":
        empty = np.zeros((count, 0))
        return cls(np.zeros(count, bool), empty, empty.T, np.zeros(0), empty)

    def of(self, t_star_s: Floats) -> Floats:
        """The part of these t* that the patterns account for."""
        return self.patterns @ (self.gain @ t_star_s + self.tied)


class _Trend:
    """The evidence for t* as a smooth curve with interference, whose sizes are unknown, plus given patterns.

    The rows are bins of levels, and then the ties.
    """

    def __init__(self, time_s: Floats, t_star_s: Floats, sd_s: Floats, ties: Ties, period_s: float) -> None:
        self.bins = bins = Bins.of(sd_s, MOST_BINS)
        self.time_s, self.observed = bins.mean(time_s), np.r_[bins.mean(t_star_s), ties.difference_s]
        count = len(self.time_s)
        inv_q = typical_inv_q(time_s, t_star_s, sd_s)
        shared = (inv_q * _LAYERING[:, None, None, None]) ** 2 * layering_covariance(
            self.time_s, self.time_s[[0, -1]]
        )
        shared = shared + _INTERFERENCE[:, None, None] ** 2 * interference_covariance(
            self.time_s, sd_s, bins, period_s
        )
        covariance = np.tile(
            np.diag(np.r_[bins.sd_s, ties.sd_s] ** 2), (shared.shape[0] * shared.shape[1], 1, 1)
        )
        covariance[:, :count, :count] += shared.reshape(-1, count, count)
        self.precision, self.log_size = np.linalg.inv(covariance), np.linalg.slogdet(covariance)[1]
        self.freedom = np.sum(bins.sd_s < 1) + len(ties.level) - 2 + _SCALE_FREEDOM
        line = np.c_[np.ones(count), self.time_s - self.time_s.mean()]
        self.add(np.pad(line, ((0, len(ties.level)), (0, 0))))

    def add(self, patterns: Floats) -> None:
        weighted_basis, normal = self._moments(patterns)
        self.precision = self.precision - weighted_basis @ np.linalg.solve(
            normal, weighted_basis.swapaxes(1, 2)
        )
        self.log_size = self.log_size + np.linalg.slogdet(normal)[1]

    @property
    def misfit(self) -> Floats:
        return np.maximum(self.precision @ self.observed @ self.observed, 0)

    def log_evidence(self, less_misfit: Floats | float = 0.0, more_size: Floats | float = 0.0) -> Floats:
        """Of each size of the nuisances, along the last axis."""
        misfit = np.maximum(self.misfit - less_misfit, 0)
        return -0.5 * (self.log_size + more_size + self.freedom * np.log(misfit + _SCALE_FREEDOM))

    def gain_of(self, patterns: Floats) -> float:
        """What these patterns, together, add to the log of the evidence."""
        weighted_basis, normal = self._moments(patterns)
        projection = self.observed @ weighted_basis
        explained = np.sum(projection * np.linalg.solve(normal, projection[..., None])[..., 0], axis=1)
        return float(
            self.log_evidence(explained, np.linalg.slogdet(normal)[1]).max() - self.log_evidence().max()
        )

    def runs(self, size_s: float) -> tuple[Floats, Floats]:
        """For a shift of each run of bins `[i, j)`: what it adds to the log of the evidence, and its size."""
        count = len(self.time_s)
        projection = np.pad(
            np.cumsum((self.precision @ self.observed)[:, :count], axis=1), ((0, 0), (1, 0))
        ).T
        summed = np.pad(
            self.precision[:, :count, :count].cumsum(axis=1).cumsum(axis=2), ((0, 0), (1, 0), (1, 0))
        ).T
        own = np.diagonal(summed).T
        projection, normal = (
            projection - projection[:, None],
            1 + size_s**2 * np.maximum(own + own[:, None] - 2 * summed, 0),
        )
        shift_s = size_s**2 * projection / normal
        evidence = self.log_evidence(shift_s * projection, np.log(normal))
        best = evidence.argmax(axis=2)[..., None]
        return evidence.max(axis=2) - self.log_evidence().max(), np.take_along_axis(shift_s, best, 2)[..., 0]

    def _moments(self, patterns: Floats) -> tuple[Floats, Floats]:
        weighted_basis = self.precision @ patterns
        return weighted_basis, np.eye(patterns.shape[1]) + patterns.T @ weighted_basis


def find_offsets(
    time_s: Floats,
    t_star_s: Floats,
    sd_s: Floats,
    shots: Shots,
    ties: Ties,
    period_s: float,
    has_geophones: bool,
) -> Offsets:
    """Stacks of a fibre's channels have no resonance, and only their shots can shift them."""
    count = len(time_s)
    if not (has_geophones or shots.last.any()):
        return Offsets.none(count)
    if np.isfinite(sd_s).sum() < LEAST_LEVELS or not time_s[-1] > time_s[0]:
        return Offsets.none(count)
    trend = _Trend(time_s, t_star_s, sd_s, ties, period_s)
    bins, plain = trend.bins, trend.precision

    def rows(by_first: Floats, by_last: Floats) -> Floats:
        return np.r_[bins.mean((by_first + by_last) / 2), (by_last - by_first)[ties.level]]

    untried = [(cost, each[shots.first], each[shots.last]) for cost, each in _shot_patterns(shots, period_s)]
    kept: list[tuple[Floats, Floats]] = []
    loose, between_shots, step_levels = (
        has_geophones & _lone_resonances(time_s, t_star_s, sd_s, period_s),
        False,
        [],
    )
    for _ in range(MOST_PATTERNS):
        gains = [trend.gain_of(rows(*pair)) - cost for cost, *pair in untried]
        run_gain, first, last = _best_run(trend, period_s) if has_geophones else (0.0, 0, 0)
        if max(gains, default=0) <= 0 and run_gain <= 0:
            break
        inside = (bins.of_level >= first) & (bins.of_level < last)
        if max(gains, default=0) >= run_gain:
            kept.append(untried.pop(int(np.argmax(gains)))[1:])
            between_shots = True
        elif inside[-1]:
            kept.append((STEP * period_s * inside[:, None],) * 2)
            step_levels.append(int(np.argmax(inside)))
        else:
            loose |= inside
            kept.append((STEP * period_s * (bins.of_level[:, None] == np.arange(first, last)),) * 2)
        trend.add(rows(*kept[-1]))
    if not kept:
        return dataclasses.replace(Offsets.none(count), loose=loose)

    by_first, by_last = (np.concatenate(each, axis=1) for each in zip(*kept, strict=True))
    best, patterns = int(np.argmax(trend.log_evidence())), rows(by_first, by_last)
    covariance = np.linalg.inv(np.eye(patterns.shape[1]) + patterns.T @ plain[best] @ patterns)
    gain = covariance @ patterns.T @ plain[best]
    scale = (trend.misfit[best] + _SCALE_FREEDOM) / trend.freedom
    on_levels = (by_first + by_last) / 2
    return Offsets(
        loose,
        on_levels,
        gain[:, bins.of_level] * bins.share,
        gain[:, len(trend.time_s) :] @ ties.difference_s,
        on_levels @ scipy.linalg.sqrtm(scale * covariance).real,
        between_shots,
        tuple(step_levels),
    )


def _lone_resonances(time_s: Floats, t_star_s: Floats, sd_s: Floats, period_s: float) -> Bools:
    """Levels with far more of the high frequencies than their neighbours. Their own sd has grown to match."""
    known, lone = np.isfinite(sd_s), np.zeros(len(sd_s), bool)
    rest_s = (t_star_s - typical_inv_q(time_s, t_star_s, sd_s) * time_s)[known]
    usual_s, usual_sd_s = (
        scipy.ndimage.median_filter(each, 7, mode="mirror") for each in (rest_s, sd_s[known])
    )
    least_s = np.maximum(LONE_SDS * usual_sd_s, LEAST_STEP * period_s)
    is_low, time_s = usual_s - rest_s > least_s, time_s[known]
    sound = np.flatnonzero(~is_low)
    # At the well's ends, and where Q changes, a level lies below the median but on the line of one side.
    for at in np.flatnonzero(is_low):
        for side in (sound[sound < at][-SIDE_LEVELS:], sound[sound > at][:SIDE_LEVELS]):
            if len(np.unique(time_s[side])) > 2:
                line = scipy.stats.theilslopes(rest_s[side], time_s[side] - time_s[at], method="joint")
                is_low[at] &= line.intercept - rest_s[at] > least_s[at] / 2
    lone[known] = is_low
    return lone


def _shot_patterns(shots: Shots, period_s: float) -> list[tuple[float, Floats]]:
    """Costs, and shots × patterns. With one level a shot, only a step can be told from the rock."""
    count = int(shots.last.max()) + 1
    if count < 2 or len(shots.first) < 2 * len(np.unique(shots.first)):
        return []
    later = np.tril(np.ones((count, count)), -1)[:, :-1]
    patterns = [(SCATTER_COST, size * np.eye(count)) for size in SHOT_SCATTER]
    patterns += [(SCATTER_COST, size * later) for size in SHOT_WALK]
    patterns += [(DRIFT_COST, DRIFT * np.linspace(0, 1, count)[:, None])]
    patterns += [(SHOT_STEP_COST, STEP * later[:, [at]]) for at in range(count - 1)]
    return [(cost, period_s * each) for cost, each in patterns]


def _best_run(trend: _Trend, period_s: float) -> tuple[float, int, int]:
    """The likeliest step or zone: its gain after its cost, its first bin, and the bin after its last."""
    gain, shift_s = trend.runs(STEP * period_s)
    gain = np.where(np.triu(np.abs(shift_s) > LEAST_STEP * period_s, 1), gain - ZONE_COST, -np.inf)
    # A zone is the lesser part of the well, and a long one shows a step at each of its ends.
    length, step_s = np.subtract.outer(*2 * [np.arange(len(gain))]).T[:, :-1], shift_s[:, -1]
    has_ends = np.minimum(step_s[:, None] * shift_s, -step_s * shift_s)[:, :-1] > 0.3 * shift_s[:, :-1] ** 2
    gain[:, :-1][(length > len(gain) / 2) | ((length > SHORT_ZONE) & ~has_ends)] = -np.inf
    gain[0] = -np.inf  # The same as a step of the other sign below it.
    could_be_rock = (shift_s[1:-1, -1] > 0) & (shift_s[1:-1, -1] < np.diff(trend.time_s) / LOWEST_Q)
    gain[1:-1, -1] += np.where(could_be_rock, -np.inf, ZONE_COST - STEP_COST)
    first, last = np.unravel_index(np.argmax(gain), gain.shape)
    return float(gain[first, last]), int(first), int(last)
