"""A lens fitted to each body, with no penalty to shrink it, and with the covariance of its few parameters.

A lens is a superellipsoid of even 1/Q, anything from an ellipsoid to a box.
"""

from dataclasses import astuple, dataclass, replace

import numpy as np

from qdesk.core.arrays import Bools, Floats
from qdesk.core.rays.grid import Grid
from qdesk.core.tomography.inversion import Problem
from qdesk.core.tomography.misfit import Weighting

MOST_STEPS = 16
SETTLED = 0.001
"""A smaller fall in the misfit ends the fit. With 0.02, rounding alone moved a lens's edge cells by 2%."""
USUAL_WAVELENGTHS = 1.5
"""The prior thickness, which matters where the rays cannot fix it."""
THICKNESS_DEVIATIONS = (0.55, 0.27)
"""Of its logarithm: where rays explain the picks, and where waves blur a shadow as a thick body would."""
NUDGE = 0.12
"""Derivatives are taken over this share of each parameter's prior deviation."""


@dataclass(frozen=True)
class Lens:
    loss_m: float
    """Its excess 1/Q times its thickness, at the centre."""
    log_thickness: float
    x_m: float
    y_m: float
    depth_m: float
    log_length: float
    log_width: float
    log_squareness: float = -0.5
    """The logarithm of the exponent less an ellipsoid's 2."""
    dip_x: float = 0.0
    dip_y: float = 0.0
    turn_rad: float = 0.0

    @classmethod
    def around(cls, cells: Grid, excess: Floats, body: Bools) -> "Lens":
        step_m, indices, weights = np.array(cells.step_m), np.argwhere(body), np.maximum(excess[body], 0)
        centre = np.average(indices, axis=0, weights=weights)
        spread = np.cov(indices.T * step_m[:, None], aweights=weights, ddof=0) + np.diag(step_m**2 / 12)
        across_m, along_m = 4 * np.sqrt(np.linalg.eigvalsh(spread[:2, :2]))
        turn = np.arctan2(2 * spread[0, 1], spread[0, 0] - spread[1, 1]) / 2 * (not cells.is_line)
        loss_m = step_m[2] * np.quantile((excess * body).sum(axis=2)[body.any(axis=2)], 0.75)
        thickness_m = 4 * np.sqrt(spread[2, 2])
        x_m, y_m, depth_m = cells.origin_m + step_m * centre
        return cls(
            loss_m, np.log(thickness_m), x_m, y_m, depth_m, np.log(along_m), np.log(across_m), turn_rad=turn
        )

    @property
    def centre_m(self) -> tuple[float, float, float]:
        return float(self.x_m), float(self.y_m), float(self.depth_m)

    @property
    def sizes_m(self) -> Floats:
        """Its length and width."""
        return np.exp([self.log_length, self.log_width])

    @property
    def thickness_m(self) -> float:
        return float(np.exp(self.log_thickness))

    @property
    def excess(self) -> float:
        return self.loss_m / self.thickness_m

    def filling(self, cells: Grid) -> Floats:
        """The share of each cell that lies inside."""
        (dx, dy, dz), power = cells.step_m, 2 + np.exp(min(self.log_squareness, 3))
        sizes_m = self.sizes_m
        east_m, north_m = cells.axis_m(0) - self.x_m, cells.axis_m(1) - self.y_m
        i, j = (np.flatnonzero(np.abs(each) < 0.71 * sizes_m.max() + dx + dy) for each in (east_m, north_m))
        parts = (32, 1) if cells.is_line else (4, 4)
        along, across = ((np.arange(count) + 0.5) / count - 0.5 for count in parts)
        x_m = (east_m[i, None] + dx * along)[:, None, :, None]
        y_m = (north_m[j, None] + dy * across)[None, :, None, :]
        turned = (x_m + 1j * y_m) * np.exp(-1j * self.turn_rad)
        reach = np.abs(2 * turned.real / sizes_m[0]) ** power + np.abs(2 * turned.imag / sizes_m[1]) ** power
        half_m = (self.thickness_m / 2 * np.maximum(1 - reach, 0) ** (1 / power))[..., None]
        middle_m = (self.depth_m + self.dip_x * x_m + self.dip_y * y_m)[..., None]
        rise_m = np.abs(middle_m - self.depth_m).max(initial=0) + self.thickness_m / 2 + dz
        k = np.flatnonzero(np.abs(cells.axis_m(2) - self.depth_m) < rise_m)
        above_m = np.append(cells.axis_m(2)[k] - dz / 2, cells.axis_m(2)[k[-1:]] + dz / 2) - middle_m
        share = np.zeros(cells.shape)
        share[np.ix_(i, j, k)] = np.diff(np.clip(above_m, -half_m, half_m).mean(axis=(2, 3))) / dz
        return share

    def touches_edge(self, cells: Grid) -> bool:
        inside = self.filling(cells) > 0
        return bool(inside[[0, -1]].any() or (not cells.is_line and inside[:, [0, -1]].any()))

    def on(self, cells: Grid) -> Floats:
        """Its excess 1/Q in each cell."""
        return self.excess * self.filling(cells)


@dataclass(frozen=True)
class FittedLens:
    lens: Lens
    covariance: Floats
    """Of `loss_m` and `log_thickness`, with the other parameters free."""
    deviations: float
    """How many standard errors its shadow stands above none."""


def fit_lens(
    problem: Problem,
    misfit: Weighting,
    t_star_s: Floats,
    start: Lens,
    guess: Lens,
    inflation: float,
    waviness: float,
) -> FittedLens:
    """By damped Gauss–Newton steps from `guess`, under a loose prior about `start`."""
    cells, wavelength_m, wide = problem.cells, problem.wavelength_m, not problem.cells.is_line
    start = replace(start, log_thickness=np.log(USUAL_WAVELENGTHS * wavelength_m))
    deviations = astuple(
        Lens(
            2 * start.loss_m,
            float(np.interp(waviness, (0, 1), THICKNESS_DEVIATIONS)),
            wavelength_m,
            wavelength_m * wide,
            wavelength_m,
            0.5,
            0.5 * wide,
            1.2,
            0.1,
            0.1 * wide,
            0.5 * wide,
        )
    )
    scales = np.diag(deviations)[np.flatnonzero(deviations)]

    reach_m = 0.9 * max(*start.sizes_m, *guess.sizes_m) + 2 * wavelength_m
    near = slice(
        cells.nearest((guess.x_m - reach_m, 0, 0))[0], cells.nearest((guess.x_m + reach_m, 0, 0))[0] + 1
    )
    rays = problem.rays.within(near)

    def lens_at(moves: Floats) -> Lens:
        return Lens(*(astuple(start) + moves @ scales))

    def shadow_s(moves: Floats) -> Floats:
        return rays.forward(lens_at(moves).on(rays.cells) * problem.lossy[near])

    def cost(moves: Floats) -> tuple[float, Floats]:
        residual_s = t_star_s - shadow_s(moves)
        influence = misfit.gradient(residual_s) / inflation
        return residual_s @ influence + moves @ moves, influence

    moves, identity = (
        np.subtract(astuple(guess), astuple(start)) @ np.linalg.pinv(scales),
        np.eye(len(scales)),
    )
    value, influence = cost(moves)
    for _ in range(MOST_STEPS):
        slopes = np.array([shadow_s(moves + each) - shadow_s(moves - each) for each in NUDGE * identity])
        slopes /= 2 * NUDGE
        normal = np.array([slopes @ misfit.gradient(each) for each in slopes]) / inflation + identity
        step = np.linalg.solve(normal, slopes @ influence - moves)
        step /= max(np.abs(step).max(), 1)
        before = value
        for share in (1, 0.4, 0.1):
            if (trial := cost(moves + share * step))[0] < value:
                moves, (value, influence) = moves + share * step, trial
                break
        if before - value < SETTLED:
            break
    lens, covariance = lens_at(moves), scales.T @ np.linalg.solve(normal, scales)
    return FittedLens(
        lens, covariance[:2, :2], lens.loss_m / scales[0, 0] * np.sqrt(max(normal[0, 0] - 1, 0))
    )
