"""Linear interpolation between scattered control points, along a line or over a map."""

from functools import cached_property

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints

# Points that stray from their main direction by less than this share of its length form a line.
_LINE_WIDTH = 0.02


class ControlPoints:
    """Distinct points, as rows of one or two coordinates. Outside them the nearest edge's value holds."""

    def __init__(self, points: Floats) -> None:
        self.centre = points.mean(axis=0)
        self.points = points - self.centre
        _, spreads, directions = np.linalg.svd(self.points, full_matrices=False)
        self.is_line = len(spreads) == 1 or bool(spreads[1] <= _LINE_WIDTH * spreads[0])
        self.direction = directions[0]

    def weights(self, places: Floats) -> tuple[Ints, Floats]:
        """For each place, the control points that it draws on and their weights, which sum to one."""
        places = places - self.centre
        return self._along_line(places) if self.is_line else self._over_map(places)

    def spacings_outside(self, places: Floats) -> Floats:
        """How far each place is from the line or area that the points span, in their typical spacing."""
        indices, weights = self.weights(places)
        reached = np.einsum("pk,pkc->pc", weights, self.points[indices])
        spacing = np.median(scipy.spatial.KDTree(self.points).query(self.points[:5000], k=2)[0][:, 1])
        # A crooked line wanders a little from the straight one through its points.
        slack = 3 * _LINE_WIDTH * np.ptp(self.points @ self.direction)
        return np.linalg.norm(places - self.centre - reached, axis=1) / max(spacing, slack)

    def _along_line(self, places: Floats) -> tuple[Ints, Floats]:
        along = self.points @ self.direction
        order = np.argsort(along)
        rank = np.interp(places @ self.direction, along[order], np.arange(len(order)))
        lower = rank.astype(int)
        upper = np.minimum(lower + 1, len(order) - 1)
        return order[np.c_[lower, upper]], np.c_[1 - (rank - lower), rank - lower]

    @cached_property
    def _mesh(self) -> "scipy.spatial.Delaunay":
        return scipy.spatial.Delaunay(self.points)

    def _over_map(self, places: Floats) -> tuple[Ints, Floats]:
        triangle = self._mesh.find_simplex(places)
        transform = self._mesh.transform[triangle]
        first_two = np.einsum("pij,pj->pi", transform[:, :2], places - transform[:, 2])
        indices, weights = self._mesh.simplices[triangle], np.c_[first_two, 1 - first_two.sum(axis=1)]
        if (outside := triangle < 0).any():
            indices[outside], weights[outside] = self._on_rim(places[outside])
        return indices, weights

    def _on_rim(self, places: Floats) -> tuple[Ints, Floats]:
        rim = self._mesh.convex_hull
        nearby = scipy.spatial.KDTree(self.points[rim].mean(axis=1)).query(places, k=min(len(rim), 16))[1]
        start = self.points[rim[nearby, 0]]
        edge, reach = self.points[rim[nearby, 1]] - start, places[:, None] - start
        share = np.clip((reach * edge).sum(axis=2) / (edge**2).sum(axis=2), 0, 1)
        best = np.arange(len(places)), np.linalg.norm(reach - share[..., None] * edge, axis=2).argmin(axis=1)
        return rim[nearby[best]][:, [0, 1, 1]], np.c_[1 - share[best], share[best], np.zeros(len(places))]
