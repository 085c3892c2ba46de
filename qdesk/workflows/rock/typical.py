"""The typical reservoir rock between two depths of a well, with whatever the user types in its place."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np

from qdesk.core.arrays import Bools
from qdesk.core.data.well import Well
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.rock.fluids import Fluid, Fluids
from qdesk.core.rock.moduli import DryRock
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.kinds import Kind
from qdesk.workflows.rock.curves import RockLogs
from qdesk.workflows.rock.logs import compute_logs
from qdesk.workflows.rock.materials import GPA
from qdesk.workflows.rock.settings import LogsSettings

ROCK_LOGS = Kind(
    "a well, or its attenuation logs",
    lambda value: isinstance(value, Well | RockLogs),
    lambda value: compute_logs(value, LogsSettings()) if isinstance(value, Well) else value,
    read_as="well",
    suits=lambda value: isinstance(value, RockLogs),
)
_CURVES = {"porosity": "PHI", "k_dry": "KDRY", "g_dry": "MU", "k_mineral": "KMIN", "swirr": "SWIRR"}
_USUAL_SAND = {"porosity": 0.25, "k_dry": 7.5, "g_dry": 6.0, "k_mineral": 36.0, "swirr": 0.1}


def _modulus(label: str, help: str, most: float = 400) -> Any:
    return option(None, label, f"{help}; automatic is the well's.", unit="GPa", minimum=0.001, maximum=most)


@stored("typed-rock")
@dataclass(frozen=True)
class TypedRock:
    porosity: float | None = option(
        None,
        "Porosity",
        "Of the reservoir, as a fraction; automatic is the well's.",
        minimum=0.005,
        maximum=0.9,
    )
    k_dry: float | None = _modulus("Dry K", "Bulk modulus of the dry rock")
    g_dry: float | None = _modulus("Dry G", "Shear modulus of the dry rock")
    k_mineral: float | None = _modulus("Mineral K", "Bulk modulus of the solid")
    swirr: float | None = option(
        None, "Irreducible Sw", "Water that cannot move; automatic is the well's.", minimum=0, maximum=0.99
    )
    k_brine: float | None = _modulus("Brine K", "Bulk modulus of the brine", 10)


def reservoir_samples(logs: RockLogs, depths_m: tuple[float, float] | None) -> Bools:
    """The reservoir rock with sound logs: between these depths, or anywhere."""
    top_m, base_m = sorted(depths_m or (-np.inf, np.inf))
    is_sound = np.isfinite(logs.values("KDRY") + logs.values("SWIRR")) & (logs.values("RES") != 0)
    return is_sound & (logs.well.depth_m >= top_m) & (logs.well.depth_m <= base_m)


def typical_rock(typed: TypedRock, logs: RockLogs | None, samples: Bools | None) -> dict[str, float]:
    """By the names of `TypedRock`: what is typed, else the samples' median, else a usual sand's."""
    found = _USUAL_SAND | {"k_brine": fluids_of(logs, typed).brine.modulus_pa / GPA}
    if logs is not None and samples is not None and samples.any():
        found |= {name: float(np.median(logs.values(curve)[samples])) for name, curve in _CURVES.items()}
        found["swirr"] = min(found["swirr"], 0.99)
    given = {name: value for name, value in vars(typed).items() if value is not None}
    rock = found | given
    if "k_dry" not in given:
        rock["k_dry"] = min(rock["k_dry"], 0.99 * (1 - rock["porosity"]) * rock["k_mineral"])
    check_frame(rock["porosity"], rock["k_dry"], rock["k_mineral"])
    if rock["k_brine"] >= rock["k_mineral"]:
        raise InputError(
            "The mineral", Flag("--k-mineral"), " must be stiffer than the brine. Moduli are in GPa."
        )
    return rock


def check_frame(porosity: float, k_dry_gpa: float, k_mineral_gpa: float) -> None:
    if k_dry_gpa > (1 - porosity) * k_mineral_gpa:
        raise InputError(
            "No rock of this porosity and mineral has a dry K",
            Flag("--k-dry"),
            f" above {(1 - porosity) * k_mineral_gpa:.3g} GPa. Check it, the mineral K",
            Flag("--k-mineral"),
            " and the porosity",
            Flag("--porosity"),
            ".",
        )


def dry_rock(rock: dict[str, float]) -> DryRock:
    return DryRock(rock["porosity"], rock["k_dry"] * GPA, rock["g_dry"] * GPA, rock["k_mineral"] * GPA)


def fluids_of(logs: RockLogs | None, typed: TypedRock) -> Fluids:
    fluids = Fluids()
    if logs is not None:
        brine, oil, gas = (Fluid(*map(float, row)) for row in logs.fluid_properties)
        fluids = Fluids(brine, oil, gas)
    if typed.k_brine is None:
        return fluids
    return dataclasses.replace(fluids, brine=Fluid(typed.k_brine * GPA, fluids.brine.density_kg_m3))


def by_flag(values: dict[str, float]) -> dict[str, float]:
    return {"--" + name.replace("_", "-"): float(f"{value:.3g}") for name, value in values.items()}
