"""Dense picking: two passes over the gathers, a few stations to a block."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, cast

import numpy as np

from qdesk.core.arrays import Floats, Ints, evenly_spread
from qdesk.core.data.seismic import SampleAxis, Seismic
from qdesk.core.errors import InputError
from qdesk.core.gathers.moveout import has_nmo
from qdesk.core.messages import Flag
from qdesk.core.progress import Progress
from qdesk.core.rays.grid import Grid
from qdesk.core.tomography.calibration import Calibration
from qdesk.core.tomography.cells import cell_size_m
from qdesk.core.tomography.dips import Events, link_events
from qdesk.core.tomography.measuring import EventWindow, Measurements, Measurer
from qdesk.core.tomography.picks import Picks, check_enough, make_picks
from qdesk.core.tomography.stacking import (
    SignalBand,
    best_velocity_scale,
    find_events,
    half_stacks,
    signal_band,
)
from qdesk.core.tomography.stations import GatherType, Station, group_into_stations
from qdesk.core.tomography.survey import RayGeometry
from qdesk.workflows.engine.blocks import Execution, map_blocks
from qdesk.workflows.tomography.settings import PickingSettings

PILOT_GATHERS = 48
TRACES_A_BLOCK = 1000
WINDOW_PERIODS = 3.5
OFFSET_CLASSES = {True: 10, False: 4}
"""On a line, and in 3-D, where azimuths divide them again."""
STACKED_WAVELENGTHS = 0.4
"""Midpoints this far from a station's centre still add up in its stack."""
STEEPEST_SINE = 0.6


@dataclass(frozen=True, eq=False)
class Picked:
    kind: GatherType
    wavelength_m: float
    velocity_scale: float
    """The factor on the velocities that would stack the gathers best."""
    cells: Grid
    """As deep as the record reaches."""
    columns: Ints
    centres_m: Floats
    stack: Floats
    events: Events
    picks: Picks
    calibration: Calibration
    lost_share: float
    """Of the measurements, too weak to pick."""


@dataclass(frozen=True, eq=False)
class _Stations(Sequence[list[tuple[Station, Any]]]):
    """Blocks of stations, each with its events. They are made on demand, since a survey has many."""

    survey: RayGeometry
    members: list[Ints]
    centres_m: Floats
    events: Events | None = None

    @property
    def size(self) -> int:
        return max(1, TRACES_A_BLOCK * len(self.members) // len(self.survey.half_offset_m))

    def __len__(self) -> int:
        return -(-len(self.members) // self.size)

    def __getitem__(self, block: Any) -> Any:
        first = range(len(self))[block] * self.size
        some = slice(first, first + self.size)
        stations = self.survey.stations(self.members[some], self.centres_m[some])
        return [(station, self._events(number)) for number, station in enumerate(stations, first)]

    def _events(self, station: int) -> tuple[Ints, Floats, Floats] | None:
        if self.events is None:
            return None
        own = np.arange(*np.searchsorted(self.events.station, (station, station + 1)))
        return own, self.events.time_s[own], self.events.slope_s_m[own]


def pick_gathers(
    gathers: Seismic, survey: RayGeometry, settings: PickingSettings, execution: Execution, progress: Progress
) -> Picked:
    progress.report(0, "Looking at the gathers")
    axis = survey.axis
    kind, band, wavelength_m, scale = _pilot(gathers, survey, settings)
    window = _window(band, settings)
    cells = _cells(survey, wavelength_m, settings)
    columns, members = group_into_stations(survey.local_m, np.array(cells.step_m[:2]), survey.spacing_m)
    centres_m = np.array([survey.local_m[cmps].mean(axis=0) for cmps in members])

    stacker = partial(_stack_block, gathers, axis, kind, band, STACKED_WAVELENGTHS * wavelength_m)
    blocks = _Stations(survey, members, centres_m)
    answers = map_blocks(stacker, blocks, execution, progress.part(0.05, 0.45, "Finding reflections"))
    stack, times_s = zip(*(each for answer in answers for each in answer), strict=True)
    most_jump_s = band.period_s * (0.5 + 2 * STEEPEST_SINE * max(cells.step_m[:2]) / wavelength_m)
    events = link_events(list(times_s), columns, centres_m, most_jump_s)

    class_width_m = (np.ptp(survey.midpoints.offset_m) + 1) / OFFSET_CLASSES[cells.is_line]
    measurer = Measurer(axis, kind, window, class_width_m, np.radians(settings.max_angle))
    blocks = _Stations(survey, members, centres_m, events)
    picking = progress.part(0.45, 1, "Picking peak frequencies")
    measured = map_blocks(partial(_measure_block, gathers, measurer), blocks, execution, picking)
    parts = [each for answer in measured for each in answer]
    check_enough(np.ones(sum(len(part.event) for part in parts), bool))
    picks, calibration, lost = make_picks(Measurements.join(parts), centres_m[events.station], events, window)
    return Picked(
        kind,
        wavelength_m,
        scale,
        cells,
        columns,
        centres_m,
        np.array(stack),
        events,
        picks,
        calibration,
        lost,
    )


def _pilot(
    gathers: Seismic, survey: RayGeometry, settings: PickingSettings
) -> tuple[GatherType, SignalBand, float, float]:
    """The gather type, the signal's band and wavelength, and the velocity scale, from a few gathers."""
    axis, fold = survey.axis, survey.midpoints.fold
    full = np.flatnonzero(fold >= np.median(fold))
    chosen = full[evenly_spread(len(full), PILOT_GATHERS)]
    stations = survey.stations(list(chosen[:, None]), survey.local_m[chosen])
    kind = cast(GatherType, settings.gather_type)
    if survey.in_depth and settings.gather_type in ("raw", "nmo"):
        raise InputError(
            "The gathers are in depth, so their type", Flag("--gather-type"), " is migrated or destretched."
        )
    if settings.gather_type == "auto" and survey.in_depth:
        kind = "migrated"
    elif settings.gather_type == "auto":
        some = ((gathers.read(each.traces), each.offset_m, each.rms_m_s) for each in stations[::3])
        kind = "nmo" if has_nmo(some, axis) else "raw"
    pilots = [(each.read(gathers, axis, kind), each) for each in stations]
    halves = np.array([half_stacks(*each, axis, kind)[0] for each in pilots])
    band = signal_band(halves, axis.step)
    rms_m_s = np.mean([each.rms_m_s[axis.count // 3] for each in stations])
    scale = 1.0 if kind == "destretched" else best_velocity_scale(pilots[4::8] or pilots, axis)
    return kind, band, float(rms_m_s) * band.period_s, scale


def _window(band: SignalBand, settings: PickingSettings) -> EventWindow:
    if settings.window is None:
        return EventWindow(band, WINDOW_PERIODS * band.period_s)
    period_ms = 1e3 * band.period_s
    if not 2 * period_ms <= settings.window <= 15 * period_ms:
        raise InputError(
            f"The reflections have a period of {period_ms:.0f} ms, so the window",
            Flag("--window"),
            f" must be between {np.ceil(2 * period_ms):.0f} and {np.floor(15 * period_ms):.0f} ms long.",
        )
    return EventWindow(band, settings.window / 1e3)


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
    gathers: Seismic,
    axis: SampleAxis,
    kind: GatherType,
    band: SignalBand,
    reach_m: float,
    block: list[tuple[Station, None]],
) -> list[tuple[Floats, Floats]]:
    """The stack of each station, and the times of its events."""
    answers = []
    for station, _ in block:
        station = station.within(reach_m)
        halves, fold = half_stacks(station.read(gathers, axis, kind), station, axis, kind)
        stack = (halves.sum(axis=0) / np.maximum(fold, 1)).astype(np.float32)
        answers.append((stack, find_events(halves, fold, axis, band)))
    return answers


def _measure_block(
    gathers: Seismic, measurer: Measurer, block: list[tuple[Station, tuple[Ints, Floats, Floats]]]
) -> list[Measurements]:
    return [
        measurer.measure(station.read(gathers, measurer.axis, measurer.kind), station, *events)
        for station, events in block
        if len(events[0])
    ]
