"""One pass through a stack, which leaves the t* of its cells along the beds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.core.horizons.grid import require_stack, trace_grid
from qdesk.core.messages import Flag
from qdesk.core.progress import Progress
from qdesk.core.settings import option
from qdesk.core.shadows.bins import Bins, Patch, TileMeter, make_bins
from qdesk.core.shadows.evidence import Measured
from qdesk.core.shadows.losses import along_levels
from qdesk.core.shadows.meter import COHERENCE, COLUMN_DIP, ROW_DIP, make_meter
from qdesk.core.shadows.structure import levels_by_dip, levels_by_horizon
from qdesk.workflows.engine.blocks import Execution, map_blocks
from qdesk.workflows.kinds import HORIZON, STACK
from qdesk.workflows.workflow import Input

TILES_PER_BLOCK = 16

INPUTS = (
    Input("seismic", "Seismic", STACK),
    Input("horizon", "Follow horizon", HORIZON, "--horizon", optional=True),
)


@dataclass(frozen=True, kw_only=True)
class Measuring:
    """The settings that every search for shadows has."""

    window: float | None = option(
        None,
        "Window",
        "The length of the windows whose spectra are compared; automatic is about six periods.",
        unit="ms",
        above=0,
        maximum=10_000,
        advanced=True,
    )
    execution: Execution = option(Execution(), "Execution", "Where the work runs.")


@dataclass(frozen=True, eq=False)
class _Blocks(Sequence):
    """The trace numbers of each block are made only when it is sent."""

    bins: Bins
    patches: list[Patch]

    def __len__(self) -> int:
        return -(-len(self.patches) // TILES_PER_BLOCK)

    def __getitem__(self, block: Any) -> Any:
        if block >= len(self):
            raise IndexError(block)
        some = self.patches[block * TILES_PER_BLOCK : (block + 1) * TILES_PER_BLOCK]
        return [self.bins.traces_of(patch, self.bins.row_step) for patch in some]


def measure(seismic: Seismic, horizon: Horizon | None, settings: Measuring, progress: Progress) -> Measured:
    require_stack(seismic.geometry)
    progress.report(0, "Weighing frequencies")
    grid = trace_grid(seismic.geometry)
    meter = make_meter(seismic, grid, settings.window and settings.window / 1e3)
    bins = make_bins(grid, meter.count)
    levels = None
    if horizon is not None:
        times_s = bins.means(horizon.times_on(seismic.geometry))
        if np.isnan(times_s).all():
            raise InputError("The horizon", Flag("--horizon"), " has no point on this survey.")
        levels = levels_by_horizon(times_s / meter.hop_s, meter.count)
    patches = bins.patches(seismic.axis.count)
    cells, places = np.empty((ROW_DIP + 1, *bins.shape, meter.count), np.float32), iter(patches)
    function, reading = TileMeter(seismic, meter, bins.size_read), progress.part(0, 1, "Measuring spectra")
    for tiles in map_blocks(function, _Blocks(bins, patches), settings.execution, reading):
        for tile, (rows, columns) in zip(tiles, places, strict=False):
            cells[:, rows, columns] = tile
    if levels is None:
        levels = levels_by_dip(
            cells[COLUMN_DIP] / meter.hop_s, cells[ROW_DIP] / meter.hop_s, cells[COHERENCE]
        )
    return Measured(seismic, meter, bins, along_levels(cells, levels, meter, bins.size[1]))
