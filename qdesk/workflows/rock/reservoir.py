"""The one rock whose curve turns 1/Q into saturation."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.modelling.thin_layers import Bedding
from qdesk.core.rock.moduli import DryRock
from qdesk.core.rock.saturation import Patches, SaturationCurve
from qdesk.core.rock.zones import Zone
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.rock.curves import RockLogs
from qdesk.workflows.rock.materials import GPA
from qdesk.workflows.rock.typical import check_frame

_ROCK, _PATCHES, _MEASURED = "Reservoir", "Patches", "Measured loss"


def _is_white(settings: "SaturationSettings", data: Mapping[str, Any]) -> bool:
    return settings.patch_model == "white"


def _modulus(default: float, label: str, help: str) -> float:
    return option(default, label, help, unit="GPa", above=0, maximum=400, required=True, section=_ROCK)


@stored("scattering-settings")
@dataclass(frozen=True)
class ScatteringSettings:
    bed_variance: float = option(
        0.0,
        "Impedance variance",
        "Variance of ln(impedance) among thin beds, whose scattering is taken off the measured 1/Q.",
        minimum=0,
        maximum=1,
    )
    bed_thickness: float = option(3.0, "Bed thickness", "Mean thickness of those beds.", unit="m", above=0)
    wavelength: float = option(
        80.0, "Wavelength", "Velocity over the frequency at which Q was measured.", unit="m", above=0
    )

    @property
    def inv_q(self) -> float:
        # At one hertz, a velocity is a wavelength.
        return float(Bedding(self.bed_variance, self.bed_thickness, self.wavelength).inv_q(1.0))


@stored("saturation-settings")
@dataclass(frozen=True)
class SaturationSettings:
    porosity: float = option(
        0.3,
        "Porosity",
        "Porosity of the reservoir, as a fraction.",
        above=0,
        maximum=0.9,
        required=True,
        section=_ROCK,
    )
    k_dry: float = _modulus(2.6, "Dry K", "Bulk modulus of the dry rock: the curve KDRY of `qdesk logs`.")
    g_dry: float = _modulus(3.2, "Dry G", "Shear modulus of the dry rock: the curve MU of `qdesk logs`.")
    k_mineral: float = _modulus(
        36.08, "Mineral K", "Bulk modulus of the solid: the curve KMIN of `qdesk logs`."
    )
    k_brine: float = _modulus(2.64, "Brine K", "Bulk modulus of the brine.")
    k_hydrocarbon: float = _modulus(0.08, "Hydrocarbon K", "Bulk modulus of the oil or gas.")
    swirr: float = option(
        0.0,
        "Irreducible Sw",
        "Water that cannot move.",
        minimum=0,
        maximum=0.99,
        slider=(0, 0.99),
        section=_ROCK,
    )
    background: float = option(
        0.0,
        "Background 1/Q",
        "Loss of the same rock when full of brine, which is taken off the measured 1/Q.",
        minimum=0,
        maximum=0.5,
        section=_MEASURED,
    )
    interval: int | None = option(
        None,
        "Interval",
        "The one interval to use, by its number in the Q table.",
        minimum=1,
        unset="all",
        section=_MEASURED,
    )
    intrinsic: bool = option(
        False,
        "Intrinsic loss alone",
        "Use the intrinsic 1/Q, where the stratigraphic loss has been split off.",
        section=_MEASURED,
    )
    means: bool = option(
        False,
        "Survey means",
        "Give a row for each survey and interval, from its mean 1/Q over positions.",
        section=_MEASURED,
    )
    sensitivity: bool = option(
        False,
        "Sensitivity",
        "Add the Sw that follows from 10% lower porosity, dry moduli, fluid moduli or mineral modulus, and "
        "from ignoring scattering.",
        section=_MEASURED,
    )
    patch_model: str = option(
        "peak",
        "Model",
        "The greatest loss that patches can give, or White's spheres, whose uncertain size widens the "
        "interval.",
        choices=("peak", "white"),
        choice_labels={"peak": "Peak loss", "white": "White's spheres"},
        section=_PATCHES,
    )
    patch_size: float | None = option(
        None,
        "Patch size",
        "Half the distance between patches; automatic is the size that loses most.",
        unit="m",
        minimum=1e-4,
        maximum=1000,
        section=_PATCHES,
        applies=_is_white,
    )
    patch_spread: float = option(
        2.0,
        "Patch size spread",
        "Patches may be up to this many times larger or smaller.",
        minimum=1,
        maximum=100,
        section=_PATCHES,
        applies=_is_white,
    )
    permeability: float = option(
        100.0,
        "Permeability",
        "Of the reservoir.",
        unit="mD",
        minimum=1e-4,
        maximum=1e5,
        section=_PATCHES,
        applies=_is_white,
    )
    frequency: float = option(
        30.0,
        "Frequency",
        "At which Q was measured.",
        unit="Hz",
        minimum=0.1,
        maximum=1e5,
        section=_PATCHES,
        applies=_is_white,
    )
    scattering: ScatteringSettings = option(
        ScatteringSettings(), "Thin-layer scattering", "Shapiro's loss in thin beds.", advanced=True
    )

    @property
    def other_loss(self) -> float:
        """The part of a measured 1/Q that is not the patches'."""
        return self.background + self.scattering.inv_q

    @property
    def is_example(self) -> bool:
        return all(getattr(self, n) == getattr(SaturationSettings, n) for n in ("porosity", "k_dry", "g_dry"))

    def curve(self) -> SaturationCurve:
        check_frame(self.porosity, self.k_dry, self.k_mineral)
        if not self.k_hydrocarbon < self.k_brine < self.k_mineral:
            raise InputError(
                "The hydrocarbon",
                Flag("--k-hydrocarbon"),
                " must be softer than the brine",
                Flag("--k-brine"),
                ", and the brine softer than the mineral",
                Flag("--k-mineral"),
                ". Moduli are in GPa.",
            )
        rock = DryRock(self.porosity, self.k_dry * GPA, self.g_dry * GPA, self.k_mineral * GPA)
        patches = Patches(self.patch_size, self.patch_spread, self.frequency, self.permeability)
        return SaturationCurve(
            rock,
            self.swirr,
            self.k_brine * GPA,
            self.k_hydrocarbon * GPA,
            patches if self.patch_model == "white" else None,
        )


def with_rock_of(settings: SaturationSettings, logs: RockLogs, zone: Zone) -> SaturationSettings:
    """The settings with a zone's median rock, and its usual hydrocarbon or else gas."""
    depth_m = logs.well.depth_m
    sound = (
        (depth_m >= zone.top_m)
        & (depth_m <= zone.base_m)
        & np.isfinite(logs.values("INVQP") + logs.values("SWIRR"))
    )
    if not sound.any():
        raise InputError(f"The logs give no rock in {zone.title}. Choose another zone.")

    def typical(values: Floats) -> float:
        return float(f"{np.median(values[sound]):.4g}")

    counts = np.bincount(logs.values("FLUID")[sound].astype(int), minlength=3)
    brine_pa, oil_pa, gas_pa = logs.fluid_properties[:, 0]
    return replace(
        settings,
        porosity=typical(logs.values("PHI")),
        k_dry=typical(logs.values("KDRY")),
        g_dry=typical(logs.values("MU")),
        k_mineral=typical(logs.values("KMIN")),
        k_brine=float(brine_pa / GPA),
        k_hydrocarbon=float((oil_pa if counts[1] > counts[2] else gas_pa) / GPA),
        swirr=typical(logs.values("SWIRR")),
        background=typical(logs.values("INVQP") - logs.values("INVQPATCH")),
    )
