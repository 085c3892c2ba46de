"""Places on a survey, and how they are matched to traces or interpolated between.

Horizons, velocity models, Q models and tomographies all go through `Positions`. To find *the same trace*,
numbers come first, since coordinates may have been rounded. To find *what lies around* a trace, coordinates
come first, since they mean the same in every file and numbering may not.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol, TypeAlias

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.locator import Locator, Placement
from qdesk.core.errors import InputError
from qdesk.core.stored import stored

Key: TypeAlias = tuple[str, ...]

MAP, BINS, CDP = ("x_m", "y_m"), ("inline", "crossline"), ("cdp",)
POSITION_KEYS: tuple[Key, ...] = (MAP, BINS, ("x_m",), CDP, ("crossline",), ("inline",))
"""The sets of columns that can give a place, coordinates first."""
NUMBERS_FIRST: tuple[Key, ...] = (BINS, CDP, MAP, ("x_m",))
NAMES = (*MAP, *BINS, *CDP)
_WORDS = {"cdp": "CDP", "inline": "inline", "crossline": "crossline", "x_m": "x", "y_m": "y"}


class Placed(Protocol):
    """Whatever has the five columns of `Positions`, as a `Geometry` and a `Horizon` do."""

    @property
    def cdp(self) -> Ints | None: ...


@stored("q-positions")
@dataclass(frozen=True, eq=False)
class Positions:
    """One value a point; None marks what is not known. `noun` names the points' owner in an error.

    >>> picks, traces = Positions(cdp=np.array([10, 20])), Positions(cdp=np.array([10, 15]))
    >>> picks.match(traces).tolist(), picks.place(traces).blend(np.array([[1.0], [3.0]])).tolist()
    ([0, -1], [[1.0], [2.0]])
    """

    cdp: Ints | None = None
    inline: Ints | None = None
    crossline: Ints | None = None
    x_m: Floats | None = None
    y_m: Floats | None = None

    @classmethod
    def of(cls, placed: Placed) -> "Positions":
        return cls(**{name: getattr(placed, name) for name in NAMES})

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in NAMES}

    def columns(self) -> dict[str, Floats]:
        return {name: getattr(self, name) for name in NAMES if getattr(self, name) is not None}

    def take(self, rows: Ints | slice) -> "Positions":
        return Positions(**{name: values[rows] for name, values in self.columns().items()})

    def only(self, key: Key) -> "Positions":
        return Positions(**{name: getattr(self, name) for name in key})

    def match(self, traces: Placed, noun: str = "model") -> Ints:
        """The point that stands at each trace, −1 where there is none."""
        key = next(self._shared_keys(traces, NUMBERS_FIRST, noun))
        if key in (BINS, CDP):
            own, wanted = _numbers(self, key), _numbers(traces, key)
            order = np.argsort(own, kind="stable")
            found = order[np.minimum(np.searchsorted(own[order], wanted), len(order) - 1)]
            return np.where(own[found] == wanted, found, -1)
        # Three quarters of the spacing reaches a cell's corner, but does not bridge a missing point.
        return self.only(key).nearest(traces, 0.75, noun)

    def nearest(self, traces: Placed, spacings: float, noun: str = "model") -> Ints:
        """The point nearest to each trace, −1 where that is more than so many of their spacings away."""
        key = next(self._shared_keys(traces, POSITION_KEYS, noun))
        locator = Locator(points_of(self, key))
        return locator.nearest(points_of(traces, key), max(spacings * locator.spacing, 1.0))

    def place(self, traces: Placed, noun: str = "model") -> Placement:
        """How each trace blends the points around it."""
        key = self.key_for(traces, noun)
        return self._locator(key).place(points_of(traces, key))

    def key_for(self, traces: Placed, noun: str = "model") -> Key:
        """The columns by which `place` works: the first that both have, and that tell the points apart."""
        return next(key for key in self._shared_keys(traces, POSITION_KEYS, noun) if self.is_distinct(key))

    def spans(self, traces: Placed) -> tuple[str, ...]:
        """In words, the extent of these positions and of the traces, in the terms that match them."""
        key = self.key_for(traces)
        return tuple(
            ", ".join(f"{n} {getattr(each, n).min():.10g} to {getattr(each, n).max():.10g}" for n in key)
            for each in (self, traces)
        )

    def describe(self, point: int) -> str:
        """One point in words, by the columns that change from point to point."""
        known = {name: values for name, values in self.columns().items() if np.ptp(values) > 0}
        key = next((key for key in NUMBERS_FIRST if known.keys() & set(key)), MAP)
        return ", ".join(f"{_WORDS[name]} {known[name][point]:.8g}" for name in key if name in known)

    def lattice(self) -> Floats:
        """Positions in units of their spacing: points × 1 for a line, × 2 for a map."""
        for key in POSITION_KEYS if self.inline is None else NUMBERS_FIRST:
            if _has(self, key) and self.is_distinct(key):
                return self._locator(key).lattice()
        raise InputError("Several profiles of the model share a position. Give each its own.")

    def _shared_keys(self, traces: Placed, keys: tuple[Key, ...], noun: str) -> Iterator[Key]:
        yield from (key for key in keys if _has(self, key) and _has(traces, key))
        raise InputError(
            f"The {noun} and the seismic share no positions: the {noun} is placed by "
            f"{' and '.join(self.columns()) or 'nothing'}. Both need CDP numbers, inlines and crosslines, or "
            "coordinates."
        )

    def is_distinct(self, key: Key) -> bool:
        if ("distinct", key) not in self._known:
            points = _sortable(points_of(self, key))
            self._known["distinct", key] = len(np.unique(points)) == len(points)
        return self._known["distinct", key]

    def _locator(self, key: Key) -> Locator:
        if ("locator", key) not in self._known:
            self._known["locator", key] = Locator(points_of(self, key))
        return self._known["locator", key]

    @cached_property
    def _known(self) -> dict[tuple[str, Key], Any]:
        return {}


def group_by_position(placed: Placed) -> tuple[Ints, Ints]:
    """The first row at each distinct position, and each row's position among those."""
    best = None
    for key in NUMBERS_FIRST:
        if _has(placed, key):
            best = np.unique(_sortable(points_of(placed, key)), return_index=True, return_inverse=True)[1:]
            if len(best[0]) > 1:
                break
    if best is None:
        raise InputError("The rows have no positions: give CDPs, inlines and crosslines, or coordinates.")
    return best


def points_of(placed: Placed, key: Key) -> Floats:
    return np.column_stack([getattr(placed, name) for name in key]).astype(float, copy=False)


def _has(placed: Placed, key: Key) -> bool:
    return all(getattr(placed, name) is not None for name in key)


def _numbers(placed: Placed, key: Key) -> Ints:
    first, *rest = (getattr(placed, name).astype(np.int64) for name in key)
    return (first << 32) + rest[0] if rest else first


def _sortable(points: Floats) -> Floats:
    return points[:, 0] + 1j * points[:, 1] if points.shape[1] == 2 else points[:, 0]
