"""The spectra and the fit behind one cell of a result."""

import numpy as np

from qdesk.core.errors import InputError
from qdesk.core.estimators.comparison import Comparison
from qdesk.core.horizons.grid import TraceGrid
from qdesk.core.stack.flags import describe_flags
from qdesk.core.stack.intervals import IntervalMeter
from qdesk.core.stack.result import StackQ
from qdesk.core.stack.tiles import tile_at


def evidence_at(
    result: StackQ, meter: IntervalMeter, grid: TraceGrid, trace: int, interval: int
) -> Comparison:
    """`meter` must be the one that made the result."""
    inv_q, margin = float(result.inv_q[interval, trace]), float(result.margin[interval, trace])
    flag = describe_flags(int(result.flags[interval, trace]))
    if np.isnan(inv_q):
        raise InputError(f"Nothing was measured in interval {interval + 1} at this trace: {flag}.")
    tile = tile_at(grid, result.time_s, (int(grid.row[trace]), int(grid.column[trace])), (1, 1), meter.rim)
    cell, frequency_hz = int(np.argmax(tile.own)), result.plan.frequency_hz.astype(float)
    pair = list(meter.reflections(tile))[interval : interval + 2]
    scales = result.plan.scale[interval : interval + 2]
    upper, lower = (
        np.exp(each.spectra.log_amplitude[cell]) / by for each, by in zip(pair, scales, strict=True)
    )
    upper_noise, lower_noise = (np.sqrt(each.noise[cell]) / by for each, by in zip(pair, scales, strict=True))
    weight, delta_t_s = (
        meter.loss(*pair).weight[cell],
        float(pair[1].time_s[cell] - pair[0].time_s[cell]),
    )
    log_ratio, slope = np.log(lower / upper), -np.pi * frequency_hz * inv_q * delta_t_s
    low_hz, high_hz = frequency_hz[weight > 0.05 * weight.max()][[0, -1]]
    line = slope + np.average(log_ratio - slope, weights=weight)
    line[(frequency_hz < low_hz) | (frequency_hz > high_hz)] = np.nan
    spectra = (upper, lower, upper_noise, lower_noise, log_ratio, line)
    return Comparison(
        result.method,
        frequency_hz,
        *spectra,
        (low_hz, high_hz),
        delta_t_s,
        inv_q,
        inv_q - margin,
        inv_q + margin,
        flag,
    )
