"""Fast sweeping of the factored eikonal equation, with 1/Q carried along the same upwind stencil."""

import math

from qdesk.core.arrays import Floats
from qdesk.core.compiled import compiled

UNREACHED = 1e9
SETTLED = 1e-5
"""A relative fall in time smaller than this does not wake a node's neighbours."""
MOST_ROUNDS = 12


@compiled
def _upwind(
    time: Floats,
    mean_slowness: Floats,
    node: int,
    index: int,
    count: int,
    stride: int,
    reach: float,
    lean: float,
) -> tuple[int, float, float]:
    """The earlier neighbour along one axis, and a and b in `|∂T/∂axis| = a · mean slowness − b`.

    `reach` is the distance from the source in steps, `lean` the direction cosine from the source.
    """
    before = time[node - stride] if index > 0 else UNREACHED
    after = time[node + stride] if index < count - 1 else UNREACHED
    if min(before, after) >= UNREACHED:
        return node, 0.0, 0.0
    neighbour, sign = (node - stride, 1.0) if before <= after else (node + stride, -1.0)
    return neighbour, reach + sign * lean, reach * mean_slowness[neighbour]


@compiled
def _solve(
    ax: float, bx: float, ay: float, by: float, az: float, bz: float, level: float, slowness: float
) -> float:
    """The u with `Σ max(a u − b, 0)² + level · u² = slowness²`, by dropping downwind axes in turn."""
    mean = UNREACHED
    for _ in range(3):
        square = ax * ax + ay * ay + az * az + level
        if square == 0:
            break
        half = ax * bx + ay * by + az * bz
        root = half * half - square * (bx * bx + by * by + bz * bz - slowness * slowness)
        mean = (half + math.sqrt(max(root, 0.0))) / square
        if ax * mean < bx:
            ax = bx = 0.0
        elif ay * mean < by:
            ay = by = 0.0
        elif az * mean < bz:
            az = bz = 0.0
        else:
            break
    return mean


@compiled
def sweep(
    slowness: Floats,
    inv_q: Floats,
    shape: tuple[int, int, int],
    step: tuple[float, float, float],
    source: tuple[float, float, float],
    time: Floats,
    mean_slowness: Floats,
    mean_inv_q: Floats,
) -> None:
    """Complete the flat arrays `time` and `mean_inv_q` from the nodes already set around the source.

    `source` is measured from the first node. Sweeps start at the source and go outwards and down, which
    settles most nodes in one visit; later sweeps visit only nodes whose neighbours have changed.
    """
    nx, ny, nz = shape
    fixed = time < UNREACHED
    awake = ~fixed
    middle_i = min(max(round(source[0] / step[0]), 0), nx - 1)
    middle_j = min(max(round(source[1] / step[1]), 0), ny - 1)
    for turn in range(8 * MOST_ROUNDS):
        upward, inward_x, inward_y = turn & 1, turn & 2, turn & 4
        if not awake.any():
            break
        for visit_i in range(nx):
            i = nx - 1 - visit_i if inward_x else visit_i
            i = middle_i - i if i <= middle_i else i
            dx = i * step[0] - source[0]
            for visit_j in range(ny):
                j = ny - 1 - visit_j if inward_y else visit_j
                j = middle_j - j if j <= middle_j else j
                dy = j * step[1] - source[1]
                for visit_k in range(nz):
                    k = nz - 1 - visit_k if upward else visit_k
                    node = (i * ny + j) * nz + k
                    if not awake[node]:
                        continue
                    awake[node] = False
                    dz = k * step[2] - source[2]
                    far = math.sqrt(dx * dx + dy * dy + dz * dz)
                    near = 1 / far
                    from_x, ax, bx = _upwind(
                        time, mean_slowness, node, i, nx, ny * nz, far / step[0], dx * near
                    )
                    from_y, ay, by = _upwind(time, mean_slowness, node, j, ny, nz, far / step[1], dy * near)
                    from_z, az, bz = _upwind(time, mean_slowness, node, k, nz, 1, far / step[2], dz * near)
                    # Level with a source between nodes, an axis has a slope but no earlier neighbour.
                    level = 0.0
                    if 0 < abs(dx) <= step[0] / 2:
                        level, ax, bx = level + (dx * near) ** 2, 0.0, 0.0
                    if 0 < abs(dy) <= step[1] / 2:
                        level, ay, by = level + (dy * near) ** 2, 0.0, 0.0
                    if 0 < abs(dz) <= step[2] / 2 and ax + ay > 0 and az * slowness[node] < bz:
                        level, az, bz = level + (dz * near) ** 2, 0.0, 0.0
                    if ax + ay + az == 0:
                        continue
                    mean = _solve(ax, bx, ay, by, az, bz, level, slowness[node])
                    arrival = mean * far
                    if arrival >= time[node] * (1 - SETTLED):
                        continue
                    time[node], mean_slowness[node] = arrival, mean
                    # With t* = T q: T ∇T·∇q = s² (1/Q − q).
                    wx = arrival * max(ax * mean - bx, 0.0) / step[0]
                    wy = arrival * max(ay * mean - by, 0.0) / step[1]
                    wz = arrival * max(az * mean - bz, 0.0) / step[2]
                    own = slowness[node] ** 2
                    carried = wx * mean_inv_q[from_x] + wy * mean_inv_q[from_y] + wz * mean_inv_q[from_z]
                    mean_inv_q[node] = (own * inv_q[node] + carried) / (own + wx + wy + wz)
                    for index, count, stride in ((i, nx, ny * nz), (j, ny, nz), (k, nz, 1)):
                        if index > 0 and time[node - stride] > arrival and not fixed[node - stride]:
                            awake[node - stride] = True
                        if index < count - 1 and time[node + stride] > arrival and not fixed[node + stride]:
                            awake[node + stride] = True
