"""Finds bodies one round after another, and judges each against the scatter that is left."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Bools
from qdesk.core.errors import InputError
from qdesk.core.progress import SILENT, Progress
from qdesk.core.shadows.judging import Finding, judged
from qdesk.core.shadows.losses import Losses
from qdesk.core.shadows.meter import SLOPE
from qdesk.core.shadows.outline import Fit, fit_as_one, fit_body, refit
from qdesk.core.shadows.scan import USUAL_FREEDOM, Box, Scanner, Scatters, flank_reach, threshold
from qdesk.core.shadows.steps import Scatter

SURE = 0.05, USUAL_FREEDOM
"""The chance that a survey with no body has one listed as significant, and the degrees of freedom."""
LISTED = 0.4, 60
"""Likewise, for one that is listed as weak."""
LEAST_SURE_SCORE = 4.7
"""A short line has few places to search, but also few from which to learn what its geology can do."""
FIRST_ALLOWANCE = 0.7
"""At first the bodies themselves swell the scatter, so the best few are tried at this share of the score."""
TRIED_ON_ALLOWANCE = 2
ROUNDS = 3
SAME_TOP_LEVELS = 3
_NEIGHBOURS = (0, 0), (0, 1), (0, -1), (1, 0), (-1, 0)
WIDTHS_TO_TRUST = 20
SMALL_SURVEY_BINS = 600
STACKED_LEVELS = 6
"""Two bodies, one over the other, are told apart from this far."""
MOST_PER_ROUND = 100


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
    listed, sure = (
        threshold(losses, share_of_survey * chance, freedom) for chance, freedom in (LISTED, SURE)
    )
    sure = max(sure, LEAST_SURE_SCORE)
    rest, strong, weak = losses.copy(), list[Fit](), list[Fit]()
    scanner, scatters = _scanned(rest)
    again = None
    for done in range(ROUNDS):
        hopeful = scatters if done else _without_bodies(scatters, losses.shape)
        boxes = scanner.boxes(hopeful, listed * (1 if done else FIRST_ALLOWANCE), again)
        tried: list[Fit] = []
        for box in _apart(boxes, [*strong, *weak], losses.shape):
            progress.report(done / ROUNDS)
            if box.score < listed and len(tried) >= TRIED_ON_ALLOWANCE:
                break
            fit = fit_body(rest, box, hopeful)
            if fit and not any(_is_part_of(fit, other) for other in (*strong, *weak, *tried)):
                add_shadow(rest, fit, -1)
                tried.append(fit)
        if not tried:
            break
        before = scanner, scatters
        scanner, scatters = _scanned(rest)
        # Only what is significant stays out of the scatter, or each peak of it would make room for the next.
        weak += (failed := [fit for fit in tried if not _finding(rest, fit, scatters, sure).is_listed(sure)])
        strong += [fit for fit in tried if fit not in failed]
        for fit in failed:
            add_shadow(rest, fit, 1)
        if failed:
            scanner, scatters = before if len(failed) == len(tried) else _scanned(rest)
        again = _worth_another_look(boxes, tried, listed, losses.shape)
    strong = _merged(rest, strong, scatters)
    findings = [_finding(rest, fit, scatters, sure) for fit in strong]
    findings += [judged(rest, refit(rest, fit, scatters), scatters, sure) for fit in weak]
    findings = _standing(losses, [each for each in findings if each.is_listed(listed)], scatters)
    rest = losses.copy()
    for each in findings:
        add_shadow(rest, each.fit, -1)
    return Search(findings, rest, scatters, sure, sure * scanner.usual_error_s(scatters))


def _scanned(losses: Losses) -> tuple[Scanner, Scatters]:
    scanner = Scanner(losses)
    if not (scatters := scanner.scatters()):
        raise InputError("Too few traces have signal side by side to compare a place with its flanks.")
    return scanner, scatters


def _without_bodies(scatters: Scatters, shape: tuple[int, int]) -> Scatters:
    """One wide body can make all the scatter of its width, so at first narrower boxes set a limit to it."""
    trusted = max(
        (width for width in scatters if width * WIDTHS_TO_TRUST <= max(shape)), default=min(scatters)
    )
    return {
        width: tuple(
            Scatter(min(own.factor, narrow.factor * width / trusted), min(own.column_s2, narrow.column_s2))
            for own, narrow in zip(each, scatters[trusted], strict=True)
        )
        if width > trusted
        else each
        for width, each in scatters.items()
    }


def _worth_another_look(boxes: list[Box], tried: list[Fit], listed: float, shape: tuple[int, int]) -> Bools:
    """In a large survey, a round changes the scatter little, and so the scores only near its bodies."""
    where = np.full(shape, np.prod(shape) <= SMALL_SURVEY_BINS)
    for box in boxes:
        where[box.row, box.column] |= box.score >= 0.9 * listed
    for fit in tried:
        where[fit.patch] = True
    return where


def _finding(rest: Losses, fit: Fit, scatters: Scatters, sure: float) -> Finding:
    """Of a body whose shadow has been taken out."""
    add_shadow(rest, fit, 1)
    finding = judged(rest, refit(rest, fit, scatters), scatters, sure)
    add_shadow(rest, fit, -1)
    return finding


def _standing(losses: Losses, findings: list[Finding], scatters: Scatters) -> list[Finding]:
    """In order, less those that are only there once a doubtful neighbour has been taken out."""
    rest, kept = losses.copy(), []
    for each in sorted(findings, key=lambda each: (bool(each.doubts), -each.score)):
        if refit(rest, each.fit, scatters).steps(SLOPE).below_s >= 0.6 * each.fit.steps(SLOPE).below_s:
            kept.append(each)
            if not each.doubts:
                add_shadow(rest, each.fit, -1)
    return kept


def _is_part_of(fit: Fit, other: Fit) -> bool:
    """Whether it is what the other's fit has left over, and not a further body well above or below that."""
    if not _are_near(fit, other) or len(fit.bins(0.49) & other.bins(0.02)) < 0.6 * fit.inside.sum():
        return False
    steps = fit.steps(SLOPE)
    is_distinct = steps.below_s - steps.above_s > 0.5 * max(other.steps(SLOPE).below_s, steps.below_s)
    return abs(fit.level - other.level) < STACKED_LEVELS or not is_distinct


def _merged(rest: Losses, fits: list[Fit], scatters: Scatters) -> list[Fit]:
    """A long or wide body is first found in pieces, which touch and have one top."""
    whole: list[Fit] = []
    for fit in fits:
        parts = [fit, *(other for other in whole if _touch(fit, other))]
        if len(parts) > 1:
            for each in parts:
                add_shadow(rest, each, 1)
            one = fit_as_one(rest, parts, scatters)
            for each in [one] if one else parts:
                add_shadow(rest, each, -1)
            if one:
                whole, fit = [other for other in whole if other not in parts], one
        whole.append(fit)
    return whole


def _touch(one: Fit, other: Fit) -> bool:
    if abs(one.level - other.level) > SAME_TOP_LEVELS or not _are_near(one, other):
        return False
    theirs = other.bins(0.49)
    return any((row + i, column + j) in theirs for row, column in one.bins(0.49) for i, j in _NEIGHBOURS)


def _are_near(one: Fit, other: Fit) -> bool:
    return all(a.start < b.stop and b.start < a.stop for a, b in zip(one.patch, other.patch, strict=True))


def add_shadow(losses: Losses, fit: Fit, sign: int) -> None:
    losses.within(fit.patch).t_star_s[...] += sign * fit.shadow_s()


def _apart(boxes: list[Box], known: list[Fit], shape: tuple[int, int]) -> list[Box]:
    """The best boxes that are clear of each other's flanks, and are not a body that is known already."""
    taken, kept, levels = np.zeros(shape, bool), list[Box](), np.full(shape, np.nan)
    for fit in known:
        levels[fit.patch][fit.inside] = fit.level
    for box in boxes:
        if len(kept) == MOST_PER_ROUND or taken[box.around()].any():
            continue
        if np.mean(np.abs(levels[box.around()] - box.level) < STACKED_LEVELS) < 0.4:
            taken[box.around(flank_reach(box.width)[1])] = True
            kept.append(box)
    return kept
