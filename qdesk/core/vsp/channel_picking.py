"""First breaks along a fibre, whose single channels may all lie below the noise.

Short stretches of the fibre are stacked along every slope, and the best chain of such segments from end to
end is found by dynamic programming. Stacks along that chain then refine it. Positions are in samples.
"""

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints, evenly_spread
from qdesk.core.errors import InputError
from qdesk.core.spectra.windows import cut, cut_aligned, refined_maximum, taper
from qdesk.core.vsp.following import unit_rows
from qdesk.core.vsp.picking import NO_ARRIVAL, band_limited, dominant_period

TRIAL_PERIODS_S = (0.02, 0.04, 0.01, 0.08, 0.005)
"""The likeliest first."""
SAMPLES_A_PERIOD = 12
SEGMENT_M_S = 1200.0
"""A segment is this times the period long: about half a wavelength."""
SLOWNESS_S_M = (-1 / 6000, 1 / 1300)
"""From a wave that rises near an offset source, to one in soft sediment."""
BEND_COST = 0.25
"""For a change of slope by one sample a segment."""
LEAST_SCORE = 1.45
"""Of the best quarter of the chain. Pure noise reaches about 1.2."""
SURE_SCORE = 2.5
"""Of a whole chain: no other period need be tried."""
SLOWNESS_CHANGE = 0.03
"""Its expected size over one metre, as a share; it grows with the root of distance."""
MOST_CHANNELS, MOST_NODES = 1000, 300


def pick_channels(traces: Floats, depth_m: Floats, dt_s: float) -> tuple[Floats, float]:
    """The main lobe of the direct wave in every channel, and its period. `traces` have equal noise."""
    groups = np.arange(len(traces)) * min(len(traces), MOST_CHANNELS) // len(traces)
    few, few_m = group_means(traces, groups), group_means(depth_m, groups)
    size = scipy.fft.next_fast_len(few.shape[1] + few.shape[1] // 8, real=True)
    spectra = scipy.fft.rfft(
        few * taper(np.linspace(0, 1, few.shape[1]), 0.01, 0.01).astype(np.float32), size
    )
    trials = [each / dt_s for each in TRIAL_PERIODS_S if 4 <= each / dt_s <= few.shape[1] / 4]
    chains = []
    for period in trials:
        chains.append((*_best_chain(spectra, few.shape[1], size, few_m, period, dt_s), period))
        if chains[-1][0].mean() > SURE_SCORE:
            break
    if not chains:
        raise InputError(NO_ARRIVAL)
    scores, edge_m, edge_position, period = max(chains, key=lambda chain: chain[0].mean())
    if np.quantile(scores, 0.75) < LEAST_SCORE:
        raise InputError(NO_ARRIVAL)
    position = np.interp(depth_m, edge_m, edge_position)
    period = float(np.clip(stacked_period(traces, position, period), period / 3, 3 * period))
    clean = band_limited(traces, period)
    nodes = even_groups(depth_m, max(np.ptp(depth_m) / MOST_NODES, 0.2 * SEGMENT_M_S * period * dt_s))
    for step in range(4):
        position = _refined(clean, depth_m, nodes, position, period, choose_lobe=step < 2)
    return position, period


def stacked_period(traces: Floats, position: Floats, guess: float) -> float:
    """The dominant period of the wave at `position`, from stacks so long that little noise is left."""
    half, some = round(2.5 * guess), evenly_spread(len(traces), MOST_CHANNELS)
    aligned = cut_aligned(traces[some], position[some] - half, 2 * half)
    stacks = group_means(aligned, np.arange(len(some)) * 3 // len(some))
    return dominant_period(band_limited(stacks, min(guess, traces.shape[1] / 50)) * np.hanning(2 * half))


def even_groups(depth_m: Floats, length_m: float) -> Ints:
    return np.unique((depth_m - depth_m[0]) // length_m, return_inverse=True)[1]


def group_means(values: Floats, group: Ints, weight: Floats | None = None) -> Floats:
    """Along the first axis, over runs of one rising group number."""
    starts = np.flatnonzero(np.diff(group, prepend=-1))
    weight = np.ones(len(group), values.dtype) if weight is None else weight.astype(values.dtype)
    share = weight / np.add.reduceat(weight, starts)[group]
    return np.add.reduceat((values.T * share).T, starts, axis=0)


def match_neighbours(
    clean: Floats, nodes: Ints, position: Floats, period: float
) -> tuple[Floats, Floats, Floats]:
    """For the stack of each node: the wavelet about it, its delay against that, its signal-to-noise ratio.

    The delay is linear in the data, so that noise cannot make it jump a cycle.
    """
    half = round(1.5 * period)
    stacks = group_means(cut_aligned(clean, position - half, 2 * half + 1), nodes)
    stacks = unit_rows(stacks * taper(np.linspace(0, 1, 2 * half + 1), 0.2, 0.2))
    usual = unit_rows(scipy.ndimage.gaussian_filter1d(stacks, 2 + len(stacks) / 25, axis=0))
    rate = np.gradient(usual, axis=1)
    steepness = np.linalg.norm(rate, axis=1) + 1e-30
    size, shift = np.sum(stacks * usual, axis=1), np.sum(stacks * rate, axis=1) / steepness
    size, rest = (scipy.ndimage.gaussian_filter1d(each, 2.0) for each in (size, 1 - size**2 - shift**2))
    size = np.maximum(size, 0.1)
    return usual, -np.arctan(shift / size) / steepness, size / np.sqrt(np.maximum(rest, 1e-5))


def _best_chain(
    spectra: Floats, count: int, size: int, depth_m: Floats, period: float, dt_s: float
) -> tuple[Floats, Floats, Floats]:
    """The score of each segment on it, and the depths and positions of their ends."""
    resampled = 2 * max(8, round(size * SAMPLES_A_PERIOD / period / 2))
    step, relative = size / resampled, np.arange(min(resampled // 2 + 1, spectra.shape[1])) * period / size
    response = np.exp(-((np.log2(relative + 1e-9) / 1.1) ** 2)).astype(np.float32)
    traces = scipy.fft.irfft(spectra[:, : len(relative)] * response, resampled)[:, : int(count / step)]
    length_m = max(SEGMENT_M_S * period * dt_s, 3 * np.median(np.diff(depth_m)))
    edge_m = np.linspace(depth_m[0], depth_m[-1], max(2, round(np.ptp(depth_m) / length_m)) + 1)
    rises = np.arange(
        *(np.array(SLOWNESS_S_M) * (edge_m[1] - edge_m[0]) / (step * dt_s) + [-0.5, 1.5]).astype(int)
    )
    along = np.interp(depth_m, edge_m, np.arange(len(edge_m))).clip(max=len(edge_m) - 1.000001)
    bends = np.arange(-3, 4)
    times = np.arange(traces.shape[1])
    before = np.clip(np.arange(len(rises)) + bends[:, None], 0, len(rises) - 1)
    # Polarities × rises × the time at the top of the next segment.
    total, choices, scores = np.zeros((2, len(rises), len(times)), np.float32), [], []
    for segment in range(len(edge_m) - 1):
        inside = along.astype(int) == segment
        score = _scores(traces[inside], np.rint(np.outer(rises, along[inside] - segment)).astype(int))
        options = total[:, before] - (BEND_COST * bends**2).astype(np.float32)[:, None, None]
        choices.append(options.argmax(axis=1).astype(np.int8))
        scores.append(score.astype(np.float16))
        reached = options.max(axis=1) + np.array([score, -score])
        total = np.array([cut(each + 1e3, -rises, len(times)) for each in reached]) - 1e3
    polarity, rise, time = np.unravel_index(np.argmax(total), total.shape)
    ends, gained = [int(time)], []
    for choice, score in zip(choices[::-1], scores[::-1], strict=True):
        ends.append(int(np.clip(ends[-1] - rises[rise], 0, len(times) - 1)))
        gained.append((1 - 2 * int(polarity)) * float(score[rise, ends[-1]]))
        rise = before[choice[polarity, rise, ends[-1]], rise]
    return np.array(gained), edge_m, step * np.array(ends[::-1], float)


def _scores(traces: Floats, delay: Ints) -> Floats:
    """Slopes × times: the stack over the RMS of all that comes before it, so that the first wave wins."""
    count = traces.shape[1]
    if len(traces) == 0:
        return np.zeros((len(delay), count), np.float32)
    margin = int(np.abs(delay).max())
    windows = np.lib.stride_tricks.sliding_window_view(
        np.pad(traces, ((0, 0), (margin, margin))), count, axis=1
    )
    stack = windows[np.arange(len(traces)), delay + margin].sum(axis=1)
    power = np.mean(stack**2, axis=0)
    quiet, lead = np.quantile(power, 0.3), 3 * SAMPLES_A_PERIOD // 2
    earlier = (np.cumsum(np.pad(power, (lead, 0)))[:count] + lead * quiet) / (
        np.maximum(np.arange(count) - lead, 0) + lead
    )
    ratio = stack / np.sqrt(np.maximum(earlier, quiet) + 1e-3 * power.max() + 1e-30)
    return (np.sign(ratio) * np.log1p(np.abs(ratio))).astype(np.float32)


def _refined(
    clean: Floats, depth_m: Floats, nodes: Ints, position: Floats, period: float, choose_lobe: bool
) -> Floats:
    """Onto the main lobe, and as smooth as the noise requires."""
    usual, delay, snr = match_neighbours(clean, nodes, position, period)
    half, reach = usual.shape[1] // 2, max(2, round(0.25 * period))
    stack = np.minimum(snr, 3) ** 2 @ usual
    lobe = int(np.argmax(np.abs(stack))) if choose_lobe else half
    top = refined_maximum(
        cut(usual * np.sign(stack[lobe]), np.full(len(usual), lobe - reach), 2 * reach + 1)
    )[0]
    node_m = group_means(depth_m, nodes)
    found = group_means(position, nodes) + delay + top - reach + lobe - half
    if len(node_m) < 4:
        return position + np.mean(found - group_means(position, nodes))
    gap_m = np.diff(node_m)
    slopes = np.diff(np.eye(len(node_m)), axis=0) / gap_m[:, None]
    usual_bend = SLOWNESS_CHANGE * (np.ptp(found) + period) / np.ptp(node_m) * np.sqrt(gap_m[1:])
    bends, weight = np.diff(slopes, axis=0) / usual_bend[:, None], (4 * np.pi * snr / period) ** 2
    smooth = np.linalg.solve(np.diag(weight) + bends.T @ bends, weight * found)
    return scipy.interpolate.make_interp_spline(node_m, smooth, k=1)(depth_m)
