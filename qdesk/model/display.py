"""How traces are shown. None of it reaches an estimate."""

from dataclasses import dataclass

from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.model.section import HEADERS


@stored("display")
@dataclass(frozen=True)
class Display:
    style: str = option(
        "density", "Style", "How traces are drawn.", choices=("density", "wiggle", "variable area")
    )
    colour_map: str = option(
        "seismic",
        "Colours",
        "The colour map of the density style.",
        choices=("seismic", "grey", "viridis", "loss"),
    )
    gain_db: float = option(
        0.0,
        "Gain",
        "PageUp and PageDown change it by 3 dB.",
        unit="dB",
        slider=(-30, 30),
        minimum=-200,
        maximum=200,
    )
    clip_percent: float = option(
        99.0,
        "Clip",
        "The percentile of absolute amplitude that takes the strongest colour, at a gain of 0 dB.",
        unit="%",
        minimum=50,
        maximum=100,
    )
    normalise: bool = option(False, "Normalise each trace", "Scale every trace to its own peak.")
    header: str | None = option(None, "Axis", "The header that labels the traces.", choices=tuple(HEADERS))
