"""The filter as short operators in time, tabulated against t*.

An operator depends only on the filter and its own t*, never on how far the table reaches. That is why a
trace comes out the same in any block, on any worker.
"""

import dataclasses
from bisect import bisect_left
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy

from qdesk.core.arrays import Complexes, Floats, Ints
from qdesk.core.compensation.response import QFilter

ROWS_PER_GROUP = 32
# The first two rows differ by this much in log amplitude or phase; later steps grow with t*.
FIRST_STEP = 0.1
ROWS_PER_E_FOLD = 512
# The relative error allowed in the response; it grows as the cube of the period below LOW_HZ.
TOLERANCE = 2e-3
LOW_HZ = 15.0
SPAN_S = 2.0
TRUSTED_SHARE_OF_NYQUIST = 0.9
SMALLEST_RESPONSE = 1e-2


@dataclass(frozen=True, eq=False)
class OperatorTable:
    """Row r gives an output sample from the input samples `−zero + (0 … width)` away from it."""

    weights: Floats
    zero: int
    first: Ints
    """The columns outside `first[r]:last[r]` are zero, in rows r − 1 to r."""
    last: Ints


def table_rows(q_filter: QFilter, t_star_s: Floats) -> Floats:
    """The fractional row of each t*."""
    rows = np.maximum(t_star_s, 0, dtype=np.float32)
    rows *= np.float32(1 / _fold_s(q_filter))
    rows += 1
    np.log(rows, out=rows)  # Several times quicker than log1p, and a row needs no more digits.
    rows *= ROWS_PER_E_FOLD
    return rows


def operator_table(q_filter: QFilter, last_row: float, sample_count: int) -> OperatorTable:
    return _table(q_filter, int(last_row + 1) // ROWS_PER_GROUP + 1, sample_count)


@lru_cache(maxsize=8)
def _table(q_filter: QFilter, group_count: int, sample_count: int) -> OperatorTable:
    groups = [_group(q_filter, index, sample_count) for index in range(group_count)]
    before = np.maximum.accumulate([zero for _, zero in groups])
    after = np.maximum.accumulate([weights.shape[1] - zero for weights, zero in groups])
    zero = int(before[-1])
    table = np.zeros((group_count, ROWS_PER_GROUP, zero + after[-1]), dtype=np.float32)
    for rows, (weights, own_zero) in zip(table, groups, strict=True):
        rows[:, zero - own_zero : zero - own_zero + weights.shape[1]] = weights
    first, last = (np.repeat(edge, ROWS_PER_GROUP) for edge in (zero - before, zero + after))
    return OperatorTable(table.reshape(-1, table.shape[2]), zero, first, last)


@lru_cache(maxsize=256)
def _group(q_filter: QFilter, index: int, sample_count: int) -> tuple[Floats, int]:
    """Consecutive operators of one length, and the column of their zero lag."""
    rows = index * ROWS_PER_GROUP + np.arange(ROWS_PER_GROUP)
    t_star_s = _fold_s(q_filter) * np.expm1(rows / ROWS_PER_E_FOLD)
    before, after = _reach(q_filter, t_star_s[-1])
    length = scipy.fft.next_fast_len(max(3 * (before + after), 256), real=True)
    length += length % 2
    impulses = scipy.fft.irfft(_response(q_filter, t_star_s, length).astype(np.complex64), length)
    # No lag longer than the trace can meet a sample.
    lags = np.arange(-min(before, sample_count), min(after, sample_count))
    weights = impulses[:, _delays(q_filter, lags)] * _taper(lags, before, after).astype(np.float32)
    if index == 0:
        weights[0] = lags == 0
    return weights, -int(lags[0])


def _reach(q_filter: QFilter, t_star_s: float) -> tuple[int, int]:
    """The fewest lags on each side that keep the response within the tolerance."""
    span = float(np.clip(SPAN_S / q_filter.dt_s, 512, 8192))
    length = 2 ** int(np.ceil(np.log2(min(span + 24 * t_star_s / q_filter.dt_s, 2**16))))
    exact = _response(q_filter, np.array([t_star_s]), length)[0]
    share = np.linspace(1e-9, 1, len(exact))
    low_share = LOW_HZ * SPAN_S * 2 / span
    allowed = TOLERANCE * np.maximum(abs(exact), SMALLEST_RESPONSE) * (1 + (low_share / share) ** 3)
    allowed[share > TRUSTED_SHARE_OF_NYQUIST] = np.inf
    # Where there is a limit to keep, it holds at every frequency.
    low_excess = np.inf if q_filter.mode == "phase" or q_filter.forward else 2 * TOLERANCE
    ceiling = abs(exact).max() * (1 + np.where(share > low_share, TOLERANCE, low_excess))
    impulse = scipy.fft.irfft(exact, length)
    sizes = np.unique(8 * np.rint(np.geomspace(1, length / 16, 3 * int(np.log2(length)))).astype(int))

    def suffices(before: int, after: int, share_of_tolerance: float) -> bool:
        early, late = (before, after) if q_filter.forward else (after, before)
        cut = scipy.fft.rfft(impulse * _wrapped_taper(length, early, late))
        close = (abs(cut - exact) <= share_of_tolerance * allowed).all()
        return bool(close and (abs(cut) <= ceiling).all())

    before = sizes[bisect_left(sizes[:-1], True, key=lambda size: suffices(size, length // 2, 0.8))]
    after = sizes[bisect_left(sizes[:-1], True, key=lambda size: suffices(before, size, 1.0))]
    return int(before), int(after)


def _response(q_filter: QFilter, t_star_s: Floats, length: int) -> Complexes:
    # The margin leaves room for the tolerance under the user's limit.
    margin_db = 20 * np.log10(1 + 2 * TOLERANCE)
    inside = dataclasses.replace(q_filter, max_gain_db=max(q_filter.max_gain_db - margin_db, 0))
    frequency_hz = np.fft.rfftfreq(length, q_filter.dt_s)
    response = inside.response(frequency_hz, t_star_s)
    if not np.isclose(q_filter.reference_hz or q_filter.nyquist_hz, q_filter.nyquist_hz):
        # A sampled filter is real at Nyquist; a jump there would ring through the whole trace.
        left = (1 - frequency_hz / q_filter.nyquist_hz) / (1 - TRUSTED_SHARE_OF_NYQUIST)
        response.imag *= np.sin(np.pi / 2 * np.minimum(left, 1))
    return response


def _delays(q_filter: QFilter, lags: Floats) -> Floats:
    """The inverse gathers from the samples at these lags; the forward filter scatters to them."""
    return lags if q_filter.forward else -lags


def _taper(lags: Floats, before: int, after: int) -> Floats:
    outwards = np.where(lags < 0, -lags / before, lags / after)
    return np.sin(np.pi / 2 * np.clip((1 - outwards) / 0.6, 0, 1)) ** 2


@lru_cache(maxsize=512)
def _wrapped_taper(length: int, early: int, late: int) -> Floats:
    """In the order of an FFT. A slider asks for the same few again and again."""
    return _taper(np.fft.fftfreq(length, 1 / length), early, late).astype(np.float32)


def _fold_s(q_filter: QFilter) -> float:
    log_ratio = np.log((q_filter.reference_hz or q_filter.nyquist_hz) / q_filter.nyquist_hz)
    fastest_per_s = q_filter.nyquist_hz * np.hypot(np.pi, 2 * log_ratio)
    return float(ROWS_PER_E_FOLD * FIRST_STEP / fastest_per_s)
