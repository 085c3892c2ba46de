"""Events of neighbouring stations linked into reflectors, whose slopes are the dips of the stack."""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints
from qdesk.core.stored import stored

FEWEST_STATIONS = 5
"""A shorter chain of events is taken for noise."""
SMOOTHING_PASSES = 80
"""Spreads a slope over about five stations: a pocket delays events too, which is not dip."""


@stored("stack-events")
@dataclass(frozen=True, eq=False)
class Events:
    """One entry for each reflection at each station, in order of station."""

    station: Ints
    time_s: Floats
    slope_s_m: Floats
    """∂t0/∂x and ∂t0/∂y."""
    reflector: Ints


def link_events(times_s: list[Floats], columns: Ints, centres_m: Floats, most_jump_s: float) -> Events:
    """Link events that are each other's nearest in time at neighbouring stations."""
    station = np.repeat(np.arange(len(times_s)), [len(each) for each in times_s])
    time_s = np.concatenate(times_s)
    links = [_links(times_s, columns, axis, most_jump_s) for axis in (0, 1)]
    first, second = np.concatenate(links, axis=1)
    graph = scipy.sparse.coo_array((np.ones(len(first)), (first, second)), shape=(len(time_s),) * 2)
    graph = (graph + graph.T + 2 * scipy.sparse.eye_array(len(time_s))).tocsr()
    reflector = scipy.sparse.csgraph.connected_components(graph)[1]

    # Sums of Δt and of Δx, smoothed alike, make a slope that gaps and uneven stations do not bias.
    sums = np.zeros((len(time_s), 2, 2))
    for axis, (before, after) in enumerate(links):
        run_m = centres_m[station[after], axis] - centres_m[station[before], axis]
        steps = np.column_stack([time_s[after] - time_s[before], run_m])
        sums[before, axis] += steps
        sums[after, axis] += steps
    degree = graph.sum(axis=1)[:, None]
    for _ in range(SMOOTHING_PASSES):
        sums = (graph @ sums.reshape(-1, 4) / degree).reshape(-1, 2, 2)
    slope_s_m = sums[..., 0] / np.maximum(sums[..., 1], 1e-9)

    keep = np.bincount(reflector)[reflector] >= min(FEWEST_STATIONS, len(times_s))
    renumbered = np.unique(reflector[keep], return_inverse=True)[1]
    return Events(station[keep], time_s[keep], slope_s_m[keep], renumbered)


def _links(times_s: list[Floats], columns: Ints, axis: int, most_jump_s: float) -> Ints:
    """Pairs of event numbers (2 × links) along one axis. A link may pass over one station."""
    starts = np.cumsum([0, *(len(each) for each in times_s)])
    station_at = {tuple(column): number for number, column in enumerate(columns.tolist())}
    leaves, arrives = np.zeros((2, starts[-1]), bool)
    found = [np.empty((2, 0), int)]
    for gap in (1, 2):
        for here, column in enumerate((columns + gap * np.eye(2, dtype=int)[axis]).tolist()):
            there = station_at.get(tuple(column))
            if there is None or not len(times_s[here]) or not len(times_s[there]):
                continue
            jumps_s = np.abs(times_s[here][:, None] - times_s[there])
            own, other = np.arange(len(jumps_s)), jumps_s.argmin(axis=1)
            pairs = np.array([own + starts[here], other + starts[there]])
            mutual = (jumps_s.argmin(axis=0)[other] == own) & (jumps_s[own, other] <= most_jump_s)
            pairs = pairs[:, mutual & ~leaves[pairs[0]] & ~arrives[pairs[1]]]
            leaves[pairs[0]] = arrives[pairs[1]] = True
            found.append(pairs)
    return np.concatenate(found, axis=1)
