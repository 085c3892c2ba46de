"""Clay, porosity and bound water from the logs that a well has."""

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.rock.moduli import Mineral, gassmann, pride_lee, voigt

LARGEST_SONIC_POROSITY = 0.6


def clay_from_gamma(gamma: Floats, sand_gamma: float, shale_gamma: float) -> Floats:
    """`V / (3 − 2V)` of the linear index V, which is 0 up to the sand line and 1 from the shale line."""
    index = np.clip((gamma - sand_gamma) / (shale_gamma - sand_gamma), 0, 1)
    return index / (3 - 2 * index)


def timur_swirr(porosity: Floats, permeability_md: Floats) -> Floats:
    """`11.59 φ^1.26 / k^0.35 − 0.01`. Tight rock comes out above 1: all its water is bound."""
    with np.errstate(divide="ignore"):
        return 11.59 * porosity**1.26 / permeability_md**0.35 - 0.01


def density_porosity(density_kg_m3: Floats, mineral_kg_m3: Floats, fluid_kg_m3: Floats | float) -> Floats:
    return (mineral_kg_m3 - density_kg_m3) / (mineral_kg_m3 - fluid_kg_m3)


def sonic_porosity(
    vp_m_s: Floats, mineral: Mineral, fluid_pa: Floats, fluid_kg_m3: Floats, consolidation: float
) -> Floats:
    """The porosity at which a Pride–Lee rock has this Vp; NaN where none up to 0.6 does."""
    porosity = np.full(len(vp_m_s), LARGEST_SONIC_POROSITY / 2)
    step = LARGEST_SONIC_POROSITY / 2
    for _ in range(20):
        bulk_pa, shear_pa = pride_lee(mineral, porosity, consolidation)
        p_modulus_pa = gassmann(bulk_pa, mineral.bulk_pa, fluid_pa, porosity) + 4 / 3 * shear_pa
        step /= 2
        porosity += step * np.sign(
            p_modulus_pa / voigt(fluid_kg_m3, mineral.density_kg_m3, porosity) - vp_m_s**2
        )
    return np.where((porosity > 2 * step) & (porosity < LARGEST_SONIC_POROSITY - 2 * step), porosity, np.nan)
