"""Fits a body to the place that a box has marked: its outline, its top and its size."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats
from qdesk.core.shadows.bins import Patch
from qdesk.core.shadows.losses import Losses
from qdesk.core.shadows.meter import DIMMING, SLOPE
from qdesk.core.shadows.scan import Box, Scatters, flank_reach
from qdesk.core.shadows.steps import (
    CLEAR_LEVELS,
    NOTHING,
    REACH_LEVELS,
    Difference,
    Scatter,
    Steps,
    against_flanks,
    weighted_mean,
)
from qdesk.core.shadows.structure import sample_levels

PASSES = 3
MOST_GROWTH, LARGEST_SHARE = 3.0, 0.55
"""An outline that differs more from its box, or fills more of the bins around it, is not that box's body."""
SOFTNESSES = 0.0, 0.25, 0.5, 1.0
"""The widths of an edge that are tried, as shares of the body's."""
SPANS = 1.5, 3.5, 6.0
"""The levels over which the loss may build up. The first is the blur of the windows themselves."""
SPAN_PENALTY = 4.0, 0.05
"""For each longer one: in squared standard errors, and as a share of the best fit."""
OUTLIER = 2.5
"""Standard deviations beyond which a level, such as a bright spot, counts for less."""


@dataclass(frozen=True, eq=False)
class Fit:
    patch: Patch
    """The bins that the arrays cover: the body and its flanks."""
    profile: Floats
    """From 0 to 1: the share of the full loss in each bin."""
    flanks: list[tuple[Bools, Bools]]
    level: float
    """Where half of the loss has built up."""
    span: float
    difference: Difference
    """SLOPE and DIMMING × levels, beneath the full loss."""

    @property
    def inside(self) -> Bools:
        return self.profile >= 0.5

    @property
    def flank(self) -> Bools:
        return np.any([side for pair in self.flanks for side in pair], axis=0)

    @property
    def width(self) -> float:
        return _width(self.inside)

    def bins(self, least_share: float) -> set[tuple[int, int]]:
        """The rows and columns, in the whole survey, of those with more than this share of the loss."""
        return set(map(tuple, np.argwhere(self.profile > least_share) + [part.start for part in self.patch]))

    def ramp(self) -> Floats:
        return _ramp(np.arange(self.difference.weight.shape[-1]), self.level, self.span)

    def tops_s(self, losses: Losses) -> Floats:
        """Where the loss begins, in each bin of the patch."""
        times_s, level = losses.time_s[self.patch], self.level - self.span / 2
        return sample_levels(times_s, np.full((*times_s.shape[:2], 1), level))[..., 0] + losses.hop_s * min(
            level, 0
        )

    def emphasis(self, skipped: float = 0) -> tuple[Floats, Floats]:
        """Of each level, in the mean below the body and in that above it."""
        gaps = np.arange(self.difference.weight.shape[-1]) - self.level
        clear, fading = max(self.span / 2, CLEAR_LEVELS), np.exp(-np.abs(gaps) / REACH_LEVELS)
        return (gaps >= clear + skipped) * fading, (gaps <= -clear) * fading

    def steps(self, value: int, skipped: float = 0, difference: Difference | None = None) -> Steps:
        below, above = (
            weighted_mean(difference or self.difference, each[:, None]) for each in self.emphasis(skipped)
        )
        return Steps(*(each[value, 0] for each in (*below, *above)))

    def shadow_s(self) -> Floats:
        """What it adds to the patch's t*."""
        steps = [self.steps(value) for value in (SLOPE, DIMMING)]
        ramp = self.ramp()
        # Whatever lies above the top is taken out too, where it is clear, or it would be found again.
        above = [each.above_s * (each.above_s**2 > 25 * each.above_s2) for each in steps]
        by_level = np.array(
            [over + (each.below_s - over) * ramp for each, over in zip(steps, above, strict=True)]
        )
        return (self.profile[..., None] * by_level[:, None, None]).astype(np.float32)


def scatter_at(scatters: Scatters, width: float) -> tuple[Scatter, ...]:
    return scatters[min(scatters, key=lambda each: abs(np.log(each / width)))]


def fit_body(losses: Losses, box: Box, scatters: Scatters) -> Fit | None:
    """None if the place has no flanks, or no excess against them."""
    reach = 2 * box.width + 8
    rows, columns = (
        slice(max(first - reach, 0), min(first + box.width + reach, count))
        for first, count in zip((box.row, box.column), losses.shape, strict=True)
    )
    seed = np.zeros((rows.stop - rows.start, columns.stop - columns.start), bool)
    seed[box.row - rows.start :, box.column - columns.start :][: box.width, : box.width] = True
    return _grown(losses, (rows, columns), seed, scatters)


def fit_as_one(losses: Losses, parts: list[Fit], scatters: Scatters) -> Fit | None:
    rows, columns = (
        slice(min(each.patch[axis].start for each in parts), max(each.patch[axis].stop for each in parts))
        for axis in (0, 1)
    )
    seed = np.zeros(losses.shape, bool)
    for each in parts:
        seed[each.patch] |= each.inside
    return _grown(losses, (rows, columns), seed[rows, columns], scatters)


def _grown(losses: Losses, patch: Patch, seed: Bools, scatters: Scatters) -> Fit | None:
    near = losses.within(patch)
    fit = _measured(near, patch, seed.astype(float), scatters)
    for _ in range(PASSES):
        profile = None if fit is None else _profile(near, fit, seed, scatters)
        if fit is None or profile is None or np.array_equal(profile, fit.profile):
            break
        fit = _measured(near, fit.patch, profile, scatters) or fit
    return fit


def refit(losses: Losses, fit: Fit, scatters: Scatters) -> Fit:
    """With the same outline, once its neighbours have been taken out."""
    return _measured(losses.within(fit.patch), fit.patch, fit.profile, scatters) or fit


def difference_of(near: Losses, profile: Floats, flanks: list[tuple[Bools, Bools]]) -> Difference:
    def sums(share: Floats) -> Floats:
        chosen = share > 0
        weight = near.weight[:, chosen] * share[chosen, None].astype(np.float32)
        return np.stack([(weight * near.t_star_s[:, chosen]).sum(axis=1), weight.sum(axis=1)])

    core = np.where(profile >= 0.5, profile**2, 0)
    found = against_flanks(sums(core), [(sums(one), sums(other)) for one, other in flanks])
    full = float(np.average(profile, weights=core))
    return Difference(found.t_star_s / full, found.weight * full**2, found.between_flanks)


def _measured(near: Losses, patch: Patch, profile: Floats, scatters: Scatters) -> Fit | None:
    flanks = _flanks(profile)
    difference = difference_of(near, profile, flanks)
    if np.count_nonzero(difference.weight[SLOPE]) < 4:
        return None
    scatter = scatter_at(scatters, _width(profile >= 0.5))
    weight = difference.weight
    for _ in range(2):
        level, span, misfit_s = _top(difference.t_star_s, weight, scatter)
        # One level's variance is the factor's share that is not due to the overlap of windows.
        deviations = np.abs(misfit_s) * np.sqrt(difference.weight / [[each.factor / 2] for each in scatter])
        weight = difference.weight / np.maximum(deviations / OUTLIER, 1) ** 2
    fit = Fit(
        patch,
        profile,
        flanks,
        level,
        span,
        Difference(difference.t_star_s, weight, difference.between_flanks),
    )
    return fit if fit.steps(SLOPE).below_s > 0 else None


def _top(t_star_s: Floats, weight: Floats, scatter: tuple[Scatter, ...]) -> tuple[float, float, Floats]:
    """The level and span of the ramp that best fits slope and dimming together, and what it leaves."""
    levels = np.arange(t_star_s.shape[-1])
    known = np.flatnonzero(weight[SLOPE])
    middles = np.arange(known[0] - 1, known[-1] - 1, 0.5)
    middle, span = np.tile(middles, len(SPANS)), np.repeat(SPANS, len(middles))
    ramps = _ramp(levels, middle[:, None], span[:, None])
    weight = weight / np.array([[each.factor] for each in scatter])
    # What whole traces share is a constant of known variance.
    total = weight.sum(axis=1, keepdims=True) + [[1 / (each.column_s2 + NOTHING)] for each in scatter]
    mean_s, mean_ramp = (weight * t_star_s).sum(axis=1, keepdims=True) / total, weight @ ramps.T / total
    match = (weight * t_star_s) @ ramps.T - total * mean_s * mean_ramp
    size_s = np.maximum(match, 0) / (weight @ (ramps**2).T - total * mean_ramp**2 + NOTHING)
    gain = size_s * match
    # Dimming counts only as far as the loss in the slope explains it.
    explained = np.minimum(size_s[DIMMING], 1.5 * size_s[SLOPE]) / (size_s[DIMMING] + NOTHING)
    merit = gain[SLOPE] + gain[DIMMING] * explained * (2 - explained)
    penalty = SPAN_PENALTY[0] + SPAN_PENALTY[1] * merit.max()
    # Where the loss could begin anywhere in a bright spot, that is its likely top.
    brightness = -np.interp(middle - span / 2, levels, t_star_s[DIMMING]) / (size_s[SLOPE] + NOTHING)
    merit += 2 * penalty * np.clip(brightness - 0.5, 0, 1)
    best = int(np.argmax(merit - penalty * np.searchsorted(SPANS, span)))
    fitted_s = mean_s + size_s[:, [best]] * (ramps[best] - mean_ramp[:, [best]])
    return float(middle[best]), float(span[best]), t_star_s - fitted_s


def _profile(near: Losses, fit: Fit, seed: Bools, scatters: Scatters) -> Floats | None:
    """The bins around the seed that have half of the loss or more, with the edge that fits best."""
    share, weight = _share_of_loss(near, fit, scatter_at(scatters, fit.width))
    blur = max(fit.width / 10, 0.6)
    smooth = scipy.ndimage.gaussian_filter(share * weight, blur, mode="constant")
    smooth /= scipy.ndimage.gaussian_filter(weight, blur, mode="constant") + NOTHING
    labels, _ = scipy.ndimage.label(smooth >= 0.5)
    votes = np.bincount(labels[seed], minlength=2)[1:]
    if not votes.any():
        return None
    inside = scipy.ndimage.binary_fill_holes(labels == 1 + votes.argmax())
    if inside.mean() > LARGEST_SHARE or not 1 / MOST_GROWTH <= _width(inside) / _width(seed) <= MOST_GROWTH:
        return None
    distance = np.where(inside, _distance_to(~inside) - 0.5, 0.5 - _distance_to(inside))
    edges = [np.clip(0.5 + distance / max(each * _width(inside), 1), 0, 1) for each in SOFTNESSES]
    edges = [np.sin(np.pi / 2 * each) ** 2 for each in edges]
    return max(
        edges, key=lambda edge: np.sum(weight * share * edge) / np.sqrt(np.sum(weight * edge**2) + NOTHING)
    )


def _share_of_loss(near: Losses, fit: Fit, scatter: tuple[Scatter, ...]) -> tuple[Floats, Floats]:
    """For each bin, its step as a share of the body's, and the weight of that."""
    flank = fit.flank
    flank_weight = near.weight[:, flank]
    usual_s = (near.t_star_s[:, flank] * flank_weight).sum(axis=1) / (flank_weight.sum(axis=1) + NOTHING)
    bins = Difference(
        near.t_star_s - usual_s[:, None, None],
        near.weight * (fit.difference.weight > 0)[:, None, None],
        flank,
    )
    below, above = (weighted_mean(bins, each[:, None]) for each in fit.emphasis())
    total, weights = np.zeros(near.shape), np.zeros(near.shape)
    loss_s = max(float(scatter[SLOPE].excess(fit.steps(SLOPE))[0]), 0.0)
    for value in (SLOPE, DIMMING):
        size_s = max(float(scatter[value].excess(fit.steps(value))[0]), 0.0)
        step_s, error_s = scatter[value].excess(Steps(*(each[value, ..., 0] for each in (*below, *above))))
        weight = (min(size_s, loss_s) / error_s) ** 2
        total += weight * np.clip(step_s / (size_s + NOTHING), -1, 2)
        weights += weight
    return total / (weights + NOTHING), weights


def _flanks(profile: Floats) -> list[tuple[Bools, Bools]]:
    inside = profile >= 0.5
    gap, end = flank_reach(_width(inside))
    distance = _distance_to(inside)
    gap = max(gap, int(distance[profile > 0.05].max()))
    ring = (distance > gap) & (distance <= gap + end - flank_reach(_width(inside))[0])
    down, across = np.indices(profile.shape) - np.argwhere(inside).mean(axis=0)[:, None, None]
    sideways = np.abs(across) >= np.abs(down)
    pairs = [(ring & sideways & (across < 0), ring & sideways & (across > 0))]
    if len(profile) > 1:
        pairs.append((ring & ~sideways & (down < 0), ring & ~sideways & (down > 0)))
    return pairs


def _distance_to(marked: Bools) -> Floats:
    return scipy.ndimage.distance_transform_edt(~marked)


def _width(inside: Bools) -> float:
    """In bins: its length on a line, and in a cube the diameter of a circle of its area."""
    count = np.count_nonzero(inside)
    return float(count if len(inside) == 1 else np.sqrt(4 * count / np.pi))


def _ramp(levels: Floats, middle: Floats | float, span: Floats | float) -> Floats:
    return np.clip(0.5 + (levels - middle) / span, 0, 1)
