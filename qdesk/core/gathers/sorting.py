"""Traces grouped into common-midpoint gathers, whatever their order in the file."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import Geometry, Layout
from qdesk.core.errors import InputError
from qdesk.core.messages import Override


@dataclass(frozen=True, eq=False)
class Midpoints:
    """The CMP gathers of a survey, in order of inline and crossline, or of CDP."""

    places: Geometry
    """One entry a gather, laid out as its stack would be."""
    offset_m: Floats
    """Unsigned, for every trace of the file."""
    order: Ints
    """The file's trace numbers, by gather and then by offset."""
    starts: Ints
    """Where each gather begins in `order`, and then its length."""

    def __len__(self) -> int:
        return len(self.places)

    @property
    def fold(self) -> Ints:
        return np.diff(self.starts)

    def traces(self, gathers: int | Ints) -> Ints:
        """The trace numbers of one gather, or of several in turn."""
        return np.concatenate(
            [self.order[self.starts[n] : self.starts[n + 1]] for n in np.atleast_1d(gathers)]
        )

    def every(self, step: int) -> Ints:
        """Every `step`th gather from the middle one, along both directions in 3-D."""
        bins = np.rint(self.bins()).astype(int)
        return np.flatnonzero(((bins - bins[len(bins) // 2]) % step == 0).all(axis=1))

    def names(self) -> list[str]:
        """Each gather as options spell it: CDP, or INLINE:CROSSLINE."""
        places = self.places
        numbers = (
            np.c_[places.inline, places.crossline] if places.layout is Layout.CUBE else places.cdp[:, None]
        )
        return [":".join(map(str, each)) for each in numbers.astype(int).tolist()]

    def gather_of_trace(self) -> Ints:
        """For every trace of the file, the number of its gather."""
        gather = np.empty(len(self.order), np.int32)
        gather[self.order] = np.repeat(np.arange(len(self)), self.fold)
        return gather

    def bins(self) -> Floats:
        """Gathers × 2: the place of each, counted in CMPs along the line and across it."""
        places = self.places
        numbers = (
            (places.crossline, places.inline)
            if places.layout is Layout.CUBE
            else (places.cdp, 0 * places.cdp)
        )
        return np.column_stack([_in_steps(np.asarray(each)) for each in numbers])


def offsets_m(geometry: Geometry) -> Floats:
    """The unsigned offset of each trace: from its header, or else from its source and receiver."""
    if geometry.offset_m is not None and geometry.offset_m.any():
        return np.abs(geometry.offset_m).astype(float)
    if geometry.source_x_m is not None and geometry.receiver_x_m is not None:
        east_m, north_m = geometry.receiver_x_m - geometry.source_x_m, np.zeros(len(geometry))
        if geometry.source_y_m is not None and geometry.receiver_y_m is not None:
            north_m = geometry.receiver_y_m - geometry.source_y_m
        if (distance_m := np.hypot(east_m, north_m)).any():
            return distance_m
    raise InputError(
        "The traces have no offsets, and no source and receiver positions to work them out from. "
        "This needs prestack gathers; if the offset is in another header byte, name it, as in ",
        Override("--byte"),
        " offset=37.",
    )


def sort_midpoints(geometry: Geometry) -> Midpoints:
    """Group by inline and crossline, by CDP, or, where the headers number neither, by midpoint."""
    offset_m = offsets_m(geometry)
    keys, cdp = _midpoint_keys(geometry, offset_m)
    order = np.lexsort((offset_m, keys))
    starts = np.flatnonzero(np.r_[True, np.diff(keys[order]) != 0, True])
    first = geometry.take(order[starts[:-1]])

    def centre(coordinate_m: Floats | None) -> Floats | None:
        if coordinate_m is None:
            return None
        return np.add.reduceat(coordinate_m[order].astype(float), starts[:-1]) / np.diff(starts)

    places = Geometry(Layout.LINE, cdp[order[starts[:-1]]], first.inline, first.crossline)
    places = dataclasses.replace(places, x_m=centre(geometry.x_m), y_m=centre(geometry.y_m))
    if first.inline is not None and first.crossline is not None:
        if np.ptp(first.inline) > 0 and np.ptp(first.crossline) > 0 and _repeats(first.inline):
            places = dataclasses.replace(places, layout=Layout.CUBE)
        if len(np.unique(places.cdp)) < len(places):
            places = dataclasses.replace(places, cdp=np.arange(1, len(places) + 1))
    return Midpoints(places, offset_m, order, starts)


def _midpoint_keys(geometry: Geometry, offset_m: Floats) -> tuple[Ints, Ints]:
    """What the traces of one gather share, and the CDP number of each trace."""
    if geometry.inline is not None and geometry.crossline is not None:
        keys = (geometry.inline.astype(np.int64) << 32) + geometry.crossline.astype(np.int64)
        if _repeats(keys) and np.ptp(keys) > 0:
            return keys, geometry.cdp
    if _repeats(geometry.cdp):
        return geometry.cdp.astype(np.int64), geometry.cdp
    if geometry.x_m is None:
        if np.ptp(offset_m) == 0:
            return geometry.cdp.astype(np.int64), geometry.cdp
        # With no positions at all, only the file's own grouping is left.
        cdp = np.ones(len(geometry), int) if geometry.gather is None else geometry.gather
        return cdp.astype(np.int64), cdp
    y_m = np.zeros(len(geometry)) if geometry.y_m is None else geometry.y_m
    steps_m = np.diff(np.unique(offset_m.round()))
    bin_m = max(float(np.median(steps_m)) / 4, 1.0) if len(steps_m) else 1.0
    cells = np.round(np.c_[y_m - y_m[0], geometry.x_m - geometry.x_m[0]] / bin_m)
    cdp = np.unique(cells, axis=0, return_inverse=True)[1].ravel() + 1
    return cdp, cdp


def _repeats(keys: Ints) -> bool:
    return len(np.unique(keys)) < len(keys)


def _in_steps(numbers: Ints) -> Floats:
    steps = np.diff(np.unique(numbers))
    return (numbers - numbers.min()) / (np.median(steps) if len(steps) else 1)
