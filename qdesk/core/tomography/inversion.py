"""The excess 1/Q of each cell from contrasts of t* along rays: robust, sparse and edge-preserving.

The excess a minimises

    ½ rᵀ C⁻¹ r + λ (Σ faces · φ(step of a) + Σ cells · φ(a))

where r is the residual t*. At first φ(x) = |x| / δ, which has one minimum; then `φ(x) = ln(1 + |x| / δ)`,
which stops charging for a strong pocket's contrast and so does not smear it along the rays. λ is smaller
around broad bodies than elsewhere.
"""

import itertools
from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats
from qdesk.core.progress import SILENT, Progress
from qdesk.core.rays.grid import Grid
from qdesk.core.tomography.misfit import Misfit, Sharing
from qdesk.core.tomography.operator import RayTimes

CONTRAST = 0.02
"""δ, in 1/Q."""
BODY_CONTRAST = 0.007
ROUNDING = 0.0015
"""|x| is rounded off within this much 1/Q of zero."""
FACE_COSTS = (7.0, 7.0, 0.85)
"""For a face one wavelength across. Rocks lie in layers, and a dear roof would make pockets tall."""
CELL_COST = 3.0
AMPLE_DEVIATIONS = 8.0
"""λ is at its full size where δ in a block one wavelength across is this many standard errors."""
LEAST_SPARSENESS = 0.15
SPECKLE_COST = 2.0
"""The factor on λ outside broad bodies. The logarithm alone would let single cells grow without bound."""
STAGES = ((False, 40), (False, 60), (True, 50), (True, 60))
"""Whether φ is the logarithm, and the most iterations. Weights and λ are renewed after the first two."""


@dataclass(frozen=True, eq=False)
class Problem:
    rays: RayTimes
    error_s: Floats
    sharing: Sharing
    lossy: Bools
    """False for cells of water."""
    period_s: float
    wavelength_m: float

    @property
    def cells(self) -> Grid:
        return self.rays.cells

    def shadow_s(self, inv_q: Floats) -> Floats:
        """Each ray's t*, with none in the water."""
        return self.rays.forward(inv_q * self.lossy)


@dataclass(frozen=True, eq=False)
class Solution:
    excess: Floats
    misfit: Misfit
    inflation: float
    regularisation: float
    residual_s: Floats
    """Observed less modelled t*, with no shared term taken off."""


def invert(
    problem: Problem,
    t_star_s: Floats,
    least_excess: float,
    regularisation: float | None = None,
    progress: Progress = SILENT,
) -> Solution:
    """The misfit is in units of the picks' own scatter, so λ is 1 where their errors are independent.

    Left to itself, λ grows by as much as residuals add up along reflectors.
    """
    misfit = hopeful = Misfit.of_noise(problem.sharing, problem.error_s, problem.period_s, relative=True)
    inflation, model = 1.0, np.zeros(problem.cells.shape)
    for number, (focusing, iterations) in enumerate(STAGES):
        strength = regularisation or inflation
        local = np.full(model.shape, _sparseness(problem, misfit))
        if focusing:
            local[~_near_bodies(problem, model, may_grow=number < len(STAGES) - 1)] = SPECKLE_COST
        objective = _Objective(problem, t_star_s, misfit, strength * local, least_excess, focusing)
        stage = progress.part(number / len(STAGES), (number + 1) / len(STAGES))
        model = np.maximum(objective.minimise(model, iterations, stage), least_excess)
        if not focusing:  # The logarithm has many minima, and rounding must not choose the weights.
            residual_s = t_star_s - problem.shadow_s(model)
            misfit = misfit.matched(residual_s, hopeful)
            inflation = misfit.inflation(residual_s)
    return Solution(model * problem.lossy, misfit, inflation, strength, residual_s)


def departures(
    problem: Problem, t_star_s: Floats, misfit: Misfit, known: Floats, least_excess: float, strength: float
) -> Floats:
    """What the picks ask for beyond the excess that is `known`."""
    costs = np.full(known.shape, SPECKLE_COST * strength)
    objective = _Objective(problem, t_star_s - problem.shadow_s(known), misfit, costs, -np.inf, False)
    return np.maximum(objective.minimise(0 * known, 100, SILENT), least_excess - known) * problem.lossy


def _sparseness(problem: Problem, misfit: Misfit) -> float:
    """Noise pulls on a cell as the root of the weight of its rays, so fewer rays need less λ to resist it."""
    by_cell = problem.rays.adjoint(misfit.weight * problem.period_s)
    sides = problem.wavelength_m / np.array(problem.cells.step_m)
    in_block = sides[::2].prod() if problem.cells.is_line else sides.prod()
    deviations = CONTRAST * np.sqrt(in_block * np.median(by_cell[by_cell > 0]))
    return float(np.clip(deviations / AMPLE_DEVIATIONS, LEAST_SPARSENESS, 1))


def _near_bodies(problem: Problem, model: Floats, may_grow: bool) -> Bools:
    """Around where the excess is high over more than a wavelength sideways."""
    sides = np.maximum(np.rint(problem.wavelength_m / np.array(problem.cells.step_m)), 1).astype(int)
    width = np.maximum(sides[:2] + 1, 3)
    excess = scipy.ndimage.uniform_filter1d(model, sides[2], axis=2)
    broad = scipy.ndimage.grey_opening(excess, (*width, 1)) > BODY_CONTRAST
    return scipy.ndimage.maximum_filter(broad, (3, 3, 2 * sides[2] + 1) if may_grow else (3, 3, 1))


class _Objective:
    def __init__(
        self,
        problem: Problem,
        t_star_s: Floats,
        misfit: Misfit,
        strength: Floats,
        least_excess: float,
        focusing: bool,
    ) -> None:
        """`strength` is the λ of each cell."""
        self.problem, self.t_star_s, self.misfit, self.focusing = problem, t_star_s, misfit, focusing
        self.least_excess, cells = least_excess, problem.cells
        self.axes = (0, 2) if cells.is_line else (0, 1, 2)
        sides = np.array(cells.step_m) / problem.wavelength_m
        volume = float(sides[list(self.axes)].prod())
        self.cell_cost = strength * CELL_COST * volume
        self.face_costs = []
        self.stiffness = self.cell_cost.copy()
        for axis in self.axes:
            costs = strength * FACE_COSTS[axis] * volume / sides[axis]
            self.stiffness += 2 * costs
            self.face_costs.append(np.minimum(costs.swapaxes(0, axis)[1:], costs.swapaxes(0, axis)[:-1]))

    def minimise(self, model: Floats, iterations: int, progress: Progress) -> Floats:
        """By L-BFGS, in unknowns that are scaled to move alike."""
        # Near the inverse root of the Hessian's diagonal. A ray couples its cells, which stiffens each.
        of_rays = self.problem.rays.adjoint(self.misfit.weight * self.problem.period_s)
        scale, calls = (of_rays + self.stiffness / (CONTRAST * ROUNDING)) ** -0.5, itertools.count(1)

        def scaled(step: Floats) -> tuple[float, Floats]:
            progress.report(min(next(calls) / iterations, 1.0))
            value, gradient = self(model + scale * step.reshape(model.shape))
            return value, (scale * gradient).ravel()

        options = {"maxiter": iterations, "maxcor": 6, "ftol": 1e-7}
        found = scipy.optimize.minimize(
            scaled, np.zeros(model.size), jac=True, method="L-BFGS-B", options=options
        )
        return model + scale * found.x.reshape(model.shape)

    def __call__(self, excess: Floats) -> tuple[float, Floats]:
        rays, lossy = self.problem.rays, self.problem.lossy
        residual_s = rays.forward(np.maximum(excess, self.least_excess) * lossy) - self.t_star_s
        influence = self.misfit.gradient(residual_s)
        value, gradient = self._penalty(excess, self.cell_cost)
        gradient += rays.adjoint(influence) * (lossy & (excess > self.least_excess))
        for axis, cost in zip(self.axes, self.face_costs, strict=True):
            of_steps, slope = self._penalty(np.diff(excess.swapaxes(0, axis), axis=0), cost)
            gradient.swapaxes(0, axis)[1:] += slope
            gradient.swapaxes(0, axis)[:-1] -= slope
            value += of_steps
        return value + residual_s @ influence / 2, gradient

    def _penalty(self, values: Floats, cost: Floats) -> tuple[float, Floats]:
        size = np.sqrt(values * values + ROUNDING**2)
        if self.focusing:
            raised = size + CONTRAST
            return (cost * np.log(raised / (CONTRAST + ROUNDING))).sum(), cost * values / (size * raised)
        return (cost * (size - ROUNDING)).sum() / CONTRAST, cost * values / (size * CONTRAST)
