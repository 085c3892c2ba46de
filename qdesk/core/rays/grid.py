"""A regular grid in the survey's own frame."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.stored import stored


@stored("grid")
@dataclass(frozen=True)
class Grid:
    """Nodes along x, y and depth; values on it are arrays of `shape`. A 2-D line has one node in y.

    Read as cells, the nodes are their centres.
    """

    origin_m: tuple[float, float, float]
    step_m: tuple[float, float, float]
    shape: tuple[int, int, int]

    @property
    def size(self) -> int:
        return int(np.prod(self.shape))

    @property
    def is_line(self) -> bool:
        return self.shape[1] == 1

    def axis_m(self, axis: int) -> Floats:
        return self.origin_m[axis] + self.step_m[axis] * np.arange(self.shape[axis])

    def nodes_m(self) -> tuple[Floats, ...]:
        """x, y and depth of every node."""
        return np.meshgrid(*(self.axis_m(axis) for axis in range(3)), indexing="ij")

    def nearest(self, point_m: Sequence[float]) -> tuple[int, ...]:
        """The indices of the node nearest to a point."""
        steps = np.rint(np.subtract(point_m, self.origin_m) / self.step_m)
        return tuple(np.clip(steps, 0, np.subtract(self.shape, 1)).astype(int).tolist())

    def columns(self, some: slice) -> "Grid":
        """The part of it between two indices along x."""
        x_m = self.axis_m(0)[some]
        return Grid((float(x_m[0]), *self.origin_m[1:]), self.step_m, (len(x_m), *self.shape[1:]))

    def placement(self) -> Floats:
        """Origin and step as the 2 × 3 array that kernels take."""
        return np.array([self.origin_m, self.step_m], dtype=float)
