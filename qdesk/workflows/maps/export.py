"""Writes a horizon or a map in the formats of other programs."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.core.maps.choosing import map_named
from qdesk.core.maps.map import Map
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.kinds import STACK
from qdesk.workflows.maps.kinds import MAPS, WHICH_MAP
from qdesk.workflows.saving import MAP_EXPORTS
from qdesk.workflows.workflow import Input, Workflow


@stored("export-settings")
@dataclass(frozen=True)
class ExportSettings:
    map: str | None = option(None, "Map", WHICH_MAP)


def export_map(
    values: Any, seismic: Seismic | None, settings: ExportSettings, progress: Progress = SILENT
) -> Map:
    """With a survey, the map is put on its traces, and so gets their numbers and coordinates."""
    chosen = map_named(values, settings.map, "--map")
    if seismic is None:
        return chosen
    moved = chosen.moved_to(seismic.geometry)
    if np.isnan(moved.values).all():
        raise InputError("It has no value on any trace of that survey. Give the survey that it was made on.")
    return moved


EXPORT = Workflow(
    "export",
    "Export for mapping",
    "Write a horizon or a map as XYZ, ZMAP+, Irap or Charisma, by the suffix of the output.",
    (Input("values", "Horizon or map", MAPS), Input("seismic", "Seismic", STACK, "--seismic", optional=True)),
    ExportSettings,
    export_map,
    MAP_EXPORTS,
    describe=lambda result: [result.describe()],
)
