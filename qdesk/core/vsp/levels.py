"""From traces in any order to one trace for each receiver level."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.data.seismic import Geometry, Layout, SampleAxis, Seismic
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag, Message, Override, Weight
from qdesk.core.vsp.positions import positions_m
from qdesk.core.vsp.records import field_records, read_records, reference_receiver
from qdesk.core.vsp.settings import Preparation
from qdesk.core.vsp.shots import Shots, stack_repeats, tie_traces

SAME_LEVEL_M = 0.05
SAME_SOURCE_M = 15.0
"""Shots this close together are repeats, and not stations of a walkaway."""
MOST_SAMPLES = 500_000_000


@dataclass(frozen=True, eq=False)
class Levels:
    """One value a level, shallowest first."""

    depth_m: Floats
    """Measured along the well."""
    below_source_m: Floats
    """The vertical distance from the source."""
    offset_m: Floats
    """The horizontal distance from the source."""
    components: Floats
    """1 or 3 components × levels × samples, the vertical first."""
    axis: SampleAxis
    level_of_trace: Ints
    """For each trace of the file, -1 where it is not used."""
    header_first_break_s: Floats
    quiet_from: Ints
    """The first sample that may show the noise: the end of a mute."""
    shots: Shots
    warnings: tuple[str, ...] = ()
    scale: float = 1.0
    """Takes `components` back to the file's amplitudes."""
    ties: Floats | None = None
    """From `tie_traces`."""
    was_swept: bool = False
    """Whether the records were correlated here, and so are of zero phase."""
    is_stacked: bool = False
    """Whether each level is a stack of a fibre's channels."""

    @property
    def distance_m(self) -> Floats:
        return np.hypot(self.below_source_m, self.offset_m)

    def nearest(self, depth_m: Floats) -> Ints:
        return nearest_level(self.depth_m, depth_m)


def nearest_level(level_m: Floats, depth_m: Floats) -> Ints:
    """For each depth, the index of the nearest of the sorted levels."""
    return np.searchsorted((level_m[1:] + level_m[:-1]) / 2, depth_m)


def gather_levels(
    seismic: Seismic, settings: Preparation, deviation: Table | None = None, monitor: Seismic | None = None
) -> Levels:
    """Sorts by depth, keeps the nearest source, splits the components and stacks repeated levels."""
    traces = receiver_traces(seismic.geometry)
    geometry = seismic.geometry.take(traces)
    level_m, level = level_depths_m(geometry)
    vertical_m, offset_m = positions_m(geometry, settings, deviation)
    component = np.zeros(len(level), int) if geometry.component is None else geometry.component
    used, warnings = _choose_traces(geometry, settings, level, offset_m)
    kinds = np.unique(component[used])
    kinds = kinds[:3] if set(kinds) >= {0, 1, 2} else kinds[:1]
    used &= np.isin(component, kinds)
    kept, first, level = np.unique(level[used], return_index=True, return_inverse=True)
    if len(kept) < 2:
        raise InputError(f"There is only one receiver level, at {level_m[kept[0]]:g} m; Q needs two or more.")
    if used.sum() * seismic.time_axis.count > MOST_SAMPLES:
        raise InputError(
            f"{used.sum():,} traces are too many for one VSP. Choose one shot", Flag("--shot"), "."
        )
    records = read_records(seismic, traces[used], monitor, settings.use_monitors)
    samples, kind = records.samples, np.searchsorted(kinds, component[used])
    shots, setting = Shots.of(level, field_records(geometry)[used], records.source_hz)
    picks_s = np.full(len(used), np.nan) if geometry.first_break_s is None else geometry.first_break_s
    one, level_of_trace = np.flatnonzero(used)[first], np.full(seismic.trace_count, -1)
    level_of_trace[traces[used]] = level
    return Levels(
        level_m[kept],
        vertical_m[one],
        offset_m[one],
        stack_repeats(samples, kind * len(kept) + level, len(kinds), len(kept)),
        records.axis,
        level_of_trace,
        picks_s[one],
        np.argmax(samples != samples[:, :1], axis=1)[first] - 1,
        shots,
        warnings + records.warnings,
        records.scale,
        tie_traces(samples, np.where(kind == 0, level, -1), setting, shots),
        records.was_swept,
    )


def receiver_traces(geometry: Geometry) -> Ints:
    """Those of the levels: no pilots, monitors or hydrophones beside geophones."""
    return np.flatnonzero(~(geometry.is_auxiliary | reference_receiver(geometry)))


def level_depths_m(geometry: Geometry) -> tuple[Floats, Ints]:
    """The distinct depths, and the level of each trace."""
    depth_m = geometry.receiver_depth_m
    if depth_m is None or geometry.layout is not Layout.VSP or not np.any(depth_m):
        raise InputError(
            "The headers hold no receiver depths, so this is not read as a VSP. If it is one, say "
            "where they are, such as ",
            Override("--byte"),
            " depth=41.",
        )
    order = np.argsort(depth_m, kind="stable")
    starts = np.r_[True, np.diff(depth_m[order]) > SAME_LEVEL_M]
    level = np.empty(len(order), int)
    level[order] = np.cumsum(starts) - 1
    return depth_m[order][starts].astype(float), level


def _choose_traces(
    geometry: Geometry, settings: Preparation, level: Ints, offset_m: Floats
) -> tuple[Bools, tuple[str, ...]]:
    used = np.ones(len(level), bool)
    if settings.shot is not None:
        if geometry.shot is None or settings.shot not in geometry.shot:
            raise InputError(
                f"The file has no field record {settings.shot}. Name no shot",
                Flag("--shot"),
                " to use the nearest.",
            )
        used = geometry.shot == settings.shot
    nearest_m = np.full(level.max() + 1, np.inf)
    np.minimum.at(nearest_m, level[used], offset_m[used])
    near = used & (offset_m <= nearest_m[level] + SAME_SOURCE_M)
    if near.sum() == used.sum():
        return near, ()
    return near, (
        Message(
            f"The file has several source positions; only the nearest, {offset_m[near].mean():.0f} m "
            "from the well, is used. Choose another shot",
            Flag("--shot"),
            ".",
            weight=Weight.NOTE,
        ),
    )
