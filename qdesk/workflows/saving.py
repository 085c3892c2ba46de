"""How plain data is written to a file, and what the file may be called."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Seismic
from qdesk.core.data.table import Table, Tabular
from qdesk.core.data.well import Well
from qdesk.core.maps.map import time_map
from qdesk.core.qmodel.model import QModel
from qdesk.core.qmodel.volumes import ModelVolume
from qdesk.io.grids import MAP_WRITERS
from qdesk.io.horizons import write_horizon
from qdesk.io.las import write_las
from qdesk.io.segy import write_segy
from qdesk.io.tables import write_table

Writers = Mapping[str, Callable[[Any, Path], Any]]

RESULT_TABLE: Writers = {".csv": lambda result, path: write_table(result.table(), path)}
"""The exports of a result that is written as its `table()`."""
Q_MODEL_WRITERS: Writers = {
    **RESULT_TABLE,
    ".sgy": lambda model, path: write_segy(ModelVolume(model), path, "Qdesk Q model: the samples are 1/Q"),
}
MAP_EXPORTS: Writers = {**RESULT_TABLE, **MAP_WRITERS}
HORIZON_EXPORTS: Writers = {
    ".csv": write_horizon,
    **dict.fromkeys(
        MAP_WRITERS, lambda horizon, path: writer_for(MAP_WRITERS, path)(time_map(horizon), path)
    ),
}
_WRITERS: dict[type, Writers] = {
    Seismic: {".sgy": write_segy},
    Well: {".las": write_las},
    Horizon: HORIZON_EXPORTS,
    Table: {".csv": write_table},
}
_OTHER_SPELLINGS = {".segy": ".sgy", ".su": ".sgy", ".zmp": ".zmap"}
_LONGEST_STEM = 80


def writers_for(value: Any) -> Writers:
    """The writer for each file suffix; none if the value has no file form of its own."""
    if isinstance(value, QModel):
        return Q_MODEL_WRITERS
    if isinstance(value, Tabular):
        return RESULT_TABLE
    return next((writers for kind, writers in _WRITERS.items() if isinstance(value, kind)), {})


def writer_for(writers: Writers, path: Path) -> Callable[[Any, Path], Any]:
    """The writer of the path's suffix, or else the first."""
    suffix = path.suffix.lower()
    return writers.get(_OTHER_SPELLINGS.get(suffix, suffix), next(iter(writers.values())))


def file_stem(name: str) -> str:
    """A user's name for something as a file name that is safe on every system."""
    return re.sub(r"\W+", "_", name).strip("_")[:_LONGEST_STEM] or "qdesk"
