"""What a user says about a well's rock and fluids."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from qdesk.core.messages import Flag, Message
from qdesk.core.rock.fluids import FLUID_NAMES
from qdesk.core.rock.lithology import GUESSED, SHALE_CLAY
from qdesk.core.rock.zones import (
    AS_LOGGED,
    DEFAULT_SW,
    FLUID_LABELS,
    LITHOLOGY_LABELS,
    ZONE_FLUIDS,
    ZONE_LITHOLOGIES,
)
from qdesk.core.settings import Applies, option
from qdesk.core.stored import stored

_SUBSTITUTION, _RESERVOIR, _CLASSES = "Substitution", "Reservoir", "Probabilities"


def _has(*roles: str) -> Applies:
    return lambda settings, data: data.get("well") is None or any(map(data["well"].curve, roles))


def _uses_resistivity(settings: "WaterSettings", data: Mapping[str, Any]) -> bool:
    return settings.sw_from != "log"


def _at_conditions(settings: "FluidSettings", data: Mapping[str, Any]) -> bool:
    return settings.pressure is not None or settings.temperature is not None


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
    rho_clay: float | None = _density(
        None,
        "Clay density",
        "Density of the clay; automatic is 2600, or more if the shales need it.",
        1500,
        6000,
    )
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
        applies=_has("gamma"),
    )
    lithology: str = option(
        GUESSED,
        "Lithology",
        "The rock wherever no zone names one. The grain below is that of sand and shale; typing one stops "
        "the guess.",
        choices=ZONE_LITHOLOGIES,
        choice_labels=LITHOLOGY_LABELS,
    )


@stored("rock-water")
@dataclass(frozen=True)
class WaterSettings:
    sw_from: str = option(
        "log",
        "Sw from",
        "The well's own saturation curve (or brine, if it has none), or an equation on its deep resistivity.",
        choices=("log", "archie", "simandoux"),
        choice_labels={"log": "The well's Sw curve", "archie": "Archie", "simandoux": "Simandoux"},
    )
    rw: float | None = option(
        None,
        "Rw",
        "Resistivity of the formation water; automatic fits it to the wet zone, or to the most conductive "
        "clean rock.",
        unit="ohm.m",
        minimum=1e-4,
        maximum=1000,
        applies=_uses_resistivity,
    )
    wet: tuple[float, float] | None = option(
        None,
        "Wet zone",
        "Top and base of rock known to hold water, to which Rw is fitted.",
        unit="m",
        unset="none",
        applies=lambda settings, data: _uses_resistivity(settings, data) and settings.rw is None,
    )
    a: float = option(
        1.0,
        "Tortuosity factor a",
        "Archie's a.",
        minimum=0.1,
        maximum=10,
        advanced=True,
        applies=_uses_resistivity,
    )
    m: float = option(2.0, "Cementation m", "Archie's m.", minimum=1, maximum=4, applies=_uses_resistivity)
    n: float = option(
        2.0,
        "Saturation exponent n",
        "Archie's n.",
        minimum=1,
        maximum=6,
        advanced=True,
        applies=_uses_resistivity,
    )
    r_shale: float | None = option(
        None,
        "Shale resistivity",
        "For Simandoux's equation; automatic is the median of the well's most clay-rich shale.",
        unit="ohm.m",
        minimum=0.01,
        maximum=10_000,
        applies=lambda settings, data: settings.sw_from == "simandoux",
    )
    rw_depth: float | None = option(
        None,
        "Depth of Rw",
        "Where Rw holds; elsewhere it follows a gradient of 25 °C a km. Without it, a typed Rw holds at "
        "all depths.",
        unit="m",
        minimum=0,
        maximum=20_000,
        advanced=True,
        applies=_uses_resistivity,
    )
    wet_above: float | None = option(
        None,
        "Wet above Sw",
        "A higher Sw is taken as 1. Automatic is the scatter of wet rock about a fitted line, and 1 with a "
        "typed Rw.",
        above=0,
        maximum=1,
        advanced=True,
        applies=_uses_resistivity,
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
        applies=_at_conditions,
    )
    api: float = option(
        32.0,
        "Oil gravity",
        "API gravity of the oil.",
        unit="°API",
        minimum=5,
        maximum=80,
        applies=_at_conditions,
    )
    gas_oil_ratio: float = option(
        0.0,
        "Gas–oil ratio",
        "Gas dissolved in the oil; 0 is dead oil.",
        unit="L/L",
        minimum=0,
        maximum=600,
        applies=_at_conditions,
    )
    gas_gravity: float = option(
        0.6,
        "Gas gravity",
        "Density of the gas over that of air.",
        minimum=0.55,
        maximum=1.8,
        applies=_at_conditions,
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
        AS_LOGGED,
        "Fluid",
        "The fluid to put in reservoir rock wherever no zone names one.",
        choices=ZONE_FLUIDS,
        choice_labels=FLUID_LABELS,
        section=_SUBSTITUTION,
    )
    sw: float | None = option(
        None,
        "Water saturation",
        f"Sw after substitution, never below the irreducible; automatic is {DEFAULT_SW} with oil or gas.",
        minimum=0,
        maximum=1,
        slider=(0, 1),
        section=_SUBSTITUTION,
        applies=lambda settings, data: settings.fluid != "brine",
    )
    swirr: float | None = option(
        None,
        "Irreducible Sw",
        "Water that cannot move; automatic is Timur's from permeability, or else 0.1.",
        section=_RESERVOIR,
        advanced=True,
        minimum=0,
        maximum=1,
    )
    in_place: str = option(
        "auto",
        "Hydrocarbon in place",
        "What fills the pores where the well's own Sw is below 1; auto judges by density and neutron.",
        choices=("auto", *FLUID_NAMES[1:]),
        section=_RESERVOIR,
        advanced=True,
    )
    porosity: float | None = option(
        None,
        "Porosity",
        "One porosity for the whole well, in place of its curves.",
        above=0,
        maximum=0.9,
        section=_RESERVOIR,
        advanced=True,
    )
    predict_gaps: bool = option(
        False,
        "Predict in gaps",
        "Where a curve is null, predict it as if the well lacked it; the curve PREDICTED marks those depths.",
        advanced=True,
        section=_RESERVOIR,
    )
    classify: bool = option(
        False,
        "Fluid probabilities",
        "Add the probability of brine, oil and gas at each depth, by the modelled logs.",
        advanced=True,
        section=_CLASSES,
    )
    spread: float = option(
        0.1,
        "Parameter spread",
        "Relative standard deviation of porosity and moduli, for the probabilities.",
        minimum=0,
        maximum=0.5,
        section=_CLASSES,
        applies=lambda settings, data: settings.classify,
        advanced=True,
    )
    clay_cutoff: float = option(
        SHALE_CLAY,
        "Clay cut-off",
        "Rock with more clay is no reservoir, and gets no oil or gas.",
        advanced=True,
        minimum=0,
        maximum=1,
        section=_RESERVOIR,
    )
    porosity_cutoff: float = option(
        0.06,
        "Porosity cut-off",
        "Rock with less porosity is no reservoir, and gets no oil or gas.",
        advanced=True,
        minimum=0,
        maximum=0.9,
        section=_RESERVOIR,
    )
    washout: float = option(
        50.0,
        "Washout",
        "Where the caliper exceeds the bit size by this much, the logs are not used; inf uses them all.",
        advanced=True,
        unit="mm",
        above=0,
        infinite=True,
        section=_RESERVOIR,
        applies=_has("caliper"),
    )
    permeability: float | None = option(
        None,
        "Permeability",
        "One permeability for the whole well, in place of its curve.",
        unit="mD",
        section=_RESERVOIR,
        above=0,
        advanced=True,
    )
    substitution: str = option(
        "auto",
        "Equation",
        "Gassmann's equation or its Vp-only form; auto takes Vp-only where there is Vp but no Vs.",
        choices=("auto", "gassmann", "vp-only"),
        choice_labels={"gassmann": "Gassmann", "vp-only": "Gassmann on Vp alone"},
        section=_SUBSTITUTION,
        advanced=True,
    )
    zones: tuple[str, ...] = option(
        (),
        "Zones",
        Message(
            "Zones as TOP:BASE:FLUID:SW, separated by commas; TOP and BASE are metres, or names of tops",
            Flag("--tops"),
            ". FLUID may be or include a lithology: limestone, gas+dolomite.",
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
    water: WaterSettings = option(
        WaterSettings(), "Saturation", "Where the water saturation comes from.", applies=_has("resistivity")
    )
    minerals: MineralSettings = option(MineralSettings(), "Minerals", "The solid rock.", advanced=True)
    fluids: FluidSettings = option(FluidSettings(), "Fluids", "The pore fluids.", advanced=True)
    loss: LossSettings = option(LossSettings(), "Loss model", "The attenuation model.", advanced=True)
