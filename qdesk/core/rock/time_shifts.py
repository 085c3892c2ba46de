"""Follows a base survey's reflections into a monitor survey, where a change of fluid has moved them."""

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.data.seismic import Seismic
from qdesk.core.horizons.snapping import cut_around, snap
from qdesk.core.progress import Progress

_TRACES_A_BLOCK = 1024
_NEIGHBOURS = 15
_HALF_WINDOW_S = 0.04


def times_in_monitor(
    base: Seismic, monitor: Seismic, time_s: Floats, reach_s: float, progress: Progress
) -> Floats:
    """Horizons × traces of times, each moved by the lag of its best correlation; NaN where none is in reach.

    The two surveys must hold the same traces in the same order. Correlations are summed over neighbours.
    """
    moved_s, dt_s = np.empty_like(time_s), base.dt_s
    half, lags = round(_HALF_WINDOW_S / dt_s) + 2, int(np.ceil(reach_s / dt_s)) + 2
    for first in range(0, base.trace_count, _TRACES_A_BLOCK):
        progress.report(first / base.trace_count, "Following the horizons")
        block = slice(first, first + _TRACES_A_BLOCK)
        before, after = base.read(block).astype(float), monitor.read(block).astype(float)
        for index, times_s in enumerate(time_s[:, block]):
            known_s = np.nan_to_num(times_s)
            event = cut_around(before, (known_s - base.start_s) / dt_s, half) * np.hanning(2 * half + 1)
            event[np.isnan(times_s)] = 0
            around = cut_around(after, (known_s - monitor.start_s) / dt_s, half + lags)
            windows = np.lib.stride_tricks.sliding_window_view(around, 2 * half + 1, axis=1)
            match = scipy.ndimage.uniform_filter1d(
                np.einsum("tls,ts->tl", windows, event), _NEIGHBOURS, axis=0
            )
            lag = snap(match, np.full(len(match), float(lags)), "peak", reach_s / dt_s) - lags
            moved_s[index, block] = times_s + lag * dt_s
    return moved_s
