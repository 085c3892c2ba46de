"""Distributed acoustic sensing: many noisy channels, each the strain over a gauge length."""

import dataclasses
from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, Ints, evenly_spread, is_live
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.spectra.windows import taper
from qdesk.core.vsp.channel_picking import (
    MOST_NODES,
    even_groups,
    group_means,
    match_neighbours,
    pick_channels,
    stacked_period,
)
from qdesk.core.vsp.levels import Levels
from qdesk.core.vsp.picking import band_limited
from qdesk.core.vsp.separation import shifted

DENSE_SPACING_M, LEAST_CHANNELS = 4.5, 40
"""Receivers as close and as many as this are hardly ever geophones."""
WIDEST_SPACING_M = 12.0
MOST_GEOPHONES = 250
"""That hear one shot."""
WANTED_SNR = 6.0
LONGEST_STACK_M = 50.0
_BLOCK_CHANNELS = 500


@dataclass(frozen=True, eq=False)
class Channels:
    """The channels behind a fibre's levels, each of which is a stack of several."""

    levels: Levels
    traces: Floats
    """Without hum and common-mode noise."""
    position: Floats
    """Of the direct wave, in samples; NaN for a channel that is left out."""
    period: float
    had_common_mode: bool


def is_dense(levels: Levels, gauge_m: float | None) -> bool:
    """Whether the receivers are picked and stacked as the channels of a fibre."""
    count, spacing_m = len(levels.depth_m), np.median(np.diff(levels.depth_m))
    is_fibre = bool(gauge_m) or (count > MOST_GEOPHONES and levels.shots.is_single)
    is_close = spacing_m <= (WIDEST_SPACING_M if is_fibre else DENSE_SPACING_M)
    return len(levels.components) == 1 and count >= LEAST_CHANNELS and bool(is_close)


def follow_channels(levels: Levels, traces: Floats, given: Floats | None) -> Channels:
    """Picks the direct wave, unless its positions are `given`, and removes common-mode noise."""
    live, noise = is_live(traces), _noise(traces)
    if live.sum() < LEAST_CHANNELS // 4:
        raise InputError("Too few channels are live to follow the direct wave.")
    # For picking, it does not matter that this median holds a little of the arrival.
    balanced = traces[live] - _common_mode(traces[live], None)
    balanced /= _noise(balanced)[:, None]
    position = np.full(len(traces), np.nan)
    if given is None:
        position[live], period = pick_channels(balanced, levels.depth_m[live], levels.axis.step)
    else:
        position[live] = given[live]
        period = _period_along(balanced, position[live])
    del balanced
    quiet = live & np.isfinite(position) & (noise <= 3 * np.median(noise[live]))
    common = _common_mode(traces[quiet], (position[quiet] - 1.5 * period, position[quiet] + 4 * period))
    return Channels(
        levels,
        traces - common * live[:, None] if common.any() else traces,
        position,
        period,
        bool(common.any()),
    )


def stack_channels(channels: Channels) -> tuple[Levels, Floats]:
    """Levels that each stack enough channels to stand above the noise, and their first breaks."""
    levels, count = channels.levels, channels.traces.shape[1]
    used = np.flatnonzero((channels.position >= 0) & (channels.position < count))
    if len(used) < 4:
        raise InputError("Fewer than four channels have a first break within the record.")
    position, noise = channels.position[used], _noise(channels.traces)[used]
    # Shallow channels are loud with signal, so each is compared only with those about it.
    weight = np.minimum(scipy.ndimage.median_filter(noise, 31, mode="mirror") / noise, 1) ** 2
    group = _groups(channels, used, noise)
    centre = group_means(position, group, weight)
    stacks = np.zeros((len(centre), count), np.float32)
    size = scipy.fft.next_fast_len(count + int(np.abs(centre[group] - position).max()) + 8, real=True)
    for some in np.array_split(np.arange(len(centre)), 1 + len(used) // _BLOCK_CHANNELS):
        rows = np.flatnonzero(np.isin(group, some))
        aligned = shifted(channels.traces[used[rows]], (centre[group] - position)[rows], size)[:, :count]
        stacks[some] = group_means(aligned, group[rows] - some[0], weight[rows])

    depth_m, below_source_m, offset_m = (
        group_means(each[used], group, weight)
        for each in (levels.depth_m, levels.below_source_m, levels.offset_m)
    )
    middle = levels.nearest(depth_m)
    stacked = dataclasses.replace(
        levels,
        depth_m=depth_m,
        below_source_m=below_source_m,
        offset_m=offset_m,
        # A fibre's noise grows with frequency. The same filter at every level does not change Q.
        components=band_limited(stacks, channels.period / 1.6)[None],
        header_first_break_s=levels.header_first_break_s[middle],
        quiet_from=levels.quiet_from[middle],
        shots=levels.shots.take(middle),
        ties=None,
        is_stacked=True,
    )
    of_channel = stacked.nearest(levels.depth_m)
    of_trace = np.where(levels.level_of_trace >= 0, of_channel[levels.level_of_trace], -1)
    return dataclasses.replace(stacked, level_of_trace=of_trace), centre


def crossing_samples(depth_m: Floats, position: Floats, at_m: Floats, gauge_m: float) -> Floats:
    """How long the picked wave takes to cross a gauge about each of the depths `at_m`."""
    known = np.isfinite(position)
    depth_m, position = depth_m[known], position[known]
    if gauge_m > np.ptp(depth_m) / 2:
        raise InputError(
            "The gauge length", Flag("--gauge-length"), f" of {gauge_m:g} m is more than half of the fibre."
        )
    # Over a short gauge the errors of the picks would count for more than the changes of velocity.
    span_m = min(max(gauge_m, 15.0), np.ptp(depth_m))
    top_m = np.clip(at_m - span_m / 2, depth_m[0], depth_m[-1] - span_m)
    return (
        np.abs(np.interp(top_m + span_m, depth_m, position) - np.interp(top_m, depth_m, position))
        * gauge_m
        / span_m
    )


def equalise_gauge(traces: Floats, crossing: Floats, good: Bools) -> tuple[Floats, Bools]:
    """Gives every level the response of the slowest, `sin(π f τ) / (π f τ)`, up to its first notch.

    τ is the time across the gauge, to which strain is also proportional. A few levels are slower still, and
    cannot be equalised; they are marked.
    """
    count, longest = traces.shape[1], float(np.quantile(crossing[good], 0.95)) + 1e-9
    size = scipy.fft.next_fast_len(count + round(8 * longest), real=True)
    frequency = scipy.fft.rfftfreq(size)
    common = np.sinc(frequency * longest) * taper(0.5 + 0.5 * frequency * longest, 0.1, 0.15)
    own = np.maximum(np.sinc(np.minimum(np.outer(crossing, frequency), 1)), np.abs(common) / 3 + 1e-9)
    response = common / own * (longest / np.maximum(crossing, 0.2 * longest))[:, None]
    equalised = scipy.fft.irfft(scipy.fft.rfft(traces, size) * response.astype(np.float32), size)[:, :count]
    return equalised, crossing > 1.15 * longest


def _noise(traces: Floats) -> Floats:
    """The size of each channel's rapid changes, which neither a drift nor an arrival alters."""
    step = max(1, traces.shape[1] // 300)
    rapid = np.median(np.abs(traces[:, 1::step] - traces[:, :-1:step]), axis=1)
    return rapid + np.float32(1e-4) * np.maximum(traces.max(axis=1), -traces.min(axis=1)) + np.float32(1e-30)


def _common_mode(traces: Floats, skipped: tuple[Floats, Floats] | None) -> Floats:
    """What the channels share outside the samples `skipped`; zero if that is no more than chance."""
    some, times = evenly_spread(len(traces), 1000), np.arange(traces.shape[1])
    free = np.ones((len(some), len(times)), bool)
    if skipped is not None:
        free = (times < skipped[0][some, None]) | (times > skipped[1][some, None])
    count = free.sum(axis=0)
    ordered = np.sort(np.where(free, traces[some], np.inf), axis=0)
    middle = (
        ordered[np.maximum(count - 1, 0) // 2, times] + ordered[np.minimum(count // 2, len(some) - 1), times]
    ) / 2
    common = np.where(count >= max(len(some) // 4, 1), middle, 0).astype(np.float32)
    chance = 1.25 * np.median(np.abs(traces[some, ::4] - common[::4])) / np.sqrt(len(some))
    audible = 1e-3 * np.median(np.abs(traces[some]).max(axis=1))
    return common * (np.median(np.abs(common)) > max(2 * chance, audible))


def _period_along(traces: Floats, position: Floats) -> float:
    known = np.flatnonzero((position >= 0) & (position < traces.shape[1]))
    if len(known) < 4:
        raise InputError("Fewer than four channels have a first break within the record.")
    return stacked_period(traces[known], position[known], traces.shape[1] / 10)


def _groups(channels: Channels, used: Ints, noise: Floats) -> Ints:
    """The level of each used channel."""
    depth_m, period = channels.levels.depth_m[used], channels.period
    nodes = even_groups(depth_m, max(np.ptp(depth_m) / MOST_NODES, DENSE_SPACING_M))
    clean = band_limited(channels.traces[used] / noise[:, None], period)
    snr = match_neighbours(clean, nodes, channels.position[used], period)[2]
    longest_m, node_m = min(LONGEST_STACK_M, np.ptp(depth_m) / 12), group_means(depth_m, nodes)
    group, first = np.zeros(len(snr), int), 0
    for node in range(1, len(snr)):
        is_full = np.sum(snr[first:node] ** 2) >= WANTED_SNR**2 or node_m[node] - node_m[first] >= longest_m
        group[node], first = group[node - 1] + is_full, node if is_full else first
    return group[nodes]
