"""The first pass over the gathers: their type and band, the cells, and a stack for each station."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, cast

import numpy as np

from qdesk.core.arrays import Floats, Ints, evenly_spread
from qdesk.core.conditioning.lazy import ConditionedGathers
from qdesk.core.data.seismic import SampleAxis, Seismic
from qdesk.core.errors import InputError
from qdesk.core.gathers.moveout import has_nmo
from qdesk.core.messages import Flag
from qdesk.core.progress import Progress
from qdesk.core.rays.grid import Grid
from qdesk.core.tomography.cells import cell_size_m
from qdesk.core.tomography.stacking import (
    SignalBand,
    best_velocity_scale,
    find_events,
    half_stacks,
    signal_band,
)
from qdesk.core.tomography.stations import GatherType, Station, group_into_stations
from qdesk.core.tomography.survey import RayGeometry
from qdesk.core.velocity.model import VelocityModel
from qdesk.workflows.engine.blocks import map_blocks
from qdesk.workflows.gathers.conditioning import condition
from qdesk.workflows.tomography.settings import PickingSettings, TomographySettings

PILOT_GATHERS = 48
TRACES_A_BLOCK = 1000
STACKED_WAVELENGTHS = 0.4
"""Midpoints this far from a station's centre still add up in its stack."""
STEEPEST_SINE = 0.6


@dataclass(frozen=True, eq=False)
class Stacked:
    gathers: ConditionedGathers
    survey: RayGeometry
    kind: GatherType
    band: SignalBand
    wavelength_m: float
    velocity_scale: float
    """The factor on the velocities that would stack the gathers best."""
    cells: Grid
    """As deep as the record reaches."""
    columns: Ints
    members: list[Ints]
    """The CMPs of each station."""
    centres_m: Floats
    stack: Floats
    event_times_s: list[Floats]

    @property
    def is_migrated(self) -> bool:
        return self.kind in ("migrated", "destretched")

    @property
    def steepest_jump_s(self) -> float:
        """Of a reflection, from one station to the next."""
        return 2 * STEEPEST_SINE * self.band.period_s * max(self.cells.step_m[:2]) / self.wavelength_m


@dataclass(frozen=True, eq=False)
class StationBlocks(Sequence[list[tuple[Station, Any]]]):
    """Blocks of stations, each with what is to be measured there. They are made on demand."""

    survey: RayGeometry
    members: list[Ints]
    centres_m: Floats
    tasks: Sequence[Any]

    @property
    def size(self) -> int:
        traces = len(self.survey.half_offset_m) / len(self.survey.places) * len(self.members[0])
        return max(1, int(TRACES_A_BLOCK / traces))

    def __len__(self) -> int:
        return -(-len(self.members) // self.size)

    def __getitem__(self, block: Any) -> Any:
        first = range(len(self))[block] * self.size
        some = slice(first, first + self.size)
        stations = self.survey.stations(self.members[some], self.centres_m[some])
        return list(zip(stations, self.tasks[some], strict=True))


def stack_gathers(
    raw: Seismic, velocity: VelocityModel, settings: TomographySettings, progress: Progress
) -> Stacked:
    progress.report(0, "Looking at the gathers")
    survey = RayGeometry.of(raw, velocity, settings.picking.cmp_spacing)
    axis, fold = survey.axis, survey.midpoints.fold
    full = np.flatnonzero(fold >= np.median(fold))
    chosen = full[evenly_spread(len(full), PILOT_GATHERS)]
    stations = survey.stations(list(chosen[:, None]), survey.local_m[chosen])
    kind = _gather_type(raw, survey, stations[::3], settings.picking)
    conditioning = replace(settings.conditioning, water_depth=settings.given_water_depth)
    gathers = condition(
        raw,
        conditioning,
        settings.execution,
        progress.part(0, 0.3),
        flat=kind != "raw",
        midpoints=survey.midpoints,
    )

    pilots = [(each.read(gathers, axis, kind), each) for each in stations]
    band = signal_band(np.array([half_stacks(*each, axis, kind)[0] for each in pilots]), axis.step)
    wavelength_m = float(np.mean([each.rms_m_s[axis.count // 3] for each in stations])) * band.period_s
    scale = 1.0 if kind == "destretched" else best_velocity_scale(pilots[4::8] or pilots, axis)
    cells = _cells(survey, wavelength_m, settings.picking)
    columns, members = group_into_stations(survey.local_m, np.array(cells.step_m[:2]), survey.spacing_m)
    centres_m = np.array([survey.local_m[cmps].mean(axis=0) for cmps in members])

    blocks = StationBlocks(survey, members, centres_m, [STACKED_WAVELENGTHS * wavelength_m] * len(members))
    stacker = partial(_stack_block, gathers, axis, kind, band)
    answers = map_blocks(stacker, blocks, settings.execution, progress.part(0.35, 1, "Finding reflections"))
    stack, times_s = zip(*(each for answer in answers for each in answer), strict=True)
    return Stacked(
        gathers,
        survey,
        kind,
        band,
        wavelength_m,
        scale,
        cells,
        columns,
        members,
        centres_m,
        np.array(stack),
        list(times_s),
    )


def _gather_type(
    gathers: Seismic, survey: RayGeometry, stations: list[Station], settings: PickingSettings
) -> GatherType:
    if survey.in_depth and settings.gather_type in ("raw", "nmo"):
        raise InputError(
            "The gathers are in depth, so their type", Flag("--gather-type"), " is migrated or destretched."
        )
    if settings.gather_type != "auto":
        return cast(GatherType, settings.gather_type)
    if survey.in_depth:
        return "migrated"
    some = ((each.read(gathers, survey.axis, "raw"), each.offset_m, each.rms_m_s) for each in stations)
    return "nmo" if has_nmo(some, survey.axis) else "raw"


def _cells(survey: RayGeometry, wavelength_m: float, settings: PickingSettings) -> Grid:
    places = survey.places.take(slice(None, None, max(1, len(survey.places) // 50)))
    deepest_m = survey.velocity.depths_m(places, survey.axis.values()[-1:]).max()
    extent_m = np.r_[survey.local_m.max(axis=0), deepest_m]
    step_m = cell_size_m(extent_m, survey.spacing_m, wavelength_m, settings.cell_width, settings.cell_height)
    start_m = np.r_[-survey.spacing_m / 2, 0]
    shape = (extent_m - start_m) // step_m + 1
    origin_m = (start_m + step_m / 2) * (1, not survey.frame.is_line, 1)
    return Grid(tuple(origin_m.tolist()), tuple(step_m.tolist()), tuple(shape.astype(int).tolist()))


def _stack_block(
    gathers: Seismic, axis: SampleAxis, kind: GatherType, band: SignalBand, block: list[tuple[Station, float]]
) -> list[tuple[Floats, Floats]]:
    """The stack of each station's traces within a reach of its centre, and the times of its events."""
    answers = []
    for station, reach_m in block:
        station = station.within(reach_m)
        halves, fold = half_stacks(station.read(gathers, axis, kind), station, axis, kind)
        stack = (halves.sum(axis=0) / np.maximum(fold, 1)).astype(np.float32)
        answers.append((stack, find_events(halves, fold, axis, band)))
    return answers
