"""Steps of t* that persist downwards, in the difference between a place and its flanks."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from qdesk.core.arrays import Bools, Floats
from qdesk.core.shadows.structure import level_gaps, times_matrix

REACH_LEVELS = 16.0
"""Levels count less with their distance from a step, as shadows heal and other losses add up."""
CLEAR_LEVELS = 1
"""A window this far from a step lies almost wholly on one side of it."""
TUNING_LEVELS = 4
"""One bed's tuning has passed this far down."""
FAR_ALLOWANCE = 1.7
"""The levels beyond tuning's reach need only this share, inverted, of the significance of them all."""
NOTHING = np.float32(1e-20)


@dataclass(frozen=True, eq=False)
class Difference:
    """A place less its flanks; the last axis is levels."""

    t_star_s: Floats
    weight: Floats
    between_flanks: Bools
    """Whether it has flanks on two opposite sides, which cancels a regional trend."""


def against_flanks(centre: Floats, flanks: list[tuple[Floats, Floats]]) -> Difference:
    """Each argument is the sum of weighted t* and the sum of weights; the flanks are in opposite pairs."""
    total = inverse = count = np.float32(0)
    between = np.zeros(centre[1].shape, bool)
    for pair in flanks:
        present = [(side[1] > 0.02 * centre[1]) & (side[1] > 0) for side in pair]
        between |= present[0] & present[1]
        for side, there in zip(pair, present, strict=True):
            variance = there / (side[1] + NOTHING)
            total, inverse, count = total + side[0] * variance, inverse + variance, count + there
    known = (count > 0) & (centre[1] > 0)
    count, own = np.maximum(count, 1), 1 / (centre[1] + NOTHING)
    return Difference(known * (centre[0] * own - total / count), known / (own + inverse / count**2), between)


@dataclass(frozen=True, eq=False)
class Steps:
    """The mean below and above each top, with variances that `Scatter` has yet to scale."""

    below_s: Floats
    below_s2: Floats
    above_s: Floats
    above_s2: Floats


def steps_of(difference: Difference, every: int = 1) -> Steps:
    """For a top at each level, or at every few."""
    below, above = (weighted_mean(difference, each) for each in _emphases(difference.weight.shape[-1], every))
    return Steps(*below, *above)


@lru_cache(maxsize=4)
def _emphases(levels: int, every: int) -> list[Floats]:
    gaps = level_gaps(levels)[:, ::every]
    fading = np.exp(-np.abs(gaps) / REACH_LEVELS).astype(np.float32)
    return [(side >= CLEAR_LEVELS) * fading for side in (gaps, -gaps)]


def weighted_mean(difference: Difference, emphasis: Floats) -> tuple[Floats, Floats]:
    """The mean and its variance for each column of `emphasis`. With no data, 0 and a vast variance."""
    weight = difference.weight
    inverse = 1 / (times_matrix(weight, emphasis) + np.float32(1e-6))
    variance = (times_matrix(weight, emphasis**2) + np.float32(1e-6)) * inverse * inverse
    return times_matrix(weight * difference.t_star_s, emphasis) * inverse, variance


@dataclass(frozen=True)
class Scatter:
    """What steps of one width do where there is no body."""

    factor: float
    """Multiplies their variances, since cells are not independent."""
    column_s2: float
    """The variance of what whole traces share, from the near surface and the acquisition."""
    freedom: float = np.inf
    """The degrees of freedom with which these are known."""

    def share_from_above(self, steps: Steps, column_s2: Floats | None = None) -> Floats:
        """How much of the difference above a top is to be expected below it too."""
        shared = self.column_s2 if column_s2 is None else column_s2
        return shared / (shared + self.factor * steps.above_s2)

    def excess(self, steps: Steps, column_s2: Floats | None = None) -> tuple[Floats, Floats]:
        """The size of each step, and its standard error."""
        share = self.share_from_above(steps, column_s2)
        variance = self.factor * (steps.below_s2 + share * steps.above_s2)
        return steps.below_s - share * steps.above_s, np.sqrt(variance)

    def score(self, steps: Steps) -> Floats:
        """Each step in standard errors, but no more than its persistence warrants."""
        size_s, error_s = self.excess(steps)
        score = size_s / error_s
        near, far = np.s_[..., :-TUNING_LEVELS], np.s_[..., TUNING_LEVELS:]
        far_s = size_s[near] - steps.below_s[near] + steps.below_s[far]
        far_error_s = np.sqrt(
            error_s[near] ** 2 + self.factor * np.abs(steps.below_s2[far] - steps.below_s2[near])
        )
        score[near] = np.minimum(score[near], FAR_ALLOWANCE * far_s / far_error_s)
        score[..., -TUNING_LEVELS:] = 0
        return score


def scatter_of(steps: Steps) -> Scatter | None:
    """From the steps at many places; None if too few of them have data above and below."""
    both_s2 = steps.below_s2 + steps.above_s2
    known = both_s2 < 1
    if np.count_nonzero(known) < 8:
        return None
    factor = _robust_variance((steps.below_s - steps.above_s)[known] / np.sqrt(both_s2[known]))
    factor = max(factor, 1.0)
    below = _robust_variance(steps.below_s[known] / np.sqrt(steps.below_s2[known]))
    return Scatter(factor, max(below - factor, 0.0) * float(np.median(steps.below_s2[known])))


def _robust_variance(values: Floats) -> float:
    """About zero, with the squares cut off at 2.5 standard deviations, and made up for that."""
    squares = values.astype(float) ** 2
    variance = np.median(squares) / 0.455
    for _ in range(2):
        variance = np.minimum(squares, 6.25 * variance).mean() / 0.978
    return float(variance)
