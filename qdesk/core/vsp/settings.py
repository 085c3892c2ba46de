"""What the user can decide about a VSP's preparation."""

from dataclasses import dataclass

from qdesk.core.settings import option
from qdesk.core.stored import stored


@stored("vsp-preparation")
@dataclass(frozen=True)
class Preparation:
    """Every step from raw traces to windowed arrivals."""

    window: float | None = option(
        None,
        "ArrivalWindow",
        "The length of the window about each arrival; by default four dominant periods.",
        unit="ms",
        above=0,
    )
    separation: str = option(
        "median",
        "Up/down separation",
        "How the upgoing waves are found before they are subtracted.",
        choices=("median", "fk", "none"),
    )
    remove_hum: bool = option(True, "Remove hum", "Subtract 50 or 60 Hz mains hum and its harmonics.")
    reject_bad_levels: bool = option(
        True, "Reject bad levels", "Leave out levels that are noisy, clipped or unlike their neighbours."
    )
    exclude: tuple[float, ...] = option(
        (), "Leave out", "Depths of further levels to leave out.", unit="m", unset="none", advanced=True
    )
    include: tuple[float, ...] = option(
        (), "Keep", "Depths of levels to keep although they look bad.", unit="m", unset="none", advanced=True
    )
    rotate: bool = option(
        True, "Rotate components", "Turn three components towards the direct wave.", advanced=True
    )
    separation_levels: int | None = option(
        None,
        "Separation span",
        "The number of levels that the median filter spans.",
        minimum=3,
        advanced=True,
    )
    header_picks: bool = option(
        False,
        "First breaks from headers",
        "Use the file's first breaks, and not the picker's.",
        advanced=True,
    )
    spreading: str = option(
        "auto",
        "Spreading",
        "The geometrical spreading to undo: 1/distance, 1/v²t for layers, or whichever fits the amplitudes.",
        choices=("auto", "distance", "layered", "none"),
        advanced=True,
    )
    transmission: str = option(
        "auto",
        "Transmission",
        "The amplitude change with impedance to undo: from velocity alone, with Gardner's density, "
        "or whichever fits.",
        choices=("auto", "velocity", "gardner", "none"),
        advanced=True,
    )
    source_offset: float | None = option(
        None,
        "Source offset",
        "The distance from the wellhead to the source.",
        unit="m",
        minimum=0,
        unset="from headers",
        advanced=True,
    )
    source_azimuth: float | None = option(
        None,
        "Source azimuth",
        "The direction from the wellhead to the source, clockwise from north; matters in a deviated well.",
        unit="degrees",
        unset="from headers",
        advanced=True,
    )
    shot: int | None = option(
        None, "Shot", "Use only this field record of a walkaway.", unset="nearest", advanced=True
    )
