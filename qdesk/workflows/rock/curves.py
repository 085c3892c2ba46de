"""The curves that the log chain writes, and the result that holds them."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.table import Table, Tabular
from qdesk.core.data.well import Curve, Well
from qdesk.core.rock.classify import FluidModels
from qdesk.core.rock.resistivity import WaterLine
from qdesk.core.stored import stored

INVERSE_RATIO = "QPQS"
"""The key of Qp/Qs, which is shown and drawn on but never written."""
AS_LOGGED_SUFFIX = "_LOG"
"""Ends the mnemonic of a curve as it was before fluid substitution."""
MODELLED_CAUTION = (
    "Modelled Q is no evidence of fluid. It restates the Sw put in. Only a measured Q tests it."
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
    "QRATIO": Output("Qs/Qp"),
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
    "FLUID": Output("Fluid"),
    "CLASS": Output("Fluid by polygon"),
    "PBRINE": Output("P(brine)"),
    "POIL": Output("P(oil)"),
    "PGAS": Output("P(gas)"),
    "PREDICTED": Output("Predicted in a gap"),
    "FLAG": Output("Flag"),
    "AI": Output("P impedance", "MPa.s/m"),
    "SI": Output("S impedance", "MPa.s/m"),
    "LITH": Output("Lithology"),
    "RES": Output("Reservoir"),
    "RT": Output("Resistivity", "ohm.m", "resistivity"),
    "PHID": Output("Density φ", "v/v"),
    "PHIN": Output("Neutron φ", "v/v"),
    "XOVER": Output("Crossover"),
    "SYN": Output("Synthetic"),
}
KEPT_AS_LOGGED = ("VP", "VS", "RHOB", "VPVS", "SW", "INVQP", "QRATIO", "K", "PR", "AI", "SI", "SYN")
OUTPUTS |= {
    name + AS_LOGGED_SUFFIX: Output(f"{OUTPUTS[name].label} as logged", OUTPUTS[name].unit)
    for name in KEPT_AS_LOGGED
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
    water_line: WaterLine | None = None
    """Where Sw comes from resistivity."""
    chosen: dict[str, float | str] = field(default_factory=dict)
    """What each automatic setting came to, by its option."""

    def values(self, mnemonic: str) -> Floats:
        curve = self.well.named(mnemonic)
        return np.full(len(self.well.depth_m), np.nan) if curve is None else curve.values

    def as_logged(self, mnemonic: str) -> Floats:
        """The curve before any fluid was substituted."""
        return self.values(self._before_substitution(mnemonic))

    def origin(self, mnemonic: str) -> str:
        """Of the curve as logged: measured, mixed, predicted, assumed or modelled."""
        curve = self.well.named(self._before_substitution(mnemonic))
        return origin_of(curve) if curve else ""

    def _before_substitution(self, mnemonic: str) -> str:
        kept = mnemonic + AS_LOGGED_SUFFIX
        return kept if self.well.named(kept) else mnemonic

    def table(self) -> Table:
        return Table({"DEPT": self.well.depth_m, **{c.mnemonic: c.values for c in self.well.curves}})


def output_curve(mnemonic: str, values: Floats, source: str) -> Curve:
    label, unit, role = OUTPUTS[mnemonic]
    return Curve(
        mnemonic,
        values.astype(np.float32),
        unit,
        role,
        description=f"{label.replace('φ', 'porosity')} - {source}",
    )


def logged_key(curve: Curve) -> str:
    """How a polygon or a track names a curve of the input, which may share its mnemonic with an output."""
    return "well." + re.sub("[:,]", "_", curve.mnemonic)


def origin_of(curve: Curve) -> str:
    return source_of(curve).split()[0].strip(",;")


def source_of(curve: Curve) -> str:
    """Where an output curve came from. It begins with measured, mixed, predicted, assumed or modelled."""
    return curve.description.partition(" - ")[2]
