"""Reflected rays that bend through a velocity model, in two or three dimensions."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.rays.grid import Grid

SEGMENTS_PER_LEG = 20
STEEPEST_SINE = 0.85


@dataclass(frozen=True, eq=False)
class Medium:
    """Slowness at the nodes of a grid. Points are rows of x, y and depth; on a line, y is zero."""

    grid: Grid
    slowness_s_m: Floats

    def _arrays(self) -> tuple[Floats, Floats]:
        return np.ascontiguousarray(self.slowness_s_m, dtype=float), self.grid.placement()

    def slowness_at(self, points_m: Floats) -> Floats:
        nodes = (points_m - self.grid.origin_m) / self.grid.step_m
        return scipy.ndimage.map_coordinates(self.slowness_s_m, nodes.T, order=1, mode="nearest")

    def normal_rays(self, surface_m: Floats, time_s: Floats, slope_s_m: Floats) -> tuple[Floats, Floats]:
        """The reflection point, and the reflector's slopes (dz/dx, dz/dy), of events on a stack.

        An event at two-way time t0 with slopes ∇t0 is reached by the ray that leaves the surface with
        horizontal slowness −∇t0 / 2, after t0 / 2; the reflector is at right angles to it.
        """
        from qdesk.core.rays.bending_kernel import shoot

        points = np.array(surface_m, dtype=float)
        slowness = self.slowness_at(points)
        sines = -slope_s_m / (2 * slowness[:, None])
        sines /= np.maximum(np.hypot(*sines.T) / STEEPEST_SINE, 1)[:, None]
        vectors = np.column_stack([sines, np.sqrt(1 - (sines**2).sum(axis=1))]) * slowness[:, None]
        shoot(*self._arrays(), points, vectors, np.asarray(time_s, dtype=float) / 2)
        return points, -vectors[:, :2] / vectors[:, 2:]

    def reflected_rays(
        self, source_m: Floats, receiver_m: Floats, reflector_m: Floats, slopes: Floats
    ) -> tuple[Floats, Floats]:
        """Paths (rays × points × 3) and times of least time by way of a plane (Fermat).

        Each plane passes through its row of `reflector_m`. The middle point of a path is on it.
        """
        from qdesk.core.rays.bending_kernel import bend

        paths = _straight_paths(source_m, receiver_m, reflector_m, slopes)
        time_s = np.empty(len(paths))
        bend(*self._arrays(), paths, np.ascontiguousarray(slopes, dtype=float), time_s)
        return paths, time_s

    def cell_times(self, paths_m: Floats, cells: Grid) -> Any:
        """The sparse matrix, rays × cells, of seconds spent in each cell: `t* = matrix @ (1/Q)`.

        Edge cells stand for everything beyond them.
        """
        from qdesk.core.rays.bending_kernel import cut

        crossings = np.ceil(np.abs(np.diff(paths_m, axis=1)) / cells.step_m).sum()
        room = int(crossings) + len(paths_m)
        starts, columns = np.zeros(len(paths_m) + 1, np.int32), np.empty(room, np.int32)
        times_s = np.empty(room, np.float32)
        cut(*self._arrays(), paths_m, cells.placement(), cells.shape, starts, columns, times_s)
        filled = (times_s[: starts[-1]].copy(), columns[: starts[-1]].copy(), starts)
        return scipy.sparse.csr_array(filled, shape=(len(paths_m), cells.size))


def _straight_paths(source_m: Floats, receiver_m: Floats, reflector_m: Floats, slopes: Floats) -> Floats:
    """The mirror solution of a uniform medium."""
    normal = np.column_stack([-slopes, np.ones(len(slopes))])
    normal /= np.linalg.norm(normal, axis=1, keepdims=True)
    source_height, receiver_height = (
        np.maximum(((reflector_m - end) * normal).sum(axis=1, keepdims=True), 1.0)
        for end in (source_m, receiver_m)
    )
    share = source_height / (source_height + receiver_height)
    bounce = (1 - share) * (source_m + source_height * normal) + share * (
        receiver_m + receiver_height * normal
    )
    along = np.linspace(0, 1, SEGMENTS_PER_LEG + 1)[None, :, None]
    down = source_m[:, None] + along * (bounce - source_m)[:, None]
    up = bounce[:, None] + along[:, 1:] * (receiver_m - bounce)[:, None]
    return np.concatenate([down, up], axis=1)
