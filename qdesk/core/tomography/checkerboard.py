"""The checkerboard test: what the same rays, noise and inversion make of a known pattern."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Bools, Floats
from qdesk.core.progress import SILENT, Progress
from qdesk.core.stored import stored
from qdesk.core.tomography.inversion import Problem, Solution, invert

EXCESS = 0.04
SQUARE_WAVELENGTHS = (4.5, 2.5)
"""Width and height."""


@stored("checkerboard")
@dataclass(frozen=True, eq=False)
class Checkerboard:
    true_inv_q: Floats
    inv_q: Floats
    square_m: tuple[float, float]

    def correlation(self, where: Bools) -> float:
        """Between the pattern and what came back, over some cells; zero if either is uniform there."""
        true, found = (each[where] - each[where].mean() for each in (self.true_inv_q, self.inv_q))
        return float(true @ found / max(np.linalg.norm(true) * np.linalg.norm(found), 1e-12))


def run_checkerboard(
    problem: Problem,
    solution: Solution,
    background_inv_q: float,
    square_m: tuple[float, float] | None,
    progress: Progress = SILENT,
) -> Checkerboard:
    cells = problem.cells
    width_m, height_m = square_m or (problem.wavelength_m * each for each in SQUARE_WAVELENGTHS)
    counts = np.maximum(np.rint(np.array([width_m, width_m, height_m]) / cells.step_m), 1).astype(int)
    along, across, row = (
        index // count for index, count in zip(np.indices(cells.shape), counts, strict=True)
    )
    # Every second row is empty. In a full pattern the shadows cancel, which says little about pockets.
    dark = (row % 2) * ((along + across + row // 2) % 2)
    true_inv_q = ((background_inv_q + EXCESS * dark) * problem.lossy).astype(np.float32)

    noise_s = solution.misfit.draw_s(np.random.default_rng(0))
    found = invert(problem, problem.along_rays_s(true_inv_q) + noise_s, solution.regularisation, progress)
    sides_m = counts * cells.step_m
    return Checkerboard(true_inv_q, found.inv_q.astype(np.float32), (float(sides_m[0]), float(sides_m[2])))
