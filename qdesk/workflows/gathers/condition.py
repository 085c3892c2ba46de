"""Conditioned gathers, written out."""

from dataclasses import dataclass
from pathlib import Path

from qdesk.core.conditioning.lazy import ConditionedArray, ConditionedGathers
from qdesk.core.data.seismic import ArraySeismic, Seismic
from qdesk.core.gathers.sorting import sort_midpoints
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.workflows.engine.blocks import Execution
from qdesk.workflows.engine.streaming import stream_segy
from qdesk.workflows.gathers.conditioning import CONDITIONED_NOTE, condition
from qdesk.workflows.gathers.conditioning_settings import ConditioningSettings, conditioning_option
from qdesk.workflows.gathers.nmo import is_nmo_applied, nmo_option
from qdesk.workflows.kinds import GATHERS
from qdesk.workflows.workflow import Input, Workflow


@stored("condition-settings")
@dataclass(frozen=True)
class ConditionSettings:
    conditioning: ConditioningSettings = conditioning_option()  # noqa: RUF009
    nmo: str | None = nmo_option("Conditioning")
    execution: Execution = option(Execution(), "Execution", "Where the work runs.")


def conditioned_gathers(
    gathers: Seismic, settings: ConditionSettings, progress: Progress
) -> ConditionedGathers:
    """The traces that the window previews and the command writes."""
    midpoints = sort_midpoints(gathers.geometry)
    flat = gathers.axis.domain == "depth" or is_nmo_applied(settings.nmo, gathers, midpoints, None)[0]
    return condition(
        gathers, settings.conditioning, settings.execution, progress, flat=flat, midpoints=midpoints
    )


def write_conditioned(
    gathers: Seismic, output: Path | None, settings: ConditionSettings, progress: Progress = SILENT
) -> Seismic:
    """Write the conditioned traces under their own headers, and return them."""
    traces = conditioned_gathers(gathers, settings, progress.part(0, 0.4))
    written = stream_segy(
        traces, gathers, output, CONDITIONED_NOTE, settings.execution, progress.part(0.4, 1)
    )
    if isinstance(written, ArraySeismic):
        return ConditionedArray(written.samples, written.axis, written.geometry, traces.warnings)
    written.warnings = traces.warnings + written.warnings
    return written


CONDITION = Workflow(
    "condition",
    "Condition gathers",
    "Mute, edit, gain and shift raw gathers, and take out the spectra of their sources and receivers.",
    (Input("gathers", "Gathers", GATHERS),),
    ConditionSettings,
    write_conditioned,
    streams=True,
    describe=lambda traces: [
        f"{traces.trace_count:,} traces, in their own order and under their own headers."
    ],
)
