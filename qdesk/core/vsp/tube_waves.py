"""Tube waves: pulses of the well's fluid, which run up and down at one speed, a little below that of water.

One median along their moveout would take some of the direct wave with them, wherever the two run together.
So the direct wave and each tube wave are modelled in turn, each from what the others leave.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Bools, Floats
from qdesk.core.spectra.windows import cut
from qdesk.core.vsp.picking import FASTEST_TUBE_WAVE_M_S, band_limited
from qdesk.core.vsp.separation import along_moveout

SLOWNESS_S_M = np.linspace(1 / FASTEST_TUBE_WAVE_M_S, 1 / 1170, 115)
LEAST_LEVELS = 12
LEAST_COHERENCE, LEAST_REFLECTED_COHERENCE = 0.15, 0.02
LEAST_SIZE = 0.04
"""Against the direct wave. Weaker ones do less harm than their removal would."""
LEAST_CONTRAST = 0.12
"""Of slowness: a tube wave cannot be told from the P waves of rock that is as slow."""
MOST_ON_ARRIVAL = 0.15
ROUNDS = 4
PERIODS_IN_SPAN = 2.5
"""How far a tube wave moves against the direct wave across the levels of one median."""


@dataclass(frozen=True, eq=False)
class TubeWaves:
    traces: Floats
    speed_m_s: float
    directions: tuple[int, ...]
    """1 for down, -1 for up."""
    hides_arrival: Bools
    """The levels near where a tube wave starts, at which it cannot be parted from the direct wave."""


def find_tube_waves(
    traces: Floats, position: Floats, depth_m: Floats, period: float, dt_s: float
) -> TubeWaves | None:
    """`position` is that of the direct wave, and NaN at levels that are to be ignored."""
    used = np.flatnonzero((position >= 0) & (position < traces.shape[1]))
    if len(used) < LEAST_LEVELS:
        return None
    position, depth_m = position[used], depth_m[used]
    traces, whole = traces[used], traces
    gain = _arrival_sizes(traces, position, period)
    rest = traces / gain - along_moveout(traces / gain, position, _span(position, period / PERIODS_IN_SPAN))
    slowness = _slownesses(band_limited(rest, period), position, depth_m, period, dt_s)
    if not slowness:
        return None

    moveouts = [direction * per_m * depth_m for direction, per_m in slowness.items()]
    spans = [_span(moveout - position, period) for moveout in moveouts]
    waves = np.zeros((len(moveouts), *traces.shape), np.float32)
    for _ in range(ROUNDS):
        direct = traces - waves.sum(axis=0)
        gain = _arrival_sizes(direct, position, period)
        rest = traces / gain - along_moveout(direct / gain, position, max(spans))
        for at, (moveout, span) in enumerate(zip(moveouts, spans, strict=True)):
            others = (waves.sum(axis=0) - waves[at]) / gain
            waves[at] = gain * _loud_parts(along_moveout(rest - others, moveout, span), period)
    total = waves.sum(axis=0)
    if np.quantile(np.abs(total / gain).max(axis=1), 0.9) < LEAST_SIZE:
        return None
    found, hides = np.zeros_like(whole), np.zeros(len(whole), bool)
    found[used] = total
    lobes = cut(total / gain, np.rint(position - 0.5 * period).astype(int), round(0.8 * period))
    noise = np.median(np.abs(traces / gain), axis=1)
    hides[used] = scipy.ndimage.binary_dilation(
        np.abs(lobes).max(axis=1) > np.maximum(MOST_ON_ARRIVAL, 5 * noise)
    )
    speed_m_s = 1 / (dt_s * float(np.mean(list(slowness.values()))))
    return TubeWaves(found, speed_m_s, tuple(slowness), hides & (hides.mean() < 1 / 3))


def _arrival_sizes(traces: Floats, position: Floats, period: float) -> Floats:
    """About the peak of each. A receiver's coupling scales the tube waves as it does the direct wave."""
    arrivals = cut(traces, np.rint(position - 0.8 * period).astype(int), round(1.6 * period))
    return np.sqrt(np.sum(arrivals**2, axis=1, keepdims=True) / (0.5 * period)) + np.float32(1e-30)


def _span(slip: Floats, period: float) -> int:
    """In levels, for two waves whose times differ by `slip`."""
    levels = PERIODS_IN_SPAN * period / (np.median(np.abs(np.diff(slip))) + 1e-9)
    return int(np.clip(levels, 11, max(11, len(slip) // 3)))


def _slownesses(
    rest: Floats, position: Floats, depth_m: Floats, period: float, dt_s: float
) -> dict[int, float]:
    """In samples a metre, for each direction in which levels some way apart agree at a fluid's speed."""
    size = scipy.fft.next_fast_len(2 * rest.shape[1], real=True)
    # No level may outvote the others, and none that holds next to nothing may count.
    norm = np.linalg.norm(rest, axis=1, keepdims=True) + LEAST_SIZE * np.sqrt(0.5 * period)
    spectra, trial = scipy.fft.rfft(rest / norm, size), SLOWNESS_S_M / dt_s
    spacing_m, scores = float(np.median(np.diff(depth_m))), []
    for wavelengths in (1.0, 1.7, 2.6):
        apart = int(np.clip(round(wavelengths * period / trial.mean() / spacing_m), 1, len(rest) // 3))
        correlation = scipy.fft.irfft(spectra[apart:] * spectra[:-apart].conj(), size)
        lag = np.outer(depth_m[apart:] - depth_m[:-apart], trial)
        distinct = np.abs((position[apart:] - position[:-apart])[:, None] / lag - 1) > LEAST_CONTRAST
        scores.append([np.mean(_sampled(correlation, sign * lag) * distinct, axis=0) for sign in (1, -1)])
    found = {}
    for direction, score in zip((1, -1), np.mean(scores, axis=0), strict=True):
        best = int(np.argmax(score))
        if 0 < best < len(trial) - 1:
            found[direction] = (float(score[best]), float(trial[best]))
    if not found or (strongest := max(found.values()))[0] < LEAST_COHERENCE:
        return {}
    # Once one is certain, a weaker one at the same speed is its reflection.
    return {
        direction: per_m
        for direction, (score, per_m) in found.items()
        if abs(per_m / strongest[1] - 1) < 0.03 and score > LEAST_REFLECTED_COHERENCE
    }


def _sampled(circular: Floats, lag: Floats) -> Floats:
    below = np.floor(lag).astype(int)
    first, second = (np.take_along_axis(circular, (below + at) % circular.shape[1], axis=1) for at in (0, 1))
    return first + (lag - below) * (second - first)


def _loud_parts(waves: Floats, period: float) -> Floats:
    """Away from the pulses the median is only noise, which need not be added to the traces."""
    power = scipy.ndimage.uniform_filter1d(waves**2, max(3, round(1.5 * period)), axis=1)
    floor = 3 * np.median(power[:, ::4], axis=1, keepdims=True)
    return waves * np.clip(power / (floor + np.float32(1e-30)) - 0.5, 0, 1)
