"""Sand, shale, limestone and dolomite: their grains, their Vs relations, and a first guess from the logs."""

import enum

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.rock.moduli import Mineral, reuss, voigt


class Lithology(enum.IntEnum):
    """A lithology log holds these values. Each rock is its grain mixed with the clay that the logs give."""

    SAND = 0
    SHALE = 1
    LIMESTONE = 2
    DOLOMITE = 3


LITHOLOGY_NAMES = tuple(each.name.lower() for each in Lithology)
GUESSED = "auto"
SHALE_CLAY = 0.4
"""Rock with more clay than this is shale."""
CALCITE = Mineral(76.8e9, 32e9, 2710.0)
DOLOMITE = Mineral(94.9e9, 45e9, 2870.0)

# Greenberg and Castagna's Vs of brine-filled rock: coefficients of 1, Vp and Vp², in m/s.
_VS_RELATIONS = np.array(
    [[-855.88, 0.80416, 0], [-867.35, 0.76969, 0], [-1030.49, 1.01677, -5.508e-5], [-77.75, 0.58321, 0]]
)
_BED_M = 1.5
_CLEAN_CLAY = 0.15
_SHALE_SEPARATION = 0.12
_CARBONATE_PHOTOELECTRIC = (4.3, 6.5)
_CARBONATE_VP_M_S, _CARBONATE_KG_M3 = 4900.0, 2560.0
_DOLOMITE_KG_M3 = 2790.0


def grains(lithology: Ints, sand: Mineral) -> Mineral:
    """The grain at each depth. The silt in a shale is the sand's grain."""
    presets = np.array([list(vars(each).values()) for each in (sand, sand, CALCITE, DOLOMITE)])
    return Mineral(*(column[lithology] for column in presets.T))


def brine_vs(vp_m_s: Floats, clay_fraction: Floats, lithology: Ints) -> Floats:
    """Vs in m/s of brine-filled rock (Greenberg and Castagna); NaN where Vp is too low for the relations."""
    of_grain = np.where(lithology == Lithology.SHALE, Lithology.SAND, lithology)
    grain, shale = (
        constant + vp_m_s * (linear + square * vp_m_s)
        for constant, linear, square in (_VS_RELATIONS[of_grain].T, _VS_RELATIONS[Lithology.SHALE])
    )
    shale = np.where(shale > 0, shale, np.nan)
    return (voigt(shale, grain, clay_fraction) + reuss(shale, grain, clay_fraction)) / 2


def guess_lithology(
    depth_m: Floats,
    clay: Floats,
    vp_m_s: Floats | None,
    density_kg_m3: Floats | None,
    neutron: Floats | None,
    photoelectric: Floats | None,
) -> Ints:
    """Carbonate where clean rock has calcite's photoelectric factor, or is faster and denser than sands are.

    It is dolomite where its grain density, from density and a limestone-scale neutron, is nearer 2,870 kg/m³.
    """
    vp_m_s, density_kg_m3, neutron, photoelectric = (
        np.full(len(depth_m), np.nan) if each is None else each
        for each in (vp_m_s, density_kg_m3, neutron, photoelectric)
    )
    low, high = _CARBONATE_PHOTOELECTRIC
    is_calcite = (clay < _CLEAN_CLAY) & (photoelectric > low) & (photoelectric < high)
    is_hard = (vp_m_s > _CARBONATE_VP_M_S) & ~(density_kg_m3 < _CARBONATE_KG_M3)
    by_density = (CALCITE.density_kg_m3 - density_kg_m3) / (CALCITE.density_kg_m3 - 1000)
    porosity = np.clip(np.nan_to_num((neutron + by_density) / 2), 0, 0.5)
    is_heavy = (clay < _CLEAN_CLAY) & ((density_kg_m3 - 1000 * porosity) / (1 - porosity) > _DOLOMITE_KG_M3)
    reach = _BED_M / 2
    first, last = (
        np.searchsorted(depth_m, depth_m - reach),
        np.searchsorted(depth_m, depth_m + reach, "right"),
    )

    def mostly(samples: Floats) -> Floats:
        # Single samples that change mineral would add false layering loss.
        running = np.concatenate([[0], np.cumsum(samples)])
        return 2 * (running[last] - running[first]) > last - first

    # Clay holds hydrogen, so shale reads far more porous by neutron than by density, whatever its gamma.
    is_shale = (clay > SHALE_CLAY) | (clay > _CLEAN_CLAY) & (neutron - by_density > _SHALE_SEPARATION)
    is_carbonate = mostly(is_calcite | is_hard)
    return np.select(
        [is_shale, is_carbonate & mostly(is_heavy & ~is_calcite), is_carbonate],
        [Lithology.SHALE, Lithology.DOLOMITE, Lithology.LIMESTONE],
        Lithology.SAND,
    )
