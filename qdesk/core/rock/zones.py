"""Depth zones, each with the fluid to put in it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.rock.fluids import FLUID_NAMES
from qdesk.core.rock.lithology import GUESSED, LITHOLOGY_NAMES

AS_LOGGED = "logged"
ZONE_FLUIDS = (AS_LOGGED, *FLUID_NAMES)
ZONE_LITHOLOGIES = (GUESSED, *LITHOLOGY_NAMES)
FLUID_LABELS = {AS_LOGGED: "As logged"}
LITHOLOGY_LABELS = {GUESSED: "From the logs"}
DEFAULT_SW = 0.5


@dataclass(frozen=True)
class Zone:
    top_m: float
    base_m: float
    fluid: str = AS_LOGGED
    sw: float = DEFAULT_SW
    name: str = ""
    lithology: str = GUESSED

    @classmethod
    def parse(cls, text: str, tops_m: Mapping[str, float] | None = None) -> "Zone":
        """Read TOP:BASE[:FLUID[:SW[:NAME]]]. TOP and BASE are depths, or names in `tops_m`.

        FLUID may be, or include, a lithology: `limestone` or `gas+limestone`.
        """
        try:
            top, base, *rest = text.split(":", 4)
            filling, sw, name = (*rest, "", "", "")[:3]
            words = filling.split("+")
            lithology = words.pop() if words[-1] in LITHOLOGY_NAMES else GUESSED
            fluid = "+".join(words)
            top_m, base_m = (float((tops_m or {}).get(edge, edge)) for edge in (top, base))
            zone = cls(top_m, base_m, fluid or AS_LOGGED, float(sw or DEFAULT_SW), name, lithology)
            if (
                -np.inf < zone.top_m < zone.base_m < np.inf
                and zone.fluid in ZONE_FLUIDS
                and 0 <= zone.sw <= 1
            ):
                return zone
        except ValueError:
            pass
        raise InputError(
            f"The zone “{text}”",
            Flag("--zones"),
            " must be TOP:BASE:FLUID:SW, with the top above the base, a fluid of "
            f"{', '.join(ZONE_FLUIDS)}, and Sw from 0 to 1. A lithology may follow the fluid, as in "
            f"gas+limestone ({', '.join(LITHOLOGY_NAMES)}). TOP and BASE are metres, or names of tops",
            Flag("--tops"),
            ".",
        )

    def spell(self) -> str:
        # Commas separate zones on the command line.
        name = self.name.replace(",", ";")
        filling = self.fluid if self.lithology == GUESSED else f"{self.fluid}+{self.lithology}"
        return f"{self.top_m:.8g}:{self.base_m:.8g}:{filling}:{self.sw:.4g}{':' if name else ''}{name}"

    @property
    def title(self) -> str:
        return self.name or f"{self.top_m:.0f}–{self.base_m:.0f} m"


def zone_of_samples(zones: Sequence[Zone], depth_m: Floats) -> Ints:
    """The zone of each depth, or −1. Where zones overlap, the later one holds."""
    index = np.full(len(depth_m), -1)
    for number, zone in enumerate(zones):
        index[np.searchsorted(depth_m, zone.top_m) : np.searchsorted(depth_m, zone.base_m, "right")] = number
    return index


def zones_between_tops(names: Sequence[str], tops_m: Floats, first_m: float, last_m: float) -> list[Zone]:
    """A zone from each top to the next, within the logged depths."""
    order = np.argsort(tops_m)[: np.count_nonzero(np.isfinite(tops_m))]
    edges_m = np.clip(np.append(tops_m[order], last_m), first_m, last_m)
    return [
        Zone(float(top_m), float(base_m), name=str(names[index]))
        for index, top_m, base_m in zip(order, edges_m[:-1], edges_m[1:], strict=True)
        if base_m > top_m
    ]
