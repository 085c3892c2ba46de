"""What the user can decide about a VSP's preparation."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from qdesk.core.data.seismic import MONITOR_CODES, Geometry
from qdesk.core.settings import Applies, option
from qdesk.core.stored import stored

CLEANING, LEVELS, GEOMETRY, AMPLITUDES = "Cleaning", "Levels and picks", "Geometry", "True amplitudes"


def where(holds: Callable[[Geometry], object]) -> Applies:
    """For a setting that only matters to some VSPs."""

    def applies(settings: Any, data: Mapping[str, Any]) -> bool:
        return data.get("vsp") is None or bool(holds(data["vsp"].geometry))

    return applies


def _could_be_fibre(geometry: Geometry) -> bool:
    if geometry.gauge_length_m is not None or geometry.receiver_depth_m is None:
        return True
    depth_m = np.unique(geometry.receiver_depth_m)
    spacing_m = np.ptp(depth_m) / len(depth_m)
    return (
        len(depth_m) >= 40
        and spacing_m <= (4.5 if has_shots(geometry) else 12)
        and not has_components(geometry)
    )


def has_components(geometry: Geometry) -> bool:
    return geometry.component is not None and bool(np.any(geometry.component == 2))


def has_shots(geometry: Geometry) -> bool:
    return geometry.shot is not None and bool(np.ptp(geometry.shot))


def _has_monitors(settings: Any, data: Mapping[str, Any]) -> bool:
    coded = where(
        lambda geometry: geometry.trace_code is not None and np.isin(geometry.trace_code, MONITOR_CODES).any()
    )
    return data.get("monitor") is not None or not settings.use_monitors or coded(settings, data)


@stored("vsp-preparation")
@dataclass(frozen=True)
class Preparation:
    """Every step from raw traces to windowed arrivals."""

    gauge_length: float | None = option(
        None,
        "Gauge length",
        "The length of fibre over which each channel measures strain; 0 for geophones.",
        unit="m",
        minimum=0,
        maximum=200,
        unset="from the file",
        applies=where(_could_be_fibre),
    )
    window: float | None = option(
        None,
        "Window",
        "The length of the window about each arrival; by default four dominant periods.",
        unit="ms",
        above=0,
    )
    separation: str = option(
        "median",
        "Upgoing waves",
        "How the upgoing waves are found before they are subtracted.",
        choices=("median", "fk", "none"),
        choice_labels={"median": "Remove by median", "fk": "Remove by f-k", "none": "Keep"},
        section=CLEANING,
        advanced=True,
    )
    separation_levels: int | None = option(
        None,
        "Median span",
        "The number of levels that the median filter spans.",
        minimum=3,
        section=CLEANING,
        advanced=True,
        applies=lambda settings, data: settings.separation == "median",
    )
    remove_hum: bool = option(
        True,
        "Remove hum",
        "Subtract 50 or 60 Hz mains hum and its harmonics.",
        section=CLEANING,
        advanced=True,
    )
    remove_tube_waves: bool = option(
        True,
        "Remove tube waves",
        "Subtract waves that run at the speed of the well's fluid.",
        section=CLEANING,
        advanced=True,
    )
    use_monitors: bool = option(
        True,
        "Shape by the monitors",
        "Give every shot the mean wavelet of the source monitors.",
        section=CLEANING,
        advanced=True,
        applies=_has_monitors,
    )
    rotate: bool = option(
        True,
        "Rotate components",
        "Turn three components towards the direct wave.",
        section=CLEANING,
        advanced=True,
        applies=where(has_components),
    )
    reject_bad_levels: bool = option(
        True,
        "Reject bad levels",
        "Leave out levels that are noisy, clipped, ringing or unlike their neighbours.",
        section=LEVELS,
        advanced=True,
    )
    exclude: tuple[float, ...] = option(
        (),
        "Leave out",
        "Depths of further levels to leave out.",
        unit="m",
        unset="none",
        section=LEVELS,
        advanced=True,
        applies=lambda settings, data: bool(settings.exclude),
    )
    include: tuple[float, ...] = option(
        (),
        "Keep",
        "Depths of levels to keep although they look bad.",
        unit="m",
        unset="none",
        section=LEVELS,
        advanced=True,
        applies=lambda settings, data: bool(settings.include),
    )
    header_picks: bool = option(
        False,
        "Picks from headers",
        "Use the file's first breaks, and not the picker's.",
        section=LEVELS,
        advanced=True,
        applies=where(lambda geometry: geometry.first_break_s is not None),
    )
    times_from: str = option(
        "auto",
        "Travel times from",
        "A causal wavelet arrives at its onset, and one of zero phase at its main lobe.",
        choices=("auto", "onset", "lobe"),
        choice_labels={"auto": "Automatic", "onset": "Onset", "lobe": "Main lobe"},
        section=LEVELS,
        advanced=True,
    )
    source_offset: float | None = option(
        None,
        "Source offset",
        "The distance from the wellhead to the source.",
        unit="m",
        minimum=0,
        maximum=100_000,
        unset="from headers",
        section=GEOMETRY,
        advanced=True,
    )
    source_azimuth: float | None = option(
        None,
        "Source azimuth",
        "The direction from the wellhead to the source, clockwise from north; matters in a deviated well.",
        unit="degrees",
        unset="from headers",
        section=GEOMETRY,
        advanced=True,
        applies=lambda settings, data: data.get("deviation") is not None,
    )
    shot: int | None = option(
        None,
        "Shot",
        "Use only this field record of a walkaway.",
        unset="nearest",
        section=GEOMETRY,
        advanced=True,
        applies=where(has_shots),
    )
    spreading: str = option(
        "auto",
        "Spreading",
        "The geometrical spreading to undo: 1/distance, 1/v²t for layers, or whichever fits the amplitudes. "
        "Only the analytic signal needs it.",
        choices=("auto", "distance", "layered", "none"),
        choice_labels={
            "auto": "Best fit",
            "distance": "1/distance",
            "layered": "Layered earth",
            "none": "None",
        },
        section=AMPLITUDES,
        advanced=True,
    )
    transmission: str = option(
        "auto",
        "Transmission",
        "The amplitude change with impedance to undo: from velocity alone, with Gardner's density, "
        "or whichever fits.",
        choices=("auto", "velocity", "gardner", "none"),
        choice_labels={
            "auto": "Best fit",
            "velocity": "From velocity",
            "gardner": "With Gardner's density",
            "none": "None",
        },
        section=AMPLITUDES,
        advanced=True,
    )
