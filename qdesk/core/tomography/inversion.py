"""Gridded 1/Q ≥ 0 from t* along rays: robust, sparse and edge-preserving.

The model is a background b(z) and an excess a, with `1/Q = max(b + a, 0)`. It minimises

    ½ rᵀ C⁻¹ r + λ (Σ faces · φ(step of a) + Σ cells · φ(a) + Σ layers · φ(step of b))

where r is the residual t*. At first φ(x) = |x| / δ, which has one minimum; then `φ(x) = ln(1 + |x| / δ)`,
which stops charging for a strong pocket's contrast and so does not smear it along the rays. λ is smaller
around broad bodies than elsewhere.
"""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats
from qdesk.core.progress import SILENT, Progress
from qdesk.core.rays.grid import Grid
from qdesk.core.tomography.misfit import Misfit, Sharing

CONTRAST = 0.02
"""δ, in 1/Q."""
BODY_CONTRAST = 0.007
ROUNDING = 0.0015
"""|x| is rounded off within this much 1/Q of zero."""
FACE_COSTS = (7.0, 7.0, 0.85)
"""For a face one wavelength across. Rocks lie in layers, and a dear roof would make pockets tall."""
CELL_COST = 3.0
LAYER_COST = 120.0
AMPLE_DEVIATIONS = 8.0
"""λ is at its full size where δ in a block one wavelength across is this many standard errors."""
LEAST_SPARSENESS = 0.15
SPECKLE_COST = 2.0
"""The factor on λ outside broad bodies. The logarithm alone would let single cells grow without bound."""
STAGES = ((False, 60), (False, 100), (True, 100), (True, 100), (True, 140))
"""Whether φ is the logarithm, and the most iterations. Weights and λ are renewed between stages."""


@dataclass(frozen=True, eq=False)
class Problem:
    cells: Grid
    times_s: Any
    """The sparse matrix, picks × cells, of the time that each ray spends in each cell."""
    error_s: Floats
    sharing: Sharing
    lossy: Bools
    """False for cells of water."""
    period_s: float
    wavelength_m: float

    def along_rays_s(self, by_cell: Floats | Bools) -> Floats:
        """Each ray's integral over time of a grid: its t* for 1/Q, or its time inside a mask."""
        # A wider type than the matrix's would make SciPy copy the whole matrix.
        summed_s: Floats = self.times_s @ by_cell.ravel().astype(np.float32)
        return summed_s


@dataclass(frozen=True, eq=False)
class Solution:
    inv_q: Floats
    background: Floats
    """1/Q of each layer of cells."""
    misfit: Misfit
    inflation: float
    regularisation: float
    residual_s: Floats
    """Observed less modelled t*, with no shared term taken off."""


def invert(
    problem: Problem, t_star_s: Floats, regularisation: float | None = None, progress: Progress = SILENT
) -> Solution:
    """The misfit is in units of the picks' own scatter, so λ is 1 where their errors are independent.

    Left to itself, λ grows by as much as residuals add up along reflectors.
    """
    misfit = hopeful = Misfit.of_noise(problem.sharing, problem.error_s, problem.period_s)
    excess_variance = 1.0
    vertical_s = problem.along_rays_s(problem.lossy)
    influence = misfit.gradient(vertical_s.astype(float))
    model = np.zeros(problem.cells.size + problem.cells.shape[2])
    model[problem.cells.size :] = np.clip(
        influence @ t_star_s / max(influence @ vertical_s, 1e-30), 2 * ROUNDING, 0.2
    )
    for number, (focusing, iterations) in enumerate(STAGES):
        strength = regularisation or excess_variance
        local = np.full(problem.cells.shape, _sparseness(problem, misfit))
        if focusing:
            local[~_near_bodies(problem, model, may_grow=number < len(STAGES) - 1)] = SPECKLE_COST
        objective = _Objective(problem, t_star_s, misfit, strength, local, focusing)
        model = objective.minimise(
            model, iterations, progress.part(number / len(STAGES), (number + 1) / len(STAGES))
        )
        inv_q = np.maximum(objective.total(model), 0) * problem.lossy
        residual_s = t_star_s - problem.along_rays_s(inv_q)
        misfit = misfit.matched(residual_s, hopeful)
        excess_variance = misfit.inflation(residual_s)
    background = np.maximum(model[problem.cells.size :], 0)
    return Solution(inv_q, background, misfit, excess_variance, strength, residual_s)


def _sparseness(problem: Problem, misfit: Misfit) -> float:
    """Noise pulls on a cell as the root of the weight of its rays, so fewer rays need less λ to resist it."""
    by_cell = problem.times_s.T @ (misfit.weight * problem.period_s).astype(np.float32)
    sides = problem.wavelength_m / np.array(problem.cells.step_m)
    in_block = sides[::2].prod() if problem.cells.is_line else sides.prod()
    deviations = CONTRAST * np.sqrt(in_block * np.median(by_cell[(by_cell > 0) & problem.lossy.ravel()]))
    return float(np.clip(deviations / AMPLE_DEVIATIONS, LEAST_SPARSENESS, 1))


def _near_bodies(problem: Problem, model: Floats, may_grow: bool) -> Bools:
    """Around where the excess is high over more than a wavelength sideways."""
    cells = problem.cells
    sides = np.maximum(np.rint(problem.wavelength_m / np.array(cells.step_m)), 1).astype(int)
    width = np.maximum(sides[:2] + 1, 3)
    excess = scipy.ndimage.uniform_filter1d(model[: cells.size].reshape(cells.shape), sides[2], axis=2)
    broad = scipy.ndimage.grey_opening(excess, (*width, 1)) > BODY_CONTRAST
    return scipy.ndimage.maximum_filter(broad, (3, 3, 2 * sides[2] + 1) if may_grow else (3, 3, 1))


class _Objective:
    """The model is one vector: the excess of each cell, and then the background of each layer."""

    def __init__(
        self,
        problem: Problem,
        t_star_s: Floats,
        misfit: Misfit,
        strength: float,
        local: Floats,
        focusing: bool,
    ) -> None:
        """λ is `strength`, times `local` for the excess."""
        self.problem, self.t_star_s, self.misfit, self.focusing = problem, t_star_s, misfit, focusing
        cells, self.spreading = problem.cells, problem.times_s.T
        self.axes = (0, 2) if cells.is_line else (0, 1, 2)
        sides = np.array(cells.step_m) / problem.wavelength_m
        volume = float(sides[list(self.axes)].prod())
        self.cell_cost = strength * local * CELL_COST * volume
        self.face_costs = []
        self.stiffness = self.cell_cost.copy()
        for axis in self.axes:
            costs = strength * local * FACE_COSTS[axis] * volume / sides[axis]
            self.stiffness += 2 * costs
            self.face_costs.append(np.minimum(costs.swapaxes(0, axis)[1:], costs.swapaxes(0, axis)[:-1]))
        self.layer_cost = strength * LAYER_COST

    def total(self, model: Floats) -> Floats:
        cells = self.problem.cells
        return model[: cells.size].reshape(cells.shape) + model[cells.size :]

    def minimise(self, model: Floats, iterations: int, progress: Progress) -> Floats:
        """By L-BFGS, in unknowns that are scaled to move alike."""
        count, calls = self.problem.cells.size, itertools.count(1)
        cell_scale, layer_scale = self._cell_scale(), self._layer_scale()

        def moved(step: Floats) -> Floats:
            return model + np.concatenate([cell_scale * step[:count], layer_scale @ step[count:]])

        def scaled(step: Floats) -> tuple[float, Floats]:
            progress.report(min(next(calls) / iterations, 1.0))
            value, gradient = self(moved(step))
            return value, np.concatenate([cell_scale * gradient[:count], gradient[count:] @ layer_scale])

        options = {"maxiter": iterations, "maxcor": 6, "ftol": 1e-7}
        return moved(
            scipy.optimize.minimize(scaled, 0 * model, jac=True, method="L-BFGS-B", options=options).x
        )

    def __call__(self, model: Floats) -> tuple[float, Floats]:
        problem, cells = self.problem, self.problem.cells
        total = self.total(model)
        lossy = problem.lossy & (total > 0)
        residual_s = problem.along_rays_s(total * lossy) - self.t_star_s
        influence = self.misfit.gradient(residual_s)
        by_cell = (self.spreading @ influence.astype(np.float32)).reshape(cells.shape) * lossy.astype(float)
        by_layer = by_cell.sum(axis=(0, 1))
        excess, background = model[: cells.size].reshape(cells.shape), model[cells.size :]
        value, slope = self._penalty(excess, self.cell_cost)
        value += residual_s @ influence / 2
        by_cell += slope
        for axis, cost in zip(self.axes, self.face_costs, strict=True):
            value += self._add_steps(excess, by_cell, axis, cost)
        value += self._add_steps(background, by_layer, 0, self.layer_cost)
        return value, np.concatenate([by_cell.ravel(), by_layer])

    def _add_steps(self, values: Floats, gradient: Floats, axis: int, cost: Floats | float) -> float:
        values, gradient = values.swapaxes(0, axis), gradient.swapaxes(0, axis)
        value, slope = self._penalty(values[1:] - values[:-1], cost)
        gradient[1:] += slope
        gradient[:-1] -= slope
        return value

    def _penalty(self, values: Floats, cost: Floats | float) -> tuple[float, Floats]:
        size = np.sqrt(values * values + ROUNDING**2)
        if self.focusing:
            raised = size + CONTRAST
            return (cost * np.log(raised / (CONTRAST + ROUNDING))).sum(), cost * values / (size * raised)
        return (cost * (size - ROUNDING)).sum() / CONTRAST, cost * values / (size * CONTRAST)

    def _cell_scale(self) -> Floats:
        """Near the inverse root of the Hessian's diagonal. A ray couples its cells, which stiffens each."""
        problem = self.problem
        of_rays = self.spreading @ (self.misfit.weight * problem.period_s).astype(np.float32)
        return (of_rays + self.stiffness.ravel() / (CONTRAST * ROUNDING)) ** -0.5

    def _layer_scale(self) -> Floats:
        """The inverse Cholesky factor of the background's Hessian: its layers are tightly coupled."""
        problem = self.problem
        cell, layers = np.arange(problem.cells.size), problem.cells.shape[2]
        summing = scipy.sparse.csr_array((problem.lossy.ravel().astype(np.float32), (cell, cell % layers)))
        in_layers = (problem.times_s @ summing).T.tocsr().astype(float)
        of_rays = [in_layers @ self.misfit.gradient(row.toarray().ravel()) for row in in_layers]
        steps = np.diff(np.eye(layers), axis=0)
        of_steps = steps.T @ steps * self.layer_cost / (CONTRAST * ROUNDING)
        return np.linalg.inv(
            np.linalg.cholesky(np.array(of_rays) + of_steps + np.eye(layers) / CONTRAST**2)
        ).T
