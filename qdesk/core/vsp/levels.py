"""From traces in any order to one trace for each receiver level, and where each level lies."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Complexes, Floats, Ints, is_live
from qdesk.core.data.seismic import Geometry, Layout, SampleAxis, Seismic
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag, Message, Override
from qdesk.core.spectra.windows import cut_aligned, refined_maximum
from qdesk.core.vsp.settings import Preparation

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
    warnings: tuple[str, ...] = ()
    scale: float = 1.0
    """Takes `components` back to the file's amplitudes."""

    @property
    def distance_m(self) -> Floats:
        return np.hypot(self.below_source_m, self.offset_m)

    def nearest(self, depth_m: Floats) -> Ints:
        return nearest_level(self.depth_m, depth_m)


def nearest_level(level_m: Floats, depth_m: Floats) -> Ints:
    """For each depth, the index of the nearest of the sorted levels."""
    return np.searchsorted((level_m[1:] + level_m[:-1]) / 2, depth_m)


def gather_levels(seismic: Seismic, settings: Preparation, deviation: Table | None = None) -> Levels:
    """Sorts by depth, keeps the nearest source, splits the components and stacks repeated levels."""
    geometry, axis = seismic.geometry, seismic.time_axis
    level_m, level = level_depths_m(geometry)
    vertical_m, offset_m = _positions_m(geometry, settings, deviation)
    component = np.zeros(len(level), int) if geometry.component is None else geometry.component
    used, warnings = _choose_traces(geometry, settings, level, offset_m)
    kinds = np.unique(component[used])
    kinds = kinds[:3] if set(kinds) >= {0, 1, 2} else kinds[:1]
    used &= np.isin(component, kinds)
    kept, first, level[used] = np.unique(level[used], return_index=True, return_inverse=True)
    if len(kept) < 2:
        raise InputError(f"There is only one receiver level, at {level_m[kept[0]]:g} m; Q needs two or more.")
    if used.sum() * axis.count > MOST_SAMPLES:
        raise InputError(
            f"{used.sum():,} traces are too many for one VSP. Choose one shot", Flag("--shot"), "."
        )
    traces = np.flatnonzero(used)
    samples = seismic.read(traces)
    if not samples.any():
        raise InputError("Every trace is dead, so there is no signal to measure.")
    scale = float(np.abs(samples).max())
    samples /= scale
    samples -= np.median(samples[:, :: max(1, axis.count // 200)], axis=1, keepdims=True)
    slot = np.searchsorted(kinds, component[used]) * len(kept) + level[used]
    components = _stack_repeats(samples, slot, len(kinds), len(kept))
    picks_s = np.full(len(level), np.nan) if geometry.first_break_s is None else geometry.first_break_s
    one, quiet_from = traces[first], np.argmax(samples[first] != samples[first, :1], axis=1) - 1
    level = np.where(used, level, -1)
    return Levels(
        level_m[kept],
        vertical_m[one],
        offset_m[one],
        components,
        axis,
        level,
        picks_s[one],
        quiet_from,
        warnings,
        scale,
    )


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


def _positions_m(geometry: Geometry, settings: Preparation, deviation: Table | None) -> tuple[Floats, Floats]:
    """Each trace's vertical and horizontal distance from its source."""
    depth_m = np.asarray(geometry.receiver_depth_m, float)
    zero = np.zeros(len(depth_m))
    receiver, source = (
        zero + 0j if x is None or y is None else x + 1j * y
        for x, y in (
            (geometry.receiver_x_m, geometry.receiver_y_m),
            (geometry.source_x_m, geometry.source_y_m),
        )
    )
    top = np.argmin(depth_m)
    wellhead = receiver[top]
    drift: Complexes = receiver - wellhead
    header_m = zero if geometry.offset_m is None else np.abs(geometry.offset_m)
    # Coordinates count if both ends have them, or if they are local, with the well at the origin.
    located = source.any() and (receiver.any() or np.abs(source).max() < 2 * header_m.max())
    source = source - wellhead if located else header_m + 0j
    if not located and np.ptp(header_m) > 0 and deviation is None:
        drift = zero + 0j  # The offsets already follow the well.
    vertical_m = depth_m
    if deviation is not None:
        vertical_m, surveyed = _along_survey(deviation, depth_m)
        drift = drift if surveyed is None else surveyed
    if settings.source_offset is not None:
        source = np.asarray(settings.source_offset * np.exp(1j * np.angle(source)), complex)
    if settings.source_azimuth is not None:
        source, located = np.abs(source) * np.exp(1j * np.radians(90 - settings.source_azimuth)), True
    offset_m = np.abs(source - drift) if located else np.hypot(np.abs(source), np.abs(drift))
    source_m = zero if geometry.source_depth_m is None else geometry.source_depth_m
    buried = np.abs(source_m) < max(depth_m.min(), 50)
    return np.maximum(vertical_m - np.where(buried, source_m, 0), 0.01), offset_m


def _along_survey(deviation: Table, depth_m: Floats) -> tuple[Floats, Floats | None]:
    """True vertical depth, and east + i north of the wellhead where the survey has them."""
    order = np.argsort(deviation.numbers("depth_m"))
    along_m = deviation.numbers("depth_m")[order]
    if len(along_m) < 2 or depth_m.max() > along_m[-1] + 0.1 * np.ptp(along_m):
        raise InputError(f"The deviation survey ends above the deepest receiver, at {depth_m.max():.0f} m.")

    def at_levels(name: str) -> Floats:
        values = deviation.numbers(name)[order]
        known = np.isfinite(values + along_m)
        return scipy.interpolate.interp1d(along_m[known], values[known], fill_value="extrapolate")(depth_m)

    across = at_levels("east_m") + 1j * at_levels("north_m") if deviation.has("east_m", "north_m") else None
    return at_levels("tvd_m"), across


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
        ),
    )


def _stack_repeats(samples: Floats, slot: Ints, kinds: int, count: int) -> Floats:
    stacked = np.zeros((kinds * count, samples.shape[1]), np.float32)
    live = is_live(samples)
    stacked[slot[live]] = samples[live]
    for each in np.flatnonzero(np.bincount(slot[live]) > 1):
        stacked[each] = _aligned_stack(samples[live & (slot == each)])
    return stacked.reshape(kinds, count, -1)


def _aligned_stack(repeats: Floats) -> Floats:
    """Trigger jitter would act as a low-pass filter, and so as absorption: align before stacking."""
    count = repeats.shape[1]
    size = scipy.fft.next_fast_len(2 * count, real=True)
    spectra = scipy.fft.rfft(repeats, size)
    peakedness = np.abs(repeats).max(axis=1) / repeats.std(axis=1)
    best, reach = np.argmax(peakedness), max(4, count // 50)
    correlation = np.roll(scipy.fft.irfft(spectra * spectra[best].conj(), size), reach, axis=1)
    lag, height = refined_maximum(correlation[:, : 2 * reach + 1])
    aligned = cut_aligned(repeats, lag - reach, count)
    # Inverse-variance weights: a repeat that is mostly noise adds almost nothing.
    noise = np.median(np.abs(aligned), axis=1) + 1e-3 * np.abs(aligned).max(axis=1)
    return np.average(aligned, axis=0, weights=np.maximum(height, 1e-30) / noise**2)
