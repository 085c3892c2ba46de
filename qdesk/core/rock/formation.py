"""The first half of the log chain: from a well's curves to its dry rock.

A curve that the well has is used, gaps and all. One that it lacks is predicted, and `sources` says how.
"""

import enum
from dataclasses import dataclass, field

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag, Override
from qdesk.core.rock import moduli, petrophysics
from qdesk.core.rock.fluids import Fluids
from qdesk.core.rock.moduli import CLAY, QUARTZ, DryRock, Mineral, reuss, voigt

ASSUMED_SWIRR = 0.1
_GAS_BELOW_KG_M3 = 450.0
# What a rock can have; a value outside is a tool's fault or a wrong unit.
_VALID_RANGE = {
    "vp": (300.0, 9000.0),
    "vs": (30.0, 5500.0),
    "density": (1000.0, 4500.0),
    "porosity": (1e-9, 0.9),
    "neutron": (1e-9, 0.9),
    "clay": (0.0, 1.0),
    "saturation": (0.0, 1.0),
    "permeability": (0.0, 1e6),
    "gamma": (0.0, 5000.0),
}


class Fault(enum.IntFlag):
    """Why a sample has no attenuation, or a doubtful one. The FLAG curve holds their sum."""

    LOG = 1
    POROSITY = 2
    DRY_ROCK = 4
    SHEAR_LOSS = 8


@dataclass(frozen=True)
class RockModel:
    """What the logs do not say. None leaves a value to the well's curves."""

    grain: Mineral = QUARTZ
    clay: Mineral = CLAY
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


def describe_formation(well: Well, model: RockModel) -> Formation:
    logs = _Logs(well)
    clay = _clay(logs, model)
    mineral = moduli.mix_minerals(model.grain, model.clay, clay)
    sw = logs.measured("saturation", "SW")
    if sw is None:
        sw = logs.assume("SW", 1.0, "1 (brine)")
    brine, hydrocarbon = model.fluids.brine, model.fluids.named(model.in_place)
    fluid_pa = reuss(brine.modulus_pa, hydrocarbon.modulus_pa, sw)
    fluid_kg_m3 = voigt(brine.density_kg_m3, hydrocarbon.density_kg_m3, sw)
    vp, vs, density = logs.measured("vp", "VP"), logs.measured("vs", "VS"), logs.measured("density", "RHOB")
    porosity = _porosity(logs, model, mineral, density, vp, fluid_pa, fluid_kg_m3)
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
                wet_vs = moduli.greenberg_castagna_vs(np.sqrt(wet_pa / wet_kg_m3), clay)
                vs = wet_vs * np.sqrt(wet_kg_m3 / density)
            vs = np.where(sw == 1, moduli.greenberg_castagna_vs(vp, clay), vs)
            logs.sources["VS"] = "predicted from Vp and clay (Greenberg-Castagna)"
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
    )  # fmt: skip


def hydrocarbon_from_density(well: Well, model: RockModel) -> str | None:
    """Oil or gas, by the density that is left for it in the pay; None where the logs cannot tell."""
    logs = _Logs(well)
    sw, porosity, density = logs.read("saturation"), logs.read("porosity"), logs.read("density")
    if sw is None or porosity is None or density is None:
        return None
    mineral_kg_m3 = voigt(model.clay.density_kg_m3, model.grain.density_kg_m3, _clay(logs, model))
    rest_kg_m3 = density - (1 - porosity) * mineral_kg_m3 - porosity * sw * model.fluids.brine.density_kg_m3
    volume = porosity * (1 - sw)
    pay = np.isfinite(rest_kg_m3) & (volume > 0.05)
    if not pay.any():
        return None
    return "gas" if np.median(rest_kg_m3[pay] / volume[pay]) < _GAS_BELOW_KG_M3 else "oil"


class _Logs:
    """A well's curves, with a record of what was wrong with them and what stood in for them."""

    def __init__(self, well: Well) -> None:
        self.well = well
        self.faults = np.zeros(len(well.depth_m), dtype=np.uint8)
        self.sources: dict[str, str] = {}
        self.notes: list[str] = []

    def read(self, role: str) -> Floats | None:
        values = self.well.log(role)
        if values is None:
            return None
        low, high = _VALID_RANGE[role]
        outside = (values < low) | (values > high)
        # A slowness of zero or less has no velocity, and is a fault rather than a gap.
        slowness = self.well.curve({"vp": "sonic", "vs": "shear_sonic"}.get(role, ""))
        if role in ("vp", "vs") and slowness and not self.well.curve(role):
            outside |= slowness.values <= 0
        if outside.any():
            self.flag(outside, Fault.LOG)
            self.notes.append(
                f"{outside.sum()} samples of the {role} log are outside what a rock can have "
                f"({'above ' * (0 < low < 1e-3)}{round(low, 3):g} to {high:g}), and are left as gaps. "
                "If most are, check the curve's unit."
            )
        return np.where(outside, np.nan, values.astype(float))

    def measured(self, role: str, mnemonic: str) -> Floats | None:
        values = self.read(role)
        if values is not None:
            self.sources[mnemonic] = "measured"
        return values

    def assume(self, mnemonic: str, value: float, words: str = "") -> Floats:
        self.sources[mnemonic] = f"assumed {words or format(value, 'g')}"
        return np.full(len(self.faults), value)

    def flag(self, samples: Bools, fault: Fault) -> None:
        self.faults[samples] |= np.uint8(fault)


def _clay(logs: _Logs, model: RockModel) -> Floats:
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


def _porosity(
    logs: _Logs,
    model: RockModel,
    mineral: Mineral,
    density: Floats | None,
    vp: Floats | None,
    fluid_pa: Floats,
    fluid_kg_m3: Floats,
) -> Floats:
    if model.porosity is not None:
        return logs.assume("PHI", model.porosity)
    if (porosity := logs.measured("porosity", "PHI")) is not None:
        return porosity
    if density is not None:
        logs.sources["PHI"] = "predicted from density"
        basis, porosity = density, petrophysics.density_porosity(density, mineral.density_kg_m3, fluid_kg_m3)
    elif vp is not None:
        logs.sources["PHI"] = "predicted from Vp (Pride-Lee, Gassmann)"
        basis = vp
        porosity = petrophysics.sonic_porosity(vp, mineral, fluid_pa, fluid_kg_m3, model.consolidation)
    elif (porosity := logs.read("neutron")) is not None:
        logs.sources["PHI"] = "predicted from neutron, uncorrected for clay and gas"
        return porosity
    else:
        held = ", ".join(curve.mnemonic for curve in logs.well.curves) or "no curves"
        raise InputError(
            "The well has no porosity curve, and no density, sonic or neutron to predict one from "
            f"(it has {held}). Name the curve (",
            Override("--curve"),
            " porosity=NAME), or type a porosity",
            Flag("--porosity"),
            " to predict the rest from.",
        )
    low, high = _VALID_RANGE["porosity"]
    sound = (porosity >= low) & (porosity <= high)
    logs.flag(np.isfinite(basis + mineral.density_kg_m3 + fluid_kg_m3) & ~sound, Fault.POROSITY)
    return np.where(sound, porosity, np.nan)


def _swirr(logs: _Logs, model: RockModel, porosity: Floats, permeability_md: Floats | None) -> Floats:
    if model.swirr is not None or permeability_md is None:
        return logs.assume("SWIRR", ASSUMED_SWIRR if model.swirr is None else model.swirr)
    logs.sources["SWIRR"] = "predicted from porosity and permeability (Timur)"
    swirr = petrophysics.timur_swirr(porosity, permeability_md)
    if outside := np.count_nonzero((swirr < 0) | (swirr > 1)):
        logs.notes.append(
            f"Timur's irreducible saturation falls outside 0 to 1 at {outside} samples, and is held at that "
            "limit: at 1 all the water is bound."
        )
    return np.clip(swirr, 0, 1)
