"""Boxes of picks that the user leaves out."""

import math
from dataclasses import dataclass

from qdesk.core.arrays import Bools, Floats
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag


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
