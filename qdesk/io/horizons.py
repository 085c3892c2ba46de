"""Horizons as tables."""

from pathlib import Path

import numpy as np

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.table import Table
from qdesk.io.tables import write_table


def horizon_table(horizon: Horizon) -> Table:
    """The picked points: whichever positions the horizon has, then `time_ms`, then any confidence."""
    columns = {name: getattr(horizon, name) for name in ("cdp", "inline", "crossline", "x_m", "y_m")}
    columns |= {"time_ms": 1000 * horizon.time_s, "confidence": horizon.confidence}
    picked = np.isfinite(horizon.time_s)
    return Table({name: values[picked] for name, values in columns.items() if values is not None})


def write_horizon(horizon: Horizon, path: Path) -> None:
    write_table(horizon_table(horizon), path)
