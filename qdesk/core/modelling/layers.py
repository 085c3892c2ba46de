"""A flat-layered earth, and how its slowness depends on frequency."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np

from qdesk.core.arrays import Complexes, Floats, Ints
from qdesk.core.attenuation import SONIC_FREQUENCY_HZ, Dispersion
from qdesk.core.errors import InputError


@dataclass(frozen=True, eq=False)
class Layers:
    """One value a layer. The first layer's top is the surface, at depth 0; the last is a half-space."""

    top_m: Floats
    vp_m_s: Floats
    density_kg_m3: Floats
    inv_qp: Floats
    vs_m_s: Floats | None = None
    inv_qs: Floats | None = None
    reference_hz: float = SONIC_FREQUENCY_HZ
    """The frequency at which the velocities hold."""
    dispersion: Dispersion = "kjartansson"

    def __post_init__(self) -> None:
        if len(self.top_m) == 0 or self.top_m[0] != 0 or not (np.diff(self.top_m) > 0).all():
            raise InputError("Layers must start at depth 0, and each needs a positive thickness.")
        for name, values in (("velocity", self.vp_m_s), ("density", self.density_kg_m3)):
            if not (np.isfinite(values) & (values > 0)).all():
                raise InputError(f"Every layer needs a positive {name}.")

    def __len__(self) -> int:
        return len(self.top_m)

    @property
    def thickness_m(self) -> Floats:
        """Zero for the half-space."""
        return np.diff(self.top_m, append=self.top_m[-1])

    def index_at(self, depth_m: Floats) -> Ints:
        """The layer at each depth; an interface belongs to the layer beneath it."""
        return np.maximum(np.searchsorted(self.top_m, depth_m, side="right") - 1, 0)

    def integral(self, per_metre: Floats, depth_m: Floats) -> Floats:
        """The integral, from the surface to each depth, of a quantity that is constant in each layer."""
        above = np.r_[0, np.cumsum(per_metre * self.thickness_m)]
        index = self.index_at(depth_m)
        return above[index] + per_metre[index] * (depth_m - self.top_m[index])

    def p_slowness(self, frequency_hz: float | None = None) -> Floats:
        """One over the phase velocity, by default at the reference frequency."""
        at_hz = np.array([frequency_hz or self.reference_hz])
        return self.slowness_factor(self.inv_qp, at_hz)[:, 0].real / self.vp_m_s

    def time_s(self, depth_m: Floats, frequency_hz: float | None = None) -> Floats:
        """The vertical one-way time of a P wave."""
        return self.integral(self.p_slowness(frequency_hz), depth_m)

    def t_star_s(self, depth_m: Floats, frequency_hz: float | None = None) -> Floats:
        """The vertical one-way `∫ dt / Q` of a P wave."""
        return self.integral(self.p_slowness(frequency_hz) * self.inv_qp, depth_m)

    def slowness_factor(self, inv_q: Floats, frequency_hz: Complexes) -> Complexes:
        """Complex slowness times the velocity at the reference, as layers × frequencies.

        With `L = ln(i f / f_ref)` it is `1 − L / πQ` (Futterman) or `exp(−γL) / cos(πγ/2)`,
        `γ = arctan(1/Q) / π` (Kjartansson).
        """
        log_ratio = np.log(1j * frequency_hz / self.reference_hz)
        if self.dispersion == "futterman":
            return 1 - inv_q[:, None] * log_ratio / np.pi
        gamma = np.arctan(inv_q)[:, None] / np.pi
        return np.exp(-gamma * log_ratio) / np.cos(np.pi * gamma / 2)

    def split_at(self, depth_m: Floats) -> "Layers":
        """The same earth, with an interface at each of these depths too."""
        top_m = np.union1d(self.top_m, depth_m)
        index = self.index_at(top_m)
        columns: dict[str, Any] = {
            name: value[index] for name, value in vars(self).items() if isinstance(value, np.ndarray)
        }
        return dataclasses.replace(self, **{**columns, "top_m": top_m})

    def lossless(self) -> "Layers":
        none = np.zeros(len(self))
        return dataclasses.replace(self, inv_qp=none, inv_qs=None if self.inv_qs is None else none)
