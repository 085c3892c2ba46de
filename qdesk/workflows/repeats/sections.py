"""The change between two surveys as a volume."""

from collections.abc import Sequence
from pathlib import Path

from qdesk.core.data.horizon import Horizon
from qdesk.core.data.seismic import Seismic
from qdesk.core.progress import SILENT, Progress
from qdesk.core.repeats.sections import ChangeSection, Difference
from qdesk.workflows.engine.streaming import stream_segy
from qdesk.workflows.repeats.settings import SECTIONS, ChangeSectionSettings, RepeatSettings
from qdesk.workflows.repeats.survey_change import SURVEYS, comparer_for, window_edges_s
from qdesk.workflows.workflow import Workflow


def section_of(
    base: Seismic, monitor: Seismic, horizons: Sequence[Horizon], settings: RepeatSettings, show: str
) -> Seismic:
    """Traces that are computed as they are read. `show` is a key of `SECTIONS`."""
    above_s = window_edges_s(base, settings.above, horizons, "above")
    comparer = comparer_for(base, monitor, above_s, settings)
    if show == "monitor":
        return comparer.monitor
    return Difference(comparer.monitor) if show == "difference" else ChangeSection(comparer, above_s[0], show)


def change_section(
    base: Seismic,
    monitor: Seismic,
    output: Path | None,
    settings: ChangeSectionSettings,
    horizons: Sequence[Horizon] = (),
    progress: Progress = SILENT,
) -> Seismic:
    traces = section_of(base, monitor, horizons, settings, settings.show)
    note = f"Qdesk repeat surveys: {SECTIONS[settings.show]}"
    return stream_segy(traces, base, output, note, settings.execution, progress)


CHANGE_SECTION = Workflow(
    "change-section",
    "Change as a volume",
    "Write NRMS, time shift, the change of t*, the difference or the equalised monitor as a volume.",
    SURVEYS,
    ChangeSectionSettings,
    change_section,
    streams=True,
)
