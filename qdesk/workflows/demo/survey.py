"""The demo's files."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from qdesk.core.progress import SILENT, Progress
from qdesk.io.atomic import explaining_write_errors
from qdesk.workflows.demo.earth import FORMATIONS, Earth
from qdesk.workflows.demo.gas_line import demo_gas_gathers, demo_gas_velocity
from qdesk.workflows.demo.line import demo_horizon, demo_line
from qdesk.workflows.demo.offset_vsp import demo_layers, demo_offset_vsp
from qdesk.workflows.demo.vsp import demo_vsp
from qdesk.workflows.demo.well import demo_check_shots, demo_tops, demo_true_q, demo_well
from qdesk.workflows.saving import file_stem, writers_for

# The formations whose tops are clear reflectors, away from the banded beds.
HORIZON_FILES = {f"top_{file_stem(FORMATIONS[index].name).lower()}.csv": index for index in (1, 4, 5, 6)}

FILES: dict[str, Callable[[Earth], Any]] = {
    "line.sgy": demo_line,
    **{name: partial(demo_horizon, formation=index) for name, index in HORIZON_FILES.items()},
    "vsp.sgy": demo_vsp,
    "offset_vsp.sgy": demo_offset_vsp,
    "layers.csv": demo_layers,
    "well.las": demo_well,
    "tops.csv": demo_tops,
    "check_shots.csv": demo_check_shots,
    "true_q.csv": demo_true_q,
    "gas_gathers.sgy": demo_gas_gathers,
    "gas_velocity.csv": demo_gas_velocity,
}


def write_survey(folder: Path, progress: Progress = SILENT) -> None:
    with explaining_write_errors(folder):
        folder.mkdir(parents=True, exist_ok=True)
    earth = Earth()
    for index, (name, make) in enumerate(FILES.items()):
        progress.report(index / len(FILES), f"Generating {name}")
        path, value = folder / name, make(earth)
        writers_for(value)[path.suffix](value, path)
