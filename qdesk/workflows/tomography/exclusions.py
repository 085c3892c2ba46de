"""Boxes of picks that the user leaves out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Bools, Floats
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.tomography.dips import Events
from qdesk.core.tomography.picks import Picks


@dataclass(frozen=True)
class Exclusion:
    along_m: tuple[float, float]
    time_ms: tuple[float, float]
    across_m: tuple[float, float] = (-math.inf, math.inf)

    @classmethod
    def parse(cls, text: str) -> "Exclusion":
        try:
            numbers = [float(part) for part in text.split(":")]
        except ValueError:
            numbers = []
        ranges = list(zip(numbers[::2], numbers[1::2], strict=False))
        if len(numbers) not in (4, 6) or not all(low < high for low, high in ranges):
            raise InputError(
                "Excluded picks",
                Flag("--exclude"),
                " need FROM:TO:TOP:BASE in metres and milliseconds, each pair rising, as in "
                f"1200:1500:800:950; not “{text}”.",
            )
        return cls(*ranges)

    def __str__(self) -> str:
        ends = (*self.along_m, *self.time_ms, *(self.across_m if math.isfinite(self.across_m[0]) else ()))
        return ":".join(f"{end:.0f}" for end in ends)

    def holds(self, local_m: Floats, time_s: Floats) -> Bools:
        inside = (self.time_ms[0] <= 1e3 * time_s) & (1e3 * time_s <= self.time_ms[1])
        for values, (low, high) in zip(local_m.T, (self.along_m, self.across_m), strict=True):
            inside &= (low <= values) & (values <= high)
        return inside


def are_kept(exclusions: Sequence[Exclusion], centres_m: Floats, events: Events, picks: Picks) -> Bools:
    """Which picks lie in none of the boxes. `centres_m` holds the place of each station."""
    kept = np.ones(len(picks), bool)
    for exclusion in exclusions:
        kept &= ~exclusion.holds(centres_m[events.station], events.time_s)[picks.event]
    return kept
