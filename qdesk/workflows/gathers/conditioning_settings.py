"""The choices of conditioning: a group in the settings of every workflow on gathers."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from qdesk.core.conditioning.mutes import Mute
from qdesk.core.conditioning.statics import heights_m
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.settings import option
from qdesk.core.stored import stored

NO_MUTE = "none"
_SECTION = "Conditioning"
_MUTE_FORM = "OFFSET:MS,OFFSET:MS… in metres and milliseconds, or none."


def _is_on(settings: Any, data: Mapping[str, Any]) -> bool:
    return bool(settings.enabled)


def _has_relief(settings: Any, data: Mapping[str, Any]) -> bool:
    gathers = data.get("gathers")
    return settings.enabled and (gathers is None or heights_m(gathers.geometry) is not None)


def _option(default: Any, label: str, help: str, **details: Any) -> Any:
    return option(
        default, label, help, **{"section": _SECTION, "applies": _is_on, "advanced": True} | details
    )


@stored("conditioning-settings")
@dataclass(frozen=True)
class ConditioningSettings:
    enabled: bool = option(
        True,
        "Condition the gathers",
        "Mute, edit, gain and shift the traces as they are read. Each step acts only where the data need it.",
        flag="--conditioning",
        section=_SECTION,
    )
    top_mute: str | None = _option(
        None, "Top mute", f"Direct waves and refractions are zeroed above this line: {_MUTE_FORM}"
    )
    inner_mute: str | None = _option(
        None, "Inner mute", f"Ground roll is zeroed below this line: {_MUTE_FORM}"
    )
    spreading: float | None = _option(
        None,
        "Spreading gain",
        "Traces are multiplied by time to this power. Automatic undoes the decay that all frequencies share.",
        minimum=0,
        maximum=3,
    )
    statics: str | None = _option(
        None,
        "Elevation statics",
        "Shift sources and receivers to a flat datum. Automatic does, unless they seem shifted already.",
        choices=("apply", "none"),
        choice_labels={"apply": "Apply", "none": "None"},
        applies=_has_relief,
    )
    datum_m: float | None = _option(
        None,
        "Datum",
        "The elevation of time zero and depth zero after statics.",
        unit="m",
        flag="--datum",
        minimum=-12_000,
        maximum=9_000,
        unset="mean elevation",
        applies=_has_relief,
    )
    replacement_m_s: float | None = _option(
        None,
        "Replacement velocity",
        "The velocity between the ground and the datum. Automatic is that of the first arrivals.",
        unit="m/s",
        flag="--replacement-velocity",
        minimum=100,
        maximum=8000,
        applies=_has_relief,
    )
    trace_edits: bool = _option(
        True,
        "Trace edits",
        "Restore spikes, mute clipping, and leave out traces that are far too loud or weak.",
    )
    station_spectra: bool = _option(
        True,
        "Source and receiver spectra",
        "Take out what is a source's or a receiver's own in the spectrum, so that a weak shot is not a loss.",
    )
    water_depth: float | None = _option(
        None,
        "Water depth",
        "Automatic is from the headers or the seabed's reflection; 0 means land.",
        unit="m",
        minimum=0,
        maximum=12_000,
    )
    kill: tuple[int, ...] = _option(
        (), "Killed traces", "Traces to leave out, counted from 1 in the file.", minimum=1, unset="none"
    )

    def __post_init__(self) -> None:
        parse_mute(self.top_mute, "--top-mute")
        parse_mute(self.inner_mute, "--inner-mute")


def conditioning_option() -> Any:
    return option(ConditioningSettings(), _SECTION, "How raw gathers are prepared.")


def parse_mute(text: str | None, flag: str) -> Mute | None:
    if text is None or text.strip().lower() == NO_MUTE:
        return None
    try:
        offset_m, time_ms = np.array([each.split(":") for each in text.split(",")], float).T
    except ValueError:
        offset_m = time_ms = np.array([np.nan])
    if not (np.abs([offset_m, time_ms]) < 1e6).all() or offset_m.min() < 0:
        raise InputError(
            "A mute", Flag(flag), f" cannot be “{text}”. Write {_MUTE_FORM} Offsets have no sign."
        )
    return Mute.through(offset_m, time_ms / 1e3)


def spell_mute(mute: Mute | None) -> str:
    if mute is None:
        return NO_MUTE
    return ",".join(f"{x:.0f}:{1e3 * t:.0f}" for x, t in zip(mute.offset_m, mute.time_s, strict=True))
