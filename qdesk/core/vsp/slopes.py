"""Interval 1/Q from t* at each level, with errors that the residuals bear out.

`t* = constant + times @ (1/Q) + layering + interference + noise`. Layering is the part of t* that a varying
Q adds inside an interval; it is zero at the boundaries, so each 1/Q stays the interval's time-weighted mean.
Interference is an error shared by levels within half a period. Neither size is known, so the fit is
averaged over both, weighted by the evidence for each.
"""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats

LEAST_BINS = 44
LAYER_TIME_S = 0.06
"""How long a departure of 1/Q from its interval's mean lasts."""
_LAYERING = np.array([0, 0.15, 0.4, 1.0])
_LAYERING_PRIOR = np.array([6, 1.5, 1, 0.5])
_INTERFERENCE = np.array([0, 0.25, 0.5, 1, 2, 4, 10, 30])
_INTERFERENCE_PRIOR = np.array([5, 2, 1.5, 0.7, 0.2, 0.04, 0.005, 0.0005])
_SCALE_FREEDOM = 6
"""How many residuals the levels' own errors are worth."""


@dataclass(frozen=True, eq=False)
class Slopes:
    inv_q: Floats
    covariance: Floats
    gain: Floats
    """Intervals × levels: `inv_q = gain @ t*`."""

    @property
    def sd(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))


@dataclass(frozen=True, eq=False)
class Bins:
    """Weighted means of neighbouring levels, which make the cost of a fit independent of their number."""

    of_level: Floats
    share: Floats
    sd_s: Floats

    @classmethod
    def of(cls, sd_s: Floats, count: int) -> "Bins":
        of_level = np.arange(len(sd_s)) * min(count, len(sd_s)) // len(sd_s)
        weight = 1 / np.minimum(sd_s, 1e3) ** 2
        total = np.bincount(of_level, weight)
        return cls(of_level, weight / total[of_level], total**-0.5)

    def mean(self, values: Floats) -> Floats:
        starts = np.flatnonzero(np.diff(self.of_level, prepend=-1))
        return np.add.reduceat((values.T * self.share).T, starts, axis=0)


def fit_slopes(times_s: Floats, t_star_s: Floats, sd_s: Floats, spans_s: Floats, period_s: float) -> Slopes:
    """`times_s` is levels × intervals. `spans_s`: the vertical times of boundaries, then of levels."""
    count = times_s.shape[1]
    bins = Bins.of(sd_s, max(LEAST_BINS, 3 * count))
    design, observed = _design(bins.mean(times_s)), bins.mean(t_star_s)
    knots_s, along_s = spans_s[: count + 1], bins.mean(spans_s[count + 1 :])
    layering = typical_inv_q(times_s.sum(axis=1), t_star_s, sd_s) ** 2 * layering_covariance(along_s, knots_s)
    interference = interference_covariance(along_s, sd_s, bins, period_s)
    shared = _LAYERING[:, None, None, None] ** 2 * layering + _INTERFERENCE[:, None, None] ** 2 * interference
    scale = 1 / bins.sd_s
    covariance = (shared * scale * scale[:, None]).reshape(-1, *layering.shape) + np.eye(len(scale))

    whitened = np.c_[design, observed] * scale[:, None]
    solved = np.linalg.solve(covariance, np.broadcast_to(whitened, (len(covariance), *whitened.shape)))
    moments = whitened.T @ solved
    normal = moments[:, :-1, :-1] + _RIDGE * np.eye(count + 1)
    inverse = np.linalg.inv(normal)
    estimates = (inverse @ moments[:, :-1, -1:])[..., 0]
    misfit = np.maximum(moments[:, -1, -1] - np.sum(estimates * moments[:, :-1, -1], axis=1), 0)
    freedom = _SCALE_FREEDOM + max(np.sum(bins.sd_s < 1) - count - 1, 0)
    determinants = np.linalg.slogdet(covariance)[1] + np.linalg.slogdet(normal)[1]
    evidence = -0.5 * (determinants + freedom * np.log(misfit + _SCALE_FREEDOM))
    posterior = np.outer(_LAYERING_PRIOR, _INTERFERENCE_PRIOR).ravel() * np.exp(evidence - evidence.max())
    posterior /= posterior.sum()

    mean = posterior @ estimates
    spread = (estimates - mean).T @ (posterior[:, None] * (estimates - mean))
    within = np.tensordot(posterior * (misfit + _SCALE_FREEDOM) / (freedom - 1), inverse, 1)
    gain = np.tensordot(posterior, inverse @ np.swapaxes(solved[..., :-1], 1, 2), 1) * scale
    return Slopes(mean[1:], (within + spread)[1:, 1:], gain[1:, bins.of_level] * bins.share)


def weighted_slopes(times_s: Floats, t_star_s: Floats, sd_s: Floats) -> tuple[Floats, Floats, Floats]:
    """Weighted least squares: 1/Q, its standard deviation by the residuals, and the residuals over sd."""
    scale = 1 / np.minimum(sd_s, 1e3)
    design = _design(times_s) * scale[:, None]
    inverse = np.linalg.inv(design.T @ design + _RIDGE * np.eye(design.shape[1]))
    estimate = inverse @ (design.T @ (t_star_s * scale))
    residual = t_star_s * scale - design @ estimate
    variance = (residual @ residual + 1) / max(np.isfinite(sd_s).sum() - len(estimate) + 1, 1)
    return estimate[1:], np.sqrt(variance * np.abs(np.diag(inverse)[1:])), residual


_RIDGE = 1e-2
"""Only keeps an interval without receivers from making the system singular."""


def _design(times_s: Floats) -> Floats:
    return np.c_[np.ones(len(times_s)), times_s - times_s[0]]


def typical_inv_q(time_s: Floats, t_star_s: Floats, sd_s: Floats) -> float:
    return float(np.abs(weighted_slopes(time_s[:, None], t_star_s, sd_s)[0][0])) + 0.002


def interference_covariance(time_s: Floats, sd_s: Floats, bins: Bins, period_s: float) -> Floats:
    """Between bins at these times, for an error as large as that of a clear level."""
    typical_sd_s = np.quantile(sd_s[np.isfinite(sd_s)], 0.35)
    size_s = np.sqrt(typical_sd_s * np.minimum(bins.mean(np.minimum(sd_s, 1e3)), 5 * typical_sd_s))
    return np.outer(size_s, size_s) * np.exp(-np.abs(time_s[:, None] - time_s) / (period_s / 2))


def layering_covariance(time_s: Floats, knots_s: Floats) -> Floats:
    """Of the integral of a unit, exponentially correlated 1/Q, less its straight course between the knots."""
    lag = np.abs(np.subtract.outer(*2 * [np.r_[time_s, knots_s]])) / LAYER_TIME_S
    hats = np.array([np.interp(time_s, knots_s, row) for row in np.eye(len(knots_s))]).T
    less_course = np.c_[np.eye(len(time_s)), -hats]
    return -(LAYER_TIME_S**2) * less_course @ (lag + np.expm1(-lag)) @ less_course.T
