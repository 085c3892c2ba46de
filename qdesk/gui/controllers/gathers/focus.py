"""Which CMP the user is looking at."""

import numpy as np

from qdesk.core.gathers.sorting import Midpoints, sort_midpoints
from qdesk.gui.controllers.workbench import Workbench
from qdesk.model.items import Item


def midpoints_of(bench: Workbench, gathers: Item) -> Midpoints:
    return bench.memo.now(f"midpoints {gathers.id}", sort_midpoints, gathers.value.geometry)


def cmp_in_view(bench: Workbench, gathers: Item) -> int:
    """That of the cursor if it is on screen; else of the nearest offset on screen; else the middle one."""
    midpoints = midpoints_of(bench, gathers)
    section, cursor = bench.viewer.section, bench.project.cursor.value
    trace = cursor.trace if cursor.seismic_id == gathers.id else None
    on_screen = section and section.item_id == gathers.id and section.direction == "Gather"
    if section and on_screen and (trace is None or section.column_of(trace) is None):
        trace = int(section.traces[np.argmin(midpoints.offset_m[section.traces])])
    if trace is None or trace >= len(midpoints.order):
        return len(midpoints) // 2
    return int(np.searchsorted(midpoints.starts, np.argmax(midpoints.order == trace), "right")) - 1
