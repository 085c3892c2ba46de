"""One look at every trace: what is wrong with it, and its spectrum in a few bands."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints, is_live
from qdesk.core.conditioning.edits import (
    MOST_RESTORED,
    Edit,
    clip_level,
    find_clipped,
    find_spikes,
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
    spikes, clipped = find_spikes(pilot.traces), find_clipped(pilot.traces, level)
    if not (spikes.any() or clipped.any()):
        return pilot, level, precision_kernel(pilot.spectrum[1])
    some = slice(None, None, 1 + len(spikes) // _TRACES_RESTORED)
    traces = np.where(spikes, 0, pilot.traces)
    for rows in [some] * (_ROUNDS if clipped.any() else 0) + [slice(None)]:
        kernel = precision_kernel(Pilot(traces[some], pilot.axis, pilot.offset_m, 1).spectrum[1])
        restore(traces[rows], (spikes | clipped)[rows], kernel)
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
            spikes, clipped = find_spikes(traces), find_clipped(traces, plan.clip_level)
            edits[spikes.any(axis=1)] = Edit.SPIKY
            rows = np.flatnonzero(clipped.any(axis=1))
            count = np.count_nonzero(clipped[rows] & (weights[rows] > 0), axis=1)
            edits[rows[count > 0]] = Edit.CLIPPED
            too_many = count > _MOST_CLIPPED_SHARE * np.count_nonzero(weights[rows], axis=1)
            edits[rows[too_many | (clipped[rows].sum(axis=1) > MOST_RESTORED) & (count > 0)]] = Edit.RUINED
            hurt = (edits > 0) & (edits < Edit.DEAD)
            restore(traces, (spikes | clipped) & hurt[:, None], plan.restoring)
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
