"""Averages of 1/Q, sideways and in time."""

import dataclasses

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.qmodel.model import QModel

CELLS_PER_SIGMA = 2
MOST_MAP_CELLS = 4_000_000
STEPS_PER_WINDOW = 8
MOST_TIME_STEPS = 500
# A Gaussian has the variance of a running mean this many times its standard deviation long.
WIDTH_PER_SIGMA = np.sqrt(12)


def lateral_mean(lattice: Floats, values: Floats, weights: Floats, width: float) -> Floats:
    """The weighted Gaussian mean over about `width` positions; NaN where no weight is in reach.

    Sums are gathered on a grid, so the cost does not depend on the width.
    """
    sigma = width / WIDTH_PER_SIGMA
    spans = np.ptp(lattice, axis=0) + 1
    cell = max(sigma / CELLS_PER_SIGMA, 1.0, (spans.prod() / MOST_MAP_CELLS) ** (1 / len(spans)))
    place = ((lattice - lattice.min(axis=0)) / cell).T
    index = np.rint(place).astype(int)
    shape = tuple(index.max(axis=1) + 1)
    flat = np.ravel_multi_index(tuple(index), shape)

    def spread(terms: Floats) -> Floats:
        sums = np.bincount(flat, terms, int(np.prod(shape))).reshape(shape)
        blurred = scipy.ndimage.gaussian_filter(sums, sigma / cell, mode="constant")
        return scipy.ndimage.map_coordinates(blurred, place, order=1, mode="nearest")

    total = spread(weights)
    return spread(np.where(weights > 0, values, 0) * weights) / np.where(total > 0, total, np.nan)


def fill_sideways(lattice: Floats, values: Floats) -> Floats:
    """Replace each NaN by the mean of the nearest values."""
    known, filled, width = np.isfinite(values), values.copy(), 4.0
    while known.any() and (missing := np.isnan(filled)).any():
        filled[missing] = lateral_mean(lattice, values, known.astype(float), width)[missing]
        width *= 2
    return filled


def smooth_sideways(model: QModel, width: float) -> QModel:
    """Average each layer's 1/Q over about `width` positions, weighted by the layer's thickness."""
    if model.positions is None or width <= 1 or len(model.inv_q) == 1:
        return model
    lattice = model.positions.lattice()
    tops = model.top_s if model.top_m is None else model.top_m
    assert tops is not None
    thickness = np.broadcast_to(np.diff(tops, append=tops.max() + 1.0) + 1e-9, model.inv_q.shape)
    layers = [lateral_mean(lattice, *pair, width) for pair in zip(model.inv_q.T, thickness.T, strict=True)]
    return dataclasses.replace(model, inv_q=np.column_stack(layers))


def smooth_in_time(model: QModel, window_s: float) -> QModel:
    """A running mean of 1/Q over `window_s`. It keeps t* below, and adds no loss above the first top."""
    if window_s <= 0:
        return model
    first_s = model.times_s[:, :1]
    span_s = float((model.times_s - first_s).max()) + window_s / 2
    step_s = max(window_s / STEPS_PER_WINDOW, span_s / MOST_TIME_STEPS)
    below_s = step_s * np.arange(int(np.ceil(span_s / step_s)) + 1)
    centre_s = below_s + step_s / 2

    def mirrored_t_star_s(after_s: Floats) -> Floats:
        return np.sign(after_s) * model.t_star_s(first_s + np.abs(after_s))

    gained_s = mirrored_t_star_s(centre_s + window_s / 2) - mirrored_t_star_s(centre_s - window_s / 2)
    inv_q = np.maximum(gained_s / window_s, 0)
    return dataclasses.replace(model, inv_q=inv_q, top_s=first_s + below_s, top_m=None)
