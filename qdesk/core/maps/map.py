"""One quantity over a survey, and the results that have such maps."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Geometry
from qdesk.core.data.table import Table, Tabular
from qdesk.core.stored import stored

PLACES = ("cdp", "inline", "crossline", "x_m", "y_m")
_MOST_SORTED = 100_000


class Mappable(ABC):
    """A result with values over a survey. They can be mapped, crossplotted and exported as grids."""

    @abstractmethod
    def maps(self) -> Sequence["Map"]:
        """It must be quick: the maps share the result's arrays."""


@stored("map")
@dataclass(frozen=True, eq=False)
class Map(Tabular, Mappable):
    """Values at points that are placed as a horizon's are. NaN is a hole."""

    values: Floats
    label: str
    """In the field's words, with the unit."""
    column: str
    """Its heading in a table."""
    cdp: Ints | None = None
    inline: Ints | None = None
    crossline: Ints | None = None
    x_m: Floats | None = None
    y_m: Floats | None = None
    colour_map: str = "viridis"
    levels: tuple[float, float] | None = None
    warnings: tuple[str, ...] = ()
    margin: Floats | None = None
    """Half the 95% interval of each value. Where it reaches zero, the colour fades."""

    @classmethod
    def on(
        cls, placed: "Geometry | Horizon | Map", values: Floats, label: str, column: str, **look: Any
    ) -> "Map":
        """One value for each trace or point. `look` gives any fields after the places."""
        return cls(values, label, column, **places_of(placed), **look)

    def maps(self) -> Sequence["Map"]:
        return (self,)

    def values_on(self, placed: "Geometry | Map") -> Floats:
        """The value at each of those traces or points, NaN where it has none."""
        return self._at(self.values, placed)

    def moved_to(self, placed: "Geometry | Map") -> "Map":
        margin = None if self.margin is None else self._at(self.margin, placed)
        return dataclasses.replace(self, values=self.values_on(placed), margin=margin, **places_of(placed))

    def describe(self) -> str:
        known = self.values[np.isfinite(self.values)]
        if not len(known):
            return f"{self.label}: no values."
        low, middle, high = (
            f"{each:,.0f}" if 1000 <= abs(each) < 1e9 else f"{each:.4g}"
            for each in np.percentile(known[:: len(known) // _MOST_SORTED + 1], [10, 50, 90])
        )
        spread = f"median {middle}, and 80% from {low} to {high}"
        return f"{self.label} at {len(known):,} places: {spread}."

    def colour_levels(self) -> tuple[float, float]:
        """Its own, or else ones that hold all but the extreme values."""
        if self.levels is not None:
            return self.levels
        known = self.values[np.isfinite(self.values)]
        low, high = np.percentile(known[:: len(known) // _MOST_SORTED + 1], [1, 99]) if len(known) else (0, 1)
        return float(low), float(high)

    def table(self) -> Table:
        places = {name: each for name, each in places_of(self).items() if each is not None}
        return Table(places | {self.column: self.values})

    def heading(self) -> Table:
        return self.table().take(np.empty(0, int))

    def _at(self, values: Floats, placed: "Geometry | Map") -> Floats:
        if self.cdp is not None and self.cdp is placed.cdp:
            return values
        return Horizon(values, **places_of(self)).times_on(placed)  # type: ignore[arg-type]


def places_of(placed: Geometry | Horizon | Map) -> dict[str, Any]:
    return {name: getattr(placed, name) for name in PLACES}


def time_map(horizon: Horizon) -> Map:
    return Map.on(horizon, 1e3 * horizon.time_s, "Time (ms)", "time_ms", colour_map="structure")
