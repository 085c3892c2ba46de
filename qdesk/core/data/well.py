"""Well logs and formation tops."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.stored import stored

# The unit in which `Well.log` gives each role.
ROLE_UNITS = {
    "gamma": "gAPI",
    "vp": "m/s",
    "vs": "m/s",
    "sonic": "s/m",
    "shear_sonic": "s/m",
    "density": "kg/m3",
    "porosity": "fraction",
    "neutron": "fraction",
    "permeability": "mD",
    "saturation": "fraction",
    "clay": "fraction",
    "resistivity": "ohm.m",
    "caliper": "m",
    "bit_size": "m",
    "photoelectric": "b/e",
}
_RECIPROCAL_ROLE = {"vp": "sonic", "vs": "shear_sonic", "sonic": "vp", "shear_sonic": "vs"}


@stored("curve")
@dataclass(frozen=True, eq=False)
class Curve:
    """One log as its file holds it, with NaN for nulls."""

    mnemonic: str
    values: Floats
    unit: str = ""
    role: str = ""
    """A key of `ROLE_UNITS`, or empty."""
    scale: float = 1.0
    """Takes `values` to the role's unit."""
    description: str = ""


@stored("well")
@dataclass(frozen=True, eq=False)
class Well:
    """Curves on increasing measured depths. Of several curves with one role, the first is used."""

    name: str
    depth_m: Floats
    curves: tuple[Curve, ...]
    warnings: tuple[str, ...] = ()
    x_m: float | None = None
    y_m: float | None = None
    uwi: str = ""
    kb_m: float | None = None
    """The elevation that measured depths start from."""
    ground_m: float | None = None
    reference_m: float | None = None
    """The elevation that seismic times start from."""

    def curve(self, role: str) -> Curve | None:
        return next((c for c in self.curves if c.role == role and np.isfinite(c.values).any()), None)

    def named(self, mnemonic: str) -> Curve | None:
        return next((c for c in self.curves if c.mnemonic.upper() == mnemonic.upper()), None)

    def log(self, role: str) -> Floats | None:
        """The role's values in its `ROLE_UNITS` unit; velocity and slowness stand in for each other."""
        if curve := self.curve(role):
            return curve.values * curve.scale
        if role in _RECIPROCAL_ROLE and (curve := self.curve(_RECIPROCAL_ROLE[role])):
            return 1 / np.where(curve.values > 0, curve.values * curve.scale, np.nan)
        return None
