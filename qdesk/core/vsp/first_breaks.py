"""First breaks as data: what the picker gives, the mouse edits and a table holds."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.table import Table, Tabular
from qdesk.core.errors import InputError
from qdesk.core.stored import stored
from qdesk.core.vsp.levels import nearest_level


@stored("first-breaks")
@dataclass(frozen=True, eq=False)
class FirstBreaks(Tabular):
    """One time a level, on rising depths. A level whose time is NaN is left out of every estimate."""

    depth_m: Floats
    time_s: Floats
    warnings: tuple[str, ...] = ()
    delay_s: float | None = None
    """How long after the wave's onset the picked lobe comes, where that is known."""

    @classmethod
    def from_table(cls, table: Table) -> "FirstBreaks":
        depth_m = table.numbers("depth_m")
        known = np.flatnonzero(np.isfinite(depth_m))
        order = known[np.argsort(depth_m[known], kind="stable")]
        return cls(depth_m[order], table.numbers("first_break_ms")[order] / 1000)

    @property
    def picked(self) -> int:
        return int(np.isfinite(self.time_s).sum())

    def describe(self) -> str:
        late = f" They lie {1000 * self.delay_s:.1f} ms after the wave's onset." if self.delay_s else ""
        return f"First breaks at {self.picked:,} of {len(self.depth_m):,} levels.{late}"

    def table(self) -> Table:
        columns = {"depth_m": self.depth_m, "first_break_ms": 1000 * self.time_s}
        return Table(
            columns | ({} if self.delay_s is None else {"arrival_ms": 1000 * (self.time_s - self.delay_s)})
        )

    def at(self, depth_m: Floats, between: bool = False) -> Floats:
        """The time of the pick at each depth; NaN where none lies within a third of the level spacing.

        With `between`, depths between two picks get a time too, as the channels of a fibre need.
        """
        if len(self.depth_m) > 0:
            nearest = nearest_level(self.depth_m, depth_m)
            matched = np.abs(self.depth_m[nearest] - depth_m) <= np.median(np.diff(depth_m)) / 3
            others_s = np.interp(depth_m, self.depth_m, self.time_s, np.nan, np.nan) if between else np.nan
            if np.sum(matched | np.isfinite(others_s)) >= 2:
                return np.where(matched, self.time_s[nearest], others_s)
        raise InputError(
            "The first breaks are not at this VSP's depths. Check their file and its depth unit."
        )

    def nearest_s(self, depth_m: Floats) -> Floats:
        return self.time_s[nearest_level(self.depth_m, depth_m)]

    def with_times(self, depth_m: Floats, time_s: Floats) -> "FirstBreaks":
        """A copy in which the levels nearest to these depths have these times."""
        changed = self.time_s.copy()
        changed[nearest_level(self.depth_m, depth_m)] = time_s
        return FirstBreaks(self.depth_m, changed)
