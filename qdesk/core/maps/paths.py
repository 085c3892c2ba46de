"""An arbitrary line: the traces of a cube along a bent path."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import ArraySeismic
from qdesk.core.errors import InputError
from qdesk.core.maps.bins import BinGrid
from qdesk.core.stored import stored

_MOST_STEPS = 1_000_000


@stored("path-in-cube")
@dataclass(frozen=True, eq=False)
class Path:
    traces: Ints
    """−1 where it crosses a hole."""
    distance: Floats
    """From its start, in the map's unit."""


@stored("arbitrary-line")
@dataclass(frozen=True, eq=False, kw_only=True)
class ArbitraryLine(ArraySeismic):
    """The live traces of a path, as a line whose CDPs count from one."""

    path: Path


def path_through(bins: BinGrid, corners: Floats) -> Path:
    """The nearest traces to a line through these rows of X and Y, less its ends that lie off the cube.

    It steps a bin at a time. No trace is repeated or blended, since either would change noise and spectra.
    """
    cells = np.column_stack(bins.cell_of(*bins.from_map(*corners.T)))
    reached = np.r_[0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T))]
    counts = np.maximum(np.rint(np.abs(np.diff(cells, axis=0)).max(axis=1)), 1)
    if counts.sum() > _MOST_STEPS:
        raise _misses(bins)
    legs = (
        np.linspace(*ends, int(count), endpoint=False)
        for ends, count in zip(pairwise(reached), counts, strict=True)
    )
    distance = np.concatenate([*legs, reached[-1:]])
    traces = bins.point_at(*bins.from_map(*(np.interp(distance, reached, each) for each in corners.T)))
    new = (traces < 0) | (np.diff(traces, prepend=-1) != 0)
    traces, distance = traces[new], distance[new]
    if len(live := np.flatnonzero(traces >= 0)) < 2:
        raise _misses(bins)
    on_cube = slice(live[0], live[-1] + 1)
    return Path(traces[on_cube], distance[on_cube] - distance[live[0]])


def _misses(bins: BinGrid) -> InputError:
    (west, east), (south, north) = bins.extent()
    across, up = ("crossline", "inline") if bins.placement is None else ("X", "Y")
    return InputError(
        f"The line must cross at least two traces of the cube, which lies at "
        f"{across} {west:.0f} to {east:.0f} and {up} {south:.0f} to {north:.0f}."
    )
