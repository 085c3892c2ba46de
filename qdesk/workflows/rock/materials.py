"""From a user's settings to the minerals and fluids of the model, in SI units."""

import dataclasses

from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.rock import fluids as batzle_wang
from qdesk.core.rock.fluids import FLUID_NAMES, Fluid, Fluids
from qdesk.core.rock.formation import hydrocarbon_from_density
from qdesk.core.rock.lithology import GUESSED
from qdesk.core.rock.moduli import CLAY, QUARTZ, Mineral
from qdesk.core.rock.solid import RockModel
from qdesk.core.rock.zones import Zone
from qdesk.workflows.rock.material_settings import FluidSettings
from qdesk.workflows.rock.settings import LogsSettings

GPA = 1e9
_GAS_BELOW_GPA = 0.3


def rock_model(well: Well, settings: LogsSettings, zones: tuple[Zone, ...]) -> tuple[RockModel, str]:
    """The model, and how its hydrocarbon in place was chosen."""
    solid = settings.minerals
    if solid.gamma_range and solid.gamma_range[0] >= solid.gamma_range[1]:
        raise InputError(
            "The sand's gamma", Flag("--gamma-range"), " must come first, and be below the shale's."
        )
    grain = Mineral(solid.k_grain * GPA, solid.g_grain * GPA, solid.rho_grain)
    model = RockModel(
        grain,
        Mineral(solid.k_clay * GPA, solid.g_clay * GPA, solid.rho_clay or CLAY.density_kg_m3),
        fits_clay_density=solid.rho_clay is None,
        # A typed grain holds throughout, and no guess replaces it.
        lithology="sand" if solid.lithology == GUESSED and grain != QUARTZ else solid.lithology,
        zones=zones,
        fluids=_fluids(settings.fluids),
        washout_m=settings.washout / 1000,
        clay_cutoff=settings.clay_cutoff,
        porosity_cutoff=settings.porosity_cutoff,
        consolidation=solid.consolidation,
        gamma_range=solid.gamma_range,
        porosity=settings.porosity,
        permeability_md=settings.permeability,
        swirr=settings.swirr,
        vp_only=None if settings.substitution == "auto" else settings.substitution == "vp-only",
    )
    in_place, reason = _in_place(well, settings, model)
    fluids = model.fluids
    if settings.fluids.k_hydrocarbon is not None:
        name = settings.fluid if settings.fluid in FLUID_NAMES[1:] else in_place
        fluid = Fluid(settings.fluids.k_hydrocarbon * GPA, fluids.named(name).density_kg_m3)
        fluids = (
            dataclasses.replace(fluids, oil=fluid)
            if name == "oil"
            else dataclasses.replace(fluids, gas=fluid)
        )
    if max(fluids.named(name).modulus_pa for name in FLUID_NAMES) >= min(solid.k_grain, solid.k_clay) * GPA:
        raise InputError(
            "The minerals",
            Flag("--k-grain, --k-clay"),
            " must be stiffer than the fluids. Moduli are in GPa.",
        )
    return dataclasses.replace(model, fluids=fluids, in_place=in_place), reason


def _in_place(well: Well, settings: LogsSettings, model: RockModel) -> tuple[str, str]:
    if settings.in_place != "auto":
        return settings.in_place, ""
    modulus_gpa = settings.fluids.k_hydrocarbon
    if modulus_gpa is not None and settings.fluid not in FLUID_NAMES[1:]:
        return ("gas" if modulus_gpa < _GAS_BELOW_GPA else "oil"), ""
    if judged := hydrocarbon_from_density(well, model):
        return judged, "judging by density"
    return "oil", "for want of evidence"


def _fluids(settings: FluidSettings) -> Fluids:
    usual = _at_conditions(settings)

    def typed(fluid: Fluid, modulus_gpa: float | None, density_kg_m3: float | None) -> Fluid:
        return Fluid(
            fluid.modulus_pa if modulus_gpa is None else modulus_gpa * GPA,
            fluid.density_kg_m3 if density_kg_m3 is None else density_kg_m3,
        )

    fluids = Fluids(
        typed(usual.brine, settings.k_brine, settings.rho_brine),
        typed(usual.oil, settings.k_oil, settings.rho_oil),
        typed(usual.gas, settings.k_gas, settings.rho_gas),
        usual.brine_viscosity_pa_s,
    )
    for name in FLUID_NAMES:
        if not (fluids.named(name).modulus_pa > 0 and fluids.named(name).density_kg_m3 >= 0):
            raise InputError(
                f"Batzle and Wang's fits give no {name} at these conditions. Type its properties",
                Flag(f"--k-{name}, --rho-{name}"),
                ".",
            )
    return fluids


def _at_conditions(settings: FluidSettings) -> Fluids:
    if settings.pressure is None and settings.temperature is None:
        return Fluids()
    if settings.pressure is None or settings.temperature is None:
        raise InputError(
            "Fluid properties need both the pore pressure",
            Flag("--pressure"),
            " and the temperature",
            Flag("--temperature"),
            ".",
        )
    pressure_pa, temperature_c, salinity = (
        settings.pressure * 1e6,
        settings.temperature,
        settings.salinity / 1e6,
    )
    return Fluids(
        batzle_wang.brine_at(pressure_pa, temperature_c, salinity),
        batzle_wang.oil_at(
            pressure_pa, temperature_c, settings.api, settings.gas_oil_ratio, settings.gas_gravity
        ),
        batzle_wang.gas_at(pressure_pa, temperature_c, settings.gas_gravity),
        batzle_wang.brine_viscosity_pa_s(temperature_c, salinity),
    )
