"""Interval 1/Q as a picture to lay over the traces. What is not resolved is faded."""

import dataclasses

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.table import describe_q
from qdesk.core.stack.result import StackQ
from qdesk.gui.views.basemap.ground import Ground
from qdesk.gui.views.plots.figure import Image
from qdesk.model.section import TIME_SLICE, Section

_MOST_COLUMNS = 2000
_MOST_ROWS = 700
_OPACITY = 0.6
_UNRESOLVED = 0.2


def inv_q_image(result: StackQ, inv_q: Floats, section: Section) -> Image:
    volumes = [dataclasses.replace(result.volume(), inv_q=each) for each in (inv_q, result.margin)]
    if section.direction == TIME_SLICE:
        ground, level_s = Ground(result.geometry), np.array([section.level_at(0)])
        (values, x, y), (margin, _, _) = (
            ground.gridded(v.sampled(slice(None), level_s)[:, 0]) for v in volumes
        )
    else:
        some = slice(None, None, len(section.traces) // _MOST_COLUMNS + 1)
        traces, all_s = section.traces[some], result.axis.values()
        within_s = all_s[(all_s >= np.nanmin(result.time_s)) & (all_s <= np.nanmax(result.time_s))]
        times_s = within_s[:: len(within_s) // _MOST_ROWS + 1] if len(within_s) > 1 else all_s
        values, margin = (np.where(traces[:, None] >= 0, v.sampled(traces, times_s), np.nan) for v in volumes)
        x, y = section.columns[some], 1e3 * times_s

    def readout(i: int, j: int) -> str:
        value, half = values[i, j], margin[i, j]
        return describe_q(value, value - half, value + half) if np.isfinite(value) else ""

    # A sharp step where a value just clears its margin would draw a body that is not there.
    confidence = np.interp(values / np.maximum(margin, 1e-12), (1, 3), (_UNRESOLVED, 1))
    return Image(
        values, x, y, "loss", result.levels, "1/Q, faint if not resolved", _OPACITY, confidence, readout
    )
