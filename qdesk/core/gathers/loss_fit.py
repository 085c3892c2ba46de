"""t* of every reflection in a supergather, from the loss with time and with offset together.

For event e, and a group of offsets with stretch s and extra travel time Δt,

    ln A(f) = S(f) + gain + R_e(f / s) − π f (t*_e + G_e Δt / t0)

S, the source's log spectrum, may have any shape. R_e is the tuning of neighbouring reflectors: a random
ripple, whose size is estimated for each event, and which moves up in frequency with offset as their arrivals
converge. G_e is expected near `Σ Δt*_i v_i² / v_rms²`, which is what bent rays through flat layers give.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.gathers.event_spectra import EventSpectra

# Standard deviations of the tuning ripple that are tried, in nepers. Dense random reflectivity has 0.64.
_TUNINGS = np.array([0.004, 0.01, 0.02, 0.04, 0.07, 0.12, 0.2, 0.32, 0.5, 0.8])
_RIPPLES = 18
_HIDDEN = 2 * _RIPPLES + 1
# How much of the ripple changes out to a stretch of 1.25, because reflectors differ in their AVO.
_RIPPLE_DRIFT = 0.3
_MOST_FREQUENCIES = 32
_LEAST_POWER_RATIO = 5.0
_LEAST_FREQUENCIES = 3
_FLOOR_NEPERS = 0.015
_LEAKAGE = 0.004
# The noise bandwidth of the tapered window, times its length.
_BANDWIDTH = 1.22
_VAGUE_T_STAR_S = 0.2
_VAGUE_NEPERS = 30.0
_PASSES = 3


@dataclass(frozen=True, eq=False)
class LossFit:
    """One value an event; t* is NaN where the spectrum is too weak to use."""

    t_star_s: Floats
    """At zero offset. Differences are far better known than the values."""
    covariance_s2: Floats
    tuning: Floats
    """The standard deviation of the tuning ripple, in nepers."""


@dataclass(frozen=True, eq=False)
class _Equations:
    """One event's normal matrices, a group of offsets each, in the order: ripple, t*, G, S, ln A."""

    normal: Floats
    freedom: Floats


def fit_loss(events: Sequence[EventSpectra], rms_m_s: Floats, band_hz: tuple[float, float] | None) -> LossFit:
    """Generalised least squares. Each event's tuning comes from its marginal likelihood, given the others,
    and groups of offsets that fit badly lose weight. `events` are in order of time and share one FFT size."""
    usable = [_usable(event, band_hz) for event in events]
    bins = _frequency_bins(events, usable)
    equations = [_equations(event, ratio, bins) for event, ratio in zip(events, usable, strict=True)]
    good = np.array([each.freedom.max() >= _LEAST_FREQUENCIES - 1 for each in equations], bool)
    count = len(events)
    fit = LossFit(np.full(count, np.nan), np.full((count, count), np.nan), np.full(count, np.nan))
    if good.any():
        time_s = np.array([event.time_s for event in events])[good]
        fit.t_star_s[good], fit.covariance_s2[np.ix_(good, good)], fit.tuning[good] = _solve(
            [each for each, kept in zip(equations, good, strict=True) if kept], time_s, rms_m_s[good]
        )
    return fit


def _usable(event: EventSpectra, band_hz: tuple[float, float] | None) -> Floats:
    """The inverse variance of ln A; zero where it cannot be used.

    It is judged from the neighbouring groups: a group's own noise would pick its upward errors.
    """
    power, noise = event.amplitude**2, event.noise**2
    gain = (power * power.sum(axis=0)).sum(axis=1, keepdims=True) + 1e-200
    beside = np.abs(np.subtract.outer(*[np.arange(len(power))] * 2)) == min(1, len(power) - 1)
    signal = np.maximum(beside @ power / (beside @ gain) * gain - noise, 1e-200)
    share = signal / signal.max(axis=1, keepdims=True)
    low_hz, high_hz = band_hz or (0, np.inf)
    inside = (event.frequency_hz >= max(low_hz, 1.2 / event.window_s)) & (event.frequency_hz <= high_hz)
    inside &= event.frequency_hz < event.highest_hz
    inside = inside & (signal > _LEAST_POWER_RATIO * noise) & (share > (5 * _LEAKAGE) ** 2)
    variance = noise / (2 * signal) + _FLOOR_NEPERS**2 + _LEAKAGE**2 / share
    return np.where(inside & (event.amplitude > 0), 1 / variance, 0)


def _frequency_bins(events: Sequence[EventSpectra], usable: Sequence[Floats]) -> Floats:
    """Roughly independent frequencies, over the band that any event can use."""
    last = max([2, *(np.flatnonzero(each.any(axis=0)).max(initial=0) for each in usable)])
    stride = max(2, -(-last // _MOST_FREQUENCIES))
    return np.arange(stride, last + 1, stride)


def _equations(event: EventSpectra, usable: Floats, bins: Floats) -> _Equations:
    frequency_hz = bins * event.frequency_hz[1]
    own = np.minimum(bins, usable.shape[1] - 1)
    weight = usable[:, own] * (bins == own)
    freedom = np.maximum(np.count_nonzero(weight, axis=1) - 1, 0)
    independent = np.minimum(1, frequency_hz[0] * event.window_s / event.stretch / _BANDWIDTH)
    top_hz = frequency_hz[weight.any(axis=0)].max(initial=frequency_hz[0])
    ripple = _ripple(frequency_hz / event.stretch[:, None], top_hz, event.window_s)
    drift = _RIPPLE_DRIFT * (event.stretch - 1)[:, None, None] / 0.25
    slope = np.broadcast_to(-np.pi * frequency_hz, weight.shape)
    columns = np.dstack(
        [
            ripple,
            drift * ripple[..., 1:],
            slope,
            slope * (event.delay_s / event.time_s)[:, None],
            np.broadcast_to(np.eye(len(bins)), (*weight.shape, len(bins))),
            np.log(np.maximum(event.amplitude[:, own], 1e-200)),
        ]
    )
    # Taking out each group's weighted mean takes out its gain.
    columns -= (weight[:, None] @ columns) / np.maximum(weight.sum(axis=1), 1e-200)[:, None, None]
    weighted = columns * (weight * independent[:, None])[..., None]
    return _Equations(weighted.transpose(0, 2, 1) @ columns, freedom * independent)


def _ripple(frequency_hz: Floats, top_hz: float, window_s: float) -> Floats:
    """A basis for the log spectrum of the reflectors in a window: a thin bed's `ln f`, and their cepstrum."""
    lag_s = (np.arange(_RIPPLES) + 0.5) / (2.4 * top_hz)
    size = np.exp(-((lag_s / (0.4 * window_s)) ** 2))
    echoes = np.cos(2 * np.pi * frequency_hz[..., None] * lag_s) * size * np.sqrt(2 / (size @ size))
    return np.dstack([np.log(frequency_hz), echoes])


def _solve(events: Sequence[_Equations], time_s: Floats, rms_m_s: Floats) -> tuple[Floats, Floats, Floats]:
    count = len(events)
    ties = np.c_[-_offset_loss(time_s, rms_m_s), np.eye(count)]
    tie_variance_s2 = (0.006 * time_s) ** 2
    misfit = [np.ones(len(each.normal)) for each in events]
    tuning = np.full(count, _TUNINGS[-2])
    for _ in range(_PASSES):
        normal = np.array(
            [np.tensordot(1 / m, each.normal, 1) for m, each in zip(misfit, events, strict=True)]
        )
        tuning = _tunings(normal, tuning)
        reduced, ripples, _ = _eliminate(normal, np.ones(_HIDDEN) / tuning[:, None] ** 2)
        solution, covariance = _joint_solution(reduced, ties.T / tie_variance_s2 @ ties)
        for number, each in enumerate(events):
            shown = np.r_[solution[[number, count + number]], solution[2 * count :], -1]
            misfit[number] = _misfit(each, np.r_[-ripples[number] @ shown, shown])
        # A heavy-tailed tie: where Q varies sideways, the offsets do not see the layers below the midpoint.
        expected_s2 = (0.002 * time_s) ** 2 + (0.3 * solution[:count]) ** 2
        tie_variance_s2 = np.maximum(expected_s2, (expected_s2 + (ties @ solution[: 2 * count]) ** 2) / 2)
    return solution[:count], covariance[:count, :count], tuning


def _offset_loss(time_s: Floats, rms_m_s: Floats) -> Floats:
    """The matrix that gives each event's G from the t* of all."""
    squares = np.diff(np.r_[0, rms_m_s**2 * time_s]) / np.maximum(np.diff(np.r_[0, time_s]), 1e-6)
    share = np.tril(np.clip(squares / rms_m_s[:, None] ** 2, 0.25, 4))
    return share @ (np.eye(len(time_s)) - np.eye(len(time_s), k=-1))


def _eliminate(normal: Floats, precision: Floats) -> tuple[Floats, Floats, Floats]:
    """Integrate out the leading unknowns, given their prior precisions.

    Returns the normal matrix of the rest, their regression on the rest, and the log of the Occam factor.
    """
    size = precision.shape[-1]
    head = normal[..., :size, :size] + precision[..., None] * np.eye(size)
    regression = np.linalg.solve(head, normal[..., :size, size:])
    occam = np.linalg.slogdet(head)[1] - np.log(precision).sum(axis=-1)
    return normal[..., size:, size:] - normal[..., size:, :size] @ regression, regression, occam


def _tunings(normal: Floats, tuning: Floats) -> Floats:
    """Each event's RMS ripple over its posterior, in turn, with the others held."""
    free = _eliminate(np.roll(normal, -_HIDDEN, axis=(1, 2)), np.full(2, _VAGUE_T_STAR_S**-2))[0]
    shown = free.shape[1] - _HIDDEN
    strength, modes = np.linalg.eigh(free[:, shown:, shown:])
    strength, coupling = np.maximum(strength, 0), free[:, :shown, shown:] @ modes
    gain = 1 / (strength[:, None] + _TUNINGS[:, None] ** -2)
    about_source = (
        free[:, None, :shown, :shown] - (coupling[:, None] * gain[:, :, None]) @ coupling[:, None].mT
    )
    occam = np.log1p(strength[:, None] * _TUNINGS[:, None] ** 2).sum(axis=2)

    tuning, events = tuning.copy(), np.arange(len(normal))
    for number in np.tile(events, 3):
        held = about_source[events, np.abs(np.log(tuning[:, None] / _TUNINGS)).argmin(axis=1)]
        total = held.sum(axis=0) - held[number] + about_source[number] + np.eye(shown) / _VAGUE_NEPERS**2
        # The last pivot is the misfit that is left once the source has been fitted.
        pivots = np.diagonal(np.linalg.cholesky(total), axis1=1, axis2=2) ** 2
        deviance = pivots[:, -1] + np.log(pivots[:, :-1]).sum(axis=1) + occam[number]
        posterior = np.exp((deviance.min() - deviance) / 2)
        tuning[number] = np.sqrt(posterior @ _TUNINGS**2 / posterior.sum())
    return tuning


def _joint_solution(reduced: Floats, ties: Floats) -> tuple[Floats, Floats]:
    """The estimate and covariance of every t*, every G, and S."""
    count, shared = len(reduced), reduced.shape[1] - 2
    vague = np.r_[np.full(2 * count, _VAGUE_T_STAR_S), np.full(shared, _VAGUE_NEPERS)]
    total = np.diag(vague**-2)
    total[: 2 * count, : 2 * count] += ties
    for number, own in enumerate(reduced):
        where = np.r_[number, count + number, 2 * count + np.arange(shared)]
        total[np.ix_(where, where)] += own
    covariance = np.linalg.inv(total[:-1, :-1])
    return covariance @ total[:-1, -1], covariance


def _misfit(event: _Equations, solution: Floats) -> Floats:
    """How many times its stated variance each group's residuals show, drawn towards the event's median."""
    squares = event.normal @ solution @ solution
    live = event.freedom > 0
    # The fit itself uses up about one group's worth of freedom.
    freedom = event.freedom * max(1 - 1 / live.sum(), 0.5)
    typical = np.median(squares[live] / freedom[live])
    return np.maximum((squares + 6 * typical) / (freedom + 6), 1)
