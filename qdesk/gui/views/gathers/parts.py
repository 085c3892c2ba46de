"""What the figures of gathers share."""

import numpy as np

from qdesk.core.data.seismic import Geometry, Layout, SampleAxis
from qdesk.core.gathers.intervals import is_tuned
from qdesk.gui.views.plots.figure import Axis
from qdesk.workflows.gathers.result import CmpQ

SOUND, TUNED, DROPPED = "pick", "c1", "muted"


def time_axis(axis: SampleAxis) -> Axis:
    return Axis("Time (ms)", (1e3 * axis.start, 1e3 * axis.values()[-1]), down=True)


def place_name(places: Geometry, index: int) -> str:
    if places.layout is Layout.CUBE and places.inline is not None and places.crossline is not None:
        return f"Inline {places.inline[index]}, crossline {places.crossline[index]}"
    return f"CDP {places.cdp[index]}"


def event_colours(result: CmpQ) -> np.ndarray:
    """Positions × events."""
    return np.where(result.used, np.where(is_tuned(result.events), TUNED, SOUND), DROPPED)
