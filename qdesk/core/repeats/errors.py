"""The error of a change of t* is what it does where nothing has changed."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats
from qdesk.core.horizons.grid import TraceGrid

MOST_DRIFT_S = 0.002
DRIFT_PER_NRMS_S = 0.004
"""Two surveys that repeat this poorly may differ by so much t* everywhere, from processing alone."""
LEAST_QUIET_SHARE = 0.2
SIZE_ERROR = 0.05
"""Of the change itself, from the taper and the estimate of the noise."""
PRIOR_SAMPLES = 2
"""How many independent differences the fit's own error counts for."""
LEAST_ERROR_S = 1e-6


@dataclass(frozen=True, eq=False)
class ChangeErrors:
    margin_s: Floats
    """Half the 95% interval at each trace, without the drift."""
    drift_s: float
    """What unchanged traces all read. It may be real, so it widens intervals, and is not removed."""
    common_s: float
    """The part of the margin that no average lessens."""


def change_errors(
    change_s: Floats, variance_s2: Floats, sound: Bools, grid: TraceGrid, average: int, nrms_above: float
) -> ChangeErrors:
    """The fit's variances say where the error is larger; differences between distant traces say how large."""
    known = np.isfinite(change_s)
    sound = sound if np.count_nonzero(sound) > 0.1 * np.count_nonzero(known) else known
    shape = np.sqrt(_steadied(variance_s2, sound, grid, average))
    scale, samples = _scale(np.where(sound, change_s, np.nan), shape, grid, average)
    limit_s = min(MOST_DRIFT_S, DRIFT_PER_NRMS_S * nrms_above)
    usual_s = scale * float(np.median(shape[sound]))
    quiet = change_s[sound & (np.abs(change_s) < limit_s + 2 * usual_s)]
    drift_s, common_s = float(np.median(quiet)) if len(quiet) else np.inf, 0.0
    if len(quiet) < LEAST_QUIET_SHARE * np.count_nonzero(sound) or abs(drift_s) > limit_s:
        drift_s, common_s = 0.0, limit_s / 2  # It has changed everywhere, so nothing shows the drift.
    margin_s = scipy.special.stdtrit(samples, 0.975) * scale * shape
    return ChangeErrors(np.sqrt(margin_s**2 + common_s**2 + (SIZE_ERROR * change_s) ** 2), drift_s, common_s)


def _steadied(variance_s2: Floats, sound: Bools, grid: TraceGrid, average: int) -> Floats:
    """A variance from a few frequencies is itself uncertain, so it leans on its neighbours and the survey."""
    logs = grid.spread(np.log(variance_s2 + LEAST_ERROR_S**2))
    width = [1 if length == 1 else max(average, 5) for length in logs.shape]
    total, count = (
        scipy.ndimage.uniform_filter(each, width)[grid.row, grid.column]
        for each in (np.nan_to_num(logs), np.isfinite(logs).astype(float))
    )
    around_s2 = np.exp(total / np.maximum(count, 1e-6))
    return (variance_s2 + around_s2 + np.median(around_s2[sound])) / 3


def _scale(change_s: Floats, shape: Floats, grid: TraceGrid, average: int) -> tuple[float, float]:
    """The factor from `shape` to a standard error, and how many independent differences fix it.

    Differences ignore a broad change, and those across the edge of a real one are clipped away.
    """
    values, shapes, reach = grid.spread(change_s), grid.spread(shape), max(average, 5)
    scores = np.concatenate(
        [
            np.ravel((each[lag:] - each[:-lag]) / np.hypot(size[lag:], size[:-lag]))
            for each, size in ((values, shapes), (values.T, shapes.T))
            for lag in (reach, 2 * reach)
        ]
    )
    scores = np.abs(scores[np.isfinite(scores)])
    if len(scores) == 0:
        return 1.0, float(2 * PRIOR_SAMPLES)
    # From the fit's own error, since on a short line most differences may cross an edge.
    spread = max(1.0, float(scores.min()))
    for _ in range(4):
        spread = 1.4826 * float(np.median(scores[scores <= 3 * spread]))
    spread = float(np.sqrt(np.mean(scores[scores <= 4 * spread] ** 2)))
    samples = len(scores) / (average if grid.is_line else 2 * average**2)
    return float(np.sqrt((samples * spread**2 + PRIOR_SAMPLES) / (samples + PRIOR_SAMPLES))), samples + 4
