"""What every VSP job takes."""

from functools import lru_cache

import numpy as np

from qdesk.core.data.seismic import MONITOR_CODES, PILOT_CODES, Layout, Seismic
from qdesk.core.data.table import Table
from qdesk.core.vsp.first_breaks import FirstBreaks
from qdesk.workflows.kinds import DEVIATION, VSP, Kind
from qdesk.workflows.workflow import Input

MOST_SHOTS = 1000
# One object for one table lets a preparation be reused.
_from_table = lru_cache(maxsize=2)(FirstBreaks.from_table)

FIRST_BREAKS = Kind(
    "first breaks (columns depth_m, first_break_ms)",
    lambda value: (
        isinstance(value, FirstBreaks)
        or (isinstance(value, Table) and value.has("depth_m", "first_break_ms"))
    ),
    lambda value: _from_table(value) if isinstance(value, Table) else value,
    read_as="first_breaks",
)


def _could_be_monitors(seismic: Seismic) -> bool:
    """Traces that are coded as such, or a few that are one to a field record and in no well."""
    geometry = seismic.geometry
    if geometry.trace_code is not None and np.isin(geometry.trace_code, MONITOR_CODES + PILOT_CODES).all():
        return True
    is_one_a_shot = geometry.shot is not None and len(np.unique(geometry.shot)) == len(geometry)
    return geometry.layout is not Layout.VSP and is_one_a_shot and len(geometry) <= MOST_SHOTS


MONITORS = Kind("monitor or pilot traces", lambda value: isinstance(value, Seismic), suits=_could_be_monitors)

VSP_INPUT = Input("vsp", "VSP", VSP)
FIRST_BREAKS_INPUT = Input(
    "first_breaks", "First breaks", FIRST_BREAKS, "--first-breaks", optional=True, filled=True
)
DEVIATION_INPUT = Input("deviation", "Deviation", DEVIATION, "--deviation", optional=True)
MONITOR_INPUT = Input("monitor", "Source monitors", MONITORS, "--monitor", optional=True, filled=True)
SURVEY_INPUTS = (VSP_INPUT, FIRST_BREAKS_INPUT, DEVIATION_INPUT, MONITOR_INPUT)
"""In the order in which `prepare_vsp` takes them."""
