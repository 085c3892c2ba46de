"""Reads the neighbouring CMP gathers that are analysed together."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints, is_live
from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.gathers.event_spectra import Supergather
from qdesk.core.gathers.interfaces import Stack, partial_sums, stack_supergather
from qdesk.core.gathers.moveout import undo_nmo
from qdesk.core.gathers.sorting import Midpoints
from qdesk.core.velocity.model import VelocityModel

_ENOUGH_TRACES = 60
_LARGEST_SIZE = 41


@dataclass(frozen=True, eq=False)
class Supergathers:
    """Each is `size` CMPs across, and as many long in 3-D, and is known by the gather at its centre."""

    gathers: Seismic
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

    def stacks(self, centres: Ints) -> Iterator[Stack]:
        @lru_cache(self._most_kept)
        def sums(number: int) -> Floats:
            traces, offset_m, rms_m_s = self._read(number)
            return partial_sums(traces, self.gathers.axis, offset_m, rms_m_s, self.most_stretch)

        for centre in centres:
            members, places = self.members(centre)
            yield stack_supergather(np.array([sums(each) for each in members]), places, self.gathers.axis)

    def read(self, centres: Ints) -> Iterator[Supergather]:
        read = lru_cache(self._most_kept)(self._read)
        for centre in centres:
            members, places = self.members(centre)
            traces, offsets_m, _ = zip(*map(read, members), strict=True)
            offset_m = np.concatenate(offsets_m)
            order = np.argsort(offset_m, kind="stable")
            places = np.repeat(places, [len(each) for each in traces], axis=0)
            yield Supergather(
                np.vstack(traces)[order], self.gathers.axis, offset_m[order], places[order], read(centre)[2]
            )

    @property
    def _most_kept(self) -> int:
        return (self.size + 2) * (self.size if self.midpoints.places.layout is Layout.CUBE else 1)

    def _read(self, number: int) -> tuple[Floats, Floats, Floats]:
        """One gather's live traces without NMO, their offsets, and its RMS velocities."""
        numbers = self.midpoints.traces(number)
        traces = self.gathers.read(numbers)
        live = is_live(traces)
        traces, offset_m = traces[live], self.midpoints.offset_m[numbers[live]]
        place = self.midpoints.places.take(np.array([number]))
        rms_m_s = self.velocity.rms_m_s(place, self.gathers.times_s)[0]
        if self.nmo_applied and len(traces):
            traces = undo_nmo(traces, self.gathers.axis, offset_m, rms_m_s)
        return traces, offset_m, rms_m_s


def usual_size(midpoints: Midpoints) -> int:
    """Five CMPs on a line and three in 3-D, or more where the fold is low."""
    gathers = _ENOUGH_TRACES / np.median(midpoints.fold)
    size = max(gathers**0.5, 3) if midpoints.places.layout is Layout.CUBE else max(gathers, 5)
    return min(int(np.ceil(size)) | 1, _LARGEST_SIZE)
