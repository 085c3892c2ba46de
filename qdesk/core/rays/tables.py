"""First-arrival time and t* from one point to every node of a grid."""

from collections.abc import Sequence

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.rays.grid import Grid


def travel_tables(
    grid: Grid, slowness_s_m: Floats, source_m: Sequence[float], inv_q: Floats | None = None
) -> tuple[Floats, Floats]:
    """One-way time and `t* = ∫ dt / Q`, in seconds, as float32 arrays of the grid's shape.

    Solves `|∇T| = s` for T over distance, and `∇T·∇t* = s² / Q` for t* over T, so that both are exact in
    a uniform medium. The source (x, y, depth) may lie between nodes, but must be inside the grid or within
    a step of it; on a line its y is ignored. Releases the interpreter lock.
    """
    from qdesk.core.rays.eikonal_kernel import UNREACHED, sweep

    step = np.array(grid.step_m, dtype=float)
    source = (np.array(source_m, dtype=float) - grid.origin_m) * (np.array(grid.shape) > 1)
    position = source / step
    if (position < -1).any() or (position > grid.shape).any():
        raise ValueError("the source lies outside the grid")
    slowness = np.ascontiguousarray(slowness_s_m, dtype=float)
    loss = np.zeros(grid.shape) if inv_q is None else np.ascontiguousarray(inv_q, dtype=float)
    time, mean_slowness, mean_inv_q = np.full(grid.shape, UNREACHED), *np.zeros((2, *grid.shape))

    nearest = tuple(np.clip(np.rint(position).astype(int), 0, np.array(grid.shape) - 1))
    around = np.ix_(
        *(range(max(at - 1, 0), min(at + 2, n)) for at, n in zip(nearest, grid.shape, strict=True))
    )
    distance = np.sqrt(sum((around[axis] * step[axis] - source[axis]) ** 2 for axis in range(3)))
    mean_slowness[around] = (slowness[around] + slowness[nearest]) / 2
    mean_inv_q[around] = (loss[around] + loss[nearest]) / 2
    time[around] = distance * mean_slowness[around]

    flat = (time.ravel(), mean_slowness.ravel(), mean_inv_q.ravel())
    sweep(slowness.ravel(), loss.ravel(), grid.shape, tuple(step), tuple(source), *flat)
    # The sweep averages over k + 1 nodes alike; the trapezoid rule gives the two ends half the weight.
    reach = np.ix_(*(np.abs(np.arange(count) - at) for count, at in zip(grid.shape, position, strict=True)))
    steps = np.maximum(np.maximum(np.maximum(reach[0], reach[1]), reach[2]), 1)
    time *= 1 + (1 - (slowness + slowness[nearest]) / 2 / mean_slowness) / steps
    mean_inv_q += (mean_inv_q - (loss + loss[nearest]) / 2) / steps
    return time.astype(np.float32), (time * np.maximum(mean_inv_q, 0)).astype(np.float32)
