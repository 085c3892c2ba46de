"""Applies the filter to a block of traces in memory."""

from functools import lru_cache

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.compensation.edges import continuation
from qdesk.core.compensation.mutes import keep_mutes
from qdesk.core.compensation.operators import OperatorTable, operator_table, table_rows
from qdesk.core.compensation.response import QFilter

SAMPLES_PER_PRODUCT = 32
# Traces go through in runs that stay in the processor's cache.
SAMPLES_PER_RUN = 2**19


def apply_q_filter(samples: Floats, t_star_s: Floats, q_filter: QFilter) -> Floats:
    """Filter traces × samples, given t* at each sample: one row for all traces, or a row for each.

    >>> times_s = 0.004 * np.arange(500)
    >>> apply_q_filter(np.ones((3, 500)), times_s / 80, QFilter(0.004, max_gain_db=20)).shape
    (3, 500)
    """
    samples = np.asarray(samples, dtype=np.float32)
    rows = table_rows(q_filter, np.atleast_2d(t_star_s))
    if samples.size == 0 or (last_row := float(rows.max())) == 0:
        return samples.copy()
    count = samples.shape[1]
    table = operator_table(q_filter, last_row, count)
    shared = _products(table, rows.tobytes()) if len(rows) == 1 else None
    out = np.empty(samples.shape, dtype=np.float32)
    run = max(SAMPLES_PER_RUN // count, 16)
    padded = np.zeros((min(run, len(samples)), count + table.weights.shape[1]), dtype=np.float32)
    before = after = samples[:, :0]
    if not q_filter.forward:
        after = continuation(samples, q_filter.dt_s)
        # A trace that starts without loss has no gain there to make it ring.
        if (lossy := rows[:, :1] > 0).any():
            before = lossy * continuation(samples[:, ::-1], q_filter.dt_s)
    for first in range(0, len(samples), run):
        part = slice(first, first + run)
        given, room = samples[part], padded[: len(samples[part])]
        how = shared or rows[part]
        if q_filter.forward:
            _attenuate(given, how, table, room, out[part])
        else:
            _extend(given, before[part], after[part], room, table.zero)
            _compensate(room, how, table, out[part])
        keep_mutes(given, out[part], q_filter.forward)
    return out


def load_kernels() -> None:
    """Compile, or load, the loops that traces with their own t* need; the first use takes seconds."""
    from qdesk.core.compensation.kernels import interpolate, trace_rays

    rows, legs = np.ones((2, 2)), np.ones((2, 4), dtype=np.float32)
    interpolate(rows, rows, rows, rows.astype(np.float32))
    trace_rays(legs, legs, legs, np.ones(2, dtype=np.float32), rows.copy(), rows.copy())
    for forward in (False, True):
        apply_q_filter(legs, legs / 1000, QFilter(0.004, forward=forward))


Products = list[tuple[slice, slice, Floats]]


def _compensate(padded: Floats, how: Products | Floats, table: OperatorTable, out: Floats) -> None:
    if isinstance(how, list):
        for near, own, matrix in how:
            np.matmul(padded[:, near], matrix, out=out[:, own])
    else:
        from qdesk.core.compensation.kernels import gather

        gather(padded, how, table.weights, table.first, table.last, out)


def _attenuate(
    given: Floats, how: Products | Floats, table: OperatorTable, padded: Floats, out: Floats
) -> None:
    padded[:] = 0
    if isinstance(how, list):
        for near, own, matrix in how:
            padded[:, near] += given[:, own] @ matrix.T
    else:
        from qdesk.core.compensation.kernels import scatter

        scatter(np.ascontiguousarray(given), how, table.weights, table.first, table.last, padded)
    out[:] = padded[:, table.zero : table.zero + out.shape[1]]


@lru_cache(maxsize=8)
def _products(table: OperatorTable, row_bytes: bytes) -> Products:
    """The filter's banded matrix, as dense pieces along its diagonal: padded samples, own samples, piece."""
    rows = np.frombuffer(row_bytes, dtype=np.float32)
    products = []
    for start in range(0, len(rows), SAMPLES_PER_PRODUCT):
        fraction, whole = np.modf(rows[start : start + SAMPLES_PER_PRODUCT])
        row, count = whole.astype(int), len(whole)
        first, last = table.first[row.max() + 1], table.last[row.max() + 1]
        lower, upper = table.weights[row, first:last], table.weights[row + 1, first:last]
        # Rows written one longer than they are read each move one column to the right.
        width = last - first + count - 1
        skewed = np.zeros((count, width + 1), dtype=np.float32)
        skewed[:, : last - first] = lower + fraction[:, None] * (upper - lower)
        matrix = skewed.ravel()[: count * width].reshape(count, width).T.copy()
        products.append((slice(start + first, start + first + width), slice(start, start + count), matrix))
    return products


def _extend(samples: Floats, before: Floats, after: Floats, padded: Floats, start: int) -> None:
    stop = start + samples.shape[1]
    padded[:, start:stop] = samples
    for beyond, room in ((before, padded[:, :start][:, ::-1]), (after, padded[:, stop:])):
        room[:, : beyond.shape[1]] = beyond[:, : room.shape[1]]
