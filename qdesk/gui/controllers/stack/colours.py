"""Interval 1/Q as a picture to lay over the traces."""

import dataclasses

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.stack.result import StackQ
from qdesk.gui.views.basemap.ground import Ground
from qdesk.gui.views.plots.figure import Image
from qdesk.model.section import TIME_SLICE, Section

_MOST_COLUMNS = 2000
_MOST_ROWS = 700
_OPACITY = 0.55


def inv_q_image(result: StackQ, inv_q: Floats, section: Section, levels: tuple[float, float]) -> Image:
    volume = dataclasses.replace(result.volume(), inv_q=inv_q)
    if section.direction == TIME_SLICE:
        values = volume.sampled(slice(None), np.array([section.level_at(0)]))[:, 0]
        return Image(*Ground(result.geometry).gridded(values), "loss", levels, "1/Q", _OPACITY)
    some = slice(None, None, len(section.traces) // _MOST_COLUMNS + 1)
    traces, all_s = section.traces[some], volume.times_s
    within_s = all_s[(all_s >= np.nanmin(result.time_s)) & (all_s <= np.nanmax(result.time_s))]
    times_s = within_s[:: len(within_s) // _MOST_ROWS + 1] if len(within_s) > 1 else all_s
    values = np.where(traces[:, None] >= 0, volume.sampled(traces, times_s), np.nan)
    return Image(values, section.columns[some], 1e3 * times_s, "loss", levels, "1/Q", _OPACITY)
