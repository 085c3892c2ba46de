"""The gain that a compensation would apply, as a volume."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qdesk.core.compensation.gain import Gain, centroid_hz
from qdesk.core.data.seismic import Seismic
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.compensation.compensate import COMPENSATE, compensated, write_traces
from qdesk.workflows.compensation.settings import CompensationSettings
from qdesk.workflows.workflow import Workflow


@stored("compensation-gain-settings")
@dataclass(frozen=True)
class GainSettings(CompensationSettings):
    frequency: float | None = option(
        None,
        "Frequency",
        "The frequency whose gain is given; by default the centroid of the data's spectrum.",
        unit="Hz",
        above=0,
        maximum=1e6,
        section="Filter",
    )


def compensation_gain(
    seismic: Seismic, output: Path | None, settings: GainSettings, progress: Progress = SILENT, **models: Any
) -> Seismic:
    traces = compensated(seismic, settings, **models)
    gain = Gain(traces, settings.frequency or centroid_hz(seismic))
    note = f"Qdesk inverse Q: the samples are the gain in dB at {gain.frequency_hz:g} Hz"
    return write_traces(gain, traces, output, note, settings, progress)


COMPENSATION_GAIN = Workflow(
    "compensation-gain",
    "Gain of a compensation",
    "Write the gain in dB that a compensation would apply at one frequency.",
    COMPENSATE.inputs,
    GainSettings,
    compensation_gain,
    streams=True,
)
