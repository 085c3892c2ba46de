"""The choices of a reflectivity-guided Q analysis."""

from dataclasses import dataclass
from typing import Any

from qdesk.core.errors import InputError
from qdesk.core.gathers.intervals import JOINT, PEAK_SHIFT
from qdesk.core.messages import Flag, Message
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.engine.blocks import Execution
from qdesk.workflows.gathers.conditioning_settings import ConditioningSettings, conditioning_option
from qdesk.workflows.gathers.nmo import nmo_option

EDITS = ("method", "skip_tuned", "overburden", "drop", "keep")
"""The settings that need no new measurement."""


def supergather_option(section: str) -> Any:
    return option(
        None,
        "Supergather",
        "How many CMPs across are analysed together; an even number is raised by one. Automatic is 5, "
        "3 in 3-D, or more where the fold is low.",
        unit="CMPs",
        minimum=1,
        maximum=101,
        section=section,
    )


def stretch_option(section: str, advanced: bool) -> Any:
    return option(
        50.0,
        "Most stretch",
        "Offsets at which NMO would stretch a reflection by more are not used.",
        unit="%",
        minimum=1,
        maximum=200,
        advanced=advanced,
        section=section,
    )


@stored("cmp-q-settings")
@dataclass(frozen=True)
class CmpQSettings:
    method: str = option(
        JOINT,
        "Method",
        "joint fits whole spectra over time and offset, for any wavelet. peak-shift is the published "
        "formula on Pf, for a Ricker wavelet.",
        choices=(JOINT, PEAK_SHIFT),
        choice_labels={JOINT: "Joint fit of spectra", PEAK_SHIFT: "Peak shift"},
        section="Estimate",
    )
    supergather: int | None = supergather_option("Gathers")
    step: int | None = option(
        None,
        "Analyse every",
        "Automatic is every CMP, up to 2,000 positions.",
        unit="CMPs",
        minimum=1,
        maximum=1_000_000,
        section="Gathers",
    )
    separation_ms: float | None = option(
        None,
        "Thinnest interval",
        "The least time between the reflectors that are found. Automatic is three periods. Thicker "
        "intervals give narrower error bars.",
        unit="ms",
        flag="--separation",
        above=0,
        maximum=100_000,
        section="Intervals",
    )
    band: tuple[float, float] | None = option(
        None,
        "Band",
        "LOW,HIGH. Within it, frequencies are weighted by their signal-to-noise ratio.",
        unit="Hz",
        minimum=0,
        section="Estimate",
    )
    nmo: str | None = nmo_option("Gathers")
    skip_tuned: bool = option(
        False,
        "Skip tuned events",
        "Leave out the reflectors flagged as tuned, and join the intervals about them.",
        section="Intervals",
    )
    overburden: bool = option(
        False,
        "Overburden",
        "Add interval 0, down to the first reflector, from its loss with offset alone.",
        section="Intervals",
    )
    max_stretch: float = stretch_option("Gathers", advanced=True)
    source_peak_hz: float | None = option(
        None,
        "Source peak",
        "The Ricker peak frequency of the source, for Pf and peak-shift.",
        unit="Hz",
        flag="--source-peak",
        minimum=0.1,
        maximum=100_000,
        section="Estimate",
        advanced=True,
    )
    drop: tuple[str, ...] = option(
        (),
        "Dropped events",
        "Leave out the reflector at CDP:MS, or INLINE:CROSSLINE:MS, as far sideways as it can be followed.",
        unset="none",
        in_form=False,
    )
    keep: tuple[str, ...] = option(
        (),
        "Kept events",
        Message(
            "Use the reflector at CDP:MS, or INLINE:CROSSLINE:MS, even if it is skipped as tuned",
            Flag("--skip-tuned"),
            ".",
        ),
        unset="none",
        in_form=False,
    )
    conditioning: ConditioningSettings = conditioning_option()  # noqa: RUF009
    execution: Execution = option(Execution(), "Execution", "Where the work runs.")

    def __post_init__(self) -> None:
        if self.band and self.band[0] >= self.band[1]:
            raise InputError("The band", Flag("--band"), " needs LOW,HIGH with LOW below HIGH.")

    @property
    def most_stretch(self) -> float:
        return 1 + self.max_stretch / 100
