"""The curves that the log chain writes, and the result that holds them."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.table import Table, Tabular
from qdesk.core.data.well import Curve, Well
from qdesk.core.rock.classify import FluidModels
from qdesk.core.stored import stored

RATIO_LABEL = "(1/Qp) / (1/Qs)"
MODELLED_CAUTION = (
    "Modelled 1/Qp and 1/Qs restate the saturation that was put into them. Only a measured Q tests it."
)


class Output(NamedTuple):
    label: str
    unit: str = ""
    role: str = ""


OUTPUTS = {
    "VP": Output("Vp", "m/s", "vp"),
    "VS": Output("Vs", "m/s", "vs"),
    "RHOB": Output("Density", "kg/m3", "density"),
    "VPVS": Output("Vp/Vs"),
    "VCLAY": Output("Clay", "v/v", "clay"),
    "SW": Output("Sw", "v/v", "saturation"),
    "SWIRR": Output("Swirr", "v/v"),
    "INVQP": Output("1/Qp"),
    "INVQS": Output("1/Qs"),
    "QRATIO": Output(RATIO_LABEL),
    "K": Output("Bulk modulus K", "GPa"),
    "MU": Output("Shear modulus mu", "GPa"),
    "M": Output("P modulus M", "GPa"),
    "LAMBDA": Output("Lame's lambda", "GPa"),
    "KDRY": Output("Dry bulk modulus", "GPa"),
    "KMIN": Output("Mineral bulk modulus", "GPa"),
    "PR": Output("Poisson's ratio"),
    "PHI": Output("Porosity", "v/v", "porosity"),
    "INVQPATCH": Output("Patchy 1/Qp"),
    "INVQLAYER": Output("Layering 1/Qp"),
    "LCRIT": Output("Critical patch size", "m"),
    "FLUID": Output("Fluid put in"),
    "CLASS": Output("Fluid by polygon"),
    "PBRINE": Output("P(brine)"),
    "POIL": Output("P(oil)"),
    "PGAS": Output("P(gas)"),
    "PREDICTED": Output("Predicted in a gap"),
    "FLAG": Output("Flag"),
}


@stored("rock-logs")
@dataclass(frozen=True, eq=False)
class RockLogs(Tabular):
    well: Well
    """The output curves, on the input's depths. A description reads "label - source"."""
    fluid_properties: Floats
    """Rows of modulus in Pa and density in kg/m³, for brine, oil and gas."""
    models: FluidModels | None
    warnings: tuple[str, ...]

    def values(self, mnemonic: str) -> Floats:
        curve = self.well.named(mnemonic)
        return np.full(len(self.well.depth_m), np.nan) if curve is None else curve.values

    def table(self) -> Table:
        return Table({"DEPT": self.well.depth_m, **{c.mnemonic: c.values for c in self.well.curves}})


def output_curve(mnemonic: str, values: Floats, source: str) -> Curve:
    label, unit, role = OUTPUTS[mnemonic]
    return Curve(mnemonic, values.astype(np.float32), unit, role, description=f"{label} - {source}")


def logged_key(curve: Curve) -> str:
    """How a polygon or a track names a curve of the input, which may share its mnemonic with an output."""
    return "well." + re.sub("[:,]", "_", curve.mnemonic)


def source_of(curve: Curve) -> str:
    """Where an output curve came from. It begins with measured, mixed, predicted, assumed or modelled."""
    return curve.description.partition(" - ")[2]
