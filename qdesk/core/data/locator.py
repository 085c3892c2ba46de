"""Linear interpolation between scattered points, along a line or over a map."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, Ints

# Points that stray from their main direction by less than this share of its length can form a line.
LINE_WIDTH = 0.02
REACH_SPACINGS = 2.0
MOST_TRIANGULATED = 20_000
NEIGHBOURS = 4


@dataclass(frozen=True, eq=False)
class Placement:
    """For each trace, the profiles that it blends and their weights (traces × neighbours)."""

    profiles: Ints
    weights: Floats
    covered: Bools

    def blend(self, rows: Floats) -> Floats:
        """One row a trace from one row a profile. A single row, which all share, stays single."""
        if len(rows) == 1:
            return rows
        if (self.weights[:, 0] == 1).all():
            return rows[self.profiles[:, 0]]
        return np.einsum("tn,tnl->tl", self.weights, rows[self.profiles])


class Locator:
    """Points, as rows of one or two coordinates. Outside them the nearest edge's value holds."""

    def __init__(self, points: Floats) -> None:
        self.centre = points.mean(axis=0)
        self.points = points - self.centre

    @cached_property
    def spacing(self) -> float:
        """The usual distance from a point to the next; zero if there is no other."""
        apart = self._tree.query(self.points[:5000], k=2)[0][:, 1]
        apart = apart[(apart > 0) & np.isfinite(apart)]
        return float(np.median(apart)) if len(apart) else 0.0

    @cached_property
    def is_line(self) -> bool:
        spreads = self._rotated.std(axis=0)
        if spreads[1:].sum() > LINE_WIDTH * spreads[0]:
            return False
        # A narrow cube is as slim as a line, but a path through its points in order zigzags.
        steps = np.diff(self._rotated[self._order], axis=0)
        return bool(steps[:, 0].sum() >= 0.7 * np.linalg.norm(steps, axis=1).sum())

    def lattice(self) -> Floats:
        """The points in units of their spacing, one column for a line."""
        return self._rotated[:, : 1 if self.is_line else 2] / (self.spacing or 1.0)

    def nearest(self, targets: Floats, within: float) -> Ints:
        """The point nearest to each target, or −1 if it is farther than this."""
        distance, nearest = self._tree.query(targets - self.centre)
        return np.where(distance <= within, nearest, -1)

    def place(self, targets: Floats) -> Placement:
        """The points must be distinct."""
        targets = targets - self.centre
        indices, weights = self._along_line(targets) if self.is_line else self._over_map(targets)
        outside = np.linalg.norm(targets - np.einsum("tn,tnc->tc", weights, self.points[indices]), axis=1)
        return Placement(indices, weights, outside <= self._reach)

    @cached_property
    def _reach(self) -> float:
        # A crooked line wanders a little from the straight one through its points.
        return max(REACH_SPACINGS * self.spacing, 3 * LINE_WIDTH * float(np.ptp(self._rotated[:, 0])))

    @cached_property
    def _directions(self) -> Floats:
        return np.linalg.eigh(self.points.T @ self.points)[1][:, ::-1]

    @cached_property
    def _rotated(self) -> Floats:
        return self.points @ self._directions

    @cached_property
    def _order(self) -> Ints:
        return np.argsort(self._rotated[:, 0])

    @cached_property
    def _tree(self) -> "scipy.spatial.KDTree":
        return scipy.spatial.KDTree(self.points, balanced_tree=False)

    @cached_property
    def _mesh(self) -> "scipy.spatial.Delaunay":
        return scipy.spatial.Delaunay(self.points)

    def _along_line(self, targets: Floats) -> tuple[Ints, Floats]:
        along = self._rotated[self._order, 0]
        rank = np.round(np.interp(targets @ self._directions[:, 0], along, np.arange(len(along))), 9)
        left = rank.astype(int)
        pair = np.c_[left, np.minimum(left + 1, len(along) - 1)]
        return self._order[pair], np.c_[1 - (rank - left), rank - left]

    def _over_map(self, targets: Floats) -> tuple[Ints, Floats]:
        if len(self.points) > MOST_TRIANGULATED:
            return self._among_neighbours(targets)
        distance, nearest = self._tree.query(targets)
        indices, weights = np.repeat(nearest[:, None], 3, axis=1), np.tile([1.0, 0, 0], (len(targets), 1))
        if (between := distance > 1e-6 * self.spacing).any():
            indices[between], weights[between] = self._in_triangles(targets[between])
        return indices, weights

    def _among_neighbours(self, targets: Floats) -> tuple[Ints, Floats]:
        """By inverse distance (Shepard), for points too many to triangulate."""
        distance, nearest = self._tree.query(targets, k=NEIGHBOURS + 1)
        distance = np.maximum(distance, 1e-12 * self.spacing)
        # Weights fade to nothing at the farthest neighbour, so that none enters or leaves with a jump.
        weights = (1 / distance - 0.999 / distance[:, -1:]) ** 2
        return nearest, weights / weights.sum(axis=1, keepdims=True)

    def _in_triangles(self, targets: Floats) -> tuple[Ints, Floats]:
        triangle = self._mesh.find_simplex(targets)
        transform = self._mesh.transform[triangle]
        first_two = np.einsum("pij,pj->pi", transform[:, :2], targets - transform[:, 2])
        indices, weights = self._mesh.simplices[triangle], np.c_[first_two, 1 - first_two.sum(axis=1)]
        if (outside := triangle < 0).any():
            indices[outside], weights[outside] = self._on_rim(targets[outside])
        # Rounding must not take a model of zero loss below zero.
        return indices, np.maximum(weights, 0)

    def _on_rim(self, targets: Floats) -> tuple[Ints, Floats]:
        rim = self._mesh.convex_hull
        nearby = scipy.spatial.KDTree(self.points[rim].mean(axis=1)).query(targets, k=min(len(rim), 16))[1]
        start = self.points[rim[nearby, 0]]
        edge, reach = self.points[rim[nearby, 1]] - start, targets[:, None] - start
        share = np.clip((reach * edge).sum(axis=2) / (edge**2).sum(axis=2), 0, 1)
        best = np.arange(len(targets)), np.linalg.norm(reach - share[..., None] * edge, axis=2).argmin(axis=1)
        return rim[nearby[best]][:, [0, 1, 1]], np.c_[1 - share[best], share[best], np.zeros(len(targets))]
