"""Levels that follow the beds, so that each is compared with itself."""

import numpy as np
import scipy

from qdesk.core.arrays import Floats

PASSES = 2
SMOOTHING_LEVELS = 2.0
MEMORY_BINS = 200
"""Structure is followed over about this distance. Further on, errors of dip would add up."""
LEAST_SPACING = 0.3
MOST_EXTRA_LEVELS = 0.25
"""As a share of the windows: levels added above and below, for beds that the middle of the survey lacks."""


def levels_by_dip(column_dip: Floats, row_dip: Floats, trust: Floats) -> Floats:
    """The fractional window of each level, as rows × columns × levels, from dips in windows for each bin.

    The shifts are those whose gradient best matches the dips (Lomask's flattening).
    """
    rows, columns, count = column_dip.shape
    trust = np.nan_to_num(trust).clip(0, 1) ** 2
    total = smooth_levels(trust, SMOOTHING_LEVELS) + np.float32(0.05)
    axes = [(1, column_dip), (0, row_dip)][: 1 if rows == 1 else 2]
    dips = [(axis, smooth_levels(np.nan_to_num(dip) * trust, SMOOTHING_LEVELS) / total) for axis, dip in axes]
    stiffness = np.add.outer(*(2 - 2 * np.cos(np.pi * np.arange(n) / n) for n in (rows, columns)))
    stiffness = (stiffness + MEMORY_BINS**-2.0).astype(np.float32)[..., None]
    windows, shift = np.arange(count, dtype=np.float32), None
    along = [axis for axis, _ in dips]
    for _ in range(PASSES):
        divergence = np.zeros(column_dip.shape, np.float32)
        for axis, dip in dips:
            here = np.moveaxis(dip if shift is None else sample_levels(dip, windows + shift), axis, 0)
            between, into = (here[:-1] + here[1:]) / 2, np.moveaxis(divergence, axis, 0)
            into[1:] += between
            into[:-1] -= between
        shift = scipy.fft.idctn(scipy.fft.dctn(divergence, axes=along) / stiffness, axes=along)
    assert shift is not None
    least = LEAST_SPACING * windows
    return _extended(np.maximum.accumulate(windows + shift - least, axis=-1) + least)


def levels_by_horizon(horizon: Floats, count: int) -> Floats:
    """Levels parallel to a horizon, which is in windows at each bin, and NaN where it has no point."""
    nearest = scipy.ndimage.distance_transform_edt(
        np.isnan(horizon), return_distances=False, return_indices=True
    )
    filled = horizon[tuple(nearest)]
    return _extended(((filled - np.median(filled))[..., None] + np.arange(count)).astype(np.float32))


def _extended(levels: Floats) -> Floats:
    count = levels.shape[-1]
    above, below = (
        int(np.clip(np.ceil(gap - 0.5), 0, MOST_EXTRA_LEVELS * count))
        for gap in (levels[..., 0].max(), count - 1 - levels[..., -1].min())
    )
    before = levels[..., :1] - np.arange(above, 0, -1, dtype=np.float32)
    return np.concatenate([before, levels, levels[..., -1:] + np.arange(1, below + 1, dtype=np.float32)], -1)


def sample_levels(values: Floats, position: Floats) -> Floats:
    """Linear along the last axis, and constant beyond its ends. `values` may have further leading axes."""
    count = values.shape[-1]
    within = np.clip(position, 0, count - 1)
    before = np.minimum(within.astype(np.intp), count - 2)
    share = (within - before).astype(np.float32)
    before += count * np.arange(before[..., 0].size).reshape(*before.shape[:-1], 1)
    flat = values.reshape(*values.shape[: values.ndim - position.ndim], -1)
    lower = flat.take(before, axis=-1)
    return lower + share * (flat.take(before + 1, axis=-1) - lower)


def times_matrix(values: Floats, matrix: Floats) -> Floats:
    """`values @ matrix` as one product, which is far quicker than a stack of small ones."""
    return (values.reshape(-1, len(matrix)) @ matrix.astype(values.dtype, copy=False)).reshape(
        *values.shape[:-1], -1
    )


def level_gaps(count: int) -> Floats:
    """How far each level, in rows, lies below each, in columns."""
    return np.subtract.outer(np.arange(count), np.arange(count))


def smooth_levels(values: Floats, sigma: float) -> Floats:
    gaps = level_gaps(values.shape[-1]) / sigma
    kernel = np.exp(-0.5 * gaps**2) * (np.abs(gaps) < 4)
    return times_matrix(values, kernel / kernel.sum(axis=0))
