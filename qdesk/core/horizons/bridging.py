"""Finds an event again beyond the place where tracking lost it.

One waveform cannot tell an event from its neighbours, but the sequence of reflections around it can. The
mean of the last picked traces, several periods long, is slid along the means of small groups beyond the gap.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints, evenly_spread
from qdesk.core.data.seismic import Seismic
from qdesk.core.horizons.grid import TraceGrid
from qdesk.core.horizons.snapping import cut_around

TRACES_BEHIND = 40
LEAST_BEHIND = 8
GROUP = 7
HALF_WINDOW_PERIODS = 4.0
SEARCH_PERIODS = 2.5
LEVEL_PERIODS = 0.3
"""A gap is bridged only if the event lies this near to where it was heading. More could be a fault."""
LEAD_OVER_NEXT_CYCLE = 0.15
LEAST_OFFERED_CORRELATION = 0.5
MOST_ENDS = 24
NARROWEST_OFFERED_HOLE = 20


@dataclass(frozen=True, eq=False)
class Landing:
    """Where the event seems to be on a trace beyond a gap. Positions are in samples."""

    trace: int
    position: float
    correlation: float
    is_plain: bool
    """It lies where the event was heading, and no other cycle fits nearly as well."""
    group: Ints
    group_positions: Floats


def loose_ends(grid: TraceGrid, position: Floats, reach: int) -> Iterator[Ints]:
    """Rows of traces that run out of the picks into open ground. The last pick is at `TRACES_BEHIND`."""
    picked = np.isfinite(grid.spread(position))
    along = np.arange(-TRACES_BEHIND, reach + GROUP + 1)
    for axis, sign in ((1, 1), (1, -1), (0, 1), (0, -1))[: 2 if grid.is_line else 4]:
        # Shifted so that each cell sees the GROUP cells that follow it.
        taken = scipy.ndimage.maximum_filter1d(
            picked, GROUP, axis, mode="constant", origin=-sign * (GROUP // 2)
        )
        free = ~np.roll(taken, -sign, axis)
        np.moveaxis(free, axis, 0)[-1 if sign > 0 else 0] = False
        ends = np.argwhere(picked & free)
        for row, column in ends[evenly_spread(len(ends), MOST_ENDS if grid.is_line else MOST_ENDS // 4)]:
            yield grid.trace_at(row + sign * along * (axis == 0), column + sign * along * (axis == 1))


def landings(seismic: Seismic, strip: Ints, position: Floats, period: float) -> Iterator[Landing]:
    """For one of `loose_ends`, nearest first, up to the next picks."""
    along = np.arange(len(strip)) - TRACES_BEHIND
    picks = np.where(strip >= 0, position[strip], np.nan)
    behind = np.flatnonzero(np.isfinite(picks) & (along <= 0))
    if len(behind) < LEAST_BEHIND:
        return
    half, search = round(HALF_WINDOW_PERIODS * period), round(SEARCH_PERIODS * period)
    template = mean_waveform(seismic.read(strip[behind]), picks[behind], half)
    # The last picks before a loss have often strayed already, so the heading is a robust one.
    middle = len(behind) // 2
    dip = float(
        np.median(
            (picks[behind[middle:]][:middle] - picks[behind[:middle]])
            / (behind[middle:][:middle] - behind[:middle])
        )
    )
    level = float(np.median((picks[behind] - dip * along[behind])[middle:]))
    ahead = np.flatnonzero(along > 0)
    ahead = ahead[np.cumsum(np.isfinite(picks[ahead])) == 0]
    ahead = ahead[strip[ahead] >= 0]
    samples = seismic.read(strip[ahead]) if len(ahead) >= GROUP else np.empty((0, 0))
    for first in range(0, len(samples) - GROUP + 1, GROUP // 2):
        group, centre = slice(first, first + GROUP), ahead[first + GROUP // 2]
        heading = level + dip * along[centre]
        slope = dip * (ahead[group] - centre)
        scores = _correlations(mean_waveform(samples[group], heading + slope, half + search), template)
        places = heading + np.arange(-search, search + 1)
        astray = np.abs(places - np.clip(places, min(level, heading), max(level, heading))) / period
        best = int(scores.argmax())
        found, lead = places[best], scores[best] - scores[np.abs(places - places[best]) > period / 2].max()
        is_plain = astray[best] <= LEVEL_PERIODS and lead >= LEAD_OVER_NEXT_CYCLE
        if 0 <= found <= seismic.axis.count - 1:
            yield Landing(
                int(strip[centre]),
                found,
                scores[best],
                is_plain,
                strip[ahead[group]],
                found + slope,
            )


def next_seeds(
    seismic: Seismic, grid: TraceGrid, position: Floats, period: float, reach: int
) -> list[Landing]:
    """For each loose end the likeliest place to go on, across a fault too; the likeliest first."""
    found = []
    for strip in loose_ends(grid, position, reach):
        beyond = strip[TRACES_BEHIND + 1 :][:NARROWEST_OFFERED_HOLE]
        if np.isnan(position[beyond[beyond >= 0]]).all():
            best = max(
                landings(seismic, strip, position, period), key=lambda each: each.correlation, default=None
            )
            found += [best] if best and best.correlation >= LEAST_OFFERED_CORRELATION else []
    return sorted(found, key=lambda each: -each.correlation)


def mean_waveform(samples: Floats, position: Floats, half: int) -> Floats:
    """Of the signed roots, with every trace counting alike, so that a bright spot does not rule it."""
    windows = cut_around(samples, position, half).astype(float)
    windows = np.sign(windows) * np.sqrt(np.abs(windows))
    size = np.linalg.norm(windows, axis=1, keepdims=True)
    return (windows / np.where(size > 0, size, 1)).mean(axis=0)


def _correlations(longer: Floats, template: Floats) -> Floats:
    weight = np.hanning(len(template) + 2)[1:-1]
    energy = np.correlate(longer**2, weight) * (template**2 @ weight)
    return np.correlate(longer, template * weight) / np.sqrt(np.maximum(energy, 1e-12))
