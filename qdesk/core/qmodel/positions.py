"""Where a model's profiles stand, and how traces between them are served."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.data.seismic import Geometry
from qdesk.core.errors import InputError
from qdesk.core.stored import stored

# In order of preference: coordinates mean the same in every file, and numbering may not.
KEYS = (("x_m", "y_m"), ("inline", "crossline"), ("cdp",))
NAMES = tuple(name for key in KEYS for name in key)
NEIGHBOURS = 4
REACH_SPACINGS = 2.0
REACH_OF_EXTENT = 0.05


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
    """Interpolates between points: linearly along a straight line, else by inverse distance (Shepard)."""

    def __init__(self, points: Floats) -> None:
        self.points = points
        self.centre = points.mean(axis=0)
        centred = points - self.centre
        self.directions = np.linalg.eigh(centred.T @ centred)[1][:, ::-1]
        rotated = centred @ self.directions
        self.extent = float(np.ptp(rotated[:, 0]))
        self.is_line = bool((np.abs(rotated[:, 1:]) <= 2e-3 * self.extent).all())
        if self.is_line:
            self.order = np.argsort(rotated[:, 0])
            self.along = rotated[self.order, 0]
            self.spacing = float(np.median(np.diff(self.along)))
        else:
            self.tree = scipy.spatial.KDTree(points, balanced_tree=False)
            self.spacing = float(np.median(self.tree.query(points[:5000], k=2)[0][:, 1]))

    @property
    def reach(self) -> float:
        return max(REACH_SPACINGS * self.spacing, REACH_OF_EXTENT * self.extent)

    def lattice(self) -> Floats:
        """The points in units of their spacing, one column for a line."""
        rotated = (self.points - self.centre) @ self.directions
        return rotated[:, : 1 if self.is_line else 2] / self.spacing

    def place(self, targets: Floats) -> Placement:
        return self._along_line(targets) if self.is_line else self._on_map(targets)

    def _along_line(self, targets: Floats) -> Placement:
        rotated = (targets - self.centre) @ self.directions
        rank = np.round(np.interp(rotated[:, 0], self.along, np.arange(len(self.along))), 6)
        left = rank.astype(int)
        pair = np.c_[left, np.minimum(left + 1, len(self.along) - 1)]
        rotated[:, 0] -= np.clip(rotated[:, 0], self.along[0], self.along[-1])
        covered = np.linalg.norm(rotated, axis=1) <= self.reach
        return Placement(self.order[pair], np.c_[1 - (rank - left), rank - left], covered)

    def _on_map(self, targets: Floats) -> Placement:
        distance, nearest = self.tree.query(targets, k=min(NEIGHBOURS + 1, len(self.points)))
        distance = np.maximum(distance, 1e-12 * self.spacing)
        # Weights fade to nothing at the farthest neighbour, so that none enters or leaves with a jump.
        weights = (1 / distance - 0.999 / distance[:, -1:]) ** 2
        return Placement(nearest, weights / weights.sum(axis=1, keepdims=True), distance[:, 0] <= self.reach)


@stored("q-positions")
@dataclass(frozen=True, eq=False)
class Positions:
    """One value a profile; None marks what is not known."""

    cdp: Ints | None = None
    inline: Ints | None = None
    crossline: Ints | None = None
    x_m: Floats | None = None
    y_m: Floats | None = None

    @classmethod
    def of(cls, geometry: Geometry) -> "Positions":
        return cls(**{name: getattr(geometry, name) for name in NAMES})

    def columns(self) -> dict[str, Floats]:
        return {name: getattr(self, name) for name in NAMES if getattr(self, name) is not None}

    def take(self, rows: Ints | slice) -> "Positions":
        return Positions(**{name: values[rows] for name, values in self.columns().items()})

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in NAMES}

    def place(self, traces: "Geometry | Positions") -> Placement:
        _, locator, targets = self._shared(traces)
        return locator.place(targets)

    def spans(self, traces: "Geometry | Positions") -> tuple[str, ...]:
        """In words, the extent of these positions and of the traces, in the terms that match them."""
        key, locator, targets = self._shared(traces)
        return tuple(
            ", ".join(
                f"{name} {at.min():.8g} to {at.max():.8g}" for name, at in zip(key, points.T, strict=True)
            )
            for points in (locator.points, targets)
        )

    def _shared(self, traces: "Geometry | Positions") -> tuple[tuple[str, ...], Locator, Floats]:
        for key in KEYS:
            targets = _points(traces, key)
            if targets is not None and (locator := self._locator(key)):
                return key, locator, targets
        raise InputError(
            "The Q model and the seismic share no positions: both need coordinates, "
            "inlines and crosslines, or CDP numbers."
        )

    def lattice(self) -> Floats:
        """Positions in units of their spacing: profiles × 1 for a line, × 2 for a map."""
        for key in (KEYS[1], KEYS[2], KEYS[0]) if self.inline is not None else (KEYS[0], KEYS[2]):
            if locator := self._locator(key):
                return locator.lattice()
        raise InputError("Several profiles of the Q model share a position. Give each its own.")

    def _locator(self, key: tuple[str, ...]) -> Locator | None:
        if key not in self._locators:
            points = _points(self, key)
            distinct = points is not None and len(np.unique(_as_keys(points))) == len(points)
            self._locators[key] = Locator(points) if points is not None and distinct else None
        return self._locators[key]

    @cached_property
    def _locators(self) -> dict[tuple[str, ...], Locator | None]:
        return {}


def group_by_position(placed: Geometry | Positions) -> tuple[Ints, Ints]:
    """The first row at each distinct position, and each row's position among those."""
    best = None
    for key in (KEYS[1], KEYS[2], KEYS[0]):
        if (points := _points(placed, key)) is not None:
            best = np.unique(_as_keys(points), return_index=True, return_inverse=True)[1:]
            if len(best[0]) > 1:
                break
    if best is None:
        raise InputError("The rows have no positions: give CDPs, inlines and crosslines, or coordinates.")
    return best


def _points(placed: Any, key: tuple[str, ...]) -> Floats | None:
    columns = [getattr(placed, name) for name in key]
    if key == KEYS[0] and columns[0] is not None and columns[1] is None:
        columns[1] = np.zeros(len(columns[0]))
    if any(column is None for column in columns):
        return None
    return np.column_stack(columns).astype(float)


def _as_keys(points: Floats) -> Floats:
    return points[:, 0] + 1j * points[:, 1] if points.shape[1] == 2 else points[:, 0]
