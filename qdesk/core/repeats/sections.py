"""The change between two surveys against time, from a window that slides down the traces."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints, is_live
from qdesk.core.data.seismic import Seismic
from qdesk.core.horizons.grid import trace_grid
from qdesk.core.repeats.comparing import PIECE_S, Comparer, TilePair
from qdesk.core.repeats.equalising import Equalised
from qdesk.core.stack.tiles import tile_at

WINDOW_S = {"nrms": 0.06, "shift": PIECE_S, "tstar": 1.5 * PIECE_S}
STEPS_PER_WINDOW = 4
PATCH = (16, 512)
"""Traces are measured together if they lie in one patch of so many rows and columns."""


@dataclass(eq=False)
class Difference(Seismic):
    monitor: Equalised

    def __post_init__(self) -> None:
        self.axis, self.geometry, self.warnings = self.monitor.axis, self.monitor.geometry, ()

    def read(self, traces: Ints | slice) -> Floats:
        before, after = self.monitor.base.read(traces), self.monitor.read(traces)
        return (after - before) * (is_live(before) & is_live(after))[:, None]


@dataclass(eq=False)
class ChangeSection(Seismic):
    """NRMS, or the shift or the change of t* in ms, each against the window above; zero where unmeasured."""

    comparer: Comparer
    above_top_s: Floats
    show: str
    """A key of `WINDOW_S`."""

    def __post_init__(self) -> None:
        monitor = self.comparer.monitor
        self.axis, self.geometry, self.warnings = monitor.axis, monitor.geometry, ()
        self._grid, times_s = trace_grid(self.geometry), self.times_s
        self._length_s = min(max(WINDOW_S[self.show], 16 * self.dt_s), times_s[-1] - times_s[0])
        first_s, last_s = times_s[0] + self._length_s / 2, times_s[-1] - self._length_s / 2
        steps = int(STEPS_PER_WINDOW * (last_s - first_s) / self._length_s)
        self.centres_s = np.linspace(first_s, last_s, max(steps + 1, 2))

    def read(self, traces: Ints | slice) -> Floats:
        values = np.nan_to_num(self.sampled(np.arange(self.trace_count)[traces])[0])
        at = np.interp(self.times_s, self.centres_s, np.arange(len(self.centres_s)))
        left = np.minimum(at.astype(int), len(self.centres_s) - 2)
        return (values[:, left] * (1 - (at - left)) + values[:, left + 1] * (at - left)).astype(np.float32)

    def sampled(self, traces: Ints) -> Floats:
        """The values, and then how well the surveys correlate there, × traces × `centres_s`."""
        row, column = self._grid.row[traces], self._grid.column[traces]
        patch = row // PATCH[0] * self._grid.trace.shape[1] + column // PATCH[1]
        found = np.full((2, len(traces), len(self.centres_s)), np.nan, np.float32)
        for each in np.unique(patch):
            here = patch == each
            corner = int(row[here].min()), int(column[here].min())
            size = int(np.ptp(row[here])) + 1, int(np.ptp(column[here])) + 1
            tile = tile_at(self._grid, self.above_top_s[None], corner, size, self.comparer.rim)
            order = np.argsort(tile.traces.ravel())
            cells = order[np.searchsorted(tile.traces.ravel()[order], traces[here])]
            pair = TilePair(self.comparer, tile)
            for step, centre_s in enumerate(self.centres_s):
                found[:, here, step] = self._measured(pair, centre_s - self._length_s / 2)[:, cells]
        return found

    def _measured(self, pair: TilePair, top_s: float) -> Floats:
        tops_s = np.full(len(pair.static_s), top_s)
        if self.show == "nrms":
            return np.array([pair.nrms(tops_s, self._length_s, pair.static_s), np.ones(len(tops_s))])
        shift_s, correlation = pair.shift_s(tops_s, self._length_s)
        if self.show == "shift":
            return np.array([1e3 * (shift_s - pair.static_s), correlation])
        change = pair.t_star_change(pair.powers(tops_s, self._length_s, shift_s))
        return np.array([1e3 * change.t_star_s, correlation])
