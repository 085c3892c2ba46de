"""Loss and dispersion against frequency: White's patches, Biot's flow and squirt flow.

Each gives a complex P modulus for waves that go as `exp(iωt)`, so loss makes its imaginary part positive.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from qdesk.core.rock.fluids import Fluid
from qdesk.core.rock.loss import MILLIDARCY_M2
from qdesk.core.rock.moduli import DryRock, Values, gassmann, reuss, voigt

VISCOSITIES_PA_S = {"brine": 1e-3, "oil": 3e-3, "gas": 2e-5}
_SIZES_M = np.geomspace(1e-4, 1e3, 141)


@dataclass(frozen=True, eq=False)
class PoreFluid:
    modulus_pa: Values
    density_kg_m3: Values
    viscosity_pa_s: Values

    @classmethod
    def named(cls, name: str, fluid: Fluid) -> "PoreFluid":
        return cls(fluid.modulus_pa, fluid.density_kg_m3, VISCOSITIES_PA_S[name])

    def mixed(self, other: "PoreFluid", share: Values) -> "PoreFluid":
        """A fine mixture with this share of itself: Wood's modulus, and a geometric mean of viscosities."""
        return PoreFluid(
            reuss(self.modulus_pa, other.modulus_pa, share),
            voigt(self.density_kg_m3, other.density_kg_m3, share),
            self.viscosity_pa_s**share * other.viscosity_pa_s ** (1 - share),
        )


@dataclass(frozen=True, eq=False)
class PorousRock:
    dry: DryRock
    brine: PoreFluid
    hydrocarbon: PoreFluid
    permeability_md: Values = 100.0
    swirr: Values = 0.0
    mineral_kg_m3: Values = 2650.0

    def fluid(self, sw: Values) -> PoreFluid:
        return self.brine.mixed(self.hydrocarbon, sw)

    def density_kg_m3(self, sw: Values) -> Values:
        return voigt(self.fluid(sw).density_kg_m3, self.mineral_kg_m3, self.dry.porosity)

    def filled(self, fluid_pa: Values) -> tuple[Values, Values, Values]:
        """Gassmann's bulk modulus, Biot's coefficient, and Biot's modulus of the pore space."""
        dry = self.dry
        biot = 1 - dry.bulk_pa / dry.mineral_bulk_pa
        storage_pa = 1 / (dry.porosity / fluid_pa + (biot - dry.porosity) / dry.mineral_bulk_pa)
        return dry.bulk_pa + biot**2 * storage_pa, biot, storage_pa


def inv_q(modulus_pa: Values) -> Values:
    return modulus_pa.imag / modulus_pa.real


def velocity_m_s(modulus_pa: Values, density_kg_m3: Values) -> Values:
    """The phase velocity."""
    return 1 / np.sqrt(density_kg_m3 / modulus_pa).real


def white(rock: PorousRock, sw: Values, frequency_hz: Values, size_m: Values) -> Values:
    """White's (1975) spheres of hydrocarbon in shells of brine, as Dutta and Odé (1979) corrected them.

    `size_m` is the shell's outer radius: half the distance between patches. The spheres keep the irreducible
    water, which does not flow. The modulus runs from Gassmann–Wood to Gassmann–Hill.
    """
    bound = np.minimum(sw, rock.swirr)
    share = np.clip((1 - sw) / np.maximum(1 - bound, 1e-12), 1e-12, 1 - 1e-9)
    omega, shear_pa = 2 * np.pi * frequency_hz, rock.dry.shear_pa
    inner_m = size_m * np.cbrt(share)
    k1, biot, storage1 = rock.filled(rock.fluid(bound).modulus_pa)
    k2, _, storage2 = rock.filled(rock.brine.modulus_pa)
    drag1, drag2 = (
        each.viscosity_pa_s / (rock.permeability_md * MILLIDARCY_M2)
        for each in (rock.hydrocarbon, rock.brine)
    )
    # The wavenumbers of pressure diffusion, and the impedances that it meets inside and outside the sphere.
    inward, outward = (
        np.sqrt(1j * omega * drag * bulk / (storage * rock.dry.bulk_pa))
        for drag, bulk, storage in ((drag1, k1, storage1), (drag2, k2, storage2))
    )
    core, shell = inward * inner_m, outward * (size_m - inner_m)
    impedance = inner_m * (
        drag1 * np.tanh(core) / _less_tanh(core)
        + drag2
        * (outward * size_m - np.tanh(shell))
        / (_less_tanh(shell) + np.tanh(shell) * outward**2 * inner_m * size_m)
    )
    stiff1, stiff2 = 3 * k1 + 4 * shear_pa, 3 * k2 + 4 * shear_pa
    coupling = k2 * stiff1 + 4 * shear_pa * (k1 - k2) * share
    sealed_pa = coupling / (stiff1 - 3 * (k1 - k2) * share)
    pressures = biot * (storage1 * stiff2 - storage2 * stiff1) / coupling
    strains = biot * (storage2 / k2 - storage1 / k1)
    flow = 3 * share * pressures * strains / (1j * omega * inner_m * impedance)
    return sealed_pa / (1 - sealed_pa * flow) + 4 / 3 * shear_pa


def size_of_greatest_loss_m(rock: PorousRock, frequency_hz: float, sw: Values = None) -> float:
    """The size at which White's patches lose most: at this Sw, or on average over all."""
    sw = np.linspace(rock.swirr, 1, 21)[1:-1] if sw is None else np.atleast_1d(sw)
    return float(_SIZES_M[inv_q(white(rock, sw, frequency_hz, _SIZES_M[:, None])).mean(axis=1).argmax()])


def biot(rock: PorousRock, sw: Values, frequency_hz: Values, tortuosity: float) -> Values:
    """Biot's (1956) fast wave, with the drag of round pores whose radius follows from the permeability."""
    fluid, porosity, omega = rock.fluid(sw), rock.dry.porosity, 2 * np.pi * frequency_hz
    permeability_m2, density = rock.permeability_md * MILLIDARCY_M2, rock.density_kg_m3(sw)
    bulk_pa, coefficient, storage_pa = rock.filled(fluid.modulus_pa)
    p_modulus_pa, coupling_pa = bulk_pa + 4 / 3 * rock.dry.shear_pa, coefficient * storage_pa
    radius_squared = 8 * tortuosity * permeability_m2 / porosity
    z = np.sqrt(-1j * omega * radius_squared * fluid.density_kg_m3 / fluid.viscosity_pa_s)
    drag = fluid.viscosity_pa_s * z * scipy.special.jve(1, z) / (4 * scipy.special.jve(2, z))
    inertia = tortuosity * fluid.density_kg_m3 / porosity - 1j * drag / (omega * permeability_m2)
    # The squared slowness solves a s⁴ + b s² + c = 0. This form of the smaller root loses no digits.
    a = coupling_pa**2 - storage_pa * p_modulus_pa
    b = p_modulus_pa * inertia + storage_pa * density - 2 * coupling_pa * fluid.density_kg_m3
    c = fluid.density_kg_m3**2 - density * inertia
    return -density * b * (1 + np.sqrt(1 - 4 * a * c / b**2)) / (2 * c)


def squirt(rock: PorousRock, sw: Values, frequency_hz: Values, crack_share: float, aspect: float) -> Values:
    """Flow between cracks and stiff pores, after Gurevich, Makarynska, de Paula and Pervukhina (2010).

    Cracks give `crack_share` of the compliance that the frame has beyond the stiffest of its porosity. The
    modulus runs from Gassmann's to that of Mavko and Jizba's wet frame.
    """
    dry, fluid = rock.dry, rock.fluid(sw)
    spare = 1 / dry.bulk_pa - 1 / ((1 - dry.porosity) * dry.mineral_bulk_pa)
    cracks = crack_share * np.minimum(spare, 15 / (4 * dry.shear_pa))
    crack_porosity = aspect * dry.mineral_bulk_pa * cracks
    viscous_pa = 3j * 2 * np.pi * frequency_hz * fluid.viscosity_pa_s / (8 * aspect**2)
    film_pa = 1 / (1 / viscous_pa + 1 / fluid.modulus_pa - 1 / dry.mineral_bulk_pa)
    stiffening = cracks - 1 / (1 / cracks + film_pa / crack_porosity)
    bulk_pa, shear_pa = 1 / (1 / dry.bulk_pa - stiffening), 1 / (1 / dry.shear_pa - 4 / 15 * stiffening)
    return gassmann(bulk_pa, dry.mineral_bulk_pa, fluid.modulus_pa, dry.porosity) + 4 / 3 * shear_pa


def _less_tanh(x: Values) -> Values:
    """`x − tanh x`, by its series where the two nearly cancel."""
    return np.where(np.abs(x) < 0.02, x**3 / 3 - 2 * x**5 / 15 + 17 * x**7 / 315, x - np.tanh(x))
