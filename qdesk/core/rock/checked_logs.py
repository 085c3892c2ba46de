"""A well's curves, with a record of what was wrong with them and what stood in for them."""

import enum

import numpy as np

from qdesk.core.arrays import Bools, Floats
from qdesk.core.data.well import Well
from qdesk.core.messages import Message, Weight

# What a rock can have; a value outside is a tool's fault or a wrong unit.
VALID_RANGE = {
    "vp": (300.0, 9000.0),
    "vs": (30.0, 5500.0),
    "density": (1000.0, 4500.0),
    "porosity": (1e-9, 0.9),
    "neutron": (1e-9, 0.9),
    "clay": (0.0, 1.0),
    "saturation": (0.0, 1.0),
    "permeability": (0.0, 1e6),
    "gamma": (0.0, 5000.0),
}
FEW = 0.05
"""Losing a smaller share of a well's samples leaves its logs fit to use."""


class Fault(enum.IntFlag):
    """Why a sample has no attenuation, or a doubtful one. The FLAG curve holds their sum."""

    LOG = 1
    POROSITY = 2
    DRY_ROCK = 4
    SHEAR_LOSS = 8
    WASHOUT = 16


class CheckedLogs:
    def __init__(self, well: Well) -> None:
        self.well = well
        self.faults = np.zeros(len(well.depth_m), dtype=np.uint8)
        self.sources: dict[str, str] = {}
        self.notes: list[str] = []
        self._read: dict[str, Floats | None] = {}

    def copy(self) -> "CheckedLogs":
        other = CheckedLogs(self.well)
        other.faults, other.sources, other.notes = self.faults.copy(), dict(self.sources), list(self.notes)
        other._read = dict(self._read)
        return other

    def read(self, role: str) -> Floats | None:
        if role not in self._read:
            self._read[role] = self._checked(role)
        return self._read[role]

    def measured(self, role: str, mnemonic: str) -> Floats | None:
        values = self.read(role)
        if values is not None:
            self.sources[mnemonic] = "measured"
        return values

    def assume(self, mnemonic: str, value: float, words: str = "") -> Floats:
        self.sources[mnemonic] = f"assumed {words or format(value, 'g')}"
        return np.full(len(self.faults), value)

    def flag(self, samples: Bools, fault: Fault) -> None:
        self.faults[samples] |= np.uint8(fault)

    def _checked(self, role: str) -> Floats | None:
        values = self.well.log(role)
        if values is None:
            return None
        low, high = VALID_RANGE[role]
        outside = (values < low) | (values > high)
        # A slowness of zero or less has no velocity, and is a fault rather than a gap.
        slowness = self.well.curve({"vp": "sonic", "vs": "shear_sonic"}.get(role, ""))
        if role in ("vp", "vs") and slowness and not self.well.curve(role):
            outside |= slowness.values <= 0
        if outside.any():
            self.flag(outside, Fault.LOG)
            self.notes.append(
                Message(
                    f"{role.capitalize()} is out of range at {outside.sum()} samples. No rock lies outside "
                    f"{'above ' * (0 < low < 1e-3)}{round(low, 3):g} to {high:g}, so they are left as gaps. "
                    "If most are, check the curve's unit.",
                    weight=Weight.NOTE if outside.mean() < FEW else Weight.CAUTION,
                )
            )
        return np.where(outside, np.nan, values.astype(float))
