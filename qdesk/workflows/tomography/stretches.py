"""The search for pockets, a stretch of the line at a time.

Each stretch has its own references, rays and inversion. So references stay local, memory does not grow with
the line, and the stretches share out the cores. A short line, or a 3-D survey, is one stretch whose rays do.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.progress import SILENT, Progress
from qdesk.core.rays.grid import Grid
from qdesk.core.tomography.anomalies import Pocket
from qdesk.core.tomography.bodies import find_bodies
from qdesk.core.tomography.contrasts import Contrasts
from qdesk.core.tomography.inversion import Problem, departures, invert
from qdesk.core.tomography.misfit import Sharing
from qdesk.core.tomography.paths import place_facets, trace_rays
from qdesk.core.tomography.picks import FEWEST_PICKS, outliers
from qdesk.workflows.engine.blocks import Execution, map_blocks, usable_cores
from qdesk.workflows.tomography.exclusions import Exclusion, are_kept
from qdesk.workflows.tomography.picking import pick_contrasts
from qdesk.workflows.tomography.settings import TomographySettings
from qdesk.workflows.tomography.stacking import Stacked

STRETCH_WAVELENGTHS = 110
FEWEST_SHARED_CELLS = 15_000
MARGIN_WAVELENGTHS = 8
"""Beyond the longest half offset."""


@dataclass(frozen=True, eq=False)
class Excess:
    """What the contrasts show, in some columns of cells."""

    excess: Floats
    """Of 1/Q. For one stretch, without its pockets, which may reach into the next."""
    coverage: Ints
    faintest_m: Floats
    pattern: Floats
    """What comes back of the checkerboard."""
    pockets: list[Pocket]
    contrasts: Contrasts | None
    regularisation: float


@dataclass(frozen=True, eq=False)
class StretchInverter:
    stacked: Stacked
    settings: TomographySettings
    exclusions: list[Exclusion]
    lossy: Bools
    least_excess: float
    pattern: Floats | None

    def __call__(
        self,
        core: range,
        execution: Execution = Execution(jobs=1),  # noqa: B008
        each: Callable[..., Iterator[Any]] = map,
        progress: Progress = SILENT,
    ) -> Excess:
        """Invert the columns `core` along x, with a margin on each side."""
        stacked, settings = self.stacked, self.settings
        wide, cells = self._with_margin(core)
        own = slice(core.start - wide.start, core.stop - wide.start)
        nothing = np.zeros(cells.shape, np.float32)[own]
        blind = Excess(nothing, nothing.astype(int), nothing + np.inf, nothing, [], None, 1.0)
        stations = np.flatnonzero((stacked.columns[:, 0] >= wide.start) & (stacked.columns[:, 0] < wide.stop))
        if not (
            compared := pick_contrasts(
                stacked, stations, settings.picking, execution, progress.part(0, 0.3, "Comparing the beds")
            )
        ):
            return blind
        beds, picks = compared
        kept = ~outliers(picks, beds, settings.outlier_limit) & are_kept(
            self.exclusions, stacked.centres_m, beds, picks
        )
        if kept.sum() < FEWEST_PICKS:
            return blind

        medium, used = stacked.survey.medium(cells), picks.take(kept)
        facets = place_facets(
            medium, stacked.centres_m[beds.station], beds.time_s, beds.slope_s_m, stacked.is_migrated
        )
        rays = trace_rays(
            medium, cells, facets, used, stacked.is_migrated, each, progress.part(0.3, 0.35, "Tracing rays")
        )
        sharing = Sharing.of(used, beds, rays.forward(np.ones(cells.shape)), stacked.wavelength_m)
        problem = Problem(
            rays, used.error_s, sharing, self.lossy[wide], stacked.band.period_s, stacked.wavelength_m
        )
        if not problem.shadow_s(np.ones(cells.shape)).any():
            return blind
        inverting = progress.part(0.35, 1.0 if self.pattern is None else 0.75)
        solution = invert(
            problem,
            used.t_star_s,
            self.least_excess,
            settings.regularisation,
            inverting.part(0, 0.6, "Inverting"),
        )
        bodies = find_bodies(
            problem, used, solution, settings.min_contrast, inverting.part(0.6, 1, "Testing the bodies")
        )
        lenses = sum((fit.lens.on(cells) for fit in bodies.lenses), np.zeros(cells.shape))
        rest = departures(
            problem,
            used.t_star_s,
            solution.misfit,
            lenses,
            self.least_excess,
            settings.regularisation or bodies.inflation,
        )
        residual_s = np.full(len(picks), np.nan)
        residual_s[kept] = used.t_star_s - problem.shadow_s(lenses + rest)
        pattern = nothing
        if self.pattern is not None:
            tested_s = problem.shadow_s(self.pattern[wide]) + residual_s[kept]
            testing = progress.part(0.75, 1, "Checkerboard test")
            pattern = invert(problem, tested_s, self.least_excess, solution.regularisation, testing).excess[
                own
            ]

        reference_s = np.zeros(len(picks))
        reference_s[kept] = solution.misfit.reference_s(residual_s[kept])
        picks = replace(picks, t_star_s=picks.t_star_s - reference_s, kept=kept)
        shown = np.isin(stacked.columns[beds.station[picks.event], 0], core)
        reach = round(2 * stacked.wavelength_m / cells.step_m[0])
        return Excess(
            rest[own],
            rays.coverage()[own],
            bodies.faintest_m[own],
            pattern,
            [
                Pocket.of(problem, fit, bodies.waviness)
                for fit in bodies.lenses
                if own.start - reach <= cells.nearest(fit.lens.centre_m)[0] < own.stop + reach
            ],
            Contrasts(beds, picks.take(shown), (residual_s - reference_s)[shown]),
            solution.regularisation,
        )

    def _with_margin(self, core: range) -> tuple[slice, Grid]:
        cells = self.stacked.cells
        margin_m = (
            self.stacked.survey.midpoints.offset_m.max() / 2 + MARGIN_WAVELENGTHS * self.stacked.wavelength_m
        )
        margin = round(margin_m / cells.step_m[0])
        wide = slice(max(core.start - margin, 0), min(core.stop + margin, cells.shape[0]))
        return wide, cells.columns(wide)


def invert_stretches(inverter: StretchInverter, progress: Progress) -> Excess:
    cells, execution = inverter.stacked.cells, inverter.settings.execution
    length_m = cells.shape[0] * cells.step_m[0]
    count = (
        int(np.ceil(length_m / (STRETCH_WAVELENGTHS * inverter.stacked.wavelength_m))) if cells.is_line else 1
    )
    cores = [
        range(each[0], each[-1] + 1)
        for each in np.array_split(range(cells.shape[0]), min(count, cells.shape[0]))
    ]
    if len(cores) == 1:
        # On a small survey, handing the rays to threads would take longer than summing them.
        jobs = (execution.jobs or usable_cores()) if cells.size > FEWEST_SHARED_CELLS else 1
        with ThreadPoolExecutor(jobs) as pool:
            parts = [inverter(cores[0], execution, pool.map if jobs > 1 else map, progress)]
    else:
        # Threads can heed Cancel inside a stretch; a cluster's workers cannot be sent the question.
        inside = Progress(is_cancelled=progress.is_cancelled)
        function = inverter if execution.scheduler else partial(inverter, progress=inside)
        parts = list(map_blocks(function, cores, execution, progress.part(0, 1, "Inverting")))

    pockets = list(parts[0].pockets)
    for before, part in pairwise(parts):
        pockets += [each for each in part.pockets if not any(each.is_same(old) for old in before.pockets)]
    excess, coverage, faintest_m, pattern = (
        np.concatenate([getattr(part, name) for part in parts])
        for name in ("excess", "coverage", "faintest_m", "pattern")
    )
    contrasts = [part.contrasts for part in parts if part.contrasts]
    return Excess(
        sum((each.fit.lens.on(cells) for each in pockets), excess),
        coverage,
        faintest_m,
        pattern,
        pockets,
        Contrasts.join(contrasts) if contrasts else None,
        float(np.median([part.regularisation for part in parts])),
    )
