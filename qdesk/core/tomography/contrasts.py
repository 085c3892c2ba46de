"""The t* of each window against the same beds, at the same offset, elsewhere on the survey.

Neighbours share their reflectivity and their source, so tuning, spreading and the source drop out.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.contrast.relative import relative_t_star
from qdesk.core.stored import stored
from qdesk.core.tomography.dips import Events
from qdesk.core.tomography.measuring import BedWindow, Measurements, joined_rows
from qdesk.core.tomography.misfit import numbered
from qdesk.core.tomography.picks import LEAST_ERROR_PERIODS, Picks, median_around, neighbours

FEWEST_ALIKE = 8
"""A bed and offset seen at fewer stations has no reference."""
BAND_REACH = 1.15
"""Above the band, what little power is left has seldom come along the ray."""
FULL_POWER = 2.5
"""An image gather whose power is within this factor of the usual one has its full aperture."""


@stored("contrasts")
@dataclass(frozen=True, eq=False)
class Contrasts:
    beds: Events
    picks: Picks
    """Their t* is the excess over that of the same bed and offset where no pocket shades it."""
    residual_s: Floats

    @classmethod
    def join(cls, parts: Sequence["Contrasts"]) -> "Contrasts":
        firsts = np.cumsum([0, *(len(part.beds.station) for part in parts)])
        picks = [
            replace(part.picks, event=part.picks.event + at) for part, at in zip(parts, firsts, strict=False)
        ]
        residual_s = np.concatenate([part.residual_s for part in parts])
        return cls(joined_rows([part.beds for part in parts]), joined_rows(picks), residual_s)


def has_full_aperture(measured: Measurements, beds: Events, columns: Ints, guard: int) -> Bools:
    """For image gathers: False where a class of offset fades out at the survey's rim, and `guard` columns on.

    Migration spreads the last traces into smiles, whose low frequencies would pass for loss.
    """
    level = np.log(np.maximum(measured.power.sum(axis=1, dtype=float), 1e-200))
    group = numbered(beds.reflector[measured.event], measured.spread_class)
    level -= scipy.ndimage.median(level, group, np.arange(group.max() + 1))[group]
    place = columns[beds.station[measured.event]]
    place = place - place.min(axis=0)
    shape, full = place.max(axis=0) + 1, np.zeros(len(level), bool)
    sides = np.ones((3, 3 if shape[1] > 1 else 1), bool)
    column = np.ravel_multi_index(place.T, shape)
    for own in (measured.spread_class == each for each in np.unique(measured.spread_class)):
        odd, seen = np.ones(shape, bool), np.unique(column[own])
        odd.flat[seen] = np.abs(scipy.ndimage.median(level[own], column[own], seen)) > np.log(FULL_POWER)
        rim = scipy.ndimage.binary_propagation(np.zeros(shape, bool), sides, odd, border_value=1)
        full[own] = ~scipy.ndimage.binary_dilation(rim, sides, guard, border_value=1).flat[column[own]]
    return full


def compare_beds(measured: Measurements, centres_m: Floats, beds: Events, window: BedWindow) -> Picks:
    """Picks against the median spectrum of each bed and class. `centres_m` holds each window's station."""
    bed, frequency_hz = beds.reflector[measured.event], window.frequency_hz
    group = numbered(bed, measured.spread_class)
    t_star_s, variance_s2 = np.full((2, len(group)), np.nan)
    for rows in np.split(np.argsort(group, kind="stable"), np.cumsum(np.bincount(group))[:-1]):
        if len(rows) >= FEWEST_ALIKE:
            signal = measured.power[rows].astype(float)
            # The noise is already out of the cross-power, and only its scatter is left.
            noise = np.maximum(measured.noise[rows], 0) / np.sqrt(measured.pairs[rows, None])
            usual = np.median(noise, axis=0)
            band_hz = 0, BAND_REACH * window.band.high_hz
            contrast = relative_t_star(
                signal + noise, np.median(signal, axis=0) + usual, frequency_hz, noise, band_hz, usual
            )
            t_star_s[rows], variance_s2[rows] = contrast.t_star_s, contrast.variance_s2
    midpoint_m = centres_m[measured.event] + measured.shift_m
    clear = np.isfinite(t_star_s + variance_s2) & (np.abs(t_star_s) < window.band.period_s)
    picks = Picks(
        measured.event,
        measured.spread_class,
        midpoint_m,
        measured.half_offset_m,
        measured.half_offset_spread_m,
        measured.time_s,
        np.full(len(group), np.nan, np.float32),
        t_star_s,
        np.sqrt(variance_s2),
        clear,
    ).take(clear)
    if len(picks):
        # A fit to a dozen frequencies knows its own error only roughly.
        usual_s = median_around(picks.error_s, neighbours(picks.midpoint_m, bed[clear], picks.spread_class))
        least_s = LEAST_ERROR_PERIODS * window.band.period_s
        picks.error_s[:] = np.sqrt((usual_s**2 + picks.error_s**2) / 2 + least_s**2)
    return picks
