"""Words for a doubtful 1/Q: what is wrong, why, and what would help."""

import numpy as np

TYPICAL_INV_Q = 0.01
"""The loss that advice aims to resolve where the measured one is too small to aim at."""
LEAST_BELIEVABLE_Q = 5.0


def doubt(inv_q: float, inv_q_low: float, inv_q_high: float) -> str:
    """What the estimate and its 95% interval alone say against it; empty if nothing."""
    if not np.isfinite([inv_q, inv_q_low, inv_q_high]).all():
        return "not measured"
    if inv_q_high < 0:
        return "negative: high frequencies grow, which absorption cannot do"
    if inv_q_low <= 0:
        return (
            "not resolved: " + ("negative, and " if inv_q < 0 else "") + "the interval of 1/Q contains zero"
        )
    if inv_q > 1 / LEAST_BELIEVABLE_Q:
        return f"Q below {LEAST_BELIEVABLE_Q:g} is rarely absorption alone"
    return ""


def resolving_factor(half_width: float, expected_inv_q: float, power: float = 1.0) -> float:
    """How many times thicker an interval must be for its 95% half-width to be half of `expected_inv_q`.

    The half-width falls as thickness to the `power`: 1 for two wavelets, 1.5 for evenly spaced receivers.
    """
    return max(1.25, float(2 * half_width / expected_inv_q) ** (1 / power))


def rounded_up(value: float) -> float:
    """To two significant figures, as advice should be given."""
    step = 10 ** (np.floor(np.log10(value)) - 1)
    return float(np.ceil(value / step) * step)


def joined(*flags: str) -> str:
    return "; ".join(flag for flag in flags if flag)
