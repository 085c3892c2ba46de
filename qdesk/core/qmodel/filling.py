"""The rule that turns measured 1/Q, with its gaps and negative values, into a usable model.

1. Where a layer is unresolved at more than a tenth of its positions, all its measurements are averaged
   sideways, over ever more positions, until it is not. Negative values count: replacing only the low ones
   would raise the mean.
2. A missing value takes the mean of its neighbours in the layer.
3. What is still missing, negative or unresolved takes the time-weighted mean of the whole model, kept
   inside its own 95% interval, and not below zero.
"""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.errors import InputError
from qdesk.core.qmodel.smoothing import lateral_mean

TOLERATED_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class Filled:
    inv_q: Floats
    mean_inv_q: float
    warnings: tuple[str, ...]


def fill_unresolved(inv_q: Floats, margin: Floats, thickness: Floats, lattice: Floats | None) -> Filled:
    """Arrays are profiles × layers, NaN where missing; `margin` is half the 95% interval, or zero."""
    measured = np.isfinite(inv_q)
    if not measured.any():
        raise InputError("The table holds no measured Q, so it makes no Q model. Estimate Q again.")
    weights = np.where(measured, thickness + 1e-12, 0)
    mean = float(np.average(np.nan_to_num(inv_q), weights=weights))
    if mean < 0:
        raise InputError(
            f"The mean 1/Q of the table is negative ({mean:.4f}), so it makes no Q model. "
            "Estimate Q over thicker intervals, or type one."
        )
    doubtful = int((~(inv_q >= margin)).sum())
    inv_q, margin, widest = inv_q.copy(), margin.copy(), 1.0
    for layer in np.flatnonzero(measured.any(axis=0)) if lattice is not None else ():
        assert lattice is not None
        values, margins, width = _average_until_resolved(lattice, inv_q[:, layer], margin[:, layer])
        inv_q[:, layer], margin[:, layer] = fill_sideways(lattice, values), margins
        widest = max(widest, width)
    bounded = np.where(np.isfinite(inv_q), np.clip(mean, inv_q - margin, inv_q + margin), mean)
    filled = np.where(inv_q >= margin, inv_q, np.maximum(bounded, 0))
    return Filled(filled, mean, _describe(doubtful, inv_q.size, widest, mean))


def fill_sideways(lattice: Floats, values: Floats) -> Floats:
    """Replace each NaN by the mean of the nearest values."""
    known, filled, width = np.isfinite(values), values.copy(), 4.0
    while known.any() and (missing := np.isnan(filled)).any():
        filled[missing] = lateral_mean(lattice, values, known.astype(float), width)[missing]
        width *= 2
    return filled


def _average_until_resolved(lattice: Floats, values: Floats, margin: Floats) -> tuple[Floats, Floats, float]:
    known = np.isfinite(values)
    # The median keeps one lucky, narrow interval from outweighing its neighbours.
    weights = known / (margin**2 + np.median(margin[known]) ** 2 + 1e-12)
    mean, mean_margin, width = values, margin, 1.0
    while (mean < mean_margin)[known].mean() > TOLERATED_SHARE and width < np.ptp(lattice, axis=0).max():
        width *= 2
        mean = lateral_mean(lattice, values, weights, width)
        # Neighbours share their reflectivity, so the margin falls with the width, not with the area.
        mean_margin = np.nan_to_num(lateral_mean(lattice, margin, weights, width)) / np.sqrt(width)
    return mean, mean_margin, width


def _describe(doubtful: int, total: int, width: float, mean: float) -> tuple[str, ...]:
    if not doubtful:
        return ()
    sideways = f"after averaging over up to {width:.0f} positions, " if width > 1 else ""
    return (
        f"{doubtful:,} of the Q model's {total:,} values were missing, negative or unresolved; {sideways}"
        f"they were filled from their neighbours or the model's mean (1/Q = {mean:.4f}).",
    )
