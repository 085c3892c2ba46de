"""Interval 1/Q at every trace of a stack."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Geometry, SampleAxis
from qdesk.core.data.table import Table, Tabular, describe_q, q_columns
from qdesk.core.stack.flags import flag_texts
from qdesk.core.stack.plan import Plan
from qdesk.core.stack.volume import LayerVolume
from qdesk.core.stored import stored

PLACES = ("cdp", "inline", "crossline", "x_m", "y_m")
TRACES_A_PART = 10_000


@stored("stack-q")
@dataclass(frozen=True, eq=False)
class StackQ(Tabular):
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

    def heading(self) -> Table:
        return self.table(slice(0))

    def table_parts(self) -> Iterator[Table]:
        """`table()` in pieces, for a survey whose rows would not fit in memory."""
        for first in range(0, len(self.geometry), TRACES_A_PART):
            yield self.table(slice(first, first + TRACES_A_PART))

    def volume(self) -> LayerVolume:
        return LayerVolume(self.axis, self.geometry, self.time_s, self.inv_q)

    def describe(self, interval: int) -> str:
        """The survey's mean Q in an interval, counted from 0."""
        mean, margin = self.mean_inv_q[interval], self.mean_margin[interval]
        return describe_q(mean, mean - margin, mean + margin)
