"""A well's water saturation from its deep resistivity."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Bools, Floats
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag, Message, Override, Remedy, Weight
from qdesk.core.rock import borehole
from qdesk.core.rock.formation import hydrocarbon_from_density
from qdesk.core.rock.lithology import Lithology
from qdesk.core.rock.moduli import voigt
from qdesk.core.rock.resistivity import WaterLine, fit_water
from qdesk.core.rock.solid import FROM_DENSITY, RockModel, Solid, describe_solid, porosity_of
from qdesk.workflows.rock.water_settings import WaterSettings

USE_RESISTIVITY = Remedy("Get Sw from resistivity", {"--sw-from": "archie"})
_LEAST_SAMPLES = 5
_CLAY_ABOVE_CLEANEST = 0.1
_POROSITY_STEPS = 6
_PAY_SW = 0.6
_CROSSOVER_IN_GAS = 0.5


@dataclass(frozen=True, eq=False)
class Water:
    sw: Floats
    line: WaterLine
    in_place: str
    reason: str
    """How the hydrocarbon was chosen, if it was not given."""
    source: str
    warnings: tuple[str, ...]


def deep_resistivity(well: Well) -> Floats | None:
    values = well.log("resistivity")
    return None if values is None else np.where((values > 0) & np.isfinite(values), values, np.nan)


def water_from_resistivity(well: Well, model: RockModel, settings: WaterSettings, judge: bool) -> Water:
    """Rock that is no reservoir is wet. With `judge`, the logs in the pay choose between oil and gas."""
    rt = deep_resistivity(well)
    if rt is None:
        raise InputError(
            "Saturation from resistivity",
            Flag("--sw-from"),
            " needs a deep resistivity curve, and the well has none. Name it (",
            Override("--curve"),
            Message(" resistivity=NAME).", remedy=Remedy("Use the well's own Sw", {"--sw-from": "log"})),
        )
    (solid, logs), brine = describe_solid(well, model), model.fluids.brine
    porosity = porosity_of(logs, model, solid, brine.modulus_pa, brine.density_kg_m3)
    is_reservoir = solid.is_reservoir(porosity, model)
    rows = is_reservoir & np.isfinite(rt)
    line, warnings = _water_line(settings, solid, rt, porosity, well.depth_m, rows)
    sw = np.where(is_reservoir, np.nan, 1.0)
    sw[rows] = line.saturation(rt[rows], porosity[rows], solid.clay[rows], well.depth_m[rows])
    sw[sw > line.wet_above] = 1
    in_place, reason = model.in_place, ""
    if judge:
        in_place, reason = _hydrocarbon(well, model, solid, porosity, sw)
    if logs.sources["PHI"].startswith(FROM_DENSITY):
        # Lighter fluid means less porosity for the same density, and so more water: repeat until they agree.
        pay, light_kg_m3 = sw < 1, model.fluids.named(in_place).density_kg_m3
        mineral_kg_m3 = solid.mineral.density_kg_m3[pay]
        deficit_kg_m3 = porosity[pay] * (mineral_kg_m3 - brine.density_kg_m3)
        for _ in range(_POROSITY_STEPS):
            pores = deficit_kg_m3 / (mineral_kg_m3 - voigt(brine.density_kg_m3, light_kg_m3, sw[pay]))
            sw[pay] = line.saturation(rt[pay], pores, solid.clay[pay], well.depth_m[pay])
    source = f"predicted from resistivity ({settings.sw_from.title()}, Rw {line.rw_ohm_m:.3g} ohm.m)"
    return Water(sw, line, in_place, reason, source, warnings)


def _water_line(
    settings: WaterSettings, solid: Solid, rt: Floats, porosity: Floats, depth_m: Floats, rows: Bools
) -> tuple[WaterLine, tuple[str, ...]]:
    line = WaterLine(
        settings.rw or 1.0,
        settings.a,
        settings.m,
        settings.n,
        _shale_ohm_m(settings, solid, rt),
        settings.rw_depth,
        settings.wet_above or 1.0,
    )
    if settings.rw is not None:
        return line, ()
    if settings.wet is not None:
        rows = rows & (depth_m >= min(settings.wet)) & (depth_m <= max(settings.wet))
    rows = rows & np.isfinite(line.apparent_rw_ohm_m(rt, porosity, solid.clay, depth_m))
    if np.count_nonzero(rows) < _LEAST_SAMPLES:
        raise InputError(
            Message("The wet zone", Flag("--wet")) if settings.wet else "The well",
            " has too little reservoir rock with resistivity to fit a water line. Choose a wet sand, or "
            "type Rw",
            Flag("--rw"),
            ".",
        )
    rows &= solid.clay <= np.quantile(solid.clay[rows], 0.1) + _CLAY_ABOVE_CLEANEST
    if line.depth_m is None:
        line = dataclasses.replace(line, depth_m=float(np.median(depth_m[rows]).round()))
    apparent = line.apparent_rw_ohm_m(rt[rows], porosity[rows], solid.clay[rows], depth_m[rows])
    rw_ohm_m, wet_above = fit_water(apparent, line.n, all_wet=settings.wet is not None)
    line = dataclasses.replace(line, rw_ohm_m=rw_ohm_m, wet_above=settings.wet_above or round(wet_above, 2))
    guessed = Message(
        "Rw is a guess from the logs. It takes the most conductive clean rock as wet, and one water for the "
        "whole well: fresher water, cement or coal also read as pay. Fit it to a wet zone",
        Flag("--wet"),
        " near the target, or type it",
        Flag("--rw"),
        ".",
        weight=Weight.CAUTION,
    )
    return line, () if settings.wet else (guessed,)


def _shale_ohm_m(settings: WaterSettings, solid: Solid, rt: Floats) -> float | None:
    if settings.sw_from != "simandoux":
        return None
    if settings.r_shale is not None:
        return settings.r_shale
    shale = (solid.lithology == Lithology.SHALE) & np.isfinite(rt + solid.clay)
    if not shale.any():
        raise InputError(
            "Simandoux's equation needs the shale's resistivity",
            Flag("--r-shale"),
            Message(
                ", and the well has no shale. Type it.", remedy=Remedy("Use Archie", {"--sw-from": "archie"})
            ),
        )
    return float(np.median(rt[shale & (solid.clay >= np.quantile(solid.clay[shale], 0.75))]))


def _hydrocarbon(well: Well, model: RockModel, solid: Solid, porosity: Floats, sw: Floats) -> tuple[str, str]:
    if judged := hydrocarbon_from_density(well, model, sw):
        return judged, "judging by density"
    neutron = borehole.limestone_neutron(well)
    if (
        neutron is None
        or well.curve("density") is None
        or not (pay := (sw < _PAY_SW) & np.isfinite(neutron)).any()
    ):
        return "oil", "for want of evidence"
    apart = (porosity - borehole.neutron_porosity(neutron, solid.lithology))[pay]
    is_gas = np.mean(apart > borehole.LEAST_CROSSOVER) > _CROSSOVER_IN_GAS
    return (
        "gas" if is_gas else "oil"
    ), f"as neutron and density {'do' if is_gas else 'seldom'} cross over there"
