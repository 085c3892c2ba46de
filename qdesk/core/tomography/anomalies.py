"""Bodies of high 1/Q: found in the model, tested against the picks, and given a Q with its interval."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.stored import stored
from qdesk.core.tomography.inversion import Problem, Solution

LEAST_DEVIATIONS = 5.0
"""Thousands of places are searched, so two or three standard errors would arise by chance."""
FAINTEST_WAVELENGTHS = 0.02
"""Excess 1/Q times thickness. This much adds a twenty-fifth of a period to t*."""
RIM_SHARE = 0.4
"""A body ends where its excess falls to this share of its core's."""
CALIBRATION_ERROR = 0.05
"""The standard error of the scale of all t*, which comes from the reference spectrum."""
DEPTH_RANGES = 4
WIDEST_ERROR = 0.05
THICKNESS_ERROR = 0.1
"""The share of a body's thickness that the penalty decides, not the rays, at a regularisation of 1."""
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


def find_anomalies(
    problem: Problem, solution: Solution, known: Bools, least_excess: float
) -> tuple[tuple[Anomaly, ...], Ints]:
    """The anomalies in order of x, and each cell's anomaly number from 1, or 0."""
    excess = (solution.inv_q - solution.background) * (known & problem.lossy)
    found = []
    for body in _bodies(excess, least_excess, round(problem.wavelength_m / problem.cells.step_m[2])):
        if not _is_resolvable(problem, excess, body):
            continue
        anomaly = _describe(problem, solution, known, excess, body)
        if anomaly.deviations >= LEAST_DEVIATIONS:
            found.append((anomaly, body))
    found.sort(key=lambda each: each[0].centre_m)
    numbers = np.zeros(excess.shape, np.int32)
    for number, (_, body) in enumerate(found, 1):
        numbers[body] = number
    return tuple(anomaly for anomaly, _ in found), numbers


def background_loss(problem: Problem, solution: Solution, outside: Bools) -> MeanLoss:
    """The mean 1/Q of the cells `outside` anomalies, each weighted by the time that rays spend in it."""
    rock = outside & problem.lossy
    time_s = problem.times_s.sum(axis=0).reshape(rock.shape) * rock
    inv_q = float(np.average(solution.inv_q, weights=time_s + 1e-30))
    # Tuning can pass for a change of Q with depth, so a few ranges of depth are left free.
    share = np.cumsum(time_s.sum(axis=(0, 1))) / max(time_s.sum(), 1e-30)
    part = np.minimum(share * DEPTH_RANGES, DEPTH_RANGES - 1).astype(int)
    ranges = [rock & (part == number) for number in range(DEPTH_RANGES)]
    weights = np.array([time_s[each].sum() for each in ranges]) / max(time_s.sum(), 1e-30)
    information = _information(problem, solution, ranges) + np.eye(DEPTH_RANGES) / WIDEST_ERROR**2
    return MeanLoss.with_error(inv_q, float(np.sqrt(weights @ np.linalg.solve(information, weights))))


def _bodies(excess: Floats, least_excess: float, gap_cells: int) -> Iterator[Bools]:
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
    return (parts == number for number in np.flatnonzero(np.bincount(parts.ravel()) > 1) if number)


def _is_resolvable(problem: Problem, excess: Floats, body: Bools) -> bool:
    """A body narrower than a wavelength, or with a shadow as faint as tuning, is no pocket."""
    step_m = problem.cells.step_m
    width_m = ((np.ptp(np.argwhere(body), axis=0) + 1) * step_m)[:2].max()
    shadow_m = excess[body].sum() * step_m[2] / body.any(axis=2).sum()
    return bool(width_m >= problem.wavelength_m and shadow_m >= FAINTEST_WAVELENGTHS * problem.wavelength_m)


def _offsets_seen(problem: Problem, body: Bools) -> float:
    """How many classes of offset were picked, typically, on the events whose rays cross the body."""
    event = problem.sharing.event
    crossing = problem.along_rays_s(body) > 0
    return float(np.median(np.bincount(event)[event[crossing]])) if crossing.any() else 0.0


def _information(problem: Problem, solution: Solution, patterns: list[Floats]) -> Floats:
    """The inverse covariance of the amplitudes of patterns of 1/Q."""
    shadows = [problem.along_rays_s(each).astype(float) for each in patterns]
    pulls = [solution.misfit.gradient(shadow) for shadow in shadows]
    return np.array(shadows) @ np.array(pulls).T / solution.inflation


def _describe(problem: Problem, solution: Solution, known: Bools, excess: Floats, body: Bools) -> Anomaly:
    cells = problem.cells
    step_m = np.array(cells.step_m)
    indices = np.argwhere(body)
    centre_m = cells.origin_m + step_m * np.average(indices, axis=0, weights=np.abs(excess[body]))
    thickness_m = body.sum() / body.any(axis=2).sum() * step_m[2]
    size_m = np.r_[(np.ptp(indices, axis=0)[:2] + 1) * step_m[:2] * (1, not cells.is_line), thickness_m]

    # Rays fix the product of 1/Q and thickness far better than either, so roof and floor are left free.
    padded = np.pad(body, ((0, 0), (0, 0), (1, 1)))
    roof, floor = padded[..., 2:] & ~body, padded[..., :-2] & ~body
    information = _information(problem, solution, [body, roof, floor])
    mean_excess = float(excess[body].mean())
    free_cells = thickness_m / step_m[2]
    prior = np.diag([1e-12, 1, 1]) / (free_cells * mean_excess) ** 2
    error = np.sqrt(np.linalg.inv(information + prior)[0, 0])
    penalised = THICKNESS_ERROR * np.clip(solution.regularisation, 1, 4)
    rounding = mean_excess * np.hypot(0.5 * step_m[2] / thickness_m, penalised)
    loss = MeanLoss.with_error(float(solution.inv_q[body].mean()), float(np.hypot(error, rounding)))

    flags = []
    if _offsets_seen(problem, body) < 2:
        flags.append("each place is seen at one offset, so it may be tuning or a change with offset")
    if body[[0, -1]].any() or (not cells.is_line and body[:, [0, -1]].any()):
        flags.append("at the edge of the survey, so it may stand for loss beyond it")
    below = np.flatnonzero(known[body.any(axis=2)].mean(axis=0) > 0.5)
    if len(below) == 0 or (below[-1] - indices[:, 2].max()) * step_m[2] < problem.wavelength_m:
        flags.append("no deeper reflector confirms it, so it may be the tuning of thin beds")
    if loss.high - loss.inv_q > 0.6 * mean_excess:
        flags.append("its thickness, and so its Q, is poorly fixed; longer offsets would help")
    deviations = mean_excess * float(np.sqrt(max(information[0, 0], 0)))
    return Anomaly(tuple(centre_m.tolist()), tuple(size_m.tolist()), loss, deviations, "; ".join(flags))
