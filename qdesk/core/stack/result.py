"""Interval 1/Q at every trace of a stack."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Geometry, SampleAxis
from qdesk.core.data.table import Table, Tabular, describe_q, q_columns
from qdesk.core.maps.map import PLACES, Map, Mappable
from qdesk.core.stack.flags import flag_texts
from qdesk.core.stack.plan import Plan
from qdesk.core.stack.volume import LayerVolume
from qdesk.core.stored import stored

LEAST_COLOUR_RANGE = 0.02
TRACES_A_PART = 10_000


@stored("stack-q")
@dataclass(frozen=True, eq=False)
class StackQ(Tabular, Mappable):
    """Arrays are intervals × traces unless they say otherwise. Margins are half the 95% interval."""

    method: str
    geometry: Geometry
    axis: SampleAxis
    time_s: Floats
    """The intervals' boundaries × traces."""
    inv_q: Floats
    """NaN where nothing was measured; `flags` says why."""
    margin: Floats
    flags: Ints
    mean_inv_q: Floats
    """For each interval, over the whole survey."""
    mean_margin: Floats
    plan: Plan
    warnings: tuple[str, ...] = ()

    def table(self, traces: Ints | slice = slice(None)) -> Table:
        """A row a trace and interval."""
        at, intervals = self.geometry.take(traces), len(self.inv_q)
        unknown = np.full(len(at), np.nan)
        places = {name: getattr(at, name) for name in PLACES}
        columns = {name: np.repeat(unknown if v is None else v, intervals) for name, v in places.items()}
        time_ms = np.round(1e3 * self.time_s[:, traces].astype(float), 3)
        columns["interval"] = np.tile(np.arange(1, intervals + 1), len(at))
        columns["top_ms"], columns["base_ms"] = time_ms[:-1].T.ravel(), time_ms[1:].T.ravel()
        inv_q, margin, flags = (each[:, traces].T.ravel() for each in (self.inv_q, self.margin, self.flags))
        return Table(
            columns | q_columns(self.method, inv_q, inv_q - margin, inv_q + margin, flag_texts(flags))
        )

    def means(self) -> Table:
        """A row an interval, over the whole survey."""
        mean, margin, time_ms = self.mean_inv_q, self.mean_margin, 1e3 * np.nanmean(self.time_s, axis=1)
        where = {"interval": np.arange(1, len(mean) + 1), "top_ms": time_ms[:-1], "base_ms": time_ms[1:]}
        return Table(where | q_columns(self.method, mean, mean - margin, mean + margin, [""] * len(mean)))

    def heading(self) -> Table:
        return self.table(slice(0))

    def table_parts(self) -> Iterator[Table]:
        """`table()` in pieces, for a survey whose rows would not fit in memory."""
        for first in range(0, len(self.geometry), TRACES_A_PART):
            yield self.table(slice(first, first + TRACES_A_PART))

    @cached_property
    def levels(self) -> tuple[float, float]:
        """Of every colour scale. It starts at zero, and is never so short that scatter fills it."""
        some = slice(None, None, len(self.geometry) // 100_000 + 1)
        resolved = self.inv_q[:, some][self.inv_q[:, some] > self.margin[:, some]]
        return 0.0, max(float(np.percentile(resolved, 99)) if len(resolved) else 0, LEAST_COLOUR_RANGE)

    def maps(self) -> Sequence[Map]:
        look = {"colour_map": "loss", "levels": self.levels}
        return [
            Map.on(self.geometry, inv_q, f"1/Q, interval {number}", "inv_q", margin=margin, **look)
            for number, (inv_q, margin) in enumerate(zip(self.inv_q, self.margin, strict=True), 1)
        ]

    def volume(self) -> LayerVolume:
        return LayerVolume(self.axis, self.geometry, self.time_s, self.inv_q)

    def describe(self, interval: int) -> str:
        """The survey's mean Q in an interval, counted from 0."""
        mean, margin = self.mean_inv_q[interval], self.mean_margin[interval]
        return describe_q(mean, mean - margin, mean + margin)
