"""The steps before Q, as results of their own: first breaks, and the traces after each step."""

from dataclasses import dataclass

import numpy as np

from qdesk.core.arrays import Floats
from qdesk.core.data.seismic import ArraySeismic, Geometry, Layout, SampleAxis, Seismic
from qdesk.core.data.table import Table
from qdesk.core.errors import InputError
from qdesk.core.progress import SILENT, Progress
from qdesk.core.settings import option
from qdesk.core.stored import stored
from qdesk.core.vsp.amplitudes import amplitude_law
from qdesk.core.vsp.first_breaks import FirstBreaks
from qdesk.core.vsp.picking import analytic_traces, instantaneous_hz
from qdesk.core.vsp.preparation import prepare_vsp
from qdesk.core.vsp.prepared import PreparedVsp
from qdesk.core.vsp.settings import Preparation
from qdesk.core.vsp.shear_field import DOWN, EITHER, UP, ShearField
from qdesk.io.segy import write_segy
from qdesk.workflows.saving import RESULT_TABLE
from qdesk.workflows.vsp.inputs import DEVIATION_INPUT, MONITOR_INPUT, SURVEY_INPUTS, VSP_INPUT
from qdesk.workflows.workflow import Workflow

STEPS = {
    "levels": "sorted, correlated and shaped by the monitors, with repeated levels stacked",
    "clean": "without hum, tube waves and common-mode noise, rotated towards the direct wave",
    "radial": "the horizontal component away from the source",
    "transverse": "the component out of the ray's plane",
    "down": "the downgoing field of the good levels",
    "up": "the upgoing field of the good levels",
    "corrected": "the downgoing field with spreading and transmission undone",
    "flattened": "the downgoing field, flattened on the first breaks",
    "envelope": "the envelope of the downgoing field",
    "frequency": "the instantaneous frequency of the downgoing field, in Hz",
    "converted": "upgoing S waves alone, to find converted events",
    "down-shear": "downgoing S waves alone",
    "shear": "the S waves that go either way",
    "tube": "the tube waves that were subtracted",
}
STEP_LABELS = {
    "levels": "Repeats stacked",
    "clean": "Cleaned",
    "radial": "Radial",
    "transverse": "Transverse",
    "tube": "Tube waves",
    "down": "Downgoing",
    "up": "Upgoing",
    "corrected": "Spreading undone",
    "flattened": "Flattened on the picks",
    "envelope": "Envelope",
    "frequency": "Instantaneous frequency",
    "shear": "Shear waves",
    "converted": "Upgoing shear",
    "down-shear": "Downgoing shear",
}
_SHEAR_WAYS = {"converted": UP, "down-shear": DOWN, "shear": EITHER}
_DEFAULTS = Preparation()
_BLOCK_TRACES = 500


@stored("vsp-step-settings")
@dataclass(frozen=True)
class StepSettings:
    step: str = option(
        "down",
        "Step",
        "; ".join(f"{name}: {what}" for name, what in STEPS.items()) + ".",
        choices=tuple(STEPS),
        choice_labels=STEP_LABELS,
    )
    preparation: Preparation = option(_DEFAULTS, "Preparation", "From raw traces to windowed arrivals.")


def pick_first_breaks(
    vsp: Seismic,
    settings: Preparation = _DEFAULTS,
    deviation: Table | None = None,
    progress: Progress = SILENT,
    monitor: Seismic | None = None,
) -> FirstBreaks:
    """The time of the direct wave's main lobe at each level, between samples."""
    return prepare_vsp(vsp, settings, None, deviation, monitor, progress).first_breaks


def vsp_step(
    vsp: Seismic,
    settings: StepSettings,
    first_breaks: FirstBreaks | None = None,
    deviation: Table | None = None,
    progress: Progress = SILENT,
    monitor: Seismic | None = None,
) -> ArraySeismic:
    """One trace a level, as it is after a step of the preparation."""
    prepared = prepare_vsp(vsp, settings.preparation, first_breaks, deviation, monitor, progress.part(0, 0.7))
    prepared = prepared if settings.step == "tube" else prepared.by_channel()
    levels, axis, first_break_s = prepared.levels, prepared.levels.axis, prepared.first_break_s
    if settings.step == "flattened":
        samples = np.zeros((len(first_break_s), prepared.good_flat.shape[1]), np.float32)
        samples[prepared.good] = levels.scale * prepared.good_flat
        axis = SampleAxis(0.0, axis.step, samples.shape[1])
        first_break_s = np.full(len(samples), prepared.window.centre * axis.step)
    else:
        samples = step_samples(prepared, settings.step)
    geometry = Geometry(
        Layout.VSP,
        np.arange(1, len(samples) + 1),
        receiver_depth_m=levels.depth_m,
        offset_m=levels.offset_m,
        first_break_s=first_break_s,
    )
    return ArraySeismic(samples, axis, geometry, prepared.warnings)


def step_samples(prepared: PreparedVsp, step: str) -> Floats:
    """Levels × samples on the file's time axis, in the file's amplitudes."""
    return (_samples(prepared, step) * (1 if step == "frequency" else prepared.levels.scale)).astype(
        np.float32
    )


def _samples(prepared: PreparedVsp, step: str) -> Floats:
    if step == "levels":
        return prepared.levels.components[0]
    if step in ("clean", "radial", "transverse"):
        component = ("clean", "radial", "transverse").index(step)
        if component >= len(prepared.components):
            raise InputError(f"The step “{step}” needs three components, and this VSP has one.")
        return prepared.components[component]
    if step == "tube":
        return np.zeros_like(prepared.traces) if prepared.tube_waves is None else prepared.tube_waves
    if step in _SHEAR_WAYS:
        field = ShearField.of(prepared)
        return field.going(_SHEAR_WAYS[step]) * field.gain
    upgoing = prepared.upgoing_traces()
    if step == "up":
        return upgoing
    down = (prepared.traces - upgoing) * prepared.good[:, None]
    if step == "corrected":
        down[prepared.good] *= np.exp(-amplitude_law(prepared, prepared.joint).log_amplitude)[:, None]
    if step not in ("envelope", "frequency"):
        return down
    for block in np.array_split(down, 1 + len(down) // _BLOCK_TRACES):
        signal = analytic_traces(block)
        block[:] = (
            np.abs(signal)
            if step == "envelope"
            else np.nan_to_num(instantaneous_hz(signal, prepared.window.dt_s))
        )
    return down


VSP_PICK = Workflow(
    "vsp-pick",
    "First breaks",
    "Picks a VSP's first breaks, as a table that can be edited and given to vsp-q.",
    (VSP_INPUT, DEVIATION_INPUT, MONITOR_INPUT),
    Preparation,
    pick_first_breaks,
    RESULT_TABLE,
    describe=lambda picks: [picks.describe()],
)
VSP_STEP = Workflow(
    "vsp-step",
    "VSP processing step",
    "A VSP's traces after any step of their preparation, such as the down- or upgoing field.",
    SURVEY_INPUTS,
    StepSettings,
    vsp_step,
    {".sgy": write_segy},
    describe=lambda traces: [f"{traces.trace_count:,} levels of {traces.axis.count:,} samples."],
)
