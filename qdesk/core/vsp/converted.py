"""A shear wave, up- or downgoing, tracked from one click and prepared as the direct wave is.

The levels of an upgoing one are mirrored, with depths negated, so that every later step sees a wave that
travels down.
"""

import dataclasses

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints
from qdesk.core.errors import InputError
from qdesk.core.spectra.lines import robust_scale
from qdesk.core.spectra.windows import cut
from qdesk.core.vsp.events import prepare_event
from qdesk.core.vsp.following import follow, on_main_lobe, unit_rows
from qdesk.core.vsp.levels import Levels
from qdesk.core.vsp.picking import band_limited, dominant_period
from qdesk.core.vsp.prepared import PreparedVsp
from qdesk.core.vsp.shear_field import DOWN, UP, ShearField

LEAST_VP_OVER_VS = 1.3
LEAST_SEMBLANCE, P_SEMBLANCE, SURE_SEMBLANCE = 0.45, 0.7, 0.9
LEAST_SIZE = 3e-4
"""Of an event, against the direct wave."""
LEAST_SNR = 2.5
LEAST_SHARE_KEPT = 0.2
"""What is left of a P wave after its removal is no shear wave."""
LEAST_LEVELS = 5
_RATIOS = np.linspace(0.6, 6, 217)
"""Of an event's slowness to the P wave's."""


def find_event(prepared: PreparedVsp, depth_m: float, time_s: float) -> tuple[int, int, int, float, float]:
    """The level at this depth, and the way, lobe, slope and period of the event nearest to this time."""
    axis, levels, where = prepared.levels.axis, prepared.levels, _words(depth_m, time_s)
    level, start = int(levels.nearest(np.array(depth_m))), (time_s - axis.start) / axis.step
    is_near = abs(levels.depth_m[level] - depth_m) <= np.diff(levels.depth_m).max()
    if not (is_near and _direct(prepared)[level] + prepared.period_s / axis.step < start < axis.count):
        raise InputError(
            f"There is no event here, at {where}. A shear wave lies after the first break, within the record."
        )
    return level, *_event_at(prepared, ShearField.of(prepared), level, start, where)


def _words(depth_m: float, time_s: float) -> str:
    return f"{depth_m:g} m and {1000 * time_s:g} ms"


def _direct(prepared: PreparedVsp) -> Floats:
    return np.interp(prepared.depth_m, prepared.depth_m[prepared.good], prepared.position[prepared.good])


def prepare_converted(prepared: PreparedVsp, depth_m: float, time_s: float) -> PreparedVsp:
    """The event that passes through this depth and time."""
    level, way, start, slope, period = find_event(prepared, depth_m, time_s)
    levels, field, direct = prepared.levels, ShearField.of(prepared), _direct(prepared)
    axis, where = levels.axis, _words(depth_m, time_s)
    unguided = np.full(len(direct), np.nan)
    position, _ = follow(
        band_limited(field.going(way), period), levels.depth_m, level, start, period, unguided, slope
    )
    # Where the event meets the direct wave it begins, and beyond there is nothing to follow.
    runs = scipy.ndimage.label((position > direct + period / 2) & (position < axis.count - period))[0]
    exists = np.flatnonzero((runs == runs[level]) & (runs > 0))
    lost = InputError(f"There is no event here that can be followed, at {where}. Choose a clearer one.")
    if len(exists) < LEAST_LEVELS:
        raise lost
    onwards = exists[::way]
    traces = field.isolated(scipy.signal.savgol_filter(position, LEAST_LEVELS, 1), period, way)
    clean = band_limited(traces, period)
    position, _ = follow(clean, levels.depth_m, level, start, period, unguided, slope)
    position = on_main_lobe(clean[onwards], position[onwards], period)
    settings = dataclasses.replace(
        prepared.settings, separation="none", exclude=(), include=(), window=None, times_from="lobe"
    )
    try:
        return prepare_event(
            _along(levels, traces, onwards, way), traces[None, onwards], position, settings
        ).described(is_shear=True)
    except InputError:  # Its words are those for a direct wave.
        raise lost from None


def _event_at(
    prepared: PreparedVsp, field: ShearField, level: int, start: float, where: str
) -> tuple[int, int, float, float]:
    """The way that the nearest event goes, its lobe, its slope in samples a metre, and its period."""
    p_slope = 1 / (
        np.median(prepared.rays.local_velocity_m_s[max(level - 5, 0) : level + 6]) * prepared.levels.axis.step
    )
    apart = (prepared.depth_m - prepared.depth_m[level]) * p_slope
    found = []
    for way in (UP, DOWN):
        traces, reach = field.going(way), round(2 * field.period)
        period = dominant_period(cut(traces[level : level + 1], np.array([round(start) - reach]), 2 * reach))
        clean, first = band_limited(traces, period), round(start - period / 2)
        lobe = first + int(np.argmax(np.abs(cut(clean[level : level + 1], np.array([first]), round(period)))))
        semblance, ratio, size = _best_slope(clean, way * apart, lobe, period)
        found.append((semblance, ratio, size, way, lobe, period))
        if semblance > SURE_SEMBLANCE and size > 10 * LEAST_SIZE and ratio > LEAST_VP_OVER_VS:
            return way, lobe, float(way * ratio * p_slope), period
    semblance, ratio, size, way, lobe, period = max(found, key=lambda each: each[0] * each[2])
    removed, as_p = band_limited(field.scaled - field.going(way), period), _RATIOS[_RATIOS < LEAST_VP_OVER_VS]
    p_semblance, _, p_size = max(
        _best_slope(removed, each * apart, lobe, period, as_p) for each in (UP, DOWN)
    )
    is_p_wave = p_semblance > P_SEMBLANCE and p_size > max(10 * LEAST_SIZE, size / LEAST_SHARE_KEPT)
    background = robust_scale(
        band_limited(field.going(way)[level : level + 1], period)[0, round(_direct(prepared)[level]) :]
    )
    if not is_p_wave and (semblance < LEAST_SEMBLANCE or size < max(LEAST_SIZE, LEAST_SNR * background)):
        raise InputError(
            f"There is no event here, at {where}. Click on one that is steeper than the P waves."
        )
    if is_p_wave or ratio < LEAST_VP_OVER_VS:
        raise InputError(f"The event at {where} travels as fast as a P wave, so it cannot give Qs.")
    return way, lobe, float(way * ratio * p_slope), period


def _best_slope(
    traces: Floats, p_moveout: Floats, start: int, period: float, ratios: Floats = _RATIOS
) -> tuple[float, float, float]:
    """Semblance, the ratio of slownesses, and the event's size; over the levels within a P period."""
    reach = max(0.7 * period, np.sort(np.abs(p_moveout))[min(6, len(p_moveout) - 1)])
    near = np.flatnonzero(np.abs(p_moveout) <= reach)
    first = np.rint(start - period + ratios[:, None] * p_moveout[near]).astype(int)
    windows = np.array([cut(traces[near], each, round(2 * period)) for each in first])
    semblance = np.sum(unit_rows(windows).mean(axis=1) ** 2, axis=1)
    best = int(np.argmax(semblance * (1 - 0.02 * ratios)))
    return float(semblance[best]), float(ratios[best]), float(np.abs(np.median(windows[best], axis=0)).max())


def _along(levels: Levels, traces: Floats, onwards: Ints, way: int) -> Levels:
    """The levels in the order in which the wave reaches them."""
    path_m, offset_m, nothing = (
        levels.below_source_m[onwards],
        levels.offset_m[onwards],
        np.zeros(len(onwards)),
    )
    if way == UP:
        path_m, offset_m = 2 * path_m.max() - path_m, nothing
    # What comes before a shear wave is other waves, and not its noise.
    never, shots = np.full(len(onwards), levels.axis.count), levels.shots.take(onwards)
    return Levels(
        way * levels.depth_m[onwards],
        path_m,
        offset_m,
        traces[None, onwards],
        levels.axis,
        nothing,
        nothing,
        never,
        shots,
    )
