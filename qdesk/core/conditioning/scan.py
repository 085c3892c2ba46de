"""One look at every trace: what is wrong with it, and its spectrum in a few bands."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats, Ints, is_live
from qdesk.core.conditioning.edits import (
    MOST_RESTORED,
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
_MOST_CLIPPED_SHARE = 0.2
_LEAST_PERIODS = 4
_ROUNDS = 4
_TRACES_RESTORED = 120


def restored_pilot(pilot: Pilot) -> tuple[Pilot, float, Floats]:
    """The pilot without its spikes and clipping, the clip level, and the kernel that restores samples.

    Clipping adds harmonics to the spectrum that is used to undo it, so the two are found in turn.
    """
    level = clip_level(pilot.traces)
    marks = find_bad_samples(pilot.traces, level)
    if not marks.any():
        return pilot, level, precision_kernel(pilot.spectrum[1])
    some = slice(None, None, 1 + len(marks) // _TRACES_RESTORED)
    traces = np.where(marks == Edit.SPIKY, 0, pilot.traces)
    for rows in [some] * (_ROUNDS if (marks == Edit.CLIPPED).any() else 0) + [slice(None)]:
        kernel = precision_kernel(Pilot(traces[some], pilot.axis, pilot.offset_m[some], 1).spectrum[1])
        restore(traces[rows], marks[rows] > 0, kernel)
    return Pilot(traces, pilot.axis, pilot.offset_m, pilot.amplitude), level, kernel


@dataclass(frozen=True, eq=False)
class Scanner:
    """A block function: trace numbers and offsets in, edits and log amplitudes out."""

    gathers: Seismic
    plan: Conditioning

    def __call__(self, block: tuple[slice, Floats]) -> tuple[Ints, Floats]:
        """The log amplitudes are NaN where too little of a trace is left to have a spectrum."""
        plan, axis = self.plan, self.gathers.axis
        traces = in_units_of(self.gathers.read(block[0]), plan.amplitude)
        first_s, last_s = plan.mute_times_s(block[1])
        ends_s = np.maximum(first_s, axis.start), np.minimum(last_s, axis.values()[-1])
        weights = mute_weights(axis.values(), *ends_s, 2 * plan.period_s)
        edits = np.where(is_live(traces), Edit.SOUND, Edit.DEAD).astype(np.int8)
        if plan.restoring is not None:
            marks = find_bad_samples(traces, plan.clip_level)
            for row in np.flatnonzero(marks.any(axis=1)):
                edits[row] = _edit_of(marks[row], weights[row] > 0)
                if edits[row] in (Edit.SPIKY, Edit.CLIPPED):
                    restore(traces[row : row + 1], marks[row : row + 1] > 0, plan.restoring)
        assert plan.bands_hz is not None
        size = scipy.fft.next_fast_len(axis.count, real=True)
        spectra = scipy.fft.rfft(traces * weights * plan.gain(axis.values()), size)
        width_hz = max(plan.bands_hz[1] - plan.bands_hz[0], 1 / (size * axis.step))
        apart = (scipy.fft.rfftfreq(size, axis.step)[:, None] - plan.bands_hz) / width_hz
        power = (spectra.real**2 + spectra.imag**2) @ np.maximum(1 - np.abs(apart), 0).astype(np.float32)
        span = (ends_s[1] - ends_s[0]) / plan.period_s
        usable = (span > _LEAST_PERIODS) & (power.min(axis=1) > 0)
        nepers = np.full(power.shape, np.nan, np.float32)
        nepers[usable] = np.log(power[usable] / span[usable, None]) / 2
        return edits, nepers


def _edit_of(marks: Ints, unmuted: Bools) -> Edit:
    """Clipping under a mute does no harm."""
    clipped = np.count_nonzero(marks[unmuted] == Edit.CLIPPED)
    if not clipped:
        return Edit.SPIKY if (marks == Edit.SPIKY).any() else Edit.SOUND
    too_many = clipped > _MOST_CLIPPED_SHARE * unmuted.sum() or np.count_nonzero(marks) > MOST_RESTORED
    return Edit.RUINED if too_many else Edit.CLIPPED
