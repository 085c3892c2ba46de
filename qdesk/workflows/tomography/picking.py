"""The two measurements: the loss of single events from the source, and of the beds against themselves."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from qdesk.core.arrays import Floats, Ints, evenly_spread
from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.progress import Progress
from qdesk.core.tomography.beds import follow_beds
from qdesk.core.tomography.calibration import Calibration
from qdesk.core.tomography.contrasts import FEWEST_ALIKE, compare_beds, has_full_aperture
from qdesk.core.tomography.dips import Events, link_events
from qdesk.core.tomography.measuring import BedWindow, EventWindow, Measurements, Measurer, joined_rows
from qdesk.core.tomography.picks import FEWEST_PICKS, Picks, make_picks, too_few_picks
from qdesk.core.tomography.stacking import SignalBand
from qdesk.core.tomography.stations import Station
from qdesk.workflows.engine.blocks import Execution, map_blocks
from qdesk.workflows.tomography.settings import PickingSettings
from qdesk.workflows.tomography.stacking import Stacked, StationBlocks

WINDOW_PERIODS = 3.5
BED_WINDOWS = 1.55
"""A bed's window over an event's: its taper is softer."""
OFFSET_CLASSES = {True: 10, False: 4}
"""On a line, and in 3-D, where azimuths divide them again."""
GUARD_WAVELENGTHS = 3
MOST_PICKED_STATIONS = 600
"""These fix the background as well as more would."""


@dataclass(frozen=True, eq=False)
class Picked:
    events: Events
    picks: Picks
    calibration: Calibration
    lost_share: float
    """Of the measurements, too weak to pick."""


def pick_events(
    stacked: Stacked, settings: PickingSettings, execution: Execution, progress: Progress
) -> Picked:
    window = event_window(stacked.band, settings)
    most_jump_s = stacked.band.period_s / 2 + stacked.steepest_jump_s
    events = link_events(stacked.event_times_s, stacked.columns, stacked.centres_m, most_jump_s)
    stations = evenly_spread(len(stacked.columns), MOST_PICKED_STATIONS)
    measured = _measure(stacked, stations, events, window, settings, execution, progress)
    if measured is None:
        raise too_few_picks()
    return Picked(events, *make_picks(measured, stacked.centres_m[events.station], events, window))


def pick_contrasts(
    stacked: Stacked, stations: Ints, settings: PickingSettings, execution: Execution, progress: Progress
) -> tuple[Events, Picks] | None:
    """The beds under these stations, and their t* against the median of those stations."""
    if len(stations) < FEWEST_ALIKE:
        return None
    window = BedWindow(stacked.band, BED_WINDOWS * event_window(stacked.band, settings).length_s)
    beds = follow_beds(
        stacked.stack[stations],
        stacked.survey.axis,
        stacked.band,
        stacked.columns[stations],
        stacked.centres_m[stations],
        stacked.steepest_jump_s,
        window.length_s,
    )
    beds = replace(beds, station=stations[beds.station])
    measured = _measure(stacked, stations, beds, window, settings, execution, progress)
    if measured is None:
        return None
    if stacked.is_migrated:
        guard = min(
            GUARD_WAVELENGTHS * stacked.wavelength_m / stacked.cells.step_m[0],
            np.ptp(stacked.columns[stations, 0]) / 10,
        )
        measured = measured.take(has_full_aperture(measured, beds, stacked.columns, max(round(guard), 1)))
    picks = compare_beds(measured, stacked.centres_m[beds.station], beds, window)
    return (beds, picks) if len(picks) >= FEWEST_PICKS else None


def event_window(band: SignalBand, settings: PickingSettings) -> EventWindow:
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


def _measure(
    stacked: Stacked,
    stations: Ints,
    events: Events,
    window: EventWindow,
    settings: PickingSettings,
    execution: Execution,
    progress: Progress,
) -> Measurements | None:
    survey = stacked.survey
    class_width_m = (np.ptp(survey.midpoints.offset_m) + 1) / OFFSET_CLASSES[stacked.cells.is_line]
    seeks_events = not isinstance(window, BedWindow)
    measurer = Measurer(
        survey.axis, stacked.kind, window, class_width_m, np.radians(settings.max_angle), seeks_events
    )
    owned = (np.arange(*ends) for ends in np.searchsorted(events.station, stations[:, None] + (0, 1)))
    tasks = [(own, events.time_s[own], events.slope_s_m[own]) for own in owned]
    blocks = StationBlocks(
        survey, [stacked.members[each] for each in stations], stacked.centres_m[stations], tasks
    )
    answers = map_blocks(partial(_measure_block, stacked.gathers, measurer), blocks, execution, progress)
    parts = [each for answer in answers for each in answer]
    return joined_rows(parts) if sum(len(part.event) for part in parts) >= FEWEST_PICKS else None


def _measure_block(
    gathers: Seismic, measurer: Measurer, block: list[tuple[Station, tuple[Ints, Floats, Floats]]]
) -> list[Measurements]:
    return [
        measurer.measure(station.read(gathers, measurer.axis, measurer.kind), station, *events)
        for station, events in block
        if len(events[0])
    ]
