"""The Q that is left between two windows after a compensation."""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np

from qdesk.core.arrays import Floats, Ints
from qdesk.core.compensation.lazy import CompensatedSeismic
from qdesk.core.compensation.remaining import Remaining, remaining_q, usual_windows
from qdesk.core.data.seismic import Geometry, Layout, Seismic
from qdesk.core.errors import InputError
from qdesk.core.messages import Flag
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.compensation.compensate import COMPENSATE, compensated
from qdesk.workflows.compensation.settings import FilterSettings, is_layout
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.windows.window_q import line_of, rectangle_of
from qdesk.workflows.workflow import Workflow


def _window(label: str) -> Any:
    help = (
        "FIRST,LAST,TOP,BASE: two CDPs (in a cube, positions along the line; in gathers or a VSP, trace "
        "numbers from 1) and two times in ms."
    )
    return option(None, label, help, section="Windows")


def _line(label: str, unset: str) -> int | None:
    help = f"In a cube, the {label.lower()} that holds the windows."
    return option(None, label, help, unset=unset, section="Windows", applies=is_layout(Layout.CUBE))


@stored("remaining-q-settings")
@dataclass(frozen=True)
class RemainingQSettings(FilterSettings):
    upper: tuple[float, float, float, float] | None = _window("Upper window")
    lower: tuple[float, float, float, float] | None = _window("Lower window")
    inline: int | None = _line("Inline", "the middle one")
    crossline: int | None = _line("Crossline", "none")


def measure_remaining_q(
    seismic: Seismic, settings: RemainingQSettings, progress: Progress = SILENT, **models: Any
) -> Remaining:
    return remaining_in(compensated(seismic, settings, **models), settings)


def remaining_in(compensation: CompensatedSeismic, settings: RemainingQSettings) -> Remaining:
    traces, positions = line_for(compensation.geometry, settings.inline, settings.crossline)
    if (settings.upper is None) != (settings.lower is None):
        raise InputError("Give both windows", Flag("--upper, --lower"), ", or neither.")
    windows: list[Any] = [each for each in (settings.upper, settings.lower) if each] or [
        (positions[round(left + 0.5)], positions[round(right - 0.5)], round(1e3 * top_s), round(1e3 * base_s))
        for left, top_s, right, base_s in usual_windows(compensation.source, traces)
    ]
    upper, lower = sorted(np.array(windows, float).tolist(), key=lambda each: each[2] + each[3])
    found = remaining_q(compensation, *(rectangle_of(traces, positions, each) for each in (upper, lower)))
    return dataclasses.replace(
        found, windows=(tuple(upper), tuple(lower)), warnings=compensation.warnings + found.warnings
    )


def line_for(geometry: Geometry, inline: int | None, crossline: int | None) -> tuple[Ints, Floats]:
    """The traces among which the windows lie, and the positions by which the windows name them."""
    if not geometry.layout.is_stack:
        return np.arange(len(geometry)), np.arange(len(geometry)) + 1
    if geometry.inline is not None and inline is None and crossline is None:
        inline = int(geometry.inline[len(geometry) // 2])
    return line_of(geometry, inline, crossline)


REMAINING_Q = Workflow(
    "remaining-q",
    "Remaining Q",
    "Measure the loss that is left between two windows after a compensation, without writing any traces.",
    COMPENSATE.inputs,
    RemainingQSettings,
    measure_remaining_q,
    RESULT_TABLE,
    describe=lambda result: [result.summary, f"Before: {result.before.summary}"],
    evidence={"spectra": Remaining.spectra},
    chosen=lambda result: dict(zip(("--upper", "--lower"), result.windows, strict=False)),
)
