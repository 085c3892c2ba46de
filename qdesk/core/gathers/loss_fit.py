"""t* of every reflection in a supergather, from the loss with time and with offset together.

For event e, and a group of offsets with stretch s and extra travel time Δt,

    ln A(f) = S(f) + gain + R_e(f / s) − π f (t*_e + G_e Δt / t0)

S, the source's log spectrum, may have any shape. R_e is the tuning of neighbouring reflectors: a random
ripple, whose size is estimated for each event, and which moves up in frequency with offset as their arrivals
converge. G_e is expected near `Σ Δt*_i v_i² / v_rms²`, which is what bent rays through flat layers give.
"""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints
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
# How often every tuning is estimated again, in each pass over the weights.
_SWEEPS, _SWEEPS_FROM_GUESS = (3, 2, 1), (1, 1)


@dataclass(frozen=True, eq=False)
class LossFit:
    """One value an event; t* is NaN where the spectrum is too weak to use."""

    t_star_s: Floats
    """At zero offset. Differences are far better known than the values."""
    covariance_s2: Floats
    tuning: Floats
    """The standard deviation of the tuning ripple, in nepers."""


def fit_loss(
    events: EventSpectra, rms_m_s: Floats, band_hz: tuple[float, float] | None, tuning: Floats
) -> LossFit:
    """Generalised least squares. Each event's tuning comes from its marginal likelihood, given the others,
    and groups of offsets that fit badly lose weight. `tuning` is a guess, or NaN."""
    usable = _usable(events, band_hz)
    last = max(np.flatnonzero(usable.any(axis=(0, 1))).max(initial=0), 2)
    stride = max(2, -(-last // _MOST_FREQUENCIES))
    bins = np.arange(stride, min(last + 1, usable.shape[2]), stride)
    independent = np.minimum(
        1, stride * events.frequency_hz[1] * events.window_s[:, None] / events.stretch / _BANDWIDTH
    )
    weight = usable[..., bins] * independent[..., None]
    freedom = np.maximum(np.count_nonzero(weight, axis=2) - 1, 0) * independent
    good, count = freedom.max(axis=1) >= _LEAST_FREQUENCIES - 1, len(events)
    fit = LossFit(np.full(count, np.nan), np.full((count, count), np.nan), np.full(count, np.nan))
    if good.any():
        used = weight.any(axis=(0, 1))
        columns = _columns(events.take(good), bins[used], np.ascontiguousarray(weight[good][..., used]))
        fit.t_star_s[good], fit.covariance_s2[np.ix_(good, good)], fit.tuning[good] = _solve(
            columns, freedom[good], events.time_s[good], rms_m_s[good], tuning[good]
        )
    return fit


def _usable(events: EventSpectra, band_hz: tuple[float, float] | None) -> Floats:
    """The inverse variance of ln A; zero where it cannot be used.

    It is judged from the neighbouring groups: a group's own noise would pick its upward errors.
    """
    power, noise, frequency_hz = events.amplitude**2, events.noise**2, events.frequency_hz
    gain = power @ power.sum(axis=1)[..., None] + 1e-200
    number = np.arange(power.shape[1])
    beside = 1.0 * (np.abs(number - number[:, None]) == (events.fold[:, 1, None, None] > 0))
    signal = np.maximum(beside @ power * (gain / (beside @ gain)) - noise, 1e-200)
    share = signal / signal.max(axis=2, keepdims=True)
    low_hz, high_hz = band_hz or (0, np.inf)
    inside = (frequency_hz >= np.maximum(low_hz, 1.2 / events.window_s[:, None])) & (frequency_hz <= high_hz)
    inside &= frequency_hz < events.highest_hz[:, None]
    inside = inside[:, None] & (signal > _LEAST_POWER_RATIO * noise) & (share > (5 * _LEAKAGE) ** 2)
    variance = noise / (2 * signal) + _FLOOR_NEPERS**2 + _LEAKAGE**2 / share
    return np.where(inside & (power > 0), 1 / variance, 0)


def _columns(events: EventSpectra, bins: Ints, weight: Floats) -> Floats:
    """The ripple's basis is the cepstrum of the reflectors in a window."""
    from qdesk.core.gathers.loss_kernels import design_columns

    frequency_hz = events.frequency_hz[bins]
    lag_s = 1 / (2.4 * (weight.any(axis=1) * frequency_hz).max(axis=1))
    size = np.exp(-(np.outer(lag_s / (0.4 * events.window_s), np.arange(_RIPPLES) + 0.5) ** 2))
    return design_columns(
        frequency_hz,
        weight,
        np.log(np.maximum(events.amplitude[..., bins], 1e-200), order="C"),
        events.stretch,
        _RIPPLE_DRIFT * (events.stretch - 1) / 0.25,
        events.delay_s / np.maximum(events.time_s, 1e-3)[:, None],
        lag_s,
        size * np.sqrt(2 / (size**2).sum(axis=1, keepdims=True)),
    )


def _solve(
    columns: Floats, freedom: Floats, time_s: Floats, rms_m_s: Floats, guess: Floats
) -> tuple[Floats, Floats, Floats]:
    from qdesk.core.gathers.loss_kernels import fill_ripples, fit_tunings

    count, size = len(columns), columns.shape[3]
    ties = np.hstack([-_offset_loss(time_s, rms_m_s), np.eye(count)])
    tie_variance_s2 = (0.006 * time_s) ** 2 + 1e-12
    tuning, weighted, unknowns = np.nan_to_num(guess, nan=_TUNINGS[-2]), columns, np.full((count, size), -1.0)
    passes = _SWEEPS_FROM_GUESS if np.isfinite(guess).mean() > 0.7 else _SWEEPS
    for number, sweeps in enumerate(passes, 1):
        rows = weighted.reshape(count, -1, size)
        left = fit_tunings(rows.mT @ rows, _HIDDEN, tuning, _TUNINGS, sweeps, _VAGUE_T_STAR_S, _VAGUE_NEPERS)
        solution, covariance = _joint_solution(left[:, _HIDDEN:, _HIDDEN:], ties.T / tie_variance_s2 @ ties)
        if number == len(passes):
            break
        unknowns[:, _HIDDEN : _HIDDEN + 2] = solution[: 2 * count].reshape(2, count).T
        unknowns[:, _HIDDEN + 2 : -1] = solution[2 * count :]
        fill_ripples(left, _HIDDEN, unknowns)
        residual = (columns.reshape(rows.shape) @ unknowns[..., None]).reshape(columns.shape[:3])
        weighted = columns * _misfit((residual**2).sum(axis=2), freedom)[..., None, None] ** -0.5
        # A heavy-tailed tie: where Q varies sideways, the offsets do not see the layers below the midpoint.
        expected_s2 = (0.002 * time_s) ** 2 + (0.3 * solution[:count]) ** 2
        tie_variance_s2 = np.maximum(expected_s2, (expected_s2 + (ties @ solution[: 2 * count]) ** 2) / 2)
    return solution[:count], covariance[:count, :count], tuning


def _offset_loss(time_s: Floats, rms_m_s: Floats) -> Floats:
    """The matrix that gives each event's G from the t* of all."""
    squares = np.diff(rms_m_s**2 * time_s, prepend=0) / np.maximum(np.diff(time_s, prepend=0), 1e-6)
    share = np.tril(np.clip(squares / rms_m_s[:, None] ** 2, 0.25, 4))
    return share @ (np.eye(len(time_s)) - np.eye(len(time_s), k=-1))


def _joint_solution(reduced: Floats, ties: Floats) -> tuple[Floats, Floats]:
    """The estimate and covariance of every t*, every G, and S. Only upper triangles of `reduced` are read."""
    count, shared = len(reduced), reduced.shape[1] - 2
    total = np.diag(np.repeat([_VAGUE_T_STAR_S**-2, _VAGUE_NEPERS**-2], [2 * count, shared]))
    own, later = np.arange(count), np.arange(count, 2 * count)
    total[: 2 * count, : 2 * count] += ties
    total[own, own] += reduced[:, 0, 0]
    total[own, later] += reduced[:, 0, 1]
    total[later, later] += reduced[:, 1, 1]
    total[: 2 * count, 2 * count :] = reduced[:, :2, 2:].swapaxes(0, 1).reshape(2 * count, shared)
    total[2 * count :, 2 * count :] += reduced[:, 2:, 2:].sum(axis=0)
    number = np.arange(len(total))
    total = np.where(number >= number[:, None], total, total.T)
    covariance = np.linalg.inv(total[:-1, :-1])
    return covariance @ total[:-1, -1], covariance


def _misfit(squares: Floats, freedom: Floats) -> Floats:
    """How many times its stated variance each group's residuals show, drawn towards the event's median."""
    live = np.count_nonzero(freedom, axis=1)
    # The fit itself uses up about one group's worth of freedom.
    freedom = freedom * np.maximum(1 - 1 / live, 0.5)[:, None]
    ranked = np.sort(np.divide(squares, freedom, out=np.full(squares.shape, np.inf), where=freedom > 0))
    events = np.arange(len(live))
    typical = (ranked[events, (live - 1) // 2] + ranked[events, live // 2]) / 2
    return np.maximum((squares + 6 * typical[:, None]) / (freedom + 6), 1)
