"""One standard lens tried all over the survey: how much it finds by chance, and so what could be seen."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats
from qdesk.core.progress import SILENT, Progress
from qdesk.core.tomography.inversion import Problem
from qdesk.core.tomography.lenses import Lens
from qdesk.core.tomography.misfit import Weighting

PROBE_WAVELENGTHS = (6.0, 2.0)
"""Its length and thickness."""
MOST_PROBES = 240
FEWEST_FOR_CHANCE = 12


@dataclass(frozen=True, eq=False)
class Probes:
    problem: Problem
    lenses: list[Lens]
    """Each has a loss of one metre."""
    errors_m: Floats
    """The standard error of each one's loss, if the misfit were all the truth."""

    @classmethod
    def of(cls, problem: Problem, misfit: Weighting, progress: Progress = SILENT) -> "Probes":
        cells, (length_m, thickness_m) = problem.cells, problem.wavelength_m * np.array(PROBE_WAVELENGTHS)
        places = np.argwhere((problem.rays.coverage() > 0) & problem.lossy)
        apart = np.array([length_m / 2, length_m / 2, thickness_m]) / cells.step_m
        while len(chosen := places[_on_lattice(places, apart)]) > MOST_PROBES:
            apart *= 1.15
        sizes = np.log([length_m, length_m])
        lenses = [
            Lens(1.0, np.log(thickness_m), *at, *sizes) for at in cells.origin_m + chosen * cells.step_m
        ]
        information = np.zeros(len(lenses))
        for number, lens in enumerate(lenses):
            progress.report(number / len(lenses))
            shadow_s = problem.shadow_s(lens.on(cells))
            information[number] = shadow_s @ misfit.gradient(shadow_s)
        return cls(problem, lenses, np.maximum(information, 1e-12) ** -0.5)

    def deviations(self, influence: Floats) -> Floats:
        """By how many of its standard errors each one's loss stands above none; `influence` is `C⁻¹ r`."""
        by_cell = self.problem.rays.adjoint(influence) * self.problem.lossy
        return self.errors_m * [np.vdot(lens.on(self.problem.cells), by_cell) for lens in self.lenses]

    def chance(self, influence: Floats, taken: Bools) -> float:
        """How much more they scatter than their errors say, as a variance, off the columns that are `taken`.

        Errors that run across beds and offsets, as diffractions do, show here and nowhere else.
        """
        cells = self.problem.cells
        free = np.array([not taken[cells.nearest(lens.centre_m)[:2]] for lens in self.lenses], bool)
        telling = self.errors_m <= 2 * np.median(self.errors_m)
        chosen = telling & free if (telling & free).sum() >= FEWEST_FOR_CHANCE else telling
        return max(float(np.mean(self.deviations(influence)[chosen] ** 2)), 1.0)

    def strongest(self, influence: Floats) -> tuple[Lens, float]:
        """The one that stands out most, with the loss that fits, and its deviations."""
        deviations = self.deviations(influence)
        best = int(deviations.argmax())
        return replace(self.lenses[best], loss_m=deviations[best] * self.errors_m[best]), deviations[best]

    def error_by_cell_m(self) -> Floats:
        """That of the nearest."""
        nodes_m = np.stack(self.problem.cells.nodes_m(), axis=-1)
        return self.errors_m[scipy.spatial.KDTree([each.centre_m for each in self.lenses]).query(nodes_m)[1]]


def _on_lattice(places: Floats, apart: Floats) -> Bools:
    """A lattice through the middle one of the cells `places`."""
    return ((places - places[len(places) // 2]) % np.ceil(apart) == 0).all(axis=1)
