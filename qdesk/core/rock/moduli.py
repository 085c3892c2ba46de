"""Elastic moduli of minerals, dry rock and fluid-filled rock."""

import dataclasses
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints

Values: TypeAlias = Any
"""A number or an array: these formulas serve one rock and a whole log alike."""


@dataclass(frozen=True)
class Mineral:
    bulk_pa: Values
    shear_pa: Values
    density_kg_m3: Values

    @property
    def p_modulus_pa(self) -> Values:
        return self.bulk_pa + 4 / 3 * self.shear_pa


QUARTZ = Mineral(37e9, 44e9, 2650.0)
CLAY = Mineral(21e9, 7e9, 2600.0)


def reuss(first: Values, second: Values, first_fraction: Values) -> Values:
    """The harmonic mean, which is also the modulus of finely mixed fluids."""
    return 1 / (first_fraction / first + (1 - first_fraction) / second)


def voigt(first: Values, second: Values, first_fraction: Values) -> Values:
    return second + first_fraction * (first - second)


def mix_minerals(grain: Mineral, clay: Mineral, clay_fraction: Values) -> Mineral:
    """Hill's average of the moduli: midway between Voigt's and Reuss's."""

    def hill(of_clay: Values, of_grain: Values) -> Values:
        return (voigt(of_clay, of_grain, clay_fraction) + reuss(of_clay, of_grain, clay_fraction)) / 2

    return Mineral(
        hill(clay.bulk_pa, grain.bulk_pa),
        hill(clay.shear_pa, grain.shear_pa),
        voigt(clay.density_kg_m3, grain.density_kg_m3, clay_fraction),
    )


def gassmann(dry_pa: Values, mineral_pa: Values, fluid_pa: Values, porosity: Values) -> Values:
    """`K = Kd + a² / (φ/Kf + (a − φ)/Ks)`, `a = 1 − Kd/Ks`. With P moduli it is the Vp-only form."""
    biot = 1 - dry_pa / mineral_pa
    return dry_pa + biot**2 / (porosity / fluid_pa + (biot - porosity) / mineral_pa)


def gassmann_dry(filled_pa: Values, mineral_pa: Values, fluid_pa: Values, porosity: Values) -> Values:
    """The dry modulus that `gassmann` takes to `filled_pa`."""
    contrast = porosity * (mineral_pa / fluid_pa - 1)
    return (filled_pa * (contrast + 1) - mineral_pa) / (contrast - 1 + filled_pa / mineral_pa)


def pride_lee(mineral: Mineral, porosity: Values, consolidation: float) -> tuple[Values, Values]:
    """Dry `K = Ks (1 − φ) / (1 + αφ)` and `G = Gs (1 − φ) / (1 + γαφ)`, with `γ = (1 + 2α) / (1 + α)`."""
    softening = consolidation * porosity
    gamma = (1 + 2 * consolidation) / (1 + consolidation)
    return (
        mineral.bulk_pa * (1 - porosity) / (1 + softening),
        mineral.shear_pa * (1 - porosity) / (1 + gamma * softening),
    )


def poisson_ratio(vp_vs: Values) -> Values:
    return (vp_vs**2 - 2) / (2 * (vp_vs**2 - 1))


@dataclass(frozen=True, eq=False)
class DryRock:
    """A rock without its fluid."""

    porosity: Values
    bulk_pa: Values
    shear_pa: Values
    mineral_bulk_pa: Values
    mineral_shear_pa: Values = 0.0
    """Needed by the Vp-only form and by the layering loss alone."""
    vp_only: Values = False
    """Substitute fluids in the P modulus (Mavko, Chan and Mukerji), which does not lean on Vs."""

    @property
    def p_modulus_pa(self) -> Values:
        return self.bulk_pa + 4 / 3 * self.shear_pa

    @property
    def mineral_p_modulus_pa(self) -> Values:
        return self.mineral_bulk_pa + 4 / 3 * self.mineral_shear_pa

    def filled_p_modulus_pa(self, fluid_pa: Values) -> Values:
        dry_pa, mineral_pa = self._substituted_pa
        return gassmann(dry_pa, mineral_pa, fluid_pa, self.porosity) + (self.p_modulus_pa - dry_pa)

    def is_physical(self) -> Bools:
        """Whether the frame has strength, and is softer than its own mineral."""
        dry_pa, mineral_pa = self._substituted_pa
        return (dry_pa < mineral_pa) & (self.bulk_pa > 0) & (self.shear_pa > 0)

    @property
    def _substituted_pa(self) -> tuple[Values, Values]:
        """The dry and mineral moduli that go into Gassmann's equation."""
        if not np.any(self.vp_only):
            return self.bulk_pa, self.mineral_bulk_pa
        share = 4 / 3 * self.vp_only
        return self.bulk_pa + share * self.shear_pa, self.mineral_bulk_pa + share * self.mineral_shear_pa

    def take(self, samples: Ints) -> "DryRock":
        logs = {name: value[samples] for name, value in vars(self).items() if np.ndim(value)}
        return dataclasses.replace(self, **logs)


def drain(
    p_modulus_pa: Floats,
    shear_pa: Floats,
    porosity: Floats,
    mineral: Mineral,
    fluid_pa: Floats,
    vp_only: bool,
) -> DryRock:
    """The dry rock behind measured moduli."""
    if vp_only:
        bulk_pa = gassmann_dry(p_modulus_pa, mineral.p_modulus_pa, fluid_pa, porosity) - 4 / 3 * shear_pa
    else:
        bulk_pa = gassmann_dry(p_modulus_pa - 4 / 3 * shear_pa, mineral.bulk_pa, fluid_pa, porosity)
    return DryRock(porosity, bulk_pa, shear_pa, mineral.bulk_pa, mineral.shear_pa, vp_only)
