"""The background 1/Q of each layer of cells, from the t* of single events less the pockets' share."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.tomography.anomalies import MeanLoss
from qdesk.core.tomography.inversion import CONTRAST, ROUNDING, Problem
from qdesk.core.tomography.misfit import Misfit
from qdesk.core.tomography.picks import MAD_TO_DEVIATION

LAYER_COST = 120.0
ROUNDS = 4
REWEIGHTINGS = 8
DEPTH_RANGES = 4
WIDEST_ERROR = 0.05
BED_PERIODS = 1.3
"""Reflections this far apart are tuned independently."""


@dataclass(frozen=True, eq=False)
class Background:
    inv_q: Floats
    mean: MeanLoss
    """Over the rock, each layer weighted by the time that rays spend in it."""
    misfit: Misfit
    tuning_s: float
    """The scatter of t* that reflectors share and loss does not explain."""
    residual_s: Floats
    """Observed less modelled t*, with no shared term taken off."""


def fit_background(problem: Problem, t_star_s: Floats) -> Background:
    """1/Q ≥ 0 with few steps, under the inversion's penalty on steps, by reweighted least squares."""
    cell, layers = np.arange(problem.cells.size), problem.cells.shape[2]
    summing = scipy.sparse.csr_array((problem.lossy.ravel().astype(np.float32), (cell, cell % layers)))
    times_s = np.concatenate([(block @ summing).toarray() for block in problem.rays.blocks]).T.astype(float)
    steps, inv_q, inflation = np.diff(np.eye(layers), axis=0), np.zeros(layers), 1.0
    misfit = hopeful = Misfit.of_noise(problem.sharing, problem.error_s, problem.period_s)
    for _ in range(ROUNDS):
        normal = np.array([times_s @ misfit.gradient(each) for each in times_s])
        projection = times_s @ misfit.gradient(t_star_s)
        for _ in range(REWEIGHTINGS):
            stiffness = inflation * LAYER_COST / (CONTRAST * np.hypot(steps @ inv_q, ROUNDING))
            root = np.linalg.cholesky(
                normal + steps.T * stiffness @ steps + np.eye(layers) / WIDEST_ERROR**2 / layers
            )
            inv_q = scipy.optimize.nnls(root.T, np.linalg.solve(root, projection), maxiter=30 * layers)[0]
        residual_s = t_star_s - inv_q @ times_s
        misfit = misfit.matched(residual_s, hopeful)
        inflation = misfit.inflation(residual_s)

    # Tuning can pass for a change of Q with depth, so a few ranges of depth are left free.
    share = times_s.sum(axis=1) / times_s.sum()
    ranges = (
        np.minimum(np.cumsum(share) * DEPTH_RANGES, DEPTH_RANGES - 1).astype(int)
        == np.arange(DEPTH_RANGES)[:, None]
    )
    information = ranges @ normal @ ranges.T / inflation + np.eye(DEPTH_RANGES) / WIDEST_ERROR**2
    error = np.sqrt(ranges @ share @ np.linalg.solve(information, ranges @ share))
    tuning_s = MAD_TO_DEVIATION * float(
        np.median(np.abs(_centred(residual_s - misfit.unshared_s(residual_s))))
    )
    # However many picks there are, a record holds few beds, and this is the error of a line through them.
    span_s = max(float(np.ptp(np.quantile(problem.sharing.time_s, (0.02, 0.98)))), problem.period_s)
    floor = tuning_s / span_s * np.sqrt(12 * BED_PERIODS * problem.period_s / span_s)
    return Background(
        inv_q,
        MeanLoss.with_error(float(share @ inv_q), float(np.hypot(error, floor))),
        misfit,
        tuning_s,
        residual_s,
    )


def _centred(values: Floats) -> Floats:
    return values - np.median(values)
