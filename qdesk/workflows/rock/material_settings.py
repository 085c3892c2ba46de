"""What a user says about a well's minerals and fluids."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from qdesk.core.messages import Flag, Message
from qdesk.core.rock.lithology import GUESSED
from qdesk.core.rock.zones import (
    LITHOLOGY_LABELS,
    ZONE_LITHOLOGIES,
)
from qdesk.core.settings import Applies, option
from qdesk.core.stored import stored


def well_has(*roles: str) -> Applies:
    return lambda settings, data: data.get("well") is None or any(map(data["well"].curve, roles))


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
        applies=well_has("gamma"),
    )
    lithology: str = option(
        GUESSED,
        "Lithology",
        "The rock wherever no zone names one. The grain below is that of sand and shale; typing one stops "
        "the guess.",
        choices=ZONE_LITHOLOGIES,
        choice_labels=LITHOLOGY_LABELS,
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
