"""The second half of the log chain: fill the dry rock with fluid, and find its velocities and losses."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Bools, Floats, Ints
from qdesk.core.rock import loss
from qdesk.core.rock.checked_logs import Fault
from qdesk.core.rock.fluids import FLUID_NAMES, Fluids
from qdesk.core.rock.formation import Formation
from qdesk.core.rock.moduli import DryRock, Values, reuss, voigt

LARGEST_SOUND_SHEAR_LOSS = 0.2


@dataclass(frozen=True)
class LossModel:
    background: float = 0.01
    window_m: float = 15.0
    frequency_hz: float = 30.0
    patch_size_m: float | None = None
    """None puts the patchy loss at its peak, whatever the frequency."""


@dataclass(frozen=True, eq=False)
class Response:
    """The fluid-filled rock at each depth."""

    vp_m_s: Floats
    vs_m_s: Floats
    density_kg_m3: Floats
    patchy: Floats
    layering: Floats
    inv_qp: Floats
    inv_qs: Floats
    critical_patch_m: Floats | None
    faults: Ints


def respond(
    formation: Formation, fluids: Fluids, model: LossModel, fluid: Ints, sw: Floats, substituted: Bools
) -> Response:
    """The logs with the hydrocarbon `fluid` (an index of `FLUID_NAMES`) at water saturation `sw`.

    `1/Qp = patchy + layering + background`, and `1/Qs = (layering + background) / R` of the brine-filled
    rock, so 1/Qs does not depend on the fluid. Samples not `substituted` keep their logged velocities.
    """
    dry, brine = formation.dry, fluids.brine
    hydrocarbon_pa = np.array([fluids.named(name).modulus_pa for name in FLUID_NAMES])[fluid]
    hydrocarbon_kg_m3 = np.array([fluids.named(name).density_kg_m3 for name in FLUID_NAMES])[fluid]
    added_kg_m3 = dry.porosity * (voigt(brine.density_kg_m3, hydrocarbon_kg_m3, sw) - formation.fluid_kg_m3)
    density = np.where(substituted, formation.density_kg_m3 + added_kg_m3, formation.density_kg_m3)
    p_modulus_pa = dry.filled_p_modulus_pa(reuss(brine.modulus_pa, hydrocarbon_pa, sw))

    # Brine-filled rock has no patches, whether or not its bound water is known.
    patchy, mixed = np.where(np.isfinite(dry.bulk_pa), 0.0, np.nan), np.flatnonzero(sw != 1)
    patchy[mixed] = loss.patchy_loss(
        dry.take(mixed), sw[mixed], formation.swirr[mixed], brine.modulus_pa, hydrocarbon_pa[mixed]
    )
    critical_m = None
    if formation.permeability_md is not None:
        critical_m = loss.critical_patch_size_m(
            formation.permeability_md,
            dry.porosity,
            brine.modulus_pa,
            fluids.brine_viscosity_pa_s,
            model.frequency_hz,
        )
        if model.patch_size_m is not None:
            patchy = patchy * loss.fraction_of_peak(model.patch_size_m, np.maximum(critical_m, 1e-12))
    layering = loss.layering_loss(dry, brine.modulus_pa, formation.depth_m, model.window_m)
    inv_qs = shear_loss(dry, brine.modulus_pa, layering + model.background)
    doubtful = np.isfinite(layering) & ~(inv_qs <= LARGEST_SOUND_SHEAR_LOSS)
    with np.errstate(invalid="ignore"):
        vp_m_s = np.where(substituted, np.sqrt(p_modulus_pa / density), formation.vp_m_s)
        vs_m_s = np.where(substituted, np.sqrt(dry.shear_pa / density), formation.vs_m_s)
    return Response(
        vp_m_s,
        vs_m_s,
        density,
        patchy,
        layering,
        patchy + layering + model.background,
        inv_qs,
        critical_m,
        formation.faults | np.where(doubtful, Fault.SHEAR_LOSS.value, 0).astype(np.uint8),
    )


def shear_loss(dry: DryRock, brine_pa: Values, brine_inv_qp: Values) -> Values:
    """1/Qs, from the 1/Qp that the rock has when full of brine."""
    return brine_inv_qp / loss.brine_loss_ratio(dry.filled_p_modulus_pa(brine_pa) / dry.shear_pa)


def crossplot_position(
    dry: DryRock, sw: Values, swirr: Values, brine_pa: Values, hydrocarbon_pa: Values, brine_inv_qp: Values
) -> tuple[Values, Values, Values]:
    """Vp/Vs, 1/Qp and 1/Qs of a model rock, with the patchy loss at its peak."""
    p_modulus_pa = dry.filled_p_modulus_pa(reuss(brine_pa, hydrocarbon_pa, sw))
    return (
        np.sqrt(p_modulus_pa / dry.shear_pa),
        brine_inv_qp + loss.patchy_loss(dry, sw, swirr, brine_pa, hydrocarbon_pa),
        shear_loss(dry, brine_pa, brine_inv_qp),
    )
