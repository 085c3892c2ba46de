"""The compiled recursion of the 1-D model. Importing this module loads Numba.

Real and imaginary parts are kept in separate rows, and the exponential is a polynomial, so that every loop
over frequency compiles to vector instructions.
"""

import math

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.compiled import compiled


@compiled
def _scaled_exp(scale: float, argument: Floats, largest: float, out: Floats) -> None:
    """`exp(scale · argument)` to about 1e-13, by a series and squaring; `largest` bounds `|argument|`."""
    squarings = 0
    while abs(scale) * largest > 0.25:
        scale /= 2
        squarings += 1
    for j in range(out.shape[1]):
        z = complex(scale * argument[0, j], scale * argument[1, j])
        tail = 1 / 120 + z * (1 / 720 + z * (1 / 5040 + z * (1 / 40320 + z * (1 / 362880))))
        series = 1 + z * (1 + z * (1 / 2 + z * (1 / 6 + z * (1 / 24 + z * tail))))
        out[0, j], out[1, j] = series.real, series.imag
    for _ in range(squarings):
        for j in range(out.shape[1]):
            real, imaginary = out[0, j], out[1, j]
            out[0, j], out[1, j] = real * real - imaginary * imaginary, 2 * real * imaginary


@compiled
def _slowness_factor(inv_q: float, log_ratio: Floats, largest: float, exact: bool, out: Floats) -> None:
    """`Layers.slowness_factor` of one layer."""
    offset, gain = 1.0, -inv_q / math.pi
    source = log_ratio
    if exact:
        gamma = math.atan(inv_q) / math.pi
        _scaled_exp(-gamma, log_ratio, largest, out)
        offset, gain, source = 0.0, 1 / math.cos(math.pi * gamma / 2), out
    for j in range(out.shape[1]):
        out[0, j], out[1, j] = offset + gain * source[0, j], gain * source[1, j]


@compiled
def _largest(values: Floats) -> float:
    square = 0.0
    for j in range(values.shape[1]):
        square = max(square, values[0, j] ** 2 + values[1, j] ** 2)
    return math.sqrt(square)


@compiled
def climb(
    layers: Floats,
    station: Ints,
    laplace: Floats,
    log_ratio: Floats,
    exact: bool,
    multiples: float,
    transmission: float,
    out: Floats,
) -> float:
    """Carry the up/down ratio from the half-space to the surface.

    `layers` has the rows time, 1/impedance and 1/Q; `laplace` is `2πi f`; the switches are 0 or 1.
    At the top of a layer whose `station` is not negative, `out[station]` receives the ratio and the
    transmission from there to the next station beneath. Returns the largest squared gain of a reverberation.
    """
    count = laplace.shape[1]
    factor, below, exponent = np.ones((2, count)), np.ones((2, count)), np.ones((2, count))
    delay, state = np.ones((2, count)), np.zeros((5, count))
    largest_log, largest_exponent, last = _largest(log_ratio), 0.0, layers.shape[1] - 1
    for k in range(last, -1, -1):
        beneath = factor
        if k == last or layers[2, k] != layers[2, k + 1]:
            factor, below = below, factor
            _slowness_factor(layers[2, k], log_ratio, largest_log, exact, factor)
            for j in range(count):
                product = complex(laplace[0, j], laplace[1, j]) * complex(factor[0, j], factor[1, j])
                exponent[0, j], exponent[1, j] = product.real, product.imag
            largest_exponent = _largest(exponent)
        if k < last:
            _scaled_exp(-layers[0, k], exponent, largest_exponent, delay)
            _cross(layers[1, k], factor, layers[1, k + 1], beneath, delay, multiples, transmission, state)
        if station[k] >= 0 or k == last:
            for j in range(count):
                if station[k] >= 0:
                    for row in range(4):
                        out[station[k], row, j] = state[row, j]
                state[2, j], state[3, j] = 1.0, 0.0
    gain = 0.0
    for j in range(count):
        gain = max(gain, state[4, j])
    return gain


@compiled
def _cross(
    upper: float,
    upper_factor: Floats,
    lower: float,
    lower_factor: Floats,
    delay: Floats,
    multiples: float,
    transmission: float,
    state: Floats,
) -> None:
    """Move `state` up through one interface and the layer above it; `upper` and `lower` are 1/impedance."""
    for j in range(state.shape[1]):
        above = complex(upper * upper_factor[0, j], upper * upper_factor[1, j])
        beneath = complex(lower * lower_factor[0, j], lower * lower_factor[1, j])
        total = above + beneath
        r = (beneath - above) * total.conjugate() * (1 / (total.real**2 + total.imag**2))
        ratio, phase = complex(state[0, j], state[1, j]), complex(delay[0, j], delay[1, j])
        echo = multiples * r * ratio
        loop = 1 + echo
        down = (1 + transmission * r) * loop.conjugate() * (1 / (loop.real**2 + loop.imag**2))
        ratio = (r + (1 - transmission * r) * ratio * down) * (phase * phase)
        passed = complex(state[2, j], state[3, j]) * down * phase
        state[0, j], state[1, j], state[2, j], state[3, j] = ratio.real, ratio.imag, passed.real, passed.imag
        state[4, j] = max(state[4, j], echo.real**2 + echo.imag**2)
