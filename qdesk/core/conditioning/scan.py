"""One look at every trace: what is wrong with it, and its spectrum in a few bands."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints, is_live
from qdesk.core.conditioning.edits import (
    Edit,
    clip_level,
    find_bad_samples,
    precision_kernel,
    restore,
)
from qdesk.core.conditioning.lazy import Conditioning
from qdesk.core.conditioning.mutes import mute_weights
from qdesk.core.conditioning.pilot import Pilot, in_units_of
from qdesk.core.data.seismic import Seismic

BANDS = 7
_LEAST_PERIODS = 4
_CLEAR_PERIODS = 1.5


def restored_pilot(pilot: Pilot) -> tuple[Pilot, float, Floats]:
    """The pilot without its spikes, the clip level, and the kernel that restores samples."""
    level = clip_level(pilot.traces)
    marks = find_bad_samples(pilot.traces, level)
    if (marks == Edit.SPIKY).any():
        pilot = replace(pilot, traces=np.where(marks == Edit.SPIKY, 0, pilot.traces))
        restore(pilot.traces, marks, precision_kernel(pilot.spectrum[1]))
        pilot = replace(pilot)  # Its spectrum is worked out again.
    return pilot, level, precision_kernel(pilot.spectrum[1])


@dataclass(frozen=True, eq=False)
class Scanner:
    """A block function: trace numbers and offsets in, edits, the ends of clipping and log amplitudes out."""

    gathers: Seismic
    plan: Conditioning

    def __call__(self, block: tuple[slice, Floats]) -> tuple[Ints, Floats, Floats]:
        """The log amplitudes are NaN where too little of a trace is left to have a spectrum."""
        plan, axis = self.plan, self.gathers.axis
        traces = in_units_of(self.gathers.read(block[0]), plan.amplitude)
        first_s, last_s = plan.mute_times_s(block[1])
        times_s, clipped_s = axis.values(), np.full(len(traces), -np.inf)
        last_s = np.minimum(last_s, times_s[-1])
        edits = np.where(is_live(traces), Edit.SOUND, Edit.DEAD).astype(np.int8)
        if plan.restoring is not None:
            marks = find_bad_samples(traces, plan.clip_level)
            restore(traces, marks, plan.restoring)
            edits[(marks == Edit.SPIKY).any(axis=1)] = Edit.SPIKY
            for row in np.flatnonzero((marks == Edit.CLIPPED).any(axis=1)):
                at_s = times_s[marks[row] == Edit.CLIPPED]
                # Clipping under a mute does no harm.
                if len(at_s := at_s[(at_s > first_s[row]) & (at_s < last_s[row])]):
                    clipped_s[row] = at_s[-1] + _CLEAR_PERIODS * plan.period_s
                    is_ruined = last_s[row] - clipped_s[row] < _LEAST_PERIODS * plan.period_s
                    edits[row] = Edit.RUINED if is_ruined else Edit.CLIPPED
        ends_s = np.maximum(np.maximum(first_s, clipped_s), axis.start), last_s
        weights = mute_weights(times_s, *ends_s, 2 * plan.period_s)
        assert plan.bands_hz is not None
        size = scipy.fft.next_fast_len(axis.count, real=True)
        spectra = scipy.fft.rfft(traces * weights * plan.gain(axis.values()), size)
        width_hz = max(plan.bands_hz[1] - plan.bands_hz[0], 1 / (size * axis.step))
        apart = (scipy.fft.rfftfreq(size, axis.step)[:, None] - plan.bands_hz) / width_hz
        power = (spectra.real**2 + spectra.imag**2) @ np.maximum(1 - np.abs(apart), 0).astype(np.float32)
        span = (ends_s[1] - ends_s[0]) / plan.period_s
        usable = (span > _LEAST_PERIODS) & np.isinf(clipped_s) & (power.min(axis=1) > 0)
        nepers = np.full(power.shape, np.nan, np.float32)
        nepers[usable] = np.log(power[usable] / span[usable, None]) / 2
        return edits, clipped_s, nepers
