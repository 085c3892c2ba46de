"""What every VSP job takes."""

from functools import lru_cache

from qdesk.core.data.table import Table
from qdesk.core.vsp.first_breaks import FirstBreaks
from qdesk.workflows.kinds import DEVIATION, VSP, Kind
from qdesk.workflows.workflow import Input

# One object for one table lets a preparation be reused.
_from_table = lru_cache(maxsize=2)(FirstBreaks.from_table)

FIRST_BREAKS = Kind(
    "first breaks (columns depth_m, first_break_ms)",
    lambda value: (
        isinstance(value, FirstBreaks)
        or (isinstance(value, Table) and value.has("depth_m", "first_break_ms"))
    ),
    lambda value: _from_table(value) if isinstance(value, Table) else value,
    read_as="table",
)

VSP_INPUT = Input("vsp", "VSP", VSP)
FIRST_BREAKS_INPUT = Input(
    "first_breaks", "First breaks", FIRST_BREAKS, "--first-breaks", optional=True, filled=True
)
DEVIATION_INPUT = Input("deviation", "Deviation", DEVIATION, "--deviation", optional=True)
