"""The demo's geology: a faulted anticline of sands and shales, with gas above a flat contact."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.modelling.layers import Layers
from qdesk.core.rock.fluids import Fluids
from qdesk.core.rock.moduli import CLAY, QUARTZ, gassmann, mix_minerals, pride_lee, reuss, voigt


@dataclass(frozen=True)
class Formation:
    name: str
    top_m: float
    """At the well."""
    q: float
    clay: float
    porosity: float
    bed_m: float
    """The mean thickness of a bed."""
    porosity_spread: float


FORMATIONS = (
    Formation("Cover", 0, 70, 0.55, 0.40, 12, 0.010),
    Formation("Upper shale", 300, 100, 0.65, 0.27, 9, 0.014),
    Formation("Banded beds", 700, 80, 0.35, 0.22, 2.5, 0.033),
    Formation("Seal", 1100, 120, 0.70, 0.17, 9, 0.006),
    Formation("Reservoir", 1400, 110, 0.12, 0.33, 8, 0.003),
    Formation("Lower shale", 1700, 90, 0.60, 0.13, 9, 0.010),
    Formation("Tight sand", 2000, 150, 0.10, 0.13, 12, 0.018),
)
RESERVOIR = 4
GAS_CONTACT_M = 1600.0
GAS_Q = 20.0
GAS_SW = 0.49
"""At which patches give this sand its `GAS_Q`."""
WELL_X_M = 2200.0
"""Along the line, which runs east from `ORIGIN_M`."""
ORIGIN_M = (450_000.0, 6_200_000.0)

_FAULT_AT_SURFACE_M = 2900.0
_FAULT_RUN_PER_DEPTH = 0.45
_FAULT_THROW_M = 75.0
_RELIEF_M = 225.0
_FOLD_WIDTH_M = 650.0
_DEEPEST_M = 3600.0
_SIDEWAYS_CHANGE = 0.3
_CONSOLIDATION = 7.0


@dataclass(frozen=True, eq=False)
class Column:
    """The rock under one point: one value a bed."""

    layers: Layers
    formation: Ints
    clay: Floats
    porosity: Floats
    gas: Bools

    def top_m(self, formation: int) -> float:
        return float(self.layers.top_m[np.argmax(self.formation >= formation)])

    def mean_inv_q(self, top_m: Floats, base_m: Floats) -> Floats:
        """The true intrinsic 1/Q of each interval, weighted by travel time."""
        layers = self.layers
        return (layers.t_star_s(base_m) - layers.t_star_s(top_m)) / (
            layers.time_s(base_m) - layers.time_s(top_m)
        )


class Earth:
    def __init__(self, seed: int = 1) -> None:
        random = np.random.default_rng(seed)
        bases_m = [each.top_m for each in FORMATIONS[1:]] + [_DEEPEST_M]
        tops_m = []
        for each, base_m in zip(FORMATIONS, bases_m, strict=True):
            thickness = 0.3 + random.exponential(0.7, round((base_m - each.top_m) / each.bed_m))
            tops_m.append(
                each.top_m + (base_m - each.top_m) * (np.cumsum(thickness) - thickness) / thickness.sum()
            )
        self._top_m = np.round(np.concatenate(tops_m), 3)
        self._formation = np.repeat(np.arange(len(FORMATIONS)), [len(each) for each in tops_m])
        count = len(self._top_m)
        # Each bed thickens and thins in porosity along the line, at its own wavelength.
        self._phase = random.uniform(0, 2 * np.pi, count)
        self._wavelength_m = random.uniform(1200, 4000, count)
        self._size = np.clip(random.normal(size=count), -2.2, 2.2) * np.sqrt(2)

    def column(self, x_m: float = WELL_X_M) -> Column:
        top_m, bed, sealed = self._beds_at(x_m)
        formation = self._formation[bed]
        q, clay, porosity, spread = (
            np.array([getattr(each, name) for each in FORMATIONS])[formation]
            for name in ("q", "clay", "porosity", "porosity_spread")
        )
        here, at_well = (
            np.sin(self._phase[bed] + 2 * np.pi * x / self._wavelength_m[bed]) for x in (x_m, WELL_X_M)
        )
        departure = spread * self._size[bed] * (at_well + _SIDEWAYS_CHANGE * (here - at_well))
        porosity, clay = porosity + departure, np.clip(clay + 2.5 * departure, 0.02, 0.95)
        gas = (formation == RESERVOIR) & (top_m < GAS_CONTACT_M) & sealed
        vp_m_s, vs_m_s, density = _elastic(clay, porosity, np.where(gas, GAS_SW, 1.0))
        # Gas patches take energy from P waves alone.
        layers = Layers(top_m, vp_m_s, density, 1 / np.where(gas, GAS_Q, q), vs_m_s, 1.3 / q)
        return Column(layers, formation, clay, porosity, gas)

    def _beds_at(self, x_m: float) -> tuple[Floats, Ints, Bools]:
        """The top of each layer, its bed, and whether it lies on the fault's trapping side."""
        flank = 1 - np.exp(-(((x_m - WELL_X_M) / _FOLD_WIDTH_M) ** 2))
        growth = np.minimum(self._top_m / FORMATIONS[RESERVOIR].top_m, 1.15)
        footwall_m = self._top_m + _RELIEF_M * flank * growth
        hanging_m = footwall_m + _FAULT_THROW_M * np.sqrt(growth)
        fault_m = max((x_m - _FAULT_AT_SURFACE_M) / _FAULT_RUN_PER_DEPTH, 0.0)
        above, below = hanging_m[hanging_m < fault_m], footwall_m[footwall_m >= fault_m]
        top_m = np.unique(np.r_[above, below, min(fault_m, _DEEPEST_M), GAS_CONTACT_M])
        in_footwall = top_m >= fault_m
        beds = (np.searchsorted(wall_m, top_m, "right") - 1 for wall_m in (footwall_m, hanging_m))
        return top_m, np.where(in_footwall, *beds), in_footwall


def _elastic(clay: Floats, porosity: Floats, sw: Floats) -> tuple[Floats, Floats, Floats]:
    """Vp, Vs and density, from Pride and Lee's dry frame and Gassmann's equation."""
    mineral, brine, gas = mix_minerals(QUARTZ, CLAY, clay), Fluids().named("brine"), Fluids().named("gas")
    dry_pa, shear_pa = pride_lee(mineral, porosity, _CONSOLIDATION)
    bulk_pa = gassmann(dry_pa, mineral.bulk_pa, reuss(brine.modulus_pa, gas.modulus_pa, sw), porosity)
    density = voigt(voigt(brine.density_kg_m3, gas.density_kg_m3, sw), mineral.density_kg_m3, porosity)
    return np.sqrt((bulk_pa + 4 / 3 * shear_pa) / density), np.sqrt(shear_pa / density), density
