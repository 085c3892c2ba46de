"""Smears prepared traces along their isochrons."""

import math
from typing import Any

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.compiled import compiled

# Single precision lets the loops over depth vectorise, and unsigned indices skip the wrap-around test.
real, index = np.float32, np.uint64
ZERO, ONE, TWO, THREE = real(0), real(1), real(2), real(3)
NEXT = index(1)
# Places on a trace are fixed-point numbers, which split into sample and fraction without rounding.
BITS = 16
UNIT_STEPS = 1 << BITS
UNIT, PER_UNIT = real(UNIT_STEPS), real(1 / UNIT_STEPS)


@compiled
def _fade(share: Any) -> Any:
    share = min(max(share, ZERO), ONE)
    return share * share * (THREE - TWO * share)


@compiled
def _blend(
    tables: Floats, first_nodes: Ints, slots: Ints, shares: Floats, x: float, y: float, means: Floats
) -> None:
    """The tables of the stations about one end of a trace, at the column (x, y), counted in nodes."""
    means[:] = ZERO
    for station in range(len(slots)):
        slot = slots[station]
        along, across = x - first_nodes[slot, 0], y - first_nodes[slot, 1]
        i, j = int(along), int(across)
        for di in range(2):
            for dj in range(2):
                weight = real(shares[station] * (1 - abs(along - i - di)) * (1 - abs(across - j - dj)))
                if weight > 1e-4:
                    for k in range(len(means)):
                        means[k] += weight * tables[slot, i + di, j + dj, k]


@compiled
def _follow_paths(
    down: Floats, up: Floats, sx: Any, sy: Any, rx: Any, ry: Any, operator: Any, paths: Floats
) -> None:
    """At each node of a column: the sample, the weight, the triangle's half-length, and the rung.

    (sx, sy) and (rx, ry) lead from the source and the receiver to the column. The weight is
    `√(det T'') / (2π)^(n/2)` over the n directions summed, which keeps a reflection's amplitude.
    """
    count = paths.shape[1]
    near_s, near_r = sx * sx + sy * sy + real(1e-2), rx * rx + ry * ry + real(1e-2)
    for k in range(count):
        z = real(k) * operator.node_m
        far_s, far_r = math.sqrt(near_s + z * z), math.sqrt(near_r + z * z)
        per_s, per_r = ONE / far_s, ONE / far_r
        time = down[k] * far_s + up[k] * far_r
        paths[0, k] = (time - operator.start_s) * operator.samples_per_s
        bend_s, bend_r = down[k] * per_s, up[k] * per_r
        curvature = z * z * (bend_s * per_s * per_s + bend_r * per_r * per_r)
        weight = math.sqrt(curvature * (operator.line_factor + operator.area_factor * (bend_s + bend_r)))
        # The sum of the two unit vectors is normal to the reflector, and 2 cos(incidence) long.
        mx, my, mz = sx * per_s + rx * per_r, sy * per_s + ry * per_r, z * (per_s + per_r)
        length = math.sqrt(mx * mx + my * my + mz * mz) + real(1e-6)
        weight *= _fade((mz / length - operator.dip_cosine) * operator.dip_fade)
        paths[1, k] = weight * _fade((length / TWO - operator.angle_cosine) * operator.angle_fade)
        slope_x, slope_y = abs(sx * bend_s + rx * bend_r), abs(sy * bend_s + ry * bend_r)
        paths[2, k] = max(slope_x * operator.triangle_x, slope_y * operator.triangle_y)
    if len(down) > count:
        down_inv_q, up_inv_q = down[count:], up[count:]
        for k in range(count):
            z = real(k) * operator.node_m
            t_star = down_inv_q[k] * down[k] * math.sqrt(near_s + z * z)
            t_star += up_inv_q[k] * up[k] * math.sqrt(near_r + z * z)
            paths[3, k] = operator.rung_scale * (math.sqrt(ONE + t_star * operator.per_knee_s) - ONE)


@compiled
def _triangle(bank: Floats, rung: Any, place: int, half: Any) -> Any:
    """The trace under a triangle about `place`, times the square of its half-length."""
    i, late = index(place >> BITS), real(place & (UNIT_STEPS - 1)) * PER_UNIT
    j = i + NEXT
    early = TWO * bank[rung, i] - bank[rung, i - half] - bank[rung, i + half]
    return early + late * (TWO * bank[rung, j] - bank[rung, j - half] - bank[rung, j + half] - early)


@compiled
def _add_column(
    bank: Floats, paths: Floats, gain: Any, operator: Any, compensated: bool, column: Floats
) -> int:
    """Add one trace (rungs × samples) to one column. If it has too few rungs, return how many it needs."""
    stride, longest = operator.samples_per_node, operator.longest_triangle
    first, last = real(longest + 1), real(bank.shape[1] - longest - 3)
    if compensated:
        highest = ZERO
        for k in range(paths.shape[1] - 1):
            if paths[1, k] + paths[1, k + 1] > 0 and max(paths[0, k], paths[0, k + 1]) < last:
                highest = max(highest, paths[3, k] + paths[3, k + 1])
        if int(highest / TWO) + 2 > len(bank):
            return int(highest / TWO) + 2
    per_step = ONE / real(stride)
    for k in range(paths.shape[1] - 1):
        at, end = paths[0, k], paths[0, k + 1]
        if paths[1, k] + paths[1, k + 1] == 0 or not (first < at < last and first < end < last):
            continue
        half = index(min(max(int((paths[2, k] + paths[2, k + 1] + ONE) / TWO), 1), longest))
        scale = gain / real(half * half)
        weight, growth = scale * paths[1, k], scale * (paths[1, k + 1] - paths[1, k]) * per_step
        place, step = int(at * UNIT), int((end - at) * per_step * UNIT)
        sample, bottom = index(k * stride), index((k + 1) * stride)
        if compensated:
            low = index(int((paths[3, k] + paths[3, k + 1]) / TWO))
            above, climb = paths[3, k] - real(int(low)), (paths[3, k + 1] - paths[3, k]) * per_step
            while sample != bottom:
                a = _triangle(bank, low, place, half)
                column[sample] += weight * (a + above * (_triangle(bank, low + NEXT, place, half) - a))
                sample, place, weight, above = sample + NEXT, place + step, weight + growth, above + climb
        else:
            while sample != bottom:
                column[sample] += weight * _triangle(bank, index(0), place, half)
                sample, place, weight = sample + NEXT, place + step, weight + growth
    return 0


@compiled
def smear(
    banks: Floats, traces: Any, tables: Floats, first_nodes: Ints, target: Any, operator: Any, start: int
) -> tuple[int, int]:
    """Add `traces`, prepared as `banks`, to `target`, from pair number `start` of trace and column.

    Returns (0, 0) when done, or the pair at which the banks proved too short and the rungs it needs.
    """
    columns = len(target.columns_m)
    down, up = np.empty(tables.shape[3], real), np.empty(tables.shape[3], real)
    paths = np.zeros((4, target.rows.shape[1] // operator.samples_per_node + 1), real)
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
            rungs = _add_column(bank, paths, gain, operator, compensated, target.rows[row])
            if rungs > 0:
                return n * columns + c, rungs
            if len(target.plain_rows):
                _add_column(bank, paths, gain, operator, False, target.plain_rows[c])
    return 0, 0
