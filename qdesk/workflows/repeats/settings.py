"""The windows and choices for comparing two surveys."""

from dataclasses import dataclass

from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.engine.blocks import Execution


def _window(label: str, help: str) -> tuple[float, float] | None:
    return option(None, label, help, unit="ms", unset="not set", required=True, section="Windows")


@stored("repeat-settings")
@dataclass(frozen=True)
class RepeatSettings:
    """What the table and the sections share."""

    above: tuple[float, float] | None = _window(
        "Above",
        "FROM,TO: a window over the reservoir, where nothing has changed. With horizons it is counted from "
        "the first, so give negative times.",
    )
    average: int | None = option(
        None,
        "Lateral average",
        "Spectra are averaged over this many traces along a line (21), or this many squared in a cube (5). "
        "An even number is rounded up.",
        unit="traces",
        minimum=1,
        maximum=101,
        section="Measurement",
    )
    max_shift: float = option(
        50.0,
        "Largest time shift",
        "How far a reflection may have moved; 0 keeps its time.",
        unit="ms",
        minimum=0,
        maximum=200,
        section="Measurement",
    )
    band: tuple[float, float] | None = option(
        None,
        "Band",
        "LOW,HIGH. Within it, frequencies are weighted by their signal-to-noise ratio.",
        unit="Hz",
        minimum=0,
        section="Measurement",
    )
    execution: Execution = option(Execution(), "Execution", "Where the work runs.", advanced=True)


@stored("survey-change-settings")
@dataclass(frozen=True)
class SurveyChangeSettings(RepeatSettings):
    below: tuple[float, float] | None = _window(
        "Below",
        "FROM,TO: a window under the reservoir, whose beds have not changed. With horizons it is counted "
        "from the last.",
    )


SECTIONS = {
    "nrms": "NRMS",
    "shift": "Time shift",
    "tstar": "Change of t*",
    "difference": "Monitor less base",
    "monitor": "Equalised monitor",
}


@stored("change-section-settings")
@dataclass(frozen=True)
class ChangeSectionSettings(RepeatSettings):
    show: str = option(
        "nrms",
        "Show",
        "NRMS, the time shift (ms) or the change of t* (ms) in a sliding window; or the traces of the "
        "difference or of the equalised monitor.",
        choices=tuple(SECTIONS),
        choice_labels=SECTIONS,
        section="Measurement",
    )
