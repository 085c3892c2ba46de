"""Reads the neighbouring CMP gathers that are analysed together."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints, is_live
from qdesk.core.conditioning.lazy import ConditionedGathers
from qdesk.core.conditioning.pilot import in_units_of
from qdesk.core.data.seismic import Layout
from qdesk.core.errors import InputError
from qdesk.core.gathers.event_spectra import Supergather
from qdesk.core.gathers.interfaces import Stack, stack_supergather
from qdesk.core.gathers.moveout import sums_after_nmo, undo_nmo
from qdesk.core.gathers.sorting import Midpoints
from qdesk.core.messages import Flag
from qdesk.core.velocity.model import VelocityModel

_ENOUGH_TRACES = 60
_LARGEST_SIZE = 41
_MOST_POSITIONS = 32
_BLOCK_BYTES, _MOST_BYTES = 60e6, 1.5e9


@dataclass(frozen=True, eq=False)
class Supergathers:
    """Each is `size` CMPs across, and as many long in 3-D, and is known by the gather at its centre."""

    gathers: ConditionedGathers
    midpoints: Midpoints
    velocity: VelocityModel
    size: int
    nmo_applied: bool
    most_stretch: float

    @cached_property
    def _tree(self) -> "scipy.spatial.KDTree":
        return scipy.spatial.KDTree(self.midpoints.bins())

    def members(self, centre: int) -> tuple[Ints, Floats]:
        """Its gathers, and where each lies in it, from −1 to 1."""
        bins, half = self._tree.data, self.size // 2
        members = np.array(self._tree.query_ball_point(bins[centre], half + 0.01, np.inf, return_sorted=True))
        return members, (bins[members] - bins[centre]) / max(half, 1)

    def positions_in_memory(self, step: int) -> int:
        """How many, `step` CMPs apart, are read together."""
        midpoints, rows = self.midpoints, self.size if self.midpoints.places.layout is Layout.CUBE else 1
        # The traces are held twice, while they are joined.
        each_bytes = 8.0 * midpoints.fold.max() * self.gathers.axis.count
        if (least_bytes := min(self.size * rows, len(midpoints)) * each_bytes) > _MOST_BYTES:
            raise InputError(
                f"A supergather would take {least_bytes / 1e9:.1f} GB of memory. Make it smaller",
                Flag("--supergather"),
                ".",
            )
        return int(np.clip(_BLOCK_BYTES / (min(step, self.size) * rows * each_bytes), 1, _MOST_POSITIONS))

    def stacks(self, centres: Ints) -> Iterator[Stack]:
        axis, groups = self.gathers.axis, [self.members(centre) for centre in centres]
        needed = np.unique(np.concatenate([members for members, _ in groups]))
        sums = np.array(
            [sums_after_nmo(each[0], axis, *each[1:], self.most_stretch) for each in self.each(needed)]
        )
        for members, places in groups:
            yield stack_supergather(sums[np.searchsorted(needed, members)], places, axis)

    def read(self, centres: Ints) -> Iterator[Supergather]:
        axis, groups = self.gathers.axis, [self.members(centre) for centre in centres]
        needed = np.unique(np.concatenate([members for members, _ in groups]))
        traces, offsets_m, velocities = zip(*self.each(needed), strict=True)
        samples, offset_m = np.vstack(traces), np.concatenate(offsets_m)
        starts, live = np.cumsum([0, *map(len, traces)]), samples != 0
        clear_s = axis.start + axis.step * np.array(
            [live.argmax(axis=1), axis.count - live[:, ::-1].argmax(axis=1)]
        )
        if (
            self.gathers.conditioning.inner_mute
        ):  # What the mute leaves of ground roll is strongest at its edge.
            clear_s[1] -= 2 * self.gathers.conditioning.period_s
        for centre, (members, places) in zip(centres, groups, strict=True):
            own = np.searchsorted(needed, members)
            rows = np.concatenate([np.arange(starts[n], starts[n + 1]) for n in own])
            order = np.argsort(offset_m[rows], kind="stable")
            rows, places = rows[order], np.repeat(places, np.diff(starts)[own], axis=0)[order]
            rms_m_s = velocities[np.searchsorted(needed, centre)]
            yield Supergather(samples, rows, axis, offset_m[rows], places, clear_s[:, rows], rms_m_s)

    def each(self, numbers: Ints) -> Iterator[tuple[Floats, Floats, Floats]]:
        """Each gather's live traces, without NMO and in units of the usual peak; offsets; velocities."""
        gathers, midpoints = self.gathers, self.midpoints
        velocities = self.velocity.rms_m_s(midpoints.places.take(numbers), gathers.times_s)
        for own, rms_m_s in zip(map(midpoints.traces, numbers), velocities, strict=True):
            traces = in_units_of(gathers.read(own), gathers.conditioning.amplitude)
            live = is_live(traces)
            traces, offset_m = traces[live], midpoints.offset_m[own[live]]
            if self.nmo_applied and len(traces):
                traces = undo_nmo(traces, gathers.axis, offset_m, rms_m_s)
            yield traces, offset_m, rms_m_s


def usual_size(midpoints: Midpoints) -> int:
    """Five CMPs on a line and three in 3-D, or more where the fold is low."""
    gathers = _ENOUGH_TRACES / np.median(midpoints.fold)
    size = max(gathers**0.5, 3) if midpoints.places.layout is Layout.CUBE else max(gathers, 5)
    return min(int(np.ceil(size)) | 1, _LARGEST_SIZE)
