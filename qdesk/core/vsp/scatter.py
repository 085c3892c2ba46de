"""How much neighbouring levels disagree, which no error of a single spectrum can show."""

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.spectra.lines import robust_scale

LEAST_LEVELS = 7
OUTLIER_SDS = 3.0
_TAIL_FREEDOM = 8


def roughness(along: Floats, values: Floats, sd: Floats, lag: int = 1) -> tuple[Floats, Floats]:
    """Each inner value's departure from the line through the two `lag` away, and the sd that `sd` predicts.

    Both are scaled to the error of one value.
    """
    before, here, after = (slice(first, len(along) - 2 * lag + first) for first in (0, lag, 2 * lag))
    share = np.clip((along[here] - along[before]) / (along[after] - along[before] + 1e-12), 0, 1)
    norm = np.sqrt(1 + share**2 + (1 - share) ** 2)
    departure = values[here] - (1 - share) * values[before] - share * values[after]
    predicted = np.sqrt(sd[here] ** 2 + ((1 - share) * sd[before]) ** 2 + (share * sd[after]) ** 2)
    return departure / norm, predicted / norm


def extra_scatter_s(time_s: Floats, t_star_s: Floats, sd_s: Floats) -> float:
    """The scatter of t* about its trend, over a few levels, that `sd_s` does not account for."""
    known = np.isfinite(sd_s)
    if known.sum() < LEAST_LEVELS:
        return 0.0
    departure, predicted = roughness(time_s[known], t_star_s[known], sd_s[known], 1 + known.sum() // 30)
    return float(np.sqrt(max(robust_scale(departure) ** 2 - np.median(predicted) ** 2, 0)))


def calibrated_sd(time_s: Floats, t_star_s: Floats, sd_s: Floats) -> Floats:
    """`√(a sd² + b)`, with the a and b likeliest for the roughness of t*, and more for outliers."""
    known = np.flatnonzero(np.isfinite(sd_s))
    if len(known) < LEAST_LEVELS:
        return sd_s
    time_s, values, sd = time_s[known], t_star_s[known], sd_s[known]
    departure, predicted = roughness(time_s, values, sd)
    some = slice(None, None, 1 + len(departure) // 300)
    size = max(robust_scale(departure / predicted), 0.03)
    factor = size**2 * np.geomspace(0.03, 2, 16)[:, None, None]
    floor = max(robust_scale(departure), 1e-7) ** 2 * np.r_[0, np.geomspace(0.02, 2, 11)][:, None]
    variance = factor * predicted[some] ** 2 + floor
    tails = (_TAIL_FREEDOM + 1) * np.log1p(departure[some] ** 2 / variance / (_TAIL_FREEDOM - 1))
    a, b = np.unravel_index(np.argmin((np.log(variance) + tails).sum(axis=2)), variance.shape[:2])
    # A few levels can agree by chance, so the spectra's own errors keep some weight.
    prior_weight = 1 / (len(known) - 3)
    sd = np.sqrt((1 - prior_weight) * (factor[a, 0, 0] * sd**2 + floor[b, 0]) + prior_weight * sd**2)

    # Casing, cement and the tool's couplings make some stretches of a well rougher than others.
    squares = np.minimum((departure / roughness(time_s, values, sd)[1]) ** 2, 25)
    local = scipy.ndimage.gaussian_filter1d(
        np.pad(squares, 1, mode="edge"), 3 + len(sd) / 100, mode="reflect"
    )
    sd *= np.sqrt(np.maximum(local - 0.5, 1))

    trend = np.polyval(np.polyfit(time_s - time_s[0], values, 2, w=1 / sd), time_s - time_s[0])
    apart = np.abs(values - trend - scipy.ndimage.median_filter(values - trend, 5, mode="mirror"))
    calibrated = sd_s.copy()
    calibrated[known] = sd * np.maximum(apart / (OUTLIER_SDS * sd), 1) ** 2
    return calibrated
