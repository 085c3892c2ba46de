"""Which bodies of the inversion's model stand the test of the picks, each as a lens."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats
from qdesk.core.progress import SILENT, Progress
from qdesk.core.tomography.inversion import Problem, Solution
from qdesk.core.tomography.lenses import FittedLens, Lens, fit_lens
from qdesk.core.tomography.misfit import WaveMisfit, Weighting
from qdesk.core.tomography.picks import Picks
from qdesk.core.tomography.probes import Probes

LEAST_DEVIATIONS = 5.0
"""Thousands of places are searched, so two or three standard errors would arise by chance."""
FAINTEST_WAVELENGTHS = 0.03
"""Excess 1/Q times thickness. This much adds a sixteenth of a period to t*. At an edge, twice it."""
WIDEST_FRINGE_WAVELENGTHS = 2.2
RIM_SHARE = 0.4
"""A body ends where its excess falls to this share of its core's."""
MOST_ADDED = 6
MOST_UNDERFIT = 4.0
WAVY_INFLATION = 1.25
BLUR_WAVELENGTHS = 0.8
TREND_WAVELENGTHS = 35
LONGEST_SHARE = 0.5
"""Of the survey. A longer body would be its own reference."""


@dataclass(frozen=True, eq=False)
class Bodies:
    lenses: list[FittedLens]
    waviness: float
    """From 0, where the residuals are noise, to 1, where they run along the beds as waves make them."""
    inflation: float
    """The factor on the misfit's variances that chance findings call for."""
    faintest_m: Floats
    """For each cell, the least loss at which a standard lens there would be listed."""


def find_bodies(
    problem: Problem, picks: Picks, solution: Solution, least_excess: float, progress: Progress = SILENT
) -> Bodies:
    waviness = float(np.clip((solution.inflation - 1) / (WAVY_INFLATION - 1), 0, 1))
    misfit: Weighting = solution.misfit
    if waviness > 0:
        misfit = WaveMisfit(
            solution.misfit,
            picks.midpoint_m,
            waviness * BLUR_WAVELENGTHS * problem.wavelength_m,
            TREND_WAVELENGTHS * problem.wavelength_m if problem.lossy.all() else None,
        )
    probes = Probes.of(problem, misfit, progress.part(0, 0.3))
    gap_cells = round(problem.wavelength_m / problem.cells.step_m[2])
    cores = _cores(solution.excess, least_excess * 2 / 3, gap_cells)
    search = _Search(
        problem, picks.t_star_s, misfit, probes, solution.residual_s, waviness, progress.part(0.3, 1)
    )
    for core in cores:
        search.add(Lens.around(problem.cells, solution.excess, core))
    search.settle()
    # The inversion's penalty can flatten a faint pocket that a lens of the right size still finds.
    for _ in range(MOST_ADDED):
        lens, deviations = probes.strongest(search.influence())
        if deviations < (LEAST_DEVIATIONS - 1) * np.sqrt(search.inflation) or not search.try_adding(lens):
            break
    faintest_m = LEAST_DEVIATIONS * np.sqrt(search.inflation) * probes.error_by_cell_m()
    longest_m = LONGEST_SHARE * problem.cells.step_m[0] * max(problem.cells.shape[:2])
    return Bodies(
        [
            each
            for each in search.fits
            if each.lens.excess >= least_excess
            and each.lens.sizes_m[: 2 - problem.cells.is_line].min() <= longest_m
        ],
        waviness,
        search.inflation,
        np.maximum(faintest_m, FAINTEST_WAVELENGTHS * problem.wavelength_m),
    )


def _cores(excess: Floats, least_excess: float, gap_cells: int) -> Iterator[Bools]:
    """Connected cells above the least excess, cut back to their cores so that a halo joins no two."""
    parts = scipy.ndimage.label(excess > least_excess)[0]
    cores = np.zeros(excess.shape, bool)
    for number, box in enumerate(scipy.ndimage.find_objects(parts), 1):
        inside = parts[box] == number
        cores[box] |= inside & (excess[box] >= RIM_SHARE * np.quantile(excess[box][inside], 0.9))
    # Rays cannot tell two cores less than a wavelength apart in depth from one.
    above, below = (np.zeros_like(cores) for _ in range(2))
    for step in range(1, gap_cells + 1):
        above[..., step:] |= cores[..., :-step]
        below[..., :-step] |= cores[..., step:]
    parts = scipy.ndimage.label(cores | (above & below), np.ones((3, 3, 3)))[0]
    return (parts == number for number in np.flatnonzero(np.bincount(parts[cores], minlength=1) > 1))


class _Search:
    """Lenses are fitted in turn, each to what the others leave; the needless are merged or dropped."""

    def __init__(
        self,
        problem: Problem,
        t_star_s: Floats,
        misfit: Weighting,
        probes: Probes,
        left_s: Floats,
        waviness: float,
        progress: Progress,
    ) -> None:
        """`left_s` is what the cells of the inversion left of the picks."""
        self.problem, self.misfit, self.probes, self.progress = problem, misfit, probes, progress
        self.waviness = waviness
        self.starts: list[Lens] = []
        self.fits: list[FittedLens] = []
        self.residual_s, self.fitted = t_star_s.copy(), itertools.count()
        self.least_inflation = self.inflation = probes.chance(
            misfit.gradient(left_s), np.zeros(problem.cells.shape[:2], bool)
        )

    def influence(self) -> Floats:
        return self.misfit.gradient(self.residual_s)

    def add(self, start: Lens, fit: FittedLens | None = None) -> None:
        self.starts.append(start)
        self.fits.append(fit or FittedLens(start, np.zeros((2, 2)), 0.0))
        self.residual_s -= self._shadow_s(self.fits[-1].lens)

    def settle(self) -> None:
        self._refit()
        while self._merge():
            pass
        self._drop()
        self._weigh()
        self._refit()
        while self._merge() or self._drop():
            self._weigh()

    def try_adding(self, start: Lens) -> bool:
        count, fit = len(self.fits), self._fit(start, start)
        if self._merit(fit) >= LEAST_DEVIATIONS:
            self.add(start, fit)
            self.settle()
        return len(self.fits) > count

    def _shadow_s(self, lens: Lens) -> Floats:
        return self.problem.shadow_s(lens.on(self.problem.cells))

    def _take(self, number: int) -> tuple[Lens, FittedLens]:
        self.residual_s += self._shadow_s(self.fits[number].lens)
        return self.starts.pop(number), self.fits.pop(number)

    def _fit(self, start: Lens, guess: Lens) -> FittedLens:
        self.progress.report(1 - 20 / (20 + next(self.fitted)))
        return fit_lens(
            self.problem, self.misfit, self.residual_s, start, guess, self.inflation, self.waviness
        )

    def _refit(self) -> None:
        for _ in range(len(self.fits)):
            start, fit = self._take(0)
            self.add(start, self._fit(start, fit.lens))

    def _footprint(self, lens: Lens) -> Bools:
        return np.asarray(lens.filling(self.problem.cells).any(axis=2))

    def _weigh(self) -> None:
        taken = np.zeros(self.problem.cells.shape[:2], bool)
        for each in self.fits:
            taken |= self._footprint(each.lens)
        # The cells fit some of the errors, but a lens leaves some of a ragged body.
        self.inflation = min(
            self.probes.chance(self.influence(), taken), MOST_UNDERFIT * self.least_inflation
        )

    def _merit(self, fit: FittedLens) -> float:
        """Its deviations; but none if it is faint, or as narrow as a fringe of diffraction."""
        lens, cells, wavelength_m = fit.lens, self.problem.cells, self.problem.wavelength_m
        narrowest_m = wavelength_m * min(np.sqrt(self.inflation), WIDEST_FRINGE_WAVELENGTHS)
        sizes_m = lens.sizes_m[: 1 if cells.is_line else 2]
        faintest_m = FAINTEST_WAVELENGTHS * wavelength_m * (1 + lens.touches_edge(cells))
        return fit.deviations if sizes_m.max() >= narrowest_m and lens.loss_m >= faintest_m else 0.0

    def _drop(self) -> bool:
        weak = [number for number, fit in enumerate(self.fits) if self._merit(fit) < LEAST_DEVIATIONS]
        for number in reversed(weak):
            self._take(number)
        return bool(weak)

    def _merge(self) -> bool:
        """Make one of two lenses that lie over each other or touch, if it fits the picks nearly as well."""
        cells = self.problem.cells
        footprints = [self._footprint(each.lens) for each in self.fits]
        for first, second in itertools.combinations(range(len(self.fits)), 2):
            if not (footprints[first] & footprints[second]).any():
                continue
            before = self.residual_s @ self.influence()
            kept = self.starts.copy(), self.fits.copy(), self.residual_s.copy()
            both = self._take(second)[1].lens.on(cells) + self._take(first)[1].lens.on(cells)
            if (both > 0).any():
                start = Lens.around(cells, both, both > 0)
                self.add(start, self._fit(start, start))
            if self.residual_s @ self.influence() - before < 2 * LEAST_DEVIATIONS**2 * self.inflation:
                return True
            self.starts, self.fits, self.residual_s = kept
        return False
