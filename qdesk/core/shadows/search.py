"""Finds bodies one round after another, and judges each against the scatter that is left."""

from dataclasses import dataclass
from enum import IntFlag, auto

import numpy as np
import scipy

from qdesk.core.errors import InputError
from qdesk.core.progress import SILENT, Progress
from qdesk.core.shadows.losses import Losses
from qdesk.core.shadows.meter import DIMMING, HOPS_PER_WINDOW, SLOPE
from qdesk.core.shadows.outline import Fit, difference_of, fit_body, refit, scatter_at
from qdesk.core.shadows.scan import Box, Scanner, Scatters, flank_reach, threshold
from qdesk.core.shadows.steps import TUNING_LEVELS, Steps

SURE_CHANCE = 0.05
"""That a survey with no body has one listed as significant."""
LISTED_CHANCE = 0.4
FIRST_ALLOWANCE = 0.7
"""At first the bodies themselves swell the scatter, so the best few are tried at this share of the score."""
TRIED_ON_ALLOWANCE = 2
ROUNDS = 3
MOST_PER_ROUND = 100
SHAPE_ERROR = 0.06
"""The relative error of a size that comes from the outline and the calibration."""
NARROW_BINS = 5


class Doubt(IntFlag):
    CHANCE = auto()
    FROM_THE_TOP = auto()
    EDGE = auto()
    MUTE = auto()
    ONE_FLANK = auto()
    FAULT = auto()
    FADES = auto()
    BRIGHTER = auto()
    NEAR_THE_END = auto()


WORDS = {
    Doubt.CHANCE: "weak: chance may give as much somewhere in a survey of this size",
    Doubt.FROM_THE_TOP: "starts at the top: may be the near surface or the acquisition",
    Doubt.EDGE: "at the edge of the data: it has a flank on one side only",
    Doubt.MUTE: "under a mute: may be low fold",
    Doubt.ONE_FLANK: "differs from one flank only: may be a fault or a change in the beds",
    Doubt.FAULT: "narrow, in broken beds: may be a fault",
    Doubt.FADES: "fades downwards: may be tuning",
    Doubt.BRIGHTER: "brighter than its flanks: may be tuning",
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


@dataclass(frozen=True, eq=False)
class Search:
    findings: list[Finding]
    """The most significant first, with those that have no doubt before all others."""
    rest: Losses
    """With their shadows taken out."""
    scatters: Scatters
    sure_score: float
    smallest_s: float
    """The excess t* that would just be significant, at mid-record and a middling width."""


def search(losses: Losses, progress: Progress = SILENT, share_of_survey: float = 1.0) -> Search:
    rest, fits = losses.copy(), []
    listed, sure = (threshold(losses, share_of_survey * each) for each in (LISTED_CHANCE, SURE_CHANCE))
    for done in range(ROUNDS + 1):
        progress.report(done / (ROUNDS + 2))
        scanner = Scanner(rest)
        scatters = scanner.scatters()
        if not scatters:
            raise InputError("Too few traces have signal side by side to compare a place with its flanks.")
        boxes = [] if done == ROUNDS else scanner.boxes(scatters, listed * (1 if done else FIRST_ALLOWANCE))
        before = len(fits)
        for rank, box in enumerate(_apart(boxes, losses.shape)):
            progress.report(done / (ROUNDS + 2))
            if (box.score >= listed or rank < TRIED_ON_ALLOWANCE) and (fit := fit_body(rest, box, scatters)):
                _add(rest, fit, -1)
                fits.append(fit)
        if len(fits) == before:
            break
    while True:
        progress.report((ROUNDS + 1) / (ROUNDS + 2))
        findings = []
        for fit in reversed(fits):
            _add(rest, fit, 1)
            finding = judged(rest, refit(rest, fit, scatters), scatters, sure)
            if finding.is_listed(listed):
                _add(rest, finding.fit, -1)
                findings.append(finding)
        if len(findings) == len(fits):
            findings.sort(key=lambda each: (bool(each.doubts), -each.score))
            return Search(findings, rest, scatters, sure, sure * scanner.usual_error_s(scatters))
        fits, scanner = [each.fit for each in reversed(findings)], Scanner(rest)
        scatters = scanner.scatters()


def _add(losses: Losses, fit: Fit, sign: int) -> None:
    losses.within(fit.patch).t_star_s[...] += sign * fit.shadow_s()


def _apart(boxes: list[Box], shape: tuple[int, int]) -> list[Box]:
    """The best boxes that are clear of each other's flanks."""
    taken, kept = np.zeros(shape, bool), []
    for box in boxes:
        if len(kept) < MOST_PER_ROUND and not taken[box.around()].any():
            taken[box.around(flank_reach(box.width)[1])] = True
            kept.append(box)
    return kept


def judged(losses: Losses, fit: Fit, scatters: Scatters, sure: float) -> Finding:
    near = losses.within(fit.patch)
    scatter, dimming_scatter = scatter_at(scatters, fit.width)
    steps = fit.steps(SLOPE)

    def excess(of: Steps) -> tuple[float, float]:
        # A difference above the top that is too large for chance is taken off in full.
        column_s2 = np.maximum(scatter.column_s2, of.above_s**2 - 2 * scatter.factor * of.above_s2)
        size_s, error_s = scatter.excess(of, column_s2)
        return float(size_s), float(error_s)

    size_s, error_s = excess(steps)
    step_error_s = np.sqrt(scatter.factor * (steps.below_s2 + steps.above_s2))
    levels_above = np.count_nonzero(fit.emphasis()[1] * fit.difference.weight[SLOPE])
    from_the_top = levels_above < 2 or steps.below_s - steps.above_s < max(
        2 * step_error_s, 0.4 * steps.below_s
    )
    if from_the_top:
        size_s = float(steps.below_s)
        error_s = float(np.sqrt(scatter.factor * steps.below_s2 + scatter.column_s2))
    # A fitted outline would flatter it, as the threshold allows for boxes only.
    box = Scanner(near).best_on(fit.inside, fit.width, scatters, 2.0)
    score = box.score if box else 0.0
    far = fit.steps(SLOPE, TUNING_LEVELS)
    dimming_s, dimming_error_s = dimming_scatter.excess(fit.steps(DIMMING))
    by_flank = [
        fit.steps(SLOPE, difference=difference_of(near, fit.profile, [(side, side)]))
        for pair in fit.flanks
        for side in pair
    ]
    contrasts_s = [
        excess(each)[0] if not from_the_top else each.below_s for each in by_flank if each.below_s2 < 1
    ]
    below = fit.emphasis()[0] * fit.difference.weight[SLOPE]
    doubts = {
        Doubt.CHANCE: score < sure,
        Doubt.FROM_THE_TOP: from_the_top,
        Doubt.EDGE: np.sum(below * fit.difference.between_flanks[SLOPE]) < 0.5 * below.sum(),
        Doubt.MUTE: _is_under_mute(near, fit),
        Doubt.ONE_FLANK: len(contrasts_s) > 1
        and sorted(contrasts_s)[len(contrasts_s) // 2 - 1] < 0.35 * size_s,
        Doubt.FAULT: fit.width <= NARROW_BINS and _is_broken(near, fit),
        Doubt.FADES: far.below_s2 < 1 and far.below_s < 0.5 * steps.below_s,
        Doubt.BRIGHTER: dimming_s < -max(2 * dimming_error_s, 0.2 * size_s),
        Doubt.NEAR_THE_END: np.count_nonzero(below) < TUNING_LEVELS + HOPS_PER_WINDOW - 1,
    }
    found = Doubt(sum(doubt for doubt, holds in doubts.items() if holds))
    return Finding(fit, size_s, float(np.hypot(error_s, SHAPE_ERROR * size_s)), score, found)


def _is_under_mute(near: Losses, fit: Fit) -> bool:
    """Whether its traces start well below those of a flank."""
    live = near.weight[SLOPE] > 0
    first_s = np.where(live, near.time_s, np.inf).min(axis=-1)
    sides = [side & live.any(axis=-1) for pair in fit.flanks for side in pair]
    flank_s = min((np.median(first_s[side]) for side in sides if side.any()), default=np.inf)
    own_s = first_s[fit.inside & live.any(axis=-1)]
    return bool(len(own_s) and np.median(own_s) - flank_s > HOPS_PER_WINDOW * near.hop_s)


def _is_broken(near: Losses, fit: Fit) -> bool:
    """Whether, in or beside it, neighbouring traces are much less alike than on its flanks."""
    emphasis = fit.emphasis()[0] * (near.weight[SLOPE] > 0)
    unlike = ((1 - near.coherence) * emphasis).sum(axis=-1) / (emphasis.sum(axis=-1) + 1e-9)
    flank = np.any([side for pair in fit.flanks for side in pair], axis=0)
    return bool(
        unlike[scipy.ndimage.binary_dilation(fit.inside)].max() > 2.5 * np.median(unlike[flank]) + 0.03
    )
