"""The constant-Q response that every model, estimator and filter shares."""

from typing import Literal, TypeAlias

import numpy as np

from qdesk.core.arrays import Complexes, Floats

Dispersion: TypeAlias = Literal["futterman", "kjartansson"]

SONIC_FREQUENCY_HZ = 12_500.0


def loss_exponent(frequency_hz: Floats, reference_hz: float) -> Complexes:
    """`2i f ln(f / f_ref) − π f`: the logarithm of the response, per second of t*.

    A delay is `exp(−2πi f t)`, so frequencies above the reference arrive early (Futterman).
    """
    positive_hz = np.where(frequency_hz > 0, frequency_hz, reference_hz)
    return frequency_hz * (2j * np.log(positive_hz / reference_hz) - np.pi)


def constant_q_response(frequency_hz: Floats, t_star_s: Floats | float, reference_hz: float) -> Complexes:
    """The causal filter of each t*, without the delay; frequency is the last axis."""
    return np.exp(np.asarray(t_star_s)[..., None] * loss_exponent(frequency_hz, reference_hz))


def kjartansson_exponent(frequency_hz: Floats, inv_q: Floats, reference_hz: float) -> Complexes:
    """`loss_exponent` under the exact constant-Q law, for each 1/Q above zero; frequency is the last axis.

    `Q · 2π f (i − (f / f_ref)^−γ (i + tan(πγ/2)))`, `γ = arctan(1/Q) / π`; Futterman's as Q grows.
    """
    inv_q = np.asarray(inv_q)[..., None]
    gamma = np.arctan(inv_q) / np.pi
    slowness = (np.where(frequency_hz > 0, frequency_hz, reference_hz) / reference_hz) ** -gamma
    return 2 * np.pi * frequency_hz * (1j - slowness * (1j + np.tan(np.pi * gamma / 2))) / inv_q
