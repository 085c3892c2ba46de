"""The size and significance of a fitted body, and what else than loss might explain it."""

from dataclasses import dataclass
from enum import IntFlag, auto

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.shadows.losses import Losses
from qdesk.core.shadows.meter import DIMMING, HOPS_PER_WINDOW, SLOPE
from qdesk.core.shadows.outline import Fit, difference_of, scatter_at
from qdesk.core.shadows.scan import Scanner, Scatters, as_usual
from qdesk.core.shadows.steps import TUNING_LEVELS, Scatter, Steps

SHAPE_ERROR = 0.08
"""The relative error of a size that comes from the outline and the calibration."""
NARROW_BINS = 5
STEEP_HOPS_PER_TRACE = 0.04
"""2.6 ms with the usual windows."""
LEAST_SCORE = 2.0
SURE_SLOPE = 3.0
"""Standard errors that the slope of the spectra must show by itself."""
DIMMING_ERROR = 0.2
"""Of the size: transmission and focusing change amplitudes too."""


class Doubt(IntFlag):
    CHANCE = auto()
    FROM_THE_TOP = auto()
    EDGE = auto()
    MUTE = auto()
    ONE_FLANK = auto()
    FAULT = auto()
    STEEP = auto()
    FADES = auto()
    BRIGHTER = auto()
    NOISY = auto()
    NOTCHED = auto()
    NEAR_THE_END = auto()


WORDS = {
    Doubt.CHANCE: "weak: chance may give as much somewhere in a survey of this size",
    Doubt.FROM_THE_TOP: "starts at the top: may be the near surface or the acquisition",
    Doubt.EDGE: "at the edge of the data: it has a flank on one side only",
    Doubt.MUTE: "under a mute: may be low fold",
    Doubt.ONE_FLANK: "differs from one flank only: may be a fault or a change in the beds",
    Doubt.FAULT: "narrow, in broken beds: may be a fault",
    Doubt.STEEP: "in beds much steeper than its flanks: dip lowers the frequencies too",
    Doubt.FADES: "fades downwards: may be tuning",
    Doubt.BRIGHTER: "brighter than its flanks: may be tuning",
    Doubt.NOTCHED: "its loss levels off with frequency: may be a slow body or a fault that blurs the stack",
    Doubt.NOISY: "noisier than its flanks, and no dimmer: may be noise of low frequency",
    Doubt.NEAR_THE_END: "too little signal beneath it to tell from tuning",
}


@dataclass(frozen=True, eq=False)
class Finding:
    fit: Fit
    t_star_s: float
    error_s: float
    score: float
    doubts: Doubt

    def is_listed(self, least_score: float) -> bool:
        return self.score >= least_score and self.t_star_s > 2 * self.error_s


def judged(losses: Losses, fit: Fit, scatters: Scatters, sure_score: float) -> Finding:
    near, scatter = losses.within(fit.patch), scatter_at(scatters, fit.width)
    from_the_top = _is_from_the_top(fit, *scatter)
    steps, far = fit.steps(SLOPE), fit.steps(SLOPE, TUNING_LEVELS)
    size_s, error_s = _excess(steps, scatter[SLOPE], from_the_top)
    dimming_s, dimming_error_s = _excess(fit.steps(DIMMING), scatter[DIMMING], from_the_top)
    # A fitted outline would flatter it, as the threshold allows for boxes only.
    box = Scanner(near).best_on(fit.inside, fit.width, scatters, LEAST_SCORE)
    score = as_usual(box.score, scatters[box.width][SLOPE].freedom) if box else 0.0
    sides = (difference_of(near, fit.profile, [(side, side)]) for pair in fit.flanks for side in pair)
    by_side = (fit.steps(SLOPE, difference=each) for each in sides)
    sides_s = sorted(_excess(each, scatter[SLOPE], from_the_top)[0] for each in by_side if each.below_s2 < 1)
    below = fit.emphasis()[0] * fit.difference.weight[SLOPE]
    unlike = _mean_below(1 - near.coherence, near, fit)
    too_unlike = 2.5 * np.median(unlike[fit.flank]) + 0.015
    doubts = {
        Doubt.CHANCE: score < sure_score or size_s < SURE_SLOPE * error_s,
        Doubt.FROM_THE_TOP: from_the_top,
        Doubt.EDGE: np.sum(below * fit.difference.between_flanks[SLOPE]) < 0.5 * below.sum(),
        Doubt.MUTE: _is_under_mute(near, fit),
        Doubt.ONE_FLANK: len(sides_s) > 1 and sides_s[len(sides_s) // 2 - 1] < 0.35 * size_s,
        Doubt.FAULT: fit.width <= NARROW_BINS and _most_unlike(near, fit) > too_unlike,
        Doubt.STEEP: abs(dimming_s - size_s) > 0.3 * size_s and _is_steep(near, fit),
        Doubt.FADES: far.below_s2 < 1 and far.below_s < 0.5 * steps.below_s,
        Doubt.BRIGHTER: dimming_s < -max(2 * dimming_error_s, 0.2 * size_s),
        Doubt.NOISY: dimming_s < 0 and np.median(unlike[fit.inside]) > too_unlike,
        Doubt.NEAR_THE_END: np.count_nonzero(below) < TUNING_LEVELS + HOPS_PER_WINDOW - 1,
    }
    # The dimming refines the size where it agrees. Where it does not, as after gain control, it has no say.
    apart_s = dimming_s - size_s
    dimming_s2 = max(dimming_error_s**2 + (DIMMING_ERROR * size_s) ** 2, apart_s**2 - 2 * error_s**2)
    share = error_s**2 / (error_s**2 + dimming_s2)
    size_s, error_s = size_s + share * apart_s, error_s * np.sqrt(1 - share)
    found = Doubt(sum(doubt for doubt, holds in doubts.items() if holds))
    return Finding(fit, size_s, float(np.hypot(error_s, SHAPE_ERROR * size_s)), score, found)


def _excess(steps: Steps, scatter: Scatter, from_the_top: bool) -> tuple[float, float]:
    """A size and its standard error. A difference above the top that chance cannot explain is taken off."""
    if from_the_top:
        return float(steps.below_s), float(np.sqrt(scatter.factor * steps.below_s2 + scatter.column_s2))
    beyond_chance_s2 = steps.above_s**2 - 9 * scatter.factor * steps.above_s2
    least_s2 = max(scatter.column_s2, scatter.factor * float(min(steps.below_s2, steps.above_s2)))
    size_s, error_s = scatter.excess(steps, np.maximum(least_s2, beyond_chance_s2))
    return float(size_s), float(error_s)


def _is_from_the_top(fit: Fit, *scatter: Scatter) -> bool:
    """Unless the traces above it are clearly spared, in their slope or, with some of that, in amplitude."""
    steps = [fit.steps(value) for value in (SLOPE, DIMMING)]
    slope, dimming = (
        (each.below_s - each.above_s) / np.sqrt(one.factor * (each.below_s2 + each.above_s2))
        for each, one in zip(steps, scatter, strict=True)
    )
    is_spared = slope > 2 or (
        slope > 1 and dimming > 3 and steps[DIMMING].above_s < 0.4 * steps[DIMMING].below_s
    )
    levels_above = np.count_nonzero(fit.emphasis()[1] * fit.difference.weight[SLOPE])
    return bool(levels_above < 2 or not is_spared or steps[SLOPE].above_s > 0.6 * steps[SLOPE].below_s)


def _is_under_mute(near: Losses, fit: Fit) -> bool:
    """Whether its traces start well below those of a flank."""
    live = near.weight[SLOPE] > 0
    first_s = np.where(live, near.time_s, np.inf).min(axis=-1)
    sides = [side & live.any(axis=-1) for pair in fit.flanks for side in pair]
    flank_s = min((np.median(first_s[side]) for side in sides if side.any()), default=np.inf)
    own_s = first_s[fit.inside & live.any(axis=-1)]
    return bool(len(own_s) and np.median(own_s) - flank_s > HOPS_PER_WINDOW * near.hop_s)


def _is_steep(near: Losses, fit: Fit) -> bool:
    along = [axis for axis in (0, 1) if near.shape[axis] > 1]
    dip_s = np.sqrt(sum(np.gradient(near.time_s, axis=axis) ** 2 for axis in along))
    dip = _mean_below(dip_s, near, fit) / (near.hop_s * near.bin_traces)
    return bool(dip[fit.inside].mean() > max(STEEP_HOPS_PER_TRACE, 2 * dip[fit.flank].mean()))


def _most_unlike(near: Losses, fit: Fit) -> float:
    """The incoherence of the worst bin in or beside it on each level beneath it, since a fault slants."""
    beside = scipy.ndimage.binary_dilation(fit.inside, iterations=2)
    worst = ((1 - near.coherence) * (near.weight[SLOPE] > 0))[beside].max(axis=0)
    below = fit.emphasis()[0] * fit.difference.weight[SLOPE]
    return float(worst @ below / (below.sum() + 1e-9))


def _mean_below(values: Floats, near: Losses, fit: Fit) -> Floats:
    emphasis = fit.emphasis()[0] * (near.weight[SLOPE] > 0)
    return (values * emphasis).sum(axis=-1) / (emphasis.sum(axis=-1) + 1e-9)
