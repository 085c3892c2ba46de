"""What the filter does to each frequency at one t*."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from qdesk.core.arrays import Complexes, Floats
from qdesk.core.attenuation import kjartansson_exponent, loss_exponent

Mode: TypeAlias = Literal["both", "amplitude", "phase"]


@dataclass(frozen=True)
class QFilter:
    """Everything that defines the filter but t*."""

    dt_s: float
    mode: Mode = "both"
    max_gain_db: float = 30.0
    reference_hz: float | None = None
    """The frequency whose arrival times are kept; None for Nyquist."""
    forward: bool = False
    """Apply the loss, instead of undoing it."""
    kjartansson_path: tuple[tuple[float, float], ...] = ()
    """Pairs of t* and `∫ dt / Q²` along a typical path, for Kjartansson's law; empty for Futterman's."""

    @property
    def nyquist_hz(self) -> float:
        return 0.5 / self.dt_s

    def exponent(self, frequency_hz: Floats, t_star_s: Floats) -> Complexes:
        """The logarithm of the earth's response: t* × frequencies."""
        reference_hz = self.reference_hz or self.nyquist_hz
        if not self.kjartansson_path:
            return t_star_s[:, None] * loss_exponent(frequency_hz, reference_hz)
        # One Q with the path's ∫dt/Q and ∫dt/Q² matches its layers to second order in 1/Q.
        known_s, squares_s = np.transpose(self.kjartansson_path)
        within_s = np.clip(t_star_s, 1e-9, known_s[-1])
        inv_q = np.maximum(np.interp(within_s, known_s, squares_s) / within_s, 1e-6)
        return t_star_s[:, None] * kjartansson_exponent(frequency_hz, inv_q, reference_hz)

    def response(self, frequency_hz: Floats, t_star_s: Floats) -> Complexes:
        """t* × frequencies."""
        exponent = self.exponent(frequency_hz, t_star_s)
        loss = np.exp(exponent.real)
        amplitude = loss if self.forward else stabilised_gain(loss, self.max_gain_db)
        if self.mode == "amplitude":
            return amplitude.astype(complex)
        rotation = np.exp((1j if self.forward else -1j) * exponent.imag)
        return rotation if self.mode == "phase" else amplitude * rotation


def restored_below_hz(t_star_s: float, max_gain_db: float) -> float:
    """The highest frequency to which the stabilised gain gives back 95% of its amplitude."""
    peak = 10 ** (max_gain_db / 20)
    # The root of `β · gain(β) = 0.95`.
    scale = 0.05 * 4 * peak * (peak - 1)
    loss = 1.9 / (1 + np.sqrt(1 + 3.8 * scale))
    return float(-np.log(loss) / (np.pi * t_star_s)) if t_star_s > 0 else np.inf


def stabilised_gain(loss: Floats, max_gain_db: Floats | float) -> Floats:
    """`(β + σ²) / (β² + σ²)`: 1/β for a small loss, and 1 for a total one.

    Its peak is `G = (1 + √(1 + 1/σ²)) / 2`, so `σ² = 1 / (4 G (G − 1))`.
    """
    peak = 10 ** (max_gain_db / 20)
    per_sigma_squared = 4 * peak * (peak - 1)
    return (per_sigma_squared * loss + 1) / (per_sigma_squared * loss**2 + 1)
