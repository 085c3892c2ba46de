"""The first half of the log chain: from a well's curves to its dry rock.

A curve that the well has is used, gaps and all. One that it lacks is predicted, and `sources` says how.
"""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.data.well import Well
from qdesk.core.messages import Message, Weight
from qdesk.core.rock import moduli, petrophysics
from qdesk.core.rock.checked_logs import CheckedLogs, Fault
from qdesk.core.rock.lithology import brine_vs
from qdesk.core.rock.moduli import DryRock, reuss, voigt
from qdesk.core.rock.solid import RockModel, describe_solid, porosity_of

ASSUMED_SWIRR = 0.1
_GAS_BELOW_KG_M3 = 450.0


@dataclass(frozen=True, eq=False)
class Formation:
    """The rock at each depth, as it was logged."""

    depth_m: Floats
    dry: DryRock
    clay: Floats
    swirr: Floats
    sw: Floats
    permeability_md: Floats | None
    density_kg_m3: Floats
    fluid_kg_m3: Floats
    vp_m_s: Floats
    vs_m_s: Floats
    faults: Ints
    sources: dict[str, str]
    """For each output mnemonic: "measured", "predicted from …" or "assumed …"."""
    notes: tuple[str, ...]
    lithology: Ints
    is_reservoir: Bools
    mineral_kg_m3: Floats
    clay_kg_m3: float


def describe_formation(well: Well, model: RockModel, sw: Floats | None = None) -> Formation:
    """`sw` takes the place of the well's own saturation curve."""
    solid, logs = describe_solid(well, model)
    clay, mineral = solid.clay, solid.mineral
    sw = logs.measured("saturation", "SW") if sw is None else sw
    if sw is None:
        sw = logs.assume("SW", 1.0, "1 (brine)")
    brine, hydrocarbon = model.fluids.brine, model.fluids.named(model.in_place)
    fluid_pa = reuss(brine.modulus_pa, hydrocarbon.modulus_pa, sw)
    fluid_kg_m3 = voigt(brine.density_kg_m3, hydrocarbon.density_kg_m3, sw)
    vp, vs, density = logs.measured("vp", "VP"), logs.measured("vs", "VS"), logs.measured("density", "RHOB")
    porosity = porosity_of(logs, model, solid, fluid_pa, fluid_kg_m3)
    if density is None:
        density = voigt(fluid_kg_m3, mineral.density_kg_m3, porosity)
        logs.sources["RHOB"] = "predicted from porosity, minerals and fluid"
    vp_only = (vp is not None and vs is None) if model.vp_only is None else model.vp_only

    if vp is None:
        bulk_pa, shear_pa = moduli.pride_lee(mineral, porosity, model.consolidation)
        shear_pa = shear_pa if vs is None else density * vs**2
        dry = DryRock(porosity, bulk_pa, shear_pa, mineral.bulk_pa, mineral.shear_pa, vp_only)
        vp = np.sqrt(dry.filled_p_modulus_pa(fluid_pa) / density)
        vs = np.sqrt(shear_pa / density) if vs is None else vs
        for mnemonic in ("VP", "VS"):
            logs.sources.setdefault(mnemonic, "predicted from porosity and clay (Pride-Lee, Gassmann)")
    else:
        if vs is None:
            wet_kg_m3 = density + porosity * (brine.density_kg_m3 - fluid_kg_m3)
            dry_pa = moduli.gassmann_dry(density * vp**2, mineral.p_modulus_pa, fluid_pa, porosity)
            wet_pa = moduli.gassmann(dry_pa, mineral.p_modulus_pa, brine.modulus_pa, porosity)
            with np.errstate(invalid="ignore"):
                wet_vs = brine_vs(np.sqrt(wet_pa / wet_kg_m3), clay, solid.lithology)
                vs = wet_vs * np.sqrt(wet_kg_m3 / density)
            vs = np.where(sw == 1, brine_vs(vp, clay, solid.lithology), vs)
            logs.sources["VS"] = "predicted from Vp, clay and lithology (Greenberg-Castagna)"
            logs.flag(np.isfinite(dry_pa) & np.isnan(vs), Fault.DRY_ROCK)
        dry = moduli.drain(density * vp**2, density * vs**2, porosity, mineral, fluid_pa, vp_only)

    sound = dry.is_physical()
    logs.flag(np.isfinite(dry.bulk_pa + dry.shear_pa) & ~sound, Fault.DRY_ROCK)
    dry = DryRock(**{**vars(dry), "bulk_pa": np.where(sound, dry.bulk_pa, np.nan)})
    permeability_md = logs.read("permeability")
    if model.permeability_md is not None:
        permeability_md = np.full(len(clay), model.permeability_md)
    swirr = _swirr(logs, model, porosity, permeability_md)
    return Formation(
        well.depth_m, dry, clay, swirr, sw, permeability_md, density, fluid_kg_m3, vp, vs,
        logs.faults, logs.sources, tuple(logs.notes),
        solid.lithology, solid.is_reservoir(porosity, model), mineral.density_kg_m3, solid.clay_kg_m3,
    )  # fmt: skip


def hydrocarbon_from_density(well: Well, model: RockModel, sw: Floats | None = None) -> str | None:
    """Oil or gas, by the density that is left for it in the pay; None where the logs cannot tell."""
    solid, logs = describe_solid(well, model)
    sw = logs.read("saturation") if sw is None else sw
    porosity, density = logs.read("porosity"), logs.read("density")
    if sw is None or porosity is None or density is None:
        return None
    mineral_kg_m3 = solid.mineral.density_kg_m3
    rest_kg_m3 = density - (1 - porosity) * mineral_kg_m3 - porosity * sw * model.fluids.brine.density_kg_m3
    volume = porosity * (1 - sw)
    pay = np.isfinite(rest_kg_m3) & (volume > 0.05)
    if not pay.any():
        return None
    return "gas" if np.median(rest_kg_m3[pay] / volume[pay]) < _GAS_BELOW_KG_M3 else "oil"


def _swirr(logs: CheckedLogs, model: RockModel, porosity: Floats, permeability_md: Floats | None) -> Floats:
    if model.swirr is not None or permeability_md is None:
        return logs.assume("SWIRR", ASSUMED_SWIRR if model.swirr is None else model.swirr)
    logs.sources["SWIRR"] = "predicted from porosity and permeability (Timur)"
    swirr = petrophysics.timur_swirr(porosity, permeability_md)
    if outside := np.count_nonzero((swirr < 0) | (swirr > 1)):
        logs.notes.append(
            Message(
                f"Swirr is held at a limit at {outside} samples. Timur's relation falls outside 0 to 1 "
                "there; "
                "at 1 all the water is bound.",
                weight=Weight.NOTE,
            )
        )
    return np.clip(swirr, 0, 1)
