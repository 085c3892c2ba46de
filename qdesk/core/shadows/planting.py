"""A body of known Q, put into a stack as it is read."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.compensation.filtering import apply_q_filter
from qdesk.core.compensation.response import QFilter
from qdesk.core.data.derived import DerivedSeismic
from qdesk.core.horizons.grid import TraceGrid, trace_grid
from qdesk.core.stored import stored

EDGE_SHARE = 0.1
"""Of the width: the loss dies away over this, half inside the body and half outside."""


@stored("planted-body")
@dataclass(frozen=True)
class PlantedBody:
    """Flat-topped; a disc in a cube."""

    centre: int
    """A trace."""
    top_s: float
    width_traces: float
    thickness_s: float
    inv_q: float

    @property
    def t_star_s(self) -> float:
        return self.thickness_s * self.inv_q

    def share(self, grid: TraceGrid, traces: Ints | slice) -> Floats:
        rows, columns = (each[traces] - each[self.centre] for each in (grid.row, grid.column))
        return share_within(np.hypot(rows, columns), self.width_traces)


def share_within(distance: Floats, width: float) -> Floats:
    """Of the full loss, at a distance from a body's centre."""
    inward = np.clip(0.5 + (width / 2 - distance) / max(EDGE_SHARE * width, 1), 0, 1)
    return np.sin(np.pi / 2 * inward) ** 2


@dataclass(eq=False)
class PlantedStack(DerivedSeismic):
    """The loss is causal, with arrival times kept at Nyquist, as `compensate` assumes."""

    body: PlantedBody

    @cached_property
    def grid(self) -> TraceGrid:
        return trace_grid(self.geometry)

    def read(self, traces: Ints | slice) -> Floats:
        samples, body = self.source.read(traces), self.body
        share = body.share(self.grid, traces)
        t_star_s = body.inv_q * np.clip(self.times_s - body.top_s, 0, body.thickness_s)
        if (touched := share > 0).any():
            samples[touched] = apply_q_filter(
                samples[touched], share[touched, None] * t_star_s, QFilter(self.dt_s, forward=True)
            )
        return samples
