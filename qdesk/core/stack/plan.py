"""What is decided once for a whole survey, from a sample of its traces: windows, frequencies and noise."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints, is_live
from qdesk.core.data.seismic import Seismic
from qdesk.core.errors import InputError
from qdesk.core.horizons.grid import TraceGrid
from qdesk.core.stack.noise import lateral_noise, noise_floor, unbroken, without_bursts
from qdesk.core.stack.windows import HorizonWindow, choose_window, leakage, spectra_of
from qdesk.core.stored import stored

RUNS = 32
RUN_LENGTH = 16
FEWEST_FREQUENCIES = 24
MOST_FREQUENCIES = 64
FEWEST_TO_JUDGE_COHERENCE = 12
LEAST_SHARED_FREQUENCIES = 2.0


@stored("stack-plan")
@dataclass(frozen=True, eq=False)
class Plan:
    windows: tuple[HorizonWindow, ...]
    frequency_hz: Floats
    scale: Floats
    """For each horizon, the factor that brings its samples near 1, so that powers fit in single precision."""
    noise: Floats
    """Horizons × frequencies: the power of scaled noise for each unit of the taper's energy."""
    usable: Floats
    """Horizons × frequencies: 1 where the window resolves signal in some part of the survey, falling to 0."""
    coherent: Bools
    """For each horizon, whether neighbouring traces share a signal."""

    @property
    def isolated_intervals(self) -> Bools:
        """For each interval, whether single reflections bound it."""
        isolated = np.array([window.isolated for window in self.windows])
        return isolated[:-1] & isolated[1:]


@dataclass(frozen=True, eq=False)
class _Sounding:
    """The spectrum at one horizon over the sampled traces, from zero to the Nyquist frequency."""

    window: HorizonWindow
    length: int
    """Of the usual taper, in samples."""
    scale: float
    cycles_per_sample: Floats
    noise: Floats
    usable: Floats
    coherent: bool


def gaps_between(centre: Floats) -> Floats:
    """For horizons × traces, the distances above the first, between each two and below the last; or NaN."""
    gaps = np.diff(centre, axis=0, prepend=np.nan, append=np.nan)
    return np.where(gaps > 0, gaps, np.nan)


def make_plan(
    seismic: Seismic,
    grid: TraceGrid,
    time_s: Floats,
    length_s: Floats | None = None,
    band_hz: tuple[float, float] | None = None,
    taper_count: int = 1,
) -> Plan:
    """The plan for horizons × traces of times. Window lengths and the band are automatic unless given."""
    dt_s = seismic.dt_s
    lengths = [None] * len(time_s) if length_s is None else length_s / dt_s
    # If no two horizons share a band in which neighbours agree, a flagged result says more than none.
    for laterally in (True, False):
        soundings = [
            _sound(seismic, grid, time_s, index, each, taper_count, laterally)
            for index, each in enumerate(lengths)
        ]
        if any(_share_a_band(*pair) for pair in pairwise(soundings)):
            break
    cycles = _frequencies(soundings, None if band_hz is None else (band_hz[0] * dt_s, band_hz[1] * dt_s))
    return Plan(
        tuple(each.window for each in soundings),
        (cycles / dt_s).astype(np.float32),
        np.array([each.scale for each in soundings]),
        np.array([np.interp(cycles, each.cycles_per_sample, each.noise) for each in soundings], np.float32),
        np.array([np.interp(cycles, each.cycles_per_sample, each.usable) for each in soundings], np.float32),
        np.array([each.coherent for each in soundings]),
    )


def sample_runs(grid: TraceGrid, wanted: Bools) -> Ints:
    """Runs × successive wanted traces, spread evenly over them."""
    path = grid.trace.copy()
    path[1::2] = path[1::2, ::-1]  # To and fro, so that a run stays together where it turns a corner.
    return runs_along(path[(path >= 0) & wanted[path]], RUNS, RUN_LENGTH)


def runs_along(traces: Ints, most_runs: int, run_length: int) -> Ints:
    """Runs × successive entries of `traces`: all of them as one run if they are few."""
    if len(traces) <= most_runs * run_length:
        return traces[None, :]
    starts = np.linspace(0, len(traces) - run_length, most_runs).astype(int)
    return traces[starts[:, None] + np.arange(run_length)]


def _share_a_band(upper: _Sounding, lower: _Sounding) -> bool:
    """Whether both are usable over as many independent frequencies as a slope needs."""
    both = upper.usable * np.interp(upper.cycles_per_sample, lower.cycles_per_sample, lower.usable)
    return bool(0.5 * both.mean() * min(upper.length, lower.length) >= LEAST_SHARED_FREQUENCIES)


def _sound(
    seismic: Seismic,
    grid: TraceGrid,
    time_s: Floats,
    horizon: int,
    length: float | None,
    taper_count: int,
    laterally: bool,
) -> _Sounding:
    """Noise is what neighbours do not share or, if not `laterally`, only the spectrum's floor."""
    dt_s, times_s = seismic.dt_s, seismic.times_s
    runs = sample_runs(grid, (time_s[horizon] >= times_s[0]) & (time_s[horizon] <= times_s[-1]))
    traces, sampled_s = seismic.read(runs.ravel()), time_s[:, runs.ravel()].astype(float)
    positions = (sampled_s - times_s[0]) / dt_s
    gaps = gaps_between(positions)[horizon : horizon + 2]
    above, below = (float(np.nanmedian(gap)) if np.isfinite(gap).any() else np.inf for gap in gaps)
    window = choose_window(traces, positions[horizon], (above, below), seismic.axis, length, taper_count)
    centre = positions[horizon] + window.shift
    tapers = window.tapers(*window.reaches(*gaps))
    tapered = without_bursts(window.samples(traces, centre) * tapers[0])
    tapered /= np.linalg.norm(tapers[0], axis=1, keepdims=True)
    if not (live := is_live(tapered)).any():
        raise InputError(
            f"The traces are dead or muted around {1e3 * np.median(sampled_s[horizon]):.0f} ms, "
            "so there is nothing to measure there. Use a horizon that lies on live data."
        )
    scale = 1 / float(np.abs(tapered).max())
    usual = tapers[:, np.argsort(np.count_nonzero(tapers[0], axis=1))[len(traces) // 2]]
    usual_length = int(np.count_nonzero(np.abs(usual[0]) > 1e-6))

    cycles = np.linspace(0, 0.5, max(usual_length, 64))
    spectra = spectra_of(tapered * scale, cycles)
    spectra *= np.exp(2j * np.pi * (centre - np.rint(centre))[:, None] * cycles)
    each = np.abs(spectra[live]) ** 2
    power = np.array([run.mean(axis=0) for run in np.array_split(each, -(-len(each) // RUN_LENGTH))])
    lateral = lateral_noise(spectra.reshape(*runs.shape, -1)) if laterally else None
    noise = noise_floor(power.mean(axis=0)) if lateral is None else lateral
    better = np.quantile(power, 0.75, axis=0)
    usable = (better > 1.8 * noise) * _resolved(better, usual, usual_length, window.isolated)
    coherent = lateral is not None or len(each) < FEWEST_TO_JUDGE_COHERENCE
    return _Sounding(
        window, usual_length, scale, cycles, noise, unbroken(usable * (cycles < 0.45), better), bool(coherent)
    )


def _resolved(power: Floats, tapers: Floats, length: int, isolated: bool) -> Floats:
    """From 0 at frequencies that the taper fills from others, to 1."""
    long_enough = np.linspace(0, 0.5, len(power)) * length / 1.2 - 1
    floor = 2e-4 * power.max() if isolated else 4 * leakage(power, tapers, length)
    return np.clip(np.minimum(long_enough, power / (floor + 1e-30) - 1), 0, 1)


def _frequencies(soundings: list[_Sounding], band: tuple[float, float] | None) -> Floats:
    """In cycles a sample: even steps over all that any interval can use, a little finer than is resolved."""
    resolution = 1 / max(each.length for each in soundings)
    if band is None:
        tops = [each.cycles_per_sample[each.usable > 0].max(initial=0) for each in soundings]
        band = 1.2 * resolution, max(np.minimum(tops[:-1], tops[1:]).max(), 5 * resolution)
    count = int(np.clip(1.1 * (band[1] - band[0]) / resolution, FEWEST_FREQUENCIES, MOST_FREQUENCIES))
    return np.linspace(band[0], min(band[1], 0.5), count)
