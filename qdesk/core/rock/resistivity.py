"""Water saturation from deep resistivity, and the water line of a Pickett plot."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.rock.moduli import Values
from qdesk.core.stored import stored

_SURFACE_C, _GRADIENT_C_M, _ARPS_C = 10.0, 0.025, 21.5
_NEWTON_STEPS = 8
# Wet rock is taken to lie within this factor of the lowest tenth of apparent Rw.
_WET_REACH = 2.5
_SCATTERS_IN_WET_ROCK = 2.5


@stored("water-line")
@dataclass(frozen=True)
class WaterLine:
    """Simandoux's `1/Rt = φ^m Sw^n / (a Rw) + Vclay Sw / Rshale`, which is Archie's with no Rshale."""

    rw_ohm_m: float
    a: float = 1.0
    m: float = 2.0
    n: float = 2.0
    shale_ohm_m: float | None = None
    depth_m: float | None = None
    """Where Rw holds; elsewhere it follows the temperature. None keeps it the same at all depths."""
    wet_above: float = 1.0
    """A higher Sw is within the scatter of wet rock, and is taken as 1."""

    def cooling(self, depth_m: Floats) -> Values:
        """Rw at these depths over Rw at the line's own (Arps), for 10 °C at the surface and 25 °C a km."""
        if self.depth_m is None:
            return 1.0
        here, there = (
            _SURFACE_C + _ARPS_C + _GRADIENT_C_M * np.maximum(z, 0) for z in (self.depth_m, depth_m)
        )
        return here / there

    def resistivity_ohm_m(self, porosity: Values, sw: float = 1.0) -> Values:
        """Of clean rock, at the line's own depth."""
        return self.a * self.rw_ohm_m / (porosity**self.m * sw**self.n)

    def saturation(self, rt_ohm_m: Floats, porosity: Floats, clay: Floats, depth_m: Floats) -> Floats:
        """Sw by the equation, up to 1."""
        water = 1 / (self.resistivity_ohm_m(porosity) * self.cooling(depth_m))
        sw = np.minimum((water * rt_ohm_m) ** (-1 / self.n), 1)
        if self.shale_ohm_m is None:
            return sw
        shale = clay / self.shale_ohm_m
        # The conductivity is convex in Sw, so Newton's steps fall steadily from above.
        sw = np.minimum(sw, 1 / np.maximum(shale * rt_ohm_m, 1))
        for _ in range(_NEWTON_STEPS):
            slope = water * sw ** (self.n - 1)
            sw = np.minimum(sw - ((slope + shale) * sw - 1 / rt_ohm_m) / (self.n * slope + shale), 1)
        return sw

    def apparent_rw_ohm_m(self, rt_ohm_m: Floats, porosity: Floats, clay: Floats, depth_m: Floats) -> Floats:
        """The Rw that would make each sample wet; NaN where its clay alone conducts more than it does."""
        water = 1 / rt_ohm_m - (0 if self.shale_ohm_m is None else clay / self.shale_ohm_m)
        return porosity**self.m / (self.a * np.where(water > 0, water, np.nan) * self.cooling(depth_m))


def fit_water(apparent_rw_ohm_m: Floats, n: float, all_wet: bool) -> tuple[float, float]:
    """Rw, and the least Sw that the scatter of wet rock reaches.

    Hydrocarbon only raises the apparent Rw, so the scatter is judged from the samples below the line.
    """
    logs = np.log(apparent_rw_ohm_m)
    wet = logs if all_wet else logs[logs <= np.quantile(logs, 0.1) + np.log(_WET_REACH)]
    centre = np.median(wet)
    scatter = 1.4826 * np.median(centre - wet[wet <= centre])
    return float(np.exp(centre)), float(np.exp(-_SCATTERS_IN_WET_ROCK * scatter / n))
