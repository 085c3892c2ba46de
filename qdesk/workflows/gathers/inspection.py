"""What lies behind one CMP, worked out again when the user looks at it."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.conditioning.lazy import ConditionedGathers, Conditioning
from qdesk.core.conditioning.pilot import Pilot
from qdesk.core.data.seismic import Seismic
from qdesk.core.gathers.event_spectra import EventSpectra, event_spectra
from qdesk.core.gathers.interfaces import sparse_reflectivity
from qdesk.core.gathers.sorting import Midpoints
from qdesk.core.gathers.supergathers import Supergathers
from qdesk.core.gathers.time_frequency import morlet_amplitude
from qdesk.core.velocity.model import VelocityModel
from qdesk.workflows.gathers.result import CmpQ

_FREQUENCIES = 60


@dataclass(frozen=True, eq=False)
class Inspection:
    stack: Floats
    reflectivity: Floats
    frequency_hz: Floats
    time_frequency: Floats
    """Of the stack: frequencies × samples."""
    spectra: EventSpectra
    rms_m_s: Floats


def inspect_position(
    result: CmpQ, gathers: Seismic, midpoints: Midpoints, velocity: VelocityModel, position: int
) -> Inspection:
    most_stretch, centre = result.settings.most_stretch, result.gather_numbers[[position]]
    plan = result.conditioning or Conditioning(Pilot.of(gathers, midpoints.offset_m).amplitude, 0.0)
    gathers = ConditionedGathers(gathers, plan)
    source = Supergathers(gathers, midpoints, velocity, result.supergather, result.nmo_applied, most_stretch)
    stack, gather = next(source.stacks(centre)), next(source.read(centre))
    highest_hz = min(2.5 / np.percentile(stack.period_s, 10), 0.45 / result.axis.step)
    frequency_hz = np.linspace(0, highest_hz, _FREQUENCIES + 1)[2:]
    return Inspection(
        stack.analytic.real,
        sparse_reflectivity(stack),
        frequency_hz,
        morlet_amplitude(stack.analytic.real, result.axis.step, frequency_hz),
        event_spectra(gather, result.events.interfaces(position), most_stretch),
        gather.rms_m_s,
    )
