"""What a user says about a well's rock and fluids."""

from dataclasses import dataclass

from qdesk.core.messages import Flag, Message
from qdesk.core.rock.fluids import FLUID_NAMES
from qdesk.core.rock.zones import AS_LOGGED, DEFAULT_SW, ZONE_FLUIDS
from qdesk.core.settings import option
from qdesk.core.stored import stored


def _modulus(default: float | None, label: str, help: str, most: float = 400, **details: object) -> float:
    return option(default, label, help, unit="GPa", above=0, maximum=most, **details)


def _density(default: float | None, label: str, help: str, least: float, most: float) -> float:
    return option(default, label, help, unit="kg/m³", minimum=least, maximum=most)


@stored("rock-minerals")
@dataclass(frozen=True)
class MineralSettings:
    k_grain: float = _modulus(
        37.0, "Grain K", "Bulk modulus of the grains: quartz 37, calcite 77, dolomite 95."
    )
    g_grain: float = _modulus(
        44.0, "Grain G", "Shear modulus of the grains: quartz 44, calcite 32, dolomite 45."
    )
    rho_grain: float = _density(
        2650.0,
        "Grain density",
        "Density of the grains: quartz 2650, calcite 2710, dolomite 2870.",
        1500,
        6000,
    )
    k_clay: float = _modulus(21.0, "Clay K", "Bulk modulus of the clay.")
    g_clay: float = _modulus(7.0, "Clay G", "Shear modulus of the clay.")
    rho_clay: float = _density(2600.0, "Clay density", "Density of the clay.", 1500, 6000)
    consolidation: float = option(
        4.4,
        "Consolidation",
        "Pride and Lee's α, for wells with no sonic: about 2 for cemented rock and 20 for loose sand.",
        above=0,
        maximum=100,
    )
    gamma_range: tuple[float, float] | None = option(
        None,
        "Sand, shale gamma",
        "Gamma of clean sand and of shale; giving them overrides the well's own clay curve.",
        unit="gAPI",
        minimum=0,
    )


@stored("rock-fluids")
@dataclass(frozen=True)
class FluidSettings:
    k_brine: float | None = _modulus(None, "Brine K", "Bulk modulus of brine; automatic is 2.54.", 10)
    k_oil: float | None = _modulus(None, "Oil K", "Bulk modulus of oil; automatic is 1.41.", 10)
    k_gas: float | None = _modulus(None, "Gas K", "Bulk modulus of gas; automatic is 0.08.", 10)
    k_hydrocarbon: float | None = _modulus(
        None,
        "Hydrocarbon K",
        Message(
            "Bulk modulus of the oil or gas put in as the fluid",
            Flag("--fluid"),
            ", or else of the one in place.",
        ),
        10,
        in_form=False,
    )
    rho_brine: float | None = _density(
        None, "Brine density", "Density of brine; automatic is 1040.", 700, 1500
    )
    rho_oil: float | None = _density(None, "Oil density", "Density of oil; automatic is 824.", 300, 1200)
    rho_gas: float | None = _density(None, "Gas density", "Density of gas; automatic is 200.", 0, 1000)
    pressure: float | None = option(
        None,
        "Pore pressure",
        "With a temperature, makes the automatic fluid properties those of Batzle and Wang.",
        unit="MPa",
        minimum=0.1,
        maximum=100,
        unset="none",
    )
    temperature: float | None = option(
        None,
        "Temperature",
        "With a pressure, makes the automatic fluid properties those of Batzle and Wang.",
        unit="°C",
        minimum=0,
        maximum=250,
        unset="none",
    )
    salinity: float = option(
        50_000.0,
        "Salinity",
        "Sodium chloride in the brine, by weight.",
        unit="ppm",
        minimum=0,
        maximum=320_000,
    )
    api: float = option(32.0, "Oil gravity", "API gravity of the oil.", unit="°API", minimum=5, maximum=80)
    gas_oil_ratio: float = option(
        0.0, "Gas–oil ratio", "Gas dissolved in the oil; 0 is dead oil.", unit="L/L", minimum=0, maximum=600
    )
    gas_gravity: float = option(
        0.6, "Gas gravity", "Density of the gas over that of air.", minimum=0.55, maximum=1.8
    )


@stored("rock-loss")
@dataclass(frozen=True)
class LossSettings:
    background: float = option(
        0.01,
        "Background 1/Q",
        "P-wave loss of the brine-filled rock from other causes.",
        above=0,
        maximum=0.5,
    )
    window: float = option(
        15.0, "Layering window", "Depth over which beds exchange fluid.", unit="m", above=0, maximum=1000
    )
    frequency: float = option(
        30.0, "Frequency", "Frequency of the critical patch size and the patchy loss.", unit="Hz", above=0
    )
    patch_size: float | None = option(
        None,
        "Patch size",
        "Size of the brine patches; the critical size gives the greatest loss.",
        unit="m",
        above=0,
        maximum=10_000,
        unset="critical",
    )


@stored("logs-settings")
@dataclass(frozen=True)
class LogsSettings:
    fluid: str = option(
        AS_LOGGED, "Fluid", "The fluid to substitute wherever no zone names one.", choices=ZONE_FLUIDS
    )
    sw: float | None = option(
        None,
        "Water saturation",
        f"Sw after substitution, never below the irreducible; automatic is {DEFAULT_SW} with oil or gas.",
        minimum=0,
        maximum=1,
        slider=(0, 1),
    )
    swirr: float | None = option(
        None,
        "Irreducible Sw",
        "Water that cannot move; automatic is Timur's from permeability, or else 0.1.",
        minimum=0,
        maximum=1,
    )
    in_place: str = option(
        "auto",
        "Hydrocarbon in place",
        "What fills the pores where the well's own Sw is below 1; auto judges by density.",
        choices=("auto", *FLUID_NAMES[1:]),
    )
    porosity: float | None = option(
        None, "Porosity", "One porosity for the whole well, in place of its curves.", above=0, maximum=0.9
    )
    predict_gaps: bool = option(
        False,
        "Predict curves in their gaps",
        "Where a curve is null, predict it as if the well lacked it; the curve PREDICTED marks those depths.",
    )
    classify: bool = option(
        False, "Fluid probabilities", "Add the probability of brine, oil and gas at each depth."
    )
    spread: float = option(
        0.1,
        "Parameter spread",
        "Relative standard deviation of porosity and moduli, for the probabilities.",
        minimum=0,
        maximum=0.5,
        advanced=True,
    )
    clay_cutoff: float = option(
        1.0,
        "Clay cut-off",
        "Rock with more clay than this keeps the fluid that it was logged with.",
        minimum=0,
        maximum=1,
        advanced=True,
    )
    permeability: float | None = option(
        None,
        "Permeability",
        "One permeability for the whole well, in place of its curve.",
        unit="mD",
        above=0,
        advanced=True,
    )
    substitution: str = option(
        "auto",
        "Substitution",
        "Gassmann's equation or its Vp-only form; auto takes Vp-only where there is Vp but no Vs.",
        choices=("auto", "gassmann", "vp-only"),
        advanced=True,
    )
    zones: tuple[str, ...] = option(
        (),
        "Zones",
        Message(
            "Zones as TOP:BASE:FLUID:SW, separated by commas; TOP and BASE are metres, or names of tops",
            Flag("--tops"),
            ".",
        ),
        unset="none",
        in_form=False,
    )
    polygons: tuple[str, ...] = option(
        (),
        "Polygons",
        "Crossplot polygons as FLUID:XCURVE:YCURVE:X1:Y1:X2:Y2:X3:Y3…, separated by commas; they make "
        "the curve CLASS.",
        unset="none",
        in_form=False,
    )
    minerals: MineralSettings = option(MineralSettings(), "Minerals", "The solid rock.", advanced=True)
    fluids: FluidSettings = option(FluidSettings(), "Fluids", "The pore fluids.", advanced=True)
    loss: LossSettings = option(LossSettings(), "Loss model", "The attenuation model.", advanced=True)
