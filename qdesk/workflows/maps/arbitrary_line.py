"""Cuts a line out of a cube, through points on the map or through wells."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.seismic import Layout, Seismic
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.maps.bins import BinGrid
from qdesk.core.maps.paths import ArbitraryLine, path_through
from qdesk.core.messages import Flag
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.io.segy import write_segy
from qdesk.workflows.kinds import WELL
from qdesk.workflows.maps.kinds import CUBE
from qdesk.workflows.workflow import Input, Workflow

BINS_BEYOND_WELLS = 20


@stored("arbitrary-line-settings")
@dataclass(frozen=True)
class LineSettings:
    through: tuple[float, ...] = option(
        (),
        "Corners",
        "X,Y of each corner in turn, in metres; crossline,inline if the cube has no coordinates.",
        unset="the wells",
        in_form=False,
    )


def corners_of(bins: BinGrid, wells: Sequence[Well], settings: LineSettings) -> Floats:
    """A line through wells goes on beyond the first and the last, so that neither is on its edge."""
    if settings.through and wells:
        raise InputError("Give corners", Flag("--through"), " or wells", Flag("--well"), ", not both.")
    if not wells:
        if len(settings.through) % 2:
            raise InputError("Each corner", Flag("--through"), " needs both an X and a Y.")
        return np.reshape(settings.through, (-1, 2))
    if bins.placement is None:
        raise InputError("The cube has no usable coordinates, so wells cannot be found on it.")
    for well in wells:
        if well.x_m is None or well.y_m is None:
            raise InputError(f"The well {well.name} has no coordinates.")
    heads = np.array([(well.x_m, well.y_m) for well in wells], dtype=float)
    outwards = heads[[0, -1]] - heads[[1, -2]] if len(heads) > 1 else np.outer([-1, 1], bins.placement[:, 0])
    outwards *= BINS_BEYOND_WELLS * bins.bin_m.max() / np.maximum(np.hypot(*outwards.T), 1e-6)[:, None]
    return np.vstack([heads[0] + outwards[0], heads, heads[-1] + outwards[1]])


def arbitrary_line(
    seismic: Seismic, wells: Sequence[Well], settings: LineSettings, progress: Progress = SILENT
) -> ArbitraryLine:
    geometry = seismic.geometry
    if geometry.layout is not Layout.CUBE or geometry.inline is None or geometry.crossline is None:
        raise InputError(
            "An arbitrary line is cut from a cube, with inlines and crosslines, and this is not one."
        )
    bins = BinGrid(geometry)
    if len(corners := corners_of(bins, wells, settings)) < 2:
        raise InputError(
            "The line needs two corners on the map", Flag("--through"), ", or wells", Flag("--well"), "."
        )
    path = path_through(bins, corners)
    traces = path.traces[path.traces >= 0]
    along = dataclasses.replace(geometry.take(traces), layout=Layout.LINE, cdp=1 + np.arange(len(traces)))
    missed = [well.name for well in wells if bins.point_at(*bins.from_map(well.x_m, well.y_m)) < 0]
    warnings = tuple(f"The well {name} lies off the cube, so the line stops short of it." for name in missed)
    return ArbitraryLine(seismic.read(traces), seismic.axis, along, warnings, path=path)


def _describe(line: ArbitraryLine) -> list[str]:
    at = line.geometry
    assert at.inline is not None and at.crossline is not None
    start, end = (f"inline {at.inline[end]}, crossline {at.crossline[end]}" for end in (0, -1))
    return [f"{line.trace_count:,} traces, from {start} to {end}."]


ARBITRARY_LINE = Workflow(
    "arbitrary-line",
    "Arbitrary line",
    "Cut a line out of a cube, through points on the map or through wells.",
    (Input("seismic", "Cube", CUBE), Input("wells", "Wells", WELL, "--well", optional=True, many=True)),
    LineSettings,
    arbitrary_line,
    {".sgy": write_segy},
    describe=_describe,
)
