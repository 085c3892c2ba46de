"""Bodies of high 1/Q, each with its excess t*, its Q, and their intervals."""

from dataclasses import dataclass, replace

import numpy as np

from qdesk.core.arrays import Bools, Floats
from qdesk.core.rays.grid import Grid
from qdesk.core.stored import stored
from qdesk.core.tomography.inversion import Problem
from qdesk.core.tomography.lenses import FittedLens, Lens

CALIBRATION_ERROR = 0.05
"""The standard error of the scale of all t*, which comes from the reference spectrum."""
LOSS_ERRORS = (CALIBRATION_ERROR, 0.11)
THICKNESS_ERRORS = (0.2, 0.42)
"""Of the logarithms, beyond the fit's own: where rays explain the picks, and where waves do."""
REFILLED_SHARE = 0.06
"""Diffraction and multiples fill in this much of a shadow: the mean over twelve wave-equation lines."""
Z_95 = 1.96


@stored("mean-loss")
@dataclass(frozen=True)
class MeanLoss:
    """1/Q and its 95% interval."""

    inv_q: float
    low: float
    high: float

    @classmethod
    def with_error(cls, inv_q: float, error: float) -> "MeanLoss":
        margin = Z_95 * float(np.hypot(error, CALIBRATION_ERROR * inv_q))
        return cls(inv_q, inv_q - margin, inv_q + margin)


@stored("anomaly")
@dataclass(frozen=True)
class Anomaly:
    centre_m: tuple[float, float, float]
    """Local x, y and depth."""
    size_m: tuple[float, float, float]
    loss: MeanLoss
    deviations: float
    """How many standard errors its shadow stands above none."""
    flag: str
    excess_t_star_s: tuple[float, float, float] = (np.nan, np.nan, np.nan)
    """Two-way, straight down through its centre; then the bounds of its 95% interval."""


@dataclass(frozen=True)
class Pocket:
    """An anomaly before the background is known."""

    fit: FittedLens
    waviness: float
    flags: tuple[str, ...]

    @classmethod
    def of(cls, problem: Problem, fit: FittedLens, waviness: float) -> "Pocket":
        gain = 1 / (1 - REFILLED_SHARE * waviness)
        lens, scales = replace(fit.lens, loss_m=gain * fit.lens.loss_m), np.array([gain, 1])
        fit = FittedLens(lens, fit.covariance * np.outer(scales, scales), fit.deviations)
        return cls(fit, waviness, _flags(problem, lens))

    def is_same(self, other: "Pocket") -> bool:
        """Whether two stretches of a line have found one body."""
        one, two = self.fit.lens, other.fit.lens
        along_m, _, down_m = np.abs(np.subtract(one.centre_m, two.centre_m))
        return (
            along_m < max(one.sizes_m[0], two.sizes_m[0]) / 2 and down_m < one.thickness_m + two.thickness_m
        )

    def cells_inside(self, cells: Grid) -> Bools:
        filling = self.fit.lens.filling(cells)
        return filling >= filling.max() / 2

    def described(self, cells: Grid, time_s: Floats, background: Floats, background_error: float) -> Anomaly:
        """`time_s` is the vertical two-way time of each cell, and `background` the 1/Q of each layer."""
        lens, (i, j, k) = self.fit.lens, cells.nearest(self.fit.lens.centre_m)
        t_star_s = float(lens.loss_m * np.gradient(time_s[i, j], cells.step_m[2])[k])
        in_logarithms = np.array([1 / lens.loss_m, -1])
        of_loss = np.hypot(
            np.sqrt(self.fit.covariance[0, 0]) / lens.loss_m, np.interp(self.waviness, (0, 1), LOSS_ERRORS)
        )
        beyond = np.interp(self.waviness, (0, 1), THICKNESS_ERRORS)
        of_excess = np.sqrt(
            in_logarithms @ self.fit.covariance @ in_logarithms + beyond**2 + CALIBRATION_ERROR**2
        )
        reach = np.hypot(
            lens.excess * np.expm1(Z_95 * of_excess * np.array([-1, 1])), Z_95 * background_error
        )
        inv_q = float(background[k] + lens.excess)
        length_m, width_m = lens.sizes_m.tolist()
        if not cells.is_line and np.cos(2 * lens.turn_rad) < 0:
            length_m, width_m = width_m, length_m
        return Anomaly(
            lens.centre_m,
            (length_m, width_m * (not cells.is_line), lens.thickness_m),
            MeanLoss(
                inv_q,
                float(max(inv_q - reach[0], lens.excess * np.exp(-Z_95 * of_excess))),
                float(inv_q + reach[1]),
            ),
            float(self.fit.deviations),
            "; ".join(self.flags),
            (t_star_s, float(t_star_s * np.exp(-Z_95 * of_loss)), float(t_star_s * np.exp(Z_95 * of_loss))),
        )


def _flags(problem: Problem, lens: Lens) -> tuple[str, ...]:
    """What is doubtful about the body that a lens stands for."""
    cells, sharing = problem.cells, problem.sharing
    shadow_s = problem.shadow_s(lens.on(cells))
    crossing = shadow_s > shadow_s.max() / 4
    flags = []
    if np.median(np.bincount(sharing.event)[sharing.event[crossing]]) < 2:
        flags.append("each place is seen at one offset, so it may be tuning or a change with offset")
    if problem.lossy.all() and lens.depth_m - lens.thickness_m / 2 < problem.wavelength_m:
        flags.append("it is close to the ground, so it may be the weathered layer or poor coupling")
    if lens.touches_edge(cells):
        flags.append("at the edge of the survey, so it may stand for loss beyond it")
    if len(np.unique(sharing.reflector[crossing])) < 2:
        flags.append("no deeper reflector confirms it, so it may be the tuning of thin beds")
    return tuple(flags)
