"""Turns measured 1/Q into a model. Compensation prints every wiggle of a model on the data, so each
measurement is shrunk towards the regional trend by its error.

1. Each layer has a level, tilted if a regional gradient stands out. A departure from it stays only where
   it is significant, at one position or averaged over many, allowing for the number of places searched.
   Negative values count like any other.
2. Each layer's level is drawn towards the mean of all layers, the more so the larger its error.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats, evenly_spread
from qdesk.core.errors import InputError
from qdesk.core.messages import Message, Weight
from qdesk.core.qmodel.smoothing import fill_sideways, lateral_mean
from qdesk.core.spectra.lines import robust_scale

FALSE_ALARMS = 0.05
"""The chance that a layer with no contrast keeps one."""
WIDTH_STEP = 3
LEAST_TO_JUDGE_SCATTER = 20
LEAST_SPREAD = 0.5
"""Layers are expected to differ from their mean by at least this share of it."""
NEGATIVE_SHARE = 0.1
NEIGHBOURHOOD = 9


@dataclass(frozen=True, eq=False)
class Shrunk:
    inv_q: Floats
    mean_inv_q: float
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class _Layer:
    level: float
    """NaN if nothing was measured."""
    error: float
    """The level's standard error."""
    inv_q: Floats
    """Where a contrast stands."""
    kept: Floats
    """From 0 where the level holds to 1 where `inv_q` does."""
    tilt: Floats | float = 0.0
    """A regional gradient, which comes on top of both."""


def shrink_to_trend(inv_q: Floats, margin: Floats, thickness: Floats, lattice: Floats | None) -> Shrunk:
    """Arrays are profiles × layers, NaN where missing; `margin` is half the 95% interval, or zero."""
    measured = np.isfinite(inv_q)
    if not measured.any():
        raise InputError("The table holds no measured Q, so it makes no Q model. Estimate Q again.")
    layers = [_shrink_sideways(*pair, lattice) for pair in zip(inv_q.T, margin.T / 1.96, strict=True)]
    level, error = np.array([(each.level, each.error) for each in layers]).T
    known = np.isfinite(level)
    mean, mean_error, spread = _pooled(level[known], error[known], thickness.mean(axis=0)[known] + 1e-12)
    if mean < 0:
        raise InputError(
            f"The mean 1/Q of the table is negative ({mean:.4f}), so it makes no Q model. "
            "Estimate Q over thicker intervals, or type one."
        )
    trend = np.where(known, mean + (level - mean) * spread**2 / (spread**2 + error**2), mean)
    model = np.column_stack(
        [
            each.kept * each.inv_q + (1 - each.kept) * at + each.tilt
            for each, at in zip(layers, trend, strict=True)
        ]
    )
    shares = [float(np.mean(each.kept > 0.5)) for each in layers] if lattice is not None else []
    notes = _describe(inv_q, margin, shares, mean, 1.96 * mean_error)
    return Shrunk(np.maximum(model, 0), mean, notes)


def _pooled(level: Floats, error: Floats, thickness: Floats) -> tuple[float, float, float]:
    """The layers' mean, its standard error, and the standard deviation of their true values about it."""
    mean, spread = float(np.average(level, weights=thickness)), float(level.std()) + 1e-6
    for _ in range(20):
        precision = 1 / (spread**2 + error**2)
        weights = thickness * precision / np.sum(thickness * precision)
        mean = float(weights @ level)
        excess = np.average((level - mean) ** 2 - error**2, weights=precision**2)
        spread = max(float(np.sqrt(max(excess, 0))), LEAST_SPREAD * abs(mean), 1e-6)
    return mean, float(np.linalg.norm(weights * error)), spread


def _shrink_sideways(values: Floats, error: Floats, lattice: Floats | None) -> _Layer:
    known, nothing = np.isfinite(values), np.zeros(len(values))
    if not known.any():
        return _Layer(np.nan, np.nan, nothing, nothing)
    if lattice is None:
        return _Layer(float(values[0]), float(error[0]), nothing, nothing)
    if not error[known].any():
        if np.mean(values[known] < 0) <= NEGATIVE_SHARE:  # It is a model already, as a tomography is.
            return _Layer(float(values[known].mean()), 0.0, fill_sideways(lattice, values), nothing + 1)
        error = nothing + values[known].std()
    error, shared = _errors(values, error, lattice)
    weights = known / error**2
    tilt = _tilt(values, float(np.median(error[known])), lattice)
    values = values - tilt
    level = float(np.median(values[known]))
    for _ in range(2):
        contrast, kept = _significant(values - level, weights, error, shared, lattice)
        inv_q, rest = level + contrast, weights * (1 - kept)
        if rest.any():
            level = float(np.average(np.nan_to_num(values), weights=rest))
    # A hole inside a body belongs to it, and a wide one goes back to the level.
    near = np.nan_to_num(lateral_mean(lattice, kept, known.astype(float), NEIGHBOURHOOD))
    inv_q = fill_sideways(lattice, np.where(known, inv_q, np.nan))
    level_error = np.median(error[known]) * np.sqrt(shared + (1 - shared) / known.sum())
    return _Layer(level, float(level_error), inv_q, np.where(known, kept, near), tilt)


def _tilt(values: Floats, error: float, lattice: Floats) -> Floats:
    """A plane through most values, about its mean; zero unless it stands far out and leaves little over."""
    known, nothing = np.flatnonzero(np.isfinite(values)), np.zeros(len(values))
    if len(known) < LEAST_TO_JUDGE_SCATTER:
        return nothing
    some = known[evenly_spread(len(known), 5000)]
    design, root = np.c_[np.ones(len(some)), lattice[some]], np.ones(len(some))
    for _ in range(10):
        fit = np.linalg.lstsq(design * root[:, None], values[some] * root)[0]
        misfit = values[some] - design @ fit
        root = 1 / np.hypot(misfit, error)
    tilt = (lattice - lattice[some].mean(axis=0)) @ fit[1:]
    explains = robust_scale(misfit) < 0.5 * robust_scale(values[some] - np.median(values[some]))
    # Beyond the measurements it is not carried on.
    tilt = np.clip(tilt, tilt[known].min(), tilt[known].max())
    return tilt if explains and np.ptp(tilt) > 6 * error else nothing


def _errors(values: Floats, error: Floats, lattice: Floats) -> tuple[Floats, float]:
    """Each position's standard error, and the share of its variance that averaging does not lessen."""
    known = np.isfinite(values)
    usual = float(np.median(error[known & (error > 0)]))
    if known.sum() < LEAST_TO_JUDGE_SCATTER:
        return np.where(error > 0, error, usual), 1.0
    # An error is itself an estimate, so one lucky narrow interval must not make a contrast.
    around = np.nan_to_num(lateral_mean(lattice, error, known.astype(float), NEIGHBOURHOOD))
    # Rows follow each other along a line, or along the inlines of a cube.
    own = robust_scale(np.diff(values[known])) / np.sqrt(2)
    scatter = min(robust_scale(values[known] - np.median(values[known])), usual) or usual
    return np.maximum(np.maximum(error, around), max(usual, own)), max(1 - (own / scatter) ** 2, 0.0)


def _significant(
    departure: Floats, weights: Floats, error: Floats, shared: float, lattice: Floats
) -> tuple[Floats, Floats]:
    """The departure, averaged no more widely than it takes to be significant, and how far it is kept.

    What a narrow average has taken is left out of the wider ones, so that a strong body casts no halo.
    """
    extent = float(np.ptp(lattice, axis=0).max()) + 1
    widths = WIDTH_STEP ** np.arange(max(int(np.log(extent) / np.log(WIDTH_STEP)), 1))
    total, left, present = np.zeros(len(error)), np.ones(len(error)), (weights > 0).astype(float)
    for width in widths.tolist():
        mean, count = np.nan_to_num(departure), np.ones(len(error))
        if width > 1:
            mean = np.nan_to_num(lateral_mean(lattice, departure, weights * left, width))
            filled = lateral_mean(lattice, present * left, np.ones(len(error)), width)
            count = np.maximum(filled * min(width ** lattice.shape[1], len(error)), 1)
        places = len(widths) * max(present.sum() / width ** lattice.shape[1], 1)
        threshold = -scipy.special.ndtri(FALSE_ALARMS / 2 / places)
        score = np.abs(mean) / (error * np.sqrt(shared + (1 - shared) / count))
        taken = left * present * np.clip(3 * (score / threshold - 1), 0, 1)
        total, left = total + taken * mean, left - taken
    kept = 1 - left
    contrast = total / np.maximum(kept, 1e-12)
    # Inside a body, too, a wiggle stays only if it is far beyond its error.
    smooth = np.nan_to_num(lateral_mean(lattice, contrast, weights * kept, NEIGHBOURHOOD))
    wiggle = contrast - smooth
    return smooth + wiggle * np.clip(np.abs(wiggle) / error - 3, 0, 1), kept


def _describe(
    inv_q: Floats, margin: Floats, shares: list[float], mean: float, mean_margin: float
) -> tuple[str, ...]:
    notes = []
    if mean_margin > mean:
        notes.append(
            Message(
                f"The Q model's mean is not resolved. It is 1/Q = {mean:.4f} ± {mean_margin:.4f}, so the "
                "overall strength of a compensation is a guess: judge it by the remaining Q."
            )
        )
    if shares and margin.any():
        where = [f"{share:.0%} of interval {n}" for n, share in enumerate(shares, 1) if share > 0]
        found = f"only in {', '.join(where)}".replace(" 0%", " under 1%") if where else "nowhere"
        text = f"The Q model follows the regional trend. A contrast stands out from its errors {found}."
        notes.append(Message(text, weight=Weight.NOTE))
    elif doubtful := int((~(inv_q >= margin)).sum()):
        text = (
            f"{doubtful:,} of the Q model's {inv_q.size:,} values were missing, negative or unresolved. They "
            f"lean on their neighbours and on the model's mean (1/Q = {mean:.4f})."
        )
        notes.append(Message(text, weight=Weight.NOTE))
    return tuple(notes)
