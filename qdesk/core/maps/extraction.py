"""One value from each trace: at a time, or between two. Positions are in samples."""

from collections.abc import Callable

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.spectra.windows import cut

_SINC_REACH = 6


def amplitude_at(traces: Floats, position: Floats) -> Floats:
    """By a tapered sinc: a straight line between samples would print the sampling on a dipping horizon."""
    first = np.floor(position).astype(int) - _SINC_REACH + 1
    apart = first[:, None] + np.arange(2 * _SINC_REACH) - position[:, None]
    weights = np.sinc(apart) * np.cos(np.pi * apart / (2 * _SINC_REACH)) ** 2
    return (cut(traces, first, 2 * _SINC_REACH) * weights).sum(axis=1) / weights.sum(axis=1)


def mean_between(values: Floats, top: Floats, base: Floats) -> Floats:
    """Each sample counts by the share of it that lies between the two, so that a map has no steps."""
    first = max(int(top.min()), 0)
    edges = np.arange(first, min(int(base.max()) + 2, values.shape[1]) + 1) - 0.5
    shares = np.diff(np.clip(edges, top[:, None], base[:, None]), axis=1)
    return (values[:, first : first + shares.shape[1]] * shares).sum(axis=1) / shares.sum(axis=1)


def rms_between(traces: Floats, top: Floats, base: Floats) -> Floats:
    return np.sqrt(mean_between(traces.astype(float) ** 2, top, base))


def strongest_between(traces: Floats, top: Floats, base: Floats) -> Floats:
    """The amplitude of the strongest peak or trough, with its sign."""
    samples, rows = np.arange(traces.shape[1]), np.arange(len(traces))
    inside = (samples >= np.floor(top)[:, None]) & (samples <= np.ceil(base)[:, None])
    best = np.where(inside, np.abs(traces), -1).argmax(axis=1)
    nearby = np.clip(best + np.linspace(-0.5, 0.5, 9)[:, None], top, base)
    values = np.array([amplitude_at(traces, position) for position in nearby])
    return values[np.abs(values).argmax(axis=0), rows]


def where_recorded(measure: Callable[..., Floats], traces: Floats, top: Floats, base: Floats) -> Floats:
    """`measure(traces, top, base)`, and NaN where that reaches into a mute or off the trace."""
    live = traces != 0
    first, last = live.argmax(axis=1), live.shape[1] - 1 - live[:, ::-1].argmax(axis=1)
    whole = live.any(axis=1) & (top >= first - 0.5) & (base <= last + 0.5)
    values = np.full(len(traces), np.nan)
    if whole.any():
        values[whole] = measure(traces[whole], top[whole], base[whole])
    return values
