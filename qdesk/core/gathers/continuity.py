"""Reflectors continue sideways: noise does not, and an edit at one CMP should."""

from collections.abc import Sequence

import numpy as np
import scipy

from qdesk.core.arrays import Floats, Ints
from qdesk.core.gathers.interfaces import Interfaces

# In periods: how far one reflector moves from a position to the next, and how near another may be put.
_SAME_EVENT = 0.6
_ROOM = 2.5
_LEAST_TO_KEEP = 0.4
_LEAST_TO_ADD = 0.5


def agree_with_neighbours(found: Sequence[Interfaces], bins: Floats) -> list[Interfaces]:
    """Drop the events that few neighbouring positions have, and add those that most of them have."""
    count = 9 if np.ptp(bins, axis=0).all() else 7
    if len(found) < count:
        return list(found)
    nearest = scipy.spatial.KDTree(bins).query(bins, k=count)[1]
    return [_voted([found[n] for n in near], bins[near] - bins[near[0]]) for near in nearest]


def _voted(voters: Sequence[Interfaces], shifts: Floats) -> Interfaces:
    """The first voter is the position itself."""
    voter = np.repeat(np.arange(len(voters)), [len(each) for each in voters])
    rows = np.vstack([np.column_stack([each.time_s, each.period_s, each.dip_s]) for each in voters])
    order = np.argsort(rows[:, 0])
    breaks = 1 + np.flatnonzero(np.diff(rows[order, 0]) > _SAME_EVENT * rows[order[1:], 1])
    kept, missing = [], []
    for members in np.split(order, breaks):
        share, own = len(set(voter[members])) / len(voters), members[voter[members] == 0]
        if len(own) and share >= _LEAST_TO_KEEP:
            kept += list(rows[own])
        elif share > _LEAST_TO_ADD:
            design = np.c_[np.ones(len(members)), shifts[voter[members]]]
            time_s = np.linalg.lstsq(design, rows[members, 0])[0][0]
            usual = np.median(rows[members], axis=0)
            missing.append(np.r_[time_s if abs(time_s - usual[0]) < 2 * usual[1] else usual[0], usual[1:]])
    for row in missing:
        if all(abs(row[0] - other[0]) > _ROOM * row[1] for other in kept):
            kept.append(row)
    chosen = np.array(sorted(kept, key=lambda row: row[0])).reshape(-1, 4)
    return Interfaces(chosen[:, 0], chosen[:, 1], chosen[:, 2:])


def link_reflectors(time_s: Floats, period_s: Floats, bins: Floats) -> Ints:
    """A number for each event (positions × events, padded with NaN), shared along its reflector."""
    nearest = scipy.spatial.KDTree(bins).query(bins, k=[1, 2, 3, 4, 5][: len(bins)])[1]
    number = np.arange(time_s.size).reshape(time_s.shape)
    pairs = []
    for beside in nearest.T:
        at, own, other = np.nonzero(np.abs(time_s[:, :, None] - time_s[beside, None]) < period_s[:, :, None])
        pairs.append((number[at, own], number[beside[at], other]))
    first, second = np.hstack(pairs)
    links = scipy.sparse.coo_array((np.ones(len(first)), (first, second)), shape=(time_s.size,) * 2)
    return scipy.sparse.csgraph.connected_components(links, directed=False)[1].reshape(time_s.shape)
