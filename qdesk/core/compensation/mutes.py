"""Tells muted samples from samples that happen to be zero."""

import numpy as np

from qdesk.core.arrays import Bools, Floats

SHORTEST_MUTE = 8
DIED_AWAY = 1e-5


def keep_mutes(given: Floats, filtered: Floats, forward: bool) -> None:
    """Zero `filtered` wherever `given` is muted.

    A mute is a run of zeros that is long or touches an end; a lone zero, common in integer data, is a
    sample. A trace of spikes has no mutes. Loss smears an event into the silence after it, so going
    forward a silence that the trace died away into is no mute either.
    """
    zeros = given == 0
    columns = zeros.any(axis=0)
    if not columns.any():
        return
    if 2 * columns.sum() > len(columns):
        sparse = np.flatnonzero(2 * zeros.view(np.uint8).sum(axis=1, dtype=np.uint32) > len(columns))
        zeros[sparse[~_run_starts(~zeros[sparse]).any(axis=1)]] = False
    if forward:
        size = np.abs(given)
        last_live = np.maximum.accumulate(np.where(zeros, -1, np.arange(len(columns))), axis=1)
        cut_off = np.take_along_axis(size, last_live, axis=1) > DIED_AWAY * size.max(axis=1, keepdims=True)
        zeros &= cut_off | (last_live < 0)
    # Mutes lie in a few ranges of columns, each bounded by a column with no zero or by an end.
    for start, stop in np.flatnonzero(np.diff(columns, prepend=False, append=False)).reshape(-1, 2):
        if stop - start >= SHORTEST_MUTE or start == 0 or stop == len(columns):
            span = slice(max(start - 1, 0), stop + 1)
            np.copyto(filtered[:, span], 0, where=_long_runs(zeros[:, span]))


def _run_starts(marks: Bools) -> Bools:
    """Whether each sample starts `SHORTEST_MUTE` marks in a row."""
    for step in (1, 2, 4):
        marks = marks[:, :-step] & marks[:, step:]
    return marks


def _long_runs(zeros: Bools) -> Bools:
    margin = SHORTEST_MUTE - 1
    padded = np.ones((len(zeros), zeros.shape[1] + 2 * margin), dtype=bool)
    padded[:, margin:-margin] = zeros
    runs = _run_starts(padded)
    for step in (1, 2, 4):
        runs = runs[:, :-step] | runs[:, step:]
    return runs
