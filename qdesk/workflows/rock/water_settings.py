"""Where a well's water saturation comes from."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from qdesk.core.settings import option
from qdesk.core.stored import stored


def _uses_resistivity(settings: "WaterSettings", data: Mapping[str, Any]) -> bool:
    return settings.sw_from != "log"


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
