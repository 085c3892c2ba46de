"""Rays as chains of points: shot from the surface, bent to least time, and cut into cells."""

import math

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.compiled import compiled
from qdesk.core.rays.sampling_kernel import sample

SHOOTING_STEPS = 100
MOST_BENDS = 12
SETTLED_M = 0.5
PIECES_PER_CELL = 4


@compiled
def shoot(slowness: Floats, placement: Floats, points: Floats, vectors: Floats, time_s: Floats) -> None:
    """Advance points and slowness vectors by `dx/dT = p / s²`, `dp/dT = ∇s / s`, with the midpoint rule."""
    for ray in range(len(points)):
        x, y, z = points[ray, 0], points[ray, 1], points[ray, 2]
        px, py, pz = vectors[ray, 0], vectors[ray, 1], vectors[ray, 2]
        dt = time_s[ray] / SHOOTING_STEPS
        for _ in range(SHOOTING_STEPS):
            s, gx, gy, gz = sample(slowness, placement, x, y, z)
            half = dt / (2 * s)
            qx, qy, qz = px + half * gx, py + half * gy, pz + half * gz
            # Unit directions keep the depth right where a step straddles a sharp interface.
            run = half / math.sqrt(px * px + py * py + pz * pz)
            s, gx, gy, gz = sample(slowness, placement, x + run * px, y + run * py, z + run * pz)
            run = dt / s / math.sqrt(qx * qx + qy * qy + qz * qz)
            x, y, z = x + run * qx, y + run * qy, z + run * qz
            px, py = px + dt / s * gx, py + dt / s * gy
            s = sample(slowness, placement, x, y, z)[0]
            pz = math.sqrt(max(s * s - px * px - py * py, 0.01 * s * s))
        points[ray, 0], points[ray, 1], points[ray, 2] = x, y, z
        vectors[ray, 0], vectors[ray, 1], vectors[ray, 2] = px, py, pz


@compiled
def _slide(
    slowness: Floats, placement: Floats, path: Floats, axis: int, slope: float, work: Floats
) -> tuple[float, float]:
    """One Newton step on the path's time, sliding its inner points parallel to the reflector along `axis`.

    Returns the time before the step, and the largest move.
    """
    count = len(path)
    force, spring, pivot = work[0], work[1], work[2]
    time = force[0] = 0.0
    for i in range(count - 1):
        dx, dy, dz = path[i + 1, 0] - path[i, 0], path[i + 1, 1] - path[i, 1], path[i + 1, 2] - path[i, 2]
        length = math.sqrt(dx * dx + dy * dy + dz * dz) + 1e-9
        s, gx, gy, gz = sample(
            slowness, placement, path[i, 0] + dx / 2, path[i, 1] + dy / 2, path[i, 2] + dz / 2
        )
        along = ((dy if axis else dx) + slope * dz) / length
        drift = ((gy if axis else gx) + slope * gz) * length / 2
        time += s * length
        force[i] += s * along - drift
        force[i + 1] = -s * along - drift
        spring[i] = s / length * max(1 + slope * slope - along * along, 0.05)
    pivot[1] = spring[0] + spring[1]
    for i in range(2, count - 1):
        share = spring[i - 1] / pivot[i - 1]
        pivot[i] = spring[i - 1] * (1 - share) + spring[i]
        force[i] += share * force[i - 1]
    move = largest = 0.0
    for i in range(count - 2, 0, -1):
        move = (force[i] + spring[i] * move) / pivot[i]
        force[i] = move
        largest = max(largest, abs(move))
    # A full step can overshoot where rays are nearly horizontal.
    damping = min(1.0, 0.15 * abs(path[count // 2, 2] - path[0, 2]) / (largest + 1e-9))
    for i in range(1, count - 1):
        path[i, axis] += damping * force[i]
        path[i, 2] += damping * force[i] * slope
    return time, largest


@compiled
def bend(slowness: Floats, placement: Floats, paths: Floats, slopes: Floats, time_s: Floats) -> None:
    """Bend each path to least time. Its ends stay, and its middle point stays on the reflector."""
    work = np.empty((3, paths.shape[1]))
    axes = 1 if slowness.shape[1] == 1 else 2
    for ray in range(len(paths)):
        for _ in range(MOST_BENDS):
            moved = 0.0
            for axis in range(axes):
                time_s[ray], move = _slide(slowness, placement, paths[ray], axis, slopes[ray, axis], work)
                moved = max(moved, move)
            if moved < SETTLED_M:
                break


@compiled
def cut(
    slowness: Floats,
    placement: Floats,
    paths: Floats,
    cell_placement: Floats,
    shape: tuple[int, int, int],
    starts: Ints,
    cells: Ints,
    times_s: Floats,
) -> None:
    """Fill the rows of a CSR matrix with each path's time in each cell."""
    slot = np.full(shape[0] * shape[1] * shape[2], -1)
    origin, step = cell_placement[0], cell_placement[1]
    used = 0
    for ray in range(len(paths)):
        path = paths[ray]
        for i in range(len(path) - 1):
            dx, dy, dz = path[i + 1, 0] - path[i, 0], path[i + 1, 1] - path[i, 1], path[i + 1, 2] - path[i, 2]
            crossed = max(abs(dx) / step[0], abs(dy) / step[1], abs(dz) / step[2])
            pieces = int(PIECES_PER_CELL * crossed) + 1
            length = math.sqrt(dx * dx + dy * dy + dz * dz) / pieces
            for piece in range(pieces):
                part = (piece + 0.5) / pieces
                x, y, z = path[i, 0] + part * dx, path[i, 1] + part * dy, path[i, 2] + part * dz
                cell = min(max(round((x - origin[0]) / step[0]), 0), shape[0] - 1)
                cell = cell * shape[1] + min(max(round((y - origin[1]) / step[1]), 0), shape[1] - 1)
                cell = cell * shape[2] + min(max(round((z - origin[2]) / step[2]), 0), shape[2] - 1)
                if slot[cell] < starts[ray]:
                    slot[cell], cells[used], times_s[used] = used, cell, 0.0
                    used += 1
                times_s[slot[cell]] += length * sample(slowness, placement, x, y, z)[0]
        starts[ray + 1] = used
