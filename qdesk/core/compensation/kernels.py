"""Compiled loops for traces that each have their own t*."""

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.compiled import compiled


@compiled
def gather(padded: Floats, rows: Floats, weights: Floats, first: Ints, last: Ints, out: Floats) -> None:
    """Each output sample is its own operator, between two rows of the table, times the input around it."""
    for trace in range(out.shape[0]):
        for sample in range(out.shape[1]):
            row = int(rows[trace, sample])
            start, stop = first[row + 1], last[row + 1]
            near = padded[trace, sample + start : sample + stop]
            lower, upper = weights[row, start:stop], weights[row + 1, start:stop]
            low = high = np.float32(0)
            for lag in range(len(near)):
                low += lower[lag] * near[lag]
                high += upper[lag] * near[lag]
            out[trace, sample] = low + (rows[trace, sample] - np.float32(row)) * (high - low)


@compiled
def scatter(samples: Floats, rows: Floats, weights: Floats, first: Ints, last: Ints, padded: Floats) -> None:
    """The transpose of `gather`: each input sample adds its own operator to the output."""
    for trace in range(samples.shape[0]):
        for sample in range(samples.shape[1]):
            row = int(rows[trace, sample])
            start, stop = first[row + 1], last[row + 1]
            near = padded[trace, sample + start : sample + stop]
            lower, upper = weights[row, start:stop], weights[row + 1, start:stop]
            high = samples[trace, sample] * (rows[trace, sample] - np.float32(row))
            low = samples[trace, sample] - high
            for lag in range(len(near)):
                near[lag] += low * lower[lag] + high * upper[lag]


@compiled
def interpolate(at: Floats, known_at: Floats, known: Floats, out: Floats) -> None:
    """`np.interp` row by row, for rows of `at` that increase. An array with one row serves all."""
    for trace in range(out.shape[0]):
        wanted, x, y = at[trace % len(at)], known_at[trace % len(known_at)], known[trace % len(known)]
        sample = 0
        for knot in range(len(x)):
            left = max(knot - 1, 0)
            slope = (y[knot] - y[left]) / (x[knot] - x[left]) if x[knot] > x[left] else 0.0
            while sample < len(wanted) and wanted[sample] < x[knot]:
                out[trace, sample] = y[left] + slope * (wanted[sample] - x[left])
                sample += 1
        out[trace, sample:] = y[-1]


@compiled
def trace_rays(
    height_m: Floats, time_s: Floats, loss_s: Floats, offset_m: Floats, arrival_s: Floats, t_star_s: Floats
) -> None:
    """The time and t* of the ray that spans each offset, for a reflector under each flat layer.

    Inputs are vertical, traces × (the down and the up leg of each layer). With u the tangent of the ray's
    angle in the fastest leg and r a leg's share of that speed, the offset `Σ h r u / √(1 + (1 − r²) u²)`
    is concave in u, so Newton's method cannot miss.
    """
    one = np.float32(1)
    for trace in range(len(offset_m)):
        height, time, loss = height_m[trace], time_s[trace], loss_s[trace]
        speed = height / np.maximum(time, np.float32(1e-9))
        fastest, tangent = np.float32(1e-3), np.float32(0)
        for layer in range(arrival_s.shape[1]):
            legs = 2 * layer + 2
            fastest = max(fastest, speed[legs - 2], speed[legs - 1])
            for _ in range(20):
                reach = slope = np.float32(0)
                for leg in range(legs):
                    share = min(speed[leg] / fastest, one)
                    inverse = one / np.sqrt(one + (one - share * share) * tangent * tangent)
                    reach += height[leg] * share * inverse
                    slope += height[leg] * share * inverse * inverse * inverse
                miss = offset_m[trace] - reach * tangent
                if slope == 0:
                    break
                tangent = max(tangent + miss / slope, np.float32(0))
                if abs(miss) <= np.float32(0.02) * offset_m[trace]:
                    break
            arrival = t_star = np.float32(0)
            for leg in range(legs):
                share = min(speed[leg] / fastest, one)
                secant = np.sqrt(
                    (one + tangent * tangent) / (one + (one - share * share) * tangent * tangent)
                )
                arrival += time[leg] * secant
                t_star += loss[leg] * secant
            arrival_s[trace, layer], t_star_s[trace, layer] = arrival, t_star
