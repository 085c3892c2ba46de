"""The solid part of the rock at each depth, and the pore space in it."""

import dataclasses
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag, Message, Override, Remedy
from qdesk.core.rock import borehole, petrophysics
from qdesk.core.rock.checked_logs import VALID_RANGE, CheckedLogs, Fault
from qdesk.core.rock.fluids import Fluids
from qdesk.core.rock.lithology import GUESSED, LITHOLOGY_NAMES, SHALE_CLAY, Lithology, grains, guess_lithology
from qdesk.core.rock.moduli import CLAY, QUARTZ, Mineral, Values, mix_minerals
from qdesk.core.rock.zones import Zone, zone_of_samples

FROM_DENSITY = "predicted from density"
ASSUMED_POROSITY = 0.25
# Between these, a density porosity is within the error of the tool and the mineral.
_TIGHT_POROSITY = (-0.04, 0.02)
_LEAST_SHALE_POROSITY = 0.03
_HEAVIEST_CLAY_KG_M3 = 2900.0


@dataclass(frozen=True)
class RockModel:
    """What the logs do not say. None leaves a value to the well's curves."""

    grain: Mineral = QUARTZ
    """Of sand and shale."""
    clay: Mineral = CLAY
    fits_clay_density: bool = False
    """Make the clay heavier where the well's shales need it."""
    lithology: str = GUESSED
    zones: tuple[Zone, ...] = ()
    fluids: Fluids = field(default_factory=Fluids)
    in_place: str = "oil"
    """The hydrocarbon behind the well's own saturation."""
    consolidation: float = 4.4
    gamma_range: tuple[float, float] | None = None
    porosity: float | None = None
    permeability_md: float | None = None
    swirr: float | None = None
    vp_only: bool | None = None
    """None takes the Vp-only form where Vp is measured and Vs is not."""
    washout_m: float = np.inf
    clay_cutoff: float = SHALE_CLAY
    porosity_cutoff: float = 0.0


@dataclass(frozen=True, eq=False)
class Solid:
    clay: Floats
    lithology: Ints
    mineral: Mineral
    clay_kg_m3: float
    is_washed_out: Bools

    def is_reservoir(self, porosity: Floats, model: RockModel) -> Bools:
        # A cut-off above the shale's own lets shale in.
        is_shale = (self.lithology == Lithology.SHALE) & (model.clay_cutoff <= SHALE_CLAY)
        return (self.clay <= model.clay_cutoff) & (porosity >= model.porosity_cutoff) & ~is_shale


def describe_solid(well: Well, model: RockModel) -> tuple[Solid, CheckedLogs]:
    """The solid, and the record of the curves that were read for it."""
    solid, logs = _solid(well, dataclasses.replace(model, in_place=""))
    return solid, logs.copy()


# A dragged water line or Sw asks for the same solid at every move.
@lru_cache(maxsize=1)
def _solid(well: Well, model: RockModel) -> tuple[Solid, CheckedLogs]:
    logs = CheckedLogs(well)
    clay = _clay(logs, model)
    is_washed_out = borehole.washouts(well, model.washout_m)
    logs.flag(is_washed_out, Fault.WASHOUT)
    density = logs.read("density")
    density = None if density is None else np.where(is_washed_out, np.nan, density)
    if model.lithology == GUESSED:
        neutron, photoelectric = borehole.limestone_neutron(well), well.log("photoelectric")
        lithology = guess_lithology(well.depth_m, clay, logs.read("vp"), density, neutron, photoelectric)
        logs.sources["LITH"] = "predicted from the logs"
    else:
        lithology = np.full(len(clay), LITHOLOGY_NAMES.index(model.lithology))
        logs.sources["LITH"] = f"assumed {model.lithology}"
    is_given = np.full(len(clay), model.lithology != GUESSED)
    if zones := [zone for zone in model.zones if zone.lithology != GUESSED]:
        number = zone_of_samples(zones, well.depth_m)
        given = np.array([LITHOLOGY_NAMES.index(zone.lithology) for zone in zones])
        lithology = np.where(number >= 0, given[number], lithology)
        logs.sources["LITH"] += ", and given by zone"
        is_given |= number >= 0
    # Rock that the user calls shale is one, however clean its logs.
    clay = np.where(is_given & (lithology == Lithology.SHALE) & (clay <= SHALE_CLAY), 2 * SHALE_CLAY, clay)
    clay_mineral = model.clay
    if model.fits_clay_density and density is not None:
        clay_mineral = _heavy_enough(model, clay, density)
    mineral = mix_minerals(grains(lithology, model.grain), clay_mineral, clay)
    return Solid(clay, lithology, mineral, clay_mineral.density_kg_m3, is_washed_out), logs


def porosity_of(
    logs: CheckedLogs, model: RockModel, solid: Solid, fluid_pa: Values, fluid_kg_m3: Values
) -> Floats:
    """NaN in washouts, where the pad tools read mud."""
    return np.where(solid.is_washed_out, np.nan, _porosity(logs, model, solid, fluid_pa, fluid_kg_m3))


def _clay(logs: CheckedLogs, model: RockModel) -> Floats:
    if model.gamma_range is None and (clay := logs.measured("clay", "VCLAY")) is not None:
        return clay
    gamma = logs.read("gamma")
    if gamma is not None and np.isfinite(gamma).any():
        # Percentiles, so that one hot or washed-out sample does not set the shale or the sand line.
        sand, shale = model.gamma_range or np.nanpercentile(gamma, [1, 99])
        if shale > sand:
            logs.sources["VCLAY"] = f"predicted from gamma (sand {sand:.0f}, shale {shale:.0f} gAPI)"
            return petrophysics.clay_from_gamma(gamma, sand, shale)
    if (clay := logs.measured("clay", "VCLAY")) is not None:
        return clay
    return logs.assume("VCLAY", 0.0, "0 (clean rock)")


def _heavy_enough(model: RockModel, clay: Floats, density_kg_m3: Floats) -> Mineral:
    """The clay, with a density that leaves some pore space in all but the densest twentieth of the shale."""
    shale = (clay > SHALE_CLAY) & np.isfinite(density_kg_m3)
    if not shale.any():
        return model.clay
    pores, grain_kg_m3 = _LEAST_SHALE_POROSITY, model.grain.density_kg_m3
    solid_kg_m3 = (density_kg_m3[shale] - pores * model.fluids.brine.density_kg_m3) / (1 - pores)
    needed_kg_m3 = np.quantile(grain_kg_m3 + (solid_kg_m3 - grain_kg_m3) / clay[shale], 0.95)
    fitted_kg_m3 = np.clip(needed_kg_m3.round(-1), model.clay.density_kg_m3, _HEAVIEST_CLAY_KG_M3)
    return dataclasses.replace(model.clay, density_kg_m3=float(fitted_kg_m3))


def _porosity(
    logs: CheckedLogs, model: RockModel, solid: Solid, fluid_pa: Values, fluid_kg_m3: Values
) -> Floats:
    if model.porosity is not None:
        return logs.assume("PHI", model.porosity)
    if (porosity := logs.measured("porosity", "PHI")) is not None:
        return porosity
    density, vp, mineral = logs.read("density"), logs.read("vp"), solid.mineral

    def from_vp(vp_m_s: Floats, samples: Bools | slice) -> Floats:
        *moduli, pa, kg_m3 = (
            np.broadcast_to(each, vp_m_s.shape)[samples]
            for each in (*vars(mineral).values(), fluid_pa, fluid_kg_m3)
        )
        return petrophysics.sonic_porosity(vp_m_s[samples], Mineral(*moduli), pa, kg_m3, model.consolidation)

    if density is not None:
        logs.sources["PHI"] = FROM_DENSITY
        basis, porosity = density, petrophysics.density_porosity(density, mineral.density_kg_m3, fluid_kg_m3)
        least, most = _TIGHT_POROSITY
        if vp is not None and (tight := (porosity > least) & (porosity < most) & np.isfinite(vp)).any():
            porosity[tight] = np.fmax(porosity[tight], np.minimum(from_vp(vp, tight), 2 * most))
            logs.sources["PHI"] += f", and from Vp in the tightest {tight.mean():.1%}"
    elif vp is not None:
        logs.sources["PHI"] = "predicted from Vp (Pride-Lee, Gassmann)"
        basis, porosity = vp, from_vp(vp, slice(None))
    elif (porosity := logs.read("neutron")) is not None:
        logs.sources["PHI"] = "predicted from neutron, uncorrected for clay and gas"
        return porosity
    else:
        held = ", ".join(curve.mnemonic for curve in logs.well.curves) or "no curves"
        label = f"Predict the logs from a porosity of {ASSUMED_POROSITY}"
        raise InputError(
            "The well has no porosity curve, and no density, sonic or neutron to predict one from "
            f"(it has {held}). Name the curve (",
            Override("--curve"),
            " porosity=NAME), or type a porosity",
            Flag("--porosity"),
            Message(
                " to predict the rest from.", remedy=Remedy(label, {"--porosity": str(ASSUMED_POROSITY)})
            ),
        )
    low, high = VALID_RANGE["porosity"]
    sound = (porosity >= low) & (porosity <= high)
    has_logs = np.isfinite(basis + mineral.density_kg_m3 + fluid_kg_m3) & ~solid.is_washed_out
    logs.flag(has_logs & ~sound, Fault.POROSITY)
    return np.where(sound, porosity, np.nan)
