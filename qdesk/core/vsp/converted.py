"""An upgoing converted wave, tracked from one click and prepared from the bottom up.

Its levels are mirrored, with depths negated, so that every later step sees a wave that travels down.
"""

import dataclasses
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from qdesk.core.arrays import Floats
from qdesk.core.errors import InputError
from qdesk.core.spectra.windows import cut, cut_aligned
from qdesk.core.vsp.events import prepare_event
from qdesk.core.vsp.following import follow, on_main_lobe
from qdesk.core.vsp.levels import Levels
from qdesk.core.vsp.picking import band_limited, dominant_period
from qdesk.core.vsp.prepared import PreparedVsp
from qdesk.core.vsp.separation import automatic_span, running_median, shifted

LEAST_VP_OVER_VS = 1.3
LEAST_SEMBLANCE = 0.45
LEAST_LEVELS = 5
ROUNDS = 2
BLOCK_PERIODS = (5, 6)
"""How far before and after an event the traces are cleaned."""
UNWANTED_SLOPES = np.linspace(-1.05, 2.7, 21)
"""In units of the vertical P slowness: from upgoing P waves to slow downgoing S waves."""


@dataclass(frozen=True, eq=False)
class _Field:
    """The radial component, or the only one, with the receivers' gains taken out."""

    scaled: Floats
    gain: Floats
    p_time: Floats
    """The vertical P time of each level, in samples."""
    period: float

    @classmethod
    def of(cls, prepared: PreparedVsp) -> "_Field":
        traces, dt_s = prepared.components[len(prepared.components) // 2], prepared.window.dt_s
        peak = np.abs(prepared.good_flat).max(axis=1)
        gain = np.interp(prepared.depth_m, prepared.depth_m[prepared.good], peak)[:, None].astype(np.float32)
        p_time = prepared.rays.vertical_time_s(prepared.depth_m) / dt_s
        return cls(traces / gain, gain * traces.any(axis=1, keepdims=True), p_time, prepared.period_s / dt_s)

    @cached_property
    def upgoing_shear(self) -> Floats:
        return self.scaled - self._unwanted(self.scaled, 0, self.period)

    def isolated(self, event: Floats, period: float) -> Floats:
        """The traces about an event without the waves that cross it.

        The event is kept out of their estimate, or the median filters would take its low frequencies.
        """
        count, start = self.scaled.shape[1], event - BLOCK_PERIODS[0] * period
        block = cleaned = cut_aligned(self.scaled, start, round(sum(BLOCK_PERIODS) * period)).astype(
            np.float32
        )
        span = automatic_span(self.p_time, self.period)
        longest = 2 * period  # The event loses its high frequencies on its way up.
        for _ in range(ROUNDS):
            # Mirrored about the end levels, so that the estimate keeps the trend that is being measured.
            padded = np.pad(cleaned, ((span, span), (0, 0)), mode="reflect", reflect_type="odd")
            rest = block - running_median(padded, span)[span:-span]
            others = self._unwanted(rest, start, longest)
            cleaned = block - others - self._unwanted(rest - others, start, longest)
        size = scipy.fft.next_fast_len(count + block.shape[1], real=True)
        return shifted(cleaned, start, size)[:, :count] * self.gain

    def _unwanted(self, traces: Floats, start: Floats | float, period: float) -> Floats:
        """At each sample, the median along whichever unwanted slope best explains the traces about it."""
        count, span = traces.shape[1], automatic_span(self.p_time, period)
        size = scipy.fft.next_fast_len(count + round(8 * self.period), real=True)
        strongest, least = np.zeros_like(traces), np.full(traces.shape, np.inf, np.float32)
        for slope in UNWANTED_SLOPES:
            moveout = slope * self.p_time - start
            waves = shifted(running_median(shifted(traces, -moveout, size), span), moveout, size)[:, :count]
            misfit = scipy.ndimage.uniform_filter((traces - waves) ** 2, (3, round(2 * self.period)))
            np.copyto(strongest, waves, where=misfit < least)
            np.minimum(least, misfit, out=least)
        return strongest


def converted_field(prepared: PreparedVsp) -> Floats:
    """The traces on which converted waves show best: without downgoing waves and upgoing P waves."""
    field = _Field.of(prepared)
    return field.upgoing_shear * field.gain


def prepare_converted(prepared: PreparedVsp, depth_m: float, time_s: float) -> PreparedVsp:
    """The event that passes through this depth and time."""
    axis, levels = prepared.levels.axis, prepared.levels
    where = f"{depth_m:g} m and {1000 * time_s:g} ms"
    level, start = int(levels.nearest(np.array(depth_m))), (time_s - axis.start) / axis.step
    direct = np.interp(prepared.depth_m, prepared.depth_m[prepared.good], prepared.position[prepared.good])
    period = prepared.period_s / axis.step
    if not (
        levels.depth_m[0] - 1 <= depth_m <= levels.depth_m[-1] + 1
        and direct[level] + period < start < axis.count
    ):
        raise InputError(
            f"A converted wave must lie after the first break and within the record; {where} does not."
        )
    field = _Field.of(prepared)
    traces = field.upgoing_shear
    period = dominant_period(
        cut(traces[level : level + 1], np.array([int(start - 2 * period)]), int(4 * period))
    )
    clean = band_limited(traces, period)
    near = cut(clean[level : level + 1], np.array([round(start - period / 2)]), round(period))[0]
    start = round(start - period / 2) + int(np.argmax(np.abs(near)))
    slope = _upgoing_slope(prepared, clean, level, start, period, where)
    position, _ = follow(clean, levels.depth_m, level, start, period, np.full(len(clean), np.nan), slope)
    # Below the reflector, where the event meets the direct wave, there is nothing to follow.
    exists = np.flatnonzero(
        (np.cumprod(position > direct + period / 2) > 0) & (position < axis.count - period)
    )
    if len(exists) < LEAST_LEVELS:
        raise InputError(
            f"The event at {where} cannot be followed over {LEAST_LEVELS} levels. Choose a clearer one."
        )
    upwards = exists[::-1]
    traces = field.isolated(scipy.signal.savgol_filter(position, LEAST_LEVELS, 1), period)
    clean = band_limited(traces, period)
    position, _ = follow(clean, levels.depth_m, level, start, period, np.full(len(clean), np.nan), slope)
    position = on_main_lobe(clean[upwards], position[upwards], period)
    settings = dataclasses.replace(
        prepared.settings, separation="none", exclude=(), include=(), window=None, times_from="lobe"
    )
    return prepare_event(_mirrored(levels, traces, upwards), traces[None, upwards], position, settings)


def _upgoing_slope(
    prepared: PreparedVsp, traces: Floats, level: int, start: int, period: float, where: str
) -> float:
    """In samples a metre, by semblance over the levels that a P wave crosses in a period either way."""
    p_slope = 1 / (
        np.median(prepared.rays.local_velocity_m_s[max(level - 5, 0) : level + 6]) * prepared.levels.axis.step
    )
    apart_m = prepared.depth_m - prepared.depth_m[level]
    near = np.flatnonzero(
        np.abs(apart_m) <= max(0.7 * period / p_slope, np.sort(np.abs(apart_m))[min(6, len(apart_m) - 1)])
    )
    ratios = np.linspace(0.6, 6, 217)
    first = np.rint(start - period - ratios[:, None] * p_slope * apart_m[near]).astype(int)
    windows = np.array([cut(traces[near], each, round(2 * period)) for each in first])
    windows /= np.linalg.norm(windows, axis=2, keepdims=True) + 1e-30
    semblance = np.sum(windows.mean(axis=1) ** 2, axis=1)
    best = int(np.argmax(semblance * (1 - 0.02 * ratios)))
    if semblance[best] < LEAST_SEMBLANCE:
        raise InputError(
            f"No upgoing event passes through {where}. Click on one that slopes up more steeply than P."
        )
    if ratios[best] < LEAST_VP_OVER_VS:
        raise InputError(f"The event at {where} travels as fast as a P wave, so it cannot give Qs.")
    return float(-ratios[best] * p_slope)


def _mirrored(levels: Levels, traces: Floats, upwards: Floats) -> Levels:
    path_m = 2 * levels.below_source_m[upwards].max() - levels.below_source_m[upwards]
    nothing = np.zeros(len(upwards))
    # What comes before a converted wave is other waves, and not its noise.
    never = np.full(len(upwards), levels.axis.count)
    return Levels(
        -levels.depth_m[upwards],
        path_m,
        nothing,
        traces[None, upwards],
        levels.axis,
        nothing,
        nothing,
        never,
        levels.shots.take(upwards),
    )
