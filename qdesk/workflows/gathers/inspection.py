"""What lies behind one CMP, worked out again when the user looks at it."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.seismic import SampleAxis, Seismic
from qdesk.core.errors import InputError
from qdesk.core.gathers.event_spectra import EventSpectra
from qdesk.core.gathers.interfaces import sparse_reflectivity
from qdesk.core.gathers.reflections import measure_spectra
from qdesk.core.gathers.semblance import Semblance, semblance
from qdesk.core.gathers.sorting import Midpoints
from qdesk.core.gathers.supergathers import Supergathers
from qdesk.core.gathers.time_frequency import morlet_amplitude
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.core.velocity.model import VelocityModel
from qdesk.workflows.gathers.result import CmpQ

_MOST_SCANNED_TRACES = 150
_ENOUGH_SCANNED_TRACES = 24
_FREQUENCIES = 60
_TRIALS = 180


@dataclass(frozen=True, eq=False)
class Inspection:
    stack: Floats
    reflectivity: Floats
    frequency_hz: Floats
    time_frequency: Floats
    """Of the stack: frequencies × samples."""
    spectra: dict[int, EventSpectra]
    rms_m_s: Floats


def inspect_position(
    result: CmpQ, gathers: Seismic, midpoints: Midpoints, velocity: VelocityModel, position: int
) -> Inspection:
    most_stretch, centre = result.settings.most_stretch, result.gather_numbers[[position]]
    source = Supergathers(gathers, midpoints, velocity, result.supergather, result.nmo_applied, most_stretch)
    stack, gather = next(source.stacks(centre)), next(source.read(centre))
    highest_hz = min(2.5 / np.percentile(stack.period_s, 10), 0.45 / result.axis.step)
    frequency_hz = np.linspace(0, highest_hz, _FREQUENCIES + 1)[2:]
    return Inspection(
        stack.analytic.real,
        sparse_reflectivity(stack),
        frequency_hz,
        morlet_amplitude(stack.analytic.real, result.axis.step, frequency_hz),
        measure_spectra(gather, result.events.interfaces(position), most_stretch),
        gather.rms_m_s,
    )


@stored("velocity-scan-settings")
@dataclass(frozen=True)
class ScanSettings:
    slowest_m_s: float = option(
        1300.0, "Slowest", "The first velocity tried.", unit="m/s", minimum=50, maximum=12_000
    )
    fastest_m_s: float = option(
        4500.0, "Fastest", "The last velocity tried.", unit="m/s", minimum=50, maximum=12_000
    )


@dataclass(frozen=True, eq=False)
class VelocityScan:
    """A gather in order of offset, and its semblance."""

    traces: Floats
    axis: SampleAxis
    offset_m: Floats
    semblance: Semblance
    is_flat: bool
    """It stacks better as it is than along any hyperbola tried."""


def scan_velocities(
    gathers: Seismic, midpoints: Midpoints, number: int, settings: ScanSettings, progress: Progress = SILENT
) -> VelocityScan:
    """Of one CMP, joined by its nearest neighbours where the fold is low."""
    if settings.fastest_m_s <= settings.slowest_m_s:
        raise InputError("The fastest velocity must be above the slowest.")
    bins = midpoints.bins()
    nearest = np.argsort(np.abs(bins - bins[number]).sum(axis=1), kind="stable")
    count = 1 + np.searchsorted(np.cumsum(midpoints.fold[nearest]), _ENOUGH_SCANNED_TRACES)
    numbers = midpoints.traces(nearest[:count])
    numbers = numbers[np.argsort(midpoints.offset_m[numbers], kind="stable")]
    numbers = numbers[:: 1 + len(numbers) // _MOST_SCANNED_TRACES]
    traces, offset_m, axis = gathers.read(numbers), midpoints.offset_m[numbers], gathers.time_axis
    panel = semblance(
        traces, axis, offset_m, np.linspace(settings.slowest_m_s, settings.fastest_m_s, _TRIALS), progress
    )
    unmoved = semblance(traces, axis, offset_m, np.array([np.inf]))
    return VelocityScan(traces, axis, offset_m, panel, bool(unmoved.strength.max() > panel.strength.max()))
