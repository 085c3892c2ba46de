"""Smears prepared traces along their isochrons."""

import math
from typing import Any

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.compiled import compiled, inner
from qdesk.core.migration.lanes import LANES, read_along

# Single precision lets the loops over depth vectorise, and unsigned indices skip the wrap-around test.
real, index = np.float32, np.uint64
ZERO, HALF, ONE, TWO, THREE = real(0), real(0.5), real(1), real(2), real(3)
# How many samples of a trace the depths of one vector may span.
SPAN = real(LANES - 1.01)


@compiled
def _fade(share: Any) -> Any:
    share = min(max(share, ZERO), ONE)
    return share * share * (THREE - TWO * share)


@inner
def _blend(
    tables: Floats, first_nodes: Ints, slots: Ints, shares: Floats, x: float, y: float, means: Floats
) -> None:
    """The tables of the stations about one end of a trace, at the column (x, y), counted in nodes."""
    kept = ZERO
    for station in range(len(slots)):
        slot = slots[station]
        along, across = x - first_nodes[slot, 0], y - first_nodes[slot, 1]
        i, j = int(along), int(across)
        for di in range(2):
            for dj in range(2):
                weight = real(shares[station] * (1 - abs(along - i - di)) * (1 - abs(across - j - dj)))
                if weight > 1e-4:
                    table = tables[slot, i + di, j + dj]
                    for k in range(len(means)):
                        means[k] = kept * means[k] + weight * table[k]
                    kept = ONE


@inner
def _follow_paths(
    down: Floats, up: Floats, sx: Any, sy: Any, rx: Any, ry: Any, operator: Any, paths: Floats
) -> None:
    """At each node of a column: the sample, the weight, the triangle's half-length, the rung, and one over
    the distance to each end of the trace.

    (sx, sy) and (rx, ry) lead from the source and the receiver to the column. The weight is
    `√(det T'') / (2π)^(n/2)` over the n directions summed, which keeps a reflection's amplitude.
    """
    count = paths.shape[1]
    near_s, near_r = sx * sx + sy * sy + real(1e-2), rx * rx + ry * ry + real(1e-2)
    for k in range(count):
        z = real(np.int32(k)) * operator.node_m
        paths[4, k], paths[5, k] = ONE / math.sqrt(near_s + z * z), ONE / math.sqrt(near_r + z * z)
    for k in range(count):
        z = real(np.int32(k)) * operator.node_m
        time = down[k] * paths[4, k] * (near_s + z * z) + up[k] * paths[5, k] * (near_r + z * z)
        paths[0, k] = (time - operator.start_s) * operator.samples_per_s
    for k in range(count):
        bend_s, bend_r = down[k] * paths[4, k], up[k] * paths[5, k]
        slope_x, slope_y = abs(sx * bend_s + rx * bend_r), abs(sy * bend_s + ry * bend_r)
        paths[2, k] = max(slope_x * operator.triangle_x, slope_y * operator.triangle_y)
    for k in range(count):
        z, per_s, per_r = real(np.int32(k)) * operator.node_m, paths[4, k], paths[5, k]
        bend_s, bend_r = down[k] * per_s, up[k] * per_r
        curvature = z * z * (bend_s * per_s * per_s + bend_r * per_r * per_r)
        paths[1, k] = math.sqrt(curvature * (operator.line_factor + operator.area_factor * (bend_s + bend_r)))
    for k in range(count):
        per_s, per_r = paths[4, k], paths[5, k]
        # The sum of the two unit vectors is normal to the reflector, and 2 cos(incidence) long.
        mx, my, mz = (
            sx * per_s + rx * per_r,
            sy * per_s + ry * per_r,
            real(np.int32(k)) * operator.node_m * (per_s + per_r),
        )
        length = math.sqrt(mx * mx + my * my + mz * mz) + real(1e-6)
        dip = _fade((mz / length - operator.dip_cosine) * operator.dip_fade)
        paths[1, k] *= dip * _fade((length * HALF - operator.angle_cosine) * operator.angle_fade)
    if len(down) > count:
        down_inv_q, up_inv_q = down[count:], up[count:]
        for k in range(count):
            z = real(np.int32(k)) * operator.node_m
            t_star = down_inv_q[k] * down[k] * paths[4, k] * (near_s + z * z)
            t_star += up_inv_q[k] * up[k] * paths[5, k] * (near_r + z * z)
            paths[3, k] = operator.rung_scale * (math.sqrt(ONE + t_star * operator.per_knee_s) - ONE)


@inner
def _plan_steps(
    paths: Floats, gain: Any, operator: Any, length: int, compensated: bool, steps: Floats, whole: Ints
) -> int:
    """What `read_along` needs from each node to the next, and how many rungs that takes.

    `steps` gets the step in time, the weight and its step, the share of the next rung and its step, and
    the last lane that is used.
    `whole` gets the triangle's half-length, or 0 where nothing is added; the rung; and the depths a vector.
    """
    stride, longest = real(operator.samples_per_node), real(operator.longest_triangle)
    first, last = longest + real(LANES + 1), real(length - LANES - 2) - longest
    per_depth, count = ONE / stride, paths.shape[1] - 1
    # Loops that write few rows each are the ones that vectorise.
    for k in range(count):
        at, end = paths[0, k], paths[0, k + 1]
        adds = (paths[1, k] + paths[1, k + 1] > 0) & (min(at, end) > first) & (max(at, end) < last)
        half = min(max((paths[2, k] + paths[2, k + 1] + ONE) * HALF, ONE), longest)
        whole[0, k] = np.int32(half if adds else ZERO)
    for k in range(count):
        scale = gain / max(real(whole[0, k]) * real(whole[0, k]), ONE)
        steps[1, k] = scale * paths[1, k]
        steps[2, k] = scale * (paths[1, k + 1] - paths[1, k]) * per_depth
    for k in range(count):
        steps[0, k] = step = (paths[0, k + 1] - paths[0, k]) * per_depth
        steps[5, k] = later = np.floor(min(SPAN / (abs(step) + real(1e-3)), min(stride, real(LANES)) - ONE))
        whole[2, k] = np.int32(later + ONE)
    if not compensated:
        return 1
    for k in range(count):
        low = np.floor((paths[3, k] + paths[3, k + 1]) * HALF)
        whole[1, k], steps[3, k] = np.int32(low), paths[3, k] - low
    for k in range(count):
        span = paths[0, k + 1] - paths[0, k]
        steps[4, k] = (paths[3, k + 1] - paths[3, k]) / math.copysign(max(abs(span), ONE), span)
    highest = 0
    for k in range(count):
        highest = max(highest, whole[1, k] * (whole[0, k] > 0))
    return highest + 2


@inner
def _add_column(
    bank: Floats,
    paths: Floats,
    steps: Floats,
    whole: Ints,
    stride: int,
    compensated: bool,
    scratch: Floats,
    column: Floats,
) -> None:
    """Add one trace (rungs × samples) to one column. Each vector overwrites what the last wrote in excess."""
    length = bank.shape[1]
    for node in range(paths.shape[1] - 1):
        k = index(node)
        half, top, bottom = int(whole[0, k]), node * stride, (node + 1) * stride
        if half == 0:
            for depth in range(stride):
                scratch[index(top + depth)] = ZERO
            continue
        at, step, weight, growth = paths[0, k], steps[0, k], steps[1, k], steps[2, k]
        while True:
            earliest = np.floor(min(at, at + step * steps[5, k]))
            if compensated:
                share = steps[3, k] + steps[4, k] * (earliest - paths[0, k] + HALF)
                places = (whole[1, k] * length + int(earliest), half, length)
                read_along(
                    bank, places, (at - earliest, step, weight, growth, share, steps[4, k]), scratch, top
                )
            else:
                read_along(bank, (int(earliest), half), (at - earliest, step, weight, growth), scratch, top)
            top += whole[2, k]
            if top >= bottom:
                break
            at, weight = at + step * (steps[5, k] + ONE), weight + growth * (steps[5, k] + ONE)
    for depth in range(len(column)):
        column[depth] += scratch[depth]


@compiled
def smear(
    banks: Floats, traces: Any, tables: Floats, first_nodes: Ints, target: Any, operator: Any, start: int
) -> tuple[int, int]:
    """Add `traces`, prepared as `banks`, to `target`, from pair number `start` of trace and column.

    Returns (0, 0) when done, or the pair at which the banks proved too short and the rungs it needs.
    """
    columns = len(target.columns_m)
    down, up = np.zeros(tables.shape[3], real), np.zeros(tables.shape[3], real)
    paths = np.zeros((6, target.rows.shape[1] // operator.samples_per_node + 1), real)
    steps, whole = np.zeros((6, paths.shape[1]), real), np.zeros((3, paths.shape[1]), np.int32)
    stride, scratch = operator.samples_per_node, np.zeros(target.rows.shape[1] + LANES, real)
    compensated = tables.shape[3] > paths.shape[1]
    for n in range(start // columns, len(banks)):
        bank, ends = banks[n], traces.ends_m[n]
        down_slots, up_slots = traces.slots[n, 0], traces.slots[n, 1]
        down_shares, up_shares = traces.shares[n, 0], traces.shares[n, 1]
        for c in range(max(start - n * columns, 0), columns):
            x, y = target.columns_m[c, 0], target.columns_m[c, 1]
            sx, sy, rx, ry = x - ends[0, 0], y - ends[0, 1], x - ends[1, 0], y - ends[1, 1]
            inside = (
                ONE - math.sqrt((sx + rx) * (sx + rx) + (sy + ry) * (sy + ry)) / TWO / operator.aperture_m
            )
            if inside <= 0:
                continue
            gain = traces.weight[n] * _fade(inside * operator.aperture_fade)
            _blend(tables, first_nodes, down_slots, down_shares, target.nodes[c, 0], target.nodes[c, 1], down)
            _blend(tables, first_nodes, up_slots, up_shares, target.nodes[c, 0], target.nodes[c, 1], up)
            _follow_paths(down, up, sx, sy, rx, ry, operator, paths)
            row = target.first_row[c] + traces.offset_class[n] * target.has_gather[c]
            rungs = _plan_steps(paths, gain, operator, bank.shape[1], compensated, steps, whole)
            if rungs > len(bank):
                return n * columns + c, rungs
            _add_column(bank, paths, steps, whole, stride, compensated, scratch, target.rows[row])
            if len(target.plain_rows):
                _add_column(bank, paths, steps, whole, stride, False, scratch, target.plain_rows[c])
    return 0, 0
