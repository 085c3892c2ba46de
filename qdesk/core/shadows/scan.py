"""Tries boxes of every width, at every place and top."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, Ints, evenly_spread
from qdesk.core.shadows.losses import Losses
from qdesk.core.shadows.meter import DIMMING, HOPS_PER_WINDOW, SLOPE
from qdesk.core.shadows.steps import Difference, Scatter, against_flanks, scatter_of, steps_of

WIDTHS = 4, 6, 9, 13, 19, 28, 42, 63
"""In bins."""
MIDDLING_WIDTH = 13
USUAL_FREEDOM = 25
"""Of Student's law for scores, whose tails geology makes heavy."""
FREEDOM_PER_BOX = 3
PLACES_FOR_SCATTER = 300
CELLS_AT_ONCE = 2**15
DIMMING_CREDIT = 2.5
"""Standard errors that a step in slope is spared where the amplitudes fall with it. Few places dim, so
far fewer are then searched. Dimming alone is never loss."""

Scatters = dict[int, tuple[Scatter, ...]]
"""For each width, of SLOPE and of DIMMING."""


@dataclass(frozen=True)
class Box:
    """A square of bins, or a run of them on a line, with its best top."""

    row: int
    column: int
    """Of its first bin."""
    width: int
    level: int
    score: float
    """In standard errors."""

    def around(self, reach: int = 0) -> tuple[slice, ...]:
        return tuple(slice(max(at - reach, 0), at + self.width + reach) for at in (self.row, self.column))


def widest_for(shape: tuple[int, int]) -> float:
    """A body must leave room for flanks, which a cube has on four sides."""
    return float(np.clip(max(0.4 * max(shape), 0.6 * min(shape)), WIDTHS[0], WIDTHS[-1]))


def widths_for(shape: tuple[int, int]) -> list[int]:
    return [width for width in WIDTHS if width <= widest_for(shape)]


def flank_reach(width: float) -> tuple[int, int]:
    """The bins from a body's edge at which its flanks begin and end."""
    gap = max(round(width / 6), 1)
    return gap, gap + max(round(0.6 * width), 4)


def threshold(losses: Losses, chance: float, freedom: float) -> float:
    """The score that the best of all places passes with this chance, in a survey with no body."""
    live = np.count_nonzero(losses.weight[SLOPE]) / HOPS_PER_WINDOW
    rows = losses.shape[0]
    places = sum(live / (width * min(width, rows)) for width in widths_for(losses.shape))
    return float(-scipy.special.stdtrit(freedom, chance / max(places, 1)))


def as_usual(score: float, freedom: float) -> float:
    """The score that is as rare, had the scatter been known as well as it usually is."""
    if freedom >= USUAL_FREEDOM:
        return score
    return float(-scipy.special.stdtrit(USUAL_FREEDOM, max(scipy.special.stdtr(freedom, -score), 1e-30)))


class Scanner:
    def __init__(self, losses: Losses) -> None:
        self.shape, self.levels = losses.shape, losses.time_s.shape[-1]
        self._sums = np.zeros((2, 2, self.shape[0] + 1, self.shape[1] + 1, self.levels))
        inner = self._sums[:, :, 1:, 1:]
        np.multiply(losses.t_star_s, losses.weight, out=inner[0])
        inner[1] = losses.weight
        for axis in (2, 3)[self.shape[0] == 1 :]:
            np.cumsum(inner, axis=axis, out=inner)

    def scatters(self) -> Scatters:
        """Neighbouring widths lend each other support, as the wide ones fit few times into a survey."""
        found: dict[int, list[Scatter]] = {}
        for width in widths_for(self.shape):
            rows, columns = self._places(width)
            some = evenly_spread(len(rows), PLACES_FOR_SCATTER)
            difference = self._difference(rows[some], columns[some], width)
            weight = difference.weight * difference.between_flanks
            each = [
                scatter_of(steps_of(Difference(*parts), HOPS_PER_WINDOW))
                for parts in zip(difference.t_star_s, weight, difference.between_flanks, strict=True)
            ]
            if all(each):
                found[width] = [one for one in each if one]
        if not found:
            return {}
        values = np.array([[(one.factor, one.column_s2) for one in each] for each in found.values()])
        values[..., 0] = np.maximum.accumulate(values[..., 0])
        values = scipy.ndimage.convolve1d(values, [0.25, 0.5, 0.25], axis=0, mode="nearest")
        return {
            width: tuple(
                Scatter(factor, column_s2, FREEDOM_PER_BOX * self._boxes_across(width))
                for factor, column_s2 in pair.tolist()
            )
            for width, pair in zip(found, values, strict=True)
        }

    def boxes(self, scatters: Scatters, least: float, where: Bools | None = None) -> list[Box]:
        """Those that score `least` or more, the best first. `where` limits the bins at which they begin."""
        found = [box for width in scatters for box in self._boxes(width, scatters[width], least, where)]
        return sorted(found, key=lambda box: -box.score)

    def best_on(self, inside: Bools, width: float, scatters: Scatters, least: float) -> Box | None:
        """Of the boxes that lie mostly on these bins, and are about as wide."""
        similar = {each: scatters[each] for each in scatters if 0.4 <= each / width <= 1.5}
        nearest = min(scatters, key=lambda each: abs(each - width))
        boxes = self.boxes(similar or {nearest: scatters[nearest]}, least)
        return next((box for box in boxes if inside[box.around()].mean() >= 0.6), None)

    def usual_error_s(self, scatters: Scatters) -> float:
        """Of a step at mid-record and a middling width."""
        width = min(scatters, key=lambda each: abs(each - MIDDLING_WIDTH))
        rows, columns = self._places(width)
        some = evenly_spread(len(rows), PLACES_FOR_SCATTER)
        steps = steps_of(self._difference(rows[some], columns[some], width, SLOPE))
        error_s = np.where(steps.below_s2 < 1, scatters[width][SLOPE].excess(steps)[1], np.nan)
        return float(np.nanmedian(error_s))

    def _boxes(
        self, width: int, scatter: tuple[Scatter, ...], least: float, where: Bools | None
    ) -> Iterator[Box]:
        all_rows, all_columns = self._places(width)
        if where is not None:
            all_rows, all_columns = (each[where[all_rows, all_columns]] for each in (all_rows, all_columns))
        step = max(CELLS_AT_ONCE // self.levels, 1)
        for first in range(0, len(all_rows), step):
            rows, columns = all_rows[first : first + step], all_columns[first : first + step]
            slope = scatter[SLOPE].score(steps_of(self._difference(rows, columns, width, SLOPE)))
            hopeful = slope.max(axis=1) >= least - DIMMING_CREDIT
            rows, columns, slope = rows[hopeful], columns[hopeful], slope[hopeful]
            if len(rows) == 0:
                continue
            dimming = scatter[DIMMING].score(steps_of(self._difference(rows, columns, width, DIMMING)))
            score = np.clip(dimming, slope, slope + DIMMING_CREDIT)
            for place in np.flatnonzero(score.max(axis=1) >= least):
                level = int(score[place].argmax())
                yield Box(int(rows[place]), int(columns[place]), width, level, float(score[place, level]))

    def _boxes_across(self, width: int) -> float:
        return float(np.prod(np.maximum(np.divide(self.shape, width), 1)))

    def _places(self, width: int) -> tuple[Ints, Ints]:
        stride = max(round(width / (4 if self.shape[0] == 1 else 3)), 2)
        rows, columns = (np.arange(0, max(count - width, 0) + 1, stride) for count in self.shape)
        return np.repeat(rows, len(columns)), np.tile(columns, len(rows))

    def _difference(
        self, rows: Ints, columns: Ints, width: int, value: int | slice = slice(None)
    ) -> Difference:
        sums = self._sums[:, value]
        gap, end = flank_reach(width)
        inside, sides = (0, width), ((-end, -gap), (width + gap, width + end))

        def total(down: tuple[int, int], across: tuple[int, int]) -> Floats:
            top, base = (np.minimum(np.maximum(rows + each, 0), self.shape[0]) for each in down)
            left, right = (np.minimum(np.maximum(columns + each, 0), self.shape[1]) for each in across)
            box = sums[..., base, right, :] - sums[..., base, left, :]
            if self.shape[0] > 1:
                box -= sums[..., top, right, :] - sums[..., top, left, :]
            box = box.astype(np.float32)
            box *= box[1] > 1  # Less is rounding.
            return box

        flanks = [(total(inside, sides[0]), total(inside, sides[1]))]
        if self.shape[0] > 1:
            flanks.append((total(sides[0], inside), total(sides[1], inside)))
        return against_flanks(total(inside, inside), flanks)
