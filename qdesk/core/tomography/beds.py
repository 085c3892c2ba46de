"""Dense windows that follow the beds from station to station, so that each can be compared with itself."""

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints
from qdesk.core.data.seismic import SampleAxis
from qdesk.core.gathers.moveout import balance
from qdesk.core.spectra.windows import refined_maximum
from qdesk.core.tomography.dips import Events
from qdesk.core.tomography.stacking import SignalBand

MATCHED_PERIODS = 4
"""The length over which neighbouring stacks are matched."""
LEAST_MATCH = 0.3
DIP_STATIONS = 5
ROUNDS = 5
LONE_VARIANCE = 0.5
LINKS_AT_ONCE = 500


def follow_beds(
    stack: Floats,
    axis: SampleAxis,
    band: SignalBand,
    columns: Ints,
    centres_m: Floats,
    most_jump_s: float,
    window_s: float,
) -> Events:
    """The centre and the dip of windows that overlap by more than half; `reflector` numbers their beds.

    The delays between neighbouring stations' stacks are summed by least squares, as in Lomask's flattening.
    """
    links, across = _neighbours(columns)
    times_s, delays_s = _delays(stack, axis, band, links, across, most_jump_s)
    rows = np.tile(np.arange(links.shape[1]), 2)
    signs = np.repeat([-1.0, 1.0], links.shape[1])
    steps = scipy.sparse.csr_array((signs, (rows, links.ravel())), shape=(links.shape[1], len(stack)))
    laplacian, identity = steps.T @ steps, scipy.sparse.eye_array(len(stack))
    summed = scipy.sparse.linalg.factorized((laplacian + 1e-6 * identity).tocsc())

    levels_s = np.arange(axis.start, axis.values()[-1] + window_s, window_s / 8)
    beds_s = np.tile(levels_s, (len(stack), 1))
    for _ in range(ROUNDS):
        jumps_s = np.array(
            [
                np.interp(at, times_s, row)
                for at, row in zip(beds_s[links].mean(axis=0), delays_s, strict=True)
            ]
        ).reshape(-1, len(levels_s))
        beds_s = np.maximum.accumulate(levels_s + summed(steps.T @ jumps_s), axis=1)
    chosen = _on_energy(stack, axis, band, beds_s)
    beds_s = np.array([np.interp(chosen, np.arange(len(row)), row) for row in beds_s])

    # A slow pocket delays the beds under it, which is not dip.
    smooth = scipy.sparse.linalg.factorized((identity + laplacian * DIP_STATIONS**2).tocsc())
    slopes = []
    for side in (0, 1):
        along = steps[across == side]
        run_m = smooth(abs(along).T @ (along @ centres_m[:, side]))
        slopes.append(smooth(abs(along).T @ (along @ beds_s)) / np.maximum(run_m, 1e-9)[:, None])
    station, bed = np.nonzero((beds_s > max(axis.start, 0) + window_s / 4) & (beds_s < axis.values()[-1]))
    return Events(station, beds_s[station, bed], np.stack(slopes, axis=-1)[station, bed], bed)


def _neighbours(columns: Ints) -> tuple[Ints, Ints]:
    """Pairs of stations (2 × links) that follow each other in a row of cells, and the axis of each pair."""
    pairs = []
    for side in (0, 1):
        order = np.lexsort((columns[:, side], columns[:, 1 - side]))
        pairs.append(np.array([order[:-1], order[1:]])[:, np.diff(columns[order, 1 - side]) == 0])
    return np.concatenate(pairs, axis=1), np.repeat([0, 1], [each.shape[1] for each in pairs])


def _delays(
    stack: Floats, axis: SampleAxis, band: SignalBand, links: Ints, across: Ints, most_jump_s: float
) -> tuple[Floats, Floats]:
    """Times a period apart, and at each the delay of every link's second stack on its first."""
    period = max(round(band.period_s / axis.step), 1)
    reach = int(np.ceil(most_jump_s / axis.step))
    lags = np.arange(-reach, reach + 1)
    matches = []
    for first in range(0, links.shape[1], LINKS_AT_ONCE):
        one, other = (
            balance(band.analytic(stack[each], axis.step).real, axis, 3 * MATCHED_PERIODS * band.period_s)
            for each in links[:, first : first + LINKS_AT_ONCE]
        )
        matches.append(np.stack([_match(one, other, lag, period) for lag in lags.tolist()], axis=-1))
    match = np.concatenate(matches)
    for side in (0, 1):
        match[across == side] = scipy.ndimage.gaussian_filter1d(match[across == side], 0.8, axis=0)
    # Of two cycles that match alike, the gentler dip is the likelier.
    place, height = refined_maximum((match * (1 - 0.3 * (lags / reach) ** 2)).reshape(-1, len(lags)))
    weight = np.maximum(height - LEAST_MATCH, 0).reshape(match.shape[:2]) ** 2 + 1e-9
    delay_s = (place - reach).reshape(weight.shape) * axis.step
    sums = (scipy.ndimage.gaussian_filter1d(each, 2.0, axis=1) for each in (weight * delay_s, weight))
    return axis.values()[::period], next(sums) / (next(sums) + 1e-4)


def _match(one: Floats, other: Floats, lag: int, period: int) -> Floats:
    products = np.roll(one, lag // 2, axis=1) * np.roll(other, lag // 2 - lag, axis=1)
    return scipy.ndimage.uniform_filter1d(products, MATCHED_PERIODS * period, axis=1)[:, ::period]


def _on_energy(stack: Floats, axis: SampleAxis, band: SignalBand, beds_s: Floats) -> Floats:
    """Of beds an eighth of a window apart, about every third, moved towards the reflections.

    A window's ray ends at its centre, so that is where its energy should lie.
    """
    some = slice(None, None, 1 + len(stack) // LINKS_AT_ONCE)
    power = np.abs(band.analytic(stack[some], axis.step)).astype(float) ** 2
    energy = sum(np.interp(at, axis.values(), row, 0, 0) for at, row in zip(beds_s[some], power, strict=True))
    level = np.arange(beds_s.shape[1])
    chosen = level[2::3].astype(float)
    for turn in range(3):
        under = energy * np.cos(np.pi / 8 * np.clip(level - chosen[:, None], -4, 4)) ** 4 + 1e-300
        centre, square = (under @ level**power / under.sum(axis=1) for power in (1, 2))
        # Only a lone reflection is followed all the way: strong beds would draw the windows off weak ones.
        chosen = np.where((turn == 0) | (square - centre**2 < LONE_VARIANCE), centre, chosen)
    chosen = np.sort(chosen)
    return chosen[np.r_[True, np.diff(chosen) > 1.2]]
